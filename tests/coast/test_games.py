"""Monte Carlo games: the draws, the batch against single runs, and sharing out the work."""

from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from eumetric import InputError, coast

pytestmark = pytest.mark.filterwarnings("ignore::eumetric.coast.TargetWarning")
GAMES = 600


@pytest.fixture(scope="module")
def short(invented):
    return replace(invented, last_year=2018)


@pytest.fixture(scope="module")
def games(short):
    return coast.monte_carlo(short, GAMES, seed=1, progress=False)


def assert_same(found, games):
    for name in ("ev", "escapement", "catch"):
        np.testing.assert_array_equal(getattr(found, name), getattr(games, name))
    pd.testing.assert_frame_equal(found.problems, games.problems)


@pytest.mark.parametrize("defects", [False, True])
@pytest.mark.parametrize(("policy", "goal"), [("weak", [30e3, 2500]), ("combined", 9000)])
def test_each_game_of_a_batch_is_its_own_single_run(short, games, policy, goal, defects):
    goals = dict.fromkeys(range(2013, 2019), goal)
    river = replace(short.rivers[0], policy=policy, goals=goals, forced_years=goals)
    switches = dict.fromkeys(coast.DEFECTS, defects)
    scenario = replace(short, rivers=[river], **switches)
    batch = coast.replay(scenario, games.ev[:30])
    for game in (0, 17, 29):
        run = coast.simulate(scenario, games.ev[game])
        np.testing.assert_allclose(batch.escapement[game].ravel(), run.stocks.escapement, rtol=1e-9)
        np.testing.assert_allclose(batch.catch[game].ravel(), run.fisheries.catch, rtol=1e-9)
        own = batch.problems.query("game == @game").drop(columns="game")
        assert own.values.tolist() == run.problems.values.tolist()


def test_a_bootstrap_takes_whole_years_from_before_the_start(short, games):
    known = short.ev()[:10]
    assert games.escapement.shape == (GAMES, 18, 8)
    assert (games.ev[:, :10] == known).all()
    picked = (games.ev[:, 10:, None] == known).all(axis=-1)
    assert (picked.sum(axis=-1) == 1).all()
    assert stats.chisquare(picked.sum(axis=(0, 1))).pvalue > 0.01


def test_normal_rules_are_independent_and_other_stocks_are_not_random(short):
    rules = {"ALD": coast.LogNormal(-0.1, 0.5), "BIR": coast.Normal(1, 0.6)}
    found = coast.monte_carlo(replace(short, sampling=coast.Sampling(rules, 2011)), 250, 2)
    logs, plain = np.log(found.ev[:, 10:, 0]).ravel(), found.ev[:, 10:, 1].ravel()
    assert stats.kstest(logs, stats.norm(-0.1, 0.5).cdf).pvalue > 0.01
    assert stats.kstest(plain, stats.norm(1, 0.6).cdf).pvalue > 0.01
    assert abs(np.corrcoef(logs, plain)[0, 1]) < 0.06
    assert (found.ev[:, 10:, 2:] == 1).all()
    assert plain.min() < 0 <= found.escapement.min()


def test_a_seed_fixes_each_game_however_many_there_are(short, games):
    np.testing.assert_array_equal(coast.monte_carlo(short, 7, seed=1).ev, games.ev[:7])
    assert (coast.monte_carlo(short, 7, seed=2).ev != games.ev[:7]).any()
    unseeded = coast.monte_carlo(short, 7)
    assert_same(coast.monte_carlo(short, 7, unseeded.seed), unseeded)


@pytest.mark.parametrize("rule", [coast.Bootstrap(), coast.LogNormal(0, 0.5)])
@pytest.mark.parametrize("last_year", [2012, 2029, 2030, 2031, 2055])
def test_a_seed_fixes_each_year_whenever_the_run_ends(unmanaged, rule, last_year):
    long = replace(unmanaged, last_year=2060, sampling=coast.Sampling({"ALD": rule}, 2011))
    ev = coast.monte_carlo(long, 5, 1).ev
    found = coast.monte_carlo(replace(long, last_year=last_year), 3, 1).ev
    np.testing.assert_array_equal(found, ev[:3, : last_year - 2000])
    assert (ev[:, 10:30] != ev[:, 30:50]).any()


@pytest.mark.parametrize(("listed_to", "span"), [(2010, 20), (2017, 7)])
def test_a_run_of_the_usual_span_draws_straight_from_one_stream(unmanaged, listed_to, span):
    listed = unmanaged.with_stock("ALD", ev=dict.fromkeys(range(2001, listed_to + 1), 1))
    sampling = coast.Sampling({"ALD": coast.Normal(1, 1)}, 2011)
    found = coast.monte_carlo(replace(listed, sampling=sampling, last_year=2010 + span), 3, 5).ev
    stream = np.random.default_rng(np.random.SeedSequence(5, spawn_key=(1, 0)))
    np.testing.assert_array_equal(found[:, 10:, 0], 1 + stream.standard_normal((3, span)))


