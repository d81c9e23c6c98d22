import math

import numpy as np
import pandas as pd
import pytest
from scipy.stats import linregress, lognorm, norm

from eumetric import InputError, InputWarning, data_dir, growth

TRUTH = growth.VonBertalanffy(60, 0.25, -0.5)


@pytest.fixture(scope="module")
def fish():
    return growth.read_fish(data_dir("invented_samples") / "fish.csv")


@pytest.fixture(scope="module")
def hake(public_data):
    path = public_data / "hake_growth" / "LWAdata_2009.csv"
    return growth.read_fish(path, age="Age_yrs", length="Length_cm", weight="Weight_kg")


def rounded(values, places):
    return [round(value, n) for value, n in zip(values, places, strict=True)]


def test_hake_match_nls_in_r(hake):
    fit = growth.fit_von_bertalanffy(hake.age, hake.length)
    estimates = rounded([fit.l_inf, fit.k, fit.t0, fit.sigma], [4, 6, 5, 5])
    assert (fit.ages.size, estimates) == (6795, [50.9153, 0.400676, -0.45639, 2.69276])
    assert rounded(fit.standard_errors, [4, 6, 5]) == [0.0928, 0.003666, 0.01914]
    fit = growth.fit_von_bertalanffy(hake.age, hake.length, errors="lognormal")
    estimates = rounded([fit.l_inf, fit.k, fit.t0, fit.sigma], [4, 6, 5, 6])
    assert estimates == [50.6488, 0.409944, -0.41203, 0.064191]


@pytest.mark.parametrize("errors", ["normal", "lognormal"])
@pytest.mark.parametrize(
    ("curve", "ages"),
    [
        ((16, 1.8, -0.1), np.linspace(0, 3, 9)),  # An anchovy
        ((300, 0.008, 20), np.arange(60, 360, 30)),  # A squid, in mm and days
        ((0.55, 0.04, -6), np.arange(8, 110, 6)),  # A rockfish, in metres
        ((6e7, 2.5e-9, -5e7), np.arange(1, 12) * 1e8),
    ],
)
def test_exact_lengths_give_back_the_curve_in_any_units(curve, ages, errors):
    fit = growth.fit_von_bertalanffy(ages, growth.VonBertalanffy(*curve).length(ages), errors)
    assert (fit.l_inf, fit.k, fit.t0) == pytest.approx(curve, rel=1e-6)


def test_the_likelihood_is_that_of_the_lengths(fish):
    fit = growth.fit_von_bertalanffy(fish.age, fish.length)
    assert fit.residuals == pytest.approx(fit.lengths - fit.length(fit.ages))
    assert fit.nll == pytest.approx(-norm.logpdf(fit.residuals, 0, fit.sigma).sum())
    fit = growth.fit_von_bertalanffy(fish.age, fish.length, "lognormal")
    median = fit.length(fit.ages)
    assert fit.nll == pytest.approx(-lognorm.logpdf(fit.lengths, fit.sigma, scale=median).sum())


@pytest.mark.parametrize("name", ["l_inf", "k", "t0"])
def test_with_good_data_a_profile_agrees_with_the_standard_error(fish, name):
    fit = growth.fit_von_bertalanffy(fish.age, fish.length, "lognormal")
    low, high = fit.interval(name)
    assert high - low == pytest.approx(2 * 1.96 * fit.standard_errors[name], rel=0.03)
    assert low < getattr(TRUTH, name) < high
    assert fit.profile(name, [low, high]).deviance.tolist() == pytest.approx([3.84] * 2, abs=0.005)


def test_a_small_sample_needs_its_wider_interval():
    ages, random = np.arange(1, 17, 2), np.random.default_rng(0)
    samples = TRUTH.length(ages) + random.normal(0, 1, (60, ages.size))
    fits = [growth.fit_von_bertalanffy(ages, lengths) for lengths in samples]
    cut_off = fits[0].profile("k", fits[0].interval("k", small_sample=True)[0]).deviance[0]
    assert cut_off == pytest.approx(8 * math.log(1 + 6.608 / 5), rel=1e-3)  # From a table of F.
    deviances = np.array([fit.profile("k", TRUTH.k).deviance[0] for fit in fits])
    assert np.sum(deviances < cut_off) >= 53  # True coverage of 95% passes 99 times in 100.
    assert np.sum(deviances < 3.84) < np.sum(deviances < cut_off)


