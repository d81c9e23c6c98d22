"""Reference points against a stock that is run forward year by year, and against worked cases."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eumetric import InputError, InputWarning, data_dir, equilibrium, per_recruit
from eumetric.equilibrium import Stock, from_steepness, outcomes, reference_points
from eumetric.recruitment import BevertonHolt, Ricker

STOCK = equilibrium.read_stock(data_dir("invented_groundfish"))
CURVES = [from_steepness(STOCK, 0.65, 20_000), Ricker(2, 4e-5)]
LATE_SPAWNER = Stock(
    ages=range(1, 7),
    selectivity=[0.1, 0.3, 0.6, 1, 1, 1],
    weight_kg=[0.04, 0.12, 0.17, 0.2, 0.22, 0.24],
    maturity=[0, 0.8, 1, 1, 1, 1],
    m=0.35,
    spawning_time=0.67,
)
SHARED = Stock(
    ages=range(1, 7),
    selectivity=[0.1, 0.5, 1, 1, 1, 1],
    weight_kg=[0.2, 0.6, 1.2, 1.9, 2.5, 3],
    maturity=[0, 0, 0.5, 1, 1, 1],
    m=0.2,
    other_f=0.1,
)


def run_forward(f, curve, years=1500):
    """The spawners and yield of STOCK's last year, with none of the library's sums."""
    ours = np.outer(f, STOCK.selectivity / STOCK.selectivity[2:6].mean())
    z, n = ours + STOCK.m + STOCK.other_f, np.full(ours.shape, 1000.0)
    for _ in range(years):
        ssb = (n * np.exp(-0.25 * z)) @ (STOCK.weight_kg * STOCK.maturity)
        left = n * np.exp(-z)
        landed = ((n - left) * ours / z) @ STOCK.catch_weight_kg
        n = np.column_stack([curve.recruits(ssb), left[:, :-2], left[:, -2:].sum(axis=1)])
    return ssb, landed


@pytest.mark.parametrize(
    ("stock", "f40", "within"),
    [
        (LATE_SPAWNER, 0.520, 5e-4),
        (replace(LATE_SPAWNER, spawning_time=0), 0.847, 5e-4),
        (SHARED, 0.0589, 5e-5),
        (replace(SHARED, other_f=0, m=0.3), 0.262, 5e-4),
    ],
)
def test_worked_cases(stock, f40, within):
    assert reference_points(stock).f["F40%"] == pytest.approx(f40, abs=within)
    life = stock.selectivity, stock.weight_kg, stock.maturity, stock.m
    timing = {"spawning_time": stock.spawning_time, "other_f": stock.other_f}
    assert per_recruit.reference_points(*life, **timing).f40 == pytest.approx(f40, abs=within)


@pytest.mark.parametrize("curve", CURVES)
def test_fmsy_and_fcrash_are_where_a_simulated_stock_peaks_and_dies(curve):
    points = reference_points(STOCK, curve)
    fmsy, crash = points.f[["FMSY", "Fcrash"]]
    ssb, landed = run_forward([fmsy, 0.999 * fmsy, 1.001 * fmsy, 0.95 * crash, 1.05 * crash], curve)
    assert [ssb[0], landed[0]] == pytest.approx(points.loc["FMSY", ["ssb_t", "yield_t"]].tolist())
    assert landed.argmax() == 0
    assert ssb[3] > 100 and ssb[4] < 0.1


def test_fmax_and_f01_are_of_the_catch_weights_and_this_fleet_alone():
    def slope(f):
        return outcomes(STOCK, [f, f + 1e-7]).yield_per_recruit_kg.diff()[1] / 1e-7

    fmax, f01 = reference_points(STOCK).f[["Fmax", "F0.1"]]
    assert [slope(fmax) / slope(0), slope(f01) / slope(0)] == pytest.approx([0, 0.1], abs=1e-5)
    life = STOCK.selectivity, STOCK.weight_kg, STOCK.maturity, STOCK.m
    plain = per_recruit.reference_points(
        *life, catch_weight=STOCK.catch_weight_kg, other_f=STOCK.other_f
    )
    assert plain.fmax * STOCK.selectivity[2:6].mean() == pytest.approx(fmax)


@given(st.floats(0.02, 0.8), st.floats(0.01, 100), st.floats(0, 1))
def test_any_spawning_potential_is_met_whatever_the_scale_of_selectivity(share, scale, time):
    stock = replace(STOCK, spawning_time=time)
    scaled = replace(stock, selectivity=scale * STOCK.selectivity)
    f = reference_points(scaled, spawning_potential=share).f.iloc[2]
    assert outcomes(stock, f).spawning_potential[0] == pytest.approx(share)


def test_steepness_is_the_share_of_recruits_from_a_fifth_of_the_spawners():
    unfished = outcomes(replace(STOCK, other_f=0), 0, CURVES[0]).iloc[0]
    assert unfished.recruits_thousands == pytest.approx(20_000)
    assert CURVES[0].recruits(unfished.ssb_t / 5) == pytest.approx(0.65 * 20_000)


def test_points_that_no_fishing_reaches_are_infinite_and_blank():
    stock = replace(LATE_SPAWNER, selectivity=[0, 0, 0, 0, 1, 1])
    points = reference_points(stock, from_steepness(stock, 0.9, 1))
    assert np.isinf(points.f).tolist() == [True, False, True, True, True]
    assert points.drop("F0.1").drop(columns="f").isna().all(axis=None)


def test_another_fleet_that_takes_too_much_leaves_an_f_of_zero():
    stock = replace(SHARED, other_f=0.2)
    with pytest.warns(InputWarning, match="other_f alone leaves"):
        assert reference_points(stock).f["F40%"] == 0
    assert reference_points(stock, spawning_potential=0.2).f["F20%"] > 0
    with pytest.warns(InputWarning, match="other_f alone wipes"):
        points = reference_points(stock, from_steepness(stock, 0.3, 1), spawning_potential=0.2)
    assert points.f["FMSY"] == points.f["Fcrash"] == 0


def test_labels_are_honoured():
    backwards = pd.Series(STOCK.maturity, pd.Index(range(1, 11), name="age"))[::-1]
    assert replace(STOCK, maturity=backwards) == STOCK
    assert outcomes(STOCK, pd.Series({2024: 0.3, 2023: 0.2})).f[2023] == 0.2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: replace(STOCK, mean_f_to_age=None), "must both be given"),
        (lambda: replace(STOCK, mean_f_to_age=2), "the younger first"),
        (lambda: replace(STOCK, mean_f_to_age=11), "within ages 1 to 10"),
        (lambda: replace(STOCK, selectivity=[1] + [0] * 9), "above 0 at some age"),
        (lambda: replace(STOCK, spawning_time=4), "at most 1"),
        (lambda: replace(STOCK, ages=range(10, 0, -1)), "must rise by 1"),
        (lambda: replace(STOCK, m=[0.2, 0.3]), r"one number for each age \(10\)"),
        (lambda: reference_points(STOCK, spawning_potential=40), "percentage"),
        (lambda: reference_points(STOCK, 0.35), "curve must be"),
        (lambda: reference_points(STOCK, Ricker([2, 3], 1)), "one alpha"),
        (lambda: reference_points("folder"), "or a fitted assessment"),
        (lambda: from_steepness(STOCK, 1, 100), "below 1"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: outcomes(STOCK, 0.2, BevertonHolt(1300, 1e-4)), "almost any fishing"),
        (lambda: reference_points(STOCK, BevertonHolt(0.0013, 1e-4)), "even with no fishing"),
        (lambda: replace(STOCK, catch_weight_kg=2.2 * STOCK.weight_kg), "both in kg"),
    ],
)
def test_slips_of_unit_draw_a_warning(call, message):
    with pytest.warns(InputWarning, match=message):
        call()
