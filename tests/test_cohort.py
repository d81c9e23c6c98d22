import copy

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy import stats
from scipy.integrate import solve_ivp

from eumetric import InputError, InputWarning, cohort

AGES = [9, 10, 11, 12, 13, 14]
CRABS_1968 = [2.7, 1.2, 0.9, 0.6, 0.3, 0.5]
CRABS_1979 = [17.7, 7.1, 4.5, 3.5, 2.3, 1.3]
CAUGHT = pd.Series([50, 30, 10], pd.Index([3, 4, 5], name="age"))
M = pd.Series([0.8, 0.3, 0.1], CAUGHT.index)
both_methods = pytest.mark.parametrize("rebuild", [cohort.vpa, cohort.pope])


@pytest.mark.parametrize(("counts", "printed"), [(CRABS_1968, 0.37), (CRABS_1979, 0.48)])
def test_catch_curve_gives_the_z_of_reeves_and_marasco_table_3_1(counts, printed):
    assert cohort.catch_curve(AGES, counts).z == pytest.approx(printed, abs=0.005)


def test_catch_curve_agrees_with_scipy():
    curve, line = cohort.catch_curve(AGES, CRABS_1968), stats.linregress(AGES, np.log(CRABS_1968))
    assert (-curve.z, curve.z_se, curve.intercept) == pytest.approx(
        (line.slope, line.stderr, line.intercept)
    )
    assert curve.z_interval(0.9) == pytest.approx(
        stats.t.interval(0.9, 4, -line.slope, line.stderr)
    )


@pytest.mark.parametrize("z", [0.7, 0])
def test_catch_curve_uses_the_true_ages_when_one_is_missing_or_they_are_shuffled(z):
    ages = np.array([8, 3, 4, 7])
    curve = cohort.catch_curve(ages, 500 * np.exp(-z * ages))
    assert (curve.z, curve.z_se) == pytest.approx((z, 0), abs=1e-12)
    assert curve.fitted(5) == pytest.approx(500 * np.exp(-5 * z))


@pytest.mark.parametrize(
    ("ages", "catch", "message"),
    [
        (AGES, [2.5, 0.6, 0.3, 0.1, 0, 0.1], "catch is 0 at age 13"),
        (AGES, [2.5, 0.6, 0.3, 0.1, 0.1, 0], "catch is 0 at age 14"),
        (AGES, [2.5, 0.6, np.nan, 0.1, 0.1, 0.1], "catch is blank at age 11"),
        ([1, 2, 3, np.nan], [9, 5, 2, np.nan], "ages is blank at index 3"),
        ([1, 2, 2], [9, 5, 2], "ages has 2 more than once"),
        ([1, 2], [9, 5], "at least 3"),
        ([1, 2, 3], [9, 5], "catch has 2 entries, but there are 3 ages"),
        ([1, 2, 3], [9, -5, 2], "catch must be .* at least 0"),
        ([1, 2, "3+"], [9, 5, 2], r"ages has the plus group '3\+'"),
        ([], [], "ages must be a list"),
    ],
)
def test_catch_curve_refuses_rather_than_drops(ages, catch, message):
    with pytest.raises(InputError, match=message):
        cohort.catch_curve(ages, catch)


@pytest.mark.parametrize("level", [0, 1, 95])
def test_a_confidence_level_is_a_proportion(level):
    with pytest.raises(InputError, match="level must be"):
        cohort.catch_curve(AGES, CRABS_1968).z_interval(level)


@pytest.mark.parametrize(
    "catch",
    [
        [9, 5, 2, np.nan],
        [9, 5, 2, None],
        [9, 5, 2, " "],
        pd.Series([9, 5, 2, None], dtype="Int64"),
        np.ma.array([9, 5, 2, 1], mask=[0, 0, 0, 1]),
    ],
)
def test_a_trailing_blank_is_an_error_however_it_is_spelt(catch):
    for call in (
        lambda: cohort.catch_curve([1, 2, 3, 4], catch),
        lambda: cohort.pope(catch, 0.2, 10),
        lambda: cohort.vpa(catch, 0.2, 10),
    ):
        with pytest.raises(InputError, match=r"catch (is blank at (age 4|index 3)|has masked)"):
            call()


