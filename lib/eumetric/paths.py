"""Where the book's sources and data are, and where a user's path points."""

import os
from os import PathLike
from pathlib import Path

from eumetric.errors import InputError

PACKAGE = Path(__file__).resolve().parent


def source_dir() -> Path:
    """The folder that holds `_config.yml`, `_toc.yml`, `chapters/` and `data/`."""
    packed = PACKAGE / "_sources"
    return packed if packed.is_dir() else PACKAGE.parents[1]


def data_dir(name: str = "") -> Path:
    """The book's data folder, or one folder in it, such as `"funk1983"`.

    The environment variable EUMETRIC_DATA names another folder to use in its place.
    """
    return Path(os.environ.get("EUMETRIC_DATA") or source_dir() / "data", name)


def as_path(name: str, path: str | PathLike[str]) -> Path:
    """An argument as a path, with ~ for the home folder."""
    if not isinstance(path, str | PathLike) or "\0" in str(path):
        raise InputError(f"{name} must be a path; got {type(path).__name__}")
    return Path(os.path.expanduser(path))
