"""Tables of monthly effort, and their place in a calendar of years and months."""

from os import PathLike

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric import tables
from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric._core.units import MONTHS_PER_YEAR
from eumetric.crab.stock import Stock
from eumetric.tables import Number

NO_FISHING = "; for a year without fishing, give one row of 0 potlifts"
KEY = ("year", "month")
COLUMNS = {
    "year": Number(whole=True),
    "month": Number(whole=True, minimum=1, maximum=MONTHS_PER_YEAR),
    "potlifts": Number(),
    "size_limit_in": Number(positive=True, optional=True),
}


def read_effort(path: str | PathLike[str]) -> pd.DataFrame:
    """Read a table of year, month, potlifts and, optionally, a month's own size_limit_in.

    In a year that the table names, a month that is left out is not fished. A year without fishing
    needs one row of 0 pot-lifts.
    """
    return tables.read(path, COLUMNS, key=KEY).rows.reset_index(drop=True)


def calendar(stock: Stock, potlifts: ArrayLike | pd.DataFrame | None) -> tuple[Array, Array]:
    """Pot-lifts and months' own limits, by year and month, once `potlifts` is put in."""
    limits = np.broadcast_to(stock.month_limit_in, stock.potlifts.shape)
    if potlifts is None:
        return stock.potlifts, limits
    if isinstance(potlifts, pd.DataFrame):
        table = tables.read_frame("potlifts", potlifts, COLUMNS, key=KEY)
        return lay_over(table, stock.first_year, stock.potlifts, limits)
    months = checks.numbers("potlifts", potlifts)
    if months.ndim < 2 or months.shape[-1] != MONTHS_PER_YEAR or not months.shape[-2]:
        raise InputError(
            "potlifts must be a table of year, month and potlifts, or an array with a row of 12 "
            f"months for each year; got shape {months.shape}"
        )
    return months, limits


def lay_over(
    table: tables.Table, first_year: int, potlifts: Array, limits: Array
) -> tuple[Array, Array]:
    """Replace or add, in a calendar that starts at `first_year`, each year that a table names."""
    years = table.rows.year
    for row in years.index[years < first_year]:
        raise table.error(f"the stock starts in {first_year}", row=row, column="year")
    rows, months = years.to_numpy() - first_year, table.rows.month.to_numpy() - 1
    known = sorted({*range(len(potlifts)), *rows})
    for expected, row in enumerate(known):
        if row != expected:
            raise table.error(f"year {first_year + expected} is missing{NO_FISHING}", column="year")
    laid = np.zeros((2, len(known), MONTHS_PER_YEAR))
    laid[:, : len(potlifts)] = potlifts, limits
    laid[:, rows] = 0
    laid[:, rows, months] = table.rows[["potlifts", "size_limit_in"]].fillna(0).T
    return laid[0], laid[1]
