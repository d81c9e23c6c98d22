"""Find a table by name in a folder of tables."""

import os
from os import PathLike
from pathlib import Path

from eumetric.errors import InputError
from eumetric.paths import as_path

SUFFIXES = (".csv", ".tsv", ".xlsx")
# Found as a last resort, so that an optional table is read or refused, and never overlooked.
OTHER_SUFFIXES = (".txt", ".xlsm", ".xls", ".xlsb", ".ods", ".numbers", ".csv.txt", ".csv.csv")


def find(folder: str | PathLike[str], name: str) -> Path:
    """The path of the table `name` in a folder, in whichever format and letter case."""
    if path := find_optional(folder, name):
        return path
    raise InputError(f"{folder}: no table {name}.csv, {name}.tsv or {name}.xlsx")


def find_optional(folder: str | PathLike[str], name: str) -> Path | None:
    """Like `find`, but None if the folder has no such table."""
    place = as_path("folder", folder)
    try:
        files = sorted(os.listdir(place))
    except FileNotFoundError:
        raise InputError(f"{folder}: no such folder, so no table {name}.csv") from None
    except NotADirectoryError:
        raise InputError(f"{folder}: expected a folder of tables; got a file") from None
    except OSError as problem:
        raise InputError(f"{folder}: cannot be read ({problem.strerror})") from None
    for suffixes in (SUFFIXES, OTHER_SUFFIXES):
        wanted = {name.casefold() + suffix for suffix in suffixes}
        found = [file for file in files if file.casefold() in wanted]
        if len(found) > 1:
            raise InputError(f"{folder}: both {found[0]} and {found[1]} exist; keep one")
        if found:
            return place / found[0]
    return None
