"""The model's ages, and the checks that its records share."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import numpy as np

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError

Item = TypeVar("Item")

AGES = (1, 2, 3, 4, 5)
FISHED_AGES = AGES[1:]
# Among the fished ages, those that can spawn. Fish that return at age 2 are lost.
ADULTS = slice(1, None)


def settle(record: object, **values: object) -> None:
    """Store checked values in a frozen record. Arrays become read-only copies."""
    for name, value in values.items():
        kept = checks.frozen(value) if isinstance(value, np.ndarray) else value
        object.__setattr__(record, name, kept)


def by_age(
    name: str, values: Array, ages: tuple[int, ...] = FISHED_AGES, *, yearly: bool = False
) -> Array:
    """Require one value for each age or, if `yearly`, allow a row of them for each year."""
    if values.shape[-1:] != (len(ages),) or values.ndim > 1 + yearly:
        raise InputError(
            f"{name} needs one value for each age from {ages[0]} to {ages[-1]}"
            f"{', or a row of them for each year' * yearly}; got shape {values.shape}"
        )
    return values


def by_year(name: str, values: Any, check: Callable[[str, Any], Item]) -> dict[int, Item]:  # noqa: ANN401
    """A checked copy of a mapping from years to values, in order of year."""
    checked = {
        checks.whole_number(f"a year of {name}", year): check(f"{name} in {year}", value)
        for year, value in mapping(name, values, "years").items()
    }
    return dict(sorted(checked.items()))


def mapping(name: str, values: object, keys: str) -> Mapping[Any, Any]:
    """Require a dict, or something like one."""
    if not isinstance(values, Mapping):
        raise InputError(f"{name} must be a dict whose keys are {keys}; got {values!r}")
    return values


def names(name: str, values: object) -> tuple[str, ...]:
    """Require a list of names. A lone string would otherwise be read letter by letter."""
    found = checks.listed(values)
    if found is None or isinstance(values, str):
        raise InputError(f"{name} must be a list; got {values!r}")
    for value in found:
        checks.text(f"each of {name}", value)
    return found


def signed(name: str, value: float) -> float:
    """Any finite number."""
    return checks.number(name, value, minimum=-np.inf)
