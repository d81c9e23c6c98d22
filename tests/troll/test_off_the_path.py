"""Labels, changed records, idle settings, slips of unit and absurd sizes. The fish are invented."""

import copy
import pickle
import re
import tracemalloc
from dataclasses import asdict, replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.optimize import brentq

from eumetric import InputError, InputWarning, data_dir, troll
from eumetric.growth import LengthWeight, Linear, VonBertalanffy
from eumetric.troll import Grade, Group, Hooking, Season, Stock, funk, yield_per_recruit_kg

FUNK = troll.funk_1983()
AGES = pd.Index([3, 4, 5], name="age")
CAUGHT, MATURED = pd.Series([100, 300, 200], AGES), pd.Series([50, 200, 400], AGES)
SUMS = funk.table("covariance_sums").set_index("source")
WITHIN, BETWEEN = SUMS.drop("between"), SUMS.loc["between"]


def fish(l_inf=72, k=0.016, m=0.015, last_age=28, c=1e-5, year=12):
    """A bass, or another fish, that is counted at age 1 and fished all year."""
    group = Group("all", 1, last_age, VonBertalanffy(l_inf, k), LengthWeight(c), 0, m)
    seasons = [Season(age, year * age, year * (age + 1)) for age in range(1, last_age + 1)]
    return Stock([group], seasons, year)


def worked_yield(l_inf, k, m, last_age, limit_in, f, h=0.1):
    legal = -np.log(1 - 2.54 * limit_in / l_inf) / k

    def landing(t):
        deaths = m * (t - 12) + f * h * (legal - 12) + f * (t - legal)
        return f * np.exp(-deaths) * 1e-5 * (l_inf * (1 - np.exp(-k * t))) ** 3

    return quad(landing, legal, 12 * last_age + 12)[0]


# Labels


def test_matured_fish_are_paired_with_the_catch_by_age():
    worked = brentq(lambda f: 400 * f / (f + 0.02) * np.expm1(5 * (f + 0.02)) - 200, 0, 1)
    found = troll.back_calculate(CAUGHT, MATURED[::-1], 0.02, 5)
    assert found.f_monthly.iloc[-1] == pytest.approx(worked)


def test_ages_overrule_an_index_of_something_else():
    by_year = CAUGHT.set_axis(pd.Index([1980, 1979, 1978], name="year"))
    found = troll.back_calculate(by_year, [50, 200, 400], 0.02, 5, ages=AGES)
    assert found.equals(troll.back_calculate(CAUGHT, MATURED, 0.02, 5))


@pytest.mark.parametrize(
    ("caught", "matured", "ages", "message"),
    [
        (CAUGHT[::-1], MATURED[::-1], None, "youngest age to the oldest"),
        (CAUGHT[::-1], MATURED[::-1], AGES, "youngest age to the oldest"),
        ([100, 300, 200], MATURED[::-1], None, "matured must run from the youngest"),
        ([100, 300, 200], [50, 200, 400], [5, 4, 3], "youngest first"),
        ([100, 300, 200], [50, 200, 400], [3, 4, 6], "from 4 to 6"),
        ([100, 300, 200], [50, 200, 400], [2, 4, 6], "every age"),
        (CAUGHT, MATURED.set_axis([3, 4, 6]).rename_axis("age"), None, "the same labels"),
        (CAUGHT.set_axis(["3", "4", "5+"]), [50, 200, 400], None, "plus group"),
    ],
)
def test_tags_that_are_not_a_run_of_ages_are_refused(caught, matured, ages, message):
    with pytest.raises(InputError, match=message):
        troll.back_calculate(caught, matured, 0.02, 5, ages=ages)


