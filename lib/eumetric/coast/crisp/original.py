"""The original's random numbers and text tables, for comparing with one of its old runs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, warn
from eumetric.coast.axes import FISHED_AGES
from eumetric.coast.records import Bootstrap, Fishery, Normal
from eumetric.coast.results import Run
from eumetric.coast.scenario import Scenario

MULTIPLIER, MODULUS = 16807, 2**31 - 1
LARGEST_SEED = 2**32


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CrispScenario(Scenario):
    """A scenario that remembers the youngest age in its option file's terminal run table."""

    youngest_age: int = 3


def original_tables(run: Run, youngest_age: int | None = None) -> dict[str, str]:
    """The text of the tables cat, esc, trm, tim, lim, sim and rt, to compare with old output.

    `youngest_age`, from 2 to 5, is the first that the terminal run table counts. It defaults to
    that of the option file, or else to 3.
    """
    checks.instance("run", run, Run)
    scenario, fisheries = run.scenario, run.fisheries
    if youngest_age is None:
        youngest_age = scenario.youngest_age if isinstance(scenario, CrispScenario) else 3
    checks.choice("youngest_age", youngest_age, FISHED_AGES)
    old_enough = run.ages[run.ages.age >= youngest_age]
    counts = {
        "cat": fisheries.catch,
        "esc": run.stocks.escapement,
        "trm": old_enough.groupby(["year", "stock"], sort=False).true_terminal_run.sum(),
        "tim": fisheries.shakers + fisheries.cnr_legal + fisheries.cnr_sublegal,
        "lim": fisheries.cnr_legal,
        "sim": fisheries.cnr_sublegal,
    }

    def lines(values: pd.Series, digits: str) -> str:
        rows = zip(scenario.years, values.to_numpy().reshape(len(scenario.years), -1), strict=True)
        return "".join(
            f"{year}\t" + "".join(f"{value:{digits}}\t" for value in row) + "\n"
            for year, row in rows
        )

    efforts = ""
    for phase in ("PreTerminal", "Terminal"):
        fished = [phase in _phases(fishery) for fishery in scenario.fisheries]
        effort = fisheries.rel_hr.where(fished * len(scenario.years), 1)
        efforts += f"{phase} RT\n" + lines(effort, ".5f")
    return {name: lines(values, "z.0f") for name, values in counts.items()} | {"rt": efforts}


def _phases(fishery: Fishery) -> set[str]:
    """The phases in which a fishery meets any stock that it catches."""
    terminal_age = math.inf if fishery.terminal_from_age is None else fishery.terminal_from_age
    return {
        "Terminal" if code in fishery.terminal_for or age >= terminal_age else "PreTerminal"
        for code, rates in fishery.harvest_rates.items()
        if np.any(rates)
        for age in FISHED_AGES
    }


def original_ev(scenario: Scenario, games: int | None = None, seed: int | None = None) -> Array:
    """The EV scalars that CRiSP Harvest would draw, as game x year x stock, for `replay`.

    `games` and `seed` default to those of the scenario's Monte Carlo file. The result may hold
    100 million values, and a seed may be from 1 to 2**32.
    """
    checks.instance("scenario", scenario, Scenario)
    if (sampling := scenario.sampling) is None:
        raise InputError("the scenario has no sampling rules or Monte Carlo settings")
    games = sampling.games if games is None else games
    seed = sampling.seed if seed is None else seed
    if games is None or seed is None:
        raise InputError("give both games and seed, because the scenario's sampling does not")
    games = checks.whole_number("games", games, minimum=1)
    size = games * len(scenario.years) * len(scenario.stocks)
    checks.within_limit("the number of games x years x stocks", size, advice="ask for fewer games")
    known, fixed = scenario.ev(), sampling.fixed_years(scenario.years)
    random_years = range(len(known) - fixed)
    if not sampling.rules or not random_years:
        warn("no stock has a random EV in the years of the run, so all games are alike")

    rules = {scenario.stock_codes.index(code): rule for code, rule in sampling.rules.items()}
    main = _uniform(_first_state(seed))
    # A bootstrap's group is the seed that the EV file gave it, or 0 for none.
    groups = {rule.group for rule in rules.values() if isinstance(rule, Bootstrap)}
    pickers = {group: _uniform(_first_state(group)) if group else main for group in groups}
    normals = {column: _normal(main) for column in rules}
    ev = np.tile(known, (games, 1, 1))
    for game in ev:
        picks = {
            group: [int(next(stream) * fixed) for _ in random_years]
            for group, stream in pickers.items()
        }
        for column, rule in rules.items():
            if isinstance(rule, Normal):
                z = np.array([next(normals[column]) for _ in random_years])
                game[fixed:, column] = rule.ev(z)
            else:
                game[fixed:, column] = known[picks[rule.group], column]
    return ev


def _first_state(seed: int) -> int:
    seed = checks.whole_number("seed", seed)
    if seed > LARGEST_SEED or not seed % MODULUS:
        raise InputError(
            f"the original's seed must be from 1 to {LARGEST_SEED}, and no multiple of {MODULUS}; "
            f"got {seed}"
        )
    return seed % MODULUS


def _uniform(state: int) -> Iterator[float]:
    while True:
        state = MULTIPLIER * state % MODULUS
        yield state / MODULUS


def _normal(uniform: Iterator[float]) -> Iterator[float]:
    """The polar method. Each stock keeps the spare half of a pair for its own next draw."""
    while True:
        first, second = 2 * next(uniform) - 1, 2 * next(uniform) - 1
        if 0 < (radius := first**2 + second**2) < 1:
            scale = math.sqrt(-2 * math.log(radius) / radius)
            yield second * scale
            yield first * scale
