"""Yield for stocks other than Funk's, against an ODE solver, and its invariants."""

import tracemalloc
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from eumetric import InputError, InputWarning, troll
from eumetric.growth import LengthWeight, Linear, VonBertalanffy
from eumetric.troll import Grade, Group, Hooking, Season, Stock, fast, model

FUNK = troll.funk_1983()
INVENTED = Stock(
    groups=[
        Group("fast", 0.4, 2, Linear(5, 2.0), LengthWeight(2e-2, 1.0), 0.01, 0.005),
        Group("slow", 0.6, 3, VonBertalanffy(70, 0.05, -1), LengthWeight(1e-5), 0.004),
    ],
    seasons=[
        Season(1, 3, 9, 0.3, 0.8),
        Season(2, 12, 15, 1, 0.4),
        Season(2, 15, 20, 0.6),
        Season(3, 22, 70, 1, 0.1),
    ],
    recruit_age_months=2,
    prices=[Grade("small", 0, 1.0, 0.1), Grade("large", 1.5, 3.0, -0.05)],
    new_year_age_months=5,
)
limits, rates, hookings = st.floats(0, 33), st.floats(0, 3), st.floats(0, 1)


def simulate(stock, limit_in, f, hooking):
    """Kilograms, dollars and release deaths, from the model's definition alone."""
    total = np.zeros(3)
    for group in stock.groups:

        def change(t, state, selectivity, group=group):
            length = float(group.growth.length(t))
            weight = group.length_weight.coefficient * length**group.length_weight.exponent
            hooked = f * selectivity * state[0]
            kept = hooked * (length >= limit_in * 2.54)
            lost = (hooked - kept) * np.clip(
                hooking.intercept + hooking.slope_per_cm * length, 0, 1
            )
            natural = (group.m_monthly + group.kappa_kg_per_month / weight) * state[0]
            pounds = weight * 2.20462
            grade = [grade for grade in stock.prices if pounds >= grade.min_weight_lb][-1]
            month = (t - stock.new_year_age_months) % 12
            month = np.floor(month) if stock.whole_month_prices else month
            price = grade.usd_per_lb + grade.monthly_rise_usd_per_lb * month
            return [-kept - lost - natural, kept * weight, kept * pounds * price, lost]

        seasons, state = stock.seasons_of(group), [group.share, 0, 0, 0]
        edges = [age for season in seasons for age in (season.opens_months, season.closes_months)]
        fished = []
        for season in seasons:
            stays = season.age < group.last_age
            fished += [0, season.selectivity * (season.immature_factor if stays else 1)]
        for span, selectivity in zip(
            pairwise([stock.recruit_age_months, *edges]), fished, strict=True
        ):
            solved = solve_ivp(change, span, state, args=[selectivity], rtol=1e-10, atol=1e-13)
            state = solved.y[:, -1]
        total += state[1:]
    return total


@pytest.mark.parametrize(
    ("limit", "f", "hooking"),
    [
        (0, 0.05, Hooking(0.3)),
        (14, 0.1, Hooking(-0.6, 0.05)),
        (22, 0.04, Hooking(1.5, -0.04)),
        (9, 1.6, Hooking(0.02)),
    ],
)
def test_an_invented_stock_matches_an_ode_solver(limit, f, hooking):
    kilograms, dollars, release_deaths = simulate(INVENTED, limit, f, hooking)
    policy = (INVENTED, limit, f, hooking)
    assert troll.yield_per_recruit_kg(*policy) == pytest.approx(kilograms, rel=1e-6)
    assert troll.value_per_recruit_usd(*policy) == pytest.approx(dollars, rel=1e-6)
    assert troll.fates(*policy).release_deaths.sum() == pytest.approx(release_deaths, rel=1e-4)


@given(
    st.sampled_from([FUNK, INVENTED, replace(INVENTED, whole_month_prices=True)]),
    st.lists(st.floats(0, 110), min_size=1, max_size=3),
    st.lists(st.floats(0, 10), min_size=1, max_size=2),
    st.builds(Hooking, st.floats(0.01, 0.99), st.sampled_from([0, -0.02, 0.02])) | hookings,
    st.booleans(),
)
def test_the_fast_form_equals_the_plain(stock, limits_cm, rates, h, priced):
    line, given = (h, h) if isinstance(h, Hooking) else (Hooking(h), np.array(h))
    plain = [
        [model.per_recruit(stock, model.Policy(cm, f, line), priced) for cm in limits_cm]
        for f in rates
    ]
    found = fast.per_recruit(stock, np.array(limits_cm), np.array(rates)[:, None], given, priced)
    np.testing.assert_allclose(found, plain, rtol=1e-7, atol=1e-12)


def test_monthly_prices_match_an_ode_solver():
    policy = (replace(INVENTED, whole_month_prices=True), 14, 0.1, Hooking(0.3))
    assert troll.value_per_recruit_usd(*policy) == pytest.approx(simulate(*policy)[1], rel=1e-6)


