r"""Length and weight at age. A curve works in whatever units its parameters are given in.

**Length.** A fish grows in proportion to the length still to come, at the pace :math:`K`:

.. math:: \frac{dL}{dt} = K \left(L_\infty - L\right)

The solution is the von Bertalanffy curve, which would reach zero at the age :math:`t_0`:

.. math:: L = L_\infty \left(1 - e^{-K(t - t_0)}\right)

**Weight** is a power of length, :math:`W = c\,L^b`. A fish that keeps its shape has :math:`b = 3`:

.. math:: W = W_\infty \left(1 - e^{-K(t - t_0)}\right)^3

Its cohort's biomass peaks at the critical age, when :math:`d \ln W / dt` has fallen to :math:`M`:

.. math:: t = t_0 + \frac{\ln(1 + 3K/M)}{K}
"""

from dataclasses import dataclass
from typing import Annotated, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import warn
from eumetric._core.fields import Number
from eumetric._core.records import Record
from eumetric._core.units import SIGNED

POSITIVE = Number(positive=True)
EXPONENT = Number(positive=True, usual=(1, 5), slip="it is the b of W = c L^b, which is near 3")
# K times -t0. Beyond this, a fish would hatch at over 95% of its final length.
MOST_USUAL_HEAD_START = 3


@dataclass(frozen=True, eq=False)
class LengthWeight(Record):
    """Weight as a power of length: W = coefficient * L ** exponent."""

    coefficient: Annotated[float, POSITIVE]
    exponent: Annotated[float, EXPONENT] = 3.0

    @classmethod
    def through(cls, length: float, weight: float, exponent: float = 3.0) -> "LengthWeight":
        """The curve on which a fish of this length has this weight."""
        length, weight = POSITIVE.check("length", length), POSITIVE.check("weight", weight)
        with np.errstate(over="ignore", divide="ignore"):
            return cls(weight / np.power(length, POSITIVE.check("exponent", exponent)), exponent)

    def weight(self, length: ArrayLike) -> Array:
        """Weight of a fish of this length."""
        return self.coefficient * checks.numbers("length", length) ** self.exponent

    def length(self, weight: ArrayLike) -> Array:
        """Length of a fish of this weight."""
        return (checks.numbers("weight", weight) / self.coefficient) ** (1 / self.exponent)


@dataclass(frozen=True, eq=False)
class Linear(Record):
    """Length that rises at a steady rate: L = initial_length + rate * age."""

    initial_length: Annotated[float, Number()]
    rate: Annotated[float, POSITIVE]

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


@dataclass(frozen=True, eq=False)
class VonBertalanffy(Record):
    """Length that levels off: L = l_inf * (1 - exp(-k * (age - t0))), and 0 before t0."""

    l_inf: Annotated[float, POSITIVE]
    k: Annotated[float, POSITIVE]
    t0: Annotated[float, SIGNED] = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if -self.k * self.t0 > MOST_USUAL_HEAD_START:
            warn(
                f"with k = {self.k:g} and t0 = {self.t0:g}, a fish is all but full grown at age 0; "
                "are the two in the same unit of time?"
            )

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
