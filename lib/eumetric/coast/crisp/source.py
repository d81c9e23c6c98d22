"""A CRiSP Harvest text file, read by lines or by words, that knows where it has got to.

Nothing is set aside for a count: values are gathered as they are read, so a count that the file
cannot hold ends at the end of the file.
"""

import math
import re
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError

END_OF_FILE = "\x1a"
NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
LATEST_YEAR = 9999


class Source:
    """The lines of one file, and the words still unread on the present line."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            if not path.is_file():
                raise InputError(f"{path}: there is no such file")
            text = path.read_bytes().decode("latin-1")
        except OSError as problem:
            raise InputError(f"{path}: cannot be read ({problem.strerror})") from None
        self._lines = re.split(r"\r*\n|\r", text.partition(END_OF_FILE)[0].rstrip())
        self._words: deque[str] = deque()
        self._within_line = False
        self.line_number = 0

    def error(self, problem: str, line: int | None = None) -> InputError:
        """An InputError, to raise, that names this file and the line last read."""
        return InputError(f"{self.path}, line {line or max(self.line_number, 1)}: {problem}")

    @contextmanager
    def checking(self, line: int | None = None) -> Iterator[None]:
        """Give this file and line to any complaint of a record that is being built."""
        try:
            yield
        except InputError as problem:
            raise self.error(str(problem), line) from None

    def line(self, what: str) -> str:
        """The whole of the next line, even if it is blank."""
        if self.line_number == len(self._lines):
            raise self.error(f"the file ends before {what}")
        self._words.clear()
        self.line_number += 1
        return self._lines[self.line_number - 1]

    def text(self, what: str) -> str:
        """The next line that is not blank."""
        while not (text := self.line(what).strip()):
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
        return np.array([self.number(what, minimum, maximum) for _ in range(count)])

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

    def year(self, what: str, earliest: int = 0) -> int:
        return self.integer(what, earliest, LATEST_YEAR)

    def span(self, what: str = "the data") -> range:
        """A first and a last year, each on a line of its own."""
        first = self.next_integer(f"the first year of {what}", 0, LATEST_YEAR)
        return range(first, self.next_integer(f"the last year of {what}", first, LATEST_YEAR) + 1)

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

    def named_file(self, name: str, folder: Path) -> "Source":
        """Open a file that this line names: by its exact name, or else in any letter case."""
        path = folder / name
        try:
            if path.is_file():
                return Source(path)
            alike = sorted(p for p in path.parent.iterdir() if p.name.lower() == path.name.lower())
        except (OSError, ValueError):
            alike = []
        if len(alike) > 1:
            raise self.error(f"{name} could be any of {', '.join(p.name for p in alike)}")
        if not alike or not alike[0].is_file():
            raise self.error(f"there is no file {name[:80]!r} in {folder}")
        return Source(alike[0])


def _words(text: str) -> deque[str]:
    return deque(text.replace(",", " ").split())
