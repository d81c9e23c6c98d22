"""Build a scenario from a folder of tidy tables."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from eumetric._core.checks import Array
from eumetric._core.errors import error_at, errors_in, warn
from eumetric._core.paths import data_dir
from eumetric._core.records import columns
from eumetric._core.units import WHOLE
from eumetric.coast import records
from eumetric.coast.axes import AGES, FISHED_AGES
from eumetric.coast.doubts import known_years
from eumetric.coast.records import (
    SEPARATE_GOALS,
    Ceiling,
    Encounters,
    Enhancement,
    Fishery,
    HarvestRatio,
    NonRetention,
    River,
    SeasonLength,
    Sizes,
    Stock,
)
from eumetric.coast.sampling import Bootstrap, LogNormal, Normal, Sampling
from eumetric.coast.scenario import Scenario, run_years
from eumetric.growth import LengthWeight
from eumetric.tables import Column, Flag, Folder, Label, Number, Table, find

Columns: TypeAlias = dict[str, Column]
# A row from `DataFrame.itertuples`, whose fields are the columns.
Row: TypeAlias = Any


def _column(record: type, name: str) -> Column:
    """The column of one field, which a table must fill."""
    return columns(record, name, required=[name])[name]


def _blank(record: type, name: str) -> Column:
    """The column of one field, which only some rows need."""
    return replace(_column(record, name), optional=True)


YEAR: Columns = {"year": WHOLE}
AGE: Columns = {"age": Number(whole=True, minimum=AGES[0], maximum=AGES[-1])}
FISHED_AGE: Columns = {"age": Number(whole=True, minimum=AGES[1], maximum=AGES[-1])}
SWITCHES = ("density_dependent", "surplus_is_caught", "ceilings_exclude_surplus")
SETTINGS = columns(Scenario, "title", "first_year", "last_year", *SWITCHES) | {
    "random_from_year": Number(whole=True, optional=True, default=None),
    "weight_coefficient": Number(positive=True, optional=True),
    "weight_exponent": Number(positive=True, optional=True, default=3.0),
}
LENGTHS = {name: _blank(Sizes, name) for name in ("median_length_cm", "sd_log_length")}

NORMAL_RULES = {"lognormal": LogNormal, "normal": Normal}
STOCKS = {
    "stock": Label(),
    **columns(Stock, "name", "hatchery", "productivity", required=["hatchery"]),
    **columns(Stock, "optimum_spawners", "past_optimum", "dam_survival"),
    "surplus_like": _blank(Stock, "surplus_like"),
    "surplus_limit": _blank(Stock, "surplus_limit"),
    "enhanced_productivity": _blank(Enhancement, "productivity"),
    "smolt_survival": _blank(Enhancement, "smolt_survival"),
    **columns(Enhancement, "brood_limit"),
    "ev_rule": Label(choices=["bootstrap", *NORMAL_RULES], optional=True),
    "ev_mu": _blank(Normal, "mu"),
    "ev_sigma": _blank(Normal, "sigma"),
}
STOCK_AGES = AGE | {"cohort": _column(Stock, "cohorts"), "maturation": _blank(Stock, "maturation")}
STOCK_YEARS = YEAR | {
    "ev": replace(records.EV, minimum=0, optional=True),
    "dam_survival": _blank(Stock, "dam_survival"),
    "smolts": _blank(Enhancement, "smolts"),
}
MATURATION = YEAR | FISHED_AGE | columns(Stock, "maturation")
EQUIVALENTS = YEAR | FISHED_AGE | {"adult_equivalent": records.ADULT_EQUIVALENT}

METHODS: dict[str, tuple[Any, list[str]]] = {
    "harvest_ratio": (HarvestRatio, []),
    "season_length": (SeasonLength, ["retention_days", "non_retention_days"]),
    "encounters": (Encounters, ["legal_encounters", "sublegal_encounters", "landed"]),
}
METHOD_COLUMNS = {name: Number(optional=True) for _, names in METHODS.values() for name in names}
FISHERIES = {
    "fishery": Label(),
    **columns(Fishery, "release_mortality"),
    "size_limit_cm": _blank(Fishery, "size_limit_cm"),
    "terminal_from_age": _blank(Fishery, "terminal_from_age"),
    "base_catch": _blank(Ceiling, "base_catch"),
    **columns(NonRetention),
}
HARVEST_RATES = FISHED_AGE | {"harvest_rate": records.HARVEST_RATE}
VULNERABLE = {"from_year": WHOLE, **FISHED_AGE, **columns(Fishery, "vulnerable")}
POLICY = YEAR | {"scalar": records.POLICY}
CEILINGS = YEAR | {"ceiling": _column(Ceiling, "levels"), "forced": Flag(optional=True)}
NON_RETENTION = YEAR | {"method": Label(choices=list(METHODS))} | METHOD_COLUMNS

RIVERS = {"river": Label(), **columns(River, "policy")}
GOALS = YEAR | {"goal": Number(), "forced": Flag(optional=True)}
SURVIVAL: Columns = {"survival": replace(records.EXPECTED_PASSAGE, optional=True, default=1.0)}


@dataclass(frozen=True)
class CoastFolder(Folder):
    """A folder, the years of its run, and the rows that were left out for being beyond them."""

    years: range
    left_out: list[tuple[Table, Row]] = field(default_factory=list)

    def in_run(self, table: Table, rows: pd.DataFrame) -> Iterator[tuple[int, Row]]:
        """The rows whose year is in the run, each after the index of that year."""
        for row in rows.itertuples():
            if row.year in self.years:
                yield self.years.index(row.year), row
            else:
                self.left_out.append((table, row))


def invented_coast() -> Scenario:
    """Eight stocks and six fisheries that we made up. They describe no real place or policy."""
    return read_coast(data_dir("invented_coast"))


def read_coast(
    folder: str | PathLike[str], *, decimal: str | None = None, encoding: str | None = None
) -> Scenario:
    """Read the tables coast, ages, stocks, stock_ages, fisheries and harvest_rates, and any others.

    `data/invented_coast/` is such a folder, and its README describes the columns.
    `decimal` and `encoding` give the decimal mark and code page of files that leave them in doubt.
    """
    settings = Folder(folder, decimal=decimal, encoding=encoding).settings("coast", SETTINGS)
    path = find(folder, "coast")
    with errors_in(path):
        years = run_years(settings["first_year"], settings["last_year"])
    source = CoastFolder(folder, years, decimal=decimal, encoding=encoding)
    ages = source.read("ages", AGE | columns(Scenario, "natural_survival") | LENGTHS, ["age"])
    survival = at_ages(ages, ages.rows, "natural_survival", AGES, "the table")
    sizes = _sizes(ages, settings)
    stocks, rules = _stocks(source)
    codes = [stock.code for stock in stocks]
    fisheries = _fisheries(source, codes, sizes)
    rivers = _rivers(source, codes, [fishery.name for fishery in fisheries])
    if rules and settings["random_from_year"] is None:
        raise error_at(path, "random_from_year is needed, because a stock has an ev_rule")
    with errors_in(folder):
        scenario = Scenario(
            stocks,
            fisheries,
            settings["first_year"],
            settings["last_year"],
            survival,
            title=settings["title"],
            rivers=rivers,
            sampling=Sampling(rules, settings["random_from_year"]) if rules else None,
            sizes=sizes,
            **{name: settings[name] for name in SWITCHES},
        )
    known = known_years(scenario)
    for table, row in [(table, row) for table, row in source.left_out if row.year not in known][:1]:
        with table.at(row.Index, "year"):
            warn(f"{row.year} is outside the run, so the row has no effect")
    return scenario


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
    with ages.at():
        return Sizes(median, spread, weight)


def _stocks(folder: CoastFolder) -> tuple[list[Stock], dict[str, Bootstrap | Normal]]:
    """The stocks, and the rules by which their EV is sampled."""
    table = folder.read("stocks", STOCKS, ["stock"])
    known: Columns = {"stock": Label(choices=list(table.rows["stock"]))}
    ages = folder.read("stock_ages", known | STOCK_AGES, ["stock", "age"])
    years = folder.read("stock_years", known | STOCK_YEARS, ["stock", "year"], optional=True)
    changes = folder.read("maturation", known | MATURATION, ["stock", "year", "age"], optional=True)
    factors = folder.read(
        "adult_equivalents", known | EQUIVALENTS, ["stock", "year", "age"], optional=True
    )
    for line in ages.rows.index[(ages.rows["age"] == AGES[0]) & (ages.rows["maturation"] > 0)]:
        raise ages.error("no fish can mature at age 1", row=line, column="maturation")
    natural = [row.stock for row in table.rows.itertuples() if not row.hatchery]

    stocks = []
    rules: dict[str, Bootstrap | Normal] = {}
    for row in table.rows.itertuples():
        by_age, by_year = rows_of(ages, "stock", row.stock), rows_of(years, "stock", row.stock)
        cohorts = at_ages(ages, by_age, "cohort", AGES, row.stock)
        maturation = at_ages(ages, by_age, "maturation", FISHED_AGES, row.stock)
        for index, change in folder.in_run(changes, rows_of(changes, "stock", row.stock)):
            maturation = np.broadcast_to(maturation, (len(folder.years), len(FISHED_AGES))).copy()
            maturation[index, FISHED_AGES.index(change.age)] = change.maturation
        ev, smolts = (
            by_year.set_index("year")[name].dropna().to_dict() for name in ("ev", "smolts")
        )
        dams = row.dam_survival
        for index, change in folder.in_run(years, by_year.dropna(subset="dam_survival")):
            dams = np.full(len(folder.years), dams)
            dams[index] = change.dam_survival
        equivalents = {
            year: at_ages(factors, rows, "adult_equivalent", FISHED_AGES, f"{row.stock} in {year}")
            for year, rows in rows_of(factors, "stock", row.stock).groupby("year")
        }

        enhancement = None
        if smolts:
            needed = ["enhanced_productivity", "smolt_survival"]
            productivity, surviving = filled(table, row, needed, "the stock has smolts")
            with table.at(row.Index):
                enhancement = Enhancement(smolts, productivity, surviving, row.brood_limit)
        if row.surplus_like:
            filled(table, row, ["surplus_limit"], "surplus_like is given")
            if row.surplus_like not in natural:
                problem = f"expected a natural stock; got {row.surplus_like!r}"
                raise table.error(problem, row=row.Index, column="surplus_like")
        if row.ev_rule in NORMAL_RULES:
            moments = filled(table, row, ["ev_mu", "ev_sigma"], f"the rule is {row.ev_rule}")
            with table.at(row.Index):
                rules[row.stock] = NORMAL_RULES[row.ev_rule](*moments)
        else:
            doubt_filled(table, row, ["ev_mu", "ev_sigma"], "ev_rule is not normal or lognormal")
        if row.ev_rule == "bootstrap":
            rules[row.stock] = Bootstrap()

        with table.at(row.Index):
            stock = Stock(
                row.stock,
                cohorts,
                maturation,
                row.productivity,
                row.optimum_spawners,
                name=row.name,
                hatchery=row.hatchery,
                past_optimum=row.past_optimum,
                dam_survival=dams,
                ev=ev,
                enhancement=enhancement,
                surplus_like=row.surplus_like or None,
                surplus_limit=np.nan_to_num(row.surplus_limit),
                adult_equivalents=equivalents,
            )
        stocks.append(stock)
    return stocks, rules


def _fisheries(folder: CoastFolder, codes: list[str], sizes: Sizes | None) -> list[Fishery]:
    """The fisheries, with their ceilings and non-retention."""
    table = folder.read("fisheries", FISHERIES, ["fishery"])
    known: Columns = {"fishery": Label(choices=list(table.rows["fishery"]))}
    pair = known | {"stock": Label(choices=codes)}
    rates = folder.read("harvest_rates", pair | HARVEST_RATES, [*pair, "age"])
    terminal = folder.read("terminal", pair, [*pair], optional=True)
    shares = folder.read(
        "vulnerable", known | VULNERABLE, [*known, "from_year", "age"], optional=True
    )
    scalars = folder.read("policy", pair | POLICY, [*pair, "year"], optional=True)
    ceilings = folder.read("ceilings", known | CEILINGS, [*known, "year"], optional=True)
    releases = folder.read("non_retention", known | NON_RETENTION, [*known, "year"], optional=True)

    fisheries = []
    for row in table.rows.itertuples():
        name = row.fishery
        harvest_rates = {
            code: at_ages(rates, rows, "harvest_rate", FISHED_AGES, f"{code} in {name}")
            for code, rows in rows_of(rates, "fishery", name).groupby("stock", sort=False)
        }
        policy: dict[str, Array] = {}
        for index, change in folder.in_run(scalars, rows_of(scalars, "fishery", name)):
            policy.setdefault(change.stock, np.ones(len(folder.years)))[index] = change.scalar
        changes = {
            year: at_ages(shares, rows, "vulnerable", FISHED_AGES, f"{name} in {year}")
            for year, rows in rows_of(shares, "fishery", name).groupby("from_year")
        }
        if min(changes, default=math.inf) > folder.years[0]:
            reason = f"no table gives its shares vulnerable in {folder.years[0]} (0 is no limit)"
            if filled(table, row, ["size_limit_cm"], reason) != [0] and sizes is None:
                problem = "a size limit needs median_length_cm in the table of ages"
                raise table.error(problem, row=row.Index, column="size_limit_cm")
        with table.at(row.Index):
            fishery = Fishery(
                name,
                harvest_rates,
                None,  # type: ignore[arg-type]
                row.release_mortality,
                terminal_for=list(rows_of(terminal, "fishery", name)["stock"]),
                terminal_from_age=_or_none(row.terminal_from_age),
                policy=policy,
                ceiling=_ceiling(ceilings, row),
                non_retention=_non_retention(releases, row),
                size_limit_cm=_or_none(row.size_limit_cm),
                vulnerable_from=changes,
            )
        fisheries.append(fishery)
    return fisheries


def _ceiling(ceilings: Table, fishery: Row) -> Ceiling | None:
    rows = rows_of(ceilings, "fishery", fishery.fishery)
    if rows.empty:
        return None
    return Ceiling(
        dict(zip(rows["year"], rows["ceiling"], strict=True)),
        forced_years=list(rows["year"][rows["forced"]]),
        base_catch=_or_none(fishery.base_catch),
    )


def _non_retention(releases: Table, fishery: Row) -> NonRetention | None:
    methods = {}
    for row in rows_of(releases, "fishery", fishery.fishery).itertuples():
        build, needed = METHODS[row.method]
        values = filled(releases, row, needed, f"the method is {row.method}")
        others = [name for name in METHOD_COLUMNS if name not in needed]
        doubt_filled(releases, row, others, f"the method is {row.method}")
        with releases.at(row.Index):
            methods[row.year] = build(*values)
    if not methods:
        return None
    return NonRetention(methods, fishery.legal_selectivity, fishery.sublegal_selectivity)


def _rivers(folder: CoastFolder, codes: list[str], names: list[str]) -> list[River]:
    """The managed rivers, in the order in which they fish."""
    table = folder.read("rivers", RIVERS, ["river"], optional=True)
    if table.rows.empty:
        return []
    known: Columns = {"river": Label(choices=list(table.rows["river"]))}
    fishery = {"fishery": Label(choices=names)}
    fisheries = folder.read("river_fisheries", known | fishery, ["fishery"])
    stock = {"stock": Label(choices=codes)}
    stocks = folder.read("river_stocks", known | stock | SURVIVAL, ["stock"])
    any_stock = {"stock": Label(choices=codes, optional=True)}
    goals = folder.read("river_goals", known | any_stock | GOALS, ["river", "year", "stock"])

    rivers = []
    for line, name, policy in table.rows.itertuples():
        managed, given = rows_of(stocks, "river", name), rows_of(goals, "river", name)
        listed = list(managed["stock"])
        yearly = {year: _goal(goals, rows, policy, listed) for year, rows in given.groupby("year")}
        with table.at(line):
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


def rows_of(table: Table, column: str, value: str) -> pd.DataFrame:
    """The rows about one stock, fishery or river."""
    return table.rows[table.rows[column] == value]


def at_ages(table: Table, rows: pd.DataFrame, column: str, ages: Sequence[int], of: str) -> Array:
    """A column's values in order of age. Every age must have one."""
    found = dict(zip(rows["age"], rows[column], strict=True))
    for age in ages:
        if math.isnan(found.get(age, math.nan)):
            near = [*rows.index[rows["age"] == age], *rows.index, None][0]
            problem = f"{of} has no {column} at age {age}"
            raise table.error(problem, row=near, column=column if age in found else "age")
    return np.array([found[age] for age in ages], float)


def filled(table: Table, row: Row, names: Sequence[str], reason: str) -> list[float]:
    """Cells that may be blank in other rows, but not in this one."""
    for column in names:
        if pd.isna(getattr(row, column)):
            raise table.error(f"a value is needed, because {reason}", row=row.Index, column=column)
    return [getattr(row, column) for column in names]


def doubt_filled(table: Table, row: Row, names: Sequence[str], reason: str) -> None:
    """Cells that other rows need, but that this one does not use."""
    for column in [name for name in names if getattr(row, name) > 0][:1]:
        with table.at(row.Index, column):
            warn(f"the value has no effect, because {reason}")


def _or_none(cell: Any) -> Any:  # noqa: ANN401
    return None if pd.isna(cell) else cell
