"""Folders whose files were saved in different ways, or twice. The numbers are invented."""

import os

import pytest

from eumetric import InputError, InputWarning, copy_tables, crab, tables, troll
from eumetric.tables import Label, Number

FISH = {"river": Label(), "kg": Number()}


def first(folder, name, **options):
    return tables.Folder(folder, **options).read(name, FISH).rows.iloc[0].tolist()


def test_a_folders_decimal_mark_is_for_the_files_that_show_none(saved, tmp_path):
    saved("river;kg\nTaku;1,234\n", "edited.csv")
    saved("river,kg\nTaku,1.234\nKenai,0.5\n", "untouched.csv")
    with pytest.raises(InputError, match=r"edited\.csv, row 2.*ambiguous.*pass decimal="):
        first(tmp_path, "edited")
    assert first(tmp_path, "edited", decimal=".") == ["Taku", 1234]
    for name in ("edited", "untouched"):
        assert first(tmp_path, name, decimal=",") == ["Taku", 1.234]


def test_a_folders_decimal_mark_does_not_excuse_a_file_with_both(saved, tmp_path):
    saved("river;kg\nTaku;0,5\nKenai;0.5\n", "mixed.csv")
    with pytest.raises(InputError, match="use one throughout"):
        first(tmp_path, "mixed", decimal=",")


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
def test_a_folders_code_page_is_not_for_its_unicode_files(saved, tmp_path, encoding):
    saved("river,kg\nRivière,2\n".encode(encoding), "fish.csv")
    assert first(tmp_path, "fish", encoding="cp1252") == ["Rivière", 2]


def test_thousands_among_files_with_decimal_commas_draw_a_warning(saved, tmp_path):
    saved('river,kg\nTaku,"8,584"\n', "fish.csv")
    assert first(tmp_path, "fish") == ["Taku", 8584]
    saved('name,value\nshare,"0,42"\n', "stock.csv")
    with pytest.warns(InputWarning, match=r"row 2, column 'kg'.*stock\.csv has decimal commas"):
        first(tmp_path, "fish")
    assert first(tmp_path, "fish", decimal=",") == ["Taku", 8.584]
    assert first(tmp_path, "fish", decimal=".") == ["Taku", 8584]


def test_a_folder_does_not_offer_a_choice_of_sheet(workbook, tmp_path):
    rows = [["river", "kg"], ["Taku", 2]]
    workbook(first=rows, second=rows)
    with pytest.raises(InputError, match=r"all have this table; keep one$"):
        first(tmp_path, "catch")


def test_a_table_in_two_formats_is_refused(saved, workbook, tmp_path):
    saved("river,kg\nTaku,1\n")
    workbook(only=[["river", "kg"], ["Taku", 2]])
    with pytest.raises(InputError, match=r"both catch\.csv and catch\.xlsx exist"):
        first(tmp_path, "catch")


@pytest.mark.parametrize("twin", ["catch.ods", "Catch.xls", "catch.xlsm", "catch (1).xlsx"])
def test_a_copy_that_is_not_read_draws_a_warning_only_if_it_is_newer(saved, tmp_path, twin):
    os.utime(saved("river,kg\nTaku,1\n"), (2000, 2000))
    os.utime(saved("theirs", twin), (1000, 1000))
    assert first(tmp_path, "catch") == ["Taku", 1]
    os.utime(tmp_path / twin, (3000, 3000))
    with pytest.warns(InputWarning, match=r"catch\.csv is read, but .* was saved after it"):
        first(tmp_path, "catch")


def test_the_decimal_mark_reaches_the_seasons_and_the_effort(saved, tmp_path):
    copy_tables("invented_stock", tmp_path)
    seasons = saved("age;opens_months;closes_months;selectivity\n2;28,125;34;1\n", "seasons.csv")
    assert troll.loading.read_seasons(seasons, decimal=",")[0].opens_months == 28.125
    later = "".join(f"{age};{12 * age + 4};{12 * age + 10};1\n" for age in range(3, 15))
    seasons.write_text(seasons.read_text() + later)
    assert troll.read_stock(tmp_path, decimal=",").seasons[0].opens_months == 28.125
    effort = saved("year;month;potlifts\n1980;9;2.200\n")
    assert crab.read_effort(effort, decimal=",").potlifts[0] == 2200
