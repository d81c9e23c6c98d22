import copy
import pickle
import tracemalloc
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.optimize import curve_fit, minimize_scalar

from eumetric import InputError, InputWarning
from eumetric.recruitment import BevertonHolt, Ricker, fit_beverton_holt, fit_ricker

# Reeves and Marasco's Appendix Table 5-1, in millions, with recruits six years after spawners.
FEMALES = np.array([37, 21, 11, 11, 11, 67])
RECRUITS = np.array([30, 36, 54, 92, 42, 22])
INVENTED = np.array([5, 10, 20, 40, 80, 160]), np.array([18, 35, 40, 70, 66, 90])
FITS = {Ricker: fit_ricker, BevertonHolt: fit_beverton_holt}
both_curves = pytest.mark.parametrize("kind", FITS)


def test_the_curves_have_their_stated_forms():
    assert Ricker(4, 0.01).recruits([0, 100]) == pytest.approx([0, 400 / np.e])
    assert BevertonHolt(4, 0.01).recruits([0, 100, 1e15]) == pytest.approx([0, 200, 400])


@both_curves
@given(st.floats(1.05, 500), st.floats(1e-7, 10))
def test_msy_is_the_largest_surplus_that_a_search_finds(kind, alpha, beta):
    curve = kind(alpha, beta)
    best = minimize_scalar(
        lambda x: x - beta * curve.recruits(x / beta),
        bounds=(0, beta * curve.equilibrium_spawners()),
        options={"xatol": 1e-12},
    )
    assert (curve.smsy, curve.msy) == pytest.approx((best.x / beta, -best.fun / beta), rel=1e-5)
    assert curve.umsy == pytest.approx(curve.msy / curve.recruits(curve.smsy))


def test_ricker_umsy_at_alpha_e_is_one_less_the_omega_constant():
    assert Ricker(np.e, 1).umsy == pytest.approx(1 - 0.5671432904097838, rel=1e-14)


def test_ricker_smsy_nears_the_top_of_the_dome_as_alpha_grows():
    assert Ricker(1e30, 0.01).smsy == pytest.approx(100)


@both_curves
def test_a_stock_that_cannot_replace_itself_has_no_surplus(kind):
    curves = kind([0.3, 1, 4], 0.01)
    for values in (curves.smsy, curves.umsy, curves.msy, curves.equilibrium_spawners()):
        assert values[:2].tolist() == [0, 0] and values[2] > 0
    assert isinstance(kind(0.3, 0.01).smsy, float)


@both_curves
def test_generations_settle_at_the_equilibrium(kind):
    curve, left, spawners = kind(4, 0.01), np.array([0, 0.2, 0.5, 1]), 10.0
    for _ in range(300):
        spawners = left * curve.recruits(spawners)
    assert curve.equilibrium_spawners(left) == pytest.approx(spawners)
    assert curve.equilibrium_recruits(left) == pytest.approx(curve.recruits(spawners))


def test_ricker_fit_gives_the_printed_crab_curve():
    fit = fit_ricker(1e6 * FEMALES, 1e6 * RECRUITS)
    assert isinstance(fit, Ricker)
    assert np.log(fit.alpha) == pytest.approx(np.log(7.8303), abs=0.0005)
    assert fit.beta == pytest.approx(0.51135e-7, abs=0.000005e-7)


def test_ricker_errors_and_intervals_agree_with_scipy():
    fit, line = fit_ricker(FEMALES, RECRUITS), stats.linregress(FEMALES, np.log(RECRUITS / FEMALES))
    assert (fit.beta_se, fit.log_alpha_se) == pytest.approx((line.stderr, line.intercept_stderr))
    limits = fit.intervals(0.9)[["lower", "upper"]].T
    assert tuple(limits.beta) == pytest.approx(stats.t.interval(0.9, 4, -line.slope, line.stderr))
    assert tuple(np.log(limits.alpha)) == pytest.approx(
        stats.t.interval(0.9, 4, line.intercept, line.intercept_stderr)
    )


def test_beverton_holt_fit_agrees_with_scipy():
    spawners, recruits = INVENTED
    expected, _ = curve_fit(
        lambda s, a, b: np.log(a * s / (1 + b * s)), spawners, np.log(recruits), p0=(4, 0.04)
    )
    fit = fit_beverton_holt(spawners, recruits)
    assert (fit.alpha, fit.beta) == pytest.approx(tuple(expected), rel=1e-5)


@both_curves
@pytest.mark.parametrize("unit", [1e-3, 1, 1e9])
def test_exact_data_are_recovered_in_any_unit(kind, unit):
    truth, spawners = kind(5, 0.02 / unit), unit * INVENTED[0]
    table = FITS[kind](spawners, truth.recruits(spawners)).intervals()
    for name, row in table.iterrows():
        np.testing.assert_allclose(row, getattr(truth, name), rtol=1e-5)


