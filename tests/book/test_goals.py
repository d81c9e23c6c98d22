"""A biologist runs the lesson on goals and reference points with tables of their own."""

import runpy

import numpy as np
import pandas as pd
from support import ROOT
from support.lessons import cells, changed, kernel

from eumetric import copy_tables, equilibrium, escapement
from eumetric._core.lessons import tags

PATH = ROOT / "chapters/synthesis/03_goals.ipynb"
LESSON = cells(PATH, "code")
FOLDERS = {"salmon_folder": "river", "groundfish_folder": "sea"}


def test_other_stocks_get_their_own_advice_twice_and_no_file_changes(tmp_path):
    river, sea = tmp_path / "river", tmp_path / "sea"
    copy_tables("invented_groundfish", sea, xlsx=True)
    ages = np.arange(3, 81)
    rockfish = {"age": ages, "weight_kg": (1 - np.exp(-0.06 * ages)) ** 3, "m": 0.04}
    rockfish |= {"selectivity": np.minimum(ages / 12, 1), "maturity": np.minimum(ages / 20, 1)}
    pd.DataFrame(rockfish).to_excel(sea / "ages.xlsx", index=False)
    river.mkdir()
    random = np.random.default_rng(0)
    pinks = {"escapement": random.integers(1e5, 9e5, 11), "harvest": random.integers(1e6, 3e6, 11)}
    pd.DataFrame(pinks).assign(year=range(2010, 2021), age_2=1).to_csv(river / "runs.csv")

    with kernel(tmp_path) as run:
        for _ in range(2):
            before = {path: path.read_bytes() for path in tmp_path.rglob("*.*")}
            shown = "".join(run(changed(cell, FOLDERS)) for cell in LESSON)
            assert all(path.read_bytes() == content for path, content in before.items())

    assert "history is still the invented one" in shown
    assert "CHECK FIRST" not in shown
    f40 = equilibrium.reference_points(equilibrium.read_stock(sea)).f["F40%"]
    for results in ("results_1", "results_2"):
        assert f"hold F to {f40:.3f}" in (sea / results / "advice.csv").read_text("utf-8")
        assert len(pd.read_csv(river / results / "broods.csv")) == 11


def advice_after_editing(tmp_path, edits):
    """The lesson's two paragraphs, when each of these tables has had its edit."""
    copy_tables("invented_salmon", tmp_path / "river")
    copy_tables("invented_groundfish", tmp_path / "sea")
    for name, edit in edits.items():
        edit(pd.read_csv(tmp_path / name)).to_csv(tmp_path / name, index=False)
    with kernel(tmp_path) as run:
        for cell in LESSON:
            if "stub" in tags(cell):
                break
            run(changed(cell, FOLDERS))
    saved = (tmp_path / folder / "results_1/advice.csv" for folder in FOLDERS.values())
    return [pd.read_csv(path).Advice[0] for path in saved]


def test_left_over_numbers_and_a_history_of_decline_are_named_in_the_advice(tmp_path):
    salmon, groundfish = advice_after_editing(
        tmp_path,
        {
            "river/runs.csv": lambda runs: runs.assign(
                escapement=runs.escapement + 100 * (runs.year < 2015)
            ),
            "sea/ages.csv": lambda ages: ages.assign(m=0.3),
            # Recruits per spawner are few, and fewest when spawners are scarce.
            "sea/history.csv": lambda history: history.assign(
                ssb_t=np.linspace(9e4, 3e4, len(history)),
                recruits_thousands=np.linspace(2e4, 2e3, len(history)),
            ),
        },
    )
    assert "still the invented ones, from 2015 on" in salmon
    assert "the column other_f, the last row of ages" in groundfish
    assert "the stock would shrink at that F" in groundfish


def test_the_intervals_hold_the_truth_as_often_as_the_lesson_says():
    """The first 100 of the benchmark's histories, which are too slow for the lesson to run."""
    study, random = (
        runpy.run_path(str(ROOT / "benchmarks/bench_goals.py")),
        np.random.default_rng(1),
    )
    stock = study["USUAL"] | {"phi": 0.8}
    fits = (escapement.fit(study["history"](random, **stock)) for _ in range(100))
    held = pd.DataFrame(study["judged"](fit, stock["alpha"]) for fit in fits).mean()
    prose = " ".join(cell.source for cell in cells(PATH, "markdown"))
    assert "autocorrelation of 0.8" in prose
    assert "over three times as often" in prose and 1 - held["plain Smsy"] > 3 * 0.05
    assert "at least nine times in ten" in prose and held["Smsy"] >= 0.9
