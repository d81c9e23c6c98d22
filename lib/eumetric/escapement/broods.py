"""From each year's run and its ages to each brood's recruits.

A fish of age a in the run of year y was spawned in year y - a. So a brood's recruits lie along a
diagonal of the table of runs, and the last broods have fish still at sea.
"""

from os import PathLike

import numpy as np
import pandas as pd

from eumetric import tables
from eumetric._core import checks
from eumetric._core.errors import warn
from eumetric._core.units import WHOLE
from eumetric.tables import Label, Number, Proportion, Table

AGE_COLUMNS = {f"age_{age}": age for age in range(1, 10)}
# A plus group belongs to no one brood. Its column is read so that it is refused, not overlooked.
PLUS_COLUMNS = [f"{name}{mark}" for name in AGE_COLUMNS for mark in ("+", "_plus")]
SHARES = {name: Proportion(optional=True) for name in [*AGE_COLUMNS, *PLUS_COLUMNS]}
FISH = Number(blanks=True, unit="fish")
RUNS = {"year": WHOLE, "escapement": FISH, "harvest": FISH} | SHARES
HARVESTS = {"year": WHOLE, "fishery": Label(), "harvest": FISH} | SHARES
# Five shares that were each rounded to a whole percentage may miss 1 by this much.
SHARE_TOLERANCE = 0.025
# Outside these harvest rates over all the years, the counts are probably in different units.
USUAL_HARVEST_RATE = (0.005, 0.98)


def brood_table(runs: pd.DataFrame, harvests: pd.DataFrame | None = None) -> pd.DataFrame:
    """The spawners of each brood year, and the recruits that came back from them at each age.

    `runs` has a row for every year: year, escapement, harvest, and the shares of those fish at each
    total age, as age_3, age_4 and so on. `harvests` adds fisheries that have age samples of their
    own: year, fishery, harvest and the shares. A blank count is unknown. A year whose shares are
    all blank or 0 had no sample, and takes the mean shares of the years that had. A fishery that
    was never sampled takes the shares of `runs`, with a warning.

    The result has brood_year, spawners, a column for each age, and these:

    - `complete`: whether the spawners and the returns at every age are known.
    - `recruits`: the sum over ages. It is blank until all are known, so a part is never fitted.
    - `unsampled_share`: the part of the recruits that was aged by mean shares.
    """
    others = None
    if harvests is not None:
        others = tables.read_frame("harvests", harvests, HARVESTS, key=["year", "fishery"])
    return _broods(tables.read_frame("runs", runs, RUNS, key=["year"]), others)


def read_broods(
    folder: str | PathLike[str], *, decimal: str | None = None, encoding: str | None = None
) -> pd.DataFrame:
    """The `brood_table` from a folder's table runs, and harvests if it is there.

    `data/invented_salmon/` is such a folder, and its README describes the columns. The keywords are
    needed only if an error asks for them.
    """
    files = tables.Folder(folder, decimal=decimal, encoding=encoding)
    runs = files.read("runs", RUNS, key=["year"])
    harvests = files.read("harvests", HARVESTS, key=["year", "fishery"], optional=True)
    return _broods(runs, None if harvests.rows.empty else harvests)


def _broods(runs: Table, harvests: Table | None) -> pd.DataFrame:
    _check(runs, "escapement", "harvest")
    runs.require_consecutive("year")
    years = runs.rows.set_index("year").sort_index()
    shares = _sampled_shares(years)
    if shares.isna().all(axis=None):
        raise runs.error("no year has ages; give shares in columns such as age_4 and age_5")
    parts = [(years.escapement + years.harvest, shares)]
    if harvests is not None:
        for rows in _fisheries(harvests, years):
            own = _sampled_shares(rows)
            parts.append((rows.harvest, shares if own.isna().all(axis=None) else own))

    run = sum(ages.fillna(ages.mean()).mul(fish, axis=0) for fish, ages in parts)
    sampled = sum(ages.fillna(0).mul(fish, axis=0) for fish, ages in parts)
    _doubt_units(runs, years.escapement, sum(fish for fish, _ in parts))
    broods = _by_brood(run, run)
    recruits = broods.sum(axis=1, skipna=False)
    broods.insert(0, "spawners", years.escapement)
    broods["recruits"] = recruits
    broods["complete"] = recruits.notna() & years.escapement.notna()
    broods["unsampled_share"] = 1 - _by_brood(sampled, run).sum(axis=1) / recruits
    return broods.reset_index(names="brood_year")


