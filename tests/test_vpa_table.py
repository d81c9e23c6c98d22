import numpy as np
import pandas as pd
import pytest

from eumetric import InputError, InputWarning, cohort, data_dir
from eumetric.catch import baranov


@pytest.fixture(scope="module")
def catch():
    return cohort.read_catch_at_age(data_dir("invented_samples") / "catch_at_age.csv")


@pytest.fixture(scope="module")
def cod(public_data):
    return cohort.read_catch_at_age(public_data / "north_sea_cod" / "cod_catch.csv")


@pytest.mark.parametrize(
    ("last", "method", "printed"),
    [
        ("10", "pope", [120_272.207, 26.9183, 1.351082, 8229.001]),
        ("10+", "pope", [119_699.650, 14.3209, 1.354331, 8229.001]),
        ("10+", "exact", [118_576.385, 14.4337, 1.350304, 8229.001]),
    ],
)
def test_cod_match_the_ices_course_and_an_independent_solution(cod, last, method, printed):
    result = cohort.vpa_table(cod.rename(columns={"10+": last}), 0.2, 0.5, method=method)
    n, f = result.numbers, result.f
    found = [n.loc[1963, "1"], n.loc[1963, last], f.loc[2000, "3"], n.loc[2018, "1"]]
    assert list(map(round, found, [3, 4, 6, 3])) == printed


def test_the_catch_curve_of_a_cod_cohort_matches_fsa(cod):
    curve = cohort.catch_curve(range(3, 10), np.diagonal(cod)[2:9])
    assert (round(curve.z, 6), round(curve.z_se, 6)) == (0.769664, 0.055741)


def test_true_assumptions_give_back_a_stock_with_a_plus_group():
    random = np.random.default_rng(0)
    f = np.outer(random.uniform(0.1, 1, 12), [0.2, 0.6, 1, 1, 1, 1])
    m, numbers = random.uniform(0.1, 0.5, f.shape), random.uniform(100, 900, f.shape)
    for t in range(11):
        left = numbers[t] * np.exp(-f[t] - m[t])
        numbers[t + 1, 1:] = [*left[:-2], left[-2:].sum()]
    axes = range(2001, 2013), [0, 1, 2, 3, 4, "5+"]
    catch = pd.DataFrame(baranov(numbers, f, m), *axes)
    backwards = pd.DataFrame(m, *axes).iloc[::-1, ::-1]
    terminal = pd.Series(f[-1], axes[1]).iloc[::-1]
    result = cohort.vpa_table(catch.iloc[::-1, ::-1], backwards, terminal, oldest_mean_of=2)
    pd.testing.assert_frame_equal(result.numbers, pd.DataFrame(numbers, *axes))
    pd.testing.assert_frame_equal(result.f, pd.DataFrame(f, *axes))


@pytest.mark.parametrize(("method", "one_cohort"), [("exact", cohort.vpa), ("pope", cohort.pope)])
def test_each_diagonal_is_one_cohort(catch, method, one_cohort):
    m = np.linspace(0.5, 0.2, 8)
    numbers = np.diagonal(cohort.vpa_table(catch, m, 0.4, method=method).numbers)[:7]
    assert one_cohort(np.diagonal(catch)[:7], m[:7], numbers[-1]).numbers == pytest.approx(numbers)


def test_a_cohort_that_ends_in_zeros_starts_from_its_last_catch(catch):
    catch = catch.copy()
    catch.loc[2023, "5"] = catch.loc[2024, "6"] = catch.loc[2015, "7"] = catch.loc[2012, "2"] = 0
    with pytest.warns(InputWarning, match="2 of the cohorts.* age 4 in 2022"):
        result = cohort.vpa_table(catch, 0.2, 0.4)
    numbers, f = result.numbers.to_numpy(), result.f.to_numpy()
    assert baranov(numbers, f, 0.2) == pytest.approx(catch.to_numpy())
    assert (numbers * np.exp(-f - 0.2))[:-1, :6] == pytest.approx(numbers[1:, 1:7])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda c: {"catch": c.mask(c == c.loc[2012, "3"])}, "age 3 in 2012: a blank is not"),
        (lambda c: {"catch": c.drop(2012)}, "from year 2011 to 2013"),
        (lambda c: {"catch": c.drop(columns="3")}, "from age 2 to 4"),
        (lambda c: {"catch": c.T}, "years run across"),
        (lambda c: {"catch": c.reset_index()}, "set_index"),
        (lambda c: {"catch": c.rename(columns={"3": "3+"})}, "plus group"),
        (lambda c: {"catch": c.to_numpy()}, "must be a DataFrame"),
        (lambda c: {"catch": -c}, "at least 0"),
        (lambda c: {"m": [0.2, 0.3]}, "each of 8 ages"),
        (lambda c: {"m": pd.Series(0.2, c.index)}, "needs age"),
        (lambda c: {"catch": c.iloc[:, ::-1], "m": [0.2] * 8}, "m needs labels"),
        (lambda c: {"terminal_f": 0}, "terminal_f must be a finite number above 0"),
        (lambda c: {"oldest_mean_of": 7}, "has 6 ages below"),
        (lambda c: {"method": "Gulland"}, "method"),
    ],
)
def test_bad_input_is_refused(catch, change, message):
    with pytest.raises(InputError, match=message):
        cohort.vpa_table(**{"catch": catch, "m": 0.2, "terminal_f": 0.4} | change(catch))


def test_a_table_loads_as_it_was_saved(tmp_path):
    path = tmp_path / "catch.csv"
    text = "Pêche\nYear;Age 0;Age 1;Age 2 plus;Total\n2002;1,5;0;3;4,5\n2001;4;5;6;15\n"
    path.write_bytes(text.encode("cp1252"))
    table = cohort.read_catch_at_age(path, decimal=",", encoding="cp1252")
    assert table.to_dict("list") == {"0": [4, 1.5], "1": [5, 0], "2+": [6, 3]}
    path.write_text("year,1,2\n2001,4,\n2002,3,1\n")
    with pytest.raises(InputError, match="row 2, column '2': a blank is not a zero"):
        cohort.read_catch_at_age(path)
