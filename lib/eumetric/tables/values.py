"""Turn cells into values. All of a table's numbers are read under one decimal mark."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

from eumetric._core.errors import place, warn
from eumetric._core.fields import Column, Label, Number, quote, without_point
from eumetric.tables.cells import Date, Merged, Stored, Uncalculated, readings, shown_mark, tidy
from eumetric.tables.layout import TOTALS_ROW, Grid, says_total
from eumetric.tables.table import Options, offer
from eumetric.tables.text import UNDECODED, candidates, first_with_decimal_commas

SPREADSHEET_ERRORS = {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#SPILL!", "#VALUE!"}
NOT_AVAILABLE = {"na", "n/a"}
MARK_NAMES = {".": "point", ",": "comma"}


@dataclass(frozen=True, kw_only=True)
class Age(Number):
    """An age, which a table may give as 6+ for the plus group."""

    def parse(self, text: str) -> float:
        return super().parse(text.removesuffix("+") or text)


@dataclass(frozen=True)
class Field:
    """The cells of one column, or the one cell of a setting, with their row numbers."""

    name: str
    column: Column
    rows: Sequence[Any]
    cells: Sequence[str]


@dataclass(frozen=True)
class Parser:
    """Parses the `fields` of one table. With `expects_point`, its format implies a point."""

    grid: Grid
    fields: Sequence[Field]
    options: Options | None
    expects_point: bool

    def values(self) -> dict[str, list[Any]]:
        """Every field's values, or an InputError for the first cell that has none."""
        values = {field.name: self._values(field) for field in self.fields}
        if self.options and self.options.for_folder and self.expects_point:
            self._doubt_thousands()
        return values

    def _doubt_thousands(self) -> None:
        """With no other sign, "8,584" is thousands. The rest of its folder may say otherwise."""
        if self._given_mark or self._shown_marks:
            return
        doubtful = (
            (place(self.grid.path, "", row, field.name), cell)
            for field in self.fields
            if isinstance(field.column, Number)
            for row, cell in zip(field.rows, field.cells, strict=True)
            if "," in cell and len(_fitting([*readings(tidy(cell)).values()], field.column)) > 1
        )
        for where, cell in islice(doubtful, 1):
            if other := first_with_decimal_commas(self.grid.path.parent):
                warn(
                    f"{where}: the comma of {quote(cell)} is read as a thousands separator, but "
                    f"{other.name} has decimal commas; pass decimal=',' or decimal='.'"
                )

    def _values(self, field: Field) -> list[Any]:
        values = []
        known: dict[tuple[type, str], object] = {}
        for row, cell in zip(field.rows, field.cells, strict=True):
            key = type(cell), cell
            if key not in known:
                try:
                    known[key] = self._value(cell, field.column)
                except ValueError as problem:
                    total = says_total(self.grid.rows.get(row, []))
                    reason = f"{problem} ({TOTALS_ROW})" if total else str(problem)
                    raise self.grid.error(reason, row=row, column=field.name) from None
            values.append(known[key])
        if isinstance(field.column, Label) and not field.column.choices:
            return _first_spellings(values)
        return values

    def _value(self, cell: str, column: Column) -> object:
        if isinstance(cell, Uncalculated):
            raise ValueError(
                "a formula has no saved result; recalculate the workbook in a spreadsheet, "
                "and save it"
            )
        text = tidy(self._decoded(cell, column))
        if not text or (isinstance(column, Number) and text.casefold() in NOT_AVAILABLE):
            if column.optional or column.blanks:
                return column.default
            raise ValueError("a value is missing" + (f"; got {quote(text)}" if text else ""))
        if text in SPREADSHEET_ERRORS:
            raise ValueError(f"the cell holds the spreadsheet error {text}")
        if not isinstance(column, Number) or isinstance(cell, Stored):
            return column.parse(text)
        if isinstance(cell, Date):
            raise ValueError(f"expected a number; got the date or time {text}")
        if isinstance(cell, Merged):
            raise ValueError("the cell is merged with the one above; give each row its own number")
        return self._number(text, column)

    def _decoded(self, cell: str, column: Column) -> str:
        if cell.isascii() or not UNDECODED.search(cell):
            return cell
        texts = candidates(cell)
        if texts[0].isascii():
            return texts[0]
        if not isinstance(column, Label) or column.choices:
            fitting = _fitting(texts, column)
            if len(fitting) == 1:
                return next(iter(fitting.values()))
        hint = offer(self.options, "its code page, as in encoding='cp1252'")
        raise ValueError(
            f"the file is not UTF-8, and this cell depends on its encoding (it may be "
            f"{quote(texts[0])}); save it as CSV UTF-8{hint}"
        )

    def _number(self, text: str, column: Number) -> float:
        found = readings(text)
        spellings = list(dict.fromkeys(found.values()))
        shown = shown_mark(found)
        if len(spellings) < 2 and shown is None:
            return column.parse(spellings[0] if spellings else text)
        if mark := self._given_mark:
            if mark not in found:
                raise ValueError(f"{quote(text)} is not a number with a decimal {MARK_NAMES[mark]}")
            return column.parse(found[mark])
        if shown:
            first, (row, example) = next(iter(self._shown_marks.items()))
            if first != shown:
                raise ValueError(
                    f"{quote(text)} implies a decimal {MARK_NAMES[shown]}, but {quote(example)} in "
                    f"row {row} implies a decimal {MARK_NAMES[first]}; use one throughout"
                )
            return column.parse(found[shown])
        marks = set(self._shown_marks)
        # Between commas, 3.304 may be as a template had it, though its user has typed 0,42.
        if self.expects_point and ("." in text or not marks):
            marks.add(".")
        if len(marks) == 1:
            return column.parse(found[marks.pop()])
        # The column may settle it: 1.000 is no thousand if it is a proportion.
        fitting = _fitting(spellings, column)
        if len(fitting) < 2:
            return column.parse(next(iter(fitting.values()), spellings[0]))
        thousands, decimals = min(spellings, key=len), re.sub(r"(?<=\d)(?=\D*$)", "0", text)
        hint = offer(self.options, "decimal='.' or decimal=','")
        raise ValueError(
            f"{quote(text)} is ambiguous: its mark may be a decimal or a thousands separator; "
            f"write {thousands} or {decimals}{hint}"
        )

    @cached_property
    def _given_mark(self) -> str | None:
        """The user's decimal mark, unless it is for a folder and this file proves the other."""
        if self.options is None or self.options.decimal is None:
            return None
        if self.options.for_folder and set(self._shown_marks) - {self.options.decimal}:
            return None
        return self.options.decimal

    @cached_property
    def _shown_marks(self) -> dict[str, tuple[object, str]]:
        """Each decimal mark that some number proves, with the first such row and number."""
        shown: dict[str, tuple[object, str]] = {}
        for field in self.fields:
            if isinstance(field.column, Number):
                for row, cell in zip(field.rows, field.cells, strict=True):
                    if type(cell) is str and ("." in cell or "," in cell or not cell.isascii()):
                        with suppress(ValueError):
                            text = tidy(self._decoded(cell, field.column))
                            if mark := shown_mark(readings(text)):
                                shown.setdefault(mark, (row, text))
        return shown


def _fitting(texts: Sequence[str], column: Column) -> dict[object, str]:
    """The values that the column would accept among these readings, each with its text."""
    fitting = {}
    for text in texts:
        with suppress(ValueError):
            fitting[column.parse(tidy(text))] = text
    return fitting


def _first_spellings(labels: list[Any]) -> list[Any]:
    """Labels that differ only in letter case or spacing are one label, as it was first spelt."""
    texts = [label for label in dict.fromkeys(labels) if label and isinstance(label, str)]
    if all(without_point(text) != text for text in texts):
        spelling = {text: without_point(text) for text in texts}
    else:
        first: dict[str, str] = {}
        spelling = {
            text: first.setdefault(" ".join(text.casefold().split()), text) for text in texts
        }
    return [spelling.get(label, label) for label in labels]
