r"""Spawner-recruit curves, their fits to data, and the harvest that they can sustain.

:math:`S` spawners leave :math:`R` recruits: :math:`\alpha` each, less those that crowding kills.

**Ricker.** If the parents do the crowding, they add the death rate :math:`\beta S`:

.. math:: R = \alpha S\,e^{-\beta S}

**Beverton-Holt.** If the :math:`N` young do, :math:`\alpha S` of them thin out for a unit of time:

.. math:: \frac{dN}{dt} = -\frac{\beta}{\alpha}\,N^2, \qquad R = \frac{\alpha S}{1 + \beta S}

**The surplus** :math:`R - S` is largest where the curve's slope is 1. For the Ricker curve that is

.. math:: \alpha \left(1 - \beta S\right) e^{-\beta S} = 1

Lambert's :math:`\mathcal{W}` solves it, and the harvest rate there is :math:`\beta S_\text{MSY}`:

.. math:: S_\text{MSY} = \frac{1 - \mathcal{W}(e/\alpha)}{\beta}

Hilborn's approximation, which the coastwide model uses, comes close:

.. math:: S_\text{MSY} \approx \frac{\ln\alpha}{\beta} \left(0.5 - 0.07 \ln\alpha\right)

**A fit** is by least squares in logarithms, where the Ricker curve is a straight line:

.. math:: \ln \frac{R}{S} = \ln\alpha - \beta S

For Beverton-Holt, the crowding :math:`\beta S` becomes :math:`\ln(1 + \beta S)`.

**The mean** is above this median curve, if the residuals have the standard deviation
:math:`\sigma`:

.. math:: \bar R = \alpha S\,e^{-\beta S}\,e^{\sigma^2/2}

A fit's `smsy`, `umsy` and `msy` are for the median. Its `mean` is the other curve, which is for a
fixed escapement: a Ricker stock's best fixed harvest rate is the median's. Intervals take years as
independent, and can be far too narrow if luck comes in runs. `eumetric.escapement` allows for that.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, fields, replace
from typing import Annotated, Self, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq, minimize_scalar
from scipy.special import lambertw

from eumetric._core import checks, labels, old_names
from eumetric._core.checks import Array
from eumetric._core.errors import ConvergenceError, InputError, warn
from eumetric._core.fields import Number
from eumetric._core.numerics import blocks, student_t
from eumetric._core.records import Record

__all__ = [
    "BevertonHolt",
    "BevertonHoltFit",
    "Ricker",
    "RickerFit",
    "fit_beverton_holt",
    "fit_ricker",
]
__getattr__ = old_names.served(__name__)

Parameter: TypeAlias = float | Array

# Beyond these values of ln(beta * typical S), a Beverton-Holt curve is a ray or a level line.
LOG_DENSITIES = np.linspace(-16, 16, 321)
# Shares of the way across a confidence region, closest together where its edge turns fastest.
ACROSS = (1 - np.cos(np.linspace(0, np.pi, 4001))) / 2
MAX_LOG_ALPHA = 600
NO_DENSITY_DEPENDENCE = (
    "these spawners and recruits show no density dependence: recruits per spawner do not fall as "
    "spawners rise, so beta would be 0 or less and the stock would have no limit"
)
MOST_PAIRS = 1_000_000
# Typical recruits per spawner, when both are counted in one unit.
USUAL_RATIO = (0.02, 200)
# A curve that is within this share of a ray or a level line, over all the data, is as good as one.
LEAST_BEND = 0.01


class _Positive(Number):
    """One number, or an array of them for as many curves."""

    def check(self, name: str, value: ArrayLike) -> Parameter:
        array = self.array(name, value)
        return array if array.ndim else float(array)


@dataclass(frozen=True, eq=False)
class Curve(Record, ABC):
    """Recruits from spawners: `alpha` per spawner when they are scarce, and fewer as they crowd.

    The parameters broadcast. If they are Series, the results follow the order of the first.
    """

    alpha: Annotated[Parameter, _Positive(positive=True)]
    beta: Annotated[Parameter, _Positive(positive=True)]

    def __post_init__(self) -> None:
        given = labels.aligned(alpha=self.alpha, beta=self.beta)
        labelled = {name: one.copy() for name, one in given.items() if isinstance(one, pd.Series)}
        vars(self).update(given, _labelled=labelled)
        super().__post_init__()
        checks.common_shape(alpha=np.asarray(self.alpha), beta=np.asarray(self.beta))

    def recruits(self, spawners: ArrayLike) -> Array:
        """The recruits that these spawners produce."""
        spawners = self._checked("spawners", spawners)
        return self.alpha * spawners * np.exp(-self.crowding(self.beta * spawners))

    def equilibrium_spawners(self, spawners_per_recruit: ArrayLike = 1.0) -> Array:
        """The spawners at which the stock just replaces itself, or 0 if it dies out.

        For fish that spawn once, `spawners_per_recruit` is 1 minus the harvest rate.
        """
        gain = self.alpha * self._checked("spawners_per_recruit", spawners_per_recruit)
        return self._density_at_replacement(np.maximum(gain, 1)) / self.beta

    def equilibrium_recruits(self, spawners_per_recruit: ArrayLike = 1.0) -> Array:
        """The recruits at that equilibrium, or 0 if the stock dies out."""
        return self.recruits(self.equilibrium_spawners(spawners_per_recruit))

    @property
    @abstractmethod
    def umsy(self) -> Parameter:
        """The share of recruits to catch for the largest lasting catch; 0 if alpha is 1 or less."""

    @property
    @abstractmethod
    def smsy(self) -> Parameter:
        """The spawners that give the largest surplus, R - S; 0 if alpha is 1 or less."""

    @property
    def msy(self) -> Parameter:
        """The maximum sustainable yield: the largest surplus, in the unit of the recruits."""
        return self.umsy * self.recruits(self.smsy)

    @staticmethod
    @abstractmethod
    def crowding(density: Array) -> Array:
        """The instantaneous mortality of the young that is due to a density of beta * S."""

    @staticmethod
    @abstractmethod
    def _density_at_replacement(gain: Array) -> Array:
        """The beta * S at which crowding cancels this gain per generation."""

    def _doubt_units(self) -> None:
        """Only a fitted curve has data by which to judge them."""

    def _checked(self, name: str, value: ArrayLike) -> Array:
        if isinstance(value, pd.Series):
            value = labels.aligned(**vars(self).get("_labelled", {}), **{name: value})[name]
        array = checks.numbers(name, value)
        checks.common_shape(
            alpha=np.asarray(self.alpha), beta=np.asarray(self.beta), **{name: array}
        )
        return array


@dataclass(frozen=True, eq=False)
class Ricker(Curve):
    """R = alpha S exp(-beta S), a dome with its top at S = 1 / beta.

    `alpha` is in recruits per spawner (not its logarithm), and `beta` is per unit of spawners.
    `smsy`, `umsy` and `msy` take a recruit that is not caught to be one spawner, as for salmon.
    With `alpha` at or below 1 there is then no surplus, and all three are 0.
    """

    @property
    def umsy(self) -> Parameter:
        """The harvest rate for the largest lasting catch, 1 - W(e / alpha), by Lambert's W."""
        self._doubt_units()
        return np.where(self.alpha > 1, 1 - lambertw(np.e / self.alpha).real, 0.0)[()]

    @property
    def smsy(self) -> Parameter:
        """The spawners that give the largest surplus, umsy / beta."""
        return self.umsy / self.beta

    @staticmethod
    def crowding(density: Array) -> Array:
        """The instantaneous mortality of the young that is due to a density of beta * S."""
        return density

    @staticmethod
    def _density_at_replacement(gain: Array) -> Array:
        return np.log(gain)


