"""The one reader of users' tables. Every loader describes its columns and calls `read`.

It takes CSV, TSV and xlsx files as people save them, and refuses what it would have to guess.
"""

from eumetric.tables.columns import Column, Flag, Label, Number, Proportion
from eumetric.tables.folders import find, find_optional
from eumetric.tables.options import Options
from eumetric.tables.reader import read, read_frame, read_settings
from eumetric.tables.table import Table, errors_in
from eumetric.tables.writer import write_csv

__all__ = [
    "Column",
    "Flag",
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
