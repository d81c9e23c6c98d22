"""Find the efforts that meet ceilings (section 4.5) and river goals (equations 4.50 to 4.57)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, warn
from eumetric._core.numerics import find_roots, ratio
from eumetric.coast.arrays import Deaths, Fleet, Ocean, Problem, RiverFleet, Year
from eumetric.coast.axes import ADULTS
from eumetric.coast.fast import catch_per_effort
from eumetric.coast.records import SEPARATE_GOALS, River
from eumetric.coast.scenario import Scenario

RUN_BELOW_GOAL = "the run is below the goal"
GOAL_MISSED = "the goal was not met"
QUOTA_MISSED = "the quota was not taken"
CEILING_BROKEN = "the ceiling was exceeded"
NOT_CONVERGED = "the iteration did not converge"

TOLERANCE = 1e-5
MISS = 10 * TOLERANCE
MOST_PASSES = 1000
MOST_TOP_UPS = 100
MOST_ADJUSTMENTS = 100
# When a bracketing solver stands by, there is no point in waiting so long.
ADJUSTMENTS_BEFORE_BRACKETING = 15
# Effort stops here in the chase for a quota or goal that is out of reach.
MOST_EFFORT = 1000.0
# The original's ratio when there are fish to spare, but none is being killed.
NOTHING_KILLED = -1.0


# Ceilings


def ceiling_scalars(levels: ArrayLike, base_catches: ArrayLike) -> Array:
    """Ceilings as multiples of the mean catch observed in the base period (Table 4.6).

    The model's own mean catch in that period, times a scalar, is the ceiling that it uses.
    """
    observed = checks.numbers("base_catches", base_catches)
    if not observed.any():
        raise InputError("base_catches must hold at least one catch above 0")
    if observed.squeeze().ndim > 1:
        warn("base_catches has several columns, which are pooled; give one fishery's at a time")
    return checks.numbers("levels", levels) / observed.mean()


class Orders(NamedTuple):
    """What each fishery is told for one year, as fishery x game.

    It fishes at `effort`, unless that would break its ceiling in `limits`, which is NaN for none.
    A ceiling that is `forced` is a quota.
    """

    fleet: Fleet
    effort: Array
    limits: Array
    forced: Array

    def meet(self, at_sea: Array, fish: Callable[[Array], Ocean]) -> tuple[Ocean, list[Problem]]:
        """Find every effort. `at_sea` is the preterminal catch at an effort of 1."""
        early, late = self.fleet.fishes_preterminal[:, None], self.fleet.fishes_terminal[:, None]
        limits = self.limits
        effort = self._scale(self.effort * np.ones(at_sea.shape), at_sea, ~late)

        # Fisheries of both phases thin each other's runs, so they must iterate. A game that has
        # settled keeps its efforts, and so does not depend on the others in its batch.
        for passes in range(MOST_PASSES + 1):
            ocean = fish(effort)
            catch = effort * (at_sea + ocean.from_run)
            held = self.forced | (catch > limits) | (effort != self.effort)
            bound = early & late & (catch > 0) & held
            off = bound & (np.abs(catch - limits) > TOLERANCE * limits)
            if passes == MOST_PASSES or not off.any():
                break
            effort = np.divide(effort * limits, catch, out=effort, where=off)

        ocean = ocean._replace(effort=self._scale(effort, ocean.from_run, ~early))
        return ocean, self._problems(NOT_CONVERGED, off)

    def top_up(self, effort: Array, catch: Array) -> Array:
        """Efforts that come nearer to the ceilings, when catches were cut to the fish present."""
        off = (catch > 0) & (np.abs(catch - self.limits) > TOLERANCE * self.limits)
        most = np.maximum(np.where(self.forced, MOST_EFFORT, self.effort), effort)
        wanted = np.divide(effort * self.limits, catch, out=effort.copy(), where=off)
        return np.minimum(wanted, most)

    def missed(self, catch: Array) -> list[Problem]:
        """The quotas for which there were too few fish, and any ceiling that was broken."""
        short = self.forced & (catch < self.limits * (1 - MISS))
        over = catch > self.limits * (1 + MISS)
        return self._problems(QUOTA_MISSED, short) + self._problems(CEILING_BROKEN, over)

    def _scale(self, effort: Array, c_base: Array, among: Array) -> Array:
        """Within one phase catch is proportional to effort, so E = C_max / C_base."""
        binding = among & (c_base > 0) & (self.forced | (self.effort * c_base > self.limits))
        return np.divide(self.limits, c_base, out=effort, where=binding)

    def _problems(self, problem: str, struck: Array) -> list[Problem]:
        if not struck.any():
            return []
        fisheries, rows = self.fleet.scenario.fisheries, np.flatnonzero(struck.any(axis=1))
        return [Problem(fisheries[row].name, problem, struck[row]) for row in rows.tolist()]


class Ceilings:
    """A scenario's ceilings, as year x fishery. A level is NaN where there is none."""

    def __init__(self, fleet: Fleet) -> None:
        self.fleet, scenario = fleet, fleet.scenario
        years = np.array(scenario.years)
        shape = (len(years), len(scenario.fisheries), 1)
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

    def orders(self, t: int, base_catch: Array, last_effort: Array) -> Orders:
        """A year's orders, given the model's mean catch in the base period."""
        limits = self.levels[t] * np.where(self.relative, base_catch, 1)
        return Orders(self.fleet, np.where(self.carried[t], last_effort, 1), limits, self.forced[t])


