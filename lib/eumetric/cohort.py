r"""Mortality and numbers from catches at age: catch curves and cohort analysis.

**A catch curve.** If :math:`Z` and the gear are the same at every age :math:`a`, then

.. math:: \ln C_a = \text{constant} - Z a

**Cohort analysis** works back from the :math:`N_{a+1}` fish that outlive an age. Its catch fixes
:math:`F`, and there were :math:`e^{F+M}` times as many a year before:

.. math:: C_a = \frac{F}{F+M}\,N_{a+1} \left(e^{F+M} - 1\right)

**Pope's approximation** takes the catch in a pulse at midyear, and needs no search:

.. math:: N_a = \left(N_{a+1}\,e^{M/2} + C_a\right) e^{M/2}

**A whole table** of years by ages has a cohort on each diagonal. Each ends in the last year or at
the oldest age. There its :math:`F` is assumed, and the catch equation gives its numbers:

.. math:: N = \frac{C\,Z}{F \left(1 - e^{-Z}\right)}

Rates are instantaneous and per year of age, for at most 10,000 ages. No entry is ever dropped. A
blank is an InputError, because it could mean either "none caught" or "not sampled". So is a plus
group such as "7+", except in `vpa_table`, because these equations hold for one age at a time. It
outnumbers its first age by the factor :math:`1 / (1 - e^{-Z})`, and so flattens a catch curve.
"""

from collections.abc import Callable, Sized
from dataclasses import dataclass, replace
from os import PathLike
from typing import Annotated

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric import tables
from eumetric._core import checks, labels
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, warn
from eumetric._core.fields import Number
from eumetric._core.numerics import ratio, student_t
from eumetric._core.paths import as_path
from eumetric._core.records import Record
from eumetric._core.units import RATE_ANNUAL, SIGNED
from eumetric.catch import mean_survival, solve_f, solve_f_from_start, survivors

__all__ = [
    "CatchCurve",
    "History",
    "VpaTable",
    "catch_curve",
    "pope",
    "read_catch_at_age",
    "vpa",
    "vpa_table",
]

MOST_AGES = 10_000
OLDEST_IN_A_FILE = 200
TERMINAL_F = replace(RATE_ANNUAL, positive=True)
BLANK_CATCH = "a blank is not a zero; give 0 if none were caught, or else an estimate"


@dataclass(frozen=True, eq=False)
class CatchCurve(Record):
    """The line ln(catch) = intercept - z * age, and the standard error of total mortality `z`."""

    z: Annotated[float, SIGNED]
    z_se: Annotated[float, Number()]
    intercept: Annotated[float, SIGNED]
    degrees_of_freedom: Annotated[int, Number(minimum=1, whole=True)]

    def z_interval(self, level: float = 0.95) -> tuple[float, float]:
        """A confidence interval for Z, from Student's t."""
        margin = student_t(level, self.degrees_of_freedom) * self.z_se
        return self.z - margin, self.z + margin

    def fitted(self, ages: ArrayLike) -> Array:
        """The catch that the line gives at these ages."""
        return np.exp(self.intercept - self.z * checks.numbers("ages", ages))


@dataclass(frozen=True, eq=False)
class History(Record):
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
        numbers, f = (np.reshape(values, (-1, len(self.ages))) for values in (self.numbers, self.f))
        left = survivors(numbers, f, self.m)
        columns = {
            "numbers": numbers,
            "f": f,
            "catch": self.catch,
            "natural_deaths": np.maximum(numbers - self.catch - left, 0),
            "survivors": left,
        }
        return labels.tidy([{"terminal_numbers": numbers[:, -1]}, {"age": self.ages}], columns)


@dataclass(frozen=True, eq=False)
class VpaTable:
    """`numbers` at the start of each year, and fishing mortality `f`, labelled as the catch was."""

    numbers: pd.DataFrame
    f: pd.DataFrame


def catch_curve(ages: ArrayLike, catch: ArrayLike) -> CatchCurve:
    """Estimate total mortality by least squares of ln(catch) on age, over all the ages given.

    Give three or more ages that the gear catches equally well. They may come in any order, and an
    age may be missing. If the catch rises with age, `z` is negative, with a warning.

    A zero catch has no logarithm and is an InputError, so that what to do with it is your decision.
    It usually means "too few to see", and leaving out such an old age makes `z` too low.
    """
    ages, catch = labels.aligned(ages=ages, catch=catch).values()
    ages, catch = _filled("ages", ages), _at_ages(catch, ages)
    catch = _filled("catch", catch, ages)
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
            "leaving that age out can bias z, so try small counts in its place too"
        )
    (slope, intercept), covariance = np.polyfit(ages, np.log(catch), 1, cov=True)
    if slope * np.ptp(ages) > 1e-9:
        warn("catch rises with age, so z is negative; are some ages too young for the gear?")
    return CatchCurve(-slope, np.sqrt(covariance[0, 0]), intercept, ages.size - 2)


