"""Give a user one of the book's data folders as templates, overwriting nothing."""

from os import PathLike
from pathlib import Path

from eumetric._core import checks
from eumetric._core.paths import as_path, data_dir, files_in, write_new


def copy_tables(name: str, folder: str | PathLike[str]) -> list[Path]:
    """Write one of the book's data folders, such as "funk1983", as templates to edit."""
    checks.choice("name", name, table_folders())
    return write_new(as_path("folder", folder), dict(files_in(data_dir(name))))


def table_folders() -> list[str]:
    """The names that `copy_tables` accepts."""
    return sorted(path.parent.name for path in data_dir().glob("*/README.md"))