@pytest.mark.parametrize(
    "call",
    [
        lambda a, b: yield_per_recruit_kg(FUNK, 100 * a, b, 0.3),
        lambda a, b: troll.value_per_recruit_usd(FUNK, 28, a, b),
        lambda a, b: troll.best_limit(FUNK, [19, 24], a, b).per_recruit,
        lambda a, b: troll.expected_loss(FUNK, [19, 24], a, b),
        lambda a, b: troll.gear_change(FUNK, 28, 0.1, a, b),
        lambda a, b: troll.gear_change(FUNK, 28, a, "severe", "low", b),
        lambda a, b: troll.closure_factor(a, b, 0.01, 4),
        lambda a, b: troll.close_areas(a, a**2, b > 0.2),
    ],
)
def test_series_are_paired_by_their_labels(call):
    a, b = pd.Series({"north": 0.2, "south": 0.3}), pd.Series({"north": 0.1, "south": 0.4})
    np.testing.assert_array_equal(call(a, b[::-1]), call(a.to_numpy(), b.to_numpy()))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: troll.compare_regressions(WITHIN.set_axis(["a", "total"]), BETWEEN), "twice"),
        (lambda: troll.compare_regressions(WITHIN.set_axis(["a", "a"]), BETWEEN), "'a' twice"),
        (lambda: troll.compare_regressions(WITHIN.assign(syy=10), BETWEEN), "no data give"),
        (lambda: troll.shelter_ages(fish(), [True], 0.5), "not True or False"),
    ],
)
def test_labels_and_sums_that_would_be_misread_are_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


# Records


@given(
    st.fixed_dictionaries(
        {
            "recruit_age_months": st.floats(0, 9),
            "total_length_offset_cm": st.floats(-5, 5),
            "total_length_slope": st.floats(0.8, 1.2),
            "new_year_age_months": st.floats(0, 12),
            "clip_mean_hooking": st.booleans(),
            "price_per_lb_times_kg": st.booleans(),
            "whole_month_prices": st.booleans(),
        }
    ),
    st.floats(0.9, 1),
    st.permutations(FUNK.seasons),
    st.permutations(FUNK.prices),
)
def test_replace_equals_loading(tmp_path_factory, settings, scale, seasons, prices):
    seasons = [replace(one, opens_months=scale * one.opens_months) for one in seasons]
    prices = [replace(one, usd_per_lb=scale * one.usd_per_lb) for one in prices]
    lines = [replace(one, intercept=scale * one.intercept) for one in FUNK.hooking_models]
    groups = [
        replace(one, growth=Linear(8, 2 * scale), m_monthly=scale / 99) for one in FUNK.groups
    ]
    rows = funk.table("groups").assign(growth_cm_per_month=2 * scale, m_monthly=scale / 99)

    folder = tmp_path_factory.mktemp("stock")
    pd.Series(settings, name="value").to_csv(folder / "stock.csv", index_label="name")
    rows.to_csv(folder / "groups.csv")
    pd.DataFrame(map(asdict, seasons)).to_csv(folder / "seasons.csv")
    pd.DataFrame(map(asdict, lines)).to_csv(folder / "hooking.csv")
    grades = pd.DataFrame(map(asdict, prices)).rename(columns={"name": "grade"})
    grades.to_csv(folder / "prices.csv")
    parts = {"groups": groups, "seasons": seasons, "hooking_models": lines, "prices": prices}
    changed, loaded = replace(FUNK, **settings, **parts), troll.read_stock(folder)
    assert changed == loaded
    policy = (24, 0.1, "low")
    assert troll.value_per_recruit_usd(changed, *policy) == troll.value_per_recruit_usd(
        loaded, *policy
    )


