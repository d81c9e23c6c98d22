"""Find the header and the rows of data, and refuse rows that would be read as what they are not."""

import difflib
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from eumetric._core import old_names
from eumetric._core.errors import InputError, error_at, place, warn
from eumetric._core.fields import Column, Label, Number, quote
from eumetric.tables import units
from eumetric.tables.cells import NO_BREAK_SPACE, readings, tidy

SEARCHED_ROWS = 100
PUNCTUATION = re.compile(rf'[\s_\-.:#"()\[\]{NO_BREAK_SPACE}]+')
# A byte-order mark, as a spreadsheet that took it for Western text leaves it in the first heading.
MISREAD_MARK = "ï»¿"
# How alike two names must be: to suggest one for the other, and to refuse one as a misspelling.
SIMILAR, MISSPELT = 0.6, 0.9
TOTAL = re.compile(r"((grand|sub)[ -]?)?totals?:?|sum:?", re.IGNORECASE)
TOTALS_ROW = "this looks like a row of totals, which would count things twice; delete it"
# A printed total may differ a little from the sum of its rounded parts.
TOTAL_TOLERANCE = 0.01


class EmptyTable(InputError):
    """A header with no rows, which a loader may allow."""


@dataclass(frozen=True)
class Grid:
    """Rows of cells by their row number. `separator` is empty unless they came from text."""

    path: Path
    rows: dict[Any, list[str]]
    sheet: str = ""
    separator: str = ""

    def error(self, problem: str, *, row: object = None, column: str = "") -> InputError:
        return error_at(self.path, problem, sheet=self.sheet, row=row, column=column)


@dataclass(frozen=True)
class Header:
    """A row, where it has each wanted column, and whether it has all that are required."""

    row: int
    positions: dict[str, int]
    complete: bool


def closest_header(rows: Mapping[int, list[str]], columns: Mapping[str, Column]) -> Header:
    """The first row that names every required column, or else the row that names most."""
    names = {_key(name): name for name in columns}
    required = {name for name, column in columns.items() if not column.optional}
    best = Header(0, {}, complete=False)
    for row, cells in islice(rows.items(), SEARCHED_ROWS):
        keys = enumerate(_keys(cells, columns))
        positions = {names[key]: position for position, key in keys if key in names}
        if positions and required <= set(positions):
            return Header(row, positions, complete=True)
        if len(positions) > len(best.positions):
            best = Header(row, positions, complete=False)
    return best


def find_header(grid: Grid, columns: Mapping[str, Column]) -> Header:
    """The header of a grid, which must name each required column once."""
    found = closest_header(grid.rows, columns)
    if not found.positions:
        if not any(tidy(cell) for cells in grid.rows.values() for cell in cells):
            raise grid.error("the table is empty")
        required = [name for name, column in columns.items() if not column.optional]
        wanted = ", ".join(required or columns)
        raise grid.error(f"no header row; expected one that names the columns {wanted}")
    check_header(grid, grid.rows[found.row], columns, found.row)
    for name, position in found.positions.items():
        above = cell_at(grid.rows.get(found.row - 1, []), position)
        doubt_unit(grid, found.row - 1, above, name, columns[name])
    return found


def doubt_unit(grid: Grid, row: int, cell: str, name: str, column: Column) -> None:
    """People type their own unit over a template's, and expect it to count."""
    if units.disagrees(tidy(cell), name, column):
        warn(
            f"{place(grid.path, grid.sheet, row, name)}: {quote(cell)} is not the unit of {name}, "
            "and a note converts nothing; convert the numbers, and correct the note"
        )


def unread_headings(cells: list[str], columns: Mapping[str, Column]) -> tuple[str, ...]:
    """The headings in a header that are none of these columns."""
    wanted = {"", *map(_key, columns)}
    keyed = zip(_keys(cells, columns), cells, strict=True)
    return tuple(tidy(cell) for key, cell in keyed if key not in wanted)


def check_header(
    grid: Grid, cells: list[str], columns: Mapping[str, Column], row: int | None
) -> None:
    """Refuse a header in which a column is doubled, missing or misspelt."""
    keys, wanted = _keys(cells, columns), set(map(_key, columns))
    unread = {key: tidy(cell) for key, cell in zip(keys, cells, strict=True) if key not in wanted}
    for old, new in old_names.among(columns).items():
        if {_key(old), _key(new)} <= set(map(_key, cells)):
            where = place(grid.path, grid.sheet, row, new)
            warn(f"{where}: this is not read, because its old name {old!r} is here too; keep one")
    for name, column in columns.items():
        count = keys.count(_key(name))
        if count > 1:
            problem = f"the header has {count} columns of this name; keep one"
            raise grid.error(problem, row=row, column=name)
        if count == 0 and not column.optional:
            near = _nearest(name, unread, SIMILAR)
            hint = f"; if it is {quote(near)}, check the units and rename it" if near else ""
            raise grid.error(f"this column is missing{hint}", row=row, column=name)
        if count == 0 and (near := _nearest(name, unread, MISSPELT)):
            problem = f"{quote(near)} is nearly this name; correct it, or rename it to be ignored"
            raise grid.error(problem, row=row, column=name)


