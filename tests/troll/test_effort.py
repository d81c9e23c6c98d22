"""Fishing that answers to the limit or the calendar, against sums by hand. The fish is invented."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eumetric import InputError, InputWarning, troll
from eumetric.growth import LengthWeight, Linear
from eumetric.troll import Group, Hooking, Season, Stock, model

FUNK = troll.funk_1983()
# It is t inches long at t months, never dies naturally, and is fished from 10 months to 30.
RULER = Stock([Group("all", 1, 1, Linear(0, 2.54), LengthWeight(1e-5))], [Season(1, 10, 30)], 10)


def kept(stock, f=0.1):
    return troll.fates(stock, 0, f, 0).kept.sum()


def test_only_fish_that_will_stay_are_spared():
    seasons = [Season(1, 10, 20, 0.8, 0.5), Season(2, 22, 30, 1, 0.25)]
    (early,) = RULER.groups
    stock = Stock(
        [replace(early, share=0.5), replace(early, name="late", share=0.5, last_age=2)], seasons, 10
    )
    assert kept(stock.alone("all")) == pytest.approx(1 - np.exp(-0.1 * 8))
    assert kept(stock.alone("late")) == pytest.approx(1 - np.exp(-0.1 * (4 + 8)))


def test_equal_escapement_by_hand():
    # The hazard is F (H x months under the limit + months over it).
    found = troll.equal_escapement_f(RULER, [10, 20, 25], 0.1, 0.4, reference_limit_in=20)
    np.testing.assert_allclose(found, 0.1 * 14 / np.array([20, 14, 11]))


def test_saturation_by_hand():
    # With harmless release, the shakers hooked are F x months under the limit.
    found = troll.saturated_f(RULER, [10, 20, 25], 0.1, 0, reference_limit_in=20, busy_share=0.2)
    np.testing.assert_allclose(found, 0.1 / (0.8 + 0.2 * np.array([0, 10, 15]) / 10))


@settings(max_examples=15)
@given(st.floats(19, 33), st.floats(0.01, 0.4), st.floats(0.1, 1))
def test_shakers_and_spawners_agree_with_the_accounts(limit, f, h):
    fates = troll.fates(FUNK, limit, f, h)
    policy = model.Policy(float(FUNK.fork_length_cm(limit)), f, Hooking(h))
    assert model.shakers(FUNK, policy) == pytest.approx(fates.released.sum(), rel=1e-5)
    equal_f = troll.equal_escapement_f(FUNK, 24, f, h, reference_limit_in=limit)
    assert troll.fates(FUNK, 24, equal_f, h).matured.sum() == pytest.approx(fates.matured.sum())


@pytest.mark.parametrize(
    ("start", "end", "months_left"), [(5, 6, 18), (7, 8, 19), (11, 2, 14), (9, 11, 17), (0, 12, 0)]
)
def test_closed_months_come_round_each_year(start, end, months_left):
    closed = troll.close_months(RULER, start, end)
    assert kept(closed) == pytest.approx(1 - np.exp(-0.1 * months_left))


def test_closing_both_ends_of_the_programs_season_gives_the_texts():
    closed = troll.close_months(FUNK, 8.67, 4.5)
    text = troll.funk.readings()["text season"]
    ours, theirs = (troll.value_per_recruit_usd(one, [22, 28], 0.1, 0.4) for one in (closed, text))
    np.testing.assert_allclose(ours, theirs)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: troll.close_months(FUNK, 0, 2), "nothing is fished"),
        (lambda: troll.shelter_ages(FUNK, {2: 0.1, 3: 0.9}, 0.5), "values are not used"),
        (lambda: troll.close_areas([0, 2, 3], [5, 1, 1], [False, True, False]), "no days_fished"),
    ],
)
def test_a_closure_that_cannot_be_what_was_meant_is_doubted(call, message):
    with pytest.warns(InputWarning, match=message):
        call()


def test_a_deterrent_moves_some_of_the_days():
    # 5 of the 10 days at 6 shakers a day go to grounds with 1 a day.
    assert troll.close_areas([10, 30], [60, 30], [True, False], 0.5) == 5 * 6 + 35


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Season(2, 10, 16, 1, 50), "immature_factor.*write 0.5"),
        (lambda: troll.close_months(FUNK, 166, 196), "from_month"),
        (lambda: troll.close_areas([1, 1], [1, 1], [True, False], 50), "share_moved"),
        (
            lambda: troll.saturated_f(FUNK, 24, 0.1, 0, reference_limit_in=28, busy_share=1),
            "under 1",
        ),
        (
            lambda: troll.saturated_f(FUNK, 24, 0.1, 0, reference_limit_in=5, busy_share=0.1),
            "release",
        ),
        (lambda: troll.equal_escapement_f(RULER, [20, 31], 0.1, 0, reference_limit_in=20), "31 in"),
        (
            lambda: troll.equal_escapement_f(FUNK, np.ones(10**5), 0.1, 0, reference_limit_in=28),
            "10,000",
        ),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