@pytest.mark.parametrize(
    "copied", [replace, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_no_copy_can_be_changed_in_place(copied):
    stock = copied(FUNK)
    assert stock == FUNK
    for part in (stock.groups, stock.seasons, stock.season_table, stock.price_table):
        with pytest.raises((TypeError, ValueError)):
            part[0] = part[1]


def test_a_record_keeps_no_link_to_the_callers_array():
    selectivity = np.array(0.5)
    season = Season(2, 10, 16, selectivity)
    selectivity[...] = 50
    assert season.selectivity == 0.5


# Settings


def worked_best(limits, *case):
    *life, f = case
    return max(limits, key=lambda limit: worked_yield(*life, limit, f))


@pytest.mark.parametrize("choose", [troll.best_limit, troll.expected_loss])
@pytest.mark.parametrize(
    ("limits", "side"), [(np.arange(10, 24.1), "largest"), (np.arange(36, 45), "smallest")]
)
def test_a_best_limit_on_the_edge_of_the_candidates_is_doubted(choose, limits, side):
    life, wide = (130, 0.01, 0.0125, 40), np.arange(10, 48, 0.5)
    best = troll.best_limit(fish(*life), wide, 0.02, 0.1).size_limit_in
    assert best == worked_best(wide, *life, 0.02)
    with pytest.warns(InputWarning, match=f"the {side} candidate"):
        choose(fish(*life), limits, 0.02, 0.1)


def test_an_edge_with_little_beyond_it_or_a_choice_of_two_is_not_doubted():
    assert troll.best_limit(FUNK, funk.grid()[0], 0.1, 0.7).size_limit_in == 19
    assert troll.best_limit(FUNK, [28, 30], 0.1, 0.4).size_limit_in == 28


def test_a_life_that_is_cut_off_past_its_prime_with_much_yield_left_is_doubted():
    limits = np.arange(4, 26)
    with pytest.warns(InputWarning, match=r"could add \d+% to the yield") as doubts:
        short = troll.best_limit(fish(last_age=8), limits, 0.01, 0.1)
    whole = troll.best_limit(fish(), limits, 0.01, 0.1)
    promised = float(re.search(r"(\d+)%", str(doubts[0].message))[1]) / 100
    assert whole.per_recruit > (1 + promised) * short.per_recruit


def test_a_life_that_is_cut_off_in_its_prime_is_doubted():
    life, limits = (60, 0.008, 0.004), np.arange(8, 22, 0.5)
    best = troll.best_limit(fish(*life, 110), limits, 0.01, 0.1).size_limit_in
    assert best == worked_best(limits, *life, 110, 0.01)
    with pytest.warns(InputWarning, match="leaves after age 14"):
        troll.best_limit(fish(*life, 14), limits, 0.01, 0.1)


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda: troll.best_limit(fish(), [30, 35, 40, 45], 0.03, 0.1), "no fish reaches"),
        (lambda: troll.abundance(FUNK, 28, 0.1, 0.4, [365, 730]), "every fish has left"),
        (lambda: replace(fish(), seasons=fish().seasons[:3] + fish().seasons[4:]), "skip age 4"),
        (lambda: replace(FUNK, seasons=[Season(2, 10, 10), *FUNK.seasons]), "two seasons open"),
        (lambda: troll.compare_regressions(WITHIN, BETWEEN.replace(1, 2)), "2 means have 1"),
    ],
)
def test_a_setting_that_does_nothing_is_doubted(slip, message):
    with pytest.warns(InputWarning, match=message):
        slip()


# Units


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda: fish(k=0.192, m=0.18), "M of 0.18 .* yearly"),
        (lambda: fish(k=0.192), "K of 0.192 .* yearly"),
        (lambda: fish(16, 0.6, 1.0, 3), "yearly"),
        (lambda: fish(60, 0.05, 0.04, 100), "yearly"),
        (lambda: fish(k=16), "K of 16 .* decimal point"),
        (lambda: fish(m=15), "M of 15 .* decimal point"),
        (lambda: fish(l_inf=720), "in mm"),
        (lambda: fish(350, 0.03, 0.03, 12), "in mm"),
        (lambda: fish(l_inf=160, c=1e-8), "in mm"),
        (lambda: fish(l_inf=0.72), "in metres"),
        (lambda: fish(c=0.01), "grams"),
        (lambda: fish(16, 0.05, 0.08, 3, c=0.006), "grams"),
        (lambda: fish(year=1), "seasons in years"),
        (
            lambda: replace(FUNK, groups=[replace(FUNK.group(5), share=1, kappa_kg_per_month=18)]),
            "M of",
        ),
        (lambda: replace(FUNK, total_length_offset_cm=53.37), "in mm"),
        (lambda: replace(FUNK, total_length_slope=97.68), "ratio of two lengths"),
        (lambda: replace(FUNK, prices=[Grade("small", 0, 1), Grade("large", 5000, 2)]), "in g"),
        (lambda: Grade("small", 0, 142), "cents"),
        (lambda: Grade("small", 0, 1.42, 5.1), "cents"),
        (lambda: Hooking(-10.1, 0.0039), "percentage"),
        (lambda: yield_per_recruit_kg(FUNK, 71, 0.1, 0.4), "in cm"),
        (lambda: yield_per_recruit_kg(FUNK, np.arange(30, 90), 0.1, 0.4), "in cm"),
        (lambda: troll.fates(FUNK, 71, 0.1, 0.4), "in cm"),
        (lambda: troll.value_per_recruit_usd(FUNK, 28, 10, 0.4), "percentage"),
        (lambda: troll.back_calculate(CAUGHT, MATURED, 0.8, 5), "yearly"),
        (lambda: troll.closure_factor(0.9, 0.1, 0.01, 125), "days"),
        (lambda: troll.closure_factor(0.9, 10, 0.01, 4), "percentage"),
    ],
)
def test_a_slip_of_unit_is_doubted(slip, message):
    with pytest.warns(InputWarning, match=message):
        slip()


