"""The tables about stocks."""

import math

import numpy as np

from eumetric.coast.fields import AGES, FISHED_AGES
from eumetric.coast.loading.folder import (
    AGE,
    FISHED_AGE,
    YEAR,
    Columns,
    Folder,
    at_ages,
    blaming,
    filled,
    rows_of,
)
from eumetric.coast.sampling import Bootstrap, LogNormal, Normal
from eumetric.coast.stocks import Enhancement, Stock
from eumetric.tables import Flag, Label, Number, Proportion

NORMAL_RULES = {"lognormal": LogNormal, "normal": Normal}
SIGNED = Number(minimum=-math.inf, optional=True)
STOCKS = {
    "stock": Label(),
    "name": Label(optional=True),
    "hatchery": Flag(),
    "productivity": Number(minimum=-math.inf),
    "optimum_spawners": Number(),
    "past_optimum": Flag(optional=True, default=True),
    "dam_survival": Proportion(optional=True, default=1.0),
    "surplus_like": Label(optional=True),
    "surplus_limit": Number(optional=True),
    "enhanced_productivity": SIGNED,
    "smolt_survival": Proportion(optional=True),
    "brood_limit": Proportion(optional=True, default=1.0),
    "ev_rule": Label(choices=["bootstrap", *NORMAL_RULES], optional=True),
    "ev_mu": SIGNED,
    "ev_sigma": Number(optional=True),
}
STOCK_AGES: Columns = {"age": AGE, "cohort": Number(), "maturation": Proportion(optional=True)}
STOCK_YEARS: Columns = {
    "year": YEAR,
    "ev": Number(optional=True),
    "dam_survival": Proportion(optional=True),
    "smolts": SIGNED,
}
MATURATION: Columns = {"year": YEAR, "age": FISHED_AGE, "maturation": Proportion()}


def read_stocks(folder: Folder) -> tuple[list[Stock], dict[str, Bootstrap | Normal]]:
    """The stocks, and the rules by which their EV is sampled."""
    table = folder.read("stocks", STOCKS, "stock")
    known: Columns = {"stock": Label(choices=list(table.rows["stock"]))}
    ages = folder.read("stock_ages", known | STOCK_AGES, "stock", "age")
    years = folder.read_optional("stock_years", known | STOCK_YEARS, "stock", "year")
    changes = folder.read_optional("maturation", known | MATURATION, "stock", "year", "age")
    for line in ages.rows.index[(ages.rows["age"] == AGES[0]) & (ages.rows["maturation"] > 0)]:
        raise ages.error("no fish can mature at age 1", row=line, column="maturation")
    natural = [row.stock for row in table.rows.itertuples() if not row.hatchery]

    stocks = []
    rules: dict[str, Bootstrap | Normal] = {}
    for row in table.rows.itertuples():
        by_age, by_year = rows_of(ages, "stock", row.stock), rows_of(years, "stock", row.stock)
        cohorts = at_ages(ages, by_age, "cohort", AGES, row.stock)
        maturation = at_ages(ages, by_age, "maturation", FISHED_AGES, row.stock)
        for index, change in folder.in_run(rows_of(changes, "stock", row.stock)):
            maturation = np.broadcast_to(maturation, (len(folder.years), len(FISHED_AGES))).copy()
            maturation[index, FISHED_AGES.index(change.age)] = change.maturation
        ev, survival, smolts = (
            by_year.set_index("year")[name].dropna().to_dict()
            for name in ("ev", "dam_survival", "smolts")
        )
        dams = np.array([survival.get(year, row.dam_survival) for year in folder.years])

        enhancement = None
        if smolts:
            needed = ["enhanced_productivity", "smolt_survival"]
            productivity, surviving = filled(table, row, needed, "the stock has smolts")
            with blaming(table, row.Index):
                enhancement = Enhancement(smolts, productivity, surviving, row.brood_limit)
        if row.surplus_like:
            filled(table, row, ["surplus_limit"], "surplus_like is given")
            if row.surplus_like not in natural:
                problem = f"expected a natural stock; got {row.surplus_like!r}"
                raise table.error(problem, row=row.Index, column="surplus_like")
        if row.ev_rule in NORMAL_RULES:
            moments = filled(table, row, ["ev_mu", "ev_sigma"], f"the rule is {row.ev_rule}")
            rules[row.stock] = NORMAL_RULES[row.ev_rule](*moments)
        elif row.ev_rule:
            rules[row.stock] = Bootstrap()

        with blaming(table, row.Index):
            stock = Stock(
                row.stock,
                cohorts,
                maturation,
                row.productivity,
                row.optimum_spawners,
                name=row.name,
                hatchery=row.hatchery,
                past_optimum=row.past_optimum,
                dam_survival=dams if survival else row.dam_survival,
                ev=ev,
                enhancement=enhancement,
                surplus_like=row.surplus_like or None,
                surplus_limit=row.surplus_limit if row.surplus_like else 0.0,
            )
        stocks.append(stock)
    return stocks, rules
