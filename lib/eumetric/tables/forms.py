"""Lay out a template as a workbook to fill in, with each unit and note beside its cells.

Notes go only where the reader ignores them: above the header, or in columns of their own. So the
sheet also loads when it is saved as CSV.
"""

import io
import re
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from eumetric._core.fields import simplify
from eumetric.tables.values import NOT_AVAILABLE

# A code such as 007 is not a number.
NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?", re.ASCII)
STORED_DIGITS = 15
TEXT_FORMAT = "@"
LONGEST_SHEET_NAME = 31
LAST_ROW = 1_048_576
# Widths are in characters, and heights in points.
NARROWEST, NARROWEST_WITH_NOTE, WIDEST = 10, 22, 60
LINE_HEIGHT = 14

FONT = "Calibri"
TITLE = Font(name=FONT, size=13, bold=True)
NOTE = Font(name=FONT, size=10, color="FF444444")
UNIT = Font(name=FONT, size=10, color="FF1F4E79", bold=True)
HEADING = Font(name=FONT, size=11, color="FFFFFFFF", bold=True)
HEADING_FILL = PatternFill("solid", fgColor="FF1F4E79")
NOTE_FILL = PatternFill("solid", fgColor="FFEEF2F6")
RULES = Border(*[Side("thin", color="FFCCD3DA")] * 4)


class Note(NamedTuple):
    """What a column or a setting means, and its unit or the words that it may hold."""

    unit: str = ""
    meaning: str = ""
    choices: Sequence[str] = ()


def workbook(folder: str, name: str, rows: list[list[str]], notes: Mapping[str, Any]) -> bytes:
    """An xlsx file of the table `name`, whose first row is its header.

    `notes` is the table's part of its folder's notes.toml. A column or a setting that is only
    there is added, blank.
    """
    book = Workbook()
    sheet = book.active
    sheet.title = name[:LONGEST_SHEET_NAME]
    _put(sheet["A1"], f"{name}, from the templates {folder}").font = TITLE
    _put(sheet["A2"], notes.get("about", "The folder's README.md describes this table."))
    described = {key: _note(*entry) for key, entry in notes.items() if key != "about"}
    header, *body = (cells for cells in rows if cells)
    lay_out = _settings if header[:2] == ["name", "value"] else _columns
    lay_out(sheet, header, body, described)
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _note(unit: str | list[str], meaning: str) -> Note:
    if isinstance(unit, str):
        return Note(unit, meaning)
    *others, last = unit
    return Note(f"{', '.join(others)} or {last}" if others else last, meaning, unit)


def _columns(
    sheet: Worksheet, header: list[str], body: list[list[str]], notes: Mapping[str, Note]
) -> None:
    """Each column has its meaning and its unit above its name."""
    header = header + [name for name in notes if name not in header]
    top = 5 if notes else 3
    for column, name in enumerate(header, start=1):
        texts = [cells[column - 1] if column <= len(cells) else "" for cells in body]
        note, letter = notes.get(name, Note()), get_column_letter(column)
        _head(sheet, top, column, [name, *texts], NARROWEST_WITH_NOTE if note.meaning else 0)
        is_text = bool(note.choices) or any(map(_is_word, texts))
        if is_text:  # so that a code typed in a new row, such as 3-4, is not taken for a date
            sheet.column_dimensions[letter].number_format = TEXT_FORMAT
        for row, text in enumerate(texts, start=top + 1):
            _enter(sheet.cell(row, column), text, is_text)
        if notes:
            # A row of units that held the columns' names would be taken for the header.
            unit = "" if simplify(note.unit) in map(simplify, header) else note.unit
            _explain(sheet.cell(top - 2, column), note.meaning, NOTE)
            _explain(sheet.cell(top - 1, column), unit, UNIT)
        _offer(sheet, f"{letter}{top + 1}:{letter}{LAST_ROW}", note.choices)
    sheet.freeze_panes = sheet.cell(top + 1, 1)


