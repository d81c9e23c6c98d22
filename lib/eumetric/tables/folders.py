"""Find and read the tables in a folder."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from eumetric._core.errors import error_at
from eumetric._core.fields import Column
from eumetric._core.paths import as_path
from eumetric.tables.reader import read, read_settings
from eumetric.tables.table import Table

SUFFIXES = (".csv", ".tsv", ".xlsx")
# Found as a last resort, so that an optional table is read or refused, and never overlooked.
OTHER_SUFFIXES = (".txt", ".xlsm", ".xls", ".xlsb", ".ods", ".numbers", ".csv.txt", ".csv.csv")


@dataclass(frozen=True)
class Folder:
    """A folder of tables, each read by its name in whichever format it was saved."""

    path: str | PathLike[str]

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
        return read(find(self.path, name), columns, key=key)

    def settings(self, name: str, settings: Mapping[str, Column]) -> dict[str, Any]:
        """The single values of a table, as from `tables.read_settings`."""
        return read_settings(find(self.path, name), settings)


def find(folder: str | PathLike[str], name: str) -> Path:
    """The path of the table `name` in a folder, in whichever format and letter case."""
    if path := find_optional(folder, name):
        return path
    raise error_at(folder, f"no table {name}.csv, {name}.tsv or {name}.xlsx")


def find_optional(folder: str | PathLike[str], name: str) -> Path | None:
    """Like `find`, but None if the folder has no such table."""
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
            return place / found[0]
    return None
