"""Small pieces of arithmetic that several models need."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy.special import log_ndtr, stdtrit

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import ConvergenceError, InputError

# Working arrays of about this many numbers fit the processor's cache, and bound the memory.
BLOCK_NUMBERS = 100_000
# Enough halvings to cross the whole range of a float.
MOST_ROOT_STEPS = 2100


def ratio(top: Array, bottom: Array) -> Array:
    """A quotient that is 0 where there is nothing to divide by. The two broadcast."""
    return np.divide(top, bottom, out=np.zeros(np.broadcast(top, bottom).shape), where=bottom > 0)


def blocks(cases: int, numbers_each: int) -> Iterator[slice]:
    """Slices that take many cases a few at a time, when each needs so many working numbers."""
    size = max(BLOCK_NUMBERS // max(numbers_each, 1), 1)
    return (slice(start, start + size) for start in range(0, cases, size))


def find_roots(
    excess: Callable[[Array], Array],
    a: Array,
    b: Array,
    *,
    absolute: float = 1e-300,
    relative: float = 1e-15,
) -> Array:
    """Each x between `a` and `b` at which `excess` is 0, by Chandrupatla's method.

    Each x stops moving once it is found, so that it does not depend on the others. SciPy has the
    method from version 1.15, but the Python that runs in a browser has 1.14.
    """
    at_a, at_b = excess(a), excess(b)
    step = np.full(a.shape, 0.5)  # the share of the way from a to b at which to look next
    for _ in range(MOST_ROOT_STEPS):
        if not (np.sign(at_a) * np.sign(at_b) <= 0).all():
            break
        best = np.where(abs(at_a) < abs(at_b), a, b)
        tolerance = absolute + relative * abs(best)
        found = (abs(b - a) <= tolerance) | (at_a == 0) | (at_b == 0)
        if found.all():
            return best
        least = 0.5 * tolerance / np.maximum(abs(b - a), tolerance)
        x = np.where(found, a, a + np.clip(step, least, 1 - least) * (b - a))
        at_x = excess(x)
        # The new point becomes a. The root stays between a and b, and c is the end left behind.
        crossed = np.sign(at_x) != np.sign(at_a)
        c, at_c = np.where(crossed, b, a), np.where(crossed, at_b, at_a)
        b, at_b = np.where(crossed, a, b), np.where(crossed, at_a, at_b)
        a, at_a = x, at_x
        # Follow a parabola through the three points if it does not turn among them, or else halve.
        with np.errstate(all="ignore"):
            along, rise = (a - b) / (c - b), (at_a - at_b) / (at_c - at_b)
            weight_b = at_a / (at_b - at_a) * at_c / (at_b - at_c)
            weight_c = at_a / (at_c - at_a) * at_b / (at_c - at_b)
            steady = (rise**2 < along) & ((1 - rise) ** 2 < 1 - along)
            step = np.where(steady, weight_b + weight_c * (c - a) / (b - a), 0.5)
    raise ConvergenceError("an equation has no root between the ends that were tried")


def mean_above(z: Array, sd: Array) -> Array:
    """The mean of a lognormal's values above its standard score `z`, over the mean of them all.

    Weighting by size shifts the normal by `sd`. Far tails are divided in logarithms.
    """
    return np.exp(log_ndtr(sd - z) - log_ndtr(-z))


def observation_error(z: Array, cv: float) -> Array:
    """Lognormal factors with a mean of 1 and this coefficient of variation, from normal draws."""
    sigma = np.sqrt(np.log1p(cv**2))
    return np.exp(sigma * z - sigma**2 / 2)


def student_t(level: float, degrees_of_freedom: int) -> float:
    """The number of standard errors on each side of an estimate, at a level such as 0.95."""
    level = checks.proportion("level", level)
    if level in (0, 1):
        raise InputError(f"level must be between 0 and 1, such as 0.95; got {level:g}")
    return float(stdtrit(degrees_of_freedom, (1 + level) / 2))