def _settings(
    sheet: Worksheet, header: list[str], body: list[list[str]], notes: Mapping[str, Note]
) -> None:
    """Each value has its unit and its meaning to its right."""
    given = [dict(zip(header, cells, strict=False)) for cells in body]
    names = [setting["name"] for setting in given]
    given += [{"name": name} for name in notes if name not in names]
    top, chooses_units = 3, "unit" in header
    if notes:
        # Not called "unit", since to change it would change nothing.
        ours = ["meaning"] if chooses_units else ["must be in", "meaning"]
        at = header.index("unit") + 1 if chooses_units else 2
        header = header[:at] + [name for name in ours if name not in header] + header[at:]
        for setting in given:
            note = notes.get(setting["name"], Note())
            setting.setdefault("must be in", note.unit)
            setting.setdefault("meaning", note.meaning)
    for column, name in enumerate(header, start=1):
        texts = [setting.get(name, "") for setting in given]
        _head(sheet, top, column, [name, *texts], NARROWEST)
        for row, text in enumerate(texts, start=top + 1):
            if name in ("must be in", "meaning"):
                _explain(sheet.cell(row, column), text, NOTE if name == "meaning" else UNIT)
            else:
                # No cell is set to hold only text, so that a number may replace a word.
                _enter(sheet.cell(row, column), text, is_text=False)
    chosen = header.index("unit" if chooses_units else "value") + 1
    for row, setting in enumerate(given, start=top + 1):
        choices = notes.get(setting["name"], Note()).choices
        _offer(sheet, sheet.cell(row, chosen).coordinate, choices)
    sheet.freeze_panes = sheet.cell(top + 1, 1)


def _is_word(text: str) -> bool:
    return bool(text) and not NUMBER.fullmatch(text) and text.casefold() not in NOT_AVAILABLE


def _put(cell: Cell, text: str) -> Cell:
    """Store text as text. openpyxl would take =A1 for a formula, and #N/A for an error."""
    if text:
        cell.value = text
        cell.data_type = "s"
        cell.quotePrefix = text[0] in "=+-@"
    return cell


def _enter(cell: Cell, text: str, is_text: bool) -> None:
    """A number with more digits than a spreadsheet keeps goes in as text, which keeps them."""
    if is_text:
        _put(cell, text).number_format = TEXT_FORMAT
    elif NUMBER.fullmatch(text) and float(f"{float(text):.{STORED_DIGITS}g}") == float(text):
        cell.value = float(text)
    else:
        _put(cell, text)
    cell.alignment = Alignment(horizontal="left", vertical="top", wrap_text=len(text) > WIDEST)
    _make_room(cell, text)


def _head(sheet: Worksheet, row: int, column: int, texts: list[str], narrowest: int) -> None:
    """Write the first of a column's texts as its heading, and make it wide enough for the rest."""
    cell = _put(sheet.cell(row, column), texts[0])
    cell.font, cell.fill, cell.border = HEADING, HEADING_FILL, RULES
    width = max(*map(len, texts), narrowest, NARROWEST)
    sheet.column_dimensions[cell.column_letter].width = min(width, WIDEST) + 3


def _explain(cell: Cell, text: str, font: Font) -> None:
    _put(cell, text)
    cell.font, cell.fill, cell.border = font, NOTE_FILL, RULES
    cell.alignment = Alignment(vertical="top", wrap_text=True)
    _make_room(cell, text)


def _make_room(cell: Cell, text: str) -> None:
    """Not every spreadsheet fits a row to its wrapped text on opening."""
    width = int(cell.parent.column_dimensions[cell.column_letter].width)
    if len(text) > width:
        row = cell.parent.row_dimensions[cell.row]
        row.height = max(row.height or 0, LINE_HEIGHT * len(textwrap.wrap(text, width)) + 4)


def _offer(sheet: Worksheet, cells: str, choices: Sequence[str]) -> None:
    """A list to pick from. It refuses nothing, because the loader accepts other spellings."""
    if choices:
        listed = DataValidation(type="list", formula1=f'"{",".join(choices)}"', allow_blank=True)
        listed.add(cells)
        sheet.add_data_validation(listed)
