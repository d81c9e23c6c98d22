"""The one reader of users' tables. Every loader describes its columns and calls `read`."""

from eumetric.tables.columns import Column, Flag, Label, Number, Proportion
from eumetric.tables.reader import Table, find, find_optional, read, read_settings

__all__ = [
    "Column",
    "Flag",
    "Label",
    "Number",
    "Proportion",
    "Table",
    "find",
    "find_optional",
    "read",
    "read_settings",
]
