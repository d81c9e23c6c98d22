"""Read a table of effort, and build a stock from a folder of tables."""

from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from eumetric import tables
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric._core.fields import Label, Number
from eumetric._core.records import columns
from eumetric._core.units import MILLION, MONTHS_PER_YEAR, WHOLE
from eumetric.crab.records import (
    CRABS,
    LIMIT_IN,
    MONTH,
    MONTHS,
    RELATIVE,
    Market,
    Mating,
    Sex,
    Stock,
)
from eumetric.recruitment import BevertonHolt, Ricker

CURVES: dict[str, type[Ricker | BevertonHolt]] = {"ricker": Ricker, "beverton_holt": BevertonHolt}
CURVE = {
    "recruitment": Label(choices=list(CURVES), optional=True),
    "alpha": Number(positive=True, optional=True, default=None),
    "beta_per_million": Number(positive=True, optional=True, default=None),
}
# The records' own columns, under the names that the tables give them.
MATING = {"mating_month" if name == "month" else name: one for name, one in columns(Mating).items()}
STOCK = {
    name: column
    for name, column in columns(Stock, required=["male_share"]).items()
    if name not in ("first_year", "first_age")
}
SETTINGS = STOCK | MATING | CURVE | columns(Market)
SETTINGS["month_end_quota"] = replace(STOCK["month_end_quota"], default=None)
SEX = columns(Sex, "m_annual", "weight_kg") | {"initial_millions": CRABS}
AGES = {"age": WHOLE} | {f"{sex}_{name}": SEX[name] for name in SEX for sex in ("male", "female")}
AVAILABILITY = {"size_limit_in": LIMIT_IN, "age": WHOLE} | columns(Stock, "availability")
YEARS = {
    "year": WHOLE,
    "catchability_per_potlift": columns(Stock, "catchability")["catchability"],
    "male_recruits_millions": replace(CRABS, optional=True),
}
MARKET = columns(
    Market,
    "price_scale",
    "other_catch_million_lb",
    "cost_usd_per_potlift",
    "usual_weight_lb",
    "disposable_income",
)
SEX_SCHEDULES = columns(Sex, "m_by_month", "growth_by_month")
SCHEDULES = {
    "month": MONTH,
    "relative_catchability": replace(RELATIVE, optional=True),
    **{f"{sex}_{name}": one for name, one in SEX_SCHEDULES.items() for sex in ("male", "female")},
}
EFFORT_KEY = ("year", "month")
EFFORT = {
    "year": WHOLE,
    "month": MONTH,
    **columns(Stock, "potlifts"),
    "size_limit_in": replace(LIMIT_IN, optional=True),
}
NO_FISHING = "; for a year without fishing, give one row of 0 potlifts"
# A copy of Reeves and Marasco's market may lack usual_weight_lb. A year that still has their
# price_scale has their crabs' weight too.
PAPERS_WEIGHT_LB = {
    (1970, 68.67): 5.81,
    (1971, 75.25): 5.68,
    (1972, 95.34): 5.72,
    (1973, 200.57): 4.93,
    (1974, 161.49): 5.29,
    (1975, 146.68): 5.12,
    (1976, 260.47): 5.31,
    (1977, 395.90): 5.46,
    (1978, 549.42): 5.43,
    (1979, 418.62): 5.50,
}


