"""Give a user one of the book's data folders as templates, overwriting nothing."""

import csv
import io
import tomllib
from os import PathLike
from pathlib import Path

from eumetric._core import checks
from eumetric._core.errors import InputError
from eumetric._core.paths import as_path, data_dir, files_in, write_new
from eumetric.tables.cells import for_any_locale
from eumetric.tables.reader import SUFFIXES

NOTES = Path("notes.toml")


def copy_tables(name: str, folder: str | PathLike[str], *, xlsx: bool = False) -> list[Path]:
    """Write one of the book's data folders, such as "funk1983", as templates to edit.

    The tables are CSV files or, with `xlsx`, workbooks that have units and notes beside the
    cells. A loader reads the same values from both. If a file is in the way, none is written.
    """
    checks.choice("name", name, table_folders())
    checks.flag("xlsx", xlsx)
    target, files = as_path("folder", folder), dict(files_in(data_dir(name)))
    notes = tomllib.loads(files.pop(NOTES, b"").decode())
    if xlsx:
        from eumetric.tables import forms  # openpyxl is slow to import

        for path in [path for path in files if path.suffix == ".csv"]:
            rows, about = _rows(files.pop(path)), notes.get(path.stem, {})
            files[path.with_suffix(".xlsx")] = forms.workbook(name, path.stem, rows, about)
    else:
        files = {path: safe_to_open(path, content) for path, content in files.items()}
    _refuse_second_formats(target, list(files))
    return write_new(target, files)


def table_folders() -> list[str]:
    """The names that `copy_tables` accepts."""
    return sorted(path.parent.name for path in data_dir().glob("*/README.md"))


def safe_to_open(path: Path, content: bytes) -> bytes:
    """The content of one of the book's files. If it is CSV, its numbers suit any locale."""
    if path.suffix != ".csv":
        return content
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        map(for_any_locale, cells) for cells in _rows(content)
    )
    # Without the byte-order mark, Excel takes the file for the local code page.
    return text.getvalue().encode("utf-8" if content.isascii() else "utf-8-sig")


def _rows(content: bytes) -> list[list[str]]:
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def _refuse_second_formats(folder: Path, paths: list[Path]) -> None:
    """A template beside the user's own table, in another format, would stop the folder loading."""
    for path in paths:
        for suffix in SUFFIXES:
            theirs = folder / path.with_suffix(suffix)
            if path.suffix in SUFFIXES and suffix != path.suffix and theirs.exists():
                raise InputError(
                    f"{theirs} already exists, so nothing was written; choose a new folder"
                )