@both_curves
def test_intervals_cover_the_truth_on_six_points(kind):
    truth, rng, covered = kind(5, 0.03), np.random.default_rng(1), []
    for noise in rng.lognormal(0, 0.3, (1000, 6)):
        table = FITS[kind](INVENTED[0], truth.recruits(INVENTED[0]) * noise).intervals(0.8)
        true = [getattr(truth, name) for name in table.index]
        covered.append((table.lower <= true) & (true <= table.upper))
    # Normal quantiles in place of Student's would cover 73%.
    assert np.mean(covered, axis=0) == pytest.approx(0.8, abs=0.04)


@both_curves
def test_weak_density_dependence_leaves_smsy_with_no_upper_limit(kind):
    table = FITS[kind]([10, 20, 30, 40, 50], [35, 48, 100, 95, 140]).intervals()
    assert table.lower["beta"] <= 0
    assert table.upper["smsy"] == np.inf


def test_a_nearly_level_beverton_holt_leaves_alpha_with_no_upper_limit():
    table = fit_beverton_holt([10, 20, 30, 40, 50], [40, 60, 42, 58, 50]).intervals()
    assert table.upper[["alpha", "beta", "umsy"]].tolist() == [np.inf, np.inf, 1]


@both_curves
@pytest.mark.filterwarnings("ignore::eumetric.InputWarning")
@given(st.lists(st.floats(0.1, 1000), min_size=3, max_size=6))
def test_any_data_give_ordered_limits_or_a_refusal(kind, recruits):
    try:
        table = FITS[kind](INVENTED[0][: len(recruits)], recruits).intervals()
    except InputError as error:
        assert "no density dependence" in str(error) or "level line" in str(error)
    else:
        slack = 1e-6 * table.estimate
        assert table.estimate.between(table.lower - slack, table.upper + slack).all()


def test_a_ricker_fit_whose_alpha_would_overflow_is_refused():
    with pytest.raises(InputError, match="spawners vary too little"):
        fit_ricker([1000, 1001, 1002], [500, 50, 1])


def test_no_beverton_holt_curve_fits_the_crabs():
    with pytest.raises(InputError, match=r"level line at 41\.29"):
        fit_beverton_holt(FEMALES, RECRUITS)


@both_curves
@pytest.mark.parametrize(
    ("spawners", "recruits", "message"),
    [
        ([1, 2, 3, 4], [3, 6, 9, 12], "no density dependence"),
        ([1, 2, 3, 4], [1, 4, 9, 16], "no density dependence"),
        ([1, 2, 3], [3, 0, 4], "recruits must be .* above 0; got 0 at index 1"),
        ([1, 2, None], [3, 4, 4], "spawners must be .* nan at index 2"),
        ([1, 2, 3], [3, 4], "same length"),
        ([1, 2], [3, 4], "at least 3 pairs"),
        ([2, 2, 2], [3, 4, 5], "spawners must vary"),
    ],
)
def test_unusable_data_are_named(kind, spawners, recruits, message):
    with pytest.raises(InputError, match=message):
        FITS[kind](spawners, recruits)


@both_curves
def test_bad_parameters_are_named(kind):
    for call, message in {
        lambda: kind(0, 0.1): "alpha must be .* above 0",
        lambda: kind(2, 0): "beta must be .* above 0",
        lambda: kind([2, 3], [1, 2, 3]): "do not broadcast",
        lambda: kind(2, 1).recruits(-1): "spawners must be",
        lambda: FITS[kind](*INVENTED).intervals(95): "level must be .*percentage",
    }.items():
        with pytest.raises(InputError, match=message):
            call()


@both_curves
def test_a_fit_pairs_series_by_their_labels(kind):
    years = pd.Index(range(2001, 2007), name="brood_year")
    spawners, recruits = (pd.Series(values, years) for values in INVENTED)
    right = FITS[kind](*INVENTED)
    assert FITS[kind](spawners, recruits[::-1]) == right
    assert FITS[kind](spawners, recruits.set_axis((years + 4).rename("return_year"))) == right
    with pytest.raises(InputError, match="same labels"):
        FITS[kind](spawners, recruits.rename({2006: 2009}))


@both_curves
def test_curves_pair_series_by_their_labels(kind):
    table = pd.DataFrame({"alpha": [8, 2.5], "beta": [0.01, 0.05], "s": [90, 9]}, ["big", "small"])
    alpha, beta, spawners = table.to_numpy().T
    curves = kind(table.alpha, table.beta[::-1])
    assert curves == kind(alpha, beta)
    assert curves.recruits(table.s[::-1]) == pytest.approx(kind(alpha, beta).recruits(spawners))


