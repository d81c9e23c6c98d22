"""Read a file, a folder of them or a DataFrame against a description of its columns."""

import difflib
import os
import re
import stat
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from eumetric._core import old_names
from eumetric._core.errors import InputError, error_at, warn
from eumetric._core.fields import Column, Label
from eumetric._core.paths import as_path
from eumetric.tables import layout, text
from eumetric.tables.cells import from_value
from eumetric.tables.layout import Grid
from eumetric.tables.table import Options, Table
from eumetric.tables.values import Field, Parser

MAX_BYTES = 50_000_000
ZIP_START = b"PK\x03\x04"
OLD_OFFICE_START = b"\xd0\xcf\x11\xe0"
SUFFIXES = (".csv", ".tsv", ".xlsx")
# Found as a last resort, so that an optional table is read or refused, and never overlooked.
OTHER_SUFFIXES = (".txt", ".xlsm", ".xls", ".xlsb", ".ods", ".numbers", ".csv.txt", ".csv.csv")
# What a browser or a file manager adds to the name of a second copy.
COPY_MARK = re.compile(r"( ?\(\d+\)|( -)? copy)$")
MISSPELT = 0.88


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
    grid, fields, unread = _load(path, columns, options)
    table = _table(Parser(grid, fields, options, expects_point=grid.separator == ","), key, unread)
    layout.refuse_totals(grid, table.rows, columns)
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
    layout.check_header(grid, names, columns, row=None)
    if frame.empty:
        raise grid.error("the table is empty")
    positions, contents = (
        layout.closest_header({0: names}, columns).positions,
        frame.to_numpy(object),
    )
    cells = {name: list(map(from_value, contents[:, at])) for name, at in positions.items()}
    fields = [
        Field(name, column, labels, cells.get(name, [""] * len(frame)))
        for name, column in columns.items()
    ]
    unread = layout.unread_headings(names, columns)
    return _table(Parser(grid, fields, None, expects_point=True), key, unread)


def read_settings(
    path: str | PathLike[str], settings: Mapping[str, Column], *, options: Options | None = None
) -> dict[str, Any]:
    """Read single values from a table with the columns `name` and `value`."""
    columns = {
        "name": Label(choices=list(settings), aliases=old_names.among(settings)),
        "value": Label(),
    }
    grid, (names, values), _ = _load(path, columns, options)
    point = grid.separator == ","
    named = _table(Parser(grid, [names], options, point), key=["name"]).rows["name"]
    for row, name in named.items():
        for cell in grid.rows[row]:
            layout.doubt_unit(grid, row, cell, name, settings[name])
    given = {
        name: ([row], [cell]) for (row, name), cell in zip(named.items(), values.cells, strict=True)
    }
    fields = [
        Field(name, column, *given.get(name, ([None], [""]))) for name, column in settings.items()
    ]
    return {name: value for name, (value,) in Parser(grid, fields, options, point).values().items()}


def _load(
    path: str | PathLike[str], columns: Mapping[str, Column], options: Options | None
) -> tuple[Grid, list[Field], tuple[str, ...]]:
    grid = _open(as_path("path", path), columns, options)
    found = layout.find_header(grid, columns)
    rows = layout.data_rows(grid, found, columns)
    fields = []
    for name, column in columns.items():
        at = found.positions.get(name)
        cells = ["" if at is None else layout.cell_at(grid.rows[row], at) for row in rows]
        fields.append(Field(name, column, rows, cells))
    return grid, fields, layout.unread_headings(grid.rows[found.row], columns)


def _table(parser: Parser, key: Sequence[str], unread: tuple[str, ...] = ()) -> Table:
    rows = pd.DataFrame(parser.values(), index=list(parser.fields[0].rows))
    table = Table(parser.grid.path, rows, parser.grid.sheet, unread)
    if key:
        table.require_unique(*key)
    return table


def _open(path: Path, columns: Mapping[str, Column], options: Options | None) -> Grid:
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
    return text.load(path, content, columns, options)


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


@dataclass(frozen=True)
class Folder:
    """A folder of tables, each read by its name in whichever format it was saved.

    `decimal` and `encoding` are as in `Options`, for the files that do not show their own.
    """

    path: str | PathLike[str]
    _: KW_ONLY
    decimal: str | None = None
    encoding: str | None = None

    @property
    def options(self) -> Options:
        """What to pass to `tables.read` for a file of this folder."""
        return Options(decimal=self.decimal, encoding=self.encoding, for_folder=True)

    def has(self, name: str) -> bool:
        """Whether the table is there."""
        return find_optional(self.path, name) is not None

    def read(
        self,
        name: str,
        columns: Mapping[str, Column],
        key: Sequence[str] = (),
        *,
        optional: bool = False,
    ) -> Table:
        """A table, as from `tables.read`. An `optional` one that is not there has no rows."""
        if optional and not self.has(name):
            return Table(Path(self.path, name), pd.DataFrame(columns=list(columns)))
        return read(find(self.path, name), columns, key=key, options=self.options)

    def settings(self, name: str, settings: Mapping[str, Column]) -> dict[str, Any]:
        """The single values of a table, as from `tables.read_settings`."""
        return read_settings(find(self.path, name), settings, options=self.options)


def find(folder: str | PathLike[str], name: str) -> Path:
    """The path of the table `name` in a folder, in whichever format and letter case."""
    if path := find_optional(folder, name):
        return path
    raise error_at(folder, f"no table {name}.csv, {name}.tsv or {name}.xlsx")


def find_optional(folder: str | PathLike[str], name: str) -> Path | None:
    """Like `find`, but None if the folder has no such table. A near miss draws a warning."""
    place = as_path("folder", folder)
    try:
        files = sorted(os.listdir(place))
    except FileNotFoundError:
        raise error_at(folder, f"no such folder, so no table {name}.csv") from None
    except NotADirectoryError:
        raise error_at(folder, "expected a folder of tables; got a file") from None
    except OSError as problem:
        raise error_at(folder, f"cannot be read ({problem.strerror})") from None
    for suffixes in (SUFFIXES, OTHER_SUFFIXES):
        wanted = {name.casefold() + suffix for suffix in suffixes}
        found = [file for file in files if file.casefold() in wanted]
        if len(found) > 1:
            raise error_at(folder, f"both {found[0]} and {found[1]} exist; keep one")
        if found:
            _warn_if_stale(place / found[0], name, files)
            return place / found[0]
    for file in files:
        stem, suffix = os.path.splitext(file.casefold())
        likeness = difflib.SequenceMatcher(None, name.casefold(), COPY_MARK.sub("", stem)).ratio()
        # survey2_ages is another table, and no misspelling of survey1_ages.
        is_sibling = re.sub(r"\d+", "0", stem) == re.sub(r"\d+", "0", name.casefold())
        if suffix in SUFFIXES and likeness > MISSPELT and not is_sibling:
            warn(f"{place / file} is not read; if it is the table {name}, name it {name}{suffix}")
    return None


def _warn_if_stale(path: Path, name: str, files: list[str]) -> None:
    """A spreadsheet offers to save in its own format, which leaves the table as it was."""
    for file in files:
        stem, dot, suffix = file.casefold().partition(".")
        is_twin = COPY_MARK.sub("", stem) == name.casefold() and file != path.name
        if is_twin and dot + suffix in SUFFIXES + OTHER_SUFFIXES:
            with suppress(OSError):  # The reader says what is wrong with a broken link.
                if path.with_name(file).stat().st_mtime >= path.stat().st_mtime:
                    warn(
                        f"{path} is read, but {file} was saved after it; "
                        f"if that has your changes, save it as {path.name}"
                    )
