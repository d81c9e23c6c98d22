"""CSV and TSV as people save them. The catches are invented."""

import pytest

from eumetric import InputError, tables
from eumetric.tables import Flag, Label, Number, Options, Proportion

SEX = Label(choices=["male", "female"], aliases={"m": "male", "f": "female"})
COLUMNS = {"sex": SEX, "ocean_age": Number(whole=True), "catch": Number()}
CLEAN = "sex,ocean_age,catch,note\nmale,1,1143,\nfemale,2,20.5,été\nmale,3,7,\n"
EXPECTED = {"sex": ["male", "female", "male"], "ocean_age": [1, 2, 3], "catch": [1143, 20.5, 7]}
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
SAME = {
    "clean": CLEAN,
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "cp932": CLEAN.replace("été", "表ソ").encode("cp932"),
    "Unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "old Mac": CLEAN.replace("\n", "\r"),
    "DOS end of file": CLEAN + "\x1a",
    "decimal comma": EUROPEAN,
    "quoted decimal comma": CLEAN.replace("20.5", '"20,5"'),
    "thousands comma": CLEAN.replace("1143", '"1,143"'),
    "thousands point": EUROPEAN.replace("1143", "1.143"),
    "thousands space": EUROPEAN.replace("1143", "1\u202f143"),
    "thousands space in cp1252": EUROPEAN.replace("1143", "1\xa0143").encode("cp1252"),
    "thousands apostrophe": CLEAN.replace("1143", "1’143"),
    "exponent": CLEAN.replace("1143", "1.143E+03"),
    "full width": CLEAN.replace("1143", "１１４３").replace("female", "Ｆ"),
    "labels": CLEAN.replace("female", " F. ").replace("male", "MALE\u200b"),
    "headers": CLEAN.replace("sex,ocean_age,catch", " SEX ,Ocean Age,Catch:"),
    "misread byte-order mark": CLEAN.replace("sex", '"ï»¿""sex"""'),
    "headers from R": CLEAN.replace("ocean_age", "Ocean.Age"),
    "spaces": CLEAN.replace(",", " , ").replace("female", '"female"'),
    "titles": "sep=;\nCatch, by sex, 1979\n\nsex;;\n" + EUROPEAN,
    "empty rows": CLEAN.replace("\nfemale", "\n\n,,,\n  \nfemale") + ",,,\n,,,a last note\n",
    "trailing separators": CLEAN.replace(",\n", ",,\n"),
    "short rows": CLEAN.replace(",\n", "\n"),
    "line break in a note": CLEAN.replace("été", '"first, 1\nsecond, 2"'),
}


@pytest.mark.parametrize("name", SAME)
def test_the_result_is_that_of_the_clean_file(saved, name):
    rows = tables.read(saved(SAME[name]), COLUMNS).rows
    assert rows.to_dict("list") == EXPECTED
    assert (rows.ocean_age.dtype.kind, rows.catch.dtype.kind) == ("i", "f")