@both_curves
@given(st.floats(0.5, 2))
def test_a_new_alpha_has_the_intervals_of_recruits_scaled_to_match(kind, scale):
    fit, scaled = FITS[kind](*INVENTED), FITS[kind](INVENTED[0], scale * INVENTED[1])
    changed = replace(fit, alpha=scale * fit.alpha)
    np.testing.assert_allclose(changed.intervals(), scaled.intervals(), rtol=1e-5)


@both_curves
@pytest.mark.parametrize("change", [{"beta": 0.5}, {"sigma": 1}, {"alpha": [3, 4]}])
def test_other_new_estimates_leave_a_curve_with_no_intervals(kind, change):
    changed = replace(FITS[kind](*INVENTED), **change)
    assert changed.smsy == pytest.approx(kind(changed.alpha, changed.beta).smsy)
    with pytest.raises(InputError, match="estimates were replaced"):
        changed.intervals()


@both_curves
@given(st.lists(st.floats(0.1, 100), min_size=1, max_size=3))
def test_a_changed_curve_is_the_curve_made_afresh_and_no_copy_can_be_changed(kind, alpha):
    changed = replace(kind(4, 0.01), alpha=alpha)
    for one in (changed, copy.deepcopy(changed), pickle.loads(pickle.dumps(changed))):
        assert one == kind(alpha, 0.01)
        with pytest.raises(ValueError, match="read-only"):
            one.alpha[0] = -1


@both_curves
@pytest.mark.parametrize("unit", [1e-3, 1e3])
def test_mixed_units_are_doubted_only_where_a_recruit_must_be_a_spawner(kind, unit):
    fit = FITS[kind](INVENTED[0], unit * INVENTED[1])
    assert fit.recruits(50) == pytest.approx(unit * FITS[kind](*INVENTED).recruits(50))
    assert fit.equilibrium_spawners(1 / unit) > 0
    for ask in (fit.intervals, lambda: fit.smsy, lambda: fit.umsy, lambda: fit.msy):
        with pytest.warns(InputWarning, match="in thousands"):
            ask()


@both_curves
def test_a_stock_that_is_really_failing_draws_no_warning(kind):
    assert FITS[kind](INVENTED[0], kind(0.8, 0.01).recruits(INVENTED[0])).smsy == 0


@pytest.mark.parametrize(
    ("truth", "message"),
    [
        (Ricker(3, 1e-6), "do not set beta"),
        (BevertonHolt(3, 1e-6), "do not set beta"),
        (BevertonHolt(5000, 100), "do not set alpha"),
    ],
)
def test_a_fit_that_is_all_but_on_a_bound_is_doubted(truth, message):
    with pytest.warns(InputWarning, match=message):
        FITS[type(truth)](INVENTED[0], truth.recruits(INVENTED[0]))


@both_curves
def test_many_pairs_take_little_memory_and_too_many_are_refused(kind):
    spawners, recruits = (np.tile(values, 1000) for values in INVENTED)
    tracemalloc.start()
    FITS[kind](spawners, recruits).intervals()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6
    with pytest.raises(InputError, match="over the limit of 1,000,000"):
        FITS[kind](np.tile(spawners, 200), np.tile(recruits, 200))


def test_a_fit_is_the_median_and_half_its_variance_lifts_it_to_the_mean():
    rng = np.random.default_rng(5)
    spawners = rng.uniform(10, 200, 100_000)
    recruits = Ricker(2, 0.01).recruits(spawners) * rng.lognormal(sigma=0.6, size=spawners.size)
    fit = fit_ricker(spawners, recruits)
    mean = replace(fit, alpha=fit.alpha * np.exp(fit.sigma**2 / 2))
    assert np.median(recruits / fit.recruits(spawners)) == pytest.approx(1, abs=0.01)
    assert np.mean(recruits / mean.recruits(spawners)) == pytest.approx(1, abs=0.01)
    assert mean.msy / fit.msy == pytest.approx(5 / 3, abs=0.03)


@pytest.mark.parametrize("fitting", [fit_ricker, fit_beverton_holt])
def test_a_fit_has_residuals_and_a_mean_that_averages_its_recruits(fitting):
    spawners = np.linspace(20, 400, 2000)
    luck = np.random.default_rng(1).lognormal(sigma=0.6, size=2000)
    recruits = BevertonHolt(4, 0.01).recruits(spawners) * luck
    fit = fitting(spawners, recruits)
    np.testing.assert_allclose(fit.residuals, np.log(recruits / fit.recruits(spawners)), atol=1e-9)
    assert np.mean(recruits / fit.mean.recruits(spawners)) == pytest.approx(1, abs=0.01)
    assert fit.mean.mean.alpha == fit.mean.alpha
