"""Length and weight at age. A curve works in whatever units its parameters are given in."""

import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array


@dataclass(frozen=True)
class LengthWeight:
    """Weight as a power of length: W = coefficient * L ** exponent."""

    coefficient: float
    exponent: float = 3.0

    def __post_init__(self) -> None:
        checks.number("coefficient", self.coefficient, positive=True)
        checks.number("exponent", self.exponent, positive=True)

    @classmethod
    def through(cls, length: float, weight: float, exponent: float = 3.0) -> "LengthWeight":
        """The curve on which a fish of this length has this weight."""
        length = checks.number("length", length, positive=True)
        weight = checks.number("weight", weight, positive=True)
        return cls(weight / length ** checks.number("exponent", exponent, positive=True), exponent)

    def weight(self, length: ArrayLike) -> Array:
        """Weight of a fish of this length."""
        return self.coefficient * checks.numbers("length", length) ** self.exponent

    def length(self, weight: ArrayLike) -> Array:
        """Length of a fish of this weight."""
        return (checks.numbers("weight", weight) / self.coefficient) ** (1 / self.exponent)


@dataclass(frozen=True)
class Linear:
    """Length that rises at a steady rate: L = initial_length + rate * age."""

    initial_length: float
    rate: float

    def __post_init__(self) -> None:
        checks.number("initial_length", self.initial_length)
        checks.number("rate", self.rate, positive=True)

    def length(self, age: ArrayLike) -> Array:
        """Length at this age."""
        return self.initial_length + self.rate * checks.numbers("age", age)

    def age(self, length: ArrayLike) -> Array:
        """Age at which this length is reached; 0 if the fish starts out longer."""
        return np.maximum(checks.numbers("length", length) - self.initial_length, 0) / self.rate

    def length_integral(self, age: ArrayLike) -> Array:
        """The integral of length from age 0 to this age."""
        age = checks.numbers("age", age)
        return age * (self.initial_length + self.rate * age / 2)


@dataclass(frozen=True)
class VonBertalanffy:
    """Length that levels off: L = l_inf * (1 - exp(-k * (age - t0))), and 0 before t0."""

    l_inf: float
    k: float
    t0: float = 0.0

    def __post_init__(self) -> None:
        checks.number("l_inf", self.l_inf, positive=True)
        checks.number("k", self.k, positive=True)
        checks.number("t0", self.t0, minimum=-math.inf)

    def length(self, age: ArrayLike) -> Array:
        """Length at this age."""
        growing_for = np.maximum(checks.numbers("age", age) - self.t0, 0)
        return -self.l_inf * np.expm1(-self.k * growing_for)

    def age(self, length: ArrayLike) -> Array:
        """Age at which this length is reached; 0 if the fish starts out longer, inf if never."""
        share = np.minimum(checks.numbers("length", length) / self.l_inf, 1)
        with np.errstate(divide="ignore"):
            return np.maximum(self.t0 - np.log1p(-share) / self.k, 0)

    def length_integral(self, age: ArrayLike) -> Array:
        """The integral of length from age 0 to this age."""
        growing_for = np.maximum(checks.numbers("age", age) - max(self.t0, 0), 0)
        return self.l_inf * growing_for - (self.length(age) - self.length(0)) / self.k


Curve: TypeAlias = Linear | VonBertalanffy
