"""The cells of an xlsx workbook, by openpyxl."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import islice
from pathlib import Path

import openpyxl
from openpyxl.cell.read_only import EMPTY_CELL, ReadOnlyCell
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import range_boundaries
from openpyxl.worksheet.worksheet import Worksheet

from eumetric._core.errors import InputError, error_at
from eumetric._core.fields import Column, simplify
from eumetric.tables.cells import Merged, Stored, Uncalculated, from_value
from eumetric.tables.layout import SEARCHED_ROWS, Grid, closest_header
from eumetric.tables.table import Options, offer

MERGED_RANGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
RECALCULATE = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
# In a number format, a % that is quoted or escaped is only decoration.
LITERAL = re.compile(r'"[^"]*"|[\\_*].')


def load(
    path: Path,
    content: bytes,
    columns: Mapping[str, Column],
    options: Options | None,
    max_bytes: int,
) -> Grid:
    """The cells of the one sheet that has these columns."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it drops, which hold no values.
            warnings.simplefilter("ignore")
            _check_archive(path, archive, max_bytes)
            # Streaming, since the ordinary mode makes every cell up to a stray one far away.
            book = ExcelReader(io.BytesIO(content), read_only=True, data_only=True)
            book.read()
            sheet = _choose(path, book.wb.worksheets, columns, options)
            parts = {listed.name: part.target for listed, part in book.parser.find_sheets()}
            never_calculated = bool(RECALCULATE.search(archive.read("xl/workbook.xml")))
            rows = _cells(sheet, archive.read(parts[sheet.title]), content, never_calculated)
            return Grid(path, rows, sheet.title if len(book.wb.worksheets) > 1 else "")
    except (InputError, MemoryError):
        raise
    except Exception as problem:  # damage surfaces from zip, zlib, XML or openpyxl, as any type
        raise error_at(path, "the workbook is damaged; open it and save it again") from problem


def _check_archive(path: Path, archive: zipfile.ZipFile, max_bytes: int) -> None:
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > max_bytes:
        size, limit = unpacked / 1e6, max_bytes / 1e6
        raise error_at(path, f"the file is too large: {size:,.1f} MB unpacked, over {limit:g} MB")
    if "xl/workbook.xml" not in archive.namelist():
        raise error_at(path, "this is not an xlsx workbook; save the table as xlsx or CSV")


def _choose(
    path: Path,
    sheets: list[Worksheet],
    columns: Mapping[str, Column],
    options: Options | None,
) -> Worksheet:
    if options and options.sheet is not None:
        named = [sheet for sheet in sheets if sheet.title == options.sheet]
        named = named or [s for s in sheets if simplify(s.title) == simplify(options.sheet)]
        if len(named) != 1:
            raise error_at(path, f"no sheet {options.sheet!r}; the sheets are {_titles(sheets)}")
        return named[0]
    if len(sheets) == 1:
        return sheets[0]
    headers = {}
    for sheet in sheets:
        top = islice(_rows(sheet), SEARCHED_ROWS)
        texts = {row: [_text(cell) for cell in cells] for row, cells in top}
        headers[sheet] = closest_header(texts, columns)
    matching = [sheet for sheet in sheets if headers[sheet].complete]
    if len(matching) > 1:
        takes_sheet = options and not options.for_folder
        hint = offer(options, f"sheet={matching[0].title!r}") if takes_sheet else ""
        raise error_at(path, f"the sheets {_titles(matching)} all have this table; keep one{hint}")
    return matching[0] if matching else max(sheets, key=lambda s: len(headers[s].positions))


def _titles(sheets: list[Worksheet]) -> str:
    return ", ".join(repr(sheet.title) for sheet in sheets)


def _rows(sheet: Worksheet) -> Iterator[tuple[int, tuple[ReadOnlyCell, ...]]]:
    sheet.reset_dimensions()  # some programs record the wrong size, which would cut rows off
    return ((row, cells) for row, cells in enumerate(sheet.iter_rows(), start=1) if cells)


def _cells(
    sheet: Worksheet, xml: bytes, content: bytes, never_calculated: bool
) -> dict[int, list[str]]:
    rows, doubtful = {}, set()
    # A program that cannot calculate saves a formula with no result, or with 0 and a request
    # that the workbook be calculated when it is opened.
    placeholders = (None, 0) if never_calculated else (None,)
    for row, cells in _rows(sheet):
        rows[row] = [_text(cell) for cell in cells]
        doubtful |= {
            (row, position)
            for position, cell in enumerate(cells)
            if cell is not EMPTY_CELL and cell.data_type == "n" and cell.value in placeholders
        }
    if doubtful and re.search(rb"[<:]f[\s>/]", xml):
        formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True)[sheet.title]
        for row, cells in _rows(formulas):
            for position, cell in enumerate(cells):
                if cell.data_type == "f" and (row, position) in doubtful:
                    rows[row][position] = Uncalculated("=")
    for reference in MERGED_RANGE.findall(xml):  # Streaming does not report merged cells.
        _fill_down(rows, reference.decode())
    return rows


def _text(cell: ReadOnlyCell) -> str:
    if cell.value is None:
        return ""
    text = from_value(cell.value)
    if isinstance(text, Stored) and "%" in LITERAL.sub("", cell.number_format):
        return Stored(f"{(Decimal(text) * 100).normalize():f}%")
    return text


def _fill_down(rows: dict[int, list[str]], reference: str) -> None:
    column, first, _, last = range_boundaries(reference)
    top = "".join(rows.get(first, [])[column - 1 : column])
    for row in range(first + 1, last + 1):
        if top and any(cells := rows.get(row, [])):
            cells += [""] * (column - len(cells))
            cells[column - 1] = Merged(top)