def test_blanks_are_left_out_and_labels_pair_the_fish(fish):
    aged = fish.dropna(subset="age")
    fit = growth.fit_von_bertalanffy(fish.age, fish.length.sort_values())
    assert fit == growth.fit_von_bertalanffy(aged.age.tolist(), aged.length.to_numpy())
    masked = np.ma.array(fish.age.fillna(99), mask=fish.age.isna())
    assert fit == growth.fit_von_bertalanffy(masked, fish.length)
    assert fit.ages.size == 77


@pytest.mark.parametrize(
    ("trend", "open_end"),
    [(5 + 3 * np.arange(12), "l_inf"), (np.full(12, 40), "k"), (50 - np.arange(12), "k")],
)
def test_a_line_or_a_level_draws_a_warning_and_an_open_interval(trend, open_end):
    with pytest.warns(InputWarning, match="ridge"):
        fit = growth.fit_von_bertalanffy(np.arange(12), trend + 0.5 * (-1) ** np.arange(12))
    assert fit.interval(open_end)[1] == math.inf


def test_a_curve_with_no_length_for_the_youngest_draws_a_warning():
    with pytest.warns(InputWarning, match="no length at age 0"):
        growth.fit_von_bertalanffy(range(10), [0.1, 3, 20, 32, 40, 45, 48, 49, 50, 50])


def test_length_and_weight_match_a_regression(fish):
    weighed = fish.dropna(subset="weight")
    line = linregress(np.log(weighed.length), np.log(weighed.weight))
    fit = growth.fit_length_weight(fish.length, fish.weight[::-1])
    assert (np.log(fit.coefficient), fit.exponent) == pytest.approx((line.intercept, line.slope))
    assert fit.standard_errors.tolist() == pytest.approx([line.intercept_stderr, line.stderr])
    assert np.ptp(fit.interval("exponent")) == pytest.approx(2 * 1.9917 * line.stderr, rel=1e-4)
    low, high = fit.interval("coefficient")
    assert low < 1e-5 < high
    assert fit.sigma == pytest.approx(0.1, rel=0.2)


@pytest.mark.parametrize(
    ("fit", "arguments", "message"),
    [
        (growth.fit_von_bertalanffy, ([1, 2, 3, None], [5, 8, 9, 9]), "at least 4 fish; got 3"),
        (growth.fit_von_bertalanffy, ([1, 1, 2, 2], [5, 6, 8, 9]), "3 or more ages"),
        (growth.fit_von_bertalanffy, ([1, 2, 3, 4], [5, 0, 8, 9]), "above 0, or blank"),
        (growth.fit_von_bertalanffy, ([1, 2, 3, "4+"], [5, 7, 8, 9]), "ages must be a number"),
        (growth.fit_von_bertalanffy, ([1, 2, 3, -9], [5, 7, 8, 9]), "at least 0"),
        (growth.fit_von_bertalanffy, ([1, 2, 3, 4], [5, 7, 8]), "got 4 and 3"),
        (growth.fit_von_bertalanffy, ([1, 2, 3, 4], [5, 7, 8, 9], "gamma"), "errors"),
        (growth.fit_length_weight, ([5, 5, 5], [1, 2, 3]), "different lengths"),
        (growth.fit_length_weight, ([5, 6, 7], [3, 2, 1]), "do not rise"),
        (growth.fit_length_weight, (pd.Series(5, [*"abc"]), pd.Series(1, [*"abd"])), "labelled"),
    ],
)
def test_bad_input_is_refused(fit, arguments, message):
    with pytest.raises(InputError, match=message):
        fit(*arguments)


def test_a_table_loads_as_it_was_saved(tmp_path):
    path = tmp_path / "fish.csv"
    path.write_bytes("Âge;Taille\n2;30,5\n;41\n".encode("cp1252"))
    fish = growth.read_fish(path, age="Âge", length="Taille", decimal=",", encoding="cp1252")
    assert fish.fillna(-1).to_numpy().tolist() == [[2, 30.5, -1], [-1, 41, -1]]
    with pytest.raises(InputError, match="no column 'age' or 'weight'"):
        growth.read_fish(path, length="Taille", encoding="cp1252")
