r"""Length and weight at age. A curve works in whatever units its parameters are given in.

**Length.** A fish grows in proportion to the length still to come, at the pace :math:`K`:

.. math:: \frac{dL}{dt} = K \left(L_\infty - L\right)

The solution is the von Bertalanffy curve, which would reach zero at the age :math:`t_0`:

.. math:: L = L_\infty \left(1 - e^{-K(t - t_0)}\right)

**Weight** is a power of length, :math:`W = c\,L^b`. A fish that keeps its shape has :math:`b = 3`:

.. math:: W = W_\infty \left(1 - e^{-K(t - t_0)}\right)^3

Its cohort's biomass peaks at the critical age, when :math:`d \ln W / dt` has fallen to :math:`M`:

.. math:: t = t_0 + \frac{\ln(1 + 3K/M)}{K}

**A fit** is by least squares on :math:`L` (normal errors) or on :math:`\ln L` (lognormal errors).
Weight is fitted as a straight line in logarithms:

.. math:: \ln W = \ln c + b \ln L

A curve fitted in logarithms is the median. The mean is :math:`e^{\sigma^2/2}` times as large.
Intervals take the fish as independent, and are too narrow if they came in a few hauls.
"""

from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from typing import Annotated, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric import tables
from eumetric._core import checks, labels
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, warn
from eumetric._core.fields import Number
from eumetric._core.numerics import student_t
from eumetric._core.paths import as_path
from eumetric._core.records import Record
from eumetric._core.squares import Quantity, Squares, normal_nll, with_blanks
from eumetric._core.units import SIGNED

POSITIVE = Number(positive=True)
EXPONENT = Number(positive=True, usual=(1, 5), slip="it is the b of W = c L^b, which is near 3")
# K times -t0. Beyond this, a fish would hatch at over 95% of its final length.
MOST_USUAL_HEAD_START = 3
# K times the span of the ages sampled. At the first the curve is a line, and at the last a step.
PACES = np.geomspace(1e-4, 1e3, 22)
MOST_FISH = 1_000_000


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


@dataclass(frozen=True, eq=False, kw_only=True)
class VonBertalanffyFit(VonBertalanffy):
    """The curve from `fit_von_bertalanffy`, and the `ages` and `lengths` that it was fitted to."""

    ages: Array = field(repr=False)
    lengths: Array = field(repr=False)
    errors: str = "normal"

    def __post_init__(self) -> None:
        Record.__post_init__(self)  # Fitted together, k and t0 cannot differ in unit.

    @property
    def residuals(self) -> Array:
        """Each fish's length less the curve's or, if lognormal, the same in logarithms."""
        unit = self.lengths.max() if self.errors == "normal" else 1
        return unit * self._squares.residuals(self._x)

    @property
    def sigma(self) -> float:
        """The root mean square of the residuals."""
        return float(np.sqrt(np.mean(self.residuals**2)))

    @property
    def nll(self) -> float:
        """The negative log-likelihood of the lengths, by which the two kinds of error compare."""
        stretch = 0 if self.errors == "normal" else np.log(self.lengths).sum()
        return float(normal_nll(np.sum(self.residuals**2), self.ages.size) + stretch)

    @property
    def standard_errors(self) -> pd.Series:
        """For l_inf, k and t0, with n - 3 degrees of freedom. On a ridge, use `interval`."""
        time = self.ages - self.t0
        to_come = self.l_inf * np.exp(-self.k * time)
        slopes = np.array([1 - to_come / self.l_inf, to_come * time, -to_come * self.k])
        if self.errors == "lognormal":
            slopes /= self.l_inf - to_come
        return pd.Series(_standard_errors(slopes, self.residuals), ["l_inf", "k", "t0"])

    def interval(
        self, name: str, level: float = 0.95, *, small_sample: bool = False
    ) -> tuple[float, float]:
        """The profile interval of "l_inf", "k" or "t0". An open end is infinite, or 0 for k.

        At 0.95 it ends where the deviance is 3.84, which is too soon for fewer than about 50
        fish. `small_sample` widens it by Student's t.
        """
        return self._squares.interval(name, self._x, level, small_sample)

    def profile(self, name: str, values: ArrayLike) -> pd.DataFrame:
        """The refit with one parameter held at each value. `deviance` is twice the rise in NLL."""
        return self._squares.profile(name, values, self._x)

    @cached_property
    def _squares(self) -> Squares:
        return _growth_squares(self.ages, self.lengths, self.errors)

    @property
    def _x(self) -> Array:
        quantities = self._squares.quantities.items()
        return np.array([one.scaled(getattr(self, name)) for name, one in quantities])


