"""Read a catch table, and build a stock from a folder of tables."""

from os import PathLike

import pandas as pd

from eumetric import tables
from eumetric._core.records import columns
from eumetric.bycatch.records import SHARE_TOLERANCE, AtSea, GrowthCap, Inshore, Stock

CLASS = columns(AtSea, "quarter", "sex", "ocean_age")
CATCH = CLASS | {"catch": tables.Number()}


def read_catch(
    path: str | PathLike[str],
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Read a CSV, TSV or xlsx table with the columns quarter, sex, ocean_age and catch (in fish).

    Each class may appear once. The keywords are needed only if an error asks for them: the
    decimal mark, the code page of a text file, or the name of a workbook's sheet.
    """
    options = tables.Options(decimal=decimal, encoding=encoding, sheet=sheet)
    return tables.read(path, CATCH, key=list(CLASS), options=options).rows.reset_index(drop=True)


def check_catch(catch: pd.DataFrame) -> pd.DataFrame:
    """A catch table that was passed as an argument, checked and tidied as a file would be."""
    return tables.read_frame("catch", catch, CATCH, key=list(CLASS)).rows


def read_stock(
    folder: str | PathLike[str], *, decimal: str | None = None, encoding: str | None = None
) -> Stock:
    """Read the tables stock, at_sea and inshore, and growth_caps if it is there.

    `data/major1983/` is such a folder, and its README describes the columns.
    `decimal` and `encoding` give the decimal mark and code page of files that leave them in doubt.
    """
    files = tables.Folder(folder, decimal=decimal, encoding=encoding)
    settings = files.settings("stock", columns(Stock))
    at_sea = files.read("at_sea", columns(AtSea), key=list(CLASS))
    inshore = files.read("inshore", columns(Inshore), key=["sex", "ocean_age"])
    inshore.require_consecutive("ocean_age", within=["sex"])
    inshore.require_sum_to_one("share", within=["sex"], tolerance=SHARE_TOLERANCE)
    caps = files.read("growth_caps", columns(GrowthCap), key=["quarter", "sex"], optional=True)
    with tables.errors_in(folder):
        return Stock(
            at_sea.records(AtSea),
            inshore.records(Inshore),
            growth_caps=caps.records(GrowthCap),
            **settings,
        )
