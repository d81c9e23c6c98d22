"""Where the book's sources and data are, in a checkout and in an installed package."""

import os
from pathlib import Path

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
