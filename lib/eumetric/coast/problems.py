"""Targets that a run could not meet. They are listed with the results, and a warning says so."""

import warnings
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from eumetric._core.checks import Array

RUN_BELOW_GOAL = "the run is below the goal"
GOAL_MISSED = "the goal was not met"
QUOTA_MISSED = "the quota was not taken"
CEILING_BROKEN = "the ceiling was exceeded"
NOT_CONVERGED = "the iteration did not converge"
# Ten times the tolerance at which the iterations stop.
MISS = 1e-4


class TargetWarning(UserWarning):
    """A goal or quota was not met, or an iteration did not converge. See `problems`."""


class Problem(NamedTuple):
    """What went wrong in a river or fishery, and whether it did in each game."""

    where: str
    problem: str
    games: Array


def rows(year: int, problems: Iterable[Problem], games: range) -> list[tuple[int, int, str, str]]:
    """One row for each of the numbered games that had each problem."""
    return [
        (games[position], year, where, problem)
        for where, problem, struck in problems
        for position in np.flatnonzero(np.broadcast_to(struck, len(games)))
    ]


def report(found: list[tuple[int, int, str, str]], stacklevel: int) -> pd.DataFrame:
    """Make a table of the rows, and warn if there are any."""
    found = sorted(found)
    if found:
        _, year, where, problem = found[0]
        more = f", and {len(found) - 1:,} more" * (len(found) > 1)
        message = f"{where}, {year}: {problem}{more}. The result's .problems has the list."
        warnings.warn(message, TargetWarning, stacklevel=stacklevel + 1)
    table = pd.DataFrame(found, columns=["game", "year", "where", "problem"])
    return table.astype({"game": int, "year": int})
