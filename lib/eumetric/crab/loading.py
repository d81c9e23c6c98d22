"""Build a stock from a folder of tables."""

import math
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from eumetric import tables
from eumetric._core.errors import InputError
from eumetric._core.units import LB_PER_KG, MILLION, MONTHS_PER_YEAR
from eumetric.crab import effort
from eumetric.crab.stock import Market, Mating, Sex, Stock
from eumetric.recruitment import BevertonHolt, Ricker
from eumetric.tables import Flag, Label, Number, Proportion

CURVES: dict[str, type[Ricker | BevertonHolt]] = {"ricker": Ricker, "beverton_holt": BevertonHolt}
SETTINGS = {
    "size_limit_in": Number(positive=True),
    "male_share": Proportion(positive=True),
    "mating_month": Number(whole=True, minimum=1, maximum=MONTHS_PER_YEAR),
    "females_per_male": Number(positive=True),
    "size_coefficient": Number(positive=True, optional=True, default=1.0),
    "size_exponent": Number(optional=True, default=0.0),
    "mature_age": Number(whole=True, optional=True, default=0),
    "recruitment": Label(choices=list(CURVES), optional=True),
    "alpha": Number(positive=True, optional=True, default=None),
    "beta_per_million": Number(positive=True, optional=True, default=None),
    "recruit_lag_years": Number(whole=True, minimum=1, optional=True, default=None),
    "handling_mortality": Proportion(optional=True, default=0.0),
    "price_flexibility": Number(minimum=-math.inf, maximum=0, optional=True, default=0.0),
    "lb_per_kg": Number(positive=True, optional=True, default=LB_PER_KG),
    "december_bug": Flag(optional=True),
    "december_growth": Flag(optional=True),
}
AGES = {
    "age": Number(whole=True),
    "male_m_annual": Number(),
    "female_m_annual": Number(),
    "male_weight_kg": Number(positive=True),
    "female_weight_kg": Number(positive=True),
    "male_initial_millions": Number(),
    "female_initial_millions": Number(),
}
AVAILABILITY = {
    "size_limit_in": Number(positive=True),
    "age": Number(whole=True),
    "availability": Proportion(),
}
YEARS = {
    "year": Number(whole=True),
    "catchability_per_potlift": Number(),
    "male_recruits_millions": Number(optional=True),
}
MARKET = {
    "year": Number(whole=True),
    "price_scale": Number(),
    "other_catch_million_lb": Number(),
    "cost_usd_per_potlift": Number(),
}


def read_stock(folder: str | PathLike[str]) -> Stock:
    """Read the tables stock, ages, availability, years and effort, and market if it is there.

    `data/reeves1980/` is such a folder, and its README describes the columns.
    """
    settings = tables.read_settings(tables.find(folder, "stock"), SETTINGS)
    ages = _series(folder, "ages", AGES, "age").rows
    years = _series(folder, "years", YEARS, "year")
    flexibility = settings.pop("price_flexibility")
    parts: dict[str, Any] = {
        "first_age": ages.age.iloc[0],
        "first_year": years.rows.year.iloc[0],
        "males": _sex(ages, "male"),
        "females": _sex(ages, "female"),
        "catchability": years.rows.catchability_per_potlift,
        "male_recruits": _recruits(years),
        **_availability(folder, ages.age),
        **_effort(folder, years.rows.year),
    }
    if tables.find_optional(folder, "market"):
        market = _series(folder, "market", MARKET, "year")
        _require_same(market, "year", years.rows.year)
        parts["market"] = Market(
            **market.rows[list(MARKET)[1:]].to_dict("series"), price_flexibility=flexibility
        )
    with tables.errors_in(folder):
        mating = ("females_per_male", "size_coefficient", "size_exponent", "mature_age")
        parts["mating"] = Mating(*map(settings.pop, ("mating_month", *mating)))
        parts["recruitment"] = _curve(
            *map(settings.pop, ("recruitment", "alpha", "beta_per_million"))
        )
        return Stock(**parts, **settings)


def _series(
    folder: str | PathLike[str], name: str, columns: dict[str, Number], key: str
) -> tables.Table:
    """A table with one row for each age or year, in order."""
    table = tables.read(tables.find(folder, name), columns, key=[key])
    table.require_consecutive(key)
    return replace(table, rows=table.rows.sort_values(key))


def _require_same(table: tables.Table, column: str, expected: pd.Series, where: str = "") -> None:
    """Refuse an age or year that the table of ages or years lacks, and the other way round."""
    given = table.rows[column]
    for row in given.index[~given.isin(expected)]:
        raise table.error(
            f"the table {column}s has no {column} {given[row]}", row=row, column=column
        )
    for value in expected[~expected.isin(given)]:
        raise table.error(f"{column} {value} is missing{where}", column=column)


def _sex(ages: pd.DataFrame, sex: str) -> Sex:
    return Sex(
        ages[f"{sex}_m_annual"], ages[f"{sex}_weight_kg"], MILLION * ages[f"{sex}_initial_millions"]
    )


def _recruits(years: tables.Table) -> pd.Series:
    column = "male_recruits_millions"
    millions = years.rows[column]
    known = millions.iloc[: max(millions.count(), 1)]
    for row in known.index[known.isna()]:
        problem = "a value is missing; only the last years may be left to the recruitment curve"
        raise years.error(problem, row=row, column=column)
    return MILLION * known


def _availability(folder: str | PathLike[str], ages: pd.Series) -> dict[str, Any]:
    path = tables.find(folder, "availability")
    table = tables.read(path, AVAILABILITY, key=["size_limit_in", "age"])
    for limit, curve in table.rows.groupby("size_limit_in"):
        _require_same(replace(table, rows=curve), "age", ages, f" for the limit {limit:g}")
    curves = table.rows.pivot(index="size_limit_in", columns="age", values="availability")
    return {"tabulated_limits_in": curves.index, "availability": curves}


def _effort(folder: str | PathLike[str], years: pd.Series) -> dict[str, Any]:
    table = tables.read(tables.find(folder, "effort"), effort.COLUMNS, key=effort.KEY)
    _require_same(table, "year", years, effort.NO_FISHING)
    empty = np.zeros((0, MONTHS_PER_YEAR))
    potlifts, limits = effort.lay_over(table, years.iloc[0], empty, empty)
    return {"potlifts": potlifts, "month_limit_in": limits if limits.any() else 0.0}


def _curve(name: str, alpha: float | None, beta: float | None) -> Ricker | BevertonHolt | None:
    if not name and alpha is None and beta is None:
        return None
    if not name or alpha is None or beta is None:
        raise InputError("in stock, give all of recruitment, alpha and beta_per_million, or none")
    return CURVES[name](alpha, beta / MILLION)
