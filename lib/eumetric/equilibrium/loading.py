"""Read a stock and its history from a folder of tables, and pair spawners with their recruits."""

from dataclasses import replace
from os import PathLike

import pandas as pd

from eumetric import tables
from eumetric._core import checks
from eumetric._core.records import columns
from eumetric._core.units import RATE_ANNUAL, WHOLE
from eumetric.equilibrium.records import WEIGHT, Stock

SETTINGS = columns(Stock, required=["plus_group", "spawning_time"])
MAY_BE_LEFT_OUT = {
    "catch_weight_kg": replace(WEIGHT, optional=True),
    "other_f": replace(RATE_ANNUAL, optional=True),
}
AGES = (
    {"age": tables.Age(whole=True)}
    | columns(Stock, "selectivity", "weight_kg", "maturity", "m")
    | MAY_BE_LEFT_OUT
)
HISTORY = {
    "year": WHOLE,
    "ssb_t": tables.Number(positive=True),
    "recruits_thousands": tables.Number(positive=True, blanks=True),
    "f": replace(RATE_ANNUAL, optional=True),
}


def read_stock(
    folder: str | PathLike[str], *, decimal: str | None = None, encoding: str | None = None
) -> Stock:
    """Read the tables stock and ages.

    `data/invented_groundfish/` is such a folder, and its README describes the columns. The keywords
    are needed only if an error asks for them.
    """
    files = tables.Folder(folder, decimal=decimal, encoding=encoding)
    settings = files.settings("stock", SETTINGS)
    table = files.read("ages", AGES, key=["age"])
    table.require_consecutive("age")
    rows = table.rows.sort_values("age").dropna(axis="columns", how="all")
    if "catch_weight_kg" not in rows:
        table.doubt_unread("(catch|land).*(weight|wt)", "to use it, name it catch_weight_kg")
    if "other_f" not in rows:
        table.doubt_unread("other|bycatch|discard", "if it is another fleet's F, name it other_f")
    if not settings["plus_group"]:
        labels = files.read("ages", {"age": tables.Label(), "m": AGES["m"]}).rows.age
        if labels.str.endswith("+").sum() == 1 and (last := labels[rows.index[-1]]).endswith("+"):
            raise table.error(
                f"{last} is a plus group, but the table stock says that there is none; change one",
                row=rows.index[-1],
                column="age",
            )
    for name in rows:
        for row in rows.index[rows[name].isna()]:
            raise table.error(
                "a value is missing; fill in every age, or none", row=row, column=name
            )
    schedules = {name: rows[name].to_numpy() for name in rows.drop(columns="age")}
    with tables.errors_in(folder):
        return Stock(ages=rows.age.to_numpy(), **schedules, **settings)


def read_history(
    folder: str | PathLike[str], *, decimal: str | None = None, encoding: str | None = None
) -> pd.DataFrame:
    """Read the table history: an assessment's year, ssb_t, recruits_thousands and f."""
    files = tables.Folder(folder, decimal=decimal, encoding=encoding)
    table = files.read("history", HISTORY, key=["year"])
    return table.rows.sort_values("year").reset_index(drop=True)


def spawners_and_recruits(history: pd.DataFrame, recruit_age: int) -> pd.DataFrame:
    """Each year's ssb_t beside the recruits_thousands of `recruit_age` years later.

    `history` is from `read_history`, or a fit's `by_year`. It gives recruits in the year in which
    they reach that age. Spawners whose recruits are not known are left out.
    """
    table = tables.read_frame("history", history, HISTORY, key=["year"])
    years = table.rows.set_index("year").sort_index()
    lag = checks.whole_number("recruit_age", recruit_age)
    recruits = years.recruits_thousands.reindex(years.index + lag).to_numpy()
    pairs = years[["ssb_t"]].assign(recruits_thousands=recruits).dropna()
    if pairs.empty:
        problem = f"no spawners have recruits {lag} years later; is this column blank?"
        raise table.error(problem, column="recruits_thousands")
    return pairs
