"""Harvest rules, errors of observation and scaled natural mortality."""

from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from multiprocessing import get_context

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import ROOT

from eumetric import InputError, InputWarning, coast, data_dir

pytestmark = pytest.mark.filterwarnings("ignore::eumetric.coast.TargetWarning")


@pytest.fixture(scope="module")
def short(invented):
    return replace(invented, last_year=2016)


@pytest.fixture(scope="module")
def free(short):
    return short.unmanaged()


@pytest.fixture(scope="module")
def troll(short):
    return short.fishery_names[0]


def play(scenario, rule=None, games=5, **options):
    return coast.monte_carlo(scenario, games, 1, rule=rule, progress=False, **options)


def seen(scenario, games=5, **options):
    told = []
    return told, play(scenario, told.append, games, **options)


def share_of_forecast(fishery, known):
    return {"ceiling": {fishery: 0.6 * known.forecast[fishery]}}


def assert_same(found, games):
    for name in ("ev", "escapement", "catch"):
        np.testing.assert_array_equal(getattr(found, name), getattr(games, name))
    pd.testing.assert_frame_equal(found.problems, games.problems)


def test_a_rule_that_changes_nothing_keeps_every_bit(short, troll):
    plain = play(short)
    assert_same(play(short, lambda known: {}, observation_cv=0.3), plain)
    assert_same(play(short, lambda known: {"effort_multiplier": {troll: 1}}), plain)
    assert_same(play(short, m_multiplier=np.ones((5, 16))), plain)


def test_a_rule_knows_last_years_results_and_this_years_index(free):
    told, games = seen(free)
    assert [known.year for known in told] == list(free.years)
    index = coast.simulate(free, games.ev[3]).fisheries.abundance_index
    forecasts = [values[3] for known in told for values in known.forecast.values()]
    np.testing.assert_allclose(forecasts, index, rtol=1e-12)
    np.testing.assert_array_equal(list(told[-1].escapement.values()), games.escapement[:, -2].T)
    np.testing.assert_array_equal(list(told[-1].catch.values()), games.catch[:, -2].T)
    assert np.isnan(told[0].escapement["ALD"]).all()


def test_what_is_known_cannot_be_changed(free, troll):
    known = seen(free)[0][-1]
    with pytest.raises(ValueError, match="read-only"):
        known.catch[troll][0] = 0
    with pytest.raises(TypeError):
        known.forecast[troll] = 0


def test_errors_are_lognormal_with_a_mean_of_one_and_independent(free):
    exact, blurred = (
        np.array([list(known.forecast.values()) for known in seen(free, 500, **options)[0]])
        for options in ({}, {"observation_cv": 0.5})
    )
    errors = blurred / exact  # block and year x fishery x game
    assert errors.mean() == pytest.approx(1, abs=0.01)
    assert errors.std() == pytest.approx(0.5, abs=0.01)
    assert stats.normaltest(np.log(errors).ravel()).pvalue > 0.01
    assert len(np.unique(errors.round(12))) == errors.size


def test_a_games_errors_do_not_depend_on_the_other_games_or_the_last_year(free, troll):
    rule = partial(share_of_forecast, troll)
    many = play(free, rule, 9, observation_cv=0.3)
    few = play(replace(free, last_year=2014), rule, 2, observation_cv=0.3)
    np.testing.assert_allclose(few.catch, many.catch[:2, :14], rtol=1e-12)
    assert_same(coast.replay(free, many.ev, rule=rule, observation_cv=0.3, seed=1), many)
    fresh = coast.replay(free, many.ev, rule=rule, observation_cv=0.3)
    assert_same(coast.replay(free, many.ev, rule=rule, observation_cv=0.3, seed=fresh.seed), fresh)


@pytest.mark.parametrize("position", range(6))
def test_each_order_is_the_scenario_that_states_it(free, position):
    name, levels = free.fishery_names[position], np.array([300.0, 2000, 1e9])
    ev = play(free, games=3).ev
    capped = coast.replay(free, ev, rule=lambda known: {"ceiling": {name: levels}})
    halved = coast.replay(free, ev, rule=lambda known: {"effort_multiplier": {name: 0.5}})
    for game, level in enumerate(levels):
        stated = free.with_fishery(name, ceiling=coast.Ceiling(dict.fromkeys(free.years, level)))
        np.testing.assert_allclose(capped.catch[game], coast.replay(stated, ev).catch[game])
    scalars = dict.fromkeys(free.fishery(name).harvest_rates, 0.5)
    stated = coast.replay(free.with_fishery(name, policy=scalars), ev)
    np.testing.assert_allclose(halved.escapement, stated.escapement)


