import tracemalloc
from dataclasses import astuple

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

from eumetric import InputError, InputWarning
from eumetric.per_recruit import (
    reference_points,
    spawners_per_recruit,
    spawning_potential,
    yield_per_recruit,
)
from eumetric.troll import funk

LIFE = {
    "selectivity": [0.1, 0.5, 1, 1, 0.8],
    "weight": [0.2, 0.9, 2, 3.1, 4],
    "maturity": [0, 0.2, 0.8, 1, 1],
    "m": [0.4, 0.3, 0.2, 0.2, 0.2],
}


def follow_a_recruit(f, years):
    """Yield and spawners by plain bookkeeping, with the last age repeated."""
    alive, landed, spawned = 1.0, 0.0, 0.0
    for year in range(years):
        s, weight, mature, m = (values[min(year, 4)] for values in LIFE.values())
        spawned += alive * mature * weight
        deaths = alive * (1 - np.exp(-s * f - m))
        landed += deaths * s * f / (s * f + m) * weight
        alive -= deaths
    return landed, spawned


@pytest.mark.parametrize(("plus_group", "years"), [(False, 5), (True, 250)])
def test_everything_agrees_with_plain_bookkeeping(plus_group, years):
    def landed(f):
        return follow_a_recruit(f, years)[0]

    def slope(f):
        return (landed(f + 1e-6) - landed(f - 1e-6)) / 2e-6

    f = np.array([[0, 0.1], [0.7, 5]])
    s, weight, _, m = LIFE.values()
    spawned = follow_a_recruit(f, years)[1]
    np.testing.assert_allclose(yield_per_recruit(f, s, weight, m, plus_group), landed(f))
    np.testing.assert_allclose(spawners_per_recruit(f, *LIFE.values(), plus_group), spawned)

    points = reference_points(**LIFE, plus_group=plus_group)
    peak = minimize_scalar(lambda f: -landed(f), bounds=(0, 3), options={"xatol": 1e-10})
    assert points.fmax == pytest.approx(peak.x, rel=1e-6)
    assert slope(points.f01) == pytest.approx(0.1 * slope(0), rel=1e-6)
    assert follow_a_recruit(points.f40, years)[1] == pytest.approx(0.4 * spawned[0, 0])


def test_short_steps_give_funks_plaice_yields():
    edges, step = np.linspace(3.72, 15, 2001, retstep=True)
    weight = 2867 * (1 - np.exp(-0.095 * (edges[:-1] + step / 2 + 0.815))) ** 3
    printed = funk.table("plaice_yields")
    ours = yield_per_recruit(printed.f_annual * step, 1, weight, 0.1 * step, plus_group=False)
    np.testing.assert_allclose(ours, printed.funk_g, atol=0.005)


@pytest.mark.parametrize("m", [1e-6, 0.2, 3])
def test_fish_that_do_not_grow_have_no_peak_and_closed_forms(m):
    # Y = F / (F + M), and spawners are 1 / (1 - exp(-F - M)).
    points = reference_points(1, [2, 2, 2], 1, m)
    assert points.fmax == np.inf
    assert points.f01 == pytest.approx(m * (np.sqrt(10) - 1))
    survival = 1 - (1 - np.exp(-m)) / 0.4
    assert points.f40 == pytest.approx(-np.log(survival) - m if survival > 0 else np.inf)


def test_a_level_curve_has_no_peak():
    points = reference_points(1, [2, 2, 2, 0], 1, 0, plus_group=False)
    assert (points.fmax, points.f01) == pytest.approx((np.inf, np.log(10) / 3))


def test_f40_is_infinite_when_fish_spawn_before_they_can_be_caught():
    life = [0, 0, 1], [1, 2, 3], 1, 0.5
    assert reference_points(*life).f40 == np.inf
    assert spawning_potential(1e6, *life) > 0.4


