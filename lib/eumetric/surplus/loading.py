"""Catches and an index by year, from a table or from arrays."""

from os import PathLike

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric import tables
from eumetric._core import checks, labels
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric._core.fields import Number
from eumetric._core.paths import as_path
from eumetric._core.squares import (
    with_blanks,
)

MOST_YEARS = 1_000


def read_series(
    path: str | PathLike[str],
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Read the columns year, catch and index, as a table by year. The index may have blanks.

    Take it as `table["index"]`, because `table.index` is the years. `path` is a file, or a
    folder with the table `series`. The keywords are those of `tables.Options`.
    """
    columns = {
        "year": Number(whole=True),
        "catch": Number(),
        "index": Number(positive=True, optional=True),
    }
    path = tables.find(path, "series") if as_path("path", path).is_dir() else path
    options = tables.Options(decimal=decimal, encoding=encoding, sheet=sheet)
    table = tables.read(path, columns, key=["year"], options=options)
    table.require_consecutive("year")
    if table.rows["index"].isna().all():
        raise table.error("this column is missing, or has no values", column="index")
    return table.rows.set_index("year").sort_index()


def checked_catch(catch: ArrayLike) -> tuple[pd.Index, Array]:
    """The years, which count from 0 if they are not given, and a catch for each."""
    catch = labels.in_order("catch", catch, "year")
    caught = with_blanks("catch", catch, positive=False, most=MOST_YEARS)
    years = catch.index if isinstance(catch, pd.Series) else pd.RangeIndex(caught.size)
    for year in years[np.isnan(caught)]:
        raise InputError(f"catch is blank in year {year}; give 0 if none was taken, or an estimate")
    return years, caught


def checked_series(catch: ArrayLike, index: ArrayLike) -> tuple[Array, Array, Array]:
    """Every year in order, with its catch and index."""
    if isinstance(index, pd.Index):
        raise InputError('index holds the labels of a table; use table["index"], not table.index')
    values = with_blanks("index", index, positive=True, most=MOST_YEARS)
    years, caught = checked_catch(catch)
    if isinstance(catch, pd.Series) and isinstance(index, pd.Series):
        known, surveyed = (
            labels.read("catch", years, "year"),
            labels.read("index", index.index, "year"),
        )
        checks.distinct("the index of catch", known)
        checks.distinct("the index of index", surveyed)
        for year in index.index[~surveyed.isin(known) & ~np.isnan(values)]:
            raise InputError(f"index has the year {year}, but catch does not; label both by year")
        if surveyed.size < known.size and surveyed.equals(pd.Index(range(surveyed.size))):
            raise InputError("index has fewer rows than catch, and no years; label both by year")
        values = pd.Series(values, surveyed).reindex(known).to_numpy()
    elif isinstance(catch, pd.Series) and not years.equals(catch.index):
        raise InputError("catch is not in order of year, so index needs years too; give a Series")
    elif isinstance(index, pd.Series) and not labels.in_order("index", index, "year").index.equals(
        index.index
    ):
        raise InputError("index is not in order of year, so catch needs years too; give a Series")
    if values.size != caught.size:
        problem = f"catch has {caught.size} years, but index has {values.size}"
        raise InputError(f"{problem}; give NaN for a year with no survey")
    return years.to_numpy(), caught, values
