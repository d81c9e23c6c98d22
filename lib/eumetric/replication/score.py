"""Run the papers' models and set the results beside the printed ones."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib import import_module
from typing import Any, TypeAlias

import pandas as pd

from eumetric._core import checks, old_names
from eumetric._core.paths import PaperTables, data_dir

Rows: TypeAlias = Iterator[tuple[str, Any]]

STATUSES = {
    "reproduces": "The library gives the printed value, within the row's tolerance.",
    "calibrated": "It agrees, but an input was fitted to make it agree. Never a reproduction.",
    "paper-error": "The paper's own inputs and method give another value.",
    "scan-error": "The scanned text is damaged here.",
    "unresolved": "We cannot get the printed value, or can only by a guess.",
    "input-lost": "An input that it needs was never printed, or was lost with a figure.",
}
TARGETS = ("reproduces", "calibrated")
LEADING_COLUMNS = ["paper", "id", "printed", "computed", "tolerance", "status"]
# A difference of exactly the tolerance must not fail on its binary representation.
FLOAT_SLACK = 1e-12


@dataclass(frozen=True)
class Paper:
    """One paper on the scorecard.

    `claim` says how close its reproductions are, `headlines` are the ids of the rows that carry
    its conclusions, and `compute` runs the model and yields an id and a value for each row.
    `side` is a regular expression for the ids of the rows that are side arithmetic: those that do
    not move when the chapter's core model is broken.
    """

    title: str
    chapter: int
    claim: str
    headlines: tuple[str, ...]
    compute: Callable[[], Rows]
    side: str = ""


def papers() -> dict[str, Paper]:
    """Every paper by its folder name, in the order of the chapters."""
    found = {name: _paper(name) for name in _names()}
    return dict(sorted(found.items(), key=lambda item: item[1].chapter))


def scorecard(paper: str | None = None) -> pd.DataFrame:
    """Every printed result of one paper, or of all, beside the value that the library computes.

    The columns are paper, id, printed, computed, tolerance and status; then `agrees` (within
    tolerance), `headline`, the row's where, quantity, conditions, unit and note, and `evidence`.
    That is "model" if breaking the chapter's core model moves the row, and otherwise "side".
    `computed` is NaN where too much is lost to compute it.
    """
    if paper is None:
        return pd.concat([_score(name) for name in papers()], ignore_index=True)
    checks.choice("paper", paper, _names())
    return _score(paper)


def failed(card: pd.DataFrame) -> pd.Series:
    """Which of a scorecard's rows are targets that miss their tolerance."""
    return card.status.isin(TARGETS) & ~card.agrees


def totals(card: pd.DataFrame) -> pd.DataFrame:
    """Count a scorecard's rows by paper and status. A target row that misses counts as `failed`."""
    outcome = card.status.mask(failed(card), "failed")
    counts = pd.crosstab(card.paper, outcome)
    counts = counts.reindex(card.paper.unique(), columns=[*STATUSES, "failed"], fill_value=0)
    return counts.rename_axis(index="paper", columns=None)


def summary(card: pd.DataFrame) -> pd.DataFrame:
    """Count a scorecard's rows by paper, with the results of the model apart from the rest.

    `model` is `reproduced` + `calibrated` + `missed`, for whatever reason. `side` counts the side
    arithmetic, and `side_reproduced` its passes. `not_computed` rows have lost too much to try.
    """
    model, lost = card.evidence == "model", card.computed.isna()
    reproduced = (card.status == "reproduces") & card.agrees
    calibrated = (card.status == "calibrated") & card.agrees
    counted = {
        "model": model,
        "reproduced": model & reproduced,
        "calibrated": model & calibrated,
        "missed": model & ~reproduced & ~calibrated,
        "side": ~model & ~lost,
        "side_reproduced": ~model & reproduced,
        "not_computed": lost,
    }
    return pd.DataFrame(counted).groupby(card.paper, sort=False).sum()


def _names() -> list[str]:
    return sorted(path.parent.name for path in data_dir().glob("*/published.csv"))


def _paper(name: str) -> Paper:
    return import_module(f"eumetric.replication.{name.replace('-', '_')}").PAPER


def _score(name: str) -> pd.DataFrame:
    paper = _paper(name)
    rows = PaperTables(name).table("published")
    described = ["where", "quantity", "conditions", "unit", "note"]
    rows[described] = rows[described].astype(object).fillna("")
    rows["status"] = rows.id.map(old_names.WITHDRAWN_TARGETS).fillna(rows.status)
    results = {row_id: float(value) for row_id, value in paper.compute()}
    rows = rows.assign(paper=name, computed=rows.id.map(results))
    allowed = rows.tolerance + FLOAT_SLACK * rows.printed.abs()
    rows["agrees"] = (rows.computed - rows.printed).abs() <= allowed
    rows["headline"] = rows.id.isin(paper.headlines)
    side = rows.id.str.fullmatch(paper.side) | rows.computed.isna()
    rows["evidence"] = side.map({False: "model", True: "side"})
    return rows[[*LEADING_COLUMNS, "agrees", "headline", *described, "evidence"]]
