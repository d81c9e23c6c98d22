"""The original's text reports, laid out to the character, and an option file's choice of them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric.coast.axes import FISHED_AGES
from eumetric.coast.results import Run
from eumetric.coast.scenario import Scenario
from eumetric.tables.cells import FORMULA

# What each code of the mortality table holds. The manual promises catch for 12 and incidental
# deaths for 13, both in adult equivalents, but this is what the program writes.
MORTALITY = {1: "deaths", 2: "catch", 3: "incidental", 11: "weighted", 12: "catch", 13: "weighted"}
MISLABELLED = {12: 2, 13: 11}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CrispScenario(Scenario):
    """A scenario that remembers the youngest age in its option file's terminal run table."""

    youngest_age: int = 3


@dataclass
class Requests:
    """The reports that an option file asks for. Stocks and fisheries are numbered from 1.

    `tables` are suffixes of `original_tables`, and `methods` maps ohr and thr to their methods.
    """

    prefix: str = ""
    tables: list[str] = field(default_factory=list)
    methods: dict[str, int] = field(default_factory=dict)
    mortality_code: int = 0
    mortality_stocks: list[str] = field(default_factory=list)
    indices: list[int] = field(default_factory=list)
    broods: list[int] = field(default_factory=list)
    monte_carlo: list[str] = field(default_factory=list)


def original_tables(run: Run, youngest_age: int | None = None) -> dict[str, str]:
    """The text of the tables cat, esc, trm, tim, lim, sim and rt, to compare with old output.

    `youngest_age`, from 2 to 5, is the first that the terminal run table counts. It defaults to
    that of the option file, or else to 3.
    """
    checks.instance("run", run, Run)
    scenario, fisheries = run.scenario, run.fisheries
    if youngest_age is None:
        youngest_age = scenario.youngest_age if isinstance(scenario, CrispScenario) else 3
    checks.choice("youngest_age", youngest_age, FISHED_AGES)
    old_enough = run.ages[run.ages.age >= youngest_age]
    counts = {
        "cat": fisheries.catch,
        "esc": run.stocks.escapement,
        "trm": old_enough.groupby(["year", "stock"], sort=False).true_terminal_run.sum(),
        "tim": fisheries.shakers + fisheries.cnr_legal + fisheries.cnr_sublegal,
        "lim": fisheries.cnr_legal,
        "sim": fisheries.cnr_sublegal,
    }

    efforts, fleet = "", run._fleet
    phases = {"PreTerminal": fleet.fishes_preterminal, "Terminal": fleet.fishes_terminal}
    for phase, fished in phases.items():
        effort = fisheries.rel_hr.where(np.tile(fished, len(scenario.years)), 1)
        efforts += f"{phase} RT\n" + _yearly(run, effort, ".5f")
    return {name: _yearly(run, values) for name, values in counts.items()} | {"rt": efforts}


def requested(run: Run, requests: Requests) -> Iterator[tuple[str, str]]:
    """The name, without its prefix, and the text of each requested report that we can write."""
    plain, codes = original_tables(run), run.scenario.stock_codes
    for suffix in requests.tables:
        yield f"{suffix}.prn", plain[suffix]
    for suffix, method in requests.methods.items():
        yield f"{suffix}.prn", _yearly(run, _exploitation(run, method)[suffix], ".4f")
    if chosen := [n - 1 for n in sorted(set(requests.indices)) if n <= len(run.scenario.fisheries)]:
        yield from zip(("abd.prn", "coh.prn"), _indices(run, chosen), strict=True)
    if requests.mortality_code in MORTALITY:
        for code in [c for c in codes if c in (requests.mortality_stocks or codes)]:
            yield f"{code}.prn", _mortality(run, code, MORTALITY[requests.mortality_code])
    for code in [codes[n - 1] for n in sorted(set(requests.broods)) if n <= len(codes)]:
        yield f"{code}.ocn", _brood_table(run, code)


