"""Small pieces of arithmetic that several models need."""

from collections.abc import Iterator

import numpy as np
from scipy.special import log_ndtr, stdtrit

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError

# Working arrays of about this many numbers fit the processor's cache, and bound the memory.
BLOCK_NUMBERS = 100_000


def ratio(top: Array, bottom: Array) -> Array:
    """A quotient that is 0 where there is nothing to divide by. The two broadcast."""
    return np.divide(top, bottom, out=np.zeros(np.broadcast(top, bottom).shape), where=bottom > 0)


def blocks(cases: int, numbers_each: int) -> Iterator[slice]:
    """Slices that take many cases a few at a time, when each needs so many working numbers."""
    size = max(BLOCK_NUMBERS // max(numbers_each, 1), 1)
    return (slice(start, start + size) for start in range(0, cases, size))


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
