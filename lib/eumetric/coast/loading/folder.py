"""What the tables of a coast have in common."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from eumetric import tables
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric.coast.fields import AGES
from eumetric.tables import Column, Number, Table

Columns: TypeAlias = dict[str, Column]
# A row from `DataFrame.itertuples`, whose fields are the columns.
Row: TypeAlias = Any

AGE = Number(whole=True, minimum=AGES[0], maximum=AGES[-1])
FISHED_AGE = Number(whole=True, minimum=AGES[1], maximum=AGES[-1])
YEAR = Number(whole=True)


@dataclass(frozen=True)
class Folder:
    """Where the tables are, and the years of the run."""

    path: str | PathLike[str]
    years: range

    def read(self, name: str, columns: Mapping[str, Column], *key: str) -> Table:
        return tables.read(tables.find(self.path, name), columns, key=key)

    def read_optional(self, name: str, columns: Mapping[str, Column], *key: str) -> Table:
        """A table that has no rows if it is not there."""
        if path := tables.find_optional(self.path, name):
            return tables.read(path, columns, key=key)
        return Table(Path(self.path, name), pd.DataFrame(columns=list(columns)))

    def in_run(self, rows: pd.DataFrame) -> Iterator[tuple[int, Row]]:
        """The rows whose year is in the run, each after the index of that year."""
        for row in rows.itertuples():
            if row.year in self.years:
                yield self.years.index(row.year), row


def rows_of(table: Table, column: str, value: str) -> pd.DataFrame:
    """The rows about one stock, fishery or river."""
    return table.rows[table.rows[column] == value]


def at_ages(table: Table, rows: pd.DataFrame, column: str, ages: Sequence[int], of: str) -> Array:
    """A column's values in order of age. Every age must have one."""
    found = dict(zip(rows["age"], rows[column], strict=True))
    for age in ages:
        if math.isnan(found.get(age, math.nan)):
            near = [*rows.index[rows["age"] == age], *rows.index, None][0]
            problem = f"{of} has no {column} at age {age}"
            raise table.error(problem, row=near, column=column if age in found else "age")
    return pd.Series(found)[list(ages)].to_numpy(float)


def filled(table: Table, row: Row, columns: Sequence[str], reason: str) -> list[float]:
    """Cells that may be blank in other rows, but not in this one."""
    for column in columns:
        if pd.isna(getattr(row, column)):
            raise table.error(f"a value is needed, because {reason}", row=row.Index, column=column)
    return [getattr(row, column) for column in columns]


@contextmanager
def blaming(table: Table, row: int | None = None) -> Iterator[None]:
    """Give a file and row to any complaint of a record that is being built."""
    try:
        yield
    except InputError as problem:
        raise table.error(str(problem), row=row) from None
