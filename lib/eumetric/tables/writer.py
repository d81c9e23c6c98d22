"""Write a table that a spreadsheet opens properly and `read` takes back."""

import csv
import io
import math
import os
import shutil
import tempfile
from decimal import Decimal
from numbers import Real
from os import PathLike
from pathlib import Path

import pandas as pd

from eumetric._core.errors import InputError, error_at
from eumetric._core.labels import are_row_numbers
from eumetric._core.paths import as_path
from eumetric.tables.cells import FORMULA, for_any_locale, from_value


class _Spelt(float):
    """A number that keeps its spelling. The csv module would put quotation marks round text."""

    def __init__(self, text: str) -> None:
        self.text = text

    def __repr__(self) -> str:
        return self.text


def write_csv(frame: pd.DataFrame, path: str | PathLike[str], *, overwrite: bool = False) -> Path:
    """Write a DataFrame as CSV, with every digit, and return the path.

    An existing file is an InputError unless `overwrite` is true. Text that a spreadsheet would
    run as a formula gets an apostrophe before it, which `read` takes off again. The index is
    written, unless it has no name and holds only row numbers. 0.016 is written as 0.0160, which a
    spreadsheet with decimal commas does not take for 16.
    """
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"frame must be a DataFrame; got {type(frame).__name__}")
    if frame.columns.nlevels > 1:
        raise InputError("frame must have one row of column names; flatten its columns first")
    target = as_path("path", path)
    if target.suffix.lower() != ".csv":
        raise error_at(target, "the name must end in .csv, for a spreadsheet to open it")
    content = _content(frame)
    try:
        if overwrite and target.exists():
            _replace(target.resolve(), content)
        else:
            _create(target, content)
    except FileExistsError:
        raise error_at(target, "already exists; choose another name, or overwrite=True") from None
    except OSError as problem:
        raise error_at(target, f"cannot be written ({problem.strerror})") from None
    return target


def _content(frame: pd.DataFrame) -> bytes:
    if any(frame.index.names) or (len(frame) and not are_row_numbers(frame.index)):
        frame = frame.reset_index(allow_duplicates=True)
    text = io.StringIO()
    # Quoting all text keeps it whole in a spreadsheet that also splits at semicolons or tabs.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(_cell(_heading(name)) for name in frame.columns)
    writer.writerows(map(_cell, row) for row in frame.itertuples(index=False, name=None))
    # Without the byte-order mark, Excel takes the file for the local code page.
    return text.getvalue().encode("utf-8-sig", "backslashreplace")


def _heading(name: object) -> str:
    return for_any_locale(str(name)) if isinstance(name, Real) else str(name)


def _cell(value: object) -> object:
    if isinstance(value, Real | Decimal) and math.isfinite(value):
        plain = str(value)
        safe = for_any_locale(plain)
        return value if safe == plain else _Spelt(safe)
    text = from_value(value)
    return f"'{text}" if FORMULA.match(text) else text


def _create(target: Path, content: bytes) -> None:
    file = target.open("xb")
    try:
        with file:
            file.write(content)
    except OSError:
        target.unlink()
        raise


def _replace(target: Path, content: bytes) -> None:
    """The old file stays whole until the new one is."""
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".") as folder:
        draft = Path(folder, target.name)
        draft.write_bytes(content)
        shutil.copymode(target, draft)
        os.replace(draft, target)
