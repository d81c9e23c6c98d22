"""The one reader of users' tables. Every loader describes its columns and calls `read`.

It takes CSV, TSV and xlsx files as people save them, and refuses what it would have to guess.
"""

from eumetric._core import old_names
from eumetric._core.errors import errors_in
from eumetric._core.fields import Column, Flag, Label, Number, Proportion
from eumetric.tables.reader import Folder, find, find_optional, read, read_frame, read_settings
from eumetric.tables.table import Options, Table
from eumetric.tables.values import Age
from eumetric.tables.writer import write_csv

__all__ = [
    "Age",
    "Column",
    "Flag",
    "Folder",
    "Label",
    "Number",
    "Options",
    "Proportion",
    "Table",
    "errors_in",
    "find",
    "find_optional",
    "read",
    "read_frame",
    "read_settings",
    "write_csv",
]
__getattr__ = old_names.served(__name__)
