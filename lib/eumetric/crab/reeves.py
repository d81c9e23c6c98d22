"""Reeves and Marasco's stock, their management options, and the tables of their appendices."""

from dataclasses import replace

from eumetric._core.paths import PaperTables
from eumetric._core.units import MILLION
from eumetric.crab.loading import read_stock
from eumetric.crab.results import Run
from eumetric.crab.simulation import simulate
from eumetric.crab.stock import Stock
from eumetric.recruitment import BevertonHolt, Ricker

_TABLES = PaperTables("reeves1980")
FOLDER, table, constants = _TABLES.folder, _TABLES.table, _TABLES.constants
CALIBRATED_AGES = range(6, 11)


def reeves_1980() -> Stock:
    """Red king crab of the southeastern Bering Sea in 1970-79, as the paper's program ran them.

    The 1979 catchability, the first males of ages 6 to 10, the 7-inch availability and the market
    are calibrated to the printed results.
    """
    return read_stock(FOLDER)


def as_printed(stock: Stock) -> Stock:
    """The same stock with the printed 1979 catchability and first males, not the calibrated."""
    given = constants()
    catchability, males = stock.catchability.copy(), stock.males.initial_crabs.copy()
    catchability[1979 - stock.first_year] = given.printed_q_1979
    for age in CALIBRATED_AGES:
        males[age - stock.first_age] = MILLION * given[f"printed_males_age{age}_millions"]
    return replace(
        stock, catchability=catchability, males=replace(stock.males, initial_crabs=males)
    )


def curves() -> dict[str, Ricker | BevertonHolt]:
    """The two spawner-recruit curves of Appendix Table 5-2, in single crabs."""
    given = constants()
    a1, a2 = given.beverton_holt_a1, given.beverton_holt_a2
    return {
        "Ricker": Ricker(given.ricker_a1, given.ricker_a2),
        "Beverton-Holt": BevertonHolt(1 / a2, a1 / a2),
    }


def labels() -> dict[str, str]:
    """A short description of each option, by name."""
    return table("options").set_index("option").label.to_dict()


def run_options(stock: Stock, years: int | None = None) -> dict[str, Run]:
    """The paper's ten runs by name: "actual", "effort2x", "limit525", "extended2x" and the rest."""
    efforts = {"actual": None, **dict(list(table("option_effort").groupby("pattern")))}
    return {
        row.option: simulate(stock, row.size_limit_in, potlifts=efforts[row.pattern], years=years)
        for row in table("options").itertuples()
    }
