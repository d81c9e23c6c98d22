"""A table that has been read, and the checks that span its rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from eumetric.errors import InputError


def error_at(
    path: Path, problem: str, *, sheet: str = "", row: object = None, column: str = ""
) -> InputError:
    """An InputError in the one form that every table's errors take."""
    place = [
        str(path),
        f"sheet {sheet!r}" if sheet else "",
        "" if row is None else f"row {row}",
        f"column {column!r}" if column else "",
    ]
    return InputError(f"{', '.join(filter(None, place))}: {problem}")


@dataclass(frozen=True)
class Table:
    """Validated `rows`, indexed by their row number in the file at `path`.

    `sheet` is named only for a workbook that has several.
    """

    path: Path
    rows: pd.DataFrame
    sheet: str = ""

    def error(self, problem: str, *, row: int | None = None, column: str = "") -> InputError:
        """An InputError, to raise, that names this file and the place in it."""
        return error_at(self.path, problem, sheet=self.sheet, row=row, column=column)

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
            if round(abs(total - 1), 12) > tolerance:
                problem = f"the proportions sum to {total:g}, not 1"
                raise self.error(problem, row=rows.index[0], column=column)

    def _groups(self, within: Sequence[str]) -> list[pd.DataFrame]:
        if not within:
            return [self.rows]
        return [rows for _, rows in self.rows.groupby(list(within), dropna=False)]
