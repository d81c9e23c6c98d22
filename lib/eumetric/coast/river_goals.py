"""The effort that meets a river's goal (equations 4.50 to 4.57)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize.elementwise import find_root

from eumetric._core.checks import Array
from eumetric.coast import problems
from eumetric.coast.management import SEPARATE_GOALS, River
from eumetric.coast.problems import Problem
from eumetric.coast.scenario import Scenario

TOLERANCE = 1e-5
MOST_ADJUSTMENTS = 100
# When a bracketing solver stands by, there is no point in waiting so long.
ADJUSTMENTS_BEFORE_BRACKETING = 15
MOST_EFFORT = 1000.0
# The original's ratio when there are fish to spare, but none is being killed.
NOTHING_KILLED = -1.0


class Season(NamedTuple):
    """The managed stocks' adults in one year, as stock x game.

    `killed` gives their deaths at an effort. `rates` are their mean harvest rates in each fishery
    at an effort of 1, NaN if there is no run. `pairs` says which fishery catches which stock, and
    `caught` whether any does.
    """

    available: Array
    killed: Callable[[Array], Array]
    rates: Array
    pairs: Array
    caught: Array


def find_effort(
    scenario: Scenario, river: River, year: int, season: Season
) -> tuple[Array, list[Problem]]:
    """Each game's effort, and what kept it from the goal."""
    forced = year in river.forced_years
    survival, goal = river.survival_in(year)[:, None], np.asarray(river.goals[year])
    effort = np.ones(season.available.shape[-1])
    killed = season.killed(effort)
    if river.policy in SEPARATE_GOALS:
        spare_by_stock = season.available - goal[:, None] / survival
        weights = _governing(scenario, river, season, spare_by_stock, killed)
        spare = (weights * spare_by_stock).sum(axis=0)
    else:
        weights = survival
        if river.policy == "harvest_rate":
            if not scenario.first_survival_for_all:
                weights = np.ones_like(survival)
            goal = season.available.sum(axis=0) * weights[0] * (1 - goal)
        spare = (weights * season.available).sum(axis=0) - goal

    def taken(effort: Array) -> Array:
        return (weights * season.killed(effort)).sum(axis=0)

    def missed(effort: Array, killed: Array) -> Array:
        excess = (weights * killed).sum(axis=0) - spare
        too_few = (excess < -problems.MISS * spare) & (forced | (effort < 1))
        return (spare >= 0) & ((excess > problems.MISS * spare) | too_few)

    counted = season.pairs[..., None] & (weights > 0)
    with np.errstate(invalid="ignore"):
        mean_rate = np.where(counted, season.rates, 0).sum(axis=(0, 1)) / counted.sum(axis=(0, 1))
    limit = MOST_ADJUSTMENTS if scenario.river_gives_up else ADJUSTMENTS_BEFORE_BRACKETING
    first = (weights * killed).sum(axis=0)
    effort, gave_up = _iterate(taken, first, spare, mean_rate, forced, limit)
    killed = season.killed(effort)
    if not scenario.river_gives_up and (stuck := missed(effort, killed)).any():
        effort = _bracket(taken, spare, effort, stuck, MOST_EFFORT if forced else 1.0)
        killed, gave_up = season.killed(effort), np.zeros_like(gave_up)

    below, unmet = spare < 0, missed(effort, killed)
    if river.policy == "weak":
        # The stock that looked weakest at first need not be the only one that falls short.
        below = (spare_by_stock < 0).any(axis=0)
        unmet = ~below & (unmet | (killed > spare_by_stock * (1 + problems.MISS)).any(axis=0))
    found = {
        problems.RUN_BELOW_GOAL: below,
        problems.NOT_CONVERGED: unmet & gave_up,
        problems.GOAL_MISSED: unmet & ~gave_up,
    }
    return effort, [
        Problem(river.name, text, games) for text, games in found.items() if games.any()
    ]


def _ratio(spare: Array, killed: Array) -> Array:
    """The wanted deaths over the present ones (equations 4.50 and 4.52)."""
    ratio = np.divide(spare, killed, out=np.full(killed.shape, NOTHING_KILLED), where=killed > 0)
    return np.where(spare < 0, 0, ratio)


def _governing(
    scenario: Scenario, river: River, season: Season, spare: Array, killed: Array
) -> Array:
    """Mark, in each game, the weakest or the strongest stock."""
    ratio = _ratio(spare, killed)
    rank = ratio if river.policy == "weak" else -ratio
    if not scenario.uncaught_stock_is_empty:
        # Effort does nothing to such a stock, so it has no say in the effort.
        untouched = ~season.caught | (ratio == NOTHING_KILLED)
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
        ratio = _ratio(spare, taken(effort) if adjustments else killed)
        going &= ratio != NOTHING_KILLED
        with np.errstate(all="ignore"):
            step = np.log1p(-ratio * mean_rate) / np.log1p(-mean_rate)
            step = np.where((ratio == 0) | (mean_rate <= 0), 0, step)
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
        effort[games] = find_root(excess, (0, most), args=(games,), tolerances={"xrtol": 1e-10}).x
    return effort