def test_rows_are_numbered_as_a_spreadsheet_shows_them(saved):
    text = "Title\n\n" + CLEAN.replace("été\n", '"two\nlines"\n\n')
    assert list(tables.read(saved(text), COLUMNS).rows.index) == [4, 5, 7]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1143", "", "row 2, column 'catch': a value is missing"),
        ("1143,", "n/a,", "row 2, column 'catch': a value is missing"),
        (",1143,", "", "row 2, column 'catch': a value is missing"),
        ("1143", "-4", "row 2, column 'catch': expected a finite number at least 0"),
        ("1143", "1e999", "row 2, column 'catch': expected a finite number"),
        *(
            ("1143", text, "row 2, column 'catch': expected a number")
            for text in ("nan", "inf", "1_143", "11 43", "1143¹", "12 kg", "<5", '"1,14,3"', "-")
        ),
        ("1143", "5%", "row 2, column 'catch': .*percentage"),
        ("1143", "#REF!", "row 2, column 'catch': .*spreadsheet error"),
        ("1143", '"11,43"', "row 3, column 'catch': '20.5' implies a decimal point, but '11,43'"),
        ("1143", "1,143", "row 2, column 'catch': the row has more cells"),
        ("1143,\n", "1,143,x\n", "row 2, column 'catch': the row has 5 cells"),
        ("male,3", "male,3.5", "row 4, column 'ocean_age': expected a whole number"),
        ("male,3", "male,1e30", "row 4, column 'ocean_age': expected a whole number"),
        ("male,3", "M,1", "row 4, column 'sex, ocean_age': repeats .* row 2"),
        ("female", "both", "row 3, column 'sex': expected one of male, female"),
        ("7,\n", "7,\nTotal,,1170.5,\n", "row 5, column 'sex': .*totals"),
        ("note", "Catch", "row 1, column 'catch': the header has 2 columns"),
        ("catch", "catch (kg)", r"row 1, column 'catch': this column is missing.*'catch \(kg\)'"),
        ("sex,ocean_age,catch,note\n", "", "no header row.*sex, ocean_age, catch"),
        ("sex,", "male,4,12,\nsex,", "row 1: this looks like data"),
        ("été", '"open', "row 3: a quotation mark"),
        (",\n", ',"\n', "row 2: a quotation mark"),
        pytest.param("été", '"' + "x" * 200_000, "row 3: a cell is far too long", id="long"),
    ],
)
def test_a_mistake_is_placed(saved, old, new, message):
    with pytest.raises(InputError, match=rf"catch\.csv[,:] {message}"):
        tables.read(saved(CLEAN.replace(old, new)), COLUMNS, key=["sex", "ocean_age"])


def test_a_split_number_cannot_hide_in_a_column_that_other_rows_leave_off(saved):
    with pytest.raises(InputError, match="row 3, column 'catch': the row has more cells"):
        tables.read(saved("sex,ocean_age,catch,note\nmale,1,5\nmale,2,1,143\n"), COLUMNS)


@pytest.mark.parametrize("separator", [";", "\t"])
@pytest.mark.parametrize(
    ("text", "point", "comma"), [("1.234", 1.234, 1234), ("1,234", 1234, 1.234)]
)
def test_three_digits_after_a_mark_need_something_to_settle_them(
    saved, separator, text, point, comma
):
    def first(other, **options):
        content = f"sex|ocean_age|catch\nm|1|{text}\nf|1|{other}\n".replace("|", separator)
        return tables.read(saved(content), COLUMNS, options=Options(**options)).rows.catch[2]

    with pytest.raises(InputError, match=rf"row 2, column 'catch'.*1234 or {text}0.*decimal="):
        first("7")
    assert first("0.325") == first("1,000,000") == first("7", decimal=".") == point
    assert first("0,325") == first("1.000.000") == first("7", decimal=",") == comma
    with pytest.raises(InputError, match=r"row 3.*not a number with a decimal comma"):
        first("0.5", decimal=",")


def test_commas_between_cells_imply_a_decimal_point_unless_a_number_shows_a_comma(saved):
    def first(content):
        return tables.read(saved(content), {"a": Number()}).rows.a[2]

    assert first("a,b\n2.542,1\n") == 2.542
    assert first('a,b\n"13,624",1\n') == 13624
    assert first('a,b\n"13,624",1\n"0,42",1\n') == 13.624


def test_a_typed_comma_does_not_turn_the_points_of_a_template_into_thousands(saved):
    with pytest.raises(InputError, match=r"row 2.*ambiguous.*3\.3040$"):
        tables.read(saved('a,b\n3.304,1\n"0,42",1\n'), {"a": Number()})


def test_a_column_can_settle_the_mark_and_an_unread_one_cannot(saved):
    path = saved("share;fish;weight;code\n1,000;1.143;1.143;1.2\n")
    rows = tables.read(path, {"share": Proportion(), "fish": Number(whole=True)}).rows
    assert rows.loc[2].tolist() == [1, 1143]
    with pytest.raises(InputError, match="ambiguous"):
        tables.read(path, {"weight": Number()})


