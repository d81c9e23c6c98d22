"""A CRiSP Harvest text file, read by lines or by words, that knows where it has got to.

Nothing is set aside for a count: values are gathered as they are read, so a count that the file
cannot hold ends at the end of the file.
"""

import codecs
import math
import re
from collections import deque
from collections.abc import Sequence
from itertools import accumulate, islice
from pathlib import Path, PureWindowsPath

import numpy as np

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, error_at, errors_in, place, warn

NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
COMMA_IN_NUMBER = re.compile(r"-?\d{1,3}(,\d{3})+|-?\d,\d+")
QUOTED = re.compile(r"""["'“‘](.+?)["'”’](?=[\s,]|$)""")
LINE_END = re.compile(r"\r(\r{0,2}\n)?")
BLANKS = " \t\r\n\f\xa0,"  # A spreadsheet pads its rows with commas.
LATEST_YEAR = 9999
MOST_BYTES = 50_000_000


class Source:
    """The lines of one file, and the words still unread on the present line."""

    def __init__(self, path: Path, option_file: Path) -> None:
        self.path, self.option_file = path, option_file
        with errors_in(path):
            self._lines = LINE_END.sub("\n", _read_text(path).rstrip(BLANKS)).split("\n")
        self._words: deque[str] = deque()
        self._within_line = False
        self.line_number = 0

    def at(self, line: int | None = None) -> str:
        """The place of a line, by default the one last read."""
        return f"{place(self.path)}, line {line or max(self.line_number, 1)}"

    def error(self, problem: str, line: int | None = None) -> InputError:
        """An InputError, to raise, that names this file and a line."""
        return error_at(self.at(line), problem)

    def warn(self, doubt: str, line: int | None = None) -> None:
        with errors_in(self.at(line)):
            warn(doubt)

    def line(self, what: str) -> str:
        """The whole of the next line, even if it is blank."""
        if self.line_number == len(self._lines):
            raise self.error(f"the file ends before {what}")
        self._words.clear()
        self.line_number += 1
        return self._lines[self.line_number - 1]

    def text(self, what: str) -> str:
        """The next line that is not blank."""
        while not (text := self.line(what).rstrip(BLANKS).strip()):
            pass
        return text

    def record(self, what: str) -> "Source":
        """Drop the rest of this line, and take values from the next one only."""
        return self.take_from(self.text(what))

    def take_from(self, text: str) -> "Source":
        """Take values from this part of the present line only."""
        self._words, self._within_line = _words(text), True
        return self

    def stream(self) -> "Source":
        """Drop the rest of this line, and take values from any number of lines."""
        self._words.clear()
        self._within_line = False
        return self

    def more_lines(self) -> bool:
        """Whether any text follows this line."""
        return self.line_number < len(self._lines) and bool(self._lines[-1])

    def peek(self) -> str:
        """The next word, left unread, or "" if there is none."""
        while not self._words and not self._within_line and self.more_lines():
            self._words = _words(self.line(""))
            self.refuse_commas_in_numbers()
        return self.peek_line()

    def peek_line(self) -> str:
        """Like `peek`, without leaving this line."""
        return self._words[0] if self._words else ""

    def rest_of_line(self) -> str:
        """The words left on this line."""
        words, self._words = self._words, deque()
        return " ".join(words)

    def word(self, what: str) -> str:
        if not self.peek():
            raise self.error(f"the {'line' if self._within_line else 'file'} ends before {what}")
        return self._words.popleft()

    def number(self, what: str, minimum: float = 0.0, maximum: float = math.inf) -> float:
        word = self.word(what)
        if not NUMBER.fullmatch(word):
            raise self.error(f"expected a number for {what}; got {word[:40]!r}")
        if not checks.in_range(value := float(word), minimum, maximum, False):
            wanted = checks.describe_range(minimum, maximum, False)
            raise self.error(f"{what} must be {wanted}; got {word[:40]}")
        return value

    def numbers(
        self, count: int, what: str, minimum: float = 0.0, maximum: float = math.inf
    ) -> Array:
        values: list[float] = []
        while len(values) < count:
            # A policy file has 20,000 numbers, so a sound line is taken all at once.
            self.peek()
            words = list(islice(self._words, count - len(values)))
            row = _floats(words)
            if row and minimum <= min(row) and max(row) <= maximum and math.isfinite(sum(row)):
                values += row
                for _ in row:
                    self._words.popleft()
            else:
                values += [self.number(what, minimum, maximum) for _ in range(len(words) or 1)]
        return np.array(values)

    def integer(self, what: str, minimum: float = 0, maximum: float = math.inf) -> int:
        value = self.number(what, minimum, maximum)
        if not value.is_integer():
            raise self.error(f"{what} must be a whole number; got {value:g}")
        return int(value)

    def next_integer(self, what: str, minimum: float = 0, maximum: float = math.inf) -> int:
        """The integer that begins the next line."""
        return self.record(what).integer(what, minimum, maximum)

    def count(self, what: str, minimum: int = 0) -> int:
        """The next line's count of things that each need at least one more line."""
        count = self.next_integer(what, minimum)
        if count > (left := len(self._lines) - self.line_number):
            raise self.error(f"{what} is {count}, but only {left} lines follow")
        return count

    def year(self, what: str, run: range, earliest: int = 0) -> int:
        year = self.integer(what, 0, LATEST_YEAR)
        if year < 1000 <= run[0]:
            raise self.error(f"write {what} in full, like the run's {run[0]}; got {year}")
        if year < earliest:
            raise self.error(f"{what} cannot be before {earliest}; got {year}")
        return year

    def span(self, run: range, what: str = "the data") -> range:
        """A first and a last year, each on a line of its own."""
        first, last = f"the first year of {what}", f"the last year of {what}"
        begins = self.record(first).year(first, run)
        return range(begins, self.record(last).year(last, run, begins) + 1)

    def position(self, what: str, count: int) -> int:
        """A stock's or fishery's number, as an index from 0."""
        return self.integer(f"the {what} number", 1, count) - 1

    def code(self, codes: Sequence[str]) -> int:
        """A stock's code, as an index from 0."""
        code = self.word("a stock code")
        if code not in codes:
            raise self.error(f"the base file has no stock {code[:40]!r}")
        return codes.index(code)

    def once(self, what: str, seen: set[str]) -> None:
        """Refuse a second block for the same thing."""
        if what in seen:
            raise self.error(f"{what} is listed twice")
        seen.add(what)

    def doubt_surplus(self, word: str, expected: str) -> None:
        """Warn if the word after the last value is a number: all the values may have shifted."""
        if NUMBER.fullmatch(word):
            self.warn(f"{word} follows {expected} and is not read; is there a value too many?")

    def refuse_commas_in_numbers(self) -> None:
        """Among numbers that blanks divide, 0,85 or 12,000 would silently be read as two."""
        text = self._lines[self.line_number - 1]
        if "," not in text:
            return
        values = re.split(r"[^-\d\s.,]|\s,\s", text, maxsplit=1)[0]
        words = [word.rstrip(",") for word in values.split()]
        if len(words) > 1 and "." not in values:
            for word in filter(COMMA_IN_NUMBER.fullmatch, words):
                raise self.error(
                    f"{word[:40]} would be read as two numbers; "
                    "write a decimal point, and no comma in thousands"
                )

    def next_file(self, kind: str) -> "Source":
        """Open the file whose name begins the next line."""
        self.record(f"the name of the {kind} file")
        return self.named_file()

    def named_file(self, after: str = "") -> "Source":
        """Open the file that this line names, at its start or `after` a keyword."""
        text = self._lines[self.line_number - 1]
        text = (text.partition(after)[2] if after else text).lstrip(BLANKS)
        # A name with blanks may not be quoted, and a remark may follow it without a comma.
        words = re.findall(r"\s*\S+", text.partition(",")[0][:1000])
        names = [quoted[1]] if (quoted := QUOTED.match(text)) else list(accumulate(words))
        if not names:
            raise self.error("the line ends before the name of a file")
        name, path = self._locate(names)
        if path.samefile(self.path) or path.samefile(self.option_file):
            own = "this file" if path.samefile(self.path) else "the option file"
            raise self.error(f"{name!r} is {own} itself; name a data file here")
        for _ in range(min(len(name.replace(",", " ").split()), len(self._words))):
            self._words.popleft()
        return Source(path, self.option_file)

    def _locate(self, names: list[str]) -> tuple[str, Path]:
        """The first of these names that is a file, and where it is."""
        home = self.option_file.parent
        for folder in (home, self.path.parent):
            for name in names:
                with errors_in(self.at()):
                    path = find_file(folder, name)
                if path:
                    if folder != home:
                        self.warn(f"{name!r} is not beside the option file, so {path} is used")
                    return name, path
        problem = f"there is no file {names[-1][:200]!r} in {home}"
        if PureWindowsPath(names[-1]).drive:
            problem += "; in place of a Windows drive, give the path from the option file's folder"
        raise self.error(problem)