def test_vpa_recovers_a_cohort_made_by_an_ode_solver():
    f, m = [0.05, 0.4, 0, 1.3, 0.6], [0.5, 0.3, 0.2, 0.2, 0]
    numbers, catch = [1000.0], []
    for rates in zip(f, m, strict=True):
        path = solve_ivp(
            lambda _, n, f, m: [-(f + m) * n[0], f * n[0]],
            (0, 1),
            [numbers[-1], 0],
            args=rates,
            rtol=1e-12,
            atol=1e-12,
        )
        numbers.append(path.y[0, -1])
        catch.append(path.y[1, -1])
    history = cohort.vpa(catch, m, numbers[-2])
    np.testing.assert_allclose(history.numbers, numbers[:-1], rtol=1e-9)
    np.testing.assert_allclose(history.f, f, rtol=1e-9)
    np.testing.assert_allclose(history.by_age.survivors, numbers[1:], rtol=1e-9)


def test_pope_is_exact_for_a_fishery_at_midyear():
    # Half of the fish die in each half year: 1600, 800, catch 400, 200, 100, catch 20, 40.
    history = cohort.pope([400, 20, 5], np.log(4), 40)
    assert history.numbers == pytest.approx([1600, 200, 40])
    assert history.f[:2] == pytest.approx(-np.log([1 - 400 / 800, 1 - 20 / 100]))


@both_methods
def test_with_no_natural_mortality_numbers_are_the_catches_still_to_come(rebuild):
    assert rebuild([50, 30, 10], 0, 25).numbers == pytest.approx([105, 55, 25])


@both_methods
def test_a_zero_catch_is_zero_f_and_keeps_its_row(rebuild):
    history = rebuild([0, 30, 0, 0], 0.2, 25)
    assert history.f[[0, 2, 3]].tolist() == [0, 0, 0]
    assert history.numbers[2] == pytest.approx(25 * np.exp(0.2))


@both_methods
def test_several_terminal_guesses_are_one_call(rebuild):
    together = rebuild([50, 30, 10], 0.2, [15, 90], ages=[3, 4, 5])
    np.testing.assert_allclose(together.numbers[1], rebuild([50, 30, 10], 0.2, 90).numbers)
    assert together.by_age.age.tolist() == [3, 4, 5] * 2
    assert together.by_age.terminal_numbers.tolist() == [15] * 3 + [90] * 3


@both_methods
@given(st.lists(st.floats(0, 1e6), min_size=1, max_size=6), st.floats(0, 2), st.floats(1, 1e6))
@example([5e-324, 5e-324], 0.0, 2.0)
def test_fish_are_conserved_and_a_wrong_guess_fades_backwards(rebuild, catch, m, spare):
    history = rebuild(catch, m, (catch[-1] + spare) * np.array([1, 2]))
    rows = history.by_age
    np.testing.assert_allclose(rows.catch + rows.natural_deaths + rows.survivors, rows.numbers)
    assert (np.diff(history.numbers[1] / history.numbers[0]) > -1e-9).all()


@both_methods
def test_a_cohort_picked_from_a_long_table_is_accepted(rebuild):
    picked = pd.Series([50, 30, 10], index=[2, 9, 16])
    assert rebuild(picked, 0, 25).numbers == pytest.approx([105, 55, 25])


@both_methods
@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"ages": [3, 4, 6]}, "ages goes from 4 to 6"),
        ({"ages": [5, 4, 3]}, "youngest first"),
        ({"catch": pd.Series({3: 50, 4: 30, 6: 10})}, "index of catch goes from 4 to 6"),
        ({"catch": pd.Series({"3": 50, "4": 30, "6": 10})}, "goes from 4 to 6"),
        ({"catch": pd.Series({3: 50, 5: 30}).rename_axis("age")}, "goes from 3 to 5"),
        ({"catch": [[50, 30], [20, 10]]}, "one entry for each age"),
        ({"catch": pd.Series([], dtype=float)}, "one entry for each age"),
        ({"catch": []}, "one entry for each age"),
        ({"m": [0.2, 0.2]}, "one for each of 3 ages"),
        ({"catch": [1] * 99, "m": 12}, "overflow"),
        ({"catch": pd.Series({"3": 50, "4": 30, "5+": 10})}, "catch has the plus group"),
        ({"ages": ["3", "4", "5+"]}, "ages has the plus group"),
        ({"catch": CAUGHT[::-1], "m": [0.8, 0.3, 0.1]}, "youngest first"),
        ({"catch": CAUGHT, "m": M.rename({5: 7})}, "m is labelled 3, 4, 7"),
        ({"m": M.rename({5: 7})}, "m goes from age 4 to 7"),
        ({"catch": range(10**9)}, "over the limit of 10,000"),
        ({"catch": [1] * 2000, "terminal_numbers": [5] * 100_000}, "over the limit"),
        ({"terminal_numbers": 10}, "above the last catch, 10"),
        ({"terminal_numbers": 0}, "terminal_numbers must be .* above 0"),
    ],
)
def test_cohort_analysis_names_bad_input(rebuild, changes, message):
    with pytest.raises(InputError, match=message):
        rebuild(**{"catch": [50, 30, 10], "m": 0.2, "terminal_numbers": 25} | changes)


