"""The tables about rivers."""

import pandas as pd

from eumetric._core.checks import Array
from eumetric.coast.loading.folder import YEAR, Columns, Folder, blaming, rows_of
from eumetric.coast.management import POLICIES, SEPARATE_GOALS, River
from eumetric.tables import Flag, Label, Number, Proportion, Table

RIVERS = {"river": Label(), "policy": Label(choices=POLICIES)}
GOALS: Columns = {"year": YEAR, "goal": Number(), "forced": Flag(optional=True)}
SURVIVAL: Columns = {"survival": Proportion(positive=True, optional=True, default=1.0)}


def read_rivers(folder: Folder, codes: list[str], names: list[str]) -> list[River]:
    """The managed rivers, in the order in which they fish."""
    table = folder.read_optional("rivers", RIVERS, "river")
    if table.rows.empty:
        return []
    known: Columns = {"river": Label(choices=list(table.rows["river"]))}
    fisheries = folder.read("river_fisheries", known | {"fishery": Label(choices=names)}, "fishery")
    stock = {"stock": Label(choices=codes)}
    stocks = folder.read("river_stocks", known | stock | SURVIVAL, "stock")
    any_stock = {"stock": Label(choices=codes, optional=True)}
    goals = folder.read("river_goals", known | any_stock | GOALS, "river", "year", "stock")

    rivers = []
    for line, name, policy in table.rows.itertuples():
        managed, given = rows_of(stocks, "river", name), rows_of(goals, "river", name)
        listed = list(managed["stock"])
        yearly = {year: _goal(goals, rows, policy, listed) for year, rows in given.groupby("year")}
        with blaming(table, line):
            river = River(
                name,
                list(rows_of(fisheries, "river", name)["fishery"]),
                listed,
                policy,
                yearly,
                forced_years=list(given["year"][given["forced"]]),
                survival=managed["survival"].to_numpy(),
            )
        rivers.append(river)
    return rivers


def _goal(goals: Table, rows: pd.DataFrame, policy: str, managed: list[str]) -> Array | float:
    line, separate = rows.index[0], policy in SEPARATE_GOALS
    if sorted(rows["stock"]) != (sorted(managed) if separate else [""]):
        wanted = f"a row for each of {', '.join(managed)}" if separate else "one row, with no stock"
        problem = f"under the policy {policy}, each year needs {wanted}"
        raise goals.error(problem, row=line, column="stock")
    if rows["forced"].nunique() > 1:
        raise goals.error("a year is forced for all stocks or for none", row=line, column="forced")
    if separate:
        return rows.set_index("stock")["goal"][managed].to_numpy()
    goal = rows["goal"].item()
    if policy == "harvest_rate" and goal > 1:
        problem = f"a harvest rate is a proportion from 0 to 1; got {goal:g}"
        raise goals.error(problem, row=line, column="goal")
    return goal
