"""The invented coast, against what the original program made of it. See README.md."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from eumetric import InputError, InputWarning, coast, data_dir
from eumetric.__main__ import main

EXPECTED, VARIANTS = (Path(__file__).with_name(name) for name in ("expected", "variants"))
PLAIN = ["ceilings", "river_separate", "river_joint"]
CLOSE = {"rtol": 1e-9, "atol": 1e-6}

pytestmark = pytest.mark.filterwarnings("ignore::eumetric.coast.TargetWarning")


def scenario(name):
    return coast.read_crisp(data_dir("invented_crisp") / f"{name}.opt")


def variant(name):
    return coast.read_crisp(VARIANTS / name / "run.opt")


def assert_run_matches(scenario, folder):
    run = coast.simulate(scenario)
    for ours, name in ((run.stocks, "escapement"), (run.fisheries, "catch")):
        theirs = pd.read_csv(folder / f"{name}.csv")
        pd.testing.assert_frame_equal(ours[list(theirs)], theirs, check_dtype=False, **CLOSE)
    return run


def assert_games_match(scenario, folder):
    stocks, fisheries = (pd.read_csv(folder / f"{name}.csv") for name in ("escapement", "catch"))
    games = coast.replay(scenario, coast.original_ev(scenario))
    np.testing.assert_allclose(games.ev.ravel(), stocks.ev, rtol=1e-12)
    np.testing.assert_allclose(games.escapement.ravel(), stocks.escapement, **CLOSE)
    np.testing.assert_allclose(games.catch.ravel(), fisheries.catch, **CLOSE)


@pytest.mark.parametrize("name", PLAIN)
def test_every_column_and_text_table_is_the_originals(name):
    tables = coast.original_tables(assert_run_matches(scenario(name), EXPECTED / name))
    assert list(tables) == ["cat", "esc", "trm", "tim", "lim", "sim", "rt"]
    for suffix, text in tables.items():
        assert text == (EXPECTED / name / f"out{suffix}.prn").read_text(), suffix


@pytest.mark.parametrize("name", PLAIN)
def test_rates_indices_and_adult_equivalents_are_the_originals(name):
    run = coast.simulate(scenario(name))
    rates, index = (
        pd.read_csv(EXPECTED / name / f"{n}.csv") for n in ("exploitation", "abundance")
    )
    theirs = rates[["year", "stock", "ohr_1", "thr_1"]].set_axis(list(run.exploitation), axis=1)
    pd.testing.assert_frame_equal(run.exploitation, theirs, rtol=1e-12)
    pd.testing.assert_frame_equal(run.fisheries[list(index)], index, rtol=1e-12)
    factors = pd.read_csv(EXPECTED / "adult_equivalents.csv").loc[:, "aeq_2":].to_numpy()
    np.testing.assert_array_equal(run.ages.query("age > 1").adult_equivalent, factors.ravel())


def test_deaths_in_adult_equivalents_count_mature_fish_in_full():
    run = coast.simulate(scenario("ceilings"))
    ours = run.catches.groupby(["year", "stock", "fishery"]).aeq_deaths.sum()
    theirs = pd.read_csv(EXPECTED / "ceilings/stock_mortality.csv", index_col=[0, 1, 2])
    for fishery, column in [("Outer T", "aeq_deaths"), ("Quillon N", "deaths")]:
        pair = np.s_[:, "QUP", fishery]
        np.testing.assert_allclose(ours.loc[pair], theirs[column].loc[pair], rtol=1e-12)
    by_fishery = run.fisheries.set_index(["year", "fishery"]).aeq_deaths.sort_index()
    np.testing.assert_allclose(by_fishery, ours.groupby(["year", "fishery"]).sum())


def test_every_kind_of_draw_is_the_originals():
    monte = scenario("monte")
    assert list(monte.sampling.rules.values()) == [
        coast.Bootstrap(),
        coast.LogNormal(-0.05, 0.35),
        coast.Bootstrap(4711),
        coast.Bootstrap(4711),
        coast.Normal(1.02, 0.2),
    ]
    assert_games_match(monte, EXPECTED / "monte")


def test_the_tables_command_gives_files_that_run(tmp_path):
    assert main(["tables", "invented_crisp", str(tmp_path)]) == 0
    assert_run_matches(coast.read_crisp(tmp_path / "ceilings.opt"), EXPECTED / "ceilings")


@pytest.mark.parametrize(
    ("name", "like"),
    [
        ("mat_in_subfolder", "ceilings"),
        ("two_mat_files", "ceilings"),
        ("backslashes", "ceilings"),
        ("folder_case", "ceilings"),
        ("wrapped_rows", "ceilings"),
        ("loose_ends", "ceilings"),
        ("river_remarks", "river_joint"),
    ],
)
def test_a_variant_gives_the_plain_results(name, like):
    assert_run_matches(variant(name), EXPECTED / like)


@pytest.mark.parametrize("name", ["config_in_subfolder", "byte_order_mark"])
def test_a_variant_gives_the_plain_games(name):
    assert_games_match(variant(name), EXPECTED / "monte")
    assert coast.simulate(variant(name)).stocks.equals(coast.simulate(scenario("monte")).stocks)


def test_the_variants_keep_their_bytes():
    assert b"\r\n" in (VARIANTS / "backslashes/run.opt").read_bytes()
    assert (VARIANTS / "byte_order_mark/run.opt").read_bytes().startswith(b"\xef\xbb\xbf")
    assert variant("byte_order_mark").title == "Côte inventée – survie aléatoire"


def test_other_wording_of_the_settings_gives_the_same_games():
    with pytest.warns(InputWarning, match=r"coast\.monte, line 6: track catch has no effect"):
        worded = variant("monte_wording")
    assert_games_match(worded, EXPECTED / "monte")


def test_without_a_start_year_every_year_is_drawn():
    assert_games_match(variant("no_start_year"), VARIANTS / "no_start_year/expected")


def test_a_mistyped_forced_year_is_refused():
    with pytest.raises(InputError, match=r"coast\.cei, line 20: .*2006 to 2014; got 2090"):
        variant("forced_year_typo")


def test_the_terminal_run_table_counts_from_the_option_files_age():
    run = coast.simulate(replace(variant("loose_ends").with_stock("QUP", name=""), title="A copy"))
    from_4 = (VARIANTS / "loose_ends/expected/outtrm.prn").read_text()
    from_3 = (EXPECTED / "ceilings/outtrm.prn").read_text()
    assert coast.original_tables(run)["trm"] == from_4
    assert coast.original_tables(run, youngest_age=3)["trm"] == from_3
    with pytest.raises(InputError, match="youngest_age must be one of 2, 3, 4, 5"):
        coast.original_tables(run, 1)


def test_a_scenario_from_tables_counts_from_age_3(invented):
    run = coast.simulate(invented)
    assert coast.original_tables(run) == coast.original_tables(run, 3)
    assert coast.original_tables(run) != coast.original_tables(run, 2)


@pytest.mark.parametrize("games", [10**7, 10**10, 10**20])
def test_more_draws_than_memory_holds_are_refused(games):
    with pytest.raises(InputError, match="over the limit of 100,000,000; ask for fewer games"):
        coast.original_ev(scenario("monte"), games)


@pytest.mark.parametrize("seed", [0, -1, 1.5, 2**31 - 1, 2**32 + 1])
def test_a_seed_that_the_original_cannot_use_is_refused(seed):
    with pytest.raises(InputError, match="seed must be"):
        coast.original_ev(scenario("monte"), seed=seed)


def test_draws_with_nothing_random_are_doubted():
    monte = scenario("monte")
    fixed = replace(monte, sampling=replace(monte.sampling, rules={}))
    with pytest.warns(InputWarning, match="all games are alike"):
        assert (coast.original_ev(fixed) == monte.ev()).all()
