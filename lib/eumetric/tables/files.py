"""Open a file, whatever its name says it is, and return the cells that hold the table."""

import stat
from collections.abc import Mapping
from pathlib import Path

from eumetric._core.errors import error_at
from eumetric._core.fields import Column
from eumetric.tables import delimited
from eumetric.tables.grid import Grid
from eumetric.tables.options import Options

MAX_BYTES = 50_000_000
ZIP_START = b"PK\x03\x04"
OLD_OFFICE_START = b"\xd0\xcf\x11\xe0"


def load(path: Path, columns: Mapping[str, Column], options: Options | None) -> Grid:
    """The cells of a text file, or of the one sheet of a workbook that has these columns."""
    content = _content(path)
    if content.startswith(ZIP_START):
        from eumetric.tables import workbook  # openpyxl is slow to import

        return workbook.load(path, content, columns, options, MAX_BYTES)
    if content.startswith(OLD_OFFICE_START):
        raise error_at(
            path,
            "this is an old .xls workbook, or one with a password; "
            "save it as .xlsx with no password, or as CSV",
        )
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        raise error_at(
            path, "this is not an xlsx workbook, or it is damaged; if it is text, name it .csv"
        )
    if options and options.sheet is not None:
        raise error_at(path, f"a text file has no sheets, so leave out sheet={options.sheet!r}")
    return delimited.load(path, content, columns, options)


def _content(path: Path) -> bytes:
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise error_at(path, "this is a folder; give the path of a CSV, TSV or xlsx file")
        if not stat.S_ISREG(status.st_mode):
            raise error_at(path, "this is not an ordinary file; save the table to one first")
        if status.st_size > MAX_BYTES:
            size, limit = status.st_size / 1e6, MAX_BYTES / 1e6
            raise error_at(path, f"the file is too large: {size:,.1f} MB, over {limit:g} MB")
        content = path.read_bytes()
    except FileNotFoundError:
        raise error_at(path, "no such file") from None
    except OSError as problem:
        raise error_at(path, f"cannot be read ({problem.strerror})") from None
    if not content:
        raise error_at(path, "the file is empty")
    return content