@pytest.mark.filterwarnings("ignore:fmax is 299")
@pytest.mark.parametrize("young", [0.5, 2.5])
def test_fmax_is_the_higher_of_two_peaks(young):
    selectivity, weight, m = [1e-4, 0.02, 1, 1], [0.01, young, 0.1, 3], [0.1, 0.1, 0.1, 0.1]
    f = np.geomspace(0.01, 1e4, 20_000)
    curve = yield_per_recruit(f, selectivity, weight, m)
    assert ((curve[1:-1] > curve[:-2]) & (curve[1:-1] > curve[2:])).sum() == 2
    fmax = reference_points(selectivity, weight, 1, m).fmax
    assert fmax == pytest.approx(f[curve.argmax()], rel=1e-3)


def test_with_no_natural_mortality_any_fishing_catches_the_whole_plus_group():
    assert yield_per_recruit([0, 1e-9, 2], [0, 1], [1, 5], 0) == pytest.approx([0, 5, 5])
    assert yield_per_recruit(1, [1, 0], [1, 5], 0) == pytest.approx(1 - np.exp(-1))


@given(st.floats(0.01, 1), st.floats(1e-3, 1e3))
def test_units_of_weight_and_selectivity_only_rescale_f(scale, unit):
    s, weight, maturity, m = map(np.array, LIFE.values())
    rescaled = reference_points(scale * s, unit * weight, maturity, m)
    assert scale * np.array(astuple(rescaled)) == pytest.approx(astuple(reference_points(**LIFE)))


@pytest.mark.filterwarnings("ignore::eumetric.InputWarning")
@given(st.lists(st.tuples(*[st.floats(0.01, 1)] * 4), min_size=1, max_size=8), st.booleans())
def test_f01_is_below_fmax_and_fishing_never_adds_spawners(ages, plus_group):
    life = *np.transpose(ages), plus_group
    points = reference_points(*life)
    assert 0 < points.f01 < points.fmax
    assert (np.diff(spawning_potential(np.linspace(0, 5, 20), *life)) <= 0).all()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"m": 0}, "m must be above 0 in the plus group"),
        ({"selectivity": 0}, "selectivity and weight must both be above 0"),
        ({"maturity": 0}, "maturity and weight must both be above 0"),
        ({"maturity": [0, 20, 80, 100, 100]}, "maturity must be a proportion.*percentage"),
        ({"weight": [1, 2, 3]}, r"weight \(3,\)"),
        ({"weight": [1, 2, 3, 4, np.nan]}, "weight must be .* nan at index 4"),
        ({"plus_group": "no"}, "plus_group must be one of"),
        (dict.fromkeys(LIFE, ()), "one for each age"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        reference_points(**LIFE | changes)


def by_age():
    age = np.arange(1, 13)
    columns = {"s": np.minimum(age / 4, 1), "w": 3 * (1 - np.exp(-0.3 * age)) ** 3, "p": age >= 4}
    return pd.DataFrame(columns, pd.Index(age, name="age"), dtype=float)


def points_of(table, m=0.2, plus_group=True):
    return reference_points(table.s, table.w, table.p, m, plus_group)


@pytest.mark.parametrize(
    "table",
    [
        by_age()[::-1],
        by_age().rename(index=str).sort_index(),
        by_age().rename(index=str).rename({"12": "12+"}).sort_index(),
        by_age().rename(lambda month: round(month / 12, 2))[::-1],
        by_age()[::-1].reset_index().sort_values("age"),
    ],
    ids=["oldest first", "sorted as text", "plus group", "months in years", "row numbers"],
)
def test_labels_put_the_ages_in_order(table):
    right = reference_points(*by_age().to_numpy().T, 0.2)
    assert right.f40 == pytest.approx(0.159, abs=0.0005)
    assert points_of(table) == right


def test_each_schedule_may_have_an_order_of_its_own():
    table = by_age()
    assert reference_points(table.s, table.w[::-1], table.p, 0.2) == points_of(table)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (by_age().drop([5, 6]), "from age 4 to 7"),
        (by_age().drop(5).rename(lambda month: month / 12), "needs every age"),
        (by_age().rename({5: 4}), "twice"),
        (by_age().rename(index=str).rename({"5": "5+"}), "plus group"),
    ],
)
def test_ages_that_cannot_be_a_life_are_refused(table, message):
    with pytest.raises(InputError, match=message):
        points_of(table)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: points_of(by_age()[::-1], m=[0.2] * 12), "m has no ages"),
        (lambda: points_of(by_age().rename({12: "12+"}), plus_group=False), "makes it one age"),
        (
            lambda: yield_per_recruit(0.2, by_age().s, by_age().w.rename(lambda a: a + 1), 0.2),
            "2, 3",
        ),
        (lambda: yield_per_recruit(0.2, 1, [4, 3, 1], 0.2), "oldest first"),
        (lambda: yield_per_recruit(0.2, 1, [1, 3, 4], 20), "m is 20.*percentage"),
        (
            lambda: reference_points([1e-3, 1], [1, 1.5], [0, 1], [0.5, 9]),
            "beyond any real fishery",
        ),
    ],
)
def test_the_implausible_is_doubted(call, message):
    with pytest.warns(InputWarning, match=message):
        call()


