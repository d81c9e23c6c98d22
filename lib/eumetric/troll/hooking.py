"""The chance that a fish dies after it is hooked and released."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric.growth import Curve

# Far beyond any study, but close enough to catch a line that was fitted in percentages.
STEEPEST_PER_CM = 0.1
LONGEST_CM = 200


@dataclass(frozen=True)
class Hooking:
    """Hooking mortality that is a straight line in the growth curve's length, held in [0, 1].

    Both numbers are proportions, not percentages.
    """

    intercept: float
    slope_per_cm: float = 0.0
    name: str = ""

    def __post_init__(self) -> None:
        checks.text("name", self.name)
        slope = checks.number("slope_per_cm", self.slope_per_cm, minimum=-math.inf)
        if abs(slope) > STEEPEST_PER_CM:
            raise InputError(
                f"slope_per_cm must be a proportion per cm, from {-STEEPEST_PER_CM:g} to "
                f"{STEEPEST_PER_CM:g}; got {slope:g} (if that is a percentage, write "
                f"{slope / 100:g})"
            )
        intercept = checks.number("intercept", self.intercept, minimum=-math.inf)
        # A sloping line may start outside [0, 1], but not stay above 1 for every fish.
        if slope == 0 or intercept + min(slope, 0) * LONGEST_CM > 1:
            checks.proportion("intercept", intercept)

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
