"""The input: a stock's schedules by age, and what its F means."""

from dataclasses import dataclass
from typing import Annotated, Protocol, runtime_checkable

import numpy as np

from eumetric._core.checks import Array
from eumetric._core.errors import InputError, warn
from eumetric._core.fields import Number, Proportion
from eumetric._core.records import Each, Record
from eumetric._core.units import RATE_ANNUAL, WHOLE
from eumetric.per_recruit import SPAWNING_TIME

# Tables often give the youngest age a weight of 0.
WEIGHT = Number(unit="kg", usual=(0, 1000), slip="is it in grams?")
# At the heaviest age, a fish in the catch weighs within this many times one in the stock.
USUAL_WEIGHT_RATIO = 2


@dataclass(frozen=True, eq=False, kw_only=True)
class Stock(Record):
    """A stock with yearly `ages`, of which the first is the age of a recruit.

    A schedule is one number, a list with the youngest first, or a Series labelled by age.
    `weight_kg` is that of spawners, and of the catch too unless there is a `catch_weight_kg`.
    Spawning comes after the part `spawning_time` of the year's deaths, from every cause.
    `other_f` is the fishing mortality from another fleet, which stays as it is.

    Only the shape of `selectivity` counts, so F at age will do for it. Every F that goes in or
    comes out is the plain mean over the ages `mean_f_from_age` to `mean_f_to_age` or, without
    them, the F of the most selected age. It leaves out `other_f`.
    """

    ages: Annotated[Array, Each(WHOLE, "age")]
    selectivity: Annotated[Array, Each(Number(), "age", broadcast=True)]
    weight_kg: Annotated[Array, Each(WEIGHT, "age", broadcast=True)]
    maturity: Annotated[Array, Each(Proportion(), "age", broadcast=True)]
    m: Annotated[Array, Each(RATE_ANNUAL, "age", broadcast=True)]
    catch_weight_kg: Annotated[Array | None, Each(WEIGHT, "age", broadcast=True)] = None
    other_f: Annotated[Array | float, Each(RATE_ANNUAL, "age", broadcast=True)] = 0.0
    plus_group: bool = True
    spawning_time: Annotated[float, SPAWNING_TIME] = 0.0
    mean_f_from_age: Annotated[int | None, WHOLE] = None
    mean_f_to_age: Annotated[int | None, WHOLE] = None

    def __post_init__(self) -> None:
        vars(self)["ages"] = Each(WHOLE, "age").check("ages", np.asarray(self.ages))
        if (np.diff(self.ages) != 1).any():
            raise InputError("ages must rise by 1 at each step, from the youngest")
        super().__post_init__()
        ends = self.mean_f_from_age, self.mean_f_to_age
        if ends != (None, None) and not (set(ends) <= set(self.ages) and self._averaged().any()):
            raise InputError(
                "mean_f_from_age and mean_f_to_age must both be given, the younger first, within "
                f"ages {self.ages[0]:g} to {self.ages[-1]:g}; got {ends[0]} and {ends[1]}"
            )
        if not self.selectivity.any() or not self._shape()[self._averaged()].any():
            raise InputError("selectivity must be above 0 at some age over which F is taken")
        if self.catch_weight_kg is not None:
            caught, spawning = self.catch_weight_kg.max(), self.weight_kg.max()
            if max(caught, spawning) > USUAL_WEIGHT_RATIO * min(caught, spawning):
                warn(
                    f"the heaviest age weighs {caught:g} in the catch but {spawning:g} in the "
                    "stock; are both in kg?"
                )

    def f_at_age(self, f: float = 1.0) -> Array:
        """The fishing mortality on each age, when the stock's F is `f`."""
        shape = self._shape()
        return RATE_ANNUAL.check("f", f) * shape / shape[self._averaged()].mean()

    def _shape(self) -> Array:
        return np.broadcast_to(self.selectivity / self.selectivity.max(), self.ages.shape)

    def _averaged(self) -> Array:
        """Which ages F is the mean of."""
        if self.mean_f_from_age is None or self.mean_f_to_age is None:
            return self._shape() == 1
        return (self.mean_f_from_age <= self.ages) & (self.ages <= self.mean_f_to_age)

    def _labels(self, axis: str) -> Array:
        return self.ages


@runtime_checkable
class Assessed(Protocol):
    """A fitted assessment: anything that can give its own `Stock`."""

    def stock(self) -> Stock: ...
