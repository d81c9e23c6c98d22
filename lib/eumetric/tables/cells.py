"""A cell is its text. What else a workbook or a DataFrame knows about it is in the text's type."""

import datetime
import re
import unicodedata
from decimal import Decimal
from numbers import Real

import numpy as np
import pandas as pd

INVISIBLE = dict.fromkeys(map(ord, "\0\u200b\u200e\u200f\u2060\ufeff"))
# Text that a spreadsheet would run. An apostrophe before it keeps it text, so text that has such
# apostrophes already needs one more, to come back as it was.
FORMULA = re.compile(r"'*\s*[=+\-@]")


class Stored(str):
    """A number that was stored as one, so that its point can only be a decimal point."""


class Date(str):
    """A date or a time."""


class Merged(str):
    """The text of the cell above, with which this one is merged."""


class Uncalculated(str):
    """A formula whose result was not saved."""


def from_value(value: object) -> str:
    """The cell for a value from a workbook or a DataFrame."""
    if isinstance(value, str):
        return str(value)
    if isinstance(value, bool | np.bool_):
        return str(value).upper()
    if pd.isna(value) is True:
        return ""
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Date(str(value).removesuffix(" 00:00:00"))
    if isinstance(value, Real | Decimal):
        return Stored(str(value).removesuffix(".0"))
    return str(value)


def tidy(text: str) -> str:
    """Text without its outer spaces and unseen characters, and with accents in one form."""
    if text.isascii():
        return text.replace("\0", "").strip()
    return unicodedata.normalize("NFC", text.translate(INVISIBLE).replace("\xa0", " ")).strip()
