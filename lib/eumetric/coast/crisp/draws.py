"""The original's random numbers, for repeating one of its Monte Carlo runs."""

import math
from collections.abc import Iterator

import numpy as np

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric.coast.sampling import Bootstrap, Normal
from eumetric.coast.scenario import Scenario

MULTIPLIER, MODULUS = 16807, 2**31 - 1


def original_ev(scenario: Scenario, games: int | None = None, seed: int | None = None) -> Array:
    """The EV scalars that CRiSP Harvest would draw, as game x year x stock, for `replay`.

    `games` and `seed` default to those of the scenario's Monte Carlo file.
    """
    checks.instance("scenario", scenario, Scenario)
    if (sampling := scenario.sampling) is None:
        raise InputError("the scenario has no sampling rules or Monte Carlo settings")
    games = sampling.games if games is None else games
    seed = sampling.seed if seed is None else seed
    if games is None or seed is None:
        raise InputError("give both games and seed, because the scenario's sampling does not")
    known, fixed = scenario.ev(), sampling.fixed_years(scenario.years)
    ev = np.tile(known, (checks.whole_number("games", games, minimum=1), 1, 1))
    random_years = range(len(known) - fixed)

    rules = {scenario.stock_codes.index(code): rule for code, rule in sampling.rules.items()}
    main = _uniform(seed)
    # A bootstrap's group is the seed that the EV file gave it, or 0 for none.
    groups = {rule.group for rule in rules.values() if isinstance(rule, Bootstrap)}
    pickers = {group: _uniform(group) if group else main for group in groups}
    normals = {column: _normal(main) for column in rules}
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


def _uniform(seed: int) -> Iterator[float]:
    checks.number("seed", seed, minimum=1, maximum=MODULUS - 1)
    state = checks.whole_number("seed", seed)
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
