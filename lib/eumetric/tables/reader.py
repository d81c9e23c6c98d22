"""Read a file or a DataFrame against a description of its columns."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from eumetric._core import old_names
from eumetric._core.errors import InputError
from eumetric._core.fields import Column, Label
from eumetric._core.paths import as_path
from eumetric.tables import body, files, header
from eumetric.tables.cells import from_value
from eumetric.tables.grid import Grid
from eumetric.tables.options import Options
from eumetric.tables.table import Table
from eumetric.tables.values import Field, Parser


def read(
    path: str | PathLike[str],
    columns: Mapping[str, Column],
    *,
    key: Sequence[str] = (),
    options: Options | None = None,
) -> Table:
    """Read the named `columns` of a CSV, TSV or xlsx file, and ignore any others.

    No two rows may agree in all the `key` columns. A loader that passes on its user's `options`
    has them suggested in the errors for ambiguous files.
    """
    grid, fields = _load(path, columns, options)
    table = _table(Parser(grid, fields, options, expects_point=grid.separator == ","), key)
    body.refuse_totals(grid, table.rows, columns)
    return table


def read_frame(
    name: str, frame: pd.DataFrame, columns: Mapping[str, Column], *, key: Sequence[str] = ()
) -> Table:
    """Check the DataFrame argument `name` as `read` checks a file. The frame is not changed.

    Rows keep their index labels, or are numbered from 0 if the labels repeat.
    """
    if not isinstance(frame, pd.DataFrame):
        wanted = f"a DataFrame with the columns {', '.join(columns)}"
        raise InputError(f"{name} must be {wanted}; got {type(frame).__name__}")
    if levels := [level for level in frame.index.names if level and level not in frame.columns]:
        frame = frame.reset_index(levels)
    labels = frame.index.tolist() if frame.index.is_unique else range(len(frame))
    grid, names = Grid(Path(name), {}), [str(label) for label in frame.columns]
    header.check(grid, names, columns, row=None)
    if frame.empty:
        raise grid.error("the table is empty")
    positions, contents = header.closest({0: names}, columns).positions, frame.to_numpy(object)
    cells = {name: list(map(from_value, contents[:, at])) for name, at in positions.items()}
    fields = [
        Field(name, column, labels, cells.get(name, [""] * len(frame)))
        for name, column in columns.items()
    ]
    return _table(Parser(grid, fields, None, expects_point=True), key)


def read_settings(
    path: str | PathLike[str], settings: Mapping[str, Column], *, options: Options | None = None
) -> dict[str, Any]:
    """Read single values from a table with the columns `name` and `value`."""
    columns = {
        "name": Label(choices=list(settings), aliases=old_names.among(settings)),
        "value": Label(),
    }
    grid, (names, values) = _load(path, columns, options)
    point = grid.separator == ","
    named = _table(Parser(grid, [names], options, point), key=["name"]).rows["name"]
    given = {
        name: ([row], [cell]) for (row, name), cell in zip(named.items(), values.cells, strict=True)
    }
    fields = [
        Field(name, column, *given.get(name, ([None], [""]))) for name, column in settings.items()
    ]
    return {name: value for name, (value,) in Parser(grid, fields, options, point).values().items()}


def _load(
    path: str | PathLike[str], columns: Mapping[str, Column], options: Options | None
) -> tuple[Grid, list[Field]]:
    grid = files.load(as_path("path", path), columns, options)
    found = header.locate(grid, columns)
    rows = body.data_rows(grid, found, columns)
    fields = []
    for name, column in columns.items():
        at = found.positions.get(name)
        cells = ["" if at is None else body.cell_at(grid.rows[row], at) for row in rows]
        fields.append(Field(name, column, rows, cells))
    return grid, fields


def _table(parser: Parser, key: Sequence[str]) -> Table:
    rows = pd.DataFrame(parser.values(), index=list(parser.fields[0].rows))
    table = Table(parser.grid.path, rows, parser.grid.sheet)
    if key:
        table.require_unique(*key)
    return table