def vpa(
    catch: ArrayLike, m: ArrayLike, terminal_numbers: ArrayLike, *, ages: ArrayLike | None = None
) -> History:
    """Rebuild one cohort backwards by solving the Baranov equation exactly at each age.

    `catch` runs from the youngest age to the oldest, and `m` is one rate or one for each age.
    `terminal_numbers` is the number alive at the start of the last age; give an array to try
    several. A zero catch gives F = 0, at the last age too.

    Every age needs an entry. A gap is an InputError if it shows in `ages` or in the index of a
    Series. A plain list without `ages` is taken to be consecutive, and is numbered from 0. Ages
    times terminal numbers may come to 100 million.
    """
    return _work_back(_exact_f, catch, m, terminal_numbers, ages)


def pope(
    catch: ArrayLike, m: ArrayLike, terminal_numbers: ArrayLike, *, ages: ArrayLike | None = None
) -> History:
    """Rebuild one cohort backwards by Pope's rule: N[a] = N[a + 1] exp(M) + C[a] exp(M / 2).

    The arguments and rules are those of `vpa`. F at the last age, which has no older age to work
    back from, solves the Baranov equation for `terminal_numbers`.
    """
    return _work_back(_pope_f, catch, m, terminal_numbers, ages)


def vpa_table(
    catch: pd.DataFrame,
    m: ArrayLike,
    terminal_f: ArrayLike,
    oldest_mean_of: int = 3,
    method: str = "exact",
) -> VpaTable:
    """Rebuild every cohort in a table of `catch` in numbers, with years down and ages across.

    `m` is one rate, one for each age, or a table like the catch. `terminal_f` is F in the last
    year: one rate, or one for each age. `method` is "exact" or "pope".

    In earlier years the oldest true age takes the mean F of the `oldest_mean_of` ages below it. A
    last label such as "10+" is a plus group, which takes that F too, and feeds no cohort.

    A cohort that ends in a zero catch shows no survivors to work back from. It is started from
    its last catch instead, at that age's `terminal_f`, with a warning.
    """
    checks.choice("method", method, ["exact", "pope"])
    f_from_survivors = _exact_f if method == "exact" else _pope_f
    given, catch = catch, _years_by_ages(catch)
    caught = catch.to_numpy()
    m = RATE_ANNUAL.array("m", _like("m", m, catch, given))
    terminal_f = TERMINAL_F.array(
        "terminal_f", _like("terminal_f", terminal_f, catch.tail(1), given)
    )[0]
    oldest = catch.shape[1] - (2 if labels.PLUS_GROUP.fullmatch(str(catch.columns[-1])) else 1)
    below = checks.whole_number("oldest_mean_of", oldest_mean_of, minimum=1)
    if below > oldest:
        problem = f"catch has {max(oldest, 0)} ages below its oldest true age"
        raise InputError(f"oldest_mean_of is {below}, but {problem}")

    numbers, f = np.zeros((2, *caught.shape))
    restarted = []
    for t in reversed(range(len(caught))):
        left = np.zeros(caught.shape[1])
        if t == len(caught) - 1:
            f[t] = terminal_f
        else:
            left[:oldest] = numbers[t + 1, 1 : oldest + 1]
            f[t, left > 0] = f_from_survivors(caught[t, left > 0], m[t, left > 0], left[left > 0])
            for a in np.flatnonzero((left[:oldest] == 0) & (caught[t, :oldest] > 0)):
                f[t, a] = terminal_f[a]
                restarted.append((t, a))
            f[t, oldest:] = f[t, oldest - below : oldest].mean()
            if f[t, oldest] == 0 and caught[t, oldest:].any():
                raise InputError(
                    f"in {catch.index[t]} there is a catch from age {catch.columns[oldest]} up, "
                    f"but none at the {below} ages below to give its F; raise oldest_mean_of"
                )
        z = f[t] + m[t]
        with np.errstate(over="ignore", invalid="ignore"):
            from_catch = ratio(caught[t], f[t] * mean_survival(z))
            numbers[t] = np.where(left > 0, left * np.exp(z), from_catch)
        if not np.isfinite(numbers[t]).all():
            raise InputError(f"the numbers overflow; is m, up to {m.max():g}, a rate per year?")

    for t, a in restarted:
        for step in range(min(len(caught) - 1 - t, oldest - a)):
            now, then = (t + step, a + step), (t + step + 1, a + step + 1)
            numbers[then], f[then] = numbers[now] * np.exp(-f[now] - m[now]), 0
    if restarted:
        t, a = restarted[0]
        warn(
            f"{len(restarted)} of the cohorts end in a zero catch, so terminal_f was assumed at "
            f"their last catch, as at age {catch.columns[a]} in {catch.index[t]}; "
            "try a younger plus group"
        )
    return VpaTable(*(pd.DataFrame(cells, catch.index, catch.columns) for cells in (numbers, f)))


