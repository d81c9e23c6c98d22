"""Mortality and numbers from catches at age: catch curves and cohort analysis.

Rates are instantaneous and per year of age. No entry is ever dropped. A blank, wherever it stands,
is an InputError, because it could mean either "none caught" or "not sampled".
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric import age_lists
from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric._core.numerics import student_t
from eumetric.catch import solve_f, solve_f_from_start, survivors

__all__ = ["CatchCurve", "History", "catch_curve", "pope", "vpa"]


@dataclass(frozen=True)
class CatchCurve:
    """The line ln(catch) = intercept - z * age, and the standard error of total mortality `z`."""

    z: float
    z_se: float
    intercept: float
    degrees_of_freedom: int

    def z_interval(self, level: float = 0.95) -> tuple[float, float]:
        """A confidence interval for Z, from Student's t."""
        margin = student_t(level, self.degrees_of_freedom) * self.z_se
        return self.z - margin, self.z + margin

    def fitted(self, ages: ArrayLike) -> Array:
        """The catch that the line gives at these ages."""
        return np.exp(self.intercept - self.z * checks.numbers("ages", ages))


@dataclass(frozen=True, eq=False)
class History:
    """A cohort's `numbers` at the start of each age, and its fishing mortality `f` during it.

    Ages run along the last axis. Any axes before it are those of `terminal_numbers`.
    """

    ages: Array
    catch: Array
    m: Array
    numbers: Array
    f: Array

    @property
    def by_age(self) -> pd.DataFrame:
        """What became of the fish, with a row for each age and each value of terminal_numbers."""
        left = survivors(self.numbers, self.f, self.m)
        columns = {
            "terminal_numbers": self.numbers[..., -1:],
            "age": self.ages,
            "numbers": self.numbers,
            "f": self.f,
            "catch": self.catch,
            "natural_deaths": np.maximum(self.numbers - self.catch - left, 0),
            "survivors": left,
        }
        return pd.DataFrame(
            {name: np.broadcast_to(values, left.shape).ravel() for name, values in columns.items()}
        )


def catch_curve(ages: ArrayLike, catch: ArrayLike) -> CatchCurve:
    """Estimate total mortality by least squares of ln(catch) on age, over all the ages given.

    Give three or more ages that the gear catches equally well. They may come in any order, and an
    age may be missing. A zero catch has no logarithm and is an InputError, so that leaving it out
    is your decision. If the catch rises with age, `z` is negative.
    """
    ages = age_lists.filled("ages", ages)
    catch = age_lists.filled("catch", catch, ages)
    if ages.size < 3:
        raise InputError(f"ages must have at least 3 entries to judge the fit; got {ages.size}")
    distinct, counts = np.unique(ages, return_counts=True)
    if (counts > 1).any():
        raise InputError(
            f"ages has {distinct[counts.argmax()]:g} more than once; give one catch for each age"
        )
    if (catch == 0).any():
        raise InputError(
            f"catch is 0 at age {ages[catch.argmin()]:g}, and 0 has no logarithm; "
            "end the curve before that age, or leave that age out"
        )
    (slope, intercept), covariance = np.polyfit(ages, np.log(catch), 1, cov=True)
    z_se = np.sqrt(covariance[0, 0])
    return CatchCurve(float(-slope), float(z_se), float(intercept), ages.size - 2)


def vpa(
    catch: ArrayLike, m: ArrayLike, terminal_numbers: ArrayLike, *, ages: ArrayLike | None = None
) -> History:
    """Rebuild one cohort backwards by solving the Baranov equation exactly at each age.

    `catch` runs from the youngest age to the oldest, and `m` is one rate or one for each age.
    `terminal_numbers` is the number alive at the start of the last age; give an array to try
    several. A zero catch gives F = 0, at the last age too.

    Every age needs an entry. A gap is an InputError if it shows in `ages` or in the index of a
    Series. A plain list without `ages` is taken to be consecutive, and is numbered from 0.
    """

    def step_back(caught: float, m: float, left: Array) -> Array:
        return solve_f(caught, left, m)

    return _work_back(step_back, catch, m, terminal_numbers, ages)


def pope(
    catch: ArrayLike, m: ArrayLike, terminal_numbers: ArrayLike, *, ages: ArrayLike | None = None
) -> History:
    """Rebuild one cohort backwards by Pope's rule: N[a] = N[a + 1] exp(M) + C[a] exp(M / 2).

    The arguments and rules are those of `vpa`. F at the last age, which has no older age to work
    back from, solves the Baranov equation for `terminal_numbers`.
    """

    def step_back(caught: float, m: float, left: Array) -> Array:
        return np.log1p(caught * np.exp(-m / 2) / left)

    return _work_back(step_back, catch, m, terminal_numbers, ages)


def _work_back(
    f_from_survivors: Callable[[float, float, Array], Array],
    catch: ArrayLike,
    m: ArrayLike,
    terminal_numbers: ArrayLike,
    ages: ArrayLike | None,
) -> History:
    ages = age_lists.consecutive_ages(catch, ages)
    catch = age_lists.filled("catch", catch, ages)
    ages = np.arange(catch.size) if ages is None else ages
    m = checks.numbers("m", m)
    if m.ndim and m.shape != catch.shape:
        raise InputError(f"m must be one rate, or one for each of {catch.size} ages; got {m.size}")
    m = np.broadcast_to(m, catch.shape)
    terminal = checks.numbers("terminal_numbers", terminal_numbers, positive=True)
    if (terminal <= catch[-1]).any():
        raise InputError(
            f"terminal_numbers must be above the last catch, {catch[-1]:g}, because it counts the "
            f"fish alive at the start of the last age; got {terminal.min():g}"
        )
    numbers, f = np.empty((2, *terminal.shape, catch.size))
    numbers[..., -1], f[..., -1] = terminal, solve_f_from_start(catch[-1], terminal, m[-1])
    for a in reversed(range(catch.size - 1)):
        with np.errstate(over="ignore"):
            f[..., a] = f_from_survivors(catch[a], m[a], numbers[..., a + 1])
            numbers[..., a] = numbers[..., a + 1] * np.exp(f[..., a] + m[a])
        if not np.isfinite(numbers[..., a]).all():
            raise InputError(f"the numbers overflow; is m, up to {m.max():g}, a rate per year?")
    return History(*map(checks.frozen, (ages, catch, m, numbers, f)))
