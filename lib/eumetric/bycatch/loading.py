"""Read a catch table, and build a stock from a folder of tables."""

from dataclasses import dataclass
from os import PathLike

import pandas as pd

from eumetric import tables
from eumetric.bycatch.stock import (
    MAX_OCEAN_AGE,
    SEXES,
    SHARE_TOLERANCE,
    AtSea,
    GrowthCap,
    Inshore,
    Stock,
)
from eumetric.tables import Flag, Label, Number, Proportion
from eumetric.units import MONTHS_PER_YEAR


@dataclass(frozen=True, kw_only=True)
class Quarter(Number):
    """A quarter of the year, as 1 or as Q1."""

    def parse(self, text: str) -> float:
        return super().parse(text[1:].strip() if text[0] in "Qq" and text[-1].isdigit() else text)


QUARTER = Quarter(minimum=1, maximum=4, whole=True)
SEX = Label(
    choices=SEXES, aliases={"m": "male", "f": "female", "males": "male", "females": "female"}
)
OCEAN_AGE = Number(maximum=MAX_OCEAN_AGE, whole=True)
WEIGHT = Number(positive=True)
CLASS = {"quarter": QUARTER, "sex": SEX, "ocean_age": OCEAN_AGE}
CATCH = {**CLASS, "catch": Number()}
INSHORE = {"sex": SEX, "ocean_age": OCEAN_AGE, "mean_weight_kg": WEIGHT, "share": Proportion()}
CAPS = {"quarter": QUARTER, "sex": SEX, "max_growth_monthly": Number()}
SETTINGS = {
    "m_annual": Number(),
    "return_months": Number(maximum=MONTHS_PER_YEAR),
    "stock_share": Proportion(optional=True, default=1.0),
    "no_weight_loss": Flag(optional=True),
}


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


def read_stock(folder: str | PathLike[str]) -> Stock:
    """Read the tables stock, at_sea and inshore, and growth_caps if it is there.

    `data/major1983/` is such a folder, and its README describes the columns.
    """
    settings = tables.read_settings(tables.find(folder, "stock"), SETTINGS)
    weights = {**CLASS, "mean_weight_kg": WEIGHT}
    at_sea = tables.read(tables.find(folder, "at_sea"), weights, key=list(CLASS))
    inshore = tables.read(tables.find(folder, "inshore"), INSHORE, key=["sex", "ocean_age"])
    inshore.require_consecutive("ocean_age", within=["sex"])
    inshore.require_sum_to_one("share", within=["sex"], tolerance=SHARE_TOLERANCE)
    if path := tables.find_optional(folder, "growth_caps"):
        caps = tables.read(path, CAPS, key=["quarter", "sex"])
        settings["growth_caps"] = caps.records(GrowthCap)
    return Stock(at_sea.records(AtSea), inshore.records(Inshore), **settings)
