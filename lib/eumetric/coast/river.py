"""The last fisheries, whose catch is not linear in effort (equations 4.38 to 4.49)."""

from typing import NamedTuple

import numpy as np

from eumetric._core.checks import Array
from eumetric._core.numerics import ratio
from eumetric.catch import mean_survival
from eumetric.coast import river_goals
from eumetric.coast.fields import ADULTS
from eumetric.coast.gear import Deaths, Fleet
from eumetric.coast.management import River
from eumetric.coast.problems import Problem
from eumetric.coast.scenario import Scenario

# Where the input rates would take every fish, the model takes 1 - exp(-5) of them.
CATCHABILITY_OF_ALL = 5.0


class Fished(NamedTuple):
    """A river's year: one effort for each game, and deaths in its own fisheries and stocks."""

    effort: Array
    deaths: Deaths
    problems: list[Problem]


def catchability(rate: Array, run: Array, available: Array) -> Array:
    """The Poisson q of each cell, once rates are scaled to fit the fish that reach the river."""
    rate = rate[..., None]
    room, wanted = ratio(available, run), rate.sum(axis=0)
    share = rate * np.where(wanted <= room, 1, ratio(room, wanted))
    return np.where(share >= 1, CATCHABILITY_OF_ALL, -np.log1p(-np.where(share >= 1, 0, share)))


class RiverFishing:
    """One river. Its arrays cover its managed stocks, and then any others that it catches."""

    def __init__(self, river: River, scenario: Scenario, fleet: Fleet) -> None:
        self.river, self.scenario, self.fleet = river, scenario, fleet
        self.fisheries = np.array([scenario.fishery_names.index(f) for f in river.fisheries])
        managed = [scenario.stock_codes.index(code) for code in river.stocks]
        caught = np.flatnonzero(fleet.active[self.fisheries].any(axis=0))
        self.stocks = np.array([*managed, *(s for s in caught if s not in managed)])
        self.managed = slice(len(managed))
        self.pairs = fleet.active[self.fisheries][:, managed]
        self.caught = np.asarray(self.pairs.any(axis=0))[:, None]
        self.cells = fleet.is_terminal[self.fisheries][..., self.stocks, None]
        # Managers allow for the other fisheries that take one of the managed stocks.
        self.outside = np.asarray(fleet.active[:, managed].any(axis=1))
        self.outside[self.fisheries] = False

    def fish(self, index: int, run: Array, available: Array) -> Fished:
        """Fish a terminal run, of which `available` is what the outside fisheries left."""
        year = self.scenario.years[index]
        gear = self.fleet.terminal[index].part(self.fisheries, self.stocks)
        run, available = run[:, self.stocks], available[:, self.stocks]
        if year not in self.river.goals:
            effort = np.ones(run.shape[-1])
            return Fished(effort, gear.deaths(run, gear.linear_catch(run), effort[None]), [])

        if self.scenario.uncaught_stock_is_empty:
            available[:, self.managed] *= self.caught
        q = catchability(self.fleet.rate[index, self.fisheries][..., self.stocks], run, available)
        at_first = run * q * self.cells
        adults = available[ADULTS, self.managed]

        def deaths(effort: Array) -> Deaths:
            # Equation 4.48, divided by effort.
            return gear.deaths(run, at_first * mean_survival(q * effort), effort[None])

        def adults_killed(effort: Array) -> Array:
            killed = deaths(effort).total()[:, ADULTS, self.managed].sum(axis=0)
            return np.minimum(killed, adults).sum(axis=0)

        season = river_goals.Season(
            available=adults.sum(axis=0),
            killed=adults_killed,
            rates=self._mean_rates(q, run),
            pairs=self.pairs,
            caught=self.caught,
        )
        effort, problems = river_goals.find_effort(self.scenario, self.river, year, season)
        return Fished(effort, deaths(effort), problems)

    def _mean_rates(self, q: Array, run: Array) -> Array:
        weights = run[ADULTS, self.managed]
        taken = (-np.expm1(-q[:, ADULTS, self.managed]) * weights).sum(axis=1)
        with np.errstate(invalid="ignore"):
            return taken / weights.sum(axis=0)
