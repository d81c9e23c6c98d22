"""Tables of monthly effort, and their place in a calendar of years and months."""

from os import PathLike

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric import checks, tables
from eumetric.checks import Array
from eumetric.crab.stock import Stock
from eumetric.errors import InputError
from eumetric.tables import Number
from eumetric.units import MONTHS_PER_YEAR

COLUMNS = {
    "year": Number(whole=True),
    "month": Number(whole=True, minimum=1, maximum=MONTHS_PER_YEAR),
    "potlifts": Number(),
    "size_limit_in": Number(positive=True, optional=True),
}


def read_effort(path: str | PathLike[str]) -> pd.DataFrame:
    """Read a table of year, month, potlifts and, optionally, a month's own size_limit_in.

    A month that is left out is not fished. A year without fishing needs one row of 0 pot-lifts.
    """
    table = tables.read(path, COLUMNS, key=["year", "month"])
    table.require_consecutive("year")
    return table.rows.reset_index(drop=True)


def calendar(stock: Stock, potlifts: ArrayLike | pd.DataFrame | None) -> tuple[Array, Array]:
    """Pot-lifts and months' own limits, by year and month, once `potlifts` is put in."""
    limits = np.broadcast_to(stock.month_limit_in, stock.potlifts.shape)
    if potlifts is None:
        return stock.potlifts, limits
    if isinstance(potlifts, pd.DataFrame):
        return lay_over(potlifts, stock.first_year, stock.potlifts, limits)
    months = checks.numbers("potlifts", potlifts)
    if months.ndim < 2 or months.shape[-1] != MONTHS_PER_YEAR or not months.shape[-2]:
        raise InputError(
            "potlifts must be a table of year, month and potlifts, or an array with a row of 12 "
            f"months for each year; got shape {months.shape}"
        )
    return months, limits


def lay_over(
    table: pd.DataFrame, first_year: int, potlifts: Array, limits: Array
) -> tuple[Array, Array]:
    """Replace or add, in a calendar that starts at `first_year`, each year that a table names."""
    if missing := [name for name in ("year", "month", "potlifts") if name not in table]:
        raise InputError(f"the table of potlifts has no column {', '.join(missing)}")
    rows = _whole("year", table.year, first_year, np.inf) - first_year
    months = _whole("month", table.month, 1, MONTHS_PER_YEAR) - 1
    if (repeats := table[table.duplicated(["year", "month"])]).size:
        year, month = repeats[["year", "month"]].iloc[0]
        raise InputError(f"the table of potlifts has month {month:g} of {year:g} twice")
    known = sorted({*range(len(potlifts)), *rows})
    for expected, row in enumerate(known):
        if row != expected:
            raise InputError(
                f"the table of potlifts skips {first_year + expected}; for a year without "
                "fishing, give one row of 0"
            )
    own_limits = table["size_limit_in"].fillna(0) if "size_limit_in" in table else 0
    laid = np.zeros((2, len(known), MONTHS_PER_YEAR))
    laid[:, : len(potlifts)] = potlifts, limits
    laid[:, rows] = 0
    laid[0, rows, months] = checks.numbers("the column potlifts", table.potlifts)
    laid[1, rows, months] = checks.numbers("the column size_limit_in", own_limits)
    return laid[0], laid[1]


def _whole(column: str, values: ArrayLike, minimum: float, maximum: float) -> Array:
    name = f"the column {column} of potlifts"
    checked = checks.numbers(name, values, minimum=minimum, maximum=maximum)
    if (checked % 1).any():
        raise InputError(f"{name} must hold whole numbers; got {checked[checked % 1 > 0][0]:g}")
    return checked.astype(int)
