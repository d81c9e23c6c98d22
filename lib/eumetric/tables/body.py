"""Pick out the rows of data, and refuse rows that would be read as something they are not."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from eumetric._core.fields import Column, Label, Number, quote
from eumetric.tables import numerals
from eumetric.tables.cells import tidy
from eumetric.tables.grid import Grid
from eumetric.tables.header import Header

TOTAL = re.compile(r"((grand|sub)[ -]?)?totals?:?|sum:?", re.IGNORECASE)
TOTALS_ROW = "this looks like a row of totals, which would count things twice; delete it"
# A printed total may differ a little from the sum of its rounded parts.
TOTAL_TOLERANCE = 0.01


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
        raise grid.error("the table is empty: no rows follow its header", row=header.row)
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
    if len(numbers) > 1 and all(map(numerals.readings, numbers)):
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
        elif grid.separator == "," and pushed[:1].isdigit() and numerals.readings(pushed):
            problem = f"the row has more cells than others, and {quote(pushed)} follows this one"
        else:
            continue
        fix = f"put quotation marks round any value that has {grid.separator!r} in it"
        raise grid.error(f"{problem}; {fix}", row=row, column=name)
