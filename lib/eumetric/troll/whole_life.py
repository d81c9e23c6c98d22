"""The model's integrals over a whole life and a spread of sizes, for many rules at once.

**Ages.** A fish's life falls into stages, between the lengths at which it takes the gear, becomes
legal, outgrows the slot and matures. Within a stage its treatment does not change. So the sum over
a stage is what lies ahead of the fish that enter it, less what would lie ahead of those that leave.

**Sizes.** The result bends sharply at each size of fish that just reaches one of those lengths at
recruitment, at the edge of a season, or at the end of life. The sizes are cut there into panels,
and each panel gets a Gauss rule.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import roots_legendre

from eumetric import catch
from eumetric._core.checks import Array
from eumetric._core.numerics import blocks, ratio
from eumetric._core.units import MONTHS_PER_YEAR
from eumetric.troll import model
from eumetric.troll.life_history import LARGEST_Z, SMALLEST_Z, LifeHistory

# Each step of age is this much longer than the last. Weight grows exponentially within a step,
# which leaves it too low by the square of this, over 4.
STEP_GROWTH = 0.05
# Steps start when the fish has this share of its final length.
FIRST_STEP = 1e-4
Z_CUTS = np.array([SMALLEST_Z, -4, -2, 0, 2, 4, 6, LARGEST_Z])
SIZE_RULE = roots_legendre(4)
# Just above the smallest fish that ever reaches a length, the age of doing so falls very steeply.
BARELY = np.array([0, 0.1, 0.8])
# Fish smaller than this are too few for such detail to matter.
RARE_Z = -3.5
# Seasons are cut apart until all but exp(-SEASON_DECAY) of the fish have passed a length.
SEASON_DECAY = 7


class Rules(NamedTuple):
    """The arguments of `outcomes`, with an entry for each case."""

    minimum_cm: Array
    f_per_year: Array
    release_mortality: Array
    maximum_cm: Array
    voluntary_release: Array


def per_recruit(fish: LifeHistory, rules: Rules) -> dict[str, Array]:
    """The results of `outcomes`, by column."""
    ages = _step_edges(fish)
    parts = [
        _accounts(fish, ages, Rules(*(values[block] for values in rules)))
        for block in blocks(max(len(rules.minimum_cm), 1), 3 * len(ages))
    ]
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _accounts(fish: LifeHistory, ages: Array, rules: Rules) -> dict[str, Array]:
    """Set out the stages under each rule, and add up what becomes of the fish in them."""
    minimum, f_per_year, h, maximum, voluntary_release = rules
    f = f_per_year / (MONTHS_PER_YEAR * fish.season_length_years)
    gear, mature = np.full(len(f), fish.gear_length_cm), np.full(len(f), fish.mature_length_cm)
    minimum, maximum = np.maximum(minimum, gear), np.maximum(maximum, gear)
    policy = model.Policy(minimum, f, h, model.Slot(gear, maximum, voluntary_release))

    # A row for each stage: the length at which it starts, and how a fish is treated in it.
    starts_cm = np.sort([np.zeros(len(f)), gear, minimum, maximum, mature], axis=0)
    hooked_at = f * (starts_cm >= gear)
    hooked_at[0] = 0  # The first stage ends no later than the fish takes the gear.
    p_keep = (1 - voluntary_release) * ((minimum <= starts_cm) & (starts_cm < maximum))

    sizes = _sizes(fish, starts_cm[1:])
    future = Future(fish, ages, hooked_at * model.fatal_share(p_keep, h))
    stages, survivors = _through_stages(fish, sizes, future, policy, starts_cm)
    alive, alive_in_season, biomass, biomass_in_season = stages

    hooked = hooked_at * alive_in_season
    released = ((1 - p_keep) * hooked).sum(axis=0)
    died_of_age = survivors if fish.last_age_years else 0
    spawning = (biomass * (starts_cm >= mature)).sum(axis=0)
    unfished = _unfished_spawning(fish, sizes, future, mature)
    return {
        "yield_kg": (p_keep * hooked_at * biomass_in_season).sum(axis=0),
        "kept": (p_keep * hooked).sum(axis=0),
        "released": released,
        "release_deaths": h * released,
        "natural_deaths": fish.group.m_monthly * alive.sum(axis=0) + died_of_age,
        "spawning_potential": np.minimum(ratio(spawning, unfished), 1),
    }


def _through_stages(
    fish: LifeHistory, sizes: Sizes, future: Future, policy: model.Policy, starts_cm: Array
) -> tuple[Array, Array]:
    """The four integrals of `Future` over each stage, and the fish that are left at the end."""
    policy = sizes.meet(policy)
    ends_cm = np.vstack([starts_cm[1:], np.full_like(starts_cm[0], np.inf)])
    stages = np.zeros((4, *starts_cm.shape))
    t, n = np.full(sizes.x.shape, fish.recruit_age_months), sizes.share
    for stage, end_cm in enumerate(ends_cm):
        t_next = sizes.age_at(end_cm)
        if (t < t_next).any():
            n_next = sizes.share * model.numbers(fish, fish.group, policy, t_next)
            entering = future.of(sizes, n, t, stage)
            stages[:, stage] = entering - future.of(sizes, n_next, t_next, stage)
            t, n = t_next, n_next
    return np.maximum(stages, 0), sizes.total(n)


def _unfished_spawning(fish: LifeHistory, sizes: Sizes, future: Future, mature_cm: Array) -> Array:
    """B(0). It is taken over the same sizes as B(F), so that their small errors cancel."""
    t = sizes.age_at(mature_cm)
    n = sizes.share * np.exp(-model.natural_hazard(fish.group, fish.recruit_age_months, t))
    _, _, biomass, _ = future.of(sizes, n, t, stage=0)
    return biomass


@dataclass(frozen=True)
class Sizes:
    """Fish of `x` times the mean length, and their `share` of the recruits.

    Each column is a panel of sizes, and meets the rule numbered `case`.
    """

    fish: LifeHistory
    case: Array
    x: Array
    share: Array

    @cached_property
    def relative_weight(self) -> Array:
        return self.x**self.fish.weight_exponent

    def for_the_mean_fish(self, length_cm: Array) -> Array:
        """The length that the mean fish has when these reach their rule's `length_cm`."""
        return np.minimum(length_cm[self.case] / self.x, self.fish.l_inf_cm)

    def age_at(self, length_cm: Array) -> Array:
        """The age of reaching a length, held between recruitment and the end."""
        t = self.fish.growth.age(self.for_the_mean_fish(length_cm))
        return np.clip(t, self.fish.recruit_age_months, self.fish.end_months)

    def meet(self, policy: Any) -> model.Policy:  # noqa: ANN401
        """The policy under which the mean fish fares as each of these does under its own rule."""
        gear, maximum, voluntary_release = policy.slot
        scaled, case = self.for_the_mean_fish, self.case
        slot = model.Slot(scaled(gear), scaled(maximum), voluntary_release[case])
        return model.Policy(scaled(policy.limit_cm), policy.f[case], policy.hooking[case], slot)

    def total(self, amounts: Array) -> Array:
        """The sum over all sizes, for each rule."""
        return np.bincount(self.case, amounts.sum(axis=0))


