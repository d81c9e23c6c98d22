"""What a column may hold. `parse` raises ValueError with the reason; the reader adds the place."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from eumetric import checks


def simplify(text: str) -> str:
    """A header or label without its letter case, stray spaces and separators."""
    return re.sub(r"[\s_-]+", "_", text.strip().casefold())


@dataclass(frozen=True, kw_only=True)
class Column:
    """An `optional` column may be absent or have blank cells, which become `default`."""

    optional: bool = False
    default: object = None

    def parse(self, text: str) -> object:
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
        value = float(text)
        if not checks.in_range(value, self.minimum, self.maximum, self.positive):
            wanted = checks.describe_range(self.minimum, self.maximum, self.positive)
            raise ValueError(f"expected {wanted}; got {text}")
        if self.whole and not value.is_integer():
            raise ValueError(f"expected a whole number; got {text}")
        return int(value) if self.whole else value


@dataclass(frozen=True, kw_only=True)
class Proportion(Number):
    """A number from 0 to 1."""

    def parse(self, text: str) -> float:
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
        if not self.choices:
            return text
        spellings = {**self.aliases, **{name: name for name in self.choices}}
        for spelling, name in spellings.items():
            if simplify(spelling) == simplify(text):
                return name
        raise ValueError(f"expected one of {', '.join(self.choices)}; got {text!r}")


@dataclass(frozen=True, kw_only=True)
class Flag(Column):
    """Yes or no."""

    default: object = False

    def parse(self, text: str) -> bool:
        if simplify(text) in {"yes", "y", "true", "1"}:
            return True
        if simplify(text) in {"no", "n", "false", "0"}:
            return False
        raise ValueError(f"expected yes or no; got {text!r}")
