"""The cells of one sheet or text file, before anything is made of them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from eumetric._core.errors import InputError, error_at


@dataclass(frozen=True)
class Grid:
    """Rows of cells by their row number. `separator` is empty unless they came from text."""

    path: Path
    rows: dict[Any, list[str]]
    sheet: str = ""
    separator: str = ""

    def error(self, problem: str, *, row: object = None, column: str = "") -> InputError:
        return error_at(self.path, problem, sheet=self.sheet, row=row, column=column)
