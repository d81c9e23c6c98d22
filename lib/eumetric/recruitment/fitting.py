"""Least-squares fits of ln(R / S) = ln(alpha) - crowding, with intervals for small samples."""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq, minimize_scalar

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import ConvergenceError, InputError
from eumetric._core.numerics import student_t
from eumetric.recruitment.curves import BevertonHolt, Curve, Ricker

# Beyond these values of ln(beta * typical S), a Beverton-Holt curve is a ray or a level line.
LOG_DENSITIES = np.linspace(-16, 16, 321)
# Shares of the way across a confidence region, closest together where its edge turns fastest.
ACROSS = (1 - np.cos(np.linspace(0, np.pi, 4001))) / 2
MAX_LOG_ALPHA = 600
NO_DENSITY_DEPENDENCE = (
    "these spawners and recruits show no density dependence: recruits per spawner do not fall as "
    "spawners rise, so beta would be 0 or less and the stock would have no limit"
)


@dataclass(frozen=True)
class _Sample:
    spawners: Array
    log_ratio: Array

    def best_log_alpha(self, curve: type[Curve], beta: ArrayLike) -> tuple[Array, Array]:
        """For each beta, the best ln(alpha) and the sum of squares that it leaves."""
        each = self.log_ratio + curve.crowding(np.multiply.outer(beta, self.spawners))
        return each.mean(axis=-1), each.var(axis=-1) * self.spawners.size

    def student_t(self, level: float) -> float:
        return student_t(level, self.spawners.size - 2)

    def most_squares(self, sigma: float, level: float) -> float:
        """The largest sum of squares that the t test does not reject."""
        return sigma**2 * (self.spawners.size - 2 + self.student_t(level) ** 2)

    def log_betas(self) -> Array:
        return LOG_DENSITIES - np.log(self.spawners).mean()

    def beverton_holt_squares(self, log_beta: ArrayLike) -> Array:
        return self.best_log_alpha(BevertonHolt, np.exp(log_beta))[1]


@dataclass(frozen=True)
class RickerFit(Ricker):
    """A fitted `Ricker`. `sigma` is the standard deviation of ln(recruits) about the curve."""

    sigma: float
    log_alpha_se: float
    beta_se: float
    _sample: _Sample = field(repr=False, compare=False)

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Estimate, lower and upper confidence limits (columns) of alpha, beta, smsy and umsy.

        Those of alpha, beta and umsy are exact, from Student's t. That of smsy spans every curve
        that the same test accepts, and has no upper limit if beta may be 0.
        """
        t = self._sample.student_t(level)
        sides = np.array([-t, t])
        low, high = self.beta + sides * self.beta_se
        betas = np.interp(ACROSS, [0, 1], [max(low, 1e-12 * high), high])
        smsy = _region_edge(Ricker, self._sample, betas, self.sigma, level).smsy
        alpha = _exp(np.log(self.alpha) + sides * self.log_alpha_se)
        return _interval_table(
            self,
            alpha=alpha,
            beta=[low, high],
            smsy=[np.min(smsy), math.inf if low <= 0 < np.max(smsy) else np.max(smsy)],
            umsy=Ricker(alpha, self.beta).umsy,
        )


@dataclass(frozen=True)
class BevertonHoltFit(BevertonHolt):
    """A fitted `BevertonHolt`. `sigma` is the standard deviation of ln(recruits) about it."""

    sigma: float
    _sample: _Sample = field(repr=False, compare=False)

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Estimate, lower and upper confidence limits (columns) of alpha, beta, smsy and umsy.

        These are profile intervals with Student's t. They are often too lopsided for a standard
        error to describe, and a limit that the data do not set is 0 or infinite.
        """
        sample, most = self._sample, self._sample.most_squares(self.sigma, level)

        def excess(log_beta: ArrayLike) -> Array:
            return sample.beverton_holt_squares(log_beta) - most

        best = float(np.log(self.beta))
        grid = np.union1d(sample.log_betas(), best)
        accepted = np.flatnonzero((excess(grid) <= 0) | (grid == best))
        first, last = accepted[0], accepted[-1]
        may_be_ray, may_be_level = first == 0, last == grid.size - 1
        low, high = grid[first], grid[last]
        if not may_be_ray and excess(low) < 0:
            low = brentq(excess, grid[first - 1], low)
        if not may_be_level and excess(high) < 0:
            high = brentq(excess, high, grid[last + 1])
        betas = np.exp(np.interp(ACROSS, [0, 1], [low, high]))
        edge = _region_edge(BevertonHolt, sample, betas, self.sigma, level)
        limits = {
            name: [np.min(getattr(edge, name)), np.max(getattr(edge, name))]
            for name in ("alpha", "beta", "smsy", "umsy")
        }
        if may_be_ray:
            limits["beta"][0] = 0.0
            if np.max(np.asarray(edge.alpha)[:, 0]) > 1:
                limits["smsy"][1] = math.inf
        if may_be_level:
            limits["alpha"][1] = limits["beta"][1] = math.inf
            limits["smsy"][0], limits["umsy"][1] = 0.0, 1.0
        return _interval_table(self, **limits)


