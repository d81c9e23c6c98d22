"""DataFrames in, and CSV files out."""

import csv
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from eumetric import InputError, tables
from eumetric.tables import Flag, Label, Number

COLUMNS = {"river": Label(), "fish": Number(minimum=-np.inf)}
FRAME = pd.DataFrame({"river": ["Yukon", "Kenai"], "fish": [1.143, -2.0]})


def test_a_frame_is_read_like_a_file_and_left_unchanged():
    untidy = pd.DataFrame({" Fish": ["1.143", -2], "River": [" Yukon", "Kenai"], 7: None})
    before = untidy.copy()
    for frame in (untidy, FRAME.set_index("river"), FRAME.set_axis([5, 5]), FRAME.convert_dtypes()):
        assert tables.read_frame("catch", frame, COLUMNS).rows.equals(FRAME)
    assert untidy.equals(before)


@pytest.mark.parametrize("value", [np.nan, None, pd.NA, np.inf, True, 1j, [1, 2], pd.Timestamp(0)])
def test_a_bad_value_in_a_frame_is_placed(value):
    with pytest.raises(InputError, match="catch, row 0, column 'fish'"):
        tables.read_frame("catch", FRAME.assign(fish=[value, 1]), COLUMNS)


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (FRAME[["river"]], "column 'fish': this column is missing"),
        (FRAME[["river", "fish", "fish"]], "2 columns of this name"),
        (FRAME[:0], "empty"),
        (pd.concat([FRAME, FRAME]), "row 2, column 'river': repeats"),
        ("catch.csv", "must be a DataFrame"),
    ],
)
def test_a_bad_frame_is_refused(frame, message):
    with pytest.raises(InputError, match=f"catch.*{message}"):
        tables.read_frame("catch", frame, COLUMNS, key=["river"])


@settings(max_examples=100, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.text("=+-@'\",;\t\n é表a").filter(lambda text: text and text == text.strip()),
    st.floats(allow_nan=False, allow_infinity=False),
)
def test_what_is_written_reads_back_exactly(tmp_path, river, fish):
    frame = pd.DataFrame({"river": [river], "fish": [fish], "open": [True]})
    path = tables.write_csv(frame, tmp_path / "out.csv", overwrite=True)
    rows = tables.read(path, {**COLUMNS, "open": Flag()}).rows
    assert rows.to_dict("list") == frame.to_dict("list")


def test_formulas_are_written_as_text_and_negative_numbers_as_numbers(tmp_path):
    frame = pd.DataFrame({"=a": ["=1+1", "@b", " +c"], "n": [-1.5, np.nan, 2]}).rename_axis("i")
    path = tables.write_csv(frame, tmp_path / "out.csv")
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    assert list(csv.reader(path.read_text("utf-8-sig").splitlines())) == [
        ["i", "'=a", "n"],
        ["0", "'=1+1", "-1.5"],
        ["1", "'@b", ""],
        ["2", "' +c", "2.0"],
    ]


@pytest.mark.parametrize(
    ("number", "spelt"),
    [
        (0.016, "0.0160"),
        (-1234.567, "-1234.5670"),
        (np.float32(0.125), "0.1250"),
        (Decimal("-2.542"), "-2.5420"),
        (1.234e-06, "1.2340e-06"),
        (1e-05, "1.0e-05"),
        (0.25, "0.25"),
        (1234, "1234"),
    ],
)
def test_no_number_or_heading_is_spelt_like_thousands(tmp_path, number, spelt):
    path = tables.write_csv(pd.DataFrame({0.125: [number]}), tmp_path / "out.csv")
    assert path.read_text("utf-8-sig").split() == ['"0.1250"', spelt]


def test_nothing_is_overwritten_unasked(saved, tmp_path):
    path = saved("mine")
    for target, message in [
        (path, "already exists"),
        (tmp_path / "none" / "out.csv", "cannot be written"),
        (tmp_path / "out.xlsx", r"must end in \.csv"),
    ]:
        with pytest.raises(InputError, match=message):
            tables.write_csv(FRAME, target)
    assert path.read_text() == "mine"
    tables.write_csv(FRAME, path, overwrite=True)
    assert pd.read_csv(path).equals(FRAME)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("index", "first_cells"),
    [
        (["present", "proposed"], ['"index"', '"present"', '"proposed"']),
        ([2001, 2002], ['"index"', "2001", "2002"]),
        ([7, 3], ['"fish"', "5", "6"]),
    ],
)
def test_labels_are_written_even_without_a_name_and_row_numbers_are_not(
    tmp_path, index, first_cells
):
    path = tables.write_csv(pd.DataFrame({"fish": [5, 6]}, index), tmp_path / "out.csv")
    assert [line.split(",")[0] for line in path.read_text("utf-8-sig").split()] == first_cells
