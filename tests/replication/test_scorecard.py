"""Every target row of every paper, against what the library computes."""

from functools import cache

import pandas as pd
import pytest
from support import ROOT

from eumetric import InputError, copy_tables, scorecard
from eumetric.replication import STATUSES, TARGETS, papers, summary, totals

card = cache(scorecard)


def test_every_paper_is_counted():
    assert len(papers()) == 5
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
    counts = summary(rows).loc[paper]
    assert counts.model + counts.side + counts.not_computed == len(rows)
    assert counts.reproduced + counts.side_reproduced == totals(rows).reproduces[paper]


def test_a_missed_or_uncomputed_target_counts_as_failed():
    rows = card("funk1983")
    broken = rows.assign(agrees=rows.agrees & (rows.id != "ypr_barbed"))
    change = (totals(broken) - totals(rows)).loc["funk1983"]
    assert (change.reproduces, change.failed) == (-1, 1)
    assert (summary(broken) - summary(rows)).missed["funk1983"] == 1
    assert not rows.agrees[pd.isna(rows.computed)].any()


def test_an_unknown_paper_is_refused():
    with pytest.raises(InputError, match="funk1983"):
        scorecard("funk")


def test_the_readme_gives_the_scorecards_counts():
    readme, counts = (ROOT / "README.md").read_text("utf-8"), summary(card())
    for row in counts[["model", "reproduced", "calibrated", "missed"]].to_numpy():
        assert "` | " + " | ".join(f"{count:,}" for count in row) + " |" in readme
    in_all = counts.sum()
    assert f"{in_all.side_reproduced:,} of {in_all.side:,} numbers" in readme
    assert f"and {in_all.not_computed} have lost" in readme


def test_a_target_that_was_withdrawn_does_not_fail_a_released_copy(tmp_path, monkeypatch):
    copy_tables("staley1978", tmp_path / "staley1978")
    path = tmp_path / "staley1978" / "published.csv"
    rows = pd.read_csv(path, index_col="id")
    rows.loc["s61-near-zero", "status"] = "reproduces"
    rows.to_csv(path)
    monkeypatch.setenv("EUMETRIC_DATA", str(tmp_path))
    assert totals(scorecard()).failed.tolist() == [0]
