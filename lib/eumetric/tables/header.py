"""Find the row that names the columns, under any title rows."""

import difflib
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice

from eumetric._core import old_names
from eumetric._core.fields import Column, quote
from eumetric.tables.cells import tidy
from eumetric.tables.decoding import NO_BREAK_SPACE
from eumetric.tables.grid import Grid

SEARCHED_ROWS = 100
PUNCTUATION = re.compile(rf"[\s_\-.:#()\[\]{NO_BREAK_SPACE}]+")
# How alike two names must be: to suggest one for the other, and to refuse one as a misspelling.
SIMILAR, MISSPELT = 0.6, 0.9


@dataclass(frozen=True)
class Header:
    """A row, where it has each wanted column, and whether it has all that are required."""

    row: int
    positions: dict[str, int]
    complete: bool


def closest(rows: Mapping[int, list[str]], columns: Mapping[str, Column]) -> Header:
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


def locate(grid: Grid, columns: Mapping[str, Column]) -> Header:
    """The header of a grid, which must name each required column once."""
    found = closest(grid.rows, columns)
    if not found.positions:
        if not any(tidy(cell) for cells in grid.rows.values() for cell in cells):
            raise grid.error("the table is empty")
        required = [name for name, column in columns.items() if not column.optional]
        wanted = ", ".join(required or columns)
        raise grid.error(f"no header row; expected one that names the columns {wanted}")
    check(grid, grid.rows[found.row], columns, found.row)
    return found


def check(grid: Grid, cells: list[str], columns: Mapping[str, Column], row: int | None) -> None:
    """Refuse a header in which a column is doubled, missing or misspelt."""
    keys, wanted = _keys(cells, columns), set(map(_key, columns))
    unread = {key: tidy(cell) for key, cell in zip(keys, cells, strict=True) if key not in wanted}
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
    """The keys of a row's cells, in which a column's old name counts as its new one."""
    renamed = {_key(old): _key(new) for old, new in old_names.among(columns).items()}
    return [renamed.get(key, key) for key in map(_key, cells)]


def _key(text: str) -> str:
    return PUNCTUATION.sub("", unicodedata.normalize("NFKC", tidy(text)).casefold())


def _nearest(name: str, unread: Mapping[str, str], likeness: float) -> str | None:
    key = _key(name)
    for text in unread.values():
        if _key(re.split(r"[(\[]", text)[0]) == key:
            return text
    # Names that differ in a number, such as age_10 and age_11, are different columns.
    rivals = [other for other in unread if re.findall(r"\d+", other) == re.findall(r"\d+", key)]
    matches = difflib.get_close_matches(key, rivals, n=1, cutoff=likeness)
    return unread[matches[0]] if matches else None