@dataclass(frozen=True, eq=False, kw_only=True)
class LengthWeightFit(LengthWeight):
    """The curve from `fit_length_weight`, and the `lengths` and `weights` that it was fitted to."""

    lengths: Array = field(repr=False)
    weights: Array = field(repr=False)

    @property
    def residuals(self) -> Array:
        """The logarithm of each fish's weight over the curve's."""
        return np.log(self.weights / self.weight(self.lengths))

    @property
    def sigma(self) -> float:
        """The root mean square of the residuals."""
        return float(np.sqrt(np.mean(self.residuals**2)))

    @property
    def standard_errors(self) -> pd.Series:
        """For log_coefficient and exponent, with n - 2 degrees of freedom."""
        slopes = np.array([np.ones(self.lengths.size), np.log(self.lengths)])
        return pd.Series(_standard_errors(slopes, self.residuals), ["log_coefficient", "exponent"])

    def interval(self, name: str, level: float = 0.95) -> tuple[float, float]:
        """A confidence interval for "coefficient" or "exponent", from Student's t."""
        checks.choice("name", name, ["coefficient", "exponent"])
        in_log, in_exponent = student_t(level, self.lengths.size - 2) * self.standard_errors
        if name == "exponent":
            return self.exponent - in_exponent, self.exponent + in_exponent
        return self.coefficient * float(np.exp(-in_log)), self.coefficient * float(np.exp(in_log))


def fit_von_bertalanffy(
    ages: ArrayLike, lengths: ArrayLike, errors: str = "normal"
) -> VonBertalanffyFit:
    """Fit the curve to the age and length of each fish, in any units, with no starting values.

    `errors` is "normal" if lengths scatter equally at all ages, or "lognormal" if they scatter in
    proportion to length. A fish with a blank age or length is left out. It takes from 4 to a
    million fish, of 3 or more ages. A warning says if the data would allow a line or a step.
    """
    checks.choice("errors", errors, ["normal", "lognormal"])
    ages, lengths = _measured(4, ages=ages, lengths=lengths)
    if (distinct := np.unique(ages).size) < 3:
        raise InputError(f"a curve with 3 parameters needs 3 or more ages; got {distinct}")
    squares = _growth_squares(ages, lengths, errors)
    x = squares.fit(
        [("l_inf", squares.quantities["l_inf"].limits[1]), ("k", np.log(PACES[-1]))],
        "l_inf and k need both young fish and fish that have stopped growing. See `interval`",
    )
    l_inf, k, t0 = (
        one.shown(value) for one, value in zip(squares.quantities.values(), x, strict=True)
    )
    if t0 > ages.min():
        warn(
            f"t0 is {t0:g}, so the curve has no length at age {ages.min():g}; try lognormal errors"
        )
    return VonBertalanffyFit(l_inf, k, t0, ages=ages, lengths=lengths, errors=errors)


def fit_length_weight(lengths: ArrayLike, weights: ArrayLike) -> LengthWeightFit:
    """Fit W = coefficient * L ** exponent by least squares in logarithms, in the units given.

    A fish with a blank length or weight is left out. It takes from 3 to a million fish.
    """
    lengths, weights = _measured(3, lengths=lengths, weights=weights)
    if np.ptp(lengths) == 0:
        raise InputError(f"every length is {lengths[0]:g}; a curve needs fish of different lengths")
    exponent, log_coefficient = np.polyfit(np.log(lengths), np.log(weights), 1)
    if exponent <= 0:
        raise InputError("weights do not rise with lengths; is each pair from the same fish?")
    return LengthWeightFit(np.exp(log_coefficient), exponent, lengths=lengths, weights=weights)


