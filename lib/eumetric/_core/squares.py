"""Least squares as maximum likelihood: the search and the profiles of the small fits."""

import math
from collections.abc import Callable, Mapping, Sequence, Sized
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from eumetric._core import checks, fitting
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, warn
from eumetric._core.fitting import Optimum
from eumetric._core.numerics import student_t

STARTS_TRIED = 3
PRECISE = {"ftol": 1e-11, "xtol": 1e-13, "gtol": 1e-11}
FEW_STEPS, MOST_STEPS = 30, 3000
# A tiny imaginary step gives exact derivatives, where a real one would cross a valley.
TINY = 1e-30
# A residual with this slope is the wall of a narrow valley.
STEEP = 100
SAME_NLL = 0.01
# A quantity is held by one more residual, which outweighs all the data.
STIFFNESS = 1e3
# An exact fit would have an infinite likelihood.
LEAST_VARIANCE = 1e-18

# A quantity's name, and a value to keep it at.
Held: TypeAlias = tuple[str, float]
Residuals: TypeAlias = Callable[[Array], Array]


def with_blanks(name: str, values: ArrayLike, *, positive: bool, most: int) -> Array:
    """A list of observations as floats, in which a blank or masked entry is NaN."""
    if isinstance(values, Sized) and getattr(values, "ndim", None) != 0:
        checks.within_limit(f"the length of {name}", len(values), most, "check what was passed")
    entries = np.asarray(values, dtype=object)
    if entries.ndim != 1:
        raise InputError(f"{name} must be a list or one column; got shape {entries.shape}")
    blank = pd.isna(entries)
    if isinstance(values, np.ma.MaskedArray):
        blank |= np.ma.getmaskarray(values)
    filled = checks.numbers(name, np.where(blank, 1, entries).tolist())
    if positive and not filled.all():
        at = values.index[filled.argmin()] if isinstance(values, pd.Series) else filled.argmin()
        raise InputError(f"{name} must be above 0, or blank if not measured; got 0 at index {at}")
    return np.where(blank, np.nan, filled)


def normal_nll(squares: float, n: int) -> float:
    """The NLL of `n` normal residuals with this sum of squares, at their best sigma."""
    return n * (math.log(2 * math.pi * max(squares / n, LEAST_VARIANCE)) + 1) / 2


@dataclass(frozen=True)
class Quantity:
    """Something to profile: `weights @ x`, which is taken to be unlimited beyond its `limits`.

    In the user's units it is `unit * exp(weights @ x)`. One that can be negative has an `origin`
    instead, and is `origin + unit * (weights @ x)`.
    """

    weights: Array
    limits: Sequence[float] | Array
    unit: float = 1.0
    origin: float | None = None

    def at(self, x: Array) -> float:
        return float(self.weights @ x)

    def shown(self, value: float) -> float:
        if self.origin is None:
            return float(self.unit * math.exp(value))
        return float(self.origin + self.unit * value)

    def scaled(self, values: ArrayLike) -> Array:
        if self.origin is None:
            return np.log(checks.numbers("values", values, positive=True) / self.unit)
        return (checks.numbers("values", values, minimum=-math.inf) - self.origin) / self.unit


