"""Numbers as people write them: 1,234.5 or 1.234,5 or 1 234,5."""

import re
import unicodedata
from typing import TypeAlias

# A number in Python's spelling, under each decimal mark with which it makes sense.
Readings: TypeAlias = dict[str, str]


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


def _narrow(character: str) -> str:
    """Full-width digits and odd spaces as plain ones. A footnote's ¹ must not become a digit."""
    if character == "−":
        return "-"
    if character.isspace() or unicodedata.east_asian_width(character) == "F":
        return unicodedata.normalize("NFKC", character)
    return character
