"""The tables about fisheries."""

import numpy as np
import pandas as pd

from eumetric._core.checks import Array
from eumetric.coast.fields import FISHED_AGES
from eumetric.coast.fisheries import Fishery
from eumetric.coast.loading.folder import (
    FISHED_AGE,
    YEAR,
    Columns,
    Folder,
    Row,
    at_ages,
    blaming,
    filled,
    rows_of,
)
from eumetric.coast.management import Ceiling
from eumetric.coast.non_retention import Encounters, HarvestRatio, NonRetention, SeasonLength
from eumetric.coast.sizes import Sizes
from eumetric.tables import Flag, Label, Number, Proportion, Table

METHODS = {
    "harvest_ratio": (HarvestRatio, []),
    "season_length": (SeasonLength, ["retention_days", "non_retention_days"]),
    "encounters": (Encounters, ["legal_encounters", "sublegal_encounters", "landed"]),
}
FISHERIES = {
    "fishery": Label(),
    "shaker_mortality": Proportion(),
    "size_limit_cm": Number(optional=True),
    "terminal_from_age": Number(whole=True, optional=True),
    "base_catch": Number(positive=True, optional=True),
    "legal_selectivity": Proportion(optional=True, default=1.0),
    "sublegal_selectivity": Proportion(optional=True, default=1.0),
}
HARVEST_RATES: Columns = {"age": FISHED_AGE, "harvest_rate": Proportion()}
VULNERABLE: Columns = {"from_year": YEAR, "age": FISHED_AGE, "vulnerable": Proportion()}
POLICY: Columns = {"year": YEAR, "scalar": Number()}
CEILINGS: Columns = {"year": YEAR, "ceiling": Number(), "forced": Flag(optional=True)}
NON_RETENTION: Columns = {
    "year": YEAR,
    "method": Label(choices=list(METHODS)),
    **{name: Number(optional=True) for _, names in METHODS.values() for name in names},
}


def read_fisheries(folder: Folder, codes: list[str], sizes: Sizes | None) -> list[Fishery]:
    """The fisheries, with their ceilings and non-retention."""
    table = folder.read("fisheries", FISHERIES, "fishery")
    known: Columns = {"fishery": Label(choices=list(table.rows["fishery"]))}
    pair = known | {"stock": Label(choices=codes)}
    rates = folder.read("harvest_rates", pair | HARVEST_RATES, *pair, "age")
    terminal = folder.read_optional("terminal", pair, *pair)
    shares = folder.read_optional("vulnerable", known | VULNERABLE, *known, "from_year", "age")
    scalars = folder.read_optional("policy", pair | POLICY, *pair, "year")
    ceilings = folder.read_optional("ceilings", known | CEILINGS, *known, "year")
    releases = folder.read_optional("non_retention", known | NON_RETENTION, *known, "year")

    fisheries = []
    for row in table.rows.itertuples():
        name = row.fishery
        harvest_rates = {
            code: at_ages(rates, rows, "harvest_rate", FISHED_AGES, f"{code} in {name}")
            for code, rows in rows_of(rates, "fishery", name).groupby("stock", sort=False)
        }
        policy: dict[str, Array] = {}
        for index, change in folder.in_run(rows_of(scalars, "fishery", name)):
            policy.setdefault(change.stock, np.ones(len(folder.years)))[index] = change.scalar
        fishery = Fishery(
            name,
            harvest_rates,
            _vulnerable(folder, table, row, shares, sizes),
            row.shaker_mortality,
            terminal_for=list(rows_of(terminal, "fishery", name)["stock"]),
            terminal_from_age=None if pd.isna(row.terminal_from_age) else row.terminal_from_age,
            policy=policy,
            ceiling=_ceiling(ceilings, row),
            non_retention=_non_retention(releases, row),
        )
        fisheries.append(fishery)
    return fisheries


def _vulnerable(
    folder: Folder, table: Table, row: Row, shares: Table, sizes: Sizes | None
) -> Array:
    """From the size limit, until the table of shares takes over."""
    given = rows_of(shares, "fishery", row.fishery)
    vulnerable = np.ones(len(FISHED_AGES))
    if not (given["from_year"] <= folder.years[0]).any():
        reason = f"no table gives its shares vulnerable in {folder.years[0]} (0 is no limit)"
        if filled(table, row, ["size_limit_cm"], reason) != [0]:
            if sizes is None:
                problem = "a size limit needs median_length_cm in the table of ages"
                raise table.error(problem, row=row.Index, column="size_limit_cm")
            vulnerable = sizes.vulnerable(row.size_limit_cm)
    for year, rows in given.groupby("from_year"):
        later = at_ages(shares, rows, "vulnerable", FISHED_AGES, f"{row.fishery} in {year}")
        vulnerable = np.where(np.array(folder.years)[:, None] >= year, later, vulnerable)
    return vulnerable


def _ceiling(ceilings: Table, fishery: Row) -> Ceiling | None:
    rows = rows_of(ceilings, "fishery", fishery.fishery)
    if rows.empty:
        return None
    return Ceiling(
        dict(zip(rows["year"], rows["ceiling"], strict=True)),
        forced_years=list(rows["year"][rows["forced"]]),
        base_catch=None if pd.isna(fishery.base_catch) else fishery.base_catch,
    )


def _non_retention(releases: Table, fishery: Row) -> NonRetention | None:
    methods = {}
    for row in rows_of(releases, "fishery", fishery.fishery).itertuples():
        build, columns = METHODS[row.method]
        values = filled(releases, row, columns, f"the method is {row.method}")
        with blaming(releases, row.Index):
            methods[row.year] = build(*values)
    if not methods:
        return None
    return NonRetention(methods, fishery.legal_selectivity, fishery.sublegal_selectivity)