@pytest.mark.parametrize("position", range(6))
def test_a_multiplier_is_the_most_effort_that_chases_a_ceiling(free, position):
    name, usual = free.fishery_names[position], play(free).catch[0, 0, position]
    levels = usual * np.array([0, 0.5, 1.1, 3, np.inf])
    orders = {"ceiling": {name: list(levels)}, "effort_multiplier": {name: 1.2}}
    catch = play(free, lambda known: orders).catch[:, 0, position]
    np.testing.assert_allclose(catch[:3], levels[:3], rtol=1e-4)
    assert catch[3] == catch[4] == pytest.approx(1.2 * usual, rel=0.01)


def test_a_multiplier_does_not_compound_on_an_effort_that_is_kept(free, troll):
    ended = free.with_fishery(troll, ceiling=coast.Ceiling({2003: 20_000, 2004: 20_000}))
    told = []

    def halve(known):
        told.append(known.forecast[troll][0])
        return {"effort_multiplier": {troll: 0.5 if known.year > 2004 else 1}}

    effort = play(ended, halve).catch[0, :, 0] / told
    np.testing.assert_allclose(effort[4:], effort[3] / 2)


def test_a_ceiling_replaces_a_quota_but_a_multiplier_cannot(free, troll):
    quota = coast.Ceiling(dict.fromkeys(free.years, 10_000), forced_years=free.years)
    forced = free.with_fishery(troll, ceiling=quota)
    lifted = play(forced, lambda known: {"ceiling": {troll: np.inf}})
    np.testing.assert_allclose(lifted.catch, play(free).catch)
    with pytest.warns(InputWarning, match="has no effect, since it has a quota"):
        play(forced, lambda known: {"effort_multiplier": {troll: 0.5}})


def test_a_rule_runs_on_the_originals_files():
    monte = coast.read_crisp(data_dir("invented_crisp") / "monte.opt")
    catch = play(monte, lambda known: {"ceiling": {"Narrows N": 5000}}).catch
    np.testing.assert_allclose(catch[..., monte.fishery_names.index("Narrows N")], 5000, rtol=1e-4)


def test_natural_mortality_is_scaled_at_each_age_by_game_and_year(free):
    multipliers = np.ones((3, 16))
    multipliers[1, 0], multipliers[2, 5] = 2, 2
    found, plain = play(free, games=3, m_multiplier=multipliers), play(free, games=3)
    harsher = coast.simulate(replace(free, natural_survival=free.natural_survival**2))
    first_year = harsher.stocks.query("year == 2001").escapement
    np.testing.assert_allclose(found.escapement[1, 0], first_year)
    np.testing.assert_allclose(found.escapement[0], plain.escapement[0])
    np.testing.assert_allclose(found.escapement[2, :5], plain.escapement[2, :5])
    assert (found.escapement[2, 5] < plain.escapement[2, 5]).all()


def test_the_ricker_curve_does_not_undo_a_change_in_mortality():
    pink = coast.Stock("W", [0, 0, 1000, 0, 0], [0, 1, 1, 1], 1.0, 1e5 / 100)
    idle = coast.Fishery("idle", {}, [1] * 4, 0)
    scenario = coast.Scenario([pink], [idle], 1, 4, [0.5] * 5)
    found = coast.replay(scenario, np.ones((1, 4, 1)), m_multiplier=2).escapement.ravel()
    adults = 250 * np.exp(1 - 250 * 0.43 / 1000)
    assert found[[0, 3]] == pytest.approx([250, adults * 0.5**3])


def test_multipliers_keep_their_years(free):
    by_year = pd.Series(np.linspace(1, 2, 16), free.years)
    in_order = play(free, m_multiplier=by_year.to_numpy())
    assert_same(play(free, m_multiplier=by_year[::-1]), in_order)
    assert_same(play(free, m_multiplier=pd.DataFrame([by_year[::-1]] * 5)), in_order)
    table = pd.DataFrame(np.outer([1, 2, 3, 4, 5], by_year), columns=free.years)
    upside_down = table.rename_axis("game")[::-1]
    assert_same(play(free, m_multiplier=upside_down), play(free, m_multiplier=table.to_numpy()))
    with pytest.raises(InputError, match="needs each year from 2001 to 2016"):
        play(free, m_multiplier=pd.Series({2005: 2.0}))