@dataclass(frozen=True, eq=False)
class BevertonHolt(Curve):
    """R = alpha S / (1 + beta S), which rises towards a ceiling of alpha / beta.

    The units, and the rules for `smsy`, `umsy` and `msy`, are those of `Ricker`. A curve written
    as R = 1 / (A1 + A2 / S) has alpha = 1 / A2 and beta = A1 / A2.
    """

    @property
    def umsy(self) -> Parameter:
        """The harvest rate for the largest lasting catch, 1 - 1 / sqrt(alpha)."""
        self._doubt_units()
        return 1 - 1 / np.sqrt(np.maximum(self.alpha, 1))

    @property
    def smsy(self) -> Parameter:
        """The spawners that give the largest surplus, (sqrt(alpha) - 1) / beta."""
        return self.umsy * np.sqrt(self.alpha) / self.beta

    @staticmethod
    def crowding(density: Array) -> Array:
        """The instantaneous mortality of the young that is due to a density of beta * S."""
        return np.log1p(density)

    @staticmethod
    def _density_at_replacement(gain: Array) -> Array:
        return gain - 1


@dataclass(frozen=True, eq=False)
class _Sample(Record):
    spawners: Array
    log_ratio: Array

    def best_log_alpha(self, curve: type[Curve], beta: ArrayLike) -> tuple[Array, Array]:
        """For each beta, the best ln(alpha) and the sum of squares that it leaves."""
        betas = np.reshape(beta, (-1, 1))
        log_alpha, squares = np.empty((2, betas.size))
        for block in blocks(betas.size, self.spawners.size):
            each = self.log_ratio + curve.crowding(betas[block] * self.spawners)
            log_alpha[block], squares[block] = each.mean(axis=1), each.var(axis=1) * each.shape[1]
        return log_alpha.reshape(np.shape(beta)), squares.reshape(np.shape(beta))

    def student_t(self, level: float) -> float:
        return student_t(level, self.spawners.size - 2)

    def most_squares(self, sigma: float, level: float) -> float:
        """The largest sum of squares that the t test does not reject."""
        return sigma**2 * (self.spawners.size - 2 + self.student_t(level) ** 2)

    def log_betas(self) -> Array:
        return LOG_DENSITIES - np.log(self.spawners).mean()

    def beverton_holt_squares(self, log_beta: ArrayLike) -> Array:
        return self.best_log_alpha(BevertonHolt, np.exp(log_beta))[1]


