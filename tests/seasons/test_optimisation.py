from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eumetric import ConvergenceError, InputError, InputWarning, seasons
from eumetric.seasons import staley
from eumetric.seasons.model import Problem
from eumetric.seasons.optimisation import flipped_values
from eumetric.seasons.results import compare_calendars

SEEDS = st.integers(0, 10**6)


def each_control(policy):
    return np.eye(policy.size).reshape(-1, *policy.shape)


def central_differences(fishery, policy, step=1e-4):
    up, down = (
        seasons.objective(fishery, policy + h * each_control(policy)) for h in (step, -step)
    )
    return ((up - down) / (2 * step)).reshape(policy.shape)


def best_flip(fishery, policy):
    return seasons.objective(fishery, policy ^ each_control(policy).astype(bool)).max()


@pytest.mark.parametrize("summer", staley.SUMMERS)
def test_every_component_of_the_gradient_agrees_with_central_differences(summer):
    fishery = seasons.staley_1978(summer)
    policy = np.random.default_rng(1).uniform(0.1, 0.9, fishery.open.shape)
    expected = central_differences(fishery, policy)
    np.testing.assert_allclose(seasons.lagrange(fishery, policy).gradient, expected, rtol=1e-6)
    slipped = seasons.lagrange(fishery, policy, "thesis").gradient
    assert np.abs(slipped - expected).max() > 1e-3 * np.abs(expected).max()


@given(seed=SEEDS)
def test_the_gradient_holds_for_any_classes_periods_and_gears(invented, seed):
    fishery = invented(seed)
    policy = np.random.default_rng(seed).uniform(0.1, 0.9, fishery.open.shape)
    expected = central_differences(fishery, policy)
    gradient = seasons.lagrange(fishery, policy).gradient
    np.testing.assert_allclose(gradient, expected, atol=1e-6 * np.abs(expected).max())


def test_a_shadow_price_is_the_worth_of_one_more_fish(strait):
    prices = seasons.lagrange(strait, strait.open).shadow_prices[0]
    for i, one in enumerate(strait.classes):
        classes = list(strait.classes)
        classes[i] = replace(one, initial_fish=one.initial_fish + 1)
        more, same = (
            seasons.objective(fishery, strait.open)
            for fishery in (replace(strait, classes=classes), strait)
        )
        assert prices[i] == pytest.approx(more - same, rel=1e-5)


@given(seed=SEEDS)
def test_the_optimiser_and_the_simulation_leave_the_same_fish(invented, seed):
    fishery = invented(seed)
    left = seasons.simulate(fishery, years=1).fish.end_fish.to_numpy()
    np.testing.assert_allclose(seasons.lagrange(fishery, fishery.open).numbers[1:].ravel(), left)


@given(seed=SEEDS)
def test_flips_in_one_pass_equal_flips_one_by_one(invented, seed):
    fishery = invented(seed)
    policy = np.random.default_rng(seed).random(fishery.open.shape) < 0.5
    expected = seasons.objective(fishery, policy ^ each_control(policy).astype(bool))
    np.testing.assert_allclose(
        flipped_values(Problem(fishery), policy).ravel(), expected, atol=1e-6
    )


@given(seed=SEEDS)
def test_no_single_flip_improves_the_answer(invented, seed):
    fishery = invented(seed)
    best = seasons.optimise(fishery)
    assert best.value_usd == pytest.approx(seasons.objective(fishery, best.open))
    assert best_flip(fishery, best.open) <= best.value_usd + 1e-6
    assert best.value_usd >= best.values.max()


@pytest.mark.parametrize(("summer", "flips"), [("short", 0), ("long", 1)])
def test_the_base_case_beats_its_rivals(summer, flips):
    fishery = seasons.staley_1978(summer)
    best, windows = seasons.optimise(fishery), seasons.best_windows(fishery)
    assert (best.open.shape, best.open.dtype) == ((24, 2), bool)
    assert (best.settled, best.flips) == (True, flips)
    assert best.sweeps <= 6
    assert windows.tried == 301**2
    assert best.values[-1] >= windows.value_usd
    assert best_flip(fishery, best.open) < best.value_usd
    starts = np.random.default_rng(1).random((5, 24, 2))
    relaxed = max(seasons.relax(fishery, start).value_usd for start in starts)
    assert best.value_usd == pytest.approx(relaxed, rel=1e-9)
    assert best.values[-1] > 0.999 * relaxed


