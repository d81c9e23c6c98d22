"""Every target row of every paper, against what the library computes."""

from functools import cache

import pandas as pd
import pytest

from eumetric import InputError, scorecard
from eumetric.replication import STATUSES, TARGETS, papers, totals

# Rows that reproduce, rows that are calibrated, and all rows. No row may quietly change sides.
COUNTS = {
    "funk1983": (149, 0, 193),
    "major1983": (647, 0, 687),
    "reeves1980": (404, 128, 563),
    "crisp-theory": (113, 0, 115),
    "staley1978": (385, 116, 609),
}

card = cache(scorecard)


def test_every_paper_is_counted():
    assert set(papers()) == set(COUNTS)
    assert list(scorecard().paper.unique()) == list(papers())


@pytest.mark.parametrize("paper", papers())
def test_target_rows_are_within_tolerance(paper):
    rows = card(paper)
    misses = rows[rows.status.isin(TARGETS) & ~rows.agrees]
    assert misses.empty, misses[["id", "printed", "computed", "tolerance"]].to_string()


@pytest.mark.parametrize("paper", papers())
def test_every_row_is_shown_once_with_a_status(paper):
    rows = card(paper)
    assert list(rows)[:6] == ["paper", "id", "printed", "computed", "tolerance", "status"]
    assert rows.id.is_unique
    assert set(rows.status) <= set(STATUSES)
    assert rows.headline.sum() == len(papers()[paper].headlines)
    counts = totals(rows).loc[paper]
    assert (counts.reproduces, counts.calibrated, len(rows)) == COUNTS[paper]


def test_a_missed_or_uncomputed_target_counts_as_failed():
    rows = card("funk1983")
    broken = rows.assign(agrees=rows.agrees & (rows.id != "ypr_barbed"))
    assert totals(broken).loc["funk1983", ["reproduces", "failed"]].tolist() == [148, 1]
    assert not rows.agrees[pd.isna(rows.computed)].any()


def test_an_unknown_paper_is_refused():
    with pytest.raises(InputError, match="funk1983"):
        scorecard("funk")