def fit_ricker(spawners: ArrayLike, recruits: ArrayLike) -> RickerFit:
    """Fit a Ricker curve by regressing ln(R / S) on S. It gives the median recruitment.

    Pair each count of spawners with the recruits that they produced: three or more pairs, with no
    zero or blank. Data with no density dependence (beta at or below 0) are an InputError. The
    errors are taken to be independent and lognormal, and the spawners to be counted exactly.
    """
    sample = _checked(spawners, recruits)
    (slope, intercept), covariance = np.polyfit(sample.spawners, sample.log_ratio, 1, cov=True)
    if -slope * np.ptp(sample.spawners) < 1e-10:
        raise InputError(NO_DENSITY_DEPENDENCE)
    if intercept > MAX_LOG_ALPHA:
        raise InputError("spawners vary too little to fit a curve: alpha would overflow")
    beta_se, log_alpha_se = np.sqrt(np.diag(covariance)).tolist()
    _, squares = sample.best_log_alpha(Ricker, -slope)
    sigma = math.sqrt(squares / (sample.spawners.size - 2))
    return RickerFit(_exp(intercept), -slope, sigma, log_alpha_se, beta_se, sample)


def fit_beverton_holt(spawners: ArrayLike, recruits: ArrayLike) -> BevertonHoltFit:
    """Fit a Beverton-Holt curve by least squares on ln(recruits), under the rules of `fit_ricker`.

    Recruits that do not rise with spawners are an InputError too, because the best curve is then
    a level line and alpha is infinite.
    """
    sample = _checked(spawners, recruits)
    grid = sample.log_betas()
    squares = sample.beverton_holt_squares(grid)
    best = squares.argmin()
    ray, level_line = np.isclose(squares[[0, -1]], squares[best], rtol=1e-9, atol=0)
    if ray:
        raise InputError(NO_DENSITY_DEPENDENCE)
    if level_line:
        raise InputError(
            "recruits do not rise with spawners, so the best Beverton-Holt curve is a level line "
            f"at {np.exp(np.mean(sample.log_ratio + np.log(sample.spawners))):.4g} recruits and "
            "alpha cannot be estimated"
        )
    found = minimize_scalar(
        lambda shift: sample.beverton_holt_squares(grid[best] + shift),
        bounds=grid[[best - 1, best + 1]] - grid[best],
        options={"xatol": 1e-12},
    )
    if not found.success:
        raise ConvergenceError("the Beverton-Holt fit did not converge")
    beta = math.exp(grid[best] + found.x)
    log_alpha, least = sample.best_log_alpha(BevertonHolt, beta)
    sigma = math.sqrt(least / (sample.spawners.size - 2))
    return BevertonHoltFit(_exp(log_alpha), beta, sigma, sample)


def _region_edge(
    curve: type[Curve], sample: _Sample, betas: Array, sigma: float, level: float
) -> Curve:
    """The curves with the lowest (first row) and highest alpha that are accepted at each beta."""
    log_alpha, squares = sample.best_log_alpha(curve, betas)
    spare = np.maximum(sample.most_squares(sigma, level) - squares, 0)
    margin = np.sqrt(spare / sample.spawners.size)
    return curve(_exp(np.array([log_alpha - margin, log_alpha + margin])), betas)


def _exp(log_alpha: Array) -> Array:
    """Three scattered points can put a limit of alpha beyond the range of a float."""
    return np.exp(np.clip(log_alpha, -MAX_LOG_ALPHA, MAX_LOG_ALPHA))


def _interval_table(fit: Curve, **limits: ArrayLike) -> pd.DataFrame:
    rows = {name: [getattr(fit, name), *np.asarray(pair)] for name, pair in limits.items()}
    return pd.DataFrame.from_dict(rows, orient="index", columns=["estimate", "lower", "upper"])


def _checked(spawners: ArrayLike, recruits: ArrayLike) -> _Sample:
    spawners = checks.numbers("spawners", spawners, positive=True)
    recruits = checks.numbers("recruits", recruits, positive=True)
    if spawners.ndim != 1 or spawners.shape != recruits.shape:
        raise InputError(
            "spawners and recruits must be lists of the same length; "
            f"got shapes {spawners.shape} and {recruits.shape}"
        )
    if spawners.size < 3:
        raise InputError(f"spawners and recruits need at least 3 pairs; got {spawners.size}")
    if np.ptp(spawners) <= 1e-6 * spawners.max():
        raise InputError(f"spawners must vary to show a curve; all are {spawners[0]:g}")
    return _Sample(checks.frozen(spawners), np.log(recruits) - np.log(spawners))
