"""Finding files, refusing those that are no table, and checks that span rows."""

import os
import zipfile
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from eumetric import InputError, InputWarning, tables
from eumetric.tables import Label, Number, Options, Proportion

COLUMNS = {"age": Number(whole=True), "share": Proportion()}


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.csv", b"", "the file is empty"),
        ("a.csv", b"\xef\xbb\xbf,,\n\n", "the table is empty"),
        ("a.csv", b"age,share\n,\n", "no rows follow its header"),
        ("a.csv", bytes(range(256)) * 4, "not a table of text"),
        ("a.csv", "age,share\n1,1".encode("utf-16")[:-1], "not utf-16 text"),
        ("a.xls", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", r"old \.xls workbook"),
        ("a.xlsx", b"age,share\n1,1\n", "not an xlsx workbook"),
    ],
    ids=range(7),
)
def test_a_file_that_is_no_table(saved, name, content, message):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        tables.read(saved(content, name), COLUMNS)


def test_a_path_that_is_no_table(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(50_000_001)
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr("content.xml", "")
    for path, message in [
        (tmp_path / "big.csv", "big.csv: .*over 50 MB"),
        (tmp_path / "a.ods", "a.ods: this is not an xlsx workbook"),
        (tmp_path / "none.csv", "none.csv: no such file"),
        (tmp_path, "this is a folder"),
        (None, "path must be a path"),
    ]:
        with pytest.raises(InputError, match=message):
            tables.read(path, COLUMNS)


PIECES = [b"age", b"share", b"1", b"0", b"e", b"%", b"\xa0", b"\xe9", b"\xff\xfe", b"\0", b"\x03"]


@settings(max_examples=300, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.sampled_from([*PIECES, *(bytes([byte]) for byte in b",;\t\n\r\"' .-")])))
def test_any_bytes_give_valid_rows_or_an_input_error(saved, pieces):
    with suppress(InputError):
        rows = tables.read(saved(b"age,share\n1,1" + b"".join(pieces)), COLUMNS).rows
        assert rows.share.between(0, 1).all()


@pytest.mark.parametrize("option", [{"decimal": ";"}, {"encoding": "klingon"}, {"sheet": 0}])
def test_a_bad_option_is_named(option):
    with pytest.raises(InputError, match=f"{next(iter(option))} must"):
        Options(**option)


def test_find_takes_any_letter_case_and_never_chooses_between_two(saved, tmp_path):
    assert tables.find_optional(tmp_path, "ages") is None
    with pytest.raises(InputError, match=r"no table ages\.csv"):
        tables.find(tmp_path, "ages")
    old = saved("", "ages.xls")
    assert tables.find_optional(tmp_path, "ages") == old
    os.utime(old, (0, 0))  # Two files that are saved at once may have the same time.
    new = saved("", "Ages.CSV")
    assert tables.find(tmp_path, "ages") == new
    saved("", "ages.xlsx")
    with pytest.raises(InputError, match=r"both Ages\.CSV and ages\.xlsx"):
        tables.find(tmp_path, "ages")
    for folder, message in [(tmp_path / "none", "no such folder"), (new, "got a file")]:
        with pytest.raises(InputError, match=message):
            tables.find_optional(folder, "ages")


def test_a_table_with_another_number_is_no_misspelling(saved, tmp_path):
    saved("", "survey2_ages.csv")
    assert tables.find_optional(tmp_path, "survey1_ages") is None
    with pytest.warns(InputWarning, match="survey2_ages.csv is not read"):
        tables.find_optional(tmp_path, "survey2_age")


def test_checks_across_rows_work_within_groups(saved):
    path = saved("sex,age,share\nm,2,0.5\nm,3,0.499\nf,1,0.5\nf,3,0.4\n")
    table = tables.read(path, {"sex": Label(), **COLUMNS})
    table.require_consecutive("age")
    with pytest.raises(InputError, match="row 5, column 'age': age 2 is missing"):
        table.require_consecutive("age", within=["sex"])
    with pytest.raises(InputError, match=r"row 4, column 'share': the proportions sum to 0\.9,"):
        table.require_sum_to_one("share", within=["sex"])
    tables.Table(path, table.rows[:2]).require_sum_to_one("share")


@pytest.mark.parametrize("file", ["price.csv", "prices (1).csv", "Prices - Copy.xlsx"])
def test_a_misnamed_optional_table_is_not_passed_over_in_silence(tmp_path, file):
    (tmp_path / "observed_prices.csv").touch()
    assert not tables.Folder(tmp_path).has("prices")
    (tmp_path / file).touch()
    with pytest.warns(InputWarning, match="is not read; if it is the table prices"):
        assert tables.Folder(tmp_path).read("prices", {"usd": Number()}, optional=True).rows.empty


@pytest.mark.parametrize("header", ["price_usd,dollars\n9,2", "Dollars,Price USD\n2,9"])
def test_a_table_with_an_old_and_a_new_name_gives_what_the_release_read(tmp_path, header):
    (tmp_path / "a.csv").write_text(header)
    with pytest.warns(InputWarning, match="row 1, column 'price_usd': this is not read"):
        table = tables.read(tmp_path / "a.csv", {"price_usd": Number()})
    assert table.rows.price_usd.tolist() == [2]
