"""What a column may hold. `parse` raises ValueError with the reason; the reader adds the place."""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from eumetric import checks
from eumetric.tables.cells import quote
from eumetric.tables.numerals import PLAIN

LARGEST_WHOLE = 2**53


def simplify(text: str) -> str:
    """A label without its letter case, stray spaces, separators and final full stop."""
    folded = unicodedata.normalize("NFKC", text).casefold()
    return re.sub(r"[\s_-]+", "_", without_point(folded.strip()).removesuffix("."))


def without_point(label: str) -> str:
    """The label 3, which an export has written as 3.0."""
    return label[:-2] if re.fullmatch(r"\d+\.0", label) else label


@dataclass(frozen=True, kw_only=True)
class Column:
    """An `optional` column may be absent or have blank cells, which become `default`."""

    optional: bool = False
    default: object = None

    def parse(self, text: str) -> object:
        """The value of a cell that is not blank."""
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class Number(Column):
    """A finite number, by default not negative."""

    minimum: float = 0.0
    maximum: float = math.inf
    positive: bool = False
    whole: bool = False
    default: object = math.nan

    def parse(self, text: str) -> float:
        if text.endswith("%"):
            raise ValueError(f"expected a plain number; got the percentage {quote(text)}")
        if not PLAIN.fullmatch(text):
            raise ValueError(f"expected a number; got {quote(text)}")
        value = float(text)
        if not checks.in_range(value, self.minimum, self.maximum, self.positive):
            wanted = checks.describe_range(self.minimum, self.maximum, self.positive)
            raise ValueError(f"expected {wanted}; got {text}")
        if self.whole and not (value.is_integer() and abs(value) <= LARGEST_WHOLE):
            raise ValueError(f"expected a whole number; got {text}")
        return int(value) if self.whole else value


@dataclass(frozen=True, kw_only=True)
class Proportion(Number):
    """A number from 0 to 1, or a percentage that carries its sign, such as 90%."""

    def parse(self, text: str) -> float:
        if text.endswith("%") and PLAIN.fullmatch(text[:-1]):
            if not 0 <= float(text[:-1]) <= 100:
                raise ValueError(f"expected a proportion from 0 to 1; got {text}")
            # Decimal arithmetic makes 8.1% the very float that 0.081 is.
            text = str(Decimal(repr(float(text[:-1]))) / 100)
        value = super().parse(text)
        if value > 1:
            hint = checks.percentage_hint(value)
            raise ValueError(f"expected a proportion from 0 to 1; got {text}{hint}")
        return value


@dataclass(frozen=True, kw_only=True)
class Label(Column):
    """Text. With `choices`, one of them in any letter case, or one of their `aliases`."""

    choices: Sequence[str] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)
    default: object = ""

    def parse(self, text: str) -> str:
        if not self.choices or text in self.choices:
            return text
        names = self._names.get(simplify(text), set())
        if len(names) != 1:
            raise ValueError(f"expected one of {', '.join(self.choices)}; got {quote(text)}")
        return next(iter(names))

    @cached_property
    def _names(self) -> dict[str, set[str]]:
        names: dict[str, set[str]] = {}
        for spelling, name in {**self.aliases, **{name: name for name in self.choices}}.items():
            names.setdefault(simplify(spelling), set()).add(name)
        return names


@dataclass(frozen=True, kw_only=True)
class Flag(Column):
    """Yes or no."""

    default: object = False

    def parse(self, text: str) -> bool:
        if simplify(text) in {"yes", "y", "true", "1"}:
            return True
        if simplify(text) in {"no", "n", "false", "0"}:
            return False
        raise ValueError(f"expected yes or no; got {quote(text)}")