def test_single_windows_agree_with_trying_every_policy(invented):
    fishery = invented(3, periods=5, gears=2)
    every = np.array(list(product([0, 1], repeat=10))).reshape(-1, 5, 2)
    openings = (np.diff(every, axis=1, prepend=0) == 1).sum(axis=1)
    expected = seasons.objective(fishery, every[(openings <= 1).all(axis=1)])
    found = seasons.best_windows(fishery)
    assert (found.tried, found.value_usd) == (len(expected), pytest.approx(expected.max()))


def test_a_cycle_is_reported_and_its_best_policy_is_polished():
    fishery = replace(seasons.staley_1978("long"), terminal_share=1)
    cycling = seasons.Rule(reversed_switch=True)
    raw, best = (seasons.optimise(fishery, cycling, polish=on) for on in (False, True))
    assert not raw.settled
    assert raw.sweeps == len(np.unique(raw.history, axis=0)) < 50
    assert raw.value_usd == raw.values.max() > raw.values[-1]
    assert best_flip(fishery, best.open) <= best.value_usd


def test_running_out_of_sweeps_is_reported(strait):
    hurried = seasons.optimise(strait, max_sweeps=1)
    assert (hurried.sweeps, hurried.settled) == (1, False)
    assert best_flip(strait, hurried.open) < hurried.value_usd


def test_the_thesis_rule_gives_the_printed_iterates_of_table_3():
    history = seasons.optimise(seasons.staley_1978("long"), "thesis").history
    printed = [staley.printed_policy(name) for name in ("start", "second", "final")]
    np.testing.assert_array_equal(history, printed)


@pytest.mark.parametrize("slip", vars(seasons.Rule()))
def test_each_slip_loses_value_when_leftover_fish_matter(slip):
    fishery = replace(seasons.staley_1978("long"), terminal_share=1)
    slipped = seasons.optimise(fishery, seasons.Rule(**{slip: True}))
    assert slipped.value_usd < seasons.optimise(fishery).value_usd


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda f: seasons.objective(f, f.open.T), r"periods x gears, \(24, 2\)"),
        (lambda f: seasons.objective(f, 2.0 * f.open), "proportion"),
        (lambda f: seasons.lagrange(f, [f.open]), "periods x gears"),
        (lambda f: seasons.optimise(f, "staley"), "rule must be one of"),
        (lambda f: seasons.optimise(f, start=f.open / 2), "start must be true or false"),
        (lambda f: seasons.optimise(f.with_bag_limit("sport", 1, "coho")), "bag_limit"),
        (lambda f: seasons.optimise("staley"), "seasons.Fishery"),
    ],
)
def test_bad_input_is_named(strait, call, message):
    with pytest.raises(InputError, match=message):
        call(strait)


def test_too_many_windows_are_refused(invented):
    with pytest.raises(InputError, match="too many"):
        seasons.best_windows(invented(1, periods=52, gears=3))


def test_an_unpolished_search_that_runs_out_of_sweeps_says_so(strait):
    with pytest.warns(InputWarning, match="still changing after 1 sweeps"):
        seasons.optimise(strait, max_sweeps=1, polish=False)


def test_a_target_of_zero_has_no_deviation(strait):
    found = seasons.deviations(strait, strait.open)
    assert list(np.isnan(found)) == [one.target_fish == 0 for one in strait.classes]
    assert np.nanmax(abs(found)) < 1e-9  # The base year was solved to meet its targets.
    aimless = replace(strait, classes=[replace(one, target_fish=0) for one in strait.classes])
    with pytest.warns(InputWarning, match="every deviation is NaN"):
        seasons.deviations(aimless, strait.open)


@given(seed=SEEDS)
def test_a_relaxation_ends_on_a_summit(invented, seed):
    fishery = invented(seed)
    start = np.random.default_rng(seed).random(fishery.open.shape)
    found = seasons.relax(fishery, start)
    assert found.value_usd == pytest.approx(seasons.objective(fishery, found.open))
    nudged = np.clip([found.open + h * each_control(start) for h in (1e-3, -1e-3)], 0, 1)
    assert seasons.objective(fishery, nudged).max() <= found.value_usd + 1e-4