@dataclass(frozen=True)
class Squares:
    """A model of `n` observations, whose `residuals` have no unit. Any after those are penalties.

    They must accept a complex `x`. `candidates` gives rough fits from which to start, spread as far
    as the bounds. The first `quantities` are the parameters themselves. A `detour` is the model's
    own way down a narrow valley, from a start and with some more residuals to keep at 0.
    """

    residuals: Residuals
    n: int
    bounds: Array
    candidates: Callable[[], Sequence[Array]]
    quantities: Mapping[str, Quantity]
    degrees_of_freedom: int
    detour: Callable[[Array, Residuals], Optimum] | None = None

    @cached_property
    def starts(self) -> list[Array]:
        """The candidates, best first."""
        return sorted((np.clip(x, *self.bounds.T) for x in self.candidates()), key=self.nll)

    def nll(self, x: Array) -> float:
        return normal_nll(np.sum(self.residuals(x) ** 2), self.n)

    def search(self, start: Array, steps: int | None = None, held: Held | None = None) -> Optimum:
        """Go downhill from one start, until it settles or for only a few `steps`."""

        def hold(x: Array) -> Array:
            if held is None:
                return x[:0]
            return STIFFNESS * (self.quantities[held[0]].weights[None] @ x - held[1])

        def residuals(x: Array) -> Array:
            return np.append(self.residuals(x), hold(x))

        def descend(x: Array, steps: int) -> tuple[Optimum, bool]:
            x, slopes = np.clip(x, *self.bounds.T), partial(_slopes, residuals)
            end = least_squares(residuals, x, slopes, self.bounds.T, max_nfev=steps, **PRECISE)
            # A search that has not reached its held value must pay for the miss.
            return Optimum(normal_nll(2 * end.cost, self.n), end.x), end.success

        found, settled = descend(start, steps or FEW_STEPS)
        if steps:
            return found
        if self.detour and (self.is_narrow(start) or self.is_narrow(found.x)):
            other = self.detour(start, hold)
            if held and other.nll < found.nll + SAME_NLL:
                return other
            if other.nll < found.nll + SAME_NLL:
                found = _lowest(found, descend(other.x, FEW_STEPS)[0])
                settled = found.nll < other.nll + SAME_NLL
        if not settled:
            found, settled = descend(found.x, MOST_STEPS)
        if not settled:
            warn(
                f"a search had not settled after {MOST_STEPS:,} steps, so its result is only rough"
            )
        return found

    def is_narrow(self, x: Array) -> bool:
        """Whether the residuals are so sensitive here that a search can only creep."""
        return bool(np.abs(_slopes(self.residuals, x)).max() > STEEP)

    def hold_afresh(self, name: str, value: float) -> Optimum:
        """A short search with a quantity held, from the best of the candidates nearest to it."""
        nearest = min(self.starts, key=lambda x: abs(self.quantities[name].at(x) - value))
        return self.search(nearest, FEW_STEPS, (name, value))

    def fit(self, far_ends: Sequence[Held], advice: str) -> Array:
        """The best parameters, with a warning if the data cannot rule out one of the `far_ends`.

        Each is the name of a quantity and a value to which a ridge may lead.
        """
        far = [self.hold_afresh(name, value) for name, value in far_ends]
        rough = fitting.best_of(lambda x: self.search(x, FEW_STEPS), self.starts[:STARTS_TRIED])
        best = self.search(_lowest(rough, *far).x)
        on_bounds = fitting.on_bounds(best.x, self.bounds)
        bound = [name for name, ended in zip(self.quantities, on_bounds, strict=False) if ended]
        allowed = best.nll + fitting.allowed_rise(0.95)
        ridge = {name for (name, _), end in zip(far_ends, far, strict=True) if end.nll < allowed}
        if self.detour and self.is_narrow(best.x):  # The short searches cannot follow this valley.
            for name, value in far_ends:
                if name not in ridge and self.search(best.x, held=(name, value)).nll < allowed:
                    ridge.add(name)
        fitting.warn_if_unsettled(bound, sorted(ridge), advice)
        return best.x

    def interval(
        self, name: str, x: Array, level: float, small_sample: bool
    ) -> tuple[float, float]:
        """The profile interval of a quantity, around the best parameters `x`."""
        checks.choice("name", name, list(self.quantities))
        checks.flag("small_sample", small_sample)
        quantity, rise = self.quantities[name], fitting.allowed_rise(level)
        if small_sample:
            spare = self.degrees_of_freedom
            rise = self.n / 2 * math.log1p(student_t(level, spare) ** 2 / spare)
        allowed = self.nll(x) + rise

        def refit(value: float, start: Array) -> Optimum:
            return self.search(start, held=(name, value))

        def end(side: int, limit: float) -> float:
            inside, value = Optimum(self.nll(x), x), quantity.at(x)
            if side * (value - limit) >= 0 or self.hold_afresh(name, limit).nll <= allowed:
                return side * math.inf
            # A walk keeps to one valley. Go on if a fresh start finds a lower one at its end.
            for _ in range(STARTS_TRIED):
                value = fitting.profile_end(refit, inside, value, limit, allowed - inside.nll)
                if (
                    math.isinf(value)
                    or (inside := self.hold_afresh(name, value)).nll > allowed - SAME_NLL
                ):
                    break
            return value

        low, high = quantity.limits
        return quantity.shown(end(-1, low)), quantity.shown(end(1, high))

    def profile(self, name: str, values: ArrayLike, x: Array) -> pd.DataFrame:
        """A row for each value at which the quantity is held: the refit, and twice NLL's rise."""
        checks.choice("name", name, list(self.quantities))
        quantity = self.quantities[name]
        low, high = map(quantity.shown, np.sort(quantity.weights * self.bounds.T, axis=0).sum(1))
        values = checks.numbers("values", values, minimum=low, maximum=high).ravel()
        scaled, solved = quantity.scaled(values), {quantity.at(x): Optimum(self.nll(x), x)}
        # Working outwards, each refit starts from its neighbour.
        for value in sorted(scaled, key=lambda value: abs(value - quantity.at(x))):
            nearest = solved[min(solved, key=lambda done: abs(done - value))]
            tried = self.search(nearest.x, held=(name, value)), self.hold_afresh(name, value)
            solved[value] = _lowest(*tried)
        refits = [solved[value] for value in scaled]
        table = {
            other: [one.shown(one.at(refit.x)) for refit in refits]
            for other, one in self.quantities.items()
        }
        deviance = [2 * (refit.nll - self.nll(x)) for refit in refits]
        return pd.DataFrame(table | {name: values, "deviance": deviance})


def _slopes(residuals: Residuals, x: Array) -> Array:
    return np.transpose([residuals(x + step).imag for step in TINY * 1j * np.eye(x.size)]) / TINY


def _lowest(*optima: Optimum) -> Optimum:
    return min(optima, key=lambda one: one.nll)