class Future:
    """What lies ahead of one fish of the mean size, if fishing goes on killing at the same rate.

    That is four integrals over the rest of its life: of N, s N, N W and s N W. They are tabled at
    the edges of the steps, once for each distinct rate. `rates` has a row for each stage,
    and a column for each rule.
    """

    def __init__(self, fish: LifeHistory, ages: Array, rates: Array) -> None:
        self.rates, columns = np.unique(rates.ravel(), return_inverse=True)
        self.columns = columns.reshape(rates.shape)
        self.ages, self.m = ages, fish.group.m_monthly
        months = np.diff(ages)
        self.s = np.diff(model.exposure(fish, fish.group, ages)) / months
        # A recruit may be of no weight, which has no logarithm.
        weight = model.weight(fish.group, ages)
        self.weight = np.maximum(weight, 1e-30 * weight[-1])
        self.g = np.diff(np.log(self.weight)) / months

        # Without a season, s is 1 and there is no need to work each integral out twice.
        self.seasonal = fish.season_length_years < 1
        # By age; numbers or biomass; all year or in season; and rate.
        table = np.zeros((len(ages), 2, 2, len(self.rates)))
        if not fish.last_age_years:  # The full-grown fish live on, as a plus group.
            s, w = fish.season_length_years, weight[-1]
            table[-1] = np.divide.outer([[1, s], [w, s * w]], self.m + s * self.rates)
        steps = np.arange(len(months))
        *within, survives = self._rest_of_step(steps[:, None], months[:, None], self.rates)
        table[:-1, :, 0] = np.stack(within, axis=1)
        table[:-1, :, 1] = table[:-1, :, 0] * self.s[:, None, None]
        for step in steps[::-1]:
            table[step] += survives[step] * table[step + 1]
        self.table = np.moveaxis(table[1:], 0, 2).reshape(2, 2, -1)

    def of(self, sizes: Sizes, n: Array, t: Array, stage: int) -> Array:
        """The four integrals (rows) for each rule, for n fish of age t at this stage's rate."""
        n = n * (t < self.ages[-1])  # No fish changes stage at the end.
        if not n.any():
            return np.zeros((4, len(self.columns[stage])))
        column = self.columns[stage, sizes.case]
        step = self.ages[1:-1].searchsorted(t, side="right")
        *within, survives = self._rest_of_step(step, self.ages[step + 1] - t, self.rates[column])
        cell = step * len(self.rates) + column
        sums = []
        for many, now, later in zip(
            [n, n * sizes.relative_weight], within, self.table, strict=True
        ):
            all_year = in_season = sizes.total(many * (now + survives * later[0][cell]))
            if self.seasonal:
                in_season = sizes.total(many * (self.s[step] * now + survives * later[1][cell]))
            sums += [all_year, in_season]
        return np.array(sums)

    def _rest_of_step(self, step: Array, months: Array, rate: Array) -> tuple[Array, Array, Array]:
        """The integrals of N and N W over the last `months` of a step, and the share surviving."""
        z, g = self.m + self.s[step] * rate, self.g[step]
        survives = np.exp(-z * months)
        alive = -np.expm1(-z * months) / z
        weight = self.weight[step + 1] * np.exp(-g * months)
        biomass = weight * months * catch.mean_survival((z - g) * months)
        return alive, biomass, survives