@both_methods
@pytest.mark.parametrize(
    "changes",
    [
        {"m": M[::-1]},
        {"catch": CAUGHT[::-1]},
        {"catch": CAUGHT[::-1], "ages": [3, 4, 5]},
        {"catch": CAUGHT.rename("age {}".format)[::-1]},
        {"catch": [50, 30, 10], "m": M[::-1]},
        {"catch": [50, 30, 10], "m": M[::-1], "ages": [3, 4, 5]},
        {"catch": CAUGHT.set_axis(pd.Index([2003, 2004, 2005], name="year")), "ages": [3, 4, 5]},
    ],
)
def test_labels_put_catch_and_m_in_order(rebuild, changes):
    found = rebuild(**{"catch": CAUGHT, "m": M, "terminal_numbers": 25} | changes)
    assert found.numbers == pytest.approx(rebuild([50, 30, 10], [0.8, 0.3, 0.1], 25).numbers)


@both_methods
def test_a_gap_shows_in_an_index_of_years_and_ages(rebuild):
    index = pd.MultiIndex.from_arrays([[2003, 2004, 2006], [3, 4, 6]], names=["year", "age"])
    with pytest.raises(InputError, match="goes from 4 to 6"):
        rebuild(CAUGHT.set_axis(index), 0.2, 25)


def test_catch_curve_pairs_by_label_and_never_takes_row_numbers_for_ages():
    assert cohort.catch_curve([3, 4, 5], CAUGHT[::-1]).z == pytest.approx(np.log(5) / 2)
    table = pd.DataFrame({"age": [2, 0, 1], "catch": [10, 50, 30]}).sort_values("age")
    for ages in (table.age, table.age[::-1], table.age.to_numpy()):
        assert cohort.catch_curve(ages, table.catch).z == pytest.approx(np.log(5) / 2)


def test_catch_curve_refuses_a_plus_group_in_the_index():
    with pytest.raises(InputError, match="catch has the plus group"):
        cohort.catch_curve([3, 4, 5], CAUGHT.rename({5: "5+"}))


def test_a_catch_that_rises_with_age_is_doubted():
    with pytest.warns(InputWarning, match="z is negative"):
        assert cohort.catch_curve([1, 2, 3], [1, 2, 4]).z == pytest.approx(-np.log(2))


@both_methods
def test_m_as_a_percentage_is_doubted_but_a_squid_or_a_rockfish_is_not(rebuild):
    with pytest.warns(InputWarning, match="m is 20.*percentage"):
        rebuild(CAUGHT, 20, 25)
    assert rebuild([0, 0], 6, 1).numbers[0] == pytest.approx(np.exp(6))
    assert rebuild([0] * 101, 0.03, 1).numbers[0] == pytest.approx(np.exp(3))


def test_no_copy_of_a_history_can_be_changed():
    history = cohort.vpa(CAUGHT, M, 25)
    assert copy.deepcopy(history) == history
    with pytest.raises(ValueError, match="read-only"):
        copy.deepcopy(history).numbers[0] = 0


def test_ages_that_contradict_the_index_are_doubted_but_another_unit_is_not():
    with pytest.warns(InputWarning, match="taken to have those given"):
        cohort.vpa(CAUGHT.rename({5: 6}), 0.2, 25, ages=[3, 4, 5])
    assert cohort.catch_curve([36, 48, 60], CAUGHT).z == pytest.approx(np.log(5) / 24)