def test_a_slip_in_a_table_is_placed(tmp_path):
    for path in data_dir("invented_stock").glob("*.csv"):
        (tmp_path / path.name).write_text(path.read_text().replace("0.0125", "0.15"))
    with pytest.warns(InputWarning, match=f"{tmp_path.name}: group females has M of 0.15"):
        troll.read_stock(tmp_path)


SQUID = Group("squid", 1, 0, VonBertalanffy(40, 0.1), LengthWeight(2e-4, 2.4), 0, 0.3)
BY_MONTH = [Season(month, month, month + 1) for month in range(3, 12)]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("stock", "f"),
    [
        pytest.param(lambda: fish(16, 0.06, 0.1, 4, c=6e-6), 0.1, id="anchovy"),
        pytest.param(lambda: Stock([SQUID], [Season(0, 3, 12)], 3), 0.8, id="squid"),
        pytest.param(lambda: Stock([replace(SQUID, last_age=11)], BY_MONTH, 3), 0.8, id="monthly"),
        pytest.param(lambda: fish(60, 0.004, 0.003, 100), 0.003, id="rockfish"),
        pytest.param(lambda: fish(320, 0.008, 0.01, 35, c=2e-5), 0.02, id="tuna"),
        pytest.param(lambda: fish(120, 0.015, 0.02, 20, c=1.5e-6), 0.02, id="eel"),
        pytest.param(lambda: fish(last_age=100), 0.03, id="a generous table"),
    ],
)
def test_real_fish_draw_no_warning(stock, f):
    limits = np.linspace(0, stock().longest_in, 20)
    best = troll.best_limit(stock(), limits, f, 0.1)
    landed = troll.fates(stock(), best.size_limit_in, f, 0.1).yield_kg.sum()
    assert landed == pytest.approx(best.per_recruit, rel=1e-4)


# Sizes

AXIS = np.linspace(0.1, 0.9, 100_000)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: yield_per_recruit_kg(FUNK, 30 * AXIS, AXIS[:, None], 0.2), "over the limit"),
        (lambda: troll.best_limit(FUNK, 30 * AXIS, AXIS, 0.2), "over the limit"),
        (lambda: troll.gear_change(FUNK, 28, 0.1, AXIS, AXIS[:, None]), "over the limit"),
        (lambda: troll.closure_factor(AXIS, AXIS[:, None], 0.01, 4), "over the limit"),
        (lambda: troll.back_calculate(AXIS, AXIS, 0, 4), "over the limit"),
        (lambda: yield_per_recruit_kg(FUNK, 28, 1e300, 0.2), "f_monthly .* at most"),
        (lambda: Season(10**7, 12, 1.2e8), "closes_months .* at most 120000"),
    ],
)
def test_an_absurd_size_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_one_season_of_a_thousand_years_is_as_good_as_a_life():
    group = replace(fish().groups[0], last_age=1000)
    stock = Stock([group], [Season(1000, 12, 12_012)], 12, prices=[Grade("all", 0, 2)])
    kg = worked_yield(72, 0.016, 0.015, 100, 14, 0.03)
    assert troll.value_per_recruit_usd(stock, 14, 0.03, 0.1) == pytest.approx(2 * 2.20462 * kg)
    assert troll.fates(stock, 14, 0.03, 0.1).yield_kg.sum() == pytest.approx(kg, rel=1e-4)


@pytest.mark.parametrize(
    "call",
    [
        lambda stock: troll.fates(stock, 14, 0.01, 0.1),
        lambda stock: troll.abundance(stock, 14, 0.01, 0.1, np.linspace(12, 3000, 20_000)),
        lambda stock: yield_per_recruit_kg(stock, 20 * AXIS[::20], AXIS[::20] / 10, 0.1),
    ],
)
def test_memory_does_not_grow_with_ages_times_points(call):
    stock = fish(60, 0.002, 0.001, 300)
    tracemalloc.start()
    call(stock)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30e6