def test_a_proportion_may_be_a_percentage_only_with_its_sign(saved):
    columns = {"share": Proportion()}
    assert tables.read(saved("share;x\n8,1 %;\n"), columns).rows.share[2] == 0.081
    for text, message in [("70", "write 0.7"), ("170%", "got 170%")]:
        with pytest.raises(InputError, match=message):
            tables.read(saved(f"share\n{text}\n"), columns)


def test_a_code_page_is_asked_for_only_if_it_changes_a_label(saved):
    path = saved("river,fish\nКамчатка,5\n".encode("cp1251"))
    with pytest.raises(InputError, match=r"row 2, column 'river'.*CSV UTF-8.*encoding="):
        tables.read(path, {"river": Label()}, options=Options())
    told = tables.read(path, {"river": Label()}, options=Options(encoding="cp1251"))
    known = tables.read(path, {"river": Label(choices=["Yukon", "Камчатка"])})
    assert told.rows.river[2] == known.rows.river[2] == "Камчатка"
    with pytest.raises(InputError, match="row 2: this is not utf-8"):
        tables.read(path, {"river": Label()}, options=Options(encoding="utf-8"))


def test_free_labels_keep_their_text_and_their_first_spelling(saved):
    path = saved("river,group\nRivière Bleue,3.0\nRIVIE\u0300RE  bleue,4.0\n007,4.0\nNA,5.0\n")
    rows = tables.read(path, {"river": Label(), "group": Label()}).rows
    assert rows.river.tolist() == ["Rivière Bleue", "Rivière Bleue", "007", "NA"]
    assert rows.group.tolist() == ["3", "4", "4", "5"]


def test_a_total_is_not_taken_for_one_more_label(saved):
    columns = {"river": Label(), "fish": Number()}
    with pytest.raises(InputError, match=r"row 4, column 'fish'.*totals"):
        tables.read(saved("river,fish\nYukon,5\nKenai,6\nTOTAL,11\n"), columns)
    assert len(tables.read(saved("river,fish\nYukon,5\nKenai,6\nTaku,11\n"), columns).rows) == 3


def test_an_optional_column_may_be_absent_or_blank_but_not_misspelt(saved):
    columns = {"age": Number(), "m_monthly": Number(optional=True, default=0.5)}
    for text in ("age\n1\n", "age,m_monthly\n1,\n", "age,m_monthly\n1,NA\n"):
        assert tables.read(saved(text), columns).rows.m_monthly[2] == 0.5
    for name in ("m_montly", "m_monthly (per month)"):
        with pytest.raises(InputError, match=r"row 1, column 'm_monthly': .* nearly this name"):
            tables.read(saved(f"age,{name}\n1,0.1\n"), columns)


def test_a_blank_in_the_only_column_read_is_not_an_empty_row(saved):
    with pytest.raises(InputError, match="row 3, column 'catch': a value is missing"):
        tables.read(saved("age,catch\n1,5\n2,\n"), {"catch": Number()})


def test_settings_share_one_decimal_mark_and_have_their_own_kinds(saved):
    settings = {"m": Number(), "b": Number(), "slip": Flag(), "river": Label(optional=True)}
    text = "Name;Value;note\nM;0,2;\nb;3,304;\nslip;Yes;\n"
    expected = {"m": 0.2, "b": 3.304, "slip": True, "river": ""}
    assert tables.read_settings(saved(text), settings) == expected
    for old, new, message in [
        ("M;0,2;\n", "", "csv, column 'm': a value is missing"),
        ("M;0,2", "M;-1", "row 2, column 'm': expected"),
        ("b;", "c;", "row 3, column 'name': expected one of"),
        ("b;", "m;", "row 3, column 'name': repeats"),
        ("Yes", "maybe", "row 4, column 'slip': expected yes or no"),
    ]:
        with pytest.raises(InputError, match=message):
            tables.read_settings(saved(text.replace(old, new)), settings)
