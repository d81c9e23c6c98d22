"""A cell is its text. A number in it is read as people write it: 1,234.5 or 1.234,5 or 1 234,5.

What else a workbook or a DataFrame knows about a cell is in the type of its text.
"""

import datetime
import re
import unicodedata
from decimal import Decimal
from numbers import Real
from typing import TypeAlias

import numpy as np
import pandas as pd

INVISIBLE = dict.fromkeys(map(ord, "\0\u200b\u200e\u200f\u2060\ufeff"))
# A no-break space in a code page that is not known.
NO_BREAK_SPACE = "\udca0"
# Text that a spreadsheet would run. An apostrophe before it keeps it text, so text that has such
# apostrophes already needs one more, to come back as it was.
FORMULA = re.compile(r"'*\s*[=+\-@]")
LIKE_THOUSANDS = re.compile(r"([+-]?\d+\.\d{3})([eE][+-]?\d+|%)?", re.ASCII)
BARE_EXPONENT = re.compile(r"([+-]?\d+)([eE]-\d+)", re.ASCII)
# A number in Python's spelling, under each decimal mark with which it makes sense.
Readings: TypeAlias = dict[str, str]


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


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{thousands} '’])\d{{3}}(?:(?P=gap)\d{{3}})*"
    return re.compile(
        rf"(?P<sign>[+-]?)(?=[{decimal}]?\d)(?P<whole>\d*|{grouped})(?P<fraction>[{decimal}]\d*)?"
        r"(?P<exponent>(?(gap)|(?:[eE][+-]?\d+)?))(?: ?(?P<percent>%))?",
        re.ASCII,
    )


PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def readings(text: str) -> Readings:
    """What the text could mean: nothing if it is no number, and two things if it is like 1.234."""
    if not text.isascii():
        text = "".join(map(_narrow, text))
    found = {}
    for mark, pattern in PATTERNS.items():
        if parts := pattern.fullmatch(text):
            whole = parts["whole"].replace(parts["gap"] or " ", "")
            fraction = (parts["fraction"] or "").replace(",", ".")
            found[mark] = (
                parts["sign"] + whole + fraction + parts["exponent"] + (parts["percent"] or "")
            )
    return found


def shown_mark(found: Readings) -> str | None:
    """The decimal mark that a number proves its file to use, if it proves one."""
    if len(found) != 1:
        return None
    ((mark, spelling),) = found.items()
    # A number such as 3.95e-06 is often pasted from a program, whatever the file's own habit.
    return None if "e" in spelling.lower() else mark


def for_any_locale(text: str) -> str:
    """A number, spelt so that a spreadsheet with decimal commas leaves it as it is.

    Such a spreadsheet takes 0.016 for 16, but not 0.0160. It would save 1e-05 as 0,00001, among
    numbers that have kept their points, but not 1.0e-05. Other text comes back unchanged.
    """
    if parts := LIKE_THOUSANDS.fullmatch(text):
        return f"{parts[1]}0{parts[2] or ''}"
    if parts := BARE_EXPONENT.fullmatch(text):
        return f"{parts[1]}.0{parts[2]}"
    return text


def _narrow(character: str) -> str:
    """Full-width digits and odd spaces as plain ones. A footnote's ¹ must not become a digit."""
    if character == "−":
        return "-"
    if character.isspace() or unicodedata.east_asian_width(character) == "F":
        return unicodedata.normalize("NFKC", character)
    return character
