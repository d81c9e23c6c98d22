"""The book's data folders as templates: CSV files and workbooks that hold the same values."""

import csv
import re
import tomllib

import openpyxl
import pytest
from support.templates import FOLDERS, loaded, loaders

from eumetric import InputError, copy_tables, data_dir, tables, troll
from eumetric.__main__ import main
from eumetric.tables import Label, Number

MODELS = [name for name in FOLDERS if loaders(name)]
LIKE_THOUSANDS = re.compile(r"-?\d+\.\d{3}(e.*)?")


def cells(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def values(path):
    def value(text):
        return float(text) if re.fullmatch(r"-?\d+(\.\d+)?(e[+-]?\d+)?", text) else text

    return [[value(text) for text in row] for row in cells(path)]


def sheet_of(path):
    return openpyxl.load_workbook(path).active


def find(sheet, text):
    return next(cell for row in sheet.iter_rows() for cell in row if cell.value == text)


@pytest.fixture
def new_folder(tmp_path, monkeypatch):
    """Add a data folder of one table, register it nowhere, and return its workbook."""

    def add(table, notes=None):
        source = tmp_path / "data/new"
        source.mkdir(parents=True)
        (source / "README.md").write_text("Invented.")
        (source / "fish.csv").write_text(table, "utf-8")
        if notes:
            (source / "notes.toml").write_text(notes, "utf-8")
        monkeypatch.setenv("EUMETRIC_DATA", str(source.parent))
        copy_tables("new", tmp_path / "mine", xlsx=True)
        return tmp_path / "mine/fish.xlsx"

    return add


def test_only_a_worked_example_has_no_loader_in_its_readme():
    assert set(FOLDERS) - set(MODELS) == {"crisp-theory"}


@pytest.mark.parametrize("xlsx", [False, True])
@pytest.mark.parametrize("name", MODELS)
def test_templates_load_to_exactly_the_values_of_their_source(tmp_path, name, xlsx):
    written = copy_tables(name, tmp_path, xlsx=xlsx)
    assert {path.suffix for path in written} == {".md", ".xlsx" if xlsx else ".csv"}
    assert loaded(name, tmp_path) == loaded(name, data_dir(name))


@pytest.mark.parametrize("name", MODELS)
def test_every_loader_passes_on_the_decimal_mark_and_the_encoding(name):
    for load in loaders(name):
        for option in ("decimal", "encoding"):
            with pytest.raises(InputError, match=f"{option} must"):
                load(data_dir(name), **{option: "?"})


@pytest.mark.parametrize("name", MODELS)
def test_notes_are_of_tables_that_exist(name):
    notes = tomllib.loads((data_dir(name) / "notes.toml").read_text("utf-8"))
    assert set(notes) <= {path.stem for path in data_dir(name).rglob("*.csv")}


def test_no_copied_number_looks_like_thousands_and_none_has_changed(tmp_path):
    main(["copy", str(tmp_path / "book")])
    for name in FOLDERS:
        copy_tables(name, tmp_path / "tables" / name)
    for source in data_dir().rglob("*.csv"):
        for folder in ("book/data", "tables"):
            copy = tmp_path / folder / source.relative_to(data_dir())
            assert not any(LIKE_THOUSANDS.fullmatch(cell) for row in cells(copy) for cell in row)
            assert values(copy) == values(source)


def test_the_command_writes_units_beside_cells_that_can_be_edited(tmp_path):
    assert main(["tables", "invented_stock", str(tmp_path), "--xlsx"]) == 0
    groups, stock = sheet_of(tmp_path / "groups.xlsx"), sheet_of(tmp_path / "stock.xlsx")
    k, age = find(groups, "k_per_month"), find(stock, "recruit_age_months")
    assert [k.offset(row).value for row in (-1, 1)] == ["per month", 0.016]
    assert "divided by 12" in k.offset(-2).value
    assert [age.offset(0, column).value for column in (1, 2)] == [24, "months"]

    age.offset(0, 1).value = 25.125
    stock.parent.save(tmp_path / "stock.xlsx")
    assert troll.read_stock(tmp_path).recruit_age_months == 25.125


def test_text_stays_text(new_folder):
    codes = ["=1+1", "@SUM(A1)", "-a", "#N/A", "13/07/13", "3-4", "1.10", "TRUE", "été"]
    sheet = sheet_of(new_folder("code,tag\n" + "".join(f"{code},007\n" for code in codes)))
    for column, expected in (("code", codes), ("tag", ["007"] * len(codes))):
        below = [find(sheet, column).offset(row + 1) for row in range(len(codes))]
        assert [cell.value for cell in below] == expected
        assert {(cell.data_type, cell.number_format) for cell in below} == {("s", "@")}
    assert sheet.column_dimensions["A"].number_format == "@"


def test_a_number_keeps_more_digits_than_a_spreadsheet_has(new_folder):
    path = new_folder("x\n0.30000000000000004\n1.234\n")
    assert tables.read(path, {"x": Number()}).rows.x.tolist() == [0.1 + 0.2, 1.234]


def test_notes_add_a_blank_column_and_a_list_and_are_not_taken_for_the_header(new_folder):
    notes = '[fish]\nyear = ["Year", "=when"]\nsex = [["male", "female"], "Optional"]'
    path = new_folder("year\n2001\n", notes)
    rows = tables.read(path, {"year": Number(), "sex": Label(optional=True)}).rows
    assert rows.to_dict("list") == {"year": [2001], "sex": [""]}
    sheet = sheet_of(path)
    (offered,) = sheet.data_validations.dataValidation
    assert offered.formula1 == '"male,female"'
    assert find(sheet, "sex").offset(1).coordinate in offered.sqref
    assert find(sheet, "=when").data_type == "s"


def test_a_setting_with_its_own_unit_is_offered_a_list_of_units(new_folder):
    sheet = sheet_of(new_folder("name,value,unit\nl,60,cm\n", '[fish]\nl = [["mm", "cm"], "Size"]'))
    (offered,) = sheet.data_validations.dataValidation
    assert str(offered.sqref) == find(sheet, "cm").coordinate
    assert find(sheet, "cm").offset(0, 1).value == "Size"


@pytest.mark.parametrize(("mine", "xlsx"), [("groups.csv", True), ("groups.xlsx", False)])
def test_templates_are_not_put_beside_a_table_in_another_format(tmp_path, mine, xlsx):
    (tmp_path / mine).write_text("mine")
    with pytest.raises(InputError, match=f"{mine} already exists"):
        copy_tables("invented_stock", tmp_path, xlsx=xlsx)
    assert [path.name for path in tmp_path.iterdir()] == [mine]