@dataclass(frozen=True, eq=False)
class _Fit(Curve):
    """A curve that keeps its data, and the estimates that they gave."""

    sigma: Annotated[float, Number()]
    _sample: _Sample = field(repr=False, kw_only=True)
    _estimates: tuple[float, ...] = field(repr=False, kw_only=True)

    @property
    def mean(self) -> Self:
        """The curve of mean recruitment, whose intervals take `sigma` as known."""
        return replace(self, alpha=self._estimates[0] * math.exp(self.sigma**2 / 2))

    @property
    def residuals(self) -> Array:
        """ln(recruits / median recruits) of each pair, in the order of the spawners."""
        density = self._estimates[1] * self._sample.spawners
        return self._sample.log_ratio + self.crowding(density) - math.log(self._estimates[0])

    def _data(self) -> _Sample:
        """The data behind the intervals. A new alpha scales the recruits, as for their mean."""
        alpha, *others = (getattr(self, one.name) for one in fields(self) if one.repr)
        if any(map(np.ndim, [alpha, *others])) or tuple(others) != self._estimates[1:]:
            raise InputError(
                "this fit's estimates were replaced, so its data give no intervals for them; "
                "fit the changed data, or replace only alpha, by one number"
            )
        shift = math.log(alpha / self._estimates[0])
        return _Sample(self._sample.spawners, self._sample.log_ratio + shift)

    def _doubt_units(self) -> None:
        ratio = np.exp(self._sample.log_ratio.mean()) * np.max(self.alpha) / self._estimates[0]
        if not USUAL_RATIO[0] < ratio < USUAL_RATIO[1]:
            warn(
                f"the data have about {ratio:.3g} recruits per spawner, but smsy, umsy and msy "
                "take a recruit to be one spawner; is one of them in thousands, or a weight?"
            )


