"""The autocorrelated fit against matrix algebra and exact intervals, and the range of goals."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eumetric import InputError, InputWarning, data_dir, escapement
from eumetric.escapement import goal_range, model
from eumetric.recruitment import BevertonHolt, Ricker

BROODS = escapement.read_broods(data_dir("invented_salmon"))
FIT = escapement.fit(BROODS)


def test_the_fit_is_generalised_least_squares_even_across_gaps():
    fit = escapement.fit(BROODS.drop([4, 5, 17]))
    s, n = fit.spawners, fit.spawners.size
    x, y = np.column_stack([np.ones(n), -s]), np.log(fit.recruits / s)
    apart = np.abs(np.subtract.outer(fit.brood_years, fit.brood_years))

    def by_matrices(phi):
        inverse = np.linalg.inv(phi**apart)
        information = x.T @ inverse @ x
        best = np.linalg.solve(information, x.T @ inverse @ y)
        squares = (y - x @ best) @ inverse @ (y - x @ best)
        weight = np.sqrt(np.linalg.det(inverse) / np.linalg.det(information) / squares ** (n - 2))
        return *best, np.sqrt(squares / (n - 2)), weight

    *expected, _ = by_matrices(fit.autocorrelation)
    assert [np.log(fit.median.alpha), fit.median.beta, fit.sigma] == pytest.approx(expected)
    np.testing.assert_allclose(fit.residuals, y - x @ expected[:2], atol=1e-9)
    weights = np.array([by_matrices(phi)[-1] for phi in model.AUTOCORRELATIONS])
    limits = np.interp(
        [0.5, 0.025, 0.975], weights.cumsum() / weights.sum(), model.AUTOCORRELATIONS
    )
    np.testing.assert_allclose(fit.intervals().loc["autocorrelation"], limits, atol=0.02)


def test_with_no_autocorrelation_allowed_the_intervals_are_students(monkeypatch):
    monkeypatch.setattr(model, "AUTOCORRELATIONS", np.zeros(1))
    fit = escapement.fit(BROODS)
    exact = fit.independent.intervals(0.9)
    np.testing.assert_allclose(fit.intervals(0.9).loc[exact.index], exact, rtol=0.01)
    assert fit.mean.msy == pytest.approx(fit.independent.mean.msy)


def test_a_long_series_recovers_its_curve_and_its_mean():
    random, luck = np.random.default_rng(1), [0]
    for news in random.normal(0, 0.6 * np.sqrt(1 - 0.7**2), 2999):
        luck.append(0.7 * luck[-1] + news)
    s = random.uniform(20, 200, 3000)
    r = Ricker(4, 0.01).recruits(s) * np.exp(luck)
    fit = escapement.Fit(np.arange(3000), s, r)
    found = fit.median.alpha, fit.median.beta, fit.sigma, fit.autocorrelation
    assert found == pytest.approx([4, 0.01, 0.6, 0.7], rel=0.06)
    assert np.mean(r / fit.mean.recruits(s)) == pytest.approx(1, abs=0.01)
    # With so much data the profile is nearly a step at each end of the range.
    low, high = goal_range(fit.mean)
    chances = fit.yield_profile([0.9 * low, 1.1 * low, 0.9 * high, 1.1 * high])
    np.testing.assert_allclose(chances, [0, 1, 1, 0], atol=0.01)


def test_an_incomplete_brood_is_not_fitted_even_with_its_part_filled_in():
    so_far = BROODS.filter(like="age_").sum(axis=1)
    assert escapement.fit(BROODS.assign(recruits=BROODS.recruits.fillna(so_far))) == FIT
    assert escapement.fit(BROODS[["brood_year", "spawners", "recruits"]][::-1]) == FIT


def test_the_same_data_give_the_same_intervals():
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(FIT)).intervals(), FIT.intervals())


def test_a_stock_that_may_have_no_limit_has_no_upper_smsy():
    limits = escapement.Fit(range(6), [5, 9, 6, 8, 7, 10], [16, 30, 12, 29, 17, 21]).intervals()
    assert limits.lower["beta"] < 0
    assert limits.upper["smsy"] == limits.upper["msy_mean"] == np.inf


@given(st.sampled_from([Ricker, BevertonHolt]), st.floats(1.05, 50), st.floats(0.05, 1))
def test_both_ends_of_a_range_give_the_share_asked_for(kind, alpha, share):
    curve = kind(alpha, 1e-4)
    ends = np.array(goal_range(curve, share))
    assert ends[0] <= curve.smsy <= ends[1]
    np.testing.assert_allclose(curve.recruits(ends) - ends, share * curve.msy, rtol=1e-8)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: escapement.fit(BROODS[-10:]), "6 or more complete broods.*got 4"),
        (lambda: escapement.fit(BROODS.replace(7074, 0)), "brood of 1988 has 0 spawners"),
        (lambda: escapement.fit(BROODS.assign(recruits=BROODS.spawners**1.1)), "no density dep"),
        (lambda: escapement.Fit(range(3), [1, 2, 3], [4, 5, 5]), "6 or more"),
        (lambda: FIT.intervals(95), "percentage"),
        (lambda: goal_range(FIT.mean, 90), "percentage"),
        (lambda: goal_range(FIT), "curve must be a recruitment.Ricker"),
        (lambda: goal_range(Ricker(0.9, 1)), "does not replace itself"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_spawners_in_thousands_draw_a_warning():
    with pytest.warns(InputWarning, match="in thousands"):
        escapement.fit(BROODS.assign(spawners=BROODS.spawners / 1000))
