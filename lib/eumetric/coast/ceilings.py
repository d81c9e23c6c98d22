"""Catch ceilings and quotas, which tie the stocks together (section 4.5)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric.coast import problems
from eumetric.coast.gear import Fleet
from eumetric.coast.harvest import Harvest, catch_per_effort
from eumetric.coast.life import Life, remaining
from eumetric.coast.problems import Problem
from eumetric.coast.scenario import Scenario

TOLERANCE = 1e-5
MOST_PASSES = 1000
# Effort stops here in the chase for a quota that is larger than the fish.
MOST_EFFORT = 1000.0


def ceiling_scalars(levels: ArrayLike, base_catches: ArrayLike) -> Array:
    """Ceilings as multiples of the mean catch observed in the base period (Table 4.6).

    The model's own mean catch in that period, times a scalar, is the ceiling that it uses.
    """
    observed = checks.numbers("base_catches", base_catches)
    if not observed.any():
        raise InputError("base_catches must hold at least one catch above 0")
    return checks.numbers("levels", levels) / observed.mean()


class Ocean(NamedTuple):
    """A year's efforts (fishery x game), and the fish (age x stock x game) as they turn home."""

    effort: Array
    deaths: Array
    uncaught: Array
    run: Array


class Ceilings:
    """A scenario's ceilings, as year x fishery. A level is NaN where there is none."""

    def __init__(self, scenario: Scenario, fleet: Fleet, life: Life) -> None:
        self.fleet, self.life, self.names = fleet, life, scenario.fishery_names
        years = np.array(scenario.years)
        shape = (len(years), len(self.names), 1)
        self.levels = np.full(shape, np.nan)
        self.forced, self.carried = np.zeros(shape, bool), np.zeros(shape, bool)
        self.base_weight = np.zeros(shape)
        for row, fishery in enumerate(scenario.fisheries):
            if (ceiling := fishery.ceiling) is None:
                continue
            levels = np.array([ceiling.levels.get(year, np.nan) for year in scenario.years])
            if ceiling.base_catch:
                given, before = ~np.isnan(levels), years < min(ceiling.levels)
                levels[given] = ceiling_scalars(levels[given], ceiling.base_catch)
                self.base_weight[before, row] = 1 / before.sum()
            self.levels[:, row, 0] = levels
            self.forced[:, row, 0] = [year in ceiling.forced_years for year in scenario.years]
            self.carried[years > max(ceiling.levels), row] = not scenario.ceilings_lapse
        self.relative = self.base_weight.any(axis=0)

    def limits(self, index: int, base_catch: Array) -> Array:
        """The year's ceilings in fish, given the model's mean catch in the base period."""
        return self.levels[index] * np.where(self.relative, base_catch, 1)

    def solve(
        self, index: int, at_sea: Harvest, limits: Array, last_effort: Array
    ) -> tuple[Ocean, list[Problem]]:
        """Find every fishery's effort, and with it the terminal run."""
        early, late = self.fleet.fishes_preterminal[:, None], self.fleet.fishes_terminal[:, None]
        forced, gear = self.forced[index], self.fleet.terminal[index]
        effort = np.where(self.carried[index], last_effort, np.ones(at_sea.catch_per_effort.shape))
        effort = _scale(effort, at_sea.catch_per_effort, limits, forced, ~late)

        # Fisheries of both phases thin each other's runs, so they must iterate. A game that has
        # settled keeps its efforts, and so does not depend on the others in its batch.
        for passes in range(MOST_PASSES + 1):
            ocean = self.fish(index, at_sea, effort)
            from_run = catch_per_effort(gear, ocean.run)
            catch = effort * (at_sea.catch_per_effort + from_run)
            bound = early & late & (catch > 0) & (forced | (catch > limits) | (effort != 1))
            off = bound & (np.abs(catch - limits) > TOLERANCE * limits)
            if passes == MOST_PASSES or not off.any():
                break
            effort = np.divide(effort * limits, catch, out=effort, where=off)

        ocean = ocean._replace(effort=_scale(effort, from_run, limits, forced, ~early))
        return ocean, self._problems(problems.NOT_CONVERGED, off)

    def fish(self, index: int, at_sea: Harvest, effort: Array) -> Ocean:
        """The preterminal phase at these efforts, and the run that it leaves."""
        deaths = at_sea.deaths(effort)
        uncaught = remaining(at_sea.fish, deaths)
        return Ocean(effort, deaths, uncaught, self.life.mature(index, uncaught))

    def top_up(self, index: int, limits: Array, effort: Array, catch: Array) -> Array:
        """Efforts that come nearer to the ceilings, when catches were cut to the fish present."""
        off = (catch > 0) & (np.abs(catch - limits) > TOLERANCE * limits)
        most = np.maximum(np.where(self.forced[index], MOST_EFFORT, 1), effort)
        return np.minimum(np.divide(effort * limits, catch, out=effort.copy(), where=off), most)

    def missed(self, index: int, limits: Array, catch: Array) -> list[Problem]:
        """The quotas for which there were too few fish, and any ceiling that was broken."""
        short = self.forced[index] & (catch < limits * (1 - problems.MISS))
        over = catch > limits * (1 + problems.MISS)
        return [
            *self._problems(problems.QUOTA_MISSED, short),
            *self._problems(problems.CEILING_BROKEN, over),
        ]

    def _problems(self, problem: str, struck: Array) -> list[Problem]:
        rows = np.flatnonzero(struck.any(axis=1))
        return [Problem(self.names[row], problem, struck[row]) for row in rows]


def _scale(effort: Array, catch: Array, limits: Array, forced: Array, among: Array) -> Array:
    """Within one phase catch is proportional to effort, so one division meets the ceiling."""
    binding = among & (catch > 0) & (forced | (catch > limits))
    return np.divide(limits, catch, out=effort, where=binding)