def _step_edges(fish: LifeHistory) -> Array:
    """Ages in months, between which weight changes smoothly and the season is open or closed."""
    first, last, growth = fish.recruit_age_months, fish.end_months, fish.growth
    longest = last - growth.t0
    shortest = max(first - growth.t0, FIRST_STEP * min(1 / growth.k, longest))
    count = math.ceil(math.log(longest / shortest) / STEP_GROWTH) + 1
    growing = growth.t0 + np.geomspace(shortest, longest, count)
    opens, closes, _ = fish.seasons_met(fish.group)
    return np.unique(np.clip(np.concatenate([[first, last], growing, opens, closes]), first, last))


def _sizes(fish: LifeHistory, starts_cm: Array) -> Sizes:
    """The sizes to follow under each rule, in panels that are cut wherever the results bend."""
    cases = starts_cm.shape[1]
    if not fish.sigma:
        return Sizes(fish, np.arange(cases), np.ones((1, cases)), np.ones((1, cases)))
    cuts = [np.tile(Z_CUTS, (cases, 1)), *(_bends(fish, length) for length in starts_cm)]
    if fish.season_length_years < 1:
        cuts += [_season_bends(fish, length) for length in starts_cm]
    edges = np.sort(np.clip(np.hstack(cuts), SMALLEST_Z, LARGEST_Z))
    case, panel = np.nonzero(np.diff(edges))
    low, width = edges[case, panel], np.diff(edges)[case, panel]
    nodes, shares = SIZE_RULE
    z = low + np.outer((nodes + 1) / 2, width)
    share = np.outer(shares, width) * np.exp(-(z**2) / 2)
    share /= np.bincount(case, share.sum(axis=0))[case]
    return Sizes(fish, case, fish.relative_size(z), share)


def _bends(fish: LifeHistory, length_cm: Array) -> Array:
    """For each length, a row of the sizes that reach it at recruitment, or only just in a life."""
    at_first, at_last = _z_reaching(fish, length_cm, [fish.recruit_age_months, fish.end_months]).T
    barely = at_last[:, None] + BARELY
    return np.column_stack([at_first, np.where(barely > RARE_Z, barely, SMALLEST_Z)])


def _season_bends(fish: LifeHistory, length_cm: Array) -> Array:
    """For each length, a row of the sizes that reach it just as a season opens or closes."""
    t = np.unique(fish.seasons_met(fish.group)[:2])
    z = _z_reaching(fish, length_cm, t)
    # Count from the age at which the larger of the fish that ever reach the length do so.
    early = t[np.argmax(z <= np.maximum(z[:, -1:] + 1, 2), axis=1)]
    latest = early + SEASON_DECAY / (fish.growth.k + fish.group.m_monthly)
    common = z > np.minimum(RARE_Z, z[:, :1] - 1.5)
    return np.where((t <= latest[:, None]) & common, z, SMALLEST_Z)


def _z_reaching(fish: LifeHistory, length_cm: Array, t: ArrayLike) -> Array:
    """The size, in standard deviations, of the fish that reaches each length (row) at each age."""
    tiny = 1e-300  # Stands for a length of 0.
    log_x = np.log(length_cm + tiny)[:, None] - np.log(fish.growth.length(t) + tiny)
    return log_x / fish.sigma + fish.sigma / 2
