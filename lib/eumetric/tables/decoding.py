"""Bytes to text, without guessing a code page.

Separators, digits and our column names are the same in every Windows code page. So bytes of an
unknown page are carried along undecoded, and matter only if they turn up in a cell that is read.
"""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from eumetric._core.errors import error_at

# UTF-32 comes first, because one of its marks starts with one of UTF-16's.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = (
    "cp1252",
    *(f"cp{page}" for page in (1250, 1251, *range(1253, 1259), 874, 932, 936, 949, 950)),
    "mac_roman",
    "utf-8",
)
UNDECODED = re.compile("[\udc80-\udcff]")
NO_BREAK_SPACE = "\udca0"
SAMPLE_BYTES = 400


def decode(path: Path, content: bytes, encoding: str | None) -> str:
    """The file's text. A byte-order mark overrules `encoding`."""
    if content.startswith(codecs.BOM_UTF8):
        return content.decode("utf-8-sig", "surrogateescape")
    marked = next((name for mark, name in MARKS.items() if content.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(content)
    try:
        return content.decode(known or "utf-8")
    except UnicodeError as problem:
        if known is None:
            return content.decode("ascii", "surrogateescape")
        before = content[: getattr(problem, "start", 0)].decode(known, "replace")
        row = before.count("\n") + 1
        raise error_at(path, f"this is not {known} text; save it as CSV UTF-8", row=row) from None


def candidates(text: str) -> list[str]:
    """What a cell with undecoded bytes could say, in the Western code page first."""
    spaced = text.replace(NO_BREAK_SPACE, " ")
    if spaced.isascii():
        return [spaced]
    found = []
    for page in CODE_PAGES:
        with suppress(UnicodeError):
            found.append(text.encode("utf-8", "surrogateescape").decode(page))
    return list(dict.fromkeys(found))


def _unmarked_utf16(content: bytes) -> str | None:
    """In UTF-16, every other byte of a digit or a Latin letter is zero."""
    sample = content[:SAMPLE_BYTES]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) <= len(sample) / 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"