@given(limits, rates, hookings)
def test_the_accounts_balance_and_agree_with_the_integral(limit, f, hooking):
    fates = troll.fates(FUNK, limit, f, hooking)
    ends = fates.kept + fates.release_deaths + fates.natural_deaths + fates.surviving
    np.testing.assert_allclose(ends, fates.start, rtol=1e-9)
    np.testing.assert_allclose(fates.release_deaths, hooking * fates.released, atol=1e-12)
    integral = troll.yield_per_recruit_kg(FUNK, limit, f, hooking)
    assert fates.yield_kg.sum() == pytest.approx(integral, rel=1e-4, abs=1e-12)


@given(limits, rates, hookings, hookings)
def test_gentler_release_never_lowers_yield(limit, f, one, other):
    gentle, harsh = troll.yield_per_recruit_kg(FUNK, limit, f, sorted([one, other]))
    assert gentle >= harsh >= 0


@given(limits, rates)
def test_groups_add_up(limit, f):
    parts = [
        g.share * troll.yield_per_recruit_kg(FUNK.alone(g.name), limit, f, "low")
        for g in FUNK.groups
    ]
    assert sum(parts) == pytest.approx(troll.yield_per_recruit_kg(FUNK, limit, f, "low"))


def test_no_fishing_a_closed_season_or_an_unreachable_limit_yields_nothing():
    closed = replace(FUNK, seasons=[replace(s, closes_months=s.opens_months) for s in FUNK.seasons])
    assert troll.yield_per_recruit_kg(FUNK, 28, 0, "moderate") == 0
    assert troll.yield_per_recruit_kg(closed, 28, 0.1, "moderate") == 0
    assert troll.yield_per_recruit_kg(INVENTED, [10, 200], 0.1, Hooking(-0.6, 0.05))[1] == 0


def test_endless_fishing_takes_each_fish_as_it_becomes_legal():
    stock = FUNK.alone(4)
    legal_age = stock.groups[0].growth.age(stock.fork_length_cm(25))
    biomass = troll.abundance(stock, 25, 0, 0, legal_age).biomass_kg.item()
    for f in (1e7, [1e7]):
        with pytest.warns(InputWarning, match="no fish unhooked"):
            assert troll.yield_per_recruit_kg(stock, 25, f, 0) == pytest.approx(biomass, rel=1e-6)


def test_broadcasting_equals_single_calls():
    limit, f, hooking = np.array([20, 26.3, 31])[:, None, None], [[0.05], [0.3]], [0.1, 0.4, 0.4, 1]
    singles = np.vectorize(lambda *point: troll.yield_per_recruit_kg(FUNK, *point))(
        limit, f, hooking
    )
    np.testing.assert_allclose(
        troll.yield_per_recruit_kg(FUNK, limit, f, hooking), singles, rtol=1e-8
    )
    meshed = np.broadcast_arrays(limit, f, hooking)
    np.testing.assert_allclose(troll.yield_per_recruit_kg(FUNK, *meshed), singles, rtol=1e-8)
    assert troll.yield_per_recruit_kg(FUNK, [25, 25], 0.1, 0.4).shape == (2,)
    assert troll.yield_per_recruit_kg(FUNK, [], 0.1, 0.4).shape == (0,)


def test_a_million_scattered_points_need_little_memory():
    limit, f, hooking = np.random.default_rng(1).uniform([19, 0, 0], [34, 0.4, 1], (10**6, 3)).T
    tracemalloc.start()
    yields = troll.yield_per_recruit_kg(FUNK, limit, f, hooking)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 200e6
    some = slice(None, None, 99_991)
    np.testing.assert_allclose(
        yields[some], troll.yield_per_recruit_kg(FUNK, limit[some], f[some], hooking[some])
    )


def test_the_slips_are_on_in_the_preset_and_off_in_a_new_stock():
    assert FUNK.clip_mean_hooking and FUNK.price_per_lb_times_kg
    assert not (INVENTED.clip_mean_hooking or INVENTED.price_per_lb_times_kg)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: troll.yield_per_recruit_kg(FUNK, -1, 0.1, 0.4), "size_limit_in"),
        (lambda: troll.yield_per_recruit_kg(FUNK, 28, np.nan, 0.4), "f_monthly"),
        (lambda: troll.yield_per_recruit_kg(FUNK, 28, 0.1, 40), "percentage, write 0.4"),
        (lambda: troll.yield_per_recruit_kg(FUNK, 28, 0.1, "mild"), "'low', 'moderate', 'severe'"),
        (lambda: troll.yield_per_recruit_kg(FUNK, [26, 28], [0.1, 0.2, 0.3], 0.4), "broadcast"),
        (lambda: troll.value_per_recruit_usd(replace(FUNK, prices=[]), 28, 0.1, 0.4), "no prices"),
        (lambda: troll.fates(FUNK, [26, 28], 0.1, 0.4), "single number"),
        (lambda: replace(FUNK, groups=FUNK.groups[:2]), "sum to 0.75"),
        (lambda: replace(FUNK, seasons=[Season(3, 10, 16), Season(2, 22, 28)]), "in order"),
        (lambda: replace(FUNK, seasons=FUNK.seasons[:2]), "last_age"),
        (lambda: replace(FUNK, recruit_age_months=11), "before recruit_age_months"),
        (lambda: replace(FUNK, prices=FUNK.prices[1:]), "min_weight_lb 0"),
        (lambda: Season(2, 10, 9), "closes_months"),
        (lambda: Hooking(40), "percentage"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