def read_fish(
    path: str | PathLike[str],
    *,
    age: str = "age",
    length: str = "length",
    weight: str = "weight",
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Read a table with a row for each fish, as the columns age, length and weight.

    `path` is a file, or a folder with the table `fish`. The first keywords give the file's own
    names for the columns, and the rest are those of `tables.Options`. Any cell may be blank.
    """
    checks.distinct("the list of age, length and weight", [age, length, weight])
    size = Number(positive=True, optional=True)
    path = tables.find(path, "fish") if as_path("path", path).is_dir() else path
    options = tables.Options(decimal=decimal, encoding=encoding, sheet=sheet)
    table = tables.read(
        path, {age: Number(optional=True), length: size, weight: size}, options=options
    )
    for needed in ([length], [age, weight]):
        if table.rows[needed].isna().all(axis=None):
            problem = f"no column {' or '.join(map(repr, needed))} has any values"
            raise table.error(f'{problem}; give its name in the file, as in length="Length_cm"')
    return table.rows.set_axis(["age", "length", "weight"], axis=1).reset_index(drop=True)


def _growth_squares(ages: Array, lengths: Array, errors: str) -> Squares:
    """The fit in units of the longest fish and of the span of ages, counted from the youngest."""
    youngest, span, longest = ages.min(), np.ptp(ages), lengths.max()
    time, size = (ages - youngest) / span, lengths / longest

    def residuals(x: Array) -> Array:
        log_l_inf, log_k, t0 = x
        grown = np.maximum(np.exp(log_k) * (time - t0), -10)  # A wild step must not overflow.
        curve = -np.exp(log_l_inf) * np.expm1(-grown)
        return size - curve if errors == "normal" else np.log(size / curve)

    def rough_fit(k: float) -> Array:
        # Once k is chosen, length is a straight line in the share of the growth that is done.
        gain, first = np.polyfit(
            -np.expm1(-k * time), size, 1, w=None if errors == "normal" else 1 / size
        )
        gain, first = max(gain, 1e-6), max(first, 1e-6)
        return np.array([np.log(first + gain), np.log(k), -np.log1p(first / gain) / k])

    # A logarithm needs a length above 0 at the youngest age.
    latest_t0 = 1 if errors == "normal" else -1e-12
    bounds = np.array([np.log([1e-3, 1e6]), np.log(PACES[[0, -1]]), [-100, latest_t0]])
    axes = np.eye(3)
    quantities = {
        "l_inf": Quantity(axes[0], np.log([1e-3, 1e3]), longest),
        "k": Quantity(axes[1], bounds[1], 1 / span),
        "t0": Quantity(axes[2], bounds[2], span, origin=youngest),
    }
    return Squares(
        residuals, ages.size, bounds, lambda: list(map(rough_fit, PACES)), quantities, ages.size - 3
    )


def _standard_errors(slopes: Array, residuals: Array) -> Array:
    """`slopes` has a row for each parameter: how each fish's prediction changes with it."""
    parameters, n = slopes.shape
    sizes = np.linalg.norm(slopes, axis=1)
    if np.linalg.matrix_rank(slopes / np.where(sizes > 0, sizes, 1)[:, None]) < parameters:
        return np.full(parameters, np.inf)
    influence = np.linalg.norm(np.linalg.pinv(slopes.T / sizes), axis=1) / sizes
    return influence * np.sqrt(np.sum(residuals**2) / (n - parameters))


def _measured(fewest: int, **measures: ArrayLike) -> list[Array]:
    """Two measures of each fish that has both."""
    first, second = (
        with_blanks(name, values, positive=name != "ages", most=MOST_FISH)
        for name, values in labels.aligned(**measures).items()
    )
    both = " and ".join(measures)
    if first.size != second.size:
        raise InputError(f"{both} need an entry for each fish; got {first.size} and {second.size}")
    whole = ~np.isnan(first + second)
    if whole.sum() < fewest:
        raise InputError(f"a fit needs the {both} of at least {fewest} fish; got {whole.sum()}")
    return [first[whole], second[whole]]
