"""The original's random numbers, for repeating one of its old runs."""

import math
from collections.abc import Iterator

import numpy as np

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, warn
from eumetric.coast.sampling import Bootstrap, Normal
from eumetric.coast.scenario import Scenario

MULTIPLIER, MODULUS = 16807, 2**31 - 1
LARGEST_SEED = 2**32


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
