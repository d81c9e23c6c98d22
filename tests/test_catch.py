import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from eumetric import InputError, catch

F = np.geomspace(1e-10, 25, 200)
M = np.array([0, 1e-12, 0.1, 1, 8])[:, None]


def test_baranov_matches_the_differential_equations():
    def change(_, state):
        return [-0.9 * state[0], 0.7 * state[0]]

    left, caught = solve_ivp(change, (0, 1), [1000, 0], rtol=1e-11, atol=1e-11).y[:, -1]
    assert catch.baranov(1000, 0.7, 0.2) == pytest.approx(caught, rel=1e-9)
    assert catch.survivors(1000, 0.7, 0.2) == pytest.approx(left, rel=1e-9)


def test_no_mortality_catches_nothing():
    assert catch.baranov(1000, 0, 0) == 0


def test_solve_f_recovers_f_over_its_whole_range():
    solved = catch.solve_f(catch.baranov(1e6, F, M), catch.survivors(1e6, F, M), M)
    np.testing.assert_allclose(solved, np.broadcast_to(F, solved.shape), rtol=1e-10)


def test_solve_f_from_start_recovers_f():
    f = F[F < 12]
    solved = catch.solve_f_from_start(catch.baranov(1e6, f, M), 1e6, M)
    np.testing.assert_allclose(solved, np.broadcast_to(f, solved.shape), rtol=1e-8)


def test_solve_f_has_a_closed_form_without_natural_mortality():
    assert catch.solve_f(300, 100, 0) == pytest.approx(np.log(4), rel=1e-12)
    assert catch.solve_f(1e300, 1e-300, 0) == pytest.approx(600 * np.log(10), rel=1e-12)


@pytest.mark.parametrize("solve", [catch.solve_f, catch.solve_f_from_start])
def test_zero_catch_is_zero_f(solve):
    assert solve([0, 0, 5], [10, 0, 10], 0.2)[:2].tolist() == [0, 0]
    assert isinstance(solve(0, 10, 0), float)


@given(st.floats(0, 1e9), st.floats(0, 30), st.floats(0, 30))
def test_fish_are_conserved(numbers, f, m):
    fates = catch.baranov(numbers, f, m) + catch.baranov(numbers, m, f)
    assert fates + catch.survivors(numbers, f, m) == pytest.approx(numbers)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: catch.baranov(-1, 0.1, 0.1), "numbers must be .* at least 0; got -1"),
        (lambda: catch.baranov(1, [0.1, np.nan], 0.1), "f must be .* got nan at index 1"),
        (lambda: catch.baranov(1, 0.1, np.inf), "m must be a finite"),
        (lambda: catch.baranov("many", 0.1, 0.1), "numbers must be a number"),
        (lambda: catch.baranov(None, 0.1, 0.1), "numbers must be"),
        (lambda: catch.baranov([1, 2], [1, 2, 3], 0.1), "do not broadcast"),
        (lambda: catch.solve_f(5, 0, 0.1), "survivors must be above 0"),
        (lambda: catch.solve_f_from_start(10, 10, 0.1), "less than numbers"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


EQUATIONS = [catch.survivors, catch.baranov, catch.solve_f, catch.solve_f_from_start]


@pytest.mark.parametrize("equation", EQUATIONS)
def test_series_are_paired_by_their_labels(equation):
    table = pd.DataFrame({"a": [1, 2, 3], "b": [4, 6, 9], "m": [0.8, 0.3, 0.1]}, list("xyz"))
    right = equation(*table.to_numpy().T)
    assert equation(table.a, table.b[::-1], table.m[::-1]) == pytest.approx(right)
    with pytest.raises(InputError, match="m is labelled"):
        equation(table.a, table.b, table.m.rename({"z": "w"}))


def test_a_table_of_rates_is_paired_by_its_columns():
    numbers = pd.DataFrame({"young": [100, 200], "old": [10, 20]})
    m = pd.Series({"old": 0, "young": np.log(2)})
    np.testing.assert_allclose(catch.survivors(numbers, 0, m), [[50, 10], [100, 20]])


@pytest.mark.parametrize("solve", EQUATIONS[2:])
def test_the_smallest_catch_gives_no_fishing(solve):
    assert solve(5e-324, [1, 2, 1e6], 0.2) == pytest.approx(0, abs=1e-300)


def test_every_nth_row_of_a_long_table_is_taken_in_its_order():
    numbers = pd.Series([10, 20, 30], [1, 8, 15])
    m = pd.Series(np.log([1, 2, 3]), pd.Index([1, 2, 3], name="period"))
    assert catch.survivors(numbers, 0, m) == pytest.approx([10, 10, 10])
    assert catch.survivors(numbers, 0, m.set_axis([1, 8, 15])[::-1]) == pytest.approx([10, 10, 10])


@pytest.mark.parametrize("equation", EQUATIONS)
def test_ten_billion_cases_are_refused(equation):
    with pytest.raises(InputError, match="over the limit"):
        equation(np.ones(100_000), np.full((100_000, 1), 2), 0.2)
