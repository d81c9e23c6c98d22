"""Validate arguments, with errors that name them."""

import math
import reprlib
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import fields, replace
from operator import attrgetter
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eumetric._core.errors import InputError

Array: TypeAlias = NDArray[Any]
Record = TypeVar("Record")
# One array of this many numbers takes 800 MB.
MOST_POINTS = 100_000_000


def numbers(
    name: str,
    value: ArrayLike,
    *,
    minimum: float = 0.0,
    maximum: float = math.inf,
    positive: bool = False,
) -> Array:
    """Return `value` as a float array whose entries are all finite and within the bounds."""
    if isinstance(value, range):
        within_limit(f"the length of {name}", abs((value.stop - value.start) // value.step))
    try:
        array = np.asarray(value)
        if array.dtype.kind in "cUSmM":
            raise TypeError
        array = array.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        given = reprlib.repr(value)
        raise InputError(f"{name} must be a number or an array of numbers; got {given}") from None
    if isinstance(value, np.ma.MaskedArray) and np.ma.is_masked(value):
        raise InputError(f"{name} has masked entries; give a number for each")
    if array.size:
        # Models call this in their inner loops, so only the extremes are tested. NaN is both.
        for position in (array.argmin(), array.argmax()) if array.ndim else (0,):
            entry = array.item(position)
            if not in_range(entry, minimum, maximum, positive):
                index = np.unravel_index(position, array.shape)
                place = f" at index {', '.join(map(str, index))}" if array.ndim else ""
                wanted = describe_range(minimum, maximum, positive)
                raise InputError(f"{name} must be {wanted}; got {entry:g}{place}")
    return array


def number(
    name: str,
    value: ArrayLike,
    *,
    minimum: float = 0.0,
    maximum: float = math.inf,
    positive: bool = False,
) -> float:
    """Like `numbers`, for an argument that must be a single value."""
    array = numbers(name, value, minimum=minimum, maximum=maximum, positive=positive)
    if array.ndim:
        raise InputError(f"{name} must be a single number; got an array of shape {array.shape}")
    return float(array)


def whole_number(name: str, value: float, *, minimum: int = 0) -> int:
    """Return a count, an age or a year as an int."""
    checked = number(name, value, minimum=minimum)
    if not checked.is_integer():
        raise InputError(f"{name} must be a whole number; got {checked:g}")
    return int(checked)


def proportions(name: str, value: ArrayLike) -> Array:
    """Return `value` as an array in [0, 1], with a hint if it looks like a percentage."""
    array = numbers(name, value)
    if (array > 1).any():
        raise InputError(
            f"{name} must be a proportion from 0 to 1; got {array.max():g}"
            + percentage_hint(array.max())
        )
    return array


def proportion(name: str, value: ArrayLike) -> float:
    """Like `proportions`, for a single value."""
    return number(name, proportions(name, value))


def choice(name: str, value: object, options: Collection[Any]) -> None:
    """Require `value` to be one of `options`."""
    if not np.isscalar(value) or value not in options:
        raise InputError(f"{name} must be one of {', '.join(map(repr, options))}; got {value!r}")


def flag(name: str, value: object) -> None:
    """Require True or False. The text "no" would otherwise count as true."""
    choice(name, value, (True, False))


def text(name: str, value: object) -> None:
    """Require a name or a label."""
    if not isinstance(value, str):
        raise InputError(f"{name} must be text; got {value!r}")


def instance(name: str, value: object, kind: type, *others: type) -> None:
    """Require one of the library's records, as when two arguments have changed places."""
    kinds = (kind, *others)
    if not isinstance(value, kinds):
        wanted = " or a ".join(map(_public_name, kinds))
        raise InputError(f"{name} must be a {wanted}; got {_public_name(type(value))}")


def listed(values: object) -> tuple[Any, ...] | None:
    """The entries of a list, range, set or array; None for a single value."""
    try:
        return tuple(values) if isinstance(values, Iterable) else None
    except TypeError:  # An array with no axes claims to be iterable.
        return None


def records(
    name: str, values: object, kind: type[Record], *, key: Sequence[str] = (), empty: bool = False
) -> tuple[Record, ...]:
    """A list of records as a tuple. No two may agree in all the `key` fields.

    It needs at least one, unless it may be `empty`.
    """
    found = listed(values)
    if found is None or not (found or empty) or not all(isinstance(one, kind) for one in found):
        wanted = f"{'' if empty else 'one or more '}{_public_name(kind)}"
        raise InputError(f"{name} must be a list of {wanted} records")
    if key:
        distinct(name, map(attrgetter(*key), found))
    return found


def distinct(name: str, labels: Iterable[object]) -> None:
    """Refuse a label that appears twice."""
    for label, count in Counter(labels).items():
        if count > 1:
            raise InputError(f"{name} has {label!r} twice")


def sums_to_one(total: float, tolerance: float) -> bool:
    """Whether shares add up. A miss of exactly the tolerance must not fail on binary rounding."""
    return round(abs(total - 1), 12) <= tolerance


def changed(record: Any, changes: dict[str, Any]) -> Any:  # noqa: ANN401
    """Like `dataclasses.replace`, with an error that lists the fields if one is misspelt."""
    for name in changes.keys() - getattr(record.__init__, "old_arguments", {}).keys():
        choice("the field to change", name, [field.name for field in fields(record)])
    return replace(record, **changes)


def common_shape(**arrays: Array) -> tuple[int, ...]:
    """The shape to which the named arrays broadcast."""
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"these shapes do not broadcast together: {shapes}") from None
    within_limit(f"the number of cases from {' x '.join(arrays)}", math.prod(shape))
    return shape


def within_limit(what: str, size: float, most: int = MOST_POINTS, advice: str = "") -> None:
    """Refuse an absurd job before any of it is done. Every limit is well above real use."""
    if size > most:
        raise InputError(
            f"{what} is {size:,.0f}, over the limit of {most:,}; {advice or 'do it in parts'}"
        )


def frozen(array: Array) -> Array:
    """A read-only copy, so that a record cannot change after it was validated."""
    copy = np.array(array)
    copy.flags.writeable = False
    return copy


def in_range(value: float, minimum: float, maximum: float, positive: bool) -> bool:
    """Whether a number is finite and within the bounds."""
    return math.isfinite(value) and minimum <= value <= maximum and (value > 0 or not positive)


def describe_range(minimum: float, maximum: float, positive: bool) -> str:
    """Say in words which numbers are accepted."""
    limits = []
    if positive:
        limits.append("above 0")
    elif minimum > -math.inf:
        limits.append(f"at least {minimum:g}")
    if maximum < math.inf:
        limits.append(f"at most {maximum:g}")
    return " ".join(["a finite number", " and ".join(limits)]).strip()


def percentage_hint(value: float) -> str:
    """Advice to append when a proportion was probably typed as a percentage."""
    return f" (if that is a percentage, write {value / 100:g})" if 1 < value <= 100 else ""


def _public_name(kind: type) -> str:
    """A type as users know it, such as troll.Stock or DataFrame."""
    package, *modules = kind.__module__.split(".")
    return f"{modules[0]}.{kind.__name__}" if package == "eumetric" else kind.__name__
