"""The real 30-stock coast, against the original program's results. The files are read in place."""

import os
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from eumetric import coast

FOLDER = Path(os.environ.get("EUMETRIC_CRISP_DIR", ""))
SCENARIOS = [
    "bare",
    "no_ceilings",
    "base",
    "ceilings",
    "quotas",
    "enhancement",
    "river_weak",
    "river_strong",
    "river_combined",
    "river_rate",
]
CLOSE = {"rtol": 1e-9, "atol": 1e-6}

pytestmark = [
    pytest.mark.skipif(
        not os.environ.get("EUMETRIC_CRISP_DIR"),
        reason="needs CRiSP Harvest's inputs/ and expected/ in the folder EUMETRIC_CRISP_DIR",
    ),
    pytest.mark.filterwarnings("ignore::eumetric.coast.TargetWarning"),
]


@cache
def scenario(name, corrected=False):
    return coast.read_crisp(FOLDER / "inputs" / f"{name}.opt", corrected=corrected)


def expected(name, table):
    return pd.read_csv(FOLDER / "expected" / name / f"{table}.csv")


def unaccounted(run):
    fates = run.ages.loc[:, "natural_deaths":"still_at_sea"].sum(axis=1)
    return fates - run.ages.cohort


@pytest.mark.parametrize("name", SCENARIOS)
def test_every_column_is_the_originals(name):
    run = coast.simulate(scenario(name))
    pd.testing.assert_frame_equal(run.stocks, expected(name, "escapement"), **CLOSE)
    theirs = expected(name, "catch")
    pd.testing.assert_frame_equal(run.fisheries[list(theirs)], theirs, check_dtype=False, **CLOSE)


def test_recorded_games_replay_as_one_batch():
    stocks, fisheries = expected("monte", "escapement"), expected("monte", "catch")
    ev = stocks.ev.to_numpy().reshape(5, 27, 30)
    games = coast.replay(scenario("monte"), ev)
    np.testing.assert_allclose(games.escapement.ravel(), stocks.escapement, **CLOSE)
    np.testing.assert_allclose(games.catch.ravel(), fisheries.catch, **CLOSE)
    np.testing.assert_allclose(coast.original_ev(scenario("monte")), ev, rtol=1e-12)


def test_output_tables_are_the_originals():
    for suffix, text in coast.original_tables(coast.simulate(scenario("base"))).items():
        assert text == (FOLDER / "expected" / "base" / f"out{suffix}.prn").read_text(), suffix


def test_the_shipped_option_file_gives_the_shipped_catches():
    run = coast.simulate(coast.read_crisp(FOLDER / "inputs" / "proto.OPT"))
    shipped = (FOLDER / "expected" / "base" / "protocat.prn").read_text()
    assert coast.original_tables(run)["cat"].split() == shipped.split()


@pytest.mark.parametrize("name", SCENARIOS)
def test_corrected_scenarios_conserve_fish(name):
    assert unaccounted(coast.simulate(scenario(name, corrected=True))).abs().max() < 1e-6


def test_the_original_kills_fish_that_are_not_there():
    assert unaccounted(coast.simulate(scenario("base"))).sum() == pytest.approx(42_000, abs=1000)


def test_only_the_closed_years_of_the_river_are_reported():
    run = coast.simulate(scenario("river_weak"))
    closed = run.fisheries.query("fishery == 'Col R N' and rel_hr == 0").year
    assert list(run.problems.query("problem == 'the run is below the goal'").year) == list(closed)
    assert len(closed)
    assert coast.simulate(scenario("base")).problems.empty


@pytest.mark.parametrize("corrected", [False, True])
def test_a_low_goal_defeats_the_original_but_not_the_correction(corrected):
    goal = {1995: 20_000}
    river = coast.River(
        "Columbia", ["Col R N"], ["URB", "SPR"], "combined", goal, forced_years=goal
    )
    low = replace(scenario("base"), rivers=[river], river_gives_up=not corrected)
    run = coast.simulate(low)
    adults = run.ages.query("year == 1995 and stock in ['URB', 'SPR'] and age >= 3")
    escaped = (adults.spawners + adults.dam_loss).sum()
    assert escaped == pytest.approx(20_000 if corrected else 114_000, rel=0.005)
    assert list(run.problems.problem) == ([] if corrected else ["the iteration did not converge"])


@pytest.mark.parametrize(
    ("name", "defect", "stock", "largest"),
    [
        ("base", "dam_loss_twice", "URB", -0.010),
        ("enhancement", "ignore_brood_limit", "STL", 0.933),
        ("river_rate", "first_survival_for_all", "MCB", 0.036),
        ("ceilings", "closure_is_harmless", "FRL", 0.104),
        ("ceilings", "ceilings_lapse", "MCB", -0.606),
    ],
)
def test_each_defect_moves_escapement_as_the_docs_say(name, defect, stock, largest):
    original = coast.simulate(scenario(name)).stocks
    mended = coast.simulate(replace(scenario(name), **{defect: False})).stocks
    change = original.escapement / mended.escapement - 1
    worst = change.abs().idxmax()
    assert (original.stock[worst], round(change[worst], 3)) == (stock, largest)


def test_correcting_everything_barely_moves_the_commissions_own_run():
    original, mended = (coast.simulate(scenario("base", corrected)) for corrected in (False, True))
    assert 0.005 < (original.stocks.escapement / mended.stocks.escapement - 1).abs().max() < 0.015
    assert mended.problems.empty
