"""The Lagrange conditions: costates, the switching function, and the thesis's slips in them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.numerics import ratio
from eumetric.seasons.dynamics import recruited
from eumetric.seasons.fishery import Fishery
from eumetric.seasons.problem import Path, Problem
from eumetric.seasons.sizes import limit_weight_lb


@dataclass(frozen=True, kw_only=True)
class Rule:
    """How seasons are chosen. Each field turns on one slip of the thesis's printed equations.

    - `negative_payoff` (equation 7) makes a fish left at the year's end a cost.
    - `no_cross_terms` (11) forgets that the effort which one class attracts kills the others.
    - `payoff_per_class` (12) starts each costate from the worth of one fish, not of its class.
    - `reversed_switch` (13) opens a gear when its fish are worth more in the sea.
    - `unweighted_switch` (13) compares one fish of each class, whatever the gear really hooks.
    """

    negative_payoff: bool = False
    no_cross_terms: bool = False
    payoff_per_class: bool = False
    reversed_switch: bool = False
    unweighted_switch: bool = False

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            checks.flag(name, value)


RULES = {"correct": Rule(), "thesis": Rule(no_cross_terms=True, unweighted_switch=True)}


class Conditions(NamedTuple):
    """The Lagrange conditions along one policy's year. Money is in dollars.

    `numbers` and `costates` are by class, at the start of each period and at the year's end. A
    costate is the derivative of the objective with respect to the logarithm of numbers. The rest
    are by period and gear: the worth of what a boat-day lands, the worth in the sea of what it
    kills, and the boat-days that would be fished if the gear were open.
    """

    numbers: Array
    costates: Array
    landed_value: Array
    shadow_cost: Array
    effort: Array

    @property
    def shadow_prices(self) -> Array:
        """The worth of one more fish in the sea; 0 for a class that has none."""
        return ratio(self.costates, self.numbers)

    @property
    def gradient(self) -> Array:
        """The derivative of the objective with respect to opening each period and gear."""
        return self.effort * (self.landed_value - self.shadow_cost)


def lagrange(fishery: Fishery, open: ArrayLike, rule: str | Rule = "correct") -> Conditions:
    """Run a policy forwards for the numbers, then backwards for the costates.

    `rule` is "correct", "thesis" or a `Rule`; only its slips in the costates matter here.
    """
    problem = Problem(fishery)
    is_open = problem.policy(open)
    return backward(problem, is_open, problem.forward(is_open), find_rule(rule))


def find_rule(rule: str | Rule) -> Rule:
    """A rule, given itself or its name."""
    if isinstance(rule, Rule):
        return rule
    checks.choice("rule", rule, RULES)
    return RULES[rule]


def backward(problem: Problem, is_open: Array, path: Path, rule: Rule) -> Conditions:
    """The adjoint sweep."""
    kept, killed, response = problem.rates.kept, problem.rates.killed, problem.rates.response
    numbers = path.numbers[:-1, :, None]
    success, earnings = numbers * kept, numbers * problem.earning
    cpue, landed_value = success.sum(axis=1), earnings.sum(axis=1)
    effort = response.effort(cpue)
    # The boat-days that each class attracts: the derivative of effort by its log numbers.
    attracted = success * (is_open * response.marginal_effort(cpue))[:, None]
    gains = (earnings * (is_open * effort)[:, None] + attracted * landed_value[:, None]).sum(axis=2)
    own_losses = (attracted * killed).sum(axis=2)

    costates = np.empty(path.numbers.shape)
    costates[-1] = problem.terminal_price * (1 if rule.payoff_per_class else path.numbers[-1])
    if rule.negative_payoff:
        costates[-1] *= -1
    for k in reversed(range(len(gains))):
        later = costates[k + 1]
        losses = (
            own_losses[k] * later if rule.no_cross_terms else attracted[k] @ (later @ killed[k])
        )
        costates[k] = later + gains[k] - losses
    shadow_cost = (costates[1:, :, None] * killed).sum(axis=1)
    return Conditions(path.numbers, costates, landed_value, shadow_cost, effort)


def switch(problem: Problem, conditions: Conditions, rule: Rule) -> Array:
    """The policy that the conditions call for."""
    if rule.unweighted_switch:
        margin = _unweighted_margin(problem, conditions)
    else:
        margin = conditions.gradient
    return margin < 0 if rule.reversed_switch else margin > 0


def _unweighted_margin(problem: Problem, conditions: Conditions) -> Array:
    fishery = problem.fishery
    legal = fishery.weight_lb[..., None] >= limit_weight_lb(fishery, fishery.size_limit_in)
    dying = np.where(legal, 1, [gear.release_mortality for gear in fishery.gears])
    in_sea = ratio(conditions.costates[1:], conditions.numbers[:-1])[..., None]
    margins = legal * problem.fish_price - dying * in_sea
    return (margins * recruited(fishery)[..., None]).sum(axis=1)