def exclude_surplus(orders: Orders, t: int, goal: Array, fish: Callable[[Orders], Year]) -> Orders:
    """Raise ceilings by the catch that they do not count (the end of section 4.5).

    That is the catch of a fishery's own stocks, while they are over their `goal`. The manual gives
    no algorithm. Here effort rises until the rest of the catch meets the ceiling, or the ordered
    effort is reached, or one of those stocks is down to its goal.
    """

    def spare(year: Year) -> Array:
        return year.escapement + year.surplus.sum(axis=0) - goal

    fleet, strict = orders.fleet, fish(orders)
    at_sea, inshore = fleet.gear(t)
    n_run, over = strict.terminal.fish, spare(strict) > 0
    total = catch_per_effort(at_sea, strict.preterminal.fish) + catch_per_effort(inshore, n_run)
    own = np.einsum("fas,asg->fsg", inshore.rate * fleet.homeward, n_run) * over
    counted = total - own.sum(axis=1)
    effort = np.where(counted > TOLERANCE * total, ratio(orders.limits, counted), np.inf)
    wanted = total * np.minimum(effort, orders.effort)
    room = np.where(own.any(axis=1), np.fmax(wanted - orders.limits, 0), 0)
    if not room.any():
        return orders

    # Escapement falls in step with the catch, so a trial shows how much of the room each can bear.
    lost = spare(strict) - spare(fish(orders._replace(limits=orders.limits + room)))
    bearable = np.where(lost > spare(strict), ratio(spare(strict), lost), 1)
    share = np.where(own > 0, bearable, 1).min(axis=1)
    return orders._replace(limits=orders.limits + share * room)


# River goals


class RiverRun:
    """The adults of a river's managed stocks in one year, as stock x game.

    `rates` are their mean harvest rates in each fishery at an effort of 1, NaN if there is no run.
    """

    def __init__(
        self,
        fleet: RiverFleet,
        run: Array,
        available: Array,
        q: Array,
        deaths: Callable[[Array], Deaths],
    ) -> None:
        self.fleet, self._deaths = fleet, deaths
        self._by_age, weights = available[ADULTS, fleet.managed], run[ADULTS, fleet.managed]
        self.available = self._by_age.sum(axis=0)
        taken = (-np.expm1(-q[:, ADULTS, fleet.managed]) * weights).sum(axis=1)
        with np.errstate(invalid="ignore"):
            self.rates = taken / weights.sum(axis=0)

    def killed(self, effort: Array) -> Array:
        """Their deaths at each game's effort."""
        killed = self._deaths(effort).total()[:, ADULTS, self.fleet.managed].sum(axis=0)
        return np.minimum(killed, self._by_age).sum(axis=0)


