import math
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq, minimize_scalar

from eumetric import InputError, InputWarning, data_dir, surplus
from eumetric._core import squares

DOWN_AND_UP = np.r_[np.linspace(0.02, 0.45, 15), np.full(15, 0.08)]


def simulate(harvest=DOWN_AND_UP, r=0.4, first=1000, sigma=0.15, seed=0):
    """The catch and index of an invented stock with K = 1000 and q = 0.01."""
    biomass = [first]
    for rate in harvest[:-1]:
        biomass.append(biomass[-1] * (1 + r * (1 - biomass[-1] / 1000) - rate))
    errors = np.random.default_rng(seed).normal(0, sigma, len(harvest))
    return harvest * biomass, 0.01 * np.array(biomass) * np.exp(errors)


def nll_by_hand(r, k, catch, index):
    biomass = [k]
    for caught in catch[:-1]:
        biomass.append(max(biomass[-1] * (1 + r - r * biomass[-1] / k) - caught, 1e-9))
    return len(index) * (math.log(2 * math.pi * np.log(index / biomass).var()) + 1) / 2


@pytest.fixture(scope="module")
def series():
    return surplus.read_series(data_dir("invented_samples") / "series.csv")


@pytest.fixture(scope="module")
def fit(series):
    return surplus.fit_schaefer(series["catch"], series["index"])


@pytest.fixture(scope="module")
def albacore(public_data):
    table = surplus.read_series(public_data / "albacore" / "albacore.csv")
    return surplus.fit_schaefer(table["catch"], table["index"])


def test_albacore_matches_mqmf(albacore):
    printed = {"r": 5, "k": 2, "q": 5, "sigma": 6, "nll": 5, "msy": 4}
    found = [round(getattr(albacore, name), places) for name, places in printed.items()]
    assert found == [0.31972, 243.37, 0.26420, 0.110365, -18.05554, 19.4525]


def test_albacores_interval_ends_where_a_plain_search_has_a_deviance_of_3_84(albacore):
    def deviance(msy):
        def nll(r):
            return nll_by_hand(r, 4 * msy / r, albacore.catch, albacore.index)

        near = min(np.arange(0.05, 1, 0.002), key=nll)
        return 2 * (minimize_scalar(nll, (near - 0.002, near, near + 0.002)).fun - albacore.nll)

    ends = albacore.interval("msy")
    assert ends == pytest.approx((15.464, 21.165), abs=5e-4)
    assert [deviance(end) for end in ends] == pytest.approx([3.8415] * 2, abs=1e-3)
    assert albacore.profile("msy", [21, 17]).deviance.tolist() == pytest.approx(
        [deviance(21), deviance(17)], abs=1e-4
    )


@pytest.mark.parametrize(("r", "first"), [(0.4, 1000), (0.08, 1000), (1.3, 1000), (0.4, 300)])
def test_an_exact_index_gives_back_the_truth(r, first):
    catch, index = simulate(DOWN_AND_UP * min(r / 0.4, 1.5), r, first, sigma=0)
    fit = surplus.fit_schaefer(catch, index, unfished_start=first == 1000)
    assert (fit.r, fit.k, fit.first_biomass, fit.q) == pytest.approx((r, 1000, first, 0.01))
    assert (fit.msy, fit.bmsy, fit.umsy) == pytest.approx((250 * r, 500, r / 2))
    assert np.diff(fit.biomass) == pytest.approx(fit.production(fit.biomass[:-1]) - catch)


def test_a_stock_may_start_smaller_than_its_later_catches():
    catch, index = simulate(np.r_[np.full(20, 0.05), np.linspace(0.1, 0.4, 10)], first=10, sigma=0)
    fit = surplus.fit_schaefer(catch, index, unfished_start=False)
    assert (fit.r, fit.k, fit.first_biomass) == pytest.approx((0.4, 1000, 10))


def test_a_stock_that_stays_depleted_for_decades_is_fitted_at_least_as_well_as_by_the_truth():
    catch, index = simulate(np.r_[np.linspace(0.02, 0.55, 12), np.full(26, 0.46)], r=0.48)
    assert surplus.fit_schaefer(catch, index).nll <= nll_by_hand(0.48, 1000, catch, index)


def nll_along_the_valley(r, catch, index):
    """The best NLL at this r. Searching by final biomass, and solving for K, widens the valley."""

    def nll(last):
        def miss(k):
            return surplus.Schaefer(r, k).project(catch)[-2] - last

        return nll_by_hand(r, brentq(miss, 100, 1e5, xtol=1e-13), catch, index)

    return minimize_scalar(nll, bounds=(20, 300)).fun


def test_a_narrow_valley_is_followed_to_its_bottom_and_to_the_ends_of_an_interval():
    catch, index = simulate(np.r_[np.linspace(0.05, 0.55, 16), np.full(34, 0.45)], r=0.5, seed=2)
    fit = surplus.fit_schaefer(catch, index)
    low, high = fit.interval("r")
    rates = [low, 0.9 * fit.r, fit.r, 1.1 * fit.r, high]
    deviance = [2 * (nll_along_the_valley(r, catch, index) - fit.nll) for r in rates]
    assert deviance[::2] == pytest.approx([3.84, 0, 3.84], abs=0.01)
    assert min(deviance[1::2]) > 0


def test_a_stock_that_falls_to_a_hundredth_and_recovers_gives_back_the_truth():
    harvest = np.r_[np.linspace(0.09, 1.17, 15), np.full(15, 0.99), np.full(15, 0.18)]
    fit = surplus.fit_schaefer(*simulate(harvest, r=0.9, sigma=0.001))
    assert (fit.r, fit.k) == pytest.approx((0.9, 1000), rel=1e-3)


