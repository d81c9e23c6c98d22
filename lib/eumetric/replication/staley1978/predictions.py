"""Tables 5 to 9: the simulation's predictions, and how far ours are from them."""

from collections.abc import Callable
from functools import cache

import pandas as pd

from eumetric import seasons
from eumetric.replication.paper import Rows
from eumetric.seasons import Fishery, staley

THOUSAND = 1000
INDICATORS = {
    "chinook-escapement": "chinook_escapement_fish",
    "coho-escapement": "coho_escapement_fish",
    "troll-chinook-catch": "troll_chinook_landed_fish",
    "troll-coho-catch": "troll_coho_landed_fish",
    "troll-effort": "troll_effort_boat_days",
    "sport-chinook-catch": "sport_chinook_landed_fish",
    "sport-coho-catch": "sport_coho_landed_fish",
    "sport-effort": "sport_effort_boat_days",
}
TABLE_5 = {
    "chinook-escapement": "chinook_escapement_fish",
    "coho-escapement": "coho_escapement_fish",
    "troll-landed-value": "troll_value_dollars",
    "sport-value": "sport_value_dollars",
}


def rows(fishery: Fishery) -> Rows:
    runs = _run(fishery)
    yield from _cells(runs)
    present, optimal = runs.loc[5, 1], runs.loc[5, 2]
    yield "s52-sport-loss", present.sport_value_dollars - optimal.sport_value_dollars
    yield "s52-troll-gain", optimal.troll_value_dollars - present.troll_value_dollars
    for gear in ("sport", "troll"):
        pounds, fish = (present[f"{gear}_chinook_landed_{unit}"] for unit in ("lb", "fish"))
        yield f"t6-a00-{gear}-weight", pounds / fish
    yield "t8-a09-coho-shakers", runs.coho_release_deaths_fish[8, 9] / THOUSAND


def errors(fishery: Fishery, adjust: Callable[[Fishery], Fishery] | None = None) -> pd.DataFrame:
    """Each cell of Tables 5 to 9 beside a fishery's prediction; `adjust` changes every scenario.

    The columns are `table`, `row`, `indicator`, `printed`, `ours`, the relative `error`, whether
    it is `within` tolerance, and its `sample`: "in" if it went into the calibration, "out" if
    not, "misread" if the scan is damaged, and "given" if it is an input or zero by construction.
    """
    cells = _printed().assign(ours=pd.Series(dict(_cells(_run(fishery, adjust)))))
    return cells.assign(
        error=cells.ours / cells.printed.where(cells.printed > 0) - 1,
        within=(cells.ours - cells.printed).abs() <= cells.tolerance,
    )


def summary(cells: pd.DataFrame) -> pd.Series:
    """The count of some rows of `errors`, their median, 90th percentile and worst, and misses."""
    size = cells.error.abs()
    spread = {"median": size.median(), "90th": size.quantile(0.9), "worst": size.max()}
    return pd.Series({"cells": len(cells), **spread, "misses": (~cells.within).sum()})


def _run(fishery: Fishery, adjust: Callable[[Fishery], Fishery] | None = None) -> pd.DataFrame:
    scenarios = staley.scenarios(fishery)
    scenarios |= {(5, row): policy for row, policy in staley.table_5(fishery).items()}
    if adjust:
        scenarios = {name: adjust(one) for name, one in scenarios.items()}
    return seasons.compare(scenarios).sort_index()


def _cells(runs: pd.DataFrame) -> Rows:
    for (table, row), totals in runs.to_dict("index").items():
        if table == 5:
            yield from ((f"t5-r{row}-{name}", totals[column]) for name, column in TABLE_5.items())
        else:
            for name, column in INDICATORS.items():
                yield f"t{table}-a{row:02}-{name}", totals[column] / THOUSAND


@cache
def _printed() -> pd.DataFrame:
    published = staley.table("published").set_index("id")
    place = published.index.to_series().str.extract(r"t([5-9])-[ar](\d+)-(.+)")
    place.columns = ["table", "row", "indicator"]
    cells = place[place.indicator.isin([*INDICATORS, *TABLE_5])].astype({"table": int, "row": int})
    sample = published.status.map({"calibrated": "in", "scan-error": "misread"}).fillna("out")
    sample[published.note.str.contains("not a test", na=False)] = "given"
    return cells.join(published[["printed", "tolerance"]]).assign(sample=sample)
