"""The chance that a fish dies after it is hooked and released."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from eumetric import checks
from eumetric.checks import Array
from eumetric.growth import Curve


@dataclass(frozen=True)
class Hooking:
    """Hooking mortality that is a straight line in the growth curve's length, held in [0, 1]."""

    intercept: float
    slope_per_cm: float = 0.0
    name: str = ""

    def __post_init__(self) -> None:
        checks.number("slope_per_cm", self.slope_per_cm, minimum=-1, maximum=1)
        if self.slope_per_cm == 0:
            checks.proportion("intercept", self.intercept)
        checks.number("intercept", self.intercept, minimum=-math.inf)

    def mortality(self, length_cm: ArrayLike) -> Array:
        """The proportion of released fish of this length that die."""
        length_cm = checks.numbers("length_cm", length_cm)
        return np.clip(self.intercept + self.slope_per_cm * length_cm, 0, 1)

    def integral(self, growth: Curve, age: Array, *, clip_mean: bool = False) -> Array:
        """The integral of hooking mortality over a fish's life, from age 0 to `age`.

        With `clip_mean`, the lifetime mean is held in [0, 1] in place of each day's value.
        """

        def unclipped(until: Array) -> Array:
            return self.intercept * until + self.slope_per_cm * growth.length_integral(until)

        if clip_mean or self.slope_per_cm == 0:
            return np.minimum(np.maximum(unclipped(age), 0), age)
        lengths_at_bounds = (np.array([0, 1]) - self.intercept) / self.slope_per_cm
        first, last = np.sort(growth.age(np.maximum(lengths_at_bounds, 0)))
        enters, leaves = np.minimum(age, first), np.minimum(age, last)
        always_fatal = age - leaves if self.slope_per_cm > 0 else enters
        return unclipped(leaves) - unclipped(enters) + always_fatal