def _keys(cells: list[str], columns: Mapping[str, Column]) -> list[str]:
    """The keys of a row's cells, in which a column's old name counts as its new one.

    A stored table may have a column of its user's own under the new name, which stays unread.
    """
    keys = [_key(cell) for cell in cells]
    renamed = {_key(old): _key(new) for old, new in old_names.among(columns).items()}
    unread = {new: "" for old, new in renamed.items() if old in keys}
    return [(renamed | unread).get(key, key) for key in keys]


def _key(text: str) -> str:
    text = tidy(text).removeprefix(MISREAD_MARK)
    return PUNCTUATION.sub("", unicodedata.normalize("NFKC", text).casefold())


def _nearest(name: str, unread: Mapping[str, str], likeness: float) -> str | None:
    key = _key(name)
    for text in unread.values():
        if _key(re.split(r"[(\[]", text)[0]) == key:
            return text
    # Names that differ in a number, such as age_10 and age_11, are different columns.
    rivals = [other for other in unread if re.findall(r"\d+", other) == re.findall(r"\d+", key)]
    matches = difflib.get_close_matches(key, rivals, n=1, cutoff=likeness)
    return unread[matches[0]] if matches else None


def data_rows(grid: Grid, header: Header, columns: Mapping[str, Column]) -> list[int]:
    """The numbers of the rows under the header that hold data."""
    required = [header.positions[name] for name, column in columns.items() if not column.optional]
    read = list(header.positions.values())
    rows = []
    for row, cells in grid.rows.items():
        if row < header.row:
            _refuse_data_above(grid, row, header, columns)
        elif row > header.row:
            # A row with only a note is no data. But if one column is read, its blank is a gap.
            telling = [cell_at(cells, at) for at in read] if len(required) > 1 else cells
            if tidy("".join(telling)):
                rows.append(row)
    if not rows:
        problem = grid.error("the table is empty: no rows follow its header", row=header.row)
        raise EmptyTable(*problem.args)
    if grid.separator:
        _refuse_split_cells(grid, rows, header)
    return rows


def cell_at(cells: list[str], position: int) -> str:
    """A row may stop short of its last, blank cells."""
    return cells[position] if position < len(cells) else ""


def says_total(cells: list[str]) -> bool:
    """Whether a row's first word is Total, or the like."""
    return bool(TOTAL.fullmatch(next(filter(None, map(tidy, cells)), "")))


def refuse_totals(grid: Grid, rows: pd.DataFrame, columns: Mapping[str, Column]) -> None:
    """Where any label is allowed, Total would pass as one more stock or group."""
    last = rows.index[-1]
    if len(rows) < 3 or not says_total(grid.rows[last]):
        return
    choices = [c.choices for c in columns.values() if isinstance(c, Label)]
    if any(TOTAL.fullmatch(choice) for offered in choices for choice in offered):
        return
    for name, column in columns.items():
        if isinstance(column, Number):
            *parts, total = rows[name].astype(float)
            if total and np.isclose(np.nansum(parts), total, rtol=TOTAL_TOLERANCE, atol=0):
                raise grid.error(TOTALS_ROW, row=last, column=name)


def _refuse_data_above(grid: Grid, row: int, header: Header, columns: Mapping[str, Column]) -> None:
    """Sorting a whole sheet can leave the header among the data."""
    numbers = [
        tidy(cell_at(grid.rows[row], header.positions[name]))
        for name, column in columns.items()
        if isinstance(column, Number) and not column.optional
    ]
    if len(numbers) > 1 and all(map(readings, numbers)):
        problem = f"this looks like data, but the header is below it in row {header.row}"
        raise grid.error(f"{problem}; move the header up, or delete this row", row=row)


def _refuse_split_cells(grid: Grid, rows: list[int], header: Header) -> None:
    """An unquoted 1,143 is two cells, and pushes the rest of its row to the right."""
    width = len(grid.rows[header.row])
    usual = min(width, *(len(grid.rows[row]) for row in rows))
    name, last = max(header.positions.items(), key=lambda item: item[1])
    for row in rows:
        cells = grid.rows[row]
        if len(cells) <= usual:
            continue
        pushed = cell_at(cells, last + 1).strip()
        if tidy("".join(cells[width:])):
            problem = f"the row has {len(cells)} cells, but the header has {width}"
        elif grid.separator == "," and pushed[:1].isdigit() and readings(pushed):
            problem = f"the row has more cells than others, and {quote(pushed)} follows this one"
        else:
            continue
        fix = f"put quotation marks round any value that has {grid.separator!r} in it"
        raise grid.error(f"{problem}; {fix}", row=row, column=name)
