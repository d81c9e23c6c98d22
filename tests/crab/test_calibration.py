"""The calibrated inputs in data/, and the errata, against the printed tables."""

from dataclasses import replace

import numpy as np
import pytest

from eumetric import crab, recruitment, scorecard
from eumetric.crab import reeves
from eumetric.replication import reeves1980

PAPER = crab.reeves_1980()


def test_the_calibration_returns_the_stored_values():
    ones, wrong_curves = np.ones(10), PAPER.availability[[0, 1, 2, 2]]
    market = crab.Market(ones, ones, ones, PAPER.market.price_flexibility)
    start = replace(reeves.as_printed(PAPER), market=market, availability=wrong_curves)
    fitted = reeves1980.calibrate(start)
    np.testing.assert_allclose(fitted.catchability, PAPER.catchability, rtol=1e-12)
    np.testing.assert_allclose(fitted.males.initial_crabs, PAPER.males.initial_crabs, rtol=1e-12)
    np.testing.assert_array_equal(fitted.availability, PAPER.availability)
    for name in ("price_scale", "other_catch_million_lb", "cost_usd_per_potlift"):
        np.testing.assert_allclose(getattr(fitted.market, name), getattr(PAPER.market, name))


@pytest.mark.parametrize(
    "stock",
    [
        reeves.as_printed(PAPER),
        replace(PAPER, december_bug=False),
        replace(PAPER, december_growth=False),
    ],
    ids=["printed inputs", "no December bug", "no December growth"],
)
def test_another_reading_misses_printed_results(stock):
    rows = reeves1980.cells().query("status == 'reproduces'")
    errors = rows.id.map(dict(reeves1980.option_rows(stock))) - rows.printed
    assert (errors.abs() > rows.tolerance).sum() > 20


def test_the_stored_curve_is_the_printed_one():
    printed = reeves.curves()["Beverton-Holt"]
    assert PAPER.recruitment.alpha == pytest.approx(printed.alpha, rel=1e-5)
    assert PAPER.recruitment.beta == pytest.approx(printed.beta, rel=1e-5)


def test_only_a_lag_of_six_with_1971_filled_gives_the_printed_ricker_curve():
    six = reeves.spawners_and_recruits(6)
    readings = [six, six.drop(1977), *map(reeves.spawners_and_recruits, (5, 7))]
    alphas = [recruitment.fit_ricker(pairs.spawners, pairs.recruits).alpha for pairs in readings]
    assert np.isclose(alphas, 7.8303, atol=0.1).tolist() == [True, False, False, False]


def test_the_errata_quote_what_the_model_gives():
    ours = scorecard("reeves1980").set_index("id").computed
    quoted = {
        "T2_q_1975": (0.196, 3),
        "T3-1_qbar_1973": (0.274, 3),
        "T3-1_Z_1970": (0.64, 2),
        "breakeven_effort2x_vs_actual": (2.2, 1),
        "A7_note1_one_pound": (36, 0),
        "T6-8_limit525_effort2x_annual_return_r0_1975": (21.6, 1),
        "T7-2_actual_price_r0_1978": (123.7, 1),
    }
    for row, (value, digits) in quoted.items():
        assert round(ours[row], digits) == value
    printed, fitted = (crab.simulate(one).by_year for one in (reeves.as_printed(PAPER), PAPER))
    assert (100 * (printed.catch_lb / fitted.catch_lb - 1))[[2, 9]].round().tolist() == [12, -17]
    assert PAPER.mating.share_mated(1, 1.61) == 1 > PAPER.mating.share_mated(1, 1.60)
    assert (150_000 / fitted.potlifts[-2:]).round(2).tolist() == [0.37, 0.47]


@pytest.mark.parametrize(("slip", "largest"), [("december_bug", 0.142), ("december_growth", 0.025)])
def test_the_errata_quote_the_effect_of_each_slip(slip, largest):
    runs = reeves.run_options(replace(PAPER, **{slip: False}))
    catches = reeves1980.printed().catch_million_lb.dropna()
    errors = [
        runs[option].mean("catch_lb", year) / (1e6 * printed) - 1
        for (option, year), printed in catches.items()
    ]
    assert np.abs(errors).max().round(3) == largest
