from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eumetric import InputError, InputWarning
from eumetric._core.labels import aligned, in_order, tidy


def series(labels, name=None):
    """Its values are its positions."""
    return pd.Series(range(len(labels)), pd.Index(labels, name=name))


@given(st.permutations(range(1, 13)), st.sampled_from([int, str, "age {}".format]))
def test_ages_are_sorted_as_numbers(ages, spell):
    values = pd.Series(ages, pd.Index(map(spell, ages), name="age"))
    assert in_order("m", values).tolist() == list(range(1, 13))
    assert in_order("m", values, "age", range(12, 0, -1)).tolist() == list(range(12, 0, -1))


@pytest.mark.parametrize(
    "index",
    [
        pd.Index([2003, 2001, 2002]),
        pd.to_datetime(["2003-06-01", "2001-06-01", "2002-06-01"]),
        pd.MultiIndex.from_product([["male"], [2003, 2001, 2002]]),
    ],
)
def test_years_need_no_name(index):
    assert in_order("catch", pd.Series([3, 1, 2], index), "year").tolist() == [1, 2, 3]


@pytest.mark.parametrize("rows", [[0, 1, 2], [2, 0, 1], [10, 11, 12], [1, 3, 5]])
def test_row_numbers_are_taken_as_given(rows):
    assert in_order("m", series(rows)).tolist() == [0, 1, 2]
    assert in_order("m", series(rows), "age", [20, 21, 22]).tolist() == [0, 1, 2]


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (series([5, 4, 3]), None),
        (series([1, 2, 4]), None),
        (series([2, 3, 4]), [3, 4, 5]),
        (series([2, 4, 6], "age"), None),
        (series(["3-4", "1-2", "5-6"]), None),
        (series(pd.IntervalIndex.from_breaks([1, 2, 3, 4])[::-1]), None),
        (series(["1", "2", "<1"]), None),
        (series(["1", "2", "Total"]), None),
    ],
)
def test_doubtful_labels_draw_a_warning(values, expected):
    with pytest.warns(InputWarning, match="m is labelled"):
        assert in_order("m", values, "age", expected).tolist() == [0, 1, 2]


@pytest.mark.parametrize(
    ("values", "expected", "message"),
    [
        (series([1, 2, 4], "age"), None, "goes from age 2 to 4"),
        (series([1, 2, 2], "age"), None, "'2' twice"),
        (series([1, 2, np.nan], "age"), None, "blank label"),
        (series(["1", None, "2"]), None, "blank label"),
        (series([2, 3, 4], "age"), [3, 4, 5], "needs age 3, 4, 5"),
        (series(["a", "b"]), ["a", "c"], "needs age a, c"),
        (series(["6", "7+"]), None, r"plus group '7\+'"),
        (series(["6", ">=7"]), [6, 7], "plus group"),
    ],
)
def test_labels_that_cannot_be_honoured_are_refused(values, expected, message):
    with pytest.raises(InputError, match=message):
        in_order("m", values, "age", expected)


@pytest.mark.parametrize(
    "values",
    [
        series(["<1", "1", "2"]),
        series(["fry", "1", "2"]),
        series(["1-2", "3-9", "10-20"]),
        series(["young", "adult", "old"]),
        series([10, 11, 12], "Unnamed: 0"),
        series([2, 0, 1], "Unnamed: 0"),
    ],
)
def test_labels_that_could_be_in_order_draw_no_warning(values):
    assert in_order("m", values).tolist() == [0, 1, 2]


@pytest.mark.parametrize(
    ("labels", "axis"),
    [
        (["1", "-1", "0"], "age"),
        (["Age 3", "age 1", "AGE 2"], "age"),
        (pd.CategoricalIndex([3, 1, 2]), "age"),
        (pd.Index([3, 1, 2], dtype="Int64"), "age"),
        (["Apr", "February", "mar"], "month"),
    ],
)
def test_labels_are_sorted_however_they_are_spelt(labels, axis):
    assert in_order("m", series(labels, axis), axis).tolist() == [1, 2, 0]


def test_a_warning_points_past_pandas_at_the_users_line():
    with pytest.warns(InputWarning) as caught:
        pd.DataFrame({"m": series([5, 4, 3])}).apply(partial(in_order, "m"))
    assert caught[0].filename == __file__


def test_a_plus_group_must_be_the_last_age():
    assert in_order("m", series(["7+", "6"]), plus_group=True).tolist() == [1, 0]
    with pytest.raises(InputError, match="plus group"):
        in_order("m", series(["7", "6+"]), plus_group=True)


def test_a_series_follows_a_frames_columns_or_rows():
    frame = pd.DataFrame(0, pd.Index([2001, 2002]), pd.Index([3, 4], name="age"))
    found = aligned(m=series(["4", "3"]), catch=frame, f=series([2002, 2001]), turned=frame[[4, 3]])
    assert found["m"].tolist() == [1, 0]
    assert found["f"].tolist() == [[1], [0]]
    assert found["turned"].columns.tolist() == [3, 4]


def test_other_labels_are_refused_unless_they_are_a_lag():
    brood = series([2001, 2002, 2003], "brood_year")
    aligned(spawners=brood, recruits=series([2005, 2006, 2007], "return_year"))
    aligned(spawners=series([0, 1, 2]), recruits=series([4, 5, 6]))
    with pytest.warns(InputWarning, match="paired in the order given"):
        aligned(spawners=brood, recruits=series([2002, 2003, 2004], "brood_year"))
    with pytest.raises(InputError, match="recruits is labelled 2001, 2002, 2005, but spawners"):
        aligned(spawners=brood, recruits=series([2001, 2002, 2005], "brood_year"))


def test_tidy_keeps_the_marked_cells_in_order():
    axes = [{"year": [2001, 2002]}, {"sex": ["m", "f"], "age": [3, 4]}]
    table = tidy(axes, {"fish": [[1, 2], [3, 4]], "kg": [5, 6]}, np.array([[1, 1], [0, 1]], bool))
    rows = [[2001, "m", 3, 1, 5], [2001, "f", 4, 2, 6], [2002, "f", 4, 4, 6]]
    assert table.to_numpy().tolist() == rows