@dataclass(frozen=True, eq=False)
class RickerFit(Ricker, _Fit):
    """A fitted `Ricker`. `sigma` is the standard deviation of ln(recruits) about the curve."""

    log_alpha_se: Annotated[float, Number()]
    beta_se: Annotated[float, Number()]

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Estimate, lower and upper confidence limits (columns) of alpha, beta, smsy and umsy.

        Those of alpha, beta and umsy are exact, from Student's t. That of smsy spans every curve
        that the same test accepts, and has no upper limit if beta may be 0.
        """
        sample = self._data()
        t = sample.student_t(level)
        sides = np.array([-t, t])
        low, high = self.beta + sides * self.beta_se
        betas = np.interp(ACROSS, [0, 1], [max(low, 1e-12 * high), high])
        smsy = _region_edge(Ricker, sample, betas, self.sigma, level).smsy
        alpha = _exp(np.log(self.alpha) + sides * self.log_alpha_se)
        return _interval_table(
            self,
            alpha=alpha,
            beta=[low, high],
            smsy=[np.min(smsy), math.inf if low <= 0 < np.max(smsy) else np.max(smsy)],
            umsy=Ricker(alpha, self.beta).umsy,
        )


@dataclass(frozen=True, eq=False)
class BevertonHoltFit(BevertonHolt, _Fit):
    """A fitted `BevertonHolt`. `sigma` is the standard deviation of ln(recruits) about it."""

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Estimate, lower and upper confidence limits (columns) of alpha, beta, smsy and umsy.

        These are profile intervals with Student's t. They are often too lopsided for a standard
        error to describe, and a limit that the data do not set is 0 or infinite.
        """
        sample = self._data()
        most = sample.most_squares(self.sigma, level)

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

    Pair each count of spawners with the recruits that they produced: from three to a million pairs,
    with no zero or blank. Two Series are paired by their labels. Data with no density dependence
    (beta at or below 0) are an InputError. The errors are taken to be independent and lognormal,
    and the spawners to be counted exactly.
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
    _doubt_bend(-slope * sample.spawners.max())
    found = float(_exp(intercept)), float(-slope), sigma, log_alpha_se, beta_se
    return RickerFit(*found, _sample=sample, _estimates=found)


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
    _doubt_bend(beta * sample.spawners.max())
    if beta * sample.spawners.min() > 1 / LEAST_BEND:
        warn("the fitted curve is all but level over these spawners, so they do not set alpha")
    estimates = float(_exp(log_alpha)), beta, sigma
    return BevertonHoltFit(*estimates, _sample=sample, _estimates=estimates)


def _doubt_bend(highest_density: float) -> None:
    if highest_density < LEAST_BEND:
        warn("the fitted curve is all but straight over these spawners, so they do not set beta")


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
    paired = labels.aligned(spawners=spawners, recruits=recruits)
    spawners, recruits = (checks.numbers(*one, positive=True) for one in paired.items())
    checks.within_limit("the number of pairs", spawners.size, MOST_PAIRS, "fit a sample of them")
    if spawners.ndim != 1 or spawners.shape != recruits.shape:
        raise InputError(
            "spawners and recruits must be lists of the same length; "
            f"got shapes {spawners.shape} and {recruits.shape}"
        )
    if spawners.size < 3:
        raise InputError(f"spawners and recruits need at least 3 pairs; got {spawners.size}")
    if np.ptp(spawners) <= 1e-6 * spawners.max():
        raise InputError(f"spawners must vary to show a curve; all are {spawners[0]:g}")
    return _Sample(spawners, np.log(recruits) - np.log(spawners))