def meet_goal(scenario: Scenario, year: int, adults: RiverRun) -> tuple[Array, list[Problem]]:
    """Each game's effort, and what kept it from the goal."""
    river = adults.fleet.river
    forced = year in river.forced_years
    survival, goal = river.survival_in(year)[:, None], np.asarray(river.goals[year])
    effort = np.ones(adults.available.shape[-1])
    killed = adults.killed(effort)
    if river.policy in SEPARATE_GOALS:
        spare_by_stock = adults.available - goal[:, None] / survival
        weights = _governing(scenario, river, adults, spare_by_stock, killed)
        spare = (weights * spare_by_stock).sum(axis=0)
    else:
        weights = survival
        if river.policy == "harvest_rate":
            if not scenario.first_survival_for_all:
                weights = np.ones_like(survival)
            goal = adults.available.sum(axis=0) * weights[0] * (1 - goal)
        spare = (weights * adults.available).sum(axis=0) - goal

    def taken(effort: Array) -> Array:
        return (weights * adults.killed(effort)).sum(axis=0)

    def missed(effort: Array, killed: Array) -> Array:
        excess = (weights * killed).sum(axis=0) - spare
        too_few = (excess < -MISS * spare) & (forced | (effort < 1))
        return (spare >= 0) & ((excess > MISS * spare) | too_few)

    counted = adults.fleet.pairs[..., None] & (weights > 0)
    with np.errstate(invalid="ignore"):
        mean_rate = np.where(counted, adults.rates, 0).sum(axis=(0, 1)) / counted.sum(axis=(0, 1))
    limit = MOST_ADJUSTMENTS if scenario.river_gives_up else ADJUSTMENTS_BEFORE_BRACKETING
    first = (weights * killed).sum(axis=0)
    effort, gave_up = _iterate(taken, first, spare, mean_rate, forced, limit)
    killed = adults.killed(effort)
    if not scenario.river_gives_up and (stuck := missed(effort, killed)).any():
        effort = _bracket(taken, spare, effort, stuck, MOST_EFFORT if forced else 1.0)
        killed, gave_up = adults.killed(effort), np.zeros_like(gave_up)

    below, unmet = spare < 0, missed(effort, killed)
    if river.policy == "weak":
        # The stock that looked weakest at first need not be the only one that falls short.
        below = (spare_by_stock < 0).any(axis=0)
        unmet = ~below & (unmet | (killed > spare_by_stock * (1 + MISS)).any(axis=0))
    found = {
        RUN_BELOW_GOAL: below,
        NOT_CONVERGED: unmet & gave_up,
        GOAL_MISSED: unmet & ~gave_up,
    }
    return effort, [
        Problem(river.name, text, games) for text, games in found.items() if games.any()
    ]


def _rho_deaths(spare: Array, killed: Array) -> Array:
    """The wanted deaths over the present ones (equations 4.50 and 4.52)."""
    rho = np.divide(spare, killed, out=np.full(killed.shape, NOTHING_KILLED), where=killed > 0)
    return np.where(spare < 0, 0, rho)


def _governing(
    scenario: Scenario, river: River, adults: RiverRun, spare: Array, killed: Array
) -> Array:
    """Mark, in each game, the weakest or the strongest stock."""
    rho = _rho_deaths(spare, killed)
    rank = rho if river.policy == "weak" else -rho
    if not scenario.uncaught_stock_is_empty:
        # Effort does nothing to such a stock, so it has no say in the effort.
        untouched = ~adults.fleet.caught | (rho == NOTHING_KILLED)
        rank = np.where(untouched, np.inf, rank)
    return np.arange(len(rank))[:, None] == rank.argmin(axis=0)


def _iterate(
    taken: Callable[[Array], Array],
    killed: Array,
    spare: Array,
    mean_rate: Array,
    forced: bool,
    limit: int,
) -> tuple[Array, Array]:
    """Apply the update 4.53 until each game stops by its own test. Also say which gave up."""
    effort = np.ones(spare.shape)
    going, gave_up = np.ones(spare.shape, bool), np.zeros(spare.shape, bool)
    for adjustments in range(limit):
        rho = _rho_deaths(spare, taken(effort) if adjustments else killed)
        going &= rho != NOTHING_KILLED
        with np.errstate(all="ignore"):
            step = np.log1p(-rho * mean_rate) / np.log1p(-mean_rate)  # rho_effort
            step = np.where((rho == 0) | (mean_rate <= 0), 0, step)
            proposed = effort * step
            gave_up |= going & ~np.isfinite(proposed * 1e6)  # leave room to multiply by q
        going &= ~gave_up & (np.abs(step - 1) > TOLERANCE)
        if not forced and not adjustments:
            going &= step < 1
        effort = np.where(going, proposed, effort)
        going &= step != 0
        if not going.any():
            break
    return effort, gave_up | going


def _bracket(
    taken: Callable[[Array], Array], spare: Array, effort: Array, stuck: Array, most: float
) -> Array:
    """Solve the stuck games between no effort and the most. Failing that, take the nearer end."""

    def excess(trial: Array, games: Array) -> Array:
        efforts = np.ones(effort.shape)
        efforts[games] = trial
        return (taken(efforts) - spare)[games]

    games = np.flatnonzero(stuck)
    at_none, at_most = (excess(np.full(games.shape, end), games) for end in (0.0, most))
    effort = effort.copy()
    effort[games] = np.select([at_none >= 0, at_most == at_none], [0, 1], most)
    games = games[(at_none < 0) & (at_most > 0)]
    if games.size:
        ends = np.zeros(games.shape), np.full(games.shape, most)
        effort[games] = find_roots(lambda trial: excess(trial, games), *ends, relative=1e-10)
    return effort
