"""Quotas that bind within the month, and the paper's rule of the month's end."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eumetric import InputWarning, crab
from eumetric.crab import reeves

PAPER = crab.reeves_1980()
BINDING = replace(PAPER, december_bug=False, month_end_quota=False)
quotas, multipliers = st.just(0) | st.floats(1e4, 1e8), st.floats(0, 25)


@given(quotas, multipliers, st.floats(0, 1), st.integers(1970, 1979))
def test_the_catch_is_the_quota_or_all_that_the_fleet_can_take(quota, multiplier, h, year):
    both = crab.simulate(
        BINDING, 6.5, multiplier, quota_lb={year: [quota, 1e12]}, release_mortality=h
    )
    capped, free = both.mean("catch_lb", year)
    assert capped == pytest.approx(min(quota, free), rel=1e-10)


@pytest.mark.parametrize("growth", [0.9, 1.1])
def test_a_quota_just_under_the_catch_binds_whether_crabs_gain_weight_or_lose_it(growth):
    weights = 2 * growth ** np.arange(10)
    males = replace(BINDING.males, weight_kg=weights, growth_by_month=np.eye(12)[8])
    stock = replace(BINDING, males=males)
    free = crab.simulate(stock).mean("catch_lb", 1979)
    capped = crab.simulate(stock, quota_lb={1979: free * np.array([0.999, 1.001])})
    np.testing.assert_allclose(capped.mean("catch_lb", 1979), [0.999 * free, free], rtol=1e-10)


def test_the_effort_that_was_fished_lands_the_same_without_a_quota():
    capped = crab.simulate(BINDING, quota_lb=20e6, release_mortality=0.2)
    fished = capped.by_month.potlifts.to_numpy().reshape(-1, 12)
    assert capped.mean("catch_lb", 1979) == pytest.approx(20e6)
    pd.testing.assert_frame_equal(
        capped.by_year, crab.simulate(BINDING, potlifts=fished, release_mortality=0.2).by_year
    )


def test_a_second_season_takes_the_rest_of_the_month():
    # The pots of the second season take only the old, and those of the first only the young.
    sex = crab.Sex([0, 0], [1, 1], [0, 100])
    stock = crab.Stock(
        first_year=2000,
        first_age=3,
        males=sex,
        females=sex,
        tabulated_limits_in=[4, 5],
        availability=[[1, 0], [0, 1]],
        size_limit_in=4,
        catchability=[np.log(8)],
        potlifts=[[1] + [0] * 11],
        male_recruits=[100],
        mating=crab.Mating(month=1, females_per_male=2),
        lb_per_kg=1,
    )
    # A third of the effort halves the young, and the rest leaves a quarter of the old.
    run = crab.simulate(stock, quota_lb=50, second_limit_in=5)
    np.testing.assert_allclose(run.by_age.catch_lb[:2], [50, 75])
    assert run.mean("potlifts") == 1


@pytest.mark.filterwarnings("ignore:.*month_end_quota")
@given(quotas, multipliers)
def test_the_papers_rule_closes_the_season_after_the_month_that_fills_it(quota, multiplier):
    months = crab.simulate(PAPER, None, multiplier, quota_lb=quota).by_month
    before = months.groupby("year").catch_lb.transform(lambda lb: lb.cumsum().shift(fill_value=0))
    planned = multiplier * PAPER.potlifts.ravel()
    np.testing.assert_array_equal(months.potlifts, np.where(before < quota, planned, 0))


def test_a_quota_that_the_papers_rule_far_overshoots_names_the_switch():
    with pytest.warns(InputWarning, match=r"1979 is 4\.4 times.*month_end_quota=False"):
        crab.simulate(PAPER, quota_lb={1979: [90e6, 20e6]})


def test_a_quota_with_a_second_limit_gives_the_papers_second_season():
    effort = reeves.table("option_effort").query("pattern == 'extended2x'")
    by_quota = crab.simulate(
        PAPER,
        potlifts=effort.drop(columns="size_limit_in"),
        quota_lb={1978: 80e6, 1979: 60e6},
        second_limit_in=7,
    )
    pd.testing.assert_frame_equal(by_quota.by_year, crab.simulate(PAPER, potlifts=effort).by_year)
