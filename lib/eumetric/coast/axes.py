"""The model's ages, and the kinds of field that run along ages, years and stocks."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric._core import checks, labels
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric._core.fields import Label, Number, Proportion
from eumetric._core.records import Each, Keyed
from eumetric._core.units import WHOLE

AGES = (1, 2, 3, 4, 5)
FISHED_AGES = AGES[1:]
# Among the fished ages, those that can spawn. Fish that return at age 2 are lost.
ADULTS = slice(1, None)


@dataclass(frozen=True, kw_only=True)
class Estimate(Proportion):
    """A share that a table holds to 1, but that a record takes up to `most`.

    CRiSP Harvest's own files have estimates from tags and dam counts that exceed 1.
    """

    most: float = 5.0
    slip: str = "is it a percentage?"

    def array(self, name: str, value: ArrayLike) -> Array:
        values = checks.numbers(name, value, positive=self.positive)
        if (highest := values.max(initial=0)) > self.most:
            checks.proportions(name, values)
        return Number.array(self, name, values) if highest > 1 else values


class ByAge(Each):
    """One number for each of the `ages`."""

    def __init__(self, number: Number, ages: Sequence[int] = FISHED_AGES) -> None:
        super().__init__(number, "age")
        self.ages = ages

    def rows(self, name: str, value: Any) -> Array:  # noqa: ANN401
        """Any number of rows, with labelled ages put in order along the last axis."""
        if isinstance(value, pd.Series | pd.DataFrame):
            value = labels.in_order(name, value.T, "age", self.ages).T
        return self.number.array(name, value)

    def check(self, name: str, value: Any, known: Sequence[Any] = ()) -> Array:  # noqa: ANN401
        values = self.rows(name, value)
        if values.shape != (len(self.ages),):
            raise InputError(
                f"{name} needs one value for each age from {self.ages[0]} to {self.ages[-1]}; "
                f"got shape {values.shape}"
            )
        return values


class ByYear(ByAge):
    """A number, or a row of `ages`, that holds in all years or is given for each year of the run.

    Values that are labelled by year wait in a dict, until a scenario lays them along its years.
    """

    def __init__(self, number: Number, ages: Sequence[int] = (), *, blank: bool = False) -> None:
        super().__init__(number, ages)
        self.one_year = ByAge(number, ages) if ages else number
        self.blank = blank

    def check(self, name: str, value: Any, known: Sequence[Any] = ()) -> Any:  # noqa: ANN401
        if value is None and self.blank:
            return None
        if isinstance(value, pd.DataFrame if self.ages else pd.Series):
            value = labels.in_order(name, value, "year")
            if not labels.are_row_numbers(value.index):
                rows = self.rows(name, value) if self.ages else value
                value = dict(zip(labels.read(name, value.index, "year"), rows, strict=True))
        if isinstance(value, Mapping):
            return Keyed(WHOLE, self.one_year).check(name, value)
        if not self.ages:
            return self.number.array(name, value)
        values = self.rows(name, value)
        self.one_year.check(name, np.zeros(values.shape[values.ndim == 2 :]))
        return values


@dataclass(frozen=True)
class ByStock:
    """One number for each of the `stocks` or, if it may be `shared`, one for them all."""

    number: Number
    stocks: Sequence[str]
    shared: bool = False

    def check(self, name: str, value: Any) -> Array:  # noqa: ANN401
        values = self.number.array(name, labels.in_order(name, value, "stock", self.stocks))
        if self.shared and not values.ndim:
            return values
        if np.atleast_1d(values).shape != (len(self.stocks),):
            raise InputError(f"{name} needs one value for each of {', '.join(self.stocks)}")
        return np.atleast_1d(values)


@dataclass(frozen=True)
class Listed:
    """A list of names or years. A lone string would otherwise be read letter by letter."""

    entry: Number | Label
    kept_as: Callable[[Any], Any] = tuple

    def check(self, name: str, value: object) -> Any:  # noqa: ANN401
        found = checks.listed(value)
        if found is None or isinstance(value, str):
            raise InputError(f"{name} must be a list; got {value!r}")
        return self.kept_as(self.entry.check(f"each of {name}", one) for one in found)
