"""The cells of a CSV or TSV file. The separator is the one under which the header appears.

No code page is guessed. Separators, digits and our column names are the same in every Windows
code page, so bytes of an unknown one are carried along undecoded, and matter only if they turn up
in a cell that is read.
"""

import codecs
import csv
import io
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice
from pathlib import Path

from eumetric._core.errors import error_at
from eumetric._core.fields import Column
from eumetric.tables.cells import FORMULA, NO_BREAK_SPACE
from eumetric.tables.layout import SEARCHED_ROWS, Grid, closest_header
from eumetric.tables.table import Options

SEPARATORS = (",", ";", "\t")
CONTROL = re.compile("[\x01-\x08\x0e-\x19]")
SAMPLE_CHARACTERS = 200_000
# A last line of our own. If it is not a row by itself, an open quotation mark has swallowed it.
END = "\x03"
OPEN_QUOTE = 'a quotation mark (") is not closed, so later rows run into this one; remove it'
# UTF-32 comes first, because one of its marks starts with one of UTF-16's.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = (
    "cp1252",
    *(f"cp{page}" for page in (1250, 1251, *range(1253, 1259), 874, 932, 936, 949, 950)),
    "mac_roman",
    "utf-8",
)
UNDECODED = re.compile("[\udc80-\udcff]")
SAMPLE_BYTES = 400
# A cell such as "0,325" or "2,5", whose comma cannot be for thousands.
DECIMAL_COMMA = re.compile(rb'"-?(0,\d+|\d+,(\d\d?|\d{4,}))"')


def load(
    path: Path, content: bytes, columns: Mapping[str, Column], options: Options | None
) -> Grid:
    """The cells of a text file."""
    text = decode(path, content, _encoding(content, options)).rstrip("\x1a")
    sample = text[:SAMPLE_CHARACTERS]
    if len(CONTROL.findall(sample)) > len(sample) / 100:
        raise error_at(path, "this is not a table of text; save it as CSV or xlsx")
    present = [separator for separator in SEPARATORS if separator in sample] or [","]
    if len(present) > 1:
        present.sort(key=lambda separator: -_header_score(sample, separator, columns))
    grid = Grid(path, {}, separator=present[0])
    try:
        grid.rows.update(enumerate(_split(f"{text}\n{END}", grid.separator), start=1))
    except csv.Error:
        problem = f"a cell is far too long; perhaps {OPEN_QUOTE}"
        raise grid.error(problem, row=len(grid.rows) + 1) from None
    last, cells = grid.rows.popitem()
    if cells != [END]:
        raise grid.error(OPEN_QUOTE, row=last)
    if '"' in text:
        _refuse_swallowed_rows(grid)
    if "'" in text:
        for cells in grid.rows.values():
            cells[:] = [
                cell[1:] if cell[:1] == "'" and FORMULA.match(cell) else cell for cell in cells
            ]
    return grid


def _encoding(content: bytes, options: Options | None) -> str | None:
    """A folder's code page is not for those of its files that are plainly Unicode."""
    if options is None:
        return None
    if options.for_folder and options.encoding:
        is_utf8 = not UNDECODED.search(content.decode("utf-8", "surrogateescape"))
        if is_utf8 or _unmarked_utf16(content):
            return None
    return options.encoding


def _split(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _header_score(sample: str, separator: str, columns: Mapping[str, Column]) -> int:
    rows: dict[int, list[str]] = {}
    with suppress(csv.Error):
        rows.update(enumerate(islice(_split(sample, separator), SEARCHED_ROWS)))
    return len(closest_header(rows, columns).positions)


def _refuse_swallowed_rows(grid: Grid) -> None:
    """Two ditto marks in a column of notes make one valid cell of all the rows between them."""
    for row, cells in grid.rows.items():
        for position, cell in enumerate(cells):
            for line in cell.splitlines()[1:]:
                like_a_row = line.count(grid.separator) >= max(position, len(cells) - 1, 1)
                if like_a_row and any(map(str.isdigit, line)):
                    raise grid.error(OPEN_QUOTE, row=row)


def decode(path: Path, content: bytes, encoding: str | None) -> str:
    """The file's text. A byte-order mark overrules `encoding`."""
    if content.startswith(codecs.BOM_UTF8):
        return content.decode("utf-8-sig", "surrogateescape")
    marked = next((name for mark, name in MARKS.items() if content.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(content)
    try:
        return content.decode(known or "utf-8")
    except UnicodeError as problem:
        if known is None:
            return content.decode("ascii", "surrogateescape")
        before = content[: getattr(problem, "start", 0)].decode(known, "replace")
        row = before.count("\n") + 1
        raise error_at(path, f"this is not {known} text; save it as CSV UTF-8", row=row) from None


def candidates(text: str) -> list[str]:
    """What a cell with undecoded bytes could say, in the Western code page first."""
    spaced = text.replace(NO_BREAK_SPACE, " ")
    if spaced.isascii():
        return [spaced]
    found = []
    for page in CODE_PAGES:
        with suppress(UnicodeError):
            found.append(text.encode("utf-8", "surrogateescape").decode(page))
    return list(dict.fromkeys(found))


def first_with_decimal_commas(folder: Path) -> Path | None:
    """A CSV file in the folder that has a decimal comma in quotation marks, if any has."""
    for path in sorted(filter(Path.is_file, folder.glob("*.csv"))):
        with suppress(OSError), path.open("rb") as file:
            if DECIMAL_COMMA.search(file.read(SAMPLE_CHARACTERS)):
                return path
    return None


def _unmarked_utf16(content: bytes) -> str | None:
    """In UTF-16, every other byte of a digit or a Latin letter is zero."""
    sample = content[:SAMPLE_BYTES]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) <= len(sample) / 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"
