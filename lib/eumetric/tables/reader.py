"""Read a table against a description of its columns."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from eumetric.errors import InputError
from eumetric.tables.columns import Column, Label, simplify

SUFFIXES = (".csv", ".tsv", ".xlsx")


@dataclass(frozen=True)
class Table:
    """Validated `rows`, indexed by their row number in the file at `path`."""

    path: Path
    rows: pd.DataFrame

    def error(self, problem: str, *, row: int | None = None, column: str = "") -> InputError:
        """An InputError, to raise, that names this file and the place in it."""
        place = [str(self.path), f"row {row}" if row else "", f"column {column!r}" * bool(column)]
        return InputError(f"{', '.join(filter(None, place))}: {problem}")

    def require_unique(self, *key: str) -> None:
        """Refuse two rows with the same values in the `key` columns."""
        repeated = self.rows.index[self.rows.duplicated(list(key))]
        if len(repeated):
            raise self.error("repeats an earlier row", row=repeated[0], column=", ".join(key))

    def require_consecutive(self, column: str, *, within: Sequence[str] = ()) -> None:
        """Refuse a gap in ages, years or periods, in each group of the `within` columns."""
        for rows in self._groups(within):
            values = rows[column].drop_duplicates().sort_values()
            for row in values.index[values.diff() > 1]:
                raise self.error(f"{column} {values[row] - 1} is missing", row=row, column=column)

    def require_sum_to_one(
        self, column: str, *, within: Sequence[str] = (), tolerance: float = 1e-3
    ) -> None:
        """Refuse proportions that do not sum to one, in each group of the `within` columns."""
        for rows in self._groups(within):
            total = rows[column].sum()
            if abs(total - 1) > tolerance:
                problem = f"the proportions sum to {total:g}, not 1"
                raise self.error(problem, row=rows.index[0], column=column)

    def _groups(self, within: Sequence[str]) -> list[pd.DataFrame]:
        return [rows for _, rows in self.rows.groupby(list(within))] if within else [self.rows]


def find(folder: str | PathLike[str], name: str) -> Path:
    """The path of the table `name` in a folder, whichever format it was saved in."""
    if path := find_optional(folder, name):
        return path
    raise InputError(f"{folder}: no table {name}.csv, {name}.tsv or {name}.xlsx")


def find_optional(folder: str | PathLike[str], name: str) -> Path | None:
    """Like `find`, but None if the folder has no such table."""
    found = [path for suffix in SUFFIXES if (path := Path(folder, name + suffix)).is_file()]
    if len(found) > 1:
        raise InputError(f"{folder}: both {found[0].name} and {found[1].name} exist; keep one")
    return found[0] if found else None


def read(
    path: str | PathLike[str], columns: Mapping[str, Column], *, key: Sequence[str] = ()
) -> Table:
    """Read the named `columns` of a table. No two rows may agree in all the `key` columns."""
    source = Table(Path(path), pd.DataFrame())
    with source.path.open(encoding="utf-8-sig", newline="") as file:
        header, *lines = csv.reader(file)
    records = {}
    for row, line in enumerate(lines, start=2):
        cells = dict(zip(map(simplify, header), line, strict=False))
        records[row] = {
            name: _parse(source, cells.get(simplify(name), ""), column, row, name)
            for name, column in columns.items()
        }
    table = Table(source.path, pd.DataFrame.from_dict(records, orient="index"))
    if key:
        table.require_unique(*key)
    return table


def read_settings(path: str | PathLike[str], settings: Mapping[str, Column]) -> dict[str, Any]:
    """Read single values from a table with the columns `name` and `value`."""
    columns = {"name": Label(choices=list(settings)), "value": Label(optional=True)}
    table = read(path, columns, key=["name"])
    given = {name: (row, text) for row, name, text in table.rows.itertuples()}
    return {
        name: _parse(table, given.get(name, (0, ""))[1], column, given.get(name, (0, ""))[0], name)
        for name, column in settings.items()
    }


def _parse(table: Table, text: str, column: Column, row: int, name: str) -> object:
    if not text.strip():
        if column.optional:
            return column.default
        raise table.error("a value is missing", row=row, column=name)
    try:
        return column.parse(text.strip())
    except ValueError as problem:
        raise table.error(str(problem), row=row, column=name) from None
