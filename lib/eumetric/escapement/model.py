r"""Fit a Ricker curve to broods whose luck comes in runs, and find the escapements that do well.

**Residuals** :math:`\delta_y` have the standard deviation :math:`\sigma`. Each keeps the part
:math:`\phi`, the autocorrelation, of the one before:

.. math:: \ln \frac{R_y}{S_y} = \ln\alpha - \beta S_y + \delta_y

So what is new in a residual is independent of the others, and has the same :math:`\sigma`:

.. math:: \frac{\delta_y - \phi\,\delta_{y-1}}{\sqrt{1 - \phi^2}}

Across a gap of :math:`k` years, :math:`\phi^k` takes the place of :math:`\phi`. Treat both sides of
the regression in this way, and least squares applies again.

**Intervals.** The data say little about :math:`\phi`, so no one value is trusted. Each from -0.99
to 0.99 is weighted by its restricted likelihood, and curves are drawn from all of their
regressions. These are Bayesian intervals, with flat priors on :math:`\phi`, :math:`\ln\alpha`,
:math:`\beta` and :math:`\ln\sigma`. The estimates are those at the median :math:`\phi`.
Spawners are taken to be counted exactly, and the intervals are too narrow if they are not.
``python -m benchmarks goals`` measures the coverage.

**A goal** is the range of :math:`S` whose surplus is within some share :math:`p` of the largest:

.. math:: R(S) - S \ge p\,\text{MSY}
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from eumetric import recruitment, tables
from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric._core.fields import Flag, Number, Proportion
from eumetric._core.records import Each, Record
from eumetric._core.units import WHOLE
from eumetric.recruitment import BevertonHolt, Curve, Ricker, RickerFit

AUTOCORRELATIONS = np.linspace(-0.99, 0.99, 199)
# A limit then moves by about 1% with the seed.
DRAWS = 20_000
LEAST_BROODS, MOST_BROODS = 6, 10_000
# Stands in for a beta of 0 or less, which sets no limit to the stock.
NO_CROWDING = 1e-30
SHARE = Proportion(positive=True)
BROODS = {
    "brood_year": WHOLE,
    "spawners": Number(blanks=True),
    "recruits": Number(blanks=True),
    "complete": Flag(optional=True, default=True),
}


class _Regression(NamedTuple):
    """Least squares, with a row for each of the autocorrelations."""

    estimates: Array  # ln(alpha) and beta
    spread: Array  # Times sigma and two normal draws, it gives their errors.
    squares: Array
    log_likelihood: Array


@dataclass(frozen=True, eq=False)
class Fit(Record):
    """A Ricker curve with autocorrelated residuals, fitted to these complete broods."""

    brood_years: Annotated[Array, Each(WHOLE, "year")]
    spawners: Annotated[Array, Each(Number(positive=True), "year")]
    recruits: Annotated[Array, Each(Number(positive=True), "year")]

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.brood_years.size == self.spawners.size == self.recruits.size:
            raise InputError("brood_years, spawners and recruits must have the same length")
        _require_enough(self.spawners.size)
        checks.within_limit("the number of broods", self.spawners.size, MOST_BROODS, "fit fewer")
        if (np.diff(self.brood_years) <= 0).any():
            raise InputError("brood_years must rise, with none twice")
        # The plain fit refuses data that show no curve, and its Smsy doubts their units.
        _ = self.independent.smsy
        if self._regressions.estimates[self._middle, 1] <= 0:
            raise InputError(
                f"with autocorrelation allowed for, {recruitment.NO_DENSITY_DEPENDENCE}"
            )

    @cached_property
    def independent(self) -> RickerFit:
        """The plain regression, which takes each brood's luck to be new."""
        return recruitment.fit_ricker(self.spawners, self.recruits)

    @property
    def autocorrelation(self) -> float:
        """How much of one brood's residual is kept by the next."""
        return float(AUTOCORRELATIONS[self._middle])

    @property
    def sigma(self) -> float:
        """The standard deviation of the residuals in the long run, with the part that is kept."""
        return math.sqrt(self._regressions.squares[self._middle] / (self.spawners.size - 2))

    @property
    def median(self) -> Ricker:
        """The curve of median recruitment."""
        log_alpha, beta = self._regressions.estimates[self._middle]
        return Ricker(math.exp(log_alpha), beta)

    @property
    def mean(self) -> Ricker:
        """The curve of mean recruitment, which gives the average surplus of a fixed escapement."""
        return Ricker(self.median.alpha * math.exp(self.sigma**2 / 2), self.median.beta)

    @property
    def residuals(self) -> pd.Series:
        """ln(recruits / median recruits), by brood year."""
        years = pd.Index(self.brood_years.astype(int), name="brood_year")
        misses = np.log(self.recruits / self.median.recruits(self.spawners))
        return pd.Series(misses, years, name="residual")

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Estimate, lower and upper limits (columns) of the parameters, smsy, umsy and msy.

        Rows that end in _mean are of mean recruitment, and the others of the median. A stock that
        may have no limit has an infinite upper one, and one that may have no surplus a lower of 0.
        """
        if checks.proportion("level", level) in (0, 1):
            raise InputError(f"level must be between 0 and 1, such as 0.95; got {level:g}")
        phi, sigma, log_alpha, beta = self._draws
        median, mean = _curves(log_alpha, beta), _curves(log_alpha + sigma**2 / 2, beta)
        smsy, smsy_mean = median.smsy, mean.smsy

        def unlimited(fish: ArrayLike) -> Array:
            return np.where((beta <= 0) & (np.asarray(fish) > 0), math.inf, fish)

        rows = {
            "alpha": (self.median.alpha, median.alpha),
            "beta": (self.median.beta, beta),
            "sigma": (self.sigma, sigma),
            "autocorrelation": (self.autocorrelation, phi),
            "umsy": (self.median.umsy, median.beta * smsy),
            "smsy": (self.median.smsy, unlimited(smsy)),
            "msy": (self.median.msy, unlimited(median.recruits(smsy) - smsy)),
            "smsy_mean": (self.mean.smsy, unlimited(smsy_mean)),
            "msy_mean": (self.mean.msy, unlimited(mean.recruits(smsy_mean) - smsy_mean)),
        }
        tails = [(1 - level) / 2, (1 + level) / 2]
        limits = {
            name: [estimate, *np.quantile(drawn, tails, method="inverted_cdf")]
            for name, (estimate, drawn) in rows.items()
        }
        return pd.DataFrame(limits, ["estimate", "lower", "upper"]).T

    def yield_profile(self, spawners: ArrayLike, share: float = 0.9) -> pd.Series:
        """For each escapement, the chance that its mean surplus is at least this `share` of MSY."""
        goals = np.atleast_1d(checks.numbers("spawners", spawners)).ravel()
        checks.within_limit("the number of escapements", goals.size, 10_000)
        _, sigma, log_alpha, beta = self._draws
        curves = _curves(log_alpha + sigma**2 / 2, beta)
        enough = SHARE.check("share", share) * curves.msy
        chances = [np.mean(curves.recruits(goal) - goal > enough) for goal in goals]
        return pd.Series(chances, pd.Index(goals, name="spawners"), name="chance")

    @cached_property
    def _regressions(self) -> _Regression:
        s, n = self.spawners, self.spawners.size
        kept = np.zeros((AUTOCORRELATIONS.size, n, 1))
        kept[:, 1:, 0] = AUTOCORRELATIONS[:, None] ** np.diff(self.brood_years)
        both_sides = np.column_stack([np.ones(n), -s, np.log(self.recruits / s)])
        news = (both_sides - kept * np.roll(both_sides, 1, axis=0)) / np.sqrt(1 - kept**2)
        x, y = news[..., :2], news[..., 2:]
        q, r = np.linalg.qr(x)
        estimates = np.linalg.solve(r, q.mT @ y)
        # Invented broods may lie exactly on a curve.
        squares = np.maximum(np.sum((y - x @ estimates) ** 2, axis=(1, 2)), 1e-20)
        determinants = np.log(1 - kept**2).sum(axis=(1, 2)) + np.log(np.linalg.det(r) ** 2)
        log_likelihood = -(determinants + (n - 2) * np.log(squares)) / 2
        return _Regression(estimates[..., 0], np.linalg.inv(r), squares, log_likelihood)

    @cached_property
    def _weights(self) -> Array:
        log_likelihood = self._regressions.log_likelihood
        likelihood = np.exp(log_likelihood - log_likelihood.max())
        return likelihood / likelihood.sum()

    @property
    def _middle(self) -> int:
        return int(np.searchsorted(self._weights.cumsum(), 0.5))

    @cached_property
    def _draws(self) -> tuple[Array, Array, Array, Array]:
        """Autocorrelation, sigma, ln(alpha) and beta. The same data give the same draws."""
        random, fitted = np.random.default_rng(0), self._regressions
        which = random.choice(AUTOCORRELATIONS.size, DRAWS, p=self._weights)
        sigma = np.sqrt(fitted.squares[which] / random.chisquare(self.spawners.size - 2, DRAWS))
        errors = (fitted.spread[which] @ random.normal(size=(DRAWS, 2, 1)))[..., 0]
        log_alpha, beta = (fitted.estimates[which] + sigma[:, None] * errors).T
        return AUTOCORRELATIONS[which], sigma, log_alpha, beta


def fit(broods: pd.DataFrame) -> Fit:
    """Fit the complete broods of a `brood_table`, of which there must be from 6 to 10,000.

    Any table with brood_year, spawners and recruits will do. A brood is left out if either number
    is blank, or if a column `complete` says that it is not.
    """
    table = tables.read_frame("broods", broods, BROODS, key=["brood_year"])
    whole = table.rows[table.rows.complete].dropna().sort_values("brood_year")
    _require_enough(len(whole))
    for year in whole.brood_year[(whole.spawners == 0) | (whole.recruits == 0)]:
        raise InputError(
            f"the brood of {year} has 0 spawners or 0 recruits, which a fit in logarithms cannot "
            "take; if the fish were not counted, leave the cell blank"
        )
    return Fit(*whole[["brood_year", "spawners", "recruits"]].to_numpy().T)


def goal_range(curve: Curve, share: float = 0.9) -> tuple[float, float]:
    """The least and most spawners whose surplus is this `share` of MSY. Give a fit's `mean`."""
    checks.instance("curve", curve, Ricker, BevertonHolt)
    if np.ndim(curve.alpha) or np.ndim(curve.beta):
        raise InputError("curve must have one alpha and one beta; take several curves in a loop")
    if curve.alpha <= 1:
        raise InputError(
            f"alpha is {curve.alpha:.3g}, so the stock does not replace itself: no escapement "
            "gives a surplus, and there is no goal for yield"
        )
    best, enough = float(curve.smsy), SHARE.check("share", share) * curve.msy

    def spare(spawners: float) -> float:
        return float(curve.recruits(spawners) - spawners - enough)

    if spare(best) <= 0:
        return best, best
    return brentq(spare, 0, best), brentq(spare, best, 2 * curve.equilibrium_spawners())


def _require_enough(broods: int) -> None:
    if broods < LEAST_BROODS:
        raise InputError(
            f"a fit needs {LEAST_BROODS} or more complete broods, with both spawners and recruits; "
            f"got {broods}"
        )


def _curves(log_alpha: Array, beta: Array) -> Ricker:
    """A short or drifting series can put a drawn alpha beyond the range of a float."""
    return Ricker(np.exp(np.clip(log_alpha, -100, 100)), np.maximum(beta, NO_CROWDING))
