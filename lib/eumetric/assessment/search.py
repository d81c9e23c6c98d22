"""Find the best parameters with no starting values, and measure how well the data settle them."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import logsumexp

from eumetric._core import fitting
from eumetric._core.checks import Array
from eumetric._core.fitting import Optimum
from eumetric._core.numerics import blocks
from eumetric.assessment import model
from eumetric.assessment.model import Parameters
from eumetric.assessment.records import CATCH, Data

LOG_F_BOUNDS, LOG_B_BOUNDS = (-20, np.log(5)), (-4, 2)
# ln N and ln q may move this far from the first start, which takes its scale from the data.
LOG_RANGE = 20
# ln F in a year with no catch.
CLOSED = -50.0
FIRST_F = 0.4
# Every start goes far enough to be compared, and the best goes on.
ROUGH_SLOPE, FINE_SLOPE = 0.02, 1e-4
MOST_STEPS, MOST_NEWTON_STEPS = 3000, 8
DIFFERENCE = 1e-5
# A curvature below this is rounding error.
FLAT = 1e-7
# With a larger standard error in its logarithm, a number could be 50 times more or less.
WIDEST_SE = 2.0


def names(data: Data) -> list[str]:
    """The parameters, in the order of their vector."""
    return [
        *(f"log_f_{year}" for year in data.years),
        *(f"log_recruits_{year}" for year in data.years),
        *(f"log_n_age{age}" for age in data.ages[1:]),
        *(f"{name}_a50" for name in data.series),
        *(f"{name}_log_b" for name in data.series),
        *(f"{name}_log_q" for name in data.surveys),
    ]


def start_at(data: Data, f: float, a50: Array, b: Array) -> Array:
    """A steady stock under this F and these curves, of a size to give the catch and surveys."""
    years, seen = len(data.years), data._terms
    log_ages = model.log_steady_ages(f * model.selectivity(data.ages, a50, b)[0] + data.m)
    log_f, log_q = np.full(years, np.log(f)), np.zeros(len(data.surveys))
    p = Parameters(log_f, np.zeros(years), log_ages[1:], a50, np.log(b), log_q)
    miss = seen.log_total - logsumexp(np.log(model.run(data, p).predicted * seen.weight_kg), -1)
    used = seen.precision > 0
    size, *indices = (miss * used).sum(axis=1) / np.maximum(used.sum(axis=1), 1)
    return p._replace(
        log_recruits=p.log_recruits + size,
        log_older=p.log_older + size,
        log_q=np.array(indices) - size,
    ).vector()


def starts(data: Data) -> Iterator[Array]:
    """A neutral start, and then ever more with other rates and curves. They never vary."""
    series, span = len(data.series), len(data.ages)
    commonest = data.ages[data._terms.fish.sum(axis=1).argmax(axis=1)]
    a50, b = commonest - 0.5, np.full(series, span / 10)
    yield start_at(data, FIRST_F, a50, b)
    rng = np.random.default_rng(0)
    while True:
        f = FIRST_F * np.exp(rng.uniform(-2, 1))
        moved = a50 + span * rng.uniform(-0.2, 0.3, series)
        yield start_at(data, f, moved, b * np.exp(rng.uniform(-0.7, 0.7, series)))


def bounds(data: Data, first_start: Array) -> Array:
    """A row of (lower, upper) for each parameter."""
    limits = first_start + np.array([[-LOG_RANGE], [LOG_RANGE]])
    parts = Parameters.of(data, limits)
    parts.log_f.T[:] = LOG_F_BOUNDS
    parts.a50.T[:] = data.ages[0] - 1, data.ages[-1]
    parts.log_b.T[:] = LOG_B_BOUNDS
    return limits.T


def closed_years(data: Data) -> Mapping[str, float]:
    """The parameters that a catch of 0 settles."""
    return {f"log_f_{year}": CLOSED for year in data.years[data.total[CATCH] == 0]}


class Problem(NamedTuple):
    """A search over the `free` parameters `x`, while the rest stay as they are in `held`."""

    data: Data
    held: Array
    free: Array
    bounds: Array

    def theta(self, x: Array) -> Array:
        """All the parameters."""
        theta = np.empty((*x.shape[:-1], len(self.held)))
        theta[...] = self.held
        theta[..., self.free] = x
        return theta

    def nll_and_gradient(self, x: Array) -> tuple[Array, Array]:
        with np.errstate(all="ignore"):  # A wild step may leave no fish of some age.
            nll, gradient = model.nll_and_gradient(self.data, self.theta(x))
        return nll, gradient[..., self.free]

    def descend(self, start: Array, slope: float = ROUGH_SLOPE) -> Optimum:
        """Go downhill with L-BFGS-B, until nothing is steeper than this `slope`."""
        scale = self._steepness()

        def scaled(u: Array) -> tuple[Array, Array]:
            nll, gradient = self.nll_and_gradient(u / scale)
            return nll, gradient / scale

        found = minimize(
            scaled,
            np.clip(start, *self.bounds.T) * scale,
            jac=True,
            method="L-BFGS-B",
            bounds=self.bounds * scale[:, None],
            options={"maxcor": 20, "ftol": 1e-14, "gtol": slope, "maxiter": MOST_STEPS},
        )
        return Optimum(float(found.fun), found.x / scale)

    def could_be_vast(self, best: Optimum) -> bool:
        """Whether a stock a thousand times as large is inside the 95% profile interval."""
        p, shift = Parameters.of(self.data, self.theta(best.x)), np.log(1000)
        vast = p._replace(
            log_f=p.log_f - shift,
            log_recruits=p.log_recruits + shift,
            log_older=p.log_older + shift,
            log_q=p.log_q - shift,
        ).vector()
        # No F may rise far, or the search would only walk back.
        bounds, is_f = self.bounds.copy(), np.flatnonzero(self.free) < len(p.log_f)
        bounds[is_f] = vast[self.free][is_f, None] + [-3, 3]
        held = self._replace(bounds=bounds).descend(vast[self.free])
        return held.nll < best.nll + fitting.allowed_rise(0.95)

    def _steepness(self) -> Array:
        """A gear's parameters feel every year's data. Stretching them rounds out the valley."""
        scale = np.ones(len(self.held))
        parts = Parameters.of(self.data, scale)
        years, span = len(self.data.years), len(self.data.ages)
        parts.a50[:] = np.sqrt(years) * 3 / span
        parts.log_b[:] = parts.log_q[:] = np.sqrt(years) / 3
        return scale[self.free]

    def slopes(self, function: Callable[[Array], Array], x: Array) -> Array:
        """A function's slopes by central differences, with a row for each parameter."""
        steps = DIFFERENCE * np.eye(len(x))
        parts = blocks(len(x), self.data._terms.fish.size)
        rises = [function(x + steps[part]) - function(x - steps[part]) for part in parts]
        return np.concatenate(rises) / (2 * DIFFERENCE)

    def hessian(self, x: Array) -> Array:
        """The curvature of the negative log-likelihood."""
        slopes = self.slopes(lambda x: self.nll_and_gradient(x)[1], x)
        return (slopes + slopes.T) / 2

    def polish(self, best: Optimum, hessian: Array) -> Optimum:
        """Newton's steps, which find the last few figures far sooner than L-BFGS-B would."""
        inside = ~fitting.on_bounds(best.x, self.bounds)
        inverse = covariance(hessian, inside, least_curvature=1e-3)
        gradient = self.nll_and_gradient(best.x)[1]
        for _ in range(MOST_NEWTON_STEPS):
            x = np.clip(best.x - inverse @ gradient, *self.bounds.T)
            nll, gradient = self.nll_and_gradient(x)
            if not nll < best.nll:
                break
            best = Optimum(float(nll), x)
        return best


def covariance(hessian: Array, varied: Array, least_curvature: float = FLAT) -> Array:
    """The inverse of the Hessian for the `varied` parameters. Along a ridge it is vast."""
    among = np.ix_(varied, varied)
    curvature, directions = np.linalg.eigh(hessian[among])
    inverse = np.zeros_like(hessian)
    inverse[among] = (directions / np.maximum(curvature, least_curvature)) @ directions.T
    return inverse
