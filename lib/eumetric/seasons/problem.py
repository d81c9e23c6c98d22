"""The optimiser's view of one year: what a policy is worth (Staley's equations 2 to 8)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric.seasons.dynamics import initial_numbers, rates
from eumetric.seasons.fishery import Fishery


class Path(NamedTuple):
    """A year under one policy: numbers at the start of each period and at the end, and value."""

    numbers: Array
    value: float


class Problem:
    """A fishery's arrays, prepared once for many trial policies.

    A fish is priced by its weight or, for a gear that is paid by effort, as one boat-day.
    """

    def __init__(self, fishery: Fishery) -> None:
        checks.instance("fishery", fishery, Fishery)
        if fishery.bag_limit.any():
            raise InputError("the optimiser does not model a bag_limit; use simulate or compare")
        self.fishery, self.rates = fishery, rates(fishery)
        by_weight = np.array([gear.paid_by == "weight" for gear in fishery.gears])
        self.fish_price = fishery.price[:, None] * np.where(by_weight, self.rates.weight_lb, 1)
        self.earning = self.fish_price * self.rates.kept
        self.unfished_survival = np.exp(-self.rates.natural) * self.rates.staying
        self.start = initial_numbers(fishery)
        self.targets = np.array([one.target_fish for one in fishery.classes])
        per_lb = fishery.terminal_share * fishery.terminal_price_per_lb
        self.terminal_price = per_lb * fishery.weight_lb[-1]

    def policy(self, is_open: ArrayLike, *, many: bool = False) -> Array:
        """A checked policy, or with `many` any array of them."""
        given = np.asarray(is_open) if isinstance(is_open, np.ndarray) else None
        # A large stack of yes-or-no policies is not copied into floats.
        if given is None or given.dtype != bool:
            given = checks.proportions("open", is_open)
        shape = self.fishery.open.shape
        if (given.shape[-2:] if many else given.shape) != shape:
            raise InputError(f"open must be periods x gears, {shape}; got {given.shape}")
        return given

    def step(self, k: int, numbers: Array, is_open: Array) -> tuple[Array, Array]:
        """The next numbers, and each gear's revenue, for one or many states in period `k`."""
        effort = is_open * self.rates.response.effort(numbers @ self.rates.kept[k], k)
        survival = self.unfished_survival[k] * np.exp(-effort @ self.rates.killed[k].T)
        return numbers * survival, effort * (numbers @ self.earning[k])

    def payoff(self, numbers: Array) -> Array:
        """The worth of the year's last fish, above or below their targets."""
        return (numbers - self.targets) @ self.terminal_price

    def value(self, is_open: Array) -> Array:
        """The objective for any array of policies."""
        numbers, earned = self.start, np.zeros(is_open[..., 0, :].shape)
        for k in range(self.fishery.periods):
            numbers, revenue = self.step(k, numbers, is_open[..., k, :])
            earned += revenue
        return earned.sum(axis=-1) + self.payoff(numbers)

    def forward(self, is_open: Array) -> Path:
        """Follow one policy through the year."""
        numbers = np.empty((len(is_open) + 1, len(self.start)))
        numbers[0], revenue = self.start, np.empty(is_open.shape)
        for k, now_open in enumerate(is_open.astype(float)):
            numbers[k + 1], revenue[k] = self.step(k, numbers[k], now_open)
        return Path(numbers, float(revenue.sum() + self.payoff(numbers[-1])))

    def flipped_values(self, is_open: Array) -> Array:
        """The objective with each period and gear switched in turn, all in one pass."""
        periods, gears = is_open.shape
        numbers, earned = np.empty((1 + is_open.size, len(self.start))), np.zeros(1 + is_open.size)
        numbers[0] = self.start
        switched, total = np.eye(gears, dtype=bool), np.ones(gears)
        for k in range(periods):
            # Row 0 is the policy itself. A flip branches off from it in its own period.
            begun, live = 1 + k * gears, 1 + (k + 1) * gears
            numbers[begun:live], earned[begun:live] = numbers[0], earned[0]
            now_open = np.empty((live, gears))
            now_open[:begun], now_open[begun:] = is_open[k], is_open[k] ^ switched
            numbers[:live], revenue = self.step(k, numbers[:live], now_open)
            earned[:live] += revenue @ total
        return (earned + self.payoff(numbers))[1:].reshape(periods, gears)


def objective(fishery: Fishery, open: ArrayLike) -> Array:
    """The year's revenue plus the terminal payoff, in dollars, for a policy or an array of them.

    The last two axes of `open` are periods and gears. A value between 0 and 1 is a fishery that is
    partly open. As in the thesis, revenue is counted on the numbers at the start of each period,
    which overstates the catch when fishing is hard; `simulate` uses the catch equation.
    """
    problem = Problem(fishery)
    return problem.value(problem.policy(open, many=True))[()]


def deviations(fishery: Fishery, open: ArrayLike) -> Array:
    """Each class's year-end numbers as a share above its target; NaN where the target is 0."""
    problem = Problem(fishery)
    left = problem.forward(problem.policy(open)).numbers[-1]
    return left / np.where(problem.targets > 0, problem.targets, np.nan) - 1