@pytest.mark.parametrize("parts", [1, 10])
def test_a_relaxation_tries_few_policies_however_many_periods(strait, parts):
    names = "weight_lb catchability shaker_catchability kept_weight_lb base_cpue price_usd open"
    arrays = {name: getattr(strait, name).repeat(parts, axis=0) for name in names.split()}
    finer = replace(
        strait,
        classes=[replace(one, m_per_period=one.m_per_period / parts) for one in strait.classes],
        base_effort=strait.base_effort.repeat(parts, axis=0) / parts,
        **arrays,
    )
    assert seasons.relax(finer, np.full(finer.open.shape, 0.5)).tried < 20


def test_the_payoff_of_own_values_and_a_penalty_by_hand(strait):
    shut = np.zeros((24, 2))
    classes = [replace(one, terminal_value_usd=i - 2) for i, one in enumerate(strait.classes)]
    left = seasons.simulate(replace(strait, open=shut), years=1).fish.end_fish[-7:].to_numpy()
    targets = np.array([one.target_fish for one in classes])
    expected = (left - targets) @ (np.arange(7) - 2)
    expected -= 1e6 * ((left[targets > 0] / targets[targets > 0] - 1) ** 2).sum()
    priced = replace(strait, classes=classes, target_penalty_usd=1e6)
    assert seasons.objective(priced, shut) == pytest.approx(expected)
    with pytest.warns(InputWarning, match="own terminal_value_usd"):
        seasons.sweep_terminal_shares(priced, [0])


def test_the_search_for_r_ties_at_the_printed_value_in_the_fuller_reconstruction():
    fuller = seasons.staley_1978("long", fuller=True)
    search = seasons.sweep_terminal_shares(fuller, [-1, 0, 0.07, 0.5, 2], "thesis")
    assert search.terminal_share[search.mean_miss == search.mean_miss.min()].tolist() == [0, 0.07]
    assert search.iloc[2, -2:].tolist() == staley.printed_policy("final").sum(axis=0).tolist()
    assert search.mean_deviation.is_monotonic_increasing
    with pytest.raises(InputError, match="at least one share"):
        seasons.sweep_terminal_shares(fuller, [])


@pytest.mark.parametrize("seed", range(4))
def test_the_simulations_best_seasons_are_a_summit_among_all_policies(invented, seed):
    fishery = invented(seed, periods=3, gears=2).with_bag_limit("gear0", 2, "a")
    policies = np.array(list(product([False, True], repeat=6))).reshape(-1, 3, 2)
    totals = seasons.compare({n: replace(fishery, open=one) for n, one in enumerate(policies)})

    def score(rows):
        return rows.value_usd + 5 * rows.escapement_fish

    found = seasons.optimise_simulation(fishery, score)
    steps = (policies != found.open).sum(axis=(1, 2))
    assert found.value_usd == pytest.approx(score(totals)[steps == 0].item())
    assert found.value_usd >= score(totals)[steps == 1].max() * (1 - 1e-12)
    with pytest.raises(InputError, match="one number for each row"):
        seasons.optimise_simulation(fishery, lambda rows: rows.value_usd.sum())


@pytest.mark.parametrize(
    "regulated",
    [
        lambda fishery: fishery,
        lambda fishery: fishery.with_bag_limit("sport", 1, "chinook"),
        lambda fishery: fishery.with_fixed_effort("troll", 10_000),
    ],
    ids=["present rules", "a bag limit", "boat-days that follow the season"],
)
def test_a_calendar_gives_the_totals_of_the_fishery_that_has_it(regulated):
    fishery = regulated(seasons.staley_1978())
    calendars = np.random.default_rng(0).random((5, 24, 2)) < 0.7
    each = seasons.compare({n: replace(fishery, open=one) for n, one in enumerate(calendars)})
    pd.testing.assert_frame_equal(compare_calendars(fishery, calendars), each, check_exact=True)


def test_a_score_is_read_by_its_labels():
    fishery = seasons.staley_1978()
    usual = seasons.optimise_simulation(fishery)
    by_rank = seasons.optimise_simulation(fishery, lambda rows: rows.value_usd.sort_values())
    assert (by_rank.open == usual.open).all()


def test_a_score_that_cannot_be_climbed_is_refused():
    fishery = seasons.staley_1978()
    with pytest.raises(ConvergenceError, match="circle"):
        seasons.optimise_simulation(fishery, lambda rows: np.sort(rows.value_usd))
    with pytest.raises(InputError, match="must be a function"):
        seasons.optimise_simulation(fishery, "value_usd")
