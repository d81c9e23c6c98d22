"""The whole folder."""

import math
from os import PathLike
from typing import Any

from eumetric import tables
from eumetric._core.errors import InputError
from eumetric._core.paths import data_dir
from eumetric.coast.fields import AGES, FISHED_AGES
from eumetric.coast.loading.fisheries import read_fisheries
from eumetric.coast.loading.folder import AGE, Folder, at_ages
from eumetric.coast.loading.rivers import read_rivers
from eumetric.coast.loading.stocks import read_stocks
from eumetric.coast.sampling import Sampling
from eumetric.coast.scenario import Scenario
from eumetric.coast.sizes import Sizes
from eumetric.growth import LengthWeight
from eumetric.tables import Flag, Label, Number, Proportion, Table

SETTINGS = {
    "title": Label(optional=True),
    "first_year": Number(whole=True, maximum=9999),
    "last_year": Number(whole=True, maximum=9999),
    "density_dependent": Flag(optional=True, default=True),
    "random_from_year": Number(whole=True, optional=True, default=None),
    "weight_coefficient": Number(positive=True, optional=True),
    "weight_exponent": Number(positive=True, optional=True, default=3.0),
}
AGE_COLUMNS = {
    "age": AGE,
    "natural_survival": Proportion(positive=True),
    "median_length_cm": Number(positive=True, optional=True),
    "sd_log_length": Proportion(positive=True, optional=True),
}


def invented_coast() -> Scenario:
    """Eight stocks and six fisheries that we made up. They describe no real place or policy."""
    return read_coast(data_dir("invented_coast"))


def read_coast(folder: str | PathLike[str]) -> Scenario:
    """Read the tables coast, ages, stocks, stock_ages, fisheries and harvest_rates, and any others.

    `data/invented_coast/` is such a folder, and its README describes the columns.
    """
    path = tables.find(folder, "coast")
    settings = tables.read_settings(path, SETTINGS)
    first, last = settings["first_year"], settings["last_year"]
    if last < first:
        raise InputError(f"{path}: last_year must be at least first_year, {first}; got {last}")
    source = Folder(folder, range(first, last + 1))
    ages = source.read("ages", AGE_COLUMNS, "age")
    survival = at_ages(ages, ages.rows, "natural_survival", AGES, "the table")
    sizes = _sizes(ages, settings)
    stocks, rules = read_stocks(source)
    codes = [stock.code for stock in stocks]
    fisheries = read_fisheries(source, codes, sizes)
    rivers = read_rivers(source, codes, [fishery.name for fishery in fisheries])
    if rules and settings["random_from_year"] is None:
        raise InputError(f"{path}: random_from_year is needed, because a stock has an ev_rule")
    with tables.errors_in(folder):
        return Scenario(
            stocks,
            fisheries,
            first,
            last,
            survival,
            title=settings["title"],
            rivers=rivers,
            density_dependent=settings["density_dependent"],
            sampling=Sampling(rules, settings["random_from_year"]) if rules else None,
            sizes=sizes,
        )


def _sizes(ages: Table, settings: dict[str, Any]) -> Sizes | None:
    if ages.rows["median_length_cm"].isna().all():
        return None
    if math.isnan(settings["weight_coefficient"]):
        raise ages.error("lengths need a weight_coefficient in the table coast")
    median, spread = (
        at_ages(ages, ages.rows, column, FISHED_AGES, "the table")
        for column in ("median_length_cm", "sd_log_length")
    )
    weight = LengthWeight(settings["weight_coefficient"], settings["weight_exponent"])
    return Sizes(median, spread, weight)
