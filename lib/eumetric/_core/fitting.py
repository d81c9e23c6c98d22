"""What every fit shares: several starts, profile intervals, and doubts about where it ended.

NLL is the negative log-likelihood. Parameters are a vector `x`, scaled so that a step of 1 is a
large one, as it is in a logarithm. `bounds` has a row of (lower, upper) for each.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import ConvergenceError, InputError, warn

NEAR_A_BOUND = 1e-3
FIRST_STEP, LONGEST_STEP = 0.05, 1.0


class Optimum(NamedTuple):
    """Where a search ended."""

    nll: float
    x: Array


def best_of(search: Callable[[Array], Optimum], starts: Iterable[Array]) -> Optimum:
    """The lowest of the optima found from these starts. The first wins a tie."""
    found = [optimum for optimum in map(search, starts) if math.isfinite(optimum.nll)]
    if not found:
        raise ConvergenceError("no start led to a fit with a finite likelihood")
    return min(found, key=lambda optimum: optimum.nll)


def allowed_rise(level: float) -> float:
    """How far NLL rises at the ends of a profile interval: 1.92 at the level 0.95."""
    level = checks.proportion("level", level)
    if level in (0, 1):
        raise InputError(f"level must be between 0 and 1, such as 0.95; got {level:g}")
    return float(ndtri((1 + level) / 2) ** 2 / 2)


def profile_end(
    refit: Callable[[float, Array], Optimum],
    best: Optimum,
    estimate: float,
    limit: float,
    rise: float,
) -> float:
    """Walk a quantity from its `estimate` towards a `limit`, until NLL has gone up by `rise`.

    `refit(value, start)` is the best fit with the quantity held at that value. If NLL has not
    risen so far by the limit, the interval is open on that side, and its end is infinite.
    """
    inside, start, step = estimate, best.x, FIRST_STEP
    known = {estimate: best.nll}
    while inside != limit:
        ahead = float(np.clip(limit, inside - step, inside + step))
        held = refit(ahead, start)
        known[ahead] = held.nll
        if held.nll > best.nll + rise:
            break
        inside, start, step = ahead, held.x, min(2 * step, LONGEST_STEP)
    else:
        return math.copysign(math.inf, limit - estimate)

    def excess(value: float) -> float:
        nll = known[value] if value in known else refit(value, start).nll
        return math.sqrt(max(nll - best.nll, 0)) - math.sqrt(rise)  # Nearly a straight line.

    return float(brentq(excess, inside, ahead, xtol=1e-6))


def on_bounds(x: Array, bounds: Array) -> Array:
    """Which parameters have ended on a bound."""
    return np.abs(x[:, None] - bounds).min(axis=1) < NEAR_A_BOUND


def warn_if_unsettled(bound: Sequence[str], ridge: Sequence[str], advice: str) -> None:
    """Give one warning that names what ended on a `bound`, and what is free along a `ridge`.

    An optimiser reports success in both cases. With neither there is no warning.
    """
    doubts = []
    if bound:
        doubts.append(f"ended on a bound of {_listed(bound)}")
    if ridge:
        doubts.append(f"lies on a ridge, where the data do not settle {_listed(ridge)}")
    if doubts:
        warn(f"the fit {', and '.join(doubts)}; {advice}")


def _listed(names: Sequence[str], most: int = 5) -> str:
    *others, last = names if len(names) <= most else [*names[:most], f"{len(names) - most} more"]
    return f"{', '.join(others)} and {last}" if others else last
