"""Fits to invented stocks, whose truth is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

from eumetric import InputError, InputWarning, assessment
from eumetric.assessment import search

SHAPES = [
    {"years": 12, "ages": 6, "surveys": 3, "m": 0.6, "ess": 400},
    {"years": 20, "ages": 10, "surveys": 1, "m": 0.15, "f": 0.25, "ess": 400},
    {"years": 15, "ages": 7, "f": np.linspace(0.2, 0.9, 15)},
]
YEARLY = ["ssb_t", "f", "recruits_thousands"]


def edited(data, field, name, where, value):
    values = np.array(getattr(data, field)[name])
    values[where] = value
    return replace(data, **{field: getattr(data, field) | {name: values}})


@pytest.fixture(scope="module")
def data():
    return assessment.invent(12, seed=3).data


@pytest.fixture(scope="module")
def fit(data):
    return assessment.fit(data)


@pytest.mark.parametrize("shape", SHAPES)
def test_exact_data_give_back_the_truth(shape):
    truth = assessment.invent(**shape, noise=False)
    fit = assessment.fit(truth.data, starts=1)
    for table in ("numbers", "f_at_age", "selectivity", "biology"):
        pd.testing.assert_frame_equal(getattr(fit, table), getattr(truth, table), rtol=1e-5)
    assert fit.residuals.residual.abs().max() < 1e-4
    assert fit.age_residuals.residual.abs().max() < 1e-4


@pytest.mark.parametrize("shape", SHAPES)
def test_more_starts_find_nothing_better(shape):
    data = assessment.invent(**shape, seed=1).data
    assert assessment.fit(data).nll < assessment.fit(data, starts=12).nll + 1e-6


def test_intervals_cover_the_truth_and_residuals_are_standard():
    scores, residuals = [], []
    for seed in range(40):
        truth = assessment.invent(**SHAPES[2] | {"ess": 300}, seed=seed)
        fit = assessment.fit(truth.data, starts=1)
        errors = np.log(fit.by_year[YEARLY] / truth.by_year[YEARLY]).to_numpy()
        scores.append(errors / fit.by_year.filter(like="se_log").to_numpy())
        residuals.extend(fit.age_residuals.residual)
    np.testing.assert_allclose((np.abs(scores) < 1.96).mean(axis=(0, 1)), 0.95, atol=0.03)
    assert 0.85 < np.std(residuals) < 1


def test_an_interval_is_close_to_the_profile(data, fit):
    def rise(log_f):
        return assessment.fit(data, fixed={"log_f_1996": log_f}, starts=1).nll - fit.nll - 1.92

    row = fit.parameters.loc["log_f_1996"]
    assert brentq(rise, row.estimate, row.estimate + 1, xtol=1e-3) == pytest.approx(
        row.high, abs=0.02
    )
    year = fit.by_year.set_index("year").loc[1996]
    assert np.log([year.f_low, year.f_high]) == pytest.approx([row.low, row.high])


@pytest.mark.parametrize("size", [1e-7, 1e7])
def test_the_size_of_the_stock_and_the_surveys_unit_do_not_matter(data, fit, size):
    total = data.total | {
        "catch": size * data.total["catch"],
        "survey1": data.total["survey1"] / size,
    }
    scaled = assessment.fit(replace(data, total=total))
    np.testing.assert_allclose(scaled.by_year.ssb_t, size * fit.by_year.ssb_t, rtol=1e-6)


@pytest.mark.parametrize("shift", [-1, 20])
def test_ages_may_start_anywhere(data, fit, shift):
    shifted = assessment.fit(replace(data, ages=data.ages + shift))
    np.testing.assert_allclose(shifted.numbers, fit.numbers, rtol=1e-6)


def test_a_blank_is_an_observation_of_no_weight(data):
    blank = edited(edited(data, "total", "survey1", 4, np.nan), "shares", "catch", 2, np.nan)
    with pytest.warns(InputWarning, match="percentage"):
        vague = edited(edited(data, "ess", "catch", 2, 0), "cv", "survey1", 4, 1e150)
    first, second = assessment.fit(blank), assessment.fit(vague)
    np.testing.assert_allclose(first.numbers, second.numbers, rtol=1e-3)
    assert len(first.residuals) == 35
    assert len(first.age_residuals) == 35 * 6


def test_an_age_that_was_not_sampled_is_not_an_age_with_no_fish():
    truth = assessment.invent(12, noise=False)
    fit = assessment.fit(edited(truth.data, "shares", "survey2", (slice(6), 1), np.nan))
    np.testing.assert_allclose(fit.numbers, truth.numbers, rtol=1e-5)
    assert fit.age_residuals.residual.abs().max() < 1e-4


def test_a_catch_of_zero_is_a_closed_year():
    truth = assessment.invent(12, f=np.where(np.arange(12) == 5, 1e-12, 0.5), noise=False)
    closed = edited(edited(truth.data, "total", "catch", 5, 0), "shares", "catch", 5, np.nan)
    fit = assessment.fit(closed)
    np.testing.assert_allclose(fit.numbers, truth.numbers, rtol=1e-5)
    assert fit.by_year.f[5] == pytest.approx(0)
    assert fit.parameters.status["log_f_1996"] == "fixed"


def test_a_ridge_takes_away_only_the_intervals_that_lie_along_it(data):
    for name in data.series:
        data = edited(data, "shares", name, (-1, 0), np.nan)
        data = edited(data, "total", name, -1, np.nan)
    with pytest.warns(InputWarning, match="ridge.*log_recruits_2002"):
        fit = assessment.fit(data)
    assert fit.by_year.se_log_recruits.isna().tolist() == [False] * 11 + [True]
    assert fit.by_year.se_log_ssb[:-1].notna().all()
    assert fit.parameters.loc["log_recruits_2002", ["se", "low", "high"]].isna().all()


@pytest.mark.parametrize("seed", range(3))
def test_a_stock_that_fishing_hardly_touches_has_no_known_size(seed):
    with pytest.warns(InputWarning, match="ridge"):
        fit = assessment.fit(assessment.invent(12, f=0.002, noise=seed > 0, seed=seed).data)
    assert fit.by_year.ssb_low_t.isna().all()


def test_an_f_held_back_by_its_bound_leaves_no_intervals():
    truth = assessment.invent(12, f=np.where(np.arange(12) == 5, 7, 0.5), noise=False)
    with pytest.warns(InputWarning, match="bound of log_f_1996"):
        fit = assessment.fit(truth.data)
    assert fit.by_year.filter(like="se_").isna().all(axis=None)


def test_a_search_that_runs_out_of_steps_says_so(data, monkeypatch):
    monkeypatch.setattr(search, "MOST_STEPS", 1)
    monkeypatch.setattr(search, "MOST_NEWTON_STEPS", 0)
    with pytest.warns(InputWarning) as caught:
        assert assessment.fit(data).by_year.se_log_ssb.isna().all()
    assert "stopped short" in str(caught[0].message)


def test_rho_is_the_mean_revision_of_each_last_year(data, fit):
    fixed = {"log_f_2002": fit.parameters.estimate["log_f_2002"]}
    result = assessment.retrospective(data, peels=2, fixed=fixed)
    full = fit.by_year.set_index("year")[YEARLY]
    last = [assessment.fit(data.until(year)).by_year[YEARLY].iloc[-1] for year in (2000, 2001)]
    rho = (last[0] / full.loc[2000] + last[1] / full.loc[2001]) / 2 - 1
    assert [result.rho_ssb, result.rho_f, result.rho_recruits] == pytest.approx(list(rho), abs=1e-6)
    assert result.by_year.groupby("peel").year.max().to_dict() == {0: 2002, 1: 2001, 2: 2000}


@pytest.mark.parametrize(
    ("hidden", "rho", "error"),
    [
        ({"reported": 0.5}, 0, 0.5),
        ({"q_multiplier": 3}, 0, 1),
        ({"reported": 2, "q_multiplier": np.full(12, 0.1)}, 0, 2),
    ],
)
def test_a_steady_error_leaves_no_pattern(hidden, rho, error):
    truth = assessment.invent(12, noise=False, **hidden)
    result = assessment.retrospective(truth.data, peels=1, starts=1)
    assert result.rho_ssb == pytest.approx(rho, abs=1e-6)
    np.testing.assert_allclose(result.fits[0].numbers, error * truth.numbers, rtol=1e-5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda data: assessment.fit("folder"), "data must be a assessment.Data"),
        (lambda data: assessment.fit(data, starts=0), "starts"),
        (lambda data: assessment.fit(data, fixed={"survey1_q": 1}), "nearest are survey1_log_q"),
        (lambda data: assessment.fit(data, fixed={"catch_a50": np.nan}), "catch_a50"),
        (lambda data: assessment.fit(data, fixed=dict.fromkeys(search.names(data), 1)), "nothing"),
        (lambda data: assessment.retrospective(data, peels=11), "leave at least 2"),
        (lambda data: data.until(2050), "from 1992 to 2002"),
        (lambda data: assessment.fit(assessment.invent(2000).data), "number of parameters"),
        (lambda data: assessment.invent(12, f=[0.1, 0.2]), "f must have one number for each year"),
    ],
)
def test_bad_arguments_are_named(data, call, message):
    with pytest.raises(InputError, match=message):
        call(data)
