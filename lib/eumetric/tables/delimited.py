"""CSV and TSV. The separator is the one under which the header appears."""

import csv
import io
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice
from pathlib import Path

from eumetric._core.errors import error_at
from eumetric._core.fields import Column
from eumetric.tables import decoding, header
from eumetric.tables.cells import FORMULA
from eumetric.tables.grid import Grid
from eumetric.tables.options import Options

SEPARATORS = (",", ";", "\t")
CONTROL = re.compile("[\x01-\x08\x0e-\x19]")
SAMPLE_CHARACTERS = 200_000
# A last line of our own. If it is not a row by itself, an open quotation mark has swallowed it.
END = "\x03"
OPEN_QUOTE = 'a quotation mark (") is not closed, so later rows run into this one; remove it'


def load(
    path: Path, content: bytes, columns: Mapping[str, Column], options: Options | None
) -> Grid:
    """The cells of a text file."""
    text = decoding.decode(path, content, options.encoding if options else None).rstrip("\x1a")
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


def _split(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _header_score(sample: str, separator: str, columns: Mapping[str, Column]) -> int:
    rows: dict[int, list[str]] = {}
    with suppress(csv.Error):
        rows.update(enumerate(islice(_split(sample, separator), header.SEARCHED_ROWS)))
    return len(header.closest(rows, columns).positions)


def _refuse_swallowed_rows(grid: Grid) -> None:
    """Two ditto marks in a column of notes make one valid cell of all the rows between them."""
    for row, cells in grid.rows.items():
        for position, cell in enumerate(cells):
            for line in cell.splitlines()[1:]:
                like_a_row = line.count(grid.separator) >= max(position, len(cells) - 1, 1)
                if like_a_row and any(map(str.isdigit, line)):
                    raise grid.error(OPEN_QUOTE, row=row)
