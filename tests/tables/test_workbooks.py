"""xlsx files. The catches are invented."""

import datetime

import pytest

from eumetric import InputError, tables
from eumetric.tables import Label, Number, Options, Proportion

COLUMNS = {"sex": Label(choices=["male", "female"]), "catch": Number()}
ROWS = [["sex", "catch"], ["male", 1.143], ["female", 7]]


def catches(path, **options):
    return tables.read(path, COLUMNS, options=Options(**options)).rows.catch.to_dict()


def with_catch(value):
    return [ROWS[0], ["male", value], ROWS[2]]


def test_a_stored_number_is_never_ambiguous_but_text_can_be(workbook):
    assert catches(workbook(data=ROWS)) == {2: 1.143, 3: 7}
    assert catches(workbook(data=with_catch(" 1 143,5 ")))[2] == 1143.5
    with pytest.raises(InputError, match=r"catch\.xlsx, row 2, column 'catch'.*ambiguous"):
        catches(workbook(data=with_catch("1.143")))
    assert catches(workbook(data=with_catch("1.143")), decimal=",")[2] == 1143


def test_the_table_is_found_on_any_sheet_and_anywhere_on_it(workbook):
    moved = [["Title"], [], *([None, *row, None, "aside"] for row in ROWS)]
    assert catches(workbook(notes=[["catch"]], empty=[], data=moved)) == {4: 1.143, 5: 7}


def test_a_wrong_recorded_size_loses_no_rows(workbook):
    assert len(catches(workbook(data=ROWS, xml={b'ref="A1:B3"': b'ref="A1:B2"'}))) == 2


def test_two_matching_sheets_need_a_choice(workbook):
    path = workbook(first=ROWS, second=with_catch(5), third=with_catch(-1))
    with pytest.raises(InputError, match=r"'first', 'second', 'third' all have.*sheet="):
        catches(path)
    assert catches(path, sheet="Second")[2] == 5
    with pytest.raises(InputError, match="xlsx, sheet 'third', row 2, column 'catch'"):
        catches(path, sheet="third")
    with pytest.raises(InputError, match="no sheet 'fourth'; the sheets are 'first'"):
        catches(path, sheet="fourth")


def test_a_formula_gives_its_saved_result(workbook):
    def saved_as(result, recalculate=b"0"):
        xml = {b"<v></v>": result, b"<v />": result, b"<v/>": result}
        xml[b'fullCalcOnLoad="1"'] = b'fullCalcOnLoad="%s"' % recalculate
        return workbook(data=with_catch("=B3*2"), xml=xml)

    assert catches(saved_as(b"<v>14</v>"))[2] == 14
    assert catches(saved_as(b"<v>0</v>"))[2] == 0
    with pytest.raises(InputError, match="row 2, column 'catch': a formula has no saved result"):
        catches(saved_as(b"<v>0</v>", recalculate=b"1"))


def test_a_formula_with_no_result_is_not_a_blank(workbook):
    with pytest.raises(InputError, match="row 2, column 'catch': a formula has no saved result"):
        tables.read(workbook(data=with_catch("=B3*2")), {**COLUMNS, "catch": Number(optional=True)})


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (datetime.date(1979, 2, 1), "date or time 1979-02-01"),
        (True, "expected a number; got 'TRUE'"),
        ("#DIV/0!", "spreadsheet error"),
        (None, "a value is missing"),
    ],
)
def test_what_is_no_number_is_refused(workbook, value, message):
    with pytest.raises(InputError, match=f"row 2, column 'catch': .*{message}"):
        catches(workbook(data=with_catch(value)))


def test_a_percent_cell_is_a_proportion_and_no_other_number(workbook):
    def formatted(code):
        return workbook(lambda sheet: setattr(sheet["B2"], "number_format", code), data=rows)

    rows = with_catch(0.081)[:2]
    assert tables.read(formatted("0%"), {"catch": Proportion()}).rows.catch[2] == 0.081
    with pytest.raises(InputError, match=r"the percentage '8\.1%'"):
        catches(formatted("0%"))
    assert catches(formatted('0.0"%"')) == {2: 0.081}


def test_a_merged_label_covers_its_rows_and_a_merged_number_is_refused(workbook):
    labels = workbook(lambda sheet: sheet.merge_cells("A2:A3"), data=ROWS)
    assert tables.read(labels, COLUMNS).rows.sex.tolist() == ["male", "male"]
    with pytest.raises(InputError, match="row 3, column 'catch': the cell is merged"):
        catches(workbook(lambda sheet: sheet.merge_cells("B2:B3"), data=ROWS))


def test_the_size_limit_is_on_the_unpacked_workbook(workbook):
    path = workbook(data=ROWS, xml={b"<sheetData>": b"<sheetData>" + b" " * 50_000_000})
    assert path.stat().st_size < 1_000_000
    with pytest.raises(InputError, match=r"50\.0 MB unpacked, over 50 MB"):
        catches(path)


def test_damage_is_an_input_error(workbook, saved):
    whole = workbook(data=ROWS).read_bytes()
    with pytest.raises(InputError, match="damaged"):
        catches(saved(whole[: len(whole) // 2], "half.xlsx"))
    with pytest.raises(InputError, match="damaged"):
        catches(workbook(data=ROWS, xml={b"</sheetData>": b""}))
    assert catches(saved(whole, "misnamed.csv")) == {2: 1.143, 3: 7}