def test_a_search_that_runs_out_of_steps_says_so(series, monkeypatch):
    monkeypatch.setattr(squares, "FEW_STEPS", 1)
    monkeypatch.setattr(squares, "MOST_STEPS", 2)
    monkeypatch.setattr(surplus.search, "MOST_YEARS_TIGHTENED", 0)
    with pytest.warns(InputWarning, match="not settled after 2 steps"):
        surplus.fit_schaefer(series["catch"], series["index"])


@pytest.mark.parametrize(("tonne", "unit"), [(1e-9, 1e12), (1e9, 1e-12)])
def test_units_do_not_matter(series, fit, tonne, unit):
    other = surplus.fit_schaefer(series["catch"] * tonne, series["index"] * unit)
    assert (other.r, other.k / tonne, other.nll) == pytest.approx((fit.r, fit.k, fit.nll))


def test_series_are_paired_by_year_and_a_missing_year_was_not_surveyed(series, fit):
    other = surplus.fit_schaefer(series["catch"][::-1], series["index"].dropna().sort_values())
    pd.testing.assert_frame_equal(other.by_year, fit.by_year)
    assert fit.by_year.year[fit.by_year.residual.isna()].tolist() == [1995, 1996, 2007, 2020]
    assert fit.by_year.residual.mean() == pytest.approx(0, abs=1e-12)
    plain = surplus.fit_schaefer(series["catch"].tolist(), series["index"].astype("Float64").array)
    assert plain.k == fit.k


def test_a_ridge_draws_a_warning_and_leaves_the_interval_open():
    catch = np.linspace(1, 10, 12)
    index = np.exp(0.15 * np.arange(12) + 0.05 * (-1) ** np.arange(12))
    with pytest.warns(InputWarning, match="ridge, where the data do not settle k"):
        fit = surplus.fit_schaefer(catch, index, unfished_start=False)
    assert fit.interval("k")[1] == fit.interval("msy")[1] == math.inf


def test_a_bound_draws_a_warning_from_the_fit_and_from_its_bootstrap():
    mined = 1000 - 30 * np.arange(20)
    index = mined * np.exp(-0.0005 * np.arange(20) ** 2 + 0.03 * (-1) ** np.arange(20))
    with pytest.warns(InputWarning, match="bound of r"):
        fit = surplus.fit_schaefer(np.full(20, 30), index)
    assert fit.interval("r")[0] == fit.interval("msy")[0] == 0
    with pytest.warns(InputWarning, match="refits ended on a bound"):
        assert fit.bootstrap(10).on_bound.any()


def test_a_last_catch_that_takes_the_whole_stock_draws_a_warning():
    catch, index = simulate()
    with pytest.warns(InputWarning, match="next to nothing"):
        fit = surplus.fit_schaefer(np.append(catch[:-1], 900), index)
    assert 0 <= fit.depletion < 1e-3
    assert surplus.Schaefer(0.5, 100).project([20, 200, 0]).tolist() == [100, 80, 0, 0]


def test_the_bootstrap_is_repeatable_and_agrees_with_the_profile(fit):
    refits = fit.bootstrap(100, seed=1)
    pd.testing.assert_frame_equal(refits.head(3), fit.bootstrap(3, seed=1))
    low, high = fit.interval("msy", small_sample=True)
    assert 2 * 1.96 * refits.msy.std() == pytest.approx(high - low, rel=0.25)
    assert low < 0.35 * 50_000 / 4 < high


def test_the_profile_covers_the_true_msy():
    """The truth is inside an interval if its deviance is under the cut-off."""
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        fits = [surplus.fit_schaefer(*simulate(seed=seed)) for seed in range(40)]
    covered = sum(fit.profile("msy", 100).deviance[0] < 3.84 for fit in fits)
    assert 35 <= covered <= 40
    assert sum(fit.profile("msy", 112).deviance[0] < 3.84 for fit in fits[:10]) <= 2


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda c, i: (c.mask(c.index == 2000), i), "catch is blank in year 2000"),
        (lambda c, i: (c.drop(2000), i.drop(2000)), "from year 1999 to 2001"),
        (lambda c, i: (c, i.fillna(0)), "above 0, or blank.* 1995"),
        (lambda c, i: (c, i.set_axis(i.index + 3)), "index has the year 2025"),
        (lambda c, i: (c, i.index), r'use table\["index"\]'),
        (lambda c, i: (c, i.dropna().to_numpy()), "30 years, but index has 26"),
        (lambda c, i: (c[::-1], i.to_numpy()), "catch is not in order"),
        (lambda c, i: (c.to_numpy(), i[::-1]), "index is not in order"),
        (lambda c, i: (c * 0, i), "no catch"),
        (lambda c, i: (-c, i), "at least 0"),
        (lambda c, i: (c, i.tail(3)), "at least 4 years; got 3"),
        (lambda c, i: (c, i.to_frame()), "one column"),
        (lambda c, i: (c, i, "no"), "unfished_start"),
    ],
)
def test_bad_input_is_refused(series, change, message):
    with pytest.raises(InputError, match=message):
        surplus.fit_schaefer(*change(series["catch"], series["index"]))


def test_a_table_loads_as_it_was_saved(tmp_path):
    path = tmp_path / "series.csv"
    path.write_bytes("Année\nYear;Catch;Index\n2002;1.200;\n2001;900;2,5\n".encode("cp1252"))
    table = surplus.read_series(path, decimal=",", encoding="cp1252")
    assert table.fillna(-1).to_dict("list") == {"catch": [900, 1200], "index": [2.5, -1]}
    path.write_text("year,catch,cpue\n2001,9,2\n")
    with pytest.raises(InputError, match="column 'index'"):
        surplus.read_series(path)
