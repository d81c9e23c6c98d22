"""The options for reading a table, the table that is read, and the checks that span its rows."""

import re
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from eumetric._core import checks
from eumetric._core.errors import InputError, error_at, errors_in, place, warn
from eumetric._core.fields import quote

Record = TypeVar("Record")


@dataclass(frozen=True, kw_only=True)
class Options:
    """Answers for an ambiguous file. Each is worked out from the file if it is left as None.

    `decimal` is the decimal mark, "." or ",". `encoding` is a code page such as "cp1252", for a
    text file with no byte-order mark. `sheet` is the name of a sheet in a workbook.

    Options `for_folder` serve several files, which may have been saved in different ways. They
    answer only what a file leaves open.
    """

    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    for_folder: bool = False

    def __post_init__(self) -> None:
        if self.decimal is not None:
            checks.choice("decimal", self.decimal, [".", ","])
        if self.sheet is not None and not isinstance(self.sheet, str):
            raise InputError(f"sheet must be the name of a sheet, as text; got {self.sheet!r}")
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except (LookupError, TypeError, ValueError):
                raise InputError(
                    f"encoding must name a code page, such as 'cp1252'; got {self.encoding!r}"
                ) from None


def offer(options: Options | None, example: str) -> str:
    """The end of an error message, which names an option only if the loader takes options."""
    return "" if options is None else f", or pass {example}"


@dataclass(frozen=True)
class Table:
    """Validated `rows`, indexed by their row number in the file at `path`.

    `sheet` is named only for a workbook that has several. `unread` are the other headings.
    """

    path: Path
    rows: pd.DataFrame
    sheet: str = ""
    unread: tuple[str, ...] = ()

    def error(self, problem: str, *, row: int | None = None, column: str = "") -> InputError:
        """An InputError, to raise, that names this file and the place in it."""
        return error_at(self.path, problem, sheet=self.sheet, row=row, column=column)

    def at(self, row: int | None = None, column: str = "") -> AbstractContextManager[None]:
        """A `with` block whose errors and warnings name this file and the place in it."""
        return errors_in(place(self.path, self.sheet, row, column))

    def doubt_unread(self, pattern: str, remedy: str) -> None:
        """Warn of each ignored column whose heading, by this pattern, was meant to count."""
        for heading in self.unread:
            if re.search(pattern, heading, re.IGNORECASE):
                with self.at():
                    warn(f"the column {quote(heading)} is not read; {remedy}")

    def numbered(self) -> list[tuple[int, dict[str, Any]]]:
        """Each row's number in the file, and its values by column."""
        return list(self.rows.to_dict("index").items())

    def records(self, build: Callable[..., Record]) -> list[Record]:
        """Call `build` with each row's values as keywords. A refusal is given its file and row."""
        built = []
        for row, cells in self.numbered():
            with self.at(row):
                built.append(build(**cells))
        return built

    def require_unique(self, *key: str) -> None:
        """Refuse two rows with the same values in the `key` columns."""
        first_rows: dict[tuple[object, ...], int] = {}
        columns = [self.rows[name].tolist() for name in key]
        for row, *values in zip(self.rows.index, *columns, strict=True):
            # A blank is NaN, which would not equal the next blank.
            first = first_rows.setdefault(tuple(v if v == v else None for v in values), row)
            if first != row:
                problem = f"repeats an earlier row (a duplicate of row {first})"
                raise self.error(problem, row=row, column=", ".join(key))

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
            if not checks.sums_to_one(total, tolerance):
                problem = f"the proportions sum to {total:g}, not 1"
                raise self.error(problem, row=rows.index[0], column=column)

    def _groups(self, within: Sequence[str]) -> list[pd.DataFrame]:
        if not within:
            return [self.rows]
        return [rows for _, rows in self.rows.groupby(list(within), dropna=False)]