@pytest.mark.parametrize(
    ("rule", "start_year", "says"),
    [(coast.Bootstrap(), 2015, "none after 2010 has an ev"), (coast.Normal(1, 1), 11, "in full")],
)
def test_a_doubtful_start_year_says_so(short, rule, start_year, says):
    with pytest.warns(UserWarning, match=says):
        coast.monte_carlo(replace(short, sampling=coast.Sampling({"ALD": rule}, start_year)), 2)


def test_a_bootstrap_with_no_luck_to_pick_from_says_so(short):
    with pytest.warns(UserWarning, match="all have the same EV"):
        coast.monte_carlo(replace(short, stocks=[replace(s, ev={}) for s in short.stocks]), 2)


@pytest.mark.parametrize("chunk_size", [1, 333, 10_000])
def test_threads_and_chunk_sizes_change_nothing(short, games, chunk_size):
    with ThreadPoolExecutor(2) as pool:
        assert_same(coast.monte_carlo(short, GAMES, 1, pool, chunk_size=chunk_size), games)


def test_processes_change_nothing(short, games):
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        assert_same(coast.monte_carlo(short, GAMES, 1, pool), games)


def test_a_dask_cluster_changes_nothing(short, games, dask_executor):
    assert_same(coast.monte_carlo(short, GAMES, 1, dask_executor), games)


def test_the_progress_bar_shows_for_long_runs_or_when_asked(short, capsys, monkeypatch):
    def shown(**switch):
        coast.monte_carlo(short, 3, 1, **switch)
        return "3/3" in capsys.readouterr().err

    monkeypatch.setattr("eumetric.coast.games.SECONDS_BEFORE_PROGRESS", 3600)
    assert shown(progress=True) and not shown()
    monkeypatch.setattr("eumetric.coast.games.SECONDS_BEFORE_PROGRESS", 0)
    assert shown() and not shown(progress=False)


def test_quantiles_place_games_at_the_middles_of_their_shares(short):
    four = coast.monte_carlo(short, 4, 1)
    found = four.quantiles("BIR", [0.125, 0.375, 0.625, 0.875]).loc[2018]
    assert four.quantiles("BIR").index.name == "year"
    np.testing.assert_allclose(found, sorted(four.escapement_of("BIR")[2018]))


def test_games_with_nothing_random_say_so(short):
    with pytest.warns(UserWarning, match="all games are alike"):
        found = coast.monte_carlo(replace(short, sampling=None), 2)
    np.testing.assert_array_equal(*found.escapement)


def test_the_originals_generator_is_park_and_millers(short):
    # Their published test: from a seed of 1, the 10,000th state is 1043618065.
    scenario = replace(short, last_year=2011)
    picked = int(1043618065 / (2**31 - 1) * 10)
    assert (coast.original_ev(scenario, 10_000, 1)[-1, 10] == short.ev()[picked]).all()


def test_the_originals_normal_draws_keep_their_spare_for_the_same_stock(short):
    rules = {"BIR": coast.Normal(1, 1), "ALD": coast.Normal(1, 1)}
    scenario = replace(short, last_year=2011, sampling=coast.Sampling(rules, 2011))
    v = np.reshape([2 * pow(16807, n, 2**31 - 1) / (2**31 - 1) - 1 for n in range(1, 21)], (-1, 2))
    v = v[(v**2).sum(axis=1) < 1][:2]
    r = (v**2).sum(axis=1, keepdims=True)
    (birch_spare, birch), (alder_spare, alder) = v * np.sqrt(-2 * np.log(r) / r)
    found = coast.original_ev(scenario, 2, 1)[:, 10, :2]
    np.testing.assert_allclose(found - 1, [[alder, birch], [alder_spare, birch_spare]])


@pytest.mark.parametrize(
    "bad",
    [
        {"games": 0},
        {"executor": ProcessPoolExecutor},
        {"games": 2.5},
        {"seed": -1},
        {"seed": "1"},
        {"chunk_size": 0},
        {"executor": 4},
        {"progress": "no"},
        {"games": 10**13},
    ],
)
def test_bad_arguments_are_named(short, bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        coast.monte_carlo(short, **{"games": 2} | bad)


def test_a_run_that_ends_before_the_random_years_says_so(short):
    with pytest.warns(UserWarning, match="all games are alike"):
        coast.monte_carlo(replace(short, last_year=2010), 2)


def test_a_bootstrap_needs_earlier_years(short):
    with pytest.raises(InputError, match="earlier years"):
        coast.monte_carlo(replace(short, sampling=replace(short.sampling, start_year=2001)), 2)