def test_a_life_cut_short_is_doubted_where_it_is_set_against_an_unfished_one():
    s, weight, maturity = by_age().to_numpy().T
    with pytest.warns(InputWarning, match="cut short: 30%"):
        cut = reference_points(s, weight, maturity, 0.1, plus_group=False)
    with pytest.warns(InputWarning, match="cut short: 30%"):
        spawning_potential(0.1, s, weight, maturity, 0.1, plus_group=False)
    assert cut.f40 > 1.5 * reference_points(s, weight, maturity, 0.1).f40
    assert yield_per_recruit(0.1, s, weight, 0.1, plus_group=False) > 0
    dies_there = reference_points([*s, 1], [*weight, 0], [*maturity, 1], 0.1, plus_group=False)
    assert astuple(dies_there) == pytest.approx(astuple(cut))


@pytest.mark.parametrize(
    ("ages", "mature_at", "m"),
    [(4, 1, 1.2), (12, 10, 0.15), (5, 4, 0.2), (100, 20, 0.04)],
    ids=["anchovy", "squid by month", "salmon", "rockfish"],
)
def test_invented_whole_lives_draw_no_warning(ages, mature_at, m):
    age = np.arange(1, ages + 1)
    weight = (1 - np.exp(-3 * age / ages)) ** 3
    life = 1, weight, age >= mature_at, m, False
    assert spawning_potential(reference_points(*life).f40, *life) == pytest.approx(0.4)


def test_a_large_grid_takes_little_memory_and_an_absurd_one_is_refused():
    f, weight = np.linspace(0, 1, 50_000), np.arange(100)
    tracemalloc.start()
    found = yield_per_recruit(f, 1, weight, 0.1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6
    assert found[-1] == pytest.approx(yield_per_recruit(1, 1, weight, 0.1))
    with pytest.raises(InputError, match="f x ages is"):
        yield_per_recruit(f, 1, np.ones(50_000), 0.1)
    with pytest.raises(InputError, match="the number of ages is"):
        reference_points(1, np.ones(200_000), 1, 0.1)


def test_plaice_over_a_whole_life_agree_with_the_continuous_integrals():
    def grams(age):
        return 2867 * (1 - np.exp(-0.095 * (age + 0.815))) ** 3

    def biomass_from(first_age, f):
        return quad(lambda t: grams(t) * np.exp(-(f + 0.1) * (t - 3.72)), first_age, np.inf)[0]

    step = 0.02
    ages = np.arange(3.72, 60, step)
    found = reference_points(1, grams(ages + step / 2), ages > 6 - step / 2, 0.1 * step)
    fmax, f40 = found.fmax / step, found.f40 / step
    assert (fmax, f40) == pytest.approx((0.122, 0.064), abs=5e-4)
    assert biomass_from(6, f40) / biomass_from(6, 0) == pytest.approx(0.4, abs=1e-3)
    yields = [f * biomass_from(3.72, f) for f in fmax * np.array([0.99, 1, 1.01])]
    assert np.argmax(yields) == 1
