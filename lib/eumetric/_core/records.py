"""The base of every record: checked when it is made, unchangeable after, and equal by value.

A field is described once, in its annotation, and `columns` makes a table's columns from that::

    @dataclass(frozen=True, eq=False)
    class Gear(Record):
        name: str
        release_mortality: Annotated[float, Proportion()] = 0.0

A field that is `str`, `bool` or another record needs no more than its type. It may be None if
None is its default. Rules that span fields go in `__post_init__`, after the call to `super()`.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import MISSING, dataclass, fields, replace
from functools import cache, cached_property, wraps
from types import UnionType
from typing import Annotated, Any, NoReturn, TypeVar, get_args, get_origin

import numpy as np
import pandas as pd

from eumetric._core import checks, labels
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric._core.fields import Column, Flag, Label, Number

Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class Record:
    def __post_init__(self) -> None:
        record: type = type(self)
        for name, (kind, default) in _described(record).items():
            value = getattr(self, name)
            if value is None and isinstance(default, str) and not default:
                value = ""  # A name that may be left out may be None too.
            if isinstance(kind, Each) and not (value is default is None):
                value = kind.check(name, value, [self._labels(axis) for axis in kind.axes])
            elif kind is not None and not (value is default is None):
                value = kind.check(name, value)
            object.__setattr__(self, name, locked(value))

    def _labels(self, axis: str) -> Sequence[Any] | Array | None:
        """The ages, years or names along an axis of `Each`, if the earlier fields settle them."""
        return None

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and _fingerprint(self) == _fingerprint(other)

    def __hash__(self) -> int:
        return hash(_fingerprint(self))

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state.keys() == {field.name for field in fields(self)}:
            # Copying and pickling unlock arrays.
            vars(self).update({name: locked(value) for name, value in state.items()})
        else:  # An earlier release pickled it, with fewer fields or their old names.
            self.__init__(**state)  # type: ignore[misc]


class Each:
    """An array with one `number` for each place on its `axes`, such as "year" and "month".

    With `broadcast`, leading axes may be left out, and the values then hold all along them.
    """

    def __init__(self, number: Number, *axes: str, broadcast: bool = False) -> None:
        self.number, self.axes, self.broadcast = number, axes, broadcast

    def check(self, name: str, value: Any, known: Sequence[Any] = ()) -> Array:  # noqa: ANN401
        """`known` has the labels along each axis, or None where any will do."""
        axes = list(zip(self.axes, known or [None] * len(self.axes), strict=True))
        if isinstance(value, pd.Series | pd.DataFrame) and value.ndim <= len(axes):
            value = labels.in_order(name, value, *axes[-value.ndim])
            if value.ndim == 2:
                value = labels.in_order(f"each row of {name}", value.T, *axes[-1]).T
        array = self.number.array(name, value)
        fits = array.ndim == len(axes) or (self.broadcast and array.ndim < len(axes))
        for size, (_, along) in zip(array.shape[::-1], axes[::-1], strict=False):
            fits &= size > 0 and (along is None or size == len(along))
        if not fits:
            wanted = [axis if along is None else f"{axis} ({len(along)})" for axis, along in axes]
            problem = f"{name} must have one number for each {' x '.join(wanted)}"
            raise InputError(f"{problem}; got shape {array.shape}")
        return array


@dataclass(frozen=True)
class Keyed:
    """A dict, or a Series, from `keys` such as years or names to `values`. Years are sorted."""

    keys: Number | Label
    values: Any

    def check(self, name: str, value: Any) -> dict[Any, Any]:  # noqa: ANN401
        if not isinstance(value, Mapping | pd.Series):
            raise InputError(f"{name} must be a dict; got {type(value).__name__}")
        keys = [self.keys.check(f"each key of {name}", key) for key, _ in value.items()]
        checks.distinct(name, keys)
        checked = {
            key: self.values.check(f"{name}[{key!r}]", entry)
            for key, (_, entry) in zip(keys, value.items(), strict=True)
        }
        return dict(sorted(checked.items())) if isinstance(self.keys, Number) else checked


@dataclass(frozen=True)
class Records:
    """A list of records of one `kind`, of which no two agree in all the `key` fields."""

    kind: type
    key: Sequence[str] = ()
    empty: bool = False

    def check(self, name: str, value: object) -> tuple[Any, ...]:
        return checks.records(name, value, self.kind, key=self.key, empty=self.empty)


class One:
    """A record of one of these kinds."""

    def __init__(self, *kinds: type) -> None:
        self.kinds = kinds

    def check(self, name: str, value: Value) -> Value:
        checks.instance(name, value, *self.kinds)
        return value


class LockedDict(dict[Any, Any]):
    """A dict that refuses to be changed. Its copies are ordinary dicts."""

    def __new__(cls, *entries: Any) -> Any:  # noqa: ANN401
        # `dataclasses.asdict` copies a dict by calling its type. Only `locked` makes a locked one.
        return dict(*entries)

    def _refuse(self, *arguments: object, **keywords: object) -> NoReturn:
        raise TypeError("a record cannot be changed in place; give `replace` a changed copy")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def locked(value: Any) -> Any:  # noqa: ANN401
    """A value in a form that cannot be changed, and shares nothing that can."""
    if isinstance(value, np.ndarray):
        return checks.frozen(value)
    if isinstance(value, Mapping):
        entries = dict.__new__(LockedDict)
        dict.update(entries, {key: locked(entry) for key, entry in value.items()})
        return entries
    if type(value) in (list, tuple):
        return tuple(map(locked, value))
    return frozenset(value) if isinstance(value, set) else value


def derived(work_out: Callable[[Any], Value]) -> cached_property[Value]:
    """A property of a record that is worked out from its fields at first use, and then locked."""
    return cached_property(wraps(work_out)(lambda record: locked(work_out(record))))


def columns(record: type, *names: str, required: Sequence[str] = ()) -> dict[str, Any]:
    """The table columns for the named fields, or for all that hold one number, label or flag.

    A field with a default is an optional column, unless it is `required` of a table.
    """
    described, found = _described(record), {}
    for name in names or [
        name for name, (kind, _) in described.items() if isinstance(kind, Column)
    ]:
        kind, default = described[name]
        column = kind.number if isinstance(kind, Each) else getattr(kind, "values", kind)
        optional = default is not MISSING and name not in required
        found[name] = replace(column, optional=True, default=default) if optional else column
    return found


@cache
def _described(record: type) -> dict[str, tuple[Any, Any]]:
    """Each field's description, or None if it has none, and its default."""
    return {field.name: (_kind(field.type), field.default) for field in fields(record)}


def _kind(annotation: Any) -> Any:  # noqa: ANN401
    if get_origin(annotation) is Annotated:
        return get_args(annotation)[1]
    options = get_args(annotation) if isinstance(annotation, UnionType) else [annotation]
    types = [one for one in options if one is not type(None)]
    if types in ([str], [bool]):
        return Label() if types == [str] else Flag()
    ours = all(getattr(one, "__module__", "").startswith("eumetric.") for one in types)
    return One(*types) if ours else None


def _fingerprint(value: Any) -> Hashable:  # noqa: ANN401
    if isinstance(value, Record):
        return type(value).__name__, _fingerprint(tuple(value.__getstate__().values()))
    if isinstance(value, np.ndarray):
        # A blank is NaN, which would not equal the next blank.
        return value.shape, tuple(v if v == v else None for v in value.ravel().tolist())
    if isinstance(value, Mapping):
        return frozenset((key, _fingerprint(entry)) for key, entry in value.items())
    return tuple(map(_fingerprint, value)) if isinstance(value, tuple) else value