def read_catch_at_age(
    path: str | PathLike[str],
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Read the catch for `vpa_table`: a column `year`, and one for each age up to 200.

    An age is headed "3" or "age 3", and a plus group "10+" or "10 plus". `path` is a file, or a
    folder with the table `catch_at_age`. The keywords are those of `tables.Options`.
    """
    ages = {
        f"{before}{age}{after}": f"{age}+" if after else str(age)
        for age in range(OLDEST_IN_A_FILE + 1)
        for before in ("", "age ")
        for after in ("", "+", " plus")
    }
    columns = {"year": Number(whole=True)} | dict.fromkeys(ages, Number(optional=True))
    path = tables.find(path, "catch_at_age") if as_path("path", path).is_dir() else path
    options = tables.Options(decimal=decimal, encoding=encoding, sheet=sheet)
    table = tables.read(path, columns, key=["year"], options=options)
    table.require_consecutive("year")
    rows = table.rows.dropna(axis=1, how="all")
    if rows.shape[1] == 1:
        raise table.error('no column of catches is headed by an age, such as "3" or "10+"')
    for column in rows:
        for row in rows.index[rows[column].isna()]:
            raise table.error(BLANK_CATCH, row=row, column=column)
    with table.at():
        return _years_by_ages(
            rows.set_index("year").rename(columns=ages).rename_axis(columns="age")
        )


def _exact_f(caught: Array, m: Array, left: Array) -> Array:
    return solve_f(caught, left, m)


def _pope_f(caught: Array, m: Array, left: Array) -> Array:
    return np.log1p(caught * np.exp(-m / 2) / left)


def _years_by_ages(catch: pd.DataFrame) -> pd.DataFrame:
    """A table of catches as floats, in order of year and of age, with no gap and no blank."""
    if not isinstance(catch, pd.DataFrame) or catch.empty:
        raise InputError(
            "catch must be a DataFrame with a row for each year and a column for each age"
        )
    checks.within_limit(
        "the number of years or ages", max(catch.shape), MOST_AGES, "check the table"
    )
    ages = labels.read("the columns of catch", catch.columns)
    if ages.dtype.kind != "f" or ages.max() in labels.CALENDAR_YEARS:
        raise InputError(
            f"each column of catch must be an age, with the years in the index; got "
            f"{catch.columns[:3].tolist()} and so on. Use catch.set_index('year'), or catch.T if "
            "the years run across"
        )
    by_age = labels.in_order("catch", catch.T.rename_axis("age"), plus_group=True)
    catch = labels.in_order("catch", by_age.T.rename_axis(columns=catch.columns.name), "year")
    for t, a in np.argwhere(catch.isna().to_numpy()):
        raise InputError(f"catch at age {catch.columns[a]} in {catch.index[t]}: {BLANK_CATCH}")
    return pd.DataFrame(
        checks.numbers("catch", catch.to_numpy().tolist()), catch.index, catch.columns
    )


def _like(name: str, rates: ArrayLike, catch: pd.DataFrame, given: pd.DataFrame) -> Array:
    """One rate, one for each age, or a table of them, as a rate for each cell of the catch.

    `given` is the catch before it was put in order.
    """
    labelled = isinstance(rates, pd.Series | pd.DataFrame)
    if isinstance(rates, pd.DataFrame):
        rates = labels.in_order(name, rates, "year", catch.index).T.rename_axis("age")
        rates = labels.in_order(name, rates, "age", catch.columns, plus_group=True).T
    else:
        rates = labels.in_order(name, rates, "age", catch.columns, plus_group=True)
    rates = checks.numbers(name, rates)
    if rates.shape not in [(), catch.shape[1:], catch.shape]:
        problem = f"{name} must be one rate, or one for each of {catch.shape[1]} ages"
        raise InputError(f"{problem}; got shape {rates.shape}")
    axes = zip(given.axes[::-1][: rates.ndim], catch.axes[::-1], strict=False)
    if not labelled and not all(before.equals(after) for before, after in axes):
        raise InputError(f"catch is not in order of age and year, so {name} needs labels too")
    return np.broadcast_to(rates, catch.shape)


def _work_back(
    f_from_survivors: Callable[[Array, Array, Array], Array],
    catch: ArrayLike,
    m: ArrayLike,
    terminal_numbers: ArrayLike,
    ages: ArrayLike | None,
) -> History:
    ages, catch, m = _cohort(ages, catch, m)
    terminal = checks.numbers("terminal_numbers", terminal_numbers, positive=True)
    checks.within_limit("ages x terminal_numbers", catch.size * terminal.size)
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
    return History(ages, catch, m, numbers, f)


def _cohort(ages: ArrayLike | None, catch: ArrayLike, m: ArrayLike) -> tuple[Array, Array, Array]:
    """Every age of a cohort, youngest first, with its catch and M."""
    catch, m, ages = labels.aligned(catch=catch, m=m, ages=ages).values()
    name = "ages"
    if ages is None and (ages := _ages_of(catch)) is not None:
        name = "the index of catch"
        # Beside a plain list of M, or with labels that may be row numbers, no new order is safe.
        m_ages = ages if np.isscalar(m) else _ages_of(m)
        m_can_follow = m_ages is not None and np.array_equal(m_ages, ages)
        if m_can_follow and not labels.are_row_numbers(pd.Series(catch).index):
            ages = np.sort(ages)
    if ages is None:
        catch, m = _filled("catch", catch), labels.in_order("m", m, plus_group=True)
        ages = np.arange(catch.size)
    else:
        ages, catch, m = _filled(name, ages), _at_ages(catch, ages), _at_ages(m, ages)
        catch = _filled("catch", catch, ages)
    for gap in np.flatnonzero(~np.isclose(np.diff(ages), 1))[:1]:
        raise InputError(
            f"{name} goes from {ages[gap]:g} to {ages[gap + 1]:g}, but a cohort needs every age, "
            "youngest first; give 0 for an age at which none were caught"
            + ("" if name == "ages" else ", or pass ages= if the index is something else")
        )
    m = RATE_ANNUAL.array("m", m)
    if m.ndim and m.shape != catch.shape:
        raise InputError(f"m must be one rate, or one for each of {catch.size} ages; got {m.size}")
    return ages, catch, np.broadcast_to(m, catch.shape)


def _ages_of(values: ArrayLike) -> Array | None:
    """The ages in the index of a Series, if that is what it holds."""
    if not isinstance(values, pd.Series) or values.empty:
        return None
    index = values.index.get_level_values("age") if "age" in values.index.names else values.index
    ages = labels.read("a Series by age", index).to_numpy()
    if ages.dtype.kind != "f":
        return None
    # Row numbers count from 0, or are evenly spaced if the cohort came from a longer table.
    steps = set(np.diff(ages))
    row_numbers = len(steps) == 1 and (min(steps) > 1 or ages[0] == 0)
    return None if row_numbers and index.name is None else ages


def _at_ages(values: ArrayLike, ages: ArrayLike) -> ArrayLike:
    """A Series in the order of these ages, if they are its labels. It may as well be by year."""
    own = _ages_of(values)
    if not isinstance(values, pd.Series) or own is None or own.shape != np.shape(ages):
        return values
    given = np.asarray(ages, dtype=float)
    if np.array_equal(np.sort(own), np.unique(given)):
        one_table = isinstance(ages, pd.Series) and ages.index.equals(values.index)
        row_numbers = labels.are_row_numbers(values.index) and 0 in own
        return values if one_table or row_numbers else values.iloc[pd.Index(own).get_indexer(given)]
    # The same ages may be counted from another start, or in another unit.
    in_step = np.allclose(np.diff(own) * np.ptp(given), np.diff(given) * np.ptp(own))
    if "age" in values.index.names and not in_step:
        warn(f"a Series has the ages {own.tolist()}, but is taken to have those given")
    return values


def _filled(name: str, values: ArrayLike, ages: Array | None = None) -> Array:
    """A list of numbers with no blank and no plus group, and one for each age if ages are given."""
    if isinstance(values, Sized) and getattr(values, "ndim", None) != 0:
        checks.within_limit(
            f"the length of {name}", len(values), MOST_AGES, "give one for each age"
        )
    entries = np.asarray(values, dtype=object)
    if entries.ndim != 1 or not entries.size:
        raise InputError(
            f"{name} must be a list with one entry for each age; got shape {entries.shape}"
        )
    if ages is not None and entries.size != ages.size:
        raise InputError(f"{name} has {entries.size} entries, but there are {ages.size} ages")
    for label in [*entries, *(values.index if isinstance(values, pd.Series) else ())]:
        if isinstance(label, str) and labels.PLUS_GROUP.fullmatch(label):
            raise InputError(
                f"{name} has the plus group {label!r}, which pools several ages; "
                "leave it out, and end at the oldest single age"
            )
    for position, entry in enumerate(entries):
        if pd.isna(entry) is True or (isinstance(entry, str) and not entry.strip()):
            place = f"index {position}" if ages is None else f"age {ages[position]:g}"
            raise InputError(
                f"{name} is blank at {place}; give a number there, or remove a trailing blank row"
            )
    return checks.numbers(name, values)