def read_effort(
    path: str | PathLike[str],
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Read a table of year, month, potlifts and, optionally, a month's own size_limit_in.

    In a year that the table names, a month that is left out is not fished. A year without fishing
    needs one row of 0 pot-lifts. The keywords are those of `tables.Options`.
    """
    options = tables.Options(decimal=decimal, encoding=encoding, sheet=sheet)
    return tables.read(path, EFFORT, key=EFFORT_KEY, options=options).rows.reset_index(drop=True)


def read_stock(
    folder: str | PathLike[str], *, decimal: str | None = None, encoding: str | None = None
) -> Stock:
    """Read the tables stock, ages, availability, years and effort, and any market and schedules.

    `data/reeves1980/` is such a folder, and its README describes the columns.
    `decimal` and `encoding` give the decimal mark and code page of files that leave them in doubt.
    """
    files = tables.Folder(folder, decimal=decimal, encoding=encoding)
    settings = files.settings("stock", SETTINGS)
    if settings["month_end_quota"] is None:
        # A folder that asks for the quirks of the paper's program gets its quotas too.
        settings["month_end_quota"] = settings["december_bug"] or settings["december_growth"]
    ages, years = _series(files, "ages", AGES, "age"), _series(files, "years", YEARS, "year")
    schedules = _schedules(files)
    with tables.errors_in(folder):
        return Stock(
            first_year=years.rows.year.iloc[0],
            first_age=ages.rows.age.iloc[0],
            males=_sex(ages, schedules, "male"),
            females=_sex(ages, schedules, "female"),
            catchability=years.rows.catchability_per_potlift.to_numpy(),
            relative_catchability=schedules.get("relative_catchability", np.ones(())),
            male_recruits=_recruits(years),
            mating=Mating(*(settings[name] for name in MATING)),
            recruitment=_curve(*(settings[name] for name in CURVE)),
            market=_market(files, years.rows.year, settings),
            **_availability(files, ages.rows.age),
            **_effort(files, years.rows.year),
            **{name: settings[name] for name in STOCK},
        )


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


def _series(files: tables.Folder, name: str, columns: dict[str, Any], key: str) -> tables.Table:
    """A table with one row for each age or year, in order."""
    table = files.read(name, columns, key=[key])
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


def _sex(ages: tables.Table, schedules: dict[str, Array], sex: str) -> Sex:
    m_annual, weight_kg, millions = (ages.rows[f"{sex}_{name}"].to_numpy() for name in SEX)
    with ages.at():
        yearly = Sex(m_annual, weight_kg, MILLION * millions)
    given: dict[str, Any] = {name: schedules.get(f"{sex}_{name}") for name in SEX_SCHEDULES}
    return replace(yearly, **given) if schedules else yearly


def _schedules(files: tables.Folder) -> dict[str, Array]:
    """The twelve values of each column that the table of schedules has."""
    if not files.has("schedules"):
        return {}
    table = _series(files, "schedules", SCHEDULES, "month")
    _require_same(table, "month", pd.Series(MONTHS))
    return {name: values.to_numpy() for name, values in _given(table, SCHEDULES).items()}


def _given(table: tables.Table, names: Iterable[str]) -> pd.DataFrame:
    """The columns that have any values. They must have them all."""
    given = table.rows[list(names)].astype(float).dropna(axis=1, how="all")
    for column, values in given.items():
        for row in values.index[values.isna()]:
            raise table.error("a value is missing", row=row, column=str(column))
    return given


def _recruits(years: tables.Table) -> Array:
    column = "male_recruits_millions"
    millions = years.rows[column]
    known = millions.iloc[: max(millions.count(), 1)]
    for row in known.index[known.isna()]:
        problem = "a value is missing; only the last years may be left to the recruitment curve"
        raise years.error(problem, row=row, column=column)
    return MILLION * known.to_numpy()


def _market(files: tables.Folder, years: pd.Series, settings: dict[str, Any]) -> Market | None:
    if not files.has("market"):
        return None
    table = _series(files, "market", {"year": WHOLE} | MARKET, "year")
    _require_same(table, "year", years)
    weights = table.rows.usual_weight_lb.astype(float)
    if weights.isna().all():
        prices = zip(table.rows.year, table.rows.price_scale, strict=True)
        weights = pd.Series([PAPERS_WEIGHT_LB.get(one, 0.0) for one in prices], weights.index)
    if weights.any():
        table = replace(table, rows=table.rows.assign(usual_weight_lb=weights.fillna(0)))
    given = _given(table, MARKET)
    with table.at():
        return Market(**given.to_dict("list"), **{name: settings[name] for name in columns(Market)})


def _availability(files: tables.Folder, ages: pd.Series) -> dict[str, Any]:
    table = files.read("availability", AVAILABILITY, key=["size_limit_in", "age"])
    for limit, curve in table.rows.groupby("size_limit_in"):
        _require_same(replace(table, rows=curve), "age", ages, f" for the limit {limit:g}")
    curves = table.rows.pivot(index="size_limit_in", columns="age", values="availability")
    return {"tabulated_limits_in": curves.index, "availability": curves.to_numpy()}


def _effort(files: tables.Folder, years: pd.Series) -> dict[str, Any]:
    table = files.read("effort", EFFORT, key=EFFORT_KEY)
    _require_same(table, "year", years, NO_FISHING)
    empty = np.zeros((0, MONTHS_PER_YEAR))
    potlifts, limits = lay_over(table, years.iloc[0], empty, empty)
    return {"potlifts": potlifts, "month_limit_in": limits if limits.any() else 0.0}


def _curve(name: str, alpha: float | None, beta: float | None) -> Ricker | BevertonHolt | None:
    if not name and alpha is None and beta is None:
        return None
    if not name or alpha is None or beta is None:
        raise InputError("in stock, give all of recruitment, alpha and beta_per_million, or none")
    return CURVES[name](alpha, beta / MILLION)