def shortfalls(run: Run, requests: Requests) -> Iterator[str]:
    """Each request that `requested` passes over, and each report that is not what it seems."""
    scenario, code = run.scenario, requests.mortality_code
    if code and code not in MORTALITY:
        yield f"not written: the mortality tables, since there is no code {code}"
    for stock in requests.mortality_stocks if code else ():
        if stock not in scenario.stock_codes:
            yield f"not written: the mortality table of {stock!r}, since there is no such stock"
    for number in [n for n in requests.indices if n > len(scenario.fisheries)]:
        yield f"not written: the abundance index of fishery {number}, since there is none such"
    for number in [n for n in requests.broods if n > len(scenario.stocks)]:
        yield f"not written: the brood table of stock {number}, since there is none such"
    for name in requests.monte_carlo:
        yield f"not written: the Monte Carlo report {name}; --games writes every game instead"
    if code in MISLABELLED:
        yield (
            f"as in the original, mortality code {code} gives the tables of code "
            f"{MISLABELLED[code]}; fisheries.csv has aeq_catch and aeq_deaths"
        )


def _line(first: int, values: Iterable[float], digits: str = "z.0f") -> str:
    return f"{first}\t" + "".join(f"{value:{digits}}\t" for value in values) + "\n"


def _yearly(run: Run, values: pd.Series | Array, digits: str = "z.0f") -> str:
    years = run.scenario.years
    rows = zip(years, np.reshape(np.asarray(values), (len(years), -1)), strict=True)
    return "".join(_line(year, row, digits) for year, row in rows)


def _exploitation(run: Run, method: int) -> dict[str, pd.Series]:
    """Method 1 is that of `Run.exploitation`. The cohort method divides by all the fish at sea."""
    if method == 1:
        return {"ohr": run.exploitation.ocean_rate, "thr": run.exploitation.total_rate}
    ages = run.ages[run.ages.age >= FISHED_AGES[0]]
    ocean, terminal, alive = (
        fish.groupby([ages.year, ages.stock], sort=False).sum()
        for fish in (
            (ages.preterminal_catch + ages.preterminal_incidental) * ages.adult_equivalent,
            ages.terminal_catch + ages.terminal_incidental,
            (ages.cohort - ages.natural_deaths) * ages.adult_equivalent,
        )
    )
    return {"ohr": ocean / alive, "thr": (ocean + terminal) / alive}


def _indices(run: Run, chosen: list[int]) -> tuple[str, str]:
    """The chosen fisheries' abundance indices: in all, and by stock."""
    by_stock, totals, parts = run._index_by_stock(), "", ""
    for row in chosen:
        name = run.scenario.fishery_names[row].replace("_", " ")
        name = f"'{name}" if FORMULA.match(name) else name
        rows = _yearly(run, by_stock[:, row].sum(axis=1))
        totals += f'"    ""{name} "\n' + rows.replace("\t\n", "\n")
        parts += f'"{name}"\n' + _yearly(run, by_stock[:, row])
    return totals, parts


def _mortality(run: Run, code: str, kind: str) -> str:
    """One stock's deaths in each fishery that takes it."""
    cells = run.catches[run.catches.stock == code]
    cells = cells.merge(run.ages[["year", "stock", "age", "adult_equivalent"]], how="left")
    cells["incidental"] = cells.shakers + cells.cnr_legal + cells.cnr_sublegal
    cells["deaths"] = cells.catch + cells.incidental
    # Unlike aeq_deaths, this discounts terminal deaths too, though those fish are mature.
    cells["weighted"] = cells.deaths * cells.adult_equivalent
    values = cells.groupby(["year", "fishery"], sort=False)[kind].sum().to_numpy()
    numbers = [run.scenario.fishery_names.index(name) for name in cells.fishery.unique()]
    heading = "Year\t" + "".join(f"{number:11}" for number in numbers) + "\n"
    if kind == "catch":
        return heading + _yearly(run, values)
    rows = zip(run.scenario.years, values.reshape(len(run.scenario.years), -1), strict=True)
    return heading + "".join(
        f"{year}\t" + "".join(f"{value:z11.0f}" for value in row) + "\n" for year, row in rows
    )


def _brood_table(run: Run, code: str) -> str:
    """Each whole brood's cohort at age 2, and its spawners and catches by age."""
    ages = run.ages[run.ages.stock == code].set_index(["year", "age"])
    cells = run.catches[run.catches.stock == code]
    home = cells.fishery.isin([f.name for f in run.scenario.fisheries if code in f.terminal_for])
    columns = [ages.spawners] + [
        cells[part].groupby(["year", "age"]).catch.sum() for part in (~home, home)
    ]
    text = ""
    for brood in run.scenario.years[: -FISHED_AGES[-1]]:
        life = [(brood + age, age) for age in FISHED_AGES]
        fates = [column.get(stage, 0) for column in columns for stage in life]
        text += _line(brood - 1900, [ages.cohort[life[0]], *fates])
    return text