def test_games_that_differ_only_in_error_or_mortality_are_not_called_alike(free, troll):
    fixed = replace(free, sampling=None)
    blurred = play(fixed, partial(share_of_forecast, troll), 2, observation_cv=0.2)
    for games in (blurred, play(fixed, games=2, m_multiplier=[[1], [2]])):
        assert (games.catch[0] != games.catch[1]).any()


@pytest.fixture(scope="module")
def ruled(short, troll):
    multipliers = np.random.default_rng(0).uniform(0.8, 1.2, (600, 16))
    rule = partial(share_of_forecast, troll)
    run = partial(play, short, rule, 600, observation_cv=0.3, m_multiplier=multipliers)
    return run, run()


def test_processes_and_chunk_sizes_change_nothing(ruled, short, monkeypatch):
    run, games = ruled
    monkeypatch.syspath_prepend(ROOT)  # The worker imports this file to find the rule.
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        for chunk_size in (1, 500):
            assert_same(run(executor=pool, chunk_size=chunk_size), games)
        with pytest.raises(InputError, match="defined at the top of a module"):
            play(short, lambda known: {}, executor=pool)


def test_a_dask_cluster_changes_nothing(ruled, dask_executor):
    run, games = ruled
    assert_same(run(executor=dask_executor), games)


@pytest.mark.parametrize(
    ("kind", "value", "says"),
    [
        ("ceiling", -1, "at least 0; got -1"),
        ("ceiling", np.nan, "got nan"),
        ("ceiling", np.array([np.inf, np.nan]), "got nan"),
        ("ceiling", -np.inf, "got -inf"),
        ("ceiling", "many", "must be a number"),
        ("ceiling", np.ones(5) > 0, "got True or False"),
        ("ceiling", np.ma.masked_equal([np.inf, 9e3, 0, 0, 0], 0), "masked"),
        ("ceiling", [1, 2], "each of the 5 games"),
        ("effort_multiplier", np.inf, "got inf"),
        ("effort_multiplier", np.ones((5, 1)), "each of the 5 games"),
    ],
)
def test_a_bad_value_names_the_rule_the_year_and_the_fishery(free, troll, kind, value, says):
    def mine(known):
        return {kind: {troll: value}} if known.year == 2004 else None

    with pytest.raises(InputError, match=f"the rule mine, in 2004: the {kind} of {troll}.*{says}"):
        play(free, mine)


@pytest.mark.parametrize(
    ("answer", "says"),
    [
        (5000, "must return a dict"),
        ({"quota": {}}, "must be one of 'ceiling'"),
        ({"ceiling": 5000}, "dict by fishery name"),
        ({"ceiling": {"ALD": 5000}}, "each fishery of ceiling must be one of"),
    ],
)
def test_an_answer_of_the_wrong_form_is_refused(free, answer, says):
    with pytest.raises(InputError, match=f"in 2001.*{says}"):
        play(free, lambda known: answer)


def test_orders_keep_the_labels_of_their_games(free, troll):
    levels = pd.Series([1e4, 2e4, 3e4])
    games = play(free, lambda known: {"ceiling": {troll: levels[::-1]}}, 3)
    np.testing.assert_allclose(games.catch[:, 0, 0], levels)


def test_a_rivers_fishery_is_refused(short):
    with pytest.raises(InputError, match="sets that fishery's effort"):
        play(short, partial(share_of_forecast, short.rivers[0].fisheries[0]))


def test_a_rules_own_error_says_when_it_came(free):
    with pytest.raises(KeyError, match="Raised by the rule <lambda>, in 2001"):
        play(free, lambda known: known.catch["nobody"])


@pytest.mark.parametrize(
    "bad",
    [{"rule": 3}, {"observation_cv": -1}, {"m_multiplier": -1}, {"m_multiplier": np.ones(5)}],
)
def test_bad_arguments_are_named(free, bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        play(free, **bad)


def test_likely_slips_are_doubted(free, troll):
    with pytest.warns(InputWarning, match="no effect without a rule"):
        play(free, observation_cv=0.2)
    with pytest.warns(InputWarning, match="is 30 fish; is it in thousands"):
        play(free, lambda known: {"ceiling": {troll: 30}})
    with pytest.warns(InputWarning, match="is 0.7 fish.*a share"):
        play(free, lambda known: {"ceiling": {troll: 0.7}})
    for slip in [
        {"rule": lambda known: {}, "observation_cv": 20},
        {"rule": lambda known: {"effort_multiplier": {troll: 80}}},
        {"m_multiplier": 120},
    ]:
        with pytest.warns(InputWarning, match="percentage"):
            play(free, **slip)
