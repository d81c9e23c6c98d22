"""What managers decide: ceilings on a fishery, and goals for a river."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric.coast import fields

SEPARATE_GOALS = ("weak", "strong")
POLICIES = (*SEPARATE_GOALS, "combined", "harvest_rate")


@dataclass(frozen=True, eq=False)
class Ceiling:
    """Limits on one fishery's landed catch. `levels` maps a year to a number of fish.

    In `forced_years` the level is a quota, which effort rises to meet. With `base_catch`, the mean
    observed catch before ceilings began, each level is rescaled to the model's own catch in those
    years (Table 4.6). After the last level the fishery keeps the effort that it then had.
    """

    levels: Mapping[int, float]
    _: KW_ONLY
    forced_years: Collection[int] = ()
    base_catch: float | None = None

    def __post_init__(self) -> None:
        levels = fields.by_year("levels", self.levels, checks.number)
        if not levels:
            raise InputError("levels must give a ceiling for at least one year")
        if self.base_catch is not None:
            checks.number("base_catch", self.base_catch, positive=True)
        fields.settle(self, levels=levels, forced_years=_forced(self.forced_years, levels))


@dataclass(frozen=True, eq=False)
class River:
    """Fisheries whose effort is set, after all others have fished, to meet a goal for `stocks`.

    `goals` maps a year to its goal. Under the `policy` "weak" or "strong" that is one escapement
    for each stock, and the stock that can bear least or most fishing governs. Under "combined" it
    is one escapement for all, and under "harvest_rate" the share of them all to be killed.

    A goal can only reduce effort, except in `forced_years`. `survival` is the share that managers
    expect to get from the fishery to the place where escapement is counted: one number, one for
    each stock, or a dict of those by year.
    """

    name: str
    fisheries: Sequence[str]
    stocks: Sequence[str]
    policy: str
    goals: Mapping[int, ArrayLike]
    _: KW_ONLY
    forced_years: Collection[int] = ()
    survival: Mapping[int, ArrayLike] | ArrayLike = 1.0

    def __post_init__(self) -> None:
        checks.choice("policy", self.policy, POLICIES)
        for name in ("fisheries", "stocks"):
            names = fields.names(name, getattr(self, name))
            if not names:
                raise InputError(f"the river {self.name} needs at least one of {name}")
            fields.settle(self, **{name: names})
        goals = fields.by_year("goals", self.goals, self._goal)
        fields.settle(self, goals=goals, forced_years=_forced(self.forced_years, goals))
        if not isinstance(self.survival, Mapping):
            fields.settle(self, survival=self._survival("survival", self.survival))
            return
        fields.settle(self, survival=fields.by_year("survival", self.survival, self._survival))
        for year in goals.keys() - self.survival.keys():
            raise InputError(f"survival has no value for {year}, which has a goal")

    def survival_in(self, year: int) -> Array:
        """Each stock's expected survival in a year that has a goal."""
        yearly = isinstance(self.survival, Mapping)
        given = self.survival[year] if yearly else self.survival  # type: ignore[index]
        return np.broadcast_to(np.asarray(given), len(self.stocks))

    def _goal(self, name: str, value: ArrayLike) -> Array | float:
        if self.policy in SEPARATE_GOALS:
            return self._each_stock(name, checks.numbers(name, value))
        return (checks.number if self.policy == "combined" else checks.proportion)(name, value)

    def _survival(self, name: str, value: ArrayLike) -> Array:
        survival = checks.numbers(name, value, positive=True)
        return self._each_stock(name, survival) if survival.ndim else checks.frozen(survival)

    def _each_stock(self, name: str, values: Array) -> Array:
        if np.atleast_1d(values).shape != (len(self.stocks),):
            raise InputError(f"{name} needs one value for each of {', '.join(self.stocks)}")
        return checks.frozen(np.atleast_1d(values))


def _forced(years: Collection[int], managed: Collection[int]) -> frozenset[int]:
    if (given := checks.listed(years)) is None:
        raise InputError(f"forced_years must be a list; got {years!r}")
    forced = frozenset(checks.whole_number("a forced year", year) for year in given)
    if idle := forced.difference(managed):
        raise InputError(f"forced_years has {min(idle)}, but there is nothing to force that year")
    return forced