def find_file(folder: Path, name: str) -> Path | None:
    """Find a file as Windows would, with either slash and in any case. An exact match is best."""
    try:
        if (folder / name).is_file():
            return folder / name
        path = folder
        for part in Path(name.replace("\\", "/")).parts:
            if not (path / part).exists():
                alike = sorted(p.name for p in path.iterdir() if p.name.lower() == part.lower())
                if len(alike) > 1:
                    raise InputError(f"{part} could be any of {', '.join(alike)}")
                part = alike[0] if alike else part
            path /= part
        return path if path.is_file() else None
    except PermissionError as problem:
        raise InputError(f"{name} cannot be read ({problem.strerror})") from None
    except OSError:
        return None


def _read_text(path: Path) -> str:
    """The text before any Ctrl-Z, with which DOS ended a file."""
    try:
        size = path.stat().st_size
        checks.within_limit("the size in bytes", size, MOST_BYTES, "is it the right file?")
        content = path.read_bytes()
    except OSError as problem:
        raise InputError(f"cannot be read ({problem.strerror})") from None
    if content.startswith(codecs.BOM_UTF16_BE) or content[:1] == b"\0":
        text = content.decode("utf-16-be", "replace")
    elif content.startswith(codecs.BOM_UTF16_LE) or content[1:2] == b"\0":
        text = content.decode("utf-16-le", "replace")
    else:
        text = _decode(content.removeprefix(codecs.BOM_UTF8).partition(b"\x1a")[0])
    text = text.partition("\x1a")[0].replace("\ufeff", "").rstrip("\0")
    if "\0" in text or text.startswith(("PK\x03\x04", "ÐÏ\x11", "{\\rtf")):
        raise InputError("is not plain text; save it as text, in UTF-8")
    return text


def _decode(content: bytes) -> str:
    for encoding in ("utf-8", "cp1252"):
        try:
            return content.decode(encoding)
        except UnicodeDecodeError:
            continue
    return content.decode("latin-1")


def _floats(words: list[str]) -> list[float]:
    """The words as numbers, or none if any is not one. Python alone would take nan or 1_000."""
    try:
        return [] if "".join(words).strip("0123456789+-.eE") else list(map(float, words))
    except ValueError:
        return []


def _words(text: str) -> deque[str]:
    return deque(text.replace(",", " ").split())
