"""What a value may be, said once for a record's field, an argument and a table's column.

`check` takes a value from Python, and `parse` the text of a cell. `parse` raises ValueError with
the reason, and the reader adds the place.
"""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any

from numpy.typing import ArrayLike

from eumetric._core import checks, labels
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, warn

PLAIN = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
QUOTED_LENGTH = 40
LARGEST_WHOLE = 2**53


def quote(text: str) -> str:
    """A cell as an error message shows it."""
    return repr(text if len(text) <= QUOTED_LENGTH else text[:QUOTED_LENGTH] + "...")


def simplify(text: str) -> str:
    """A label without its letter case, stray spaces, separators and final full stop."""
    folded = unicodedata.normalize("NFKC", text).casefold()
    return re.sub(r"[\s_-]+", "_", without_point(folded.strip()).removesuffix("."))


def without_point(label: str) -> str:
    """The label 3, which an export has written as 3.0."""
    return label[:-2] if re.fullmatch(r"\d+\.0", label) else label


@dataclass(frozen=True, kw_only=True)
class Column:
    """An `optional` column may be absent or have blank cells, which become `default`.

    A column with `blanks` may have such cells too, but must be there.
    """

    optional: bool = False
    blanks: bool = False
    default: object = None

    def parse(self, text: str) -> object:
        """The value of a cell that is not blank."""
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class Number(Column):
    """A finite number in `unit`, by default not negative.

    Beyond its bounds it is impossible, and refused. Beyond its `usual` range it is implausible,
    and draws a warning that names the likely `slip`. A zero draws none: no unit changes it.
    """

    minimum: float = 0.0
    maximum: float = math.inf
    positive: bool = False
    whole: bool = False
    default: object = math.nan
    unit: str = ""
    usual: tuple[float, float] = (-math.inf, math.inf)
    slip: str = "check its unit"

    def check(self, name: str, value: Any) -> Any:  # noqa: ANN401
        """One value from Python, as a float or, if it must be `whole`, an int."""
        if not self._is_ordinary(value):
            value = checks.number(name, self.array(name, value), minimum=-math.inf)
        return int(value) if self.whole else float(value)

    def _is_ordinary(self, value: object) -> bool:
        """Most values are, and NumPy would take twenty times as long to say so."""
        if not isinstance(value, int | float) or not abs(value) <= LARGEST_WHOLE:
            return False
        allowed = checks.in_range(value, self.minimum, self.maximum, self.positive)
        return (
            allowed and self.usual[0] <= value <= self.usual[1] and not (self.whole and value % 1)
        )

    def array(self, name: str, value: ArrayLike) -> Array:
        """Any number of values from Python, as an array of floats."""
        array = checks.numbers(
            name, value, minimum=self.minimum, maximum=self.maximum, positive=self.positive
        )
        if self.whole:
            for odd in array[(array % 1 != 0) | (abs(array) > LARGEST_WHOLE)][:1]:
                raise InputError(f"{name} must be a whole number; got {odd:g}")
        if self.usual != Number.usual:
            low, high = self.usual
            for odd in array[(array != 0) & ((array < low) | (array > high))][:1]:
                amount = f"{odd:g} {self.unit}".strip()
                size = f"over {high:g}" if odd > high else f"under {low:g}"
                warn(f"{name} is {amount}, and is seldom {size}; {self.slip}")
        return array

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

    def _is_ordinary(self, value: Any) -> bool:  # noqa: ANN401
        return super()._is_ordinary(value) and 0 <= value <= 1

    def array(self, name: str, value: ArrayLike) -> Array:
        return super().array(name, checks.proportions(name, value))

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

    def check(self, name: str, value: Any) -> str:  # noqa: ANN401
        """One value from Python."""
        if self.choices:
            checks.choice(name, value, self.choices)
        checks.text(name, value)
        return str(value)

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

    def check(self, name: str, value: Any) -> bool:  # noqa: ANN401
        """One value from Python."""
        checks.flag(name, value)
        return bool(value)

    def parse(self, text: str) -> bool:
        if simplify(text) in {"yes", "y", "true", "1"}:
            return True
        if simplify(text) in {"no", "n", "false", "0"}:
            return False
        raise ValueError(f"expected yes or no; got {quote(text)}")


def broadcastable(fields: Mapping[str, Any], **arguments: ArrayLike) -> list[Array]:
    """Arguments as arrays that broadcast together, each checked as the `Number` of its name.

    Labelled arguments are put in one order first. A name that is not in `fields` takes any number
    that is not negative.
    """
    arrays = {
        name: fields.get(name, Number()).array(name, value)
        for name, value in labels.aligned(**arguments).items()
    }
    checks.common_shape(**arrays)
    return list(arrays.values())
