"""Advice, tags, the hook trial, gear and closures."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from eumetric import InputError, catch, troll

FUNK = troll.funk_1983()
LIMITS = np.arange(19, 34, 0.5)


def test_a_tie_goes_to_the_smallest_limit_in_any_order():
    assert troll.best_limit(FUNK.alone(5), LIMITS[::-1], 0.12, "moderate").size_limit_in == 24


def test_a_known_fishery_loses_nothing_at_its_best_limit():
    loss = troll.expected_loss(FUNK, LIMITS, 0.1, "moderate").set_index("size_limit_in")
    assert loss.loc[24.0, ["mean_loss", "chance_best"]].tolist() == [0, 1]


def test_expected_loss_averages_the_cases():
    each = [troll.expected_loss(FUNK, LIMITS, f, h).mean_loss for f, h in [(0.05, 0.5), (0.2, 0.3)]]
    both = troll.expected_loss(FUNK, LIMITS, [0.05, 0.2], [0.5, 0.3])
    np.testing.assert_allclose(both.mean_loss, np.mean(each, axis=0), atol=1e-8)
    np.testing.assert_allclose(both.worst_loss, np.max(each, axis=0), atol=1e-8)
    assert both.chance_best.sum() == pytest.approx(1)
    assert (troll.expected_loss(FUNK, LIMITS, 0, 0.4).mean_loss == 0).all()


@given(st.lists(st.floats(0, 0.5), min_size=3, max_size=3), st.floats(0, 0.05), st.floats(1, 12))
def test_back_calculation_recovers_the_rates_that_made_the_catches(rates, m, months):
    alive, caught, matured = 1000.0, [], []
    for f, maturing in zip(rates, (0.1, 0.6, 1.0), strict=True):
        caught.append(catch.baranov(alive, f * months, m * months))
        alive = catch.survivors(alive, f * months, m * months)
        matured.append(alive * maturing)
        alive *= (1 - maturing) * np.exp(-m * (12 - months))
    result = troll.back_calculate(caught, matured, m, months)
    np.testing.assert_allclose(result.f_monthly, rates, atol=1e-9)
    assert result.at_opening[0] == pytest.approx(1000)


def test_the_covariance_table_matches_least_squares_on_raw_data():
    random = np.random.default_rng(4)
    group, x = np.repeat([0, 1], 8), random.uniform(40, 100, 16)
    y = 0.3 * x + 5 * group + random.normal(0, 2, 16)

    def sums(keep):
        (sxx, sxy), (_, syy) = np.cov(x[keep], y[keep]) * (keep.sum() - 1)
        return pd.Series({"df": keep.sum() - 1, "sxx": sxx, "sxy": sxy, "syy": syy})

    def residual(*columns):
        return np.linalg.lstsq(np.column_stack([np.ones(16), *columns]), y)[1].item()

    within = pd.DataFrame({"a": sums(group == 0), "b": sums(group == 1)}).T
    table = troll.compare_regressions(within, sums(group >= 0) - within.sum())
    one, parallel, apart = residual(x), residual(x, group), residual(x, group, x * group)
    assert table.f_ratio["slopes"] == pytest.approx((parallel - apart) / (apart / 12))
    expected = stats.f.sf((one - parallel) / (parallel / 13), 1, 13)
    assert table.p_value["adjusted_means"] == pytest.approx(expected)


def test_the_three_rules_for_a_loss_of_catch_rate():
    gain = troll.gear_change(FUNK, 26, 0.2, 0.3, 0.045)
    by_rule = {r: troll.gear_change(FUNK, 26, 0.2, 0.3, 0.045, 0.5, r) for r in troll.studies.RULES}
    before, after = troll.yield_per_recruit_kg(FUNK, 26, [0.2, 0.1], [0.3, 0.045])
    expected = {
        "subtract": gain - 0.5,
        "multiply": (1 + gain) / 2 - 1,
        "lower_f": after / before - 1,
    }
    assert by_rule == pytest.approx(expected)


@given(st.floats(0, 1), st.floats(0.001, 1), st.floats(0, 0.1))
def test_the_closure_factor_gives_the_catch_ratio(ratio, f, m):
    factor = troll.closure_factor(ratio, f, m, 4)
    assert catch.baranov(1, 4 * factor * f, 4 * m) == pytest.approx(
        ratio * catch.baranov(1, 4 * f, 4 * m)
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: troll.best_limit(FUNK, LIMITS, 0.1, 0.4, "profit"), "'yield', 'value'"),
        (lambda: troll.best_limit(FUNK, [], 0.1, 0.4), "at least one limit"),
        (lambda: troll.back_calculate([5, 5], [5, 0], 0.01, 4), "oldest age"),
        (lambda: troll.close_areas([1, 2], [3, 4], [True, True]), "leave open"),
        (lambda: troll.shelter_ages(FUNK, [7], 0.9), "ages must be one of"),
        (lambda: troll.gear_change(FUNK, 28, 0, 0.4, 0.3), "no yield"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
