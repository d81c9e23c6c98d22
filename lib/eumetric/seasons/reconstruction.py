"""Find the catchabilities that give a base year's catches and year-end numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric.catch import mean_survival
from eumetric.seasons import dynamics
from eumetric.seasons.fishery import Fishery

MATURING = "maturing"
# A rate that leaves no fish worth counting.
HIGHEST_RATE = 30.0


class StandIn(NamedTuple):
    """Periods (from 0) that a gear did not fish, and the fished period that they are taken from."""

    gear: int
    periods: slice
    like: int
    catchability_multiplier: float
    effort_multiplier: float


@dataclass(frozen=True, eq=False)
class BaseYear:
    """What is known before catchability is: a `draft` of the fishery, and its `catch` in fish.

    Each class may name one unknown in `solve_for`, to be set so that the class ends on its target:
    "maturing", or a gear, for a constant catchability of the fish that it releases.
    """

    draft: Fishery
    catch: Array
    solve_for: Sequence[str]
    stand_ins: Sequence[StandIn] = ()


def reconstruct(base: BaseYear) -> Fishery:
    """The fishery that repeats its base year exactly."""
    draft, effort = base.draft, base.draft.base_effort
    classes, kept = list(draft.classes), np.zeros(base.catch.shape)
    released, cpue = np.zeros(base.catch.shape), np.zeros(effort.shape)
    for i, unknown in enumerate(base.solve_for):
        history = _History(base, i)
        solution = history.solve()
        numbers, f = history.follow(solution)
        history.require_enough_fish(f)
        if unknown == MATURING:
            classes[i] = replace(classes[i], maturing=solution)
        elif unknown:
            released[history.present, i, draft.gear_index(unknown)] = solution
        landed = base.catch[:, i]
        shared_effort = landed.sum(axis=1, keepdims=True) * effort
        np.divide(f[:, None] * landed, shared_effort, out=kept[:, i], where=landed > 0)
        cpue += numbers[:-1, None] * kept[:, i]

    for k, j in np.argwhere((effort > 0) & (cpue == 0)):
        if (gear := draft.gears[j]).response != "fixed":
            raise InputError(
                f"{gear.name} has effort but no catch in period {k + 1}, so its effort cannot "
                "respond to catch; give it a catch, no effort, or a fixed response"
            )
    effort = effort.copy()
    for j, periods, like, more_catchable, more_effort in base.stand_ins:
        kept[periods, :, j] = kept[like, :, j] * more_catchable
        effort[periods, j], cpue[periods, j] = effort[like, j] * more_effort, cpue[like, j]
    return replace(
        draft,
        classes=classes,
        catchability=kept,
        shaker_catchability=released,
        base_effort=effort,
        base_cpue=np.where(cpue > 0, cpue, 1),
    )


class _History:
    """One class through the base year, as a function of its unknown."""

    def __init__(self, base: BaseYear, i: int) -> None:
        draft = base.draft
        self.one, self.unknown = draft.classes[i], base.solve_for[i]
        self.catch, self.present = base.catch[:, i].sum(axis=1), dynamics.recruited(draft)[:, i]
        species = next(each for each in draft.species if each.name == self.one.species)
        self.to_come = dynamics.run_to_come(species, draft.periods)
        self.deadly_effort = np.zeros(draft.periods)
        if self.unknown not in ("", MATURING):
            j = draft.gear_index(self.unknown)
            dying = draft.gears[j].release_mortality
            self.deadly_effort = self.present * draft.base_effort[:, j] * dying

    def follow(self, value: float) -> tuple[Array, Array]:
        """Numbers at the start of each period and at the end, and the F of the landed catch."""
        maturing = value if self.unknown == MATURING else self.one.maturing
        staying = np.where(self.present, dynamics.staying(self.to_come, maturing), 1)
        other = self.present * self.one.m_per_period + value * self.deadly_effort
        numbers, f = np.empty(len(other) + 1), np.zeros(len(other))
        numbers[0] = self.one.initial_fish
        for k in range(len(other)):
            if self.catch[k]:
                f[k] = _fishing_rate(self.catch[k], numbers[k], other[k])
            numbers[k + 1] = numbers[k] * np.exp(-f[k] - other[k]) * staying[k]
        return numbers, f

    def solve(self) -> float:
        """The value of the unknown that ends the year on the target."""
        if not self.unknown:
            return 0.0
        self.require_enough_fish(self.follow(0.0)[1])
        deadly = self.deadly_effort.sum()
        highest = 1.0 if self.unknown == MATURING else HIGHEST_RATE / deadly if deadly else 0.0
        most, fewest = (self.follow(value)[0][-1] for value in (0.0, highest))
        if not fewest <= self.one.target_fish <= most:
            raise InputError(
                f"{self.one.name} cannot end on its target_fish of {self.one.target_fish:,.0f}: "
                f"solving for {self.unknown} leaves between {fewest:,.0f} and {most:,.0f}"
            )
        return brentq(
            lambda value: self.follow(value)[0][-1] - self.one.target_fish, 0, highest, xtol=1e-18
        )

    def require_enough_fish(self, f: Array) -> None:
        """Refuse a catch that the class could not have supplied."""
        if (f == HIGHEST_RATE).any():
            raise InputError(
                f"the catch of {self.one.name} in period {np.argmax(f == HIGHEST_RATE) + 1} is "
                "more than the fish that are left; check its catch_fish and initial_fish"
            )


def _fishing_rate(catch: float, numbers: float, other: float) -> float:
    # catch.solve_f_from_start is made for arrays. This is called a thousand times on single values,
    # and a trial that runs out of fish must still give an answer.
    def excess(f: float) -> float:
        return numbers * f * float(mean_survival(f + other)) - catch

    if excess(HIGHEST_RATE) <= 0:
        return HIGHEST_RATE
    return brentq(excess, 0, HIGHEST_RATE, xtol=1e-15)