def _sampled_shares(rows: pd.DataFrame) -> pd.DataFrame:
    """Shares that sum to exactly 1, and blanks in a year with no sample."""
    shares = rows[list(AGE_COLUMNS)].fillna(0.0)
    return shares.div(shares.sum(axis=1).replace(0, np.nan), axis=0)


def _by_brood(fish: pd.DataFrame, run: pd.DataFrame) -> pd.DataFrame:
    """Move each age back to the year of its parents. Ages that no run has are left out."""
    seen = [name for name in AGE_COLUMNS if (run[name] > 0).any()]
    return pd.DataFrame({name: fish[name].shift(-AGE_COLUMNS[name]) for name in seen}, fish.index)


def _fisheries(harvests: Table, years: pd.DataFrame) -> list[pd.DataFrame]:
    """Each fishery's rows, by year."""
    _check(harvests, "harvest")
    for row, year in harvests.rows.year[~harvests.rows.year.isin(years.index)].items():
        raise harvests.error(f"{year} is not a year of the table runs", row=row, column="year")
    found = []
    for fishery, rows in harvests.rows.groupby("fishery"):
        for year in years.index.difference(rows.year):
            problem = (
                f"{fishery!r} has no row for {year}; if it caught nothing, give a harvest of 0"
            )
            raise harvests.error(problem)
        if not rows[list(AGE_COLUMNS)].any(axis=None):
            with harvests.at():
                warn(
                    f"{fishery!r} has no ages in columns such as age_4, so it takes those of runs; "
                    "if that is meant, add its catch to the harvest there"
                )
        found.append(rows.set_index("year").sort_index())
    total = sum(rows.harvest for rows in found)
    for caught in (total, *(rows.harvest for rows in found)):
        if years.harvest.any() and np.allclose(caught, years.harvest, rtol=1e-3, equal_nan=True):
            with harvests.at():
                warn("these harvests are in the table runs too, and so count twice; keep one")
            break
    return found


def _check(table: Table, *counts: str) -> None:
    table.doubt_unread(
        r"^(?!.*(rate|cv|note|source)).*(harvest|catch)",
        "if its fish are not in the column harvest, add them; if they are, rename it",
    )
    for name in counts:
        if table.rows[name].isna().all():
            problem = "this column is blank; give numbers of fish, and 0 for none"
            raise table.error(problem, column=name)
    for name in PLUS_COLUMNS:
        if table.rows[name].notna().any():
            problem = "a plus group has no one brood year; give each age its own column"
            raise table.error(problem, column=name)
    for row, total in table.rows[list(AGE_COLUMNS)].sum(axis=1).items():
        if total and not checks.sums_to_one(total, SHARE_TOLERANCE):
            problem = f"the shares at age sum to {total:g}, not 1; are all named as in age_4?"
            raise table.error(problem, row=row)


def _doubt_units(runs: Table, escapement: pd.Series, run: pd.Series) -> None:
    caught, (least, most) = (run - escapement).sum(), USUAL_HARVEST_RATE
    if caught and not least * run.sum() <= caught <= most * run.sum():
        amount = "nearly the whole" if caught > most * run.sum() else "almost none of the"
        with runs.at():
            warn(f"{amount} run is caught; are escapement and harvest both in fish?")
