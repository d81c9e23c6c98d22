"""Fit the model to catches and an index, with intervals, profiles and a bootstrap."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Annotated, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric._core import checks, fitting, labels
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, warn
from eumetric._core.fields import Number
from eumetric._core.squares import (
    Squares,
    normal_nll,
)
from eumetric.surplus.loading import checked_series
from eumetric.surplus.model import Schaefer
from eumetric.surplus.search import estimates, schaefer_squares

MOST_REFITS = 100_000


@dataclass(frozen=True, eq=False, kw_only=True)
class SchaeferFit(Schaefer):
    """The stock from `fit_schaefer`, its `first_biomass`, and the data that it was fitted to."""

    first_biomass: Annotated[float, Number(positive=True)]
    unfished_start: bool
    years: Array = field(repr=False)
    catch: Array = field(repr=False)
    index: Array = field(repr=False)

    @property
    def biomass(self) -> Array:
        """Biomass at the start of each year, and then after the last catch."""
        return self.project(self.catch, self.first_biomass)

    @property
    def depletion(self) -> float:
        """Biomass after the last catch, as a share of K."""
        return float(self.biomass[-1] / self.k)

    @property
    def q(self) -> float:
        """Catchability: the index for a unit of biomass."""
        return float(np.exp(np.nanmean(np.log(self.index / self.biomass[:-1]))))

    @property
    def residuals(self) -> Array:
        """The logarithm of each year's index over the fitted one; NaN where there is no index."""
        return np.log(self.index / (self.q * self.biomass[:-1]))

    @property
    def sigma(self) -> float:
        """The root mean square of the residuals."""
        return float(np.sqrt(np.nanmean(self.residuals**2)))

    @property
    def nll(self) -> float:
        """The negative log-likelihood."""
        return normal_nll(np.nansum(self.residuals**2), self._squares.n)

    @property
    def by_year(self) -> pd.DataFrame:
        """The data beside the fit, with a row for each year."""
        biomass = self.biomass[:-1]
        columns = {
            "catch": self.catch,
            "biomass": biomass,
            "harvest_rate": self.catch / biomass,
            "index": self.index,
            "fitted_index": self.q * biomass,
            "residual": self.residuals,
        }
        return labels.tidy([{"year": self.years}], columns)

    def interval(
        self, name: str, level: float = 0.95, *, small_sample: bool = False
    ) -> tuple[float, float]:
        """The profile interval of "r", "k", "msy", "bmsy", "umsy" or "first_biomass".

        An end that the data leave open is 0 or infinite. At 0.95 the ends are where the deviance
        is 3.84, which is too soon for a short series. `small_sample` widens them by Student's t.
        """
        return self._squares.interval(name, self._x, level, small_sample)

    def profile(self, name: str, values: ArrayLike) -> pd.DataFrame:
        """The refit with one quantity held at each value. `deviance` is twice the rise in NLL."""
        return self._squares.profile(name, values, self._x)

    def bootstrap(self, refits: int = 500, seed: int = 0) -> pd.DataFrame:
        """A row of estimates for each refit to the fitted index with its residuals drawn anew.

        They are drawn with replacement, and enlarged to make up for what the fit absorbed. Each
        search starts from this fit. Refits that end `on_bound` are kept, with a warning if they
        are enough to set the end of a 95% interval. The limit is 100,000 refits.
        """
        refits = checks.whole_number("refits", refits, minimum=1)
        checks.within_limit("refits", refits, MOST_REFITS)
        random = np.random.default_rng(checks.whole_number("seed", seed))
        squares, fitted = self._squares, self.index / np.exp(self.residuals)
        errors = self.residuals[~np.isnan(self.index)]
        errors *= np.sqrt(squares.n / squares.degrees_of_freedom)
        rows = []
        for _ in range(refits):
            index = fitted * np.exp(random.choice(errors, fitted.size))
            x = schaefer_squares(self.catch, index, self.unfished_start).search(self._x).x
            refit = replace(self, index=index, **estimates(x, self.catch))
            names = ["r", "k", "first_biomass", "q", "msy", "bmsy", "umsy", "depletion"]
            on_bound = fitting.on_bounds(x, squares.bounds).any()
            rows.append({name: getattr(refit, name) for name in names} | {"on_bound": on_bound})
        table = pd.DataFrame(rows)
        if (stopped := table.on_bound.sum()) > 0.025 * refits:
            warn(f"{stopped} of {refits} refits ended on a bound; trust `interval` instead")
        return table

    @cached_property
    def _squares(self) -> Squares:
        return schaefer_squares(self.catch, self.index, self.unfished_start)

    @property
    def _x(self) -> Array:
        sizes = [self.k] if self.unfished_start else [self.k, self.first_biomass]
        return np.log([self.r, *(sizes / self.catch.max())])


def fit_schaefer(catch: ArrayLike, index: ArrayLike, unfished_start: bool = True) -> SchaeferFit:
    """Fit r and K to each year's `catch` and `index`, with no starting values.

    The stock starts at K or, without `unfished_start`, at a biomass that is estimated too. Every
    year needs a catch, for at most 1,000 years. An index that is NaN, or a year that a Series
    leaves out, was not surveyed. A warning says if the data cannot rule out an r of 0 or 2, or a
    K without limit.
    """
    checks.flag("unfished_start", unfished_start)
    years, catch, index = checked_series(catch, index)
    if not catch[:-1].any():
        raise InputError(
            "there is no catch before the last year, so nothing shows the stock's size"
        )
    squares = schaefer_squares(catch, index, unfished_start)
    if squares.degrees_of_freedom < 1:
        needed = squares.n - squares.degrees_of_freedom + 1
        raise InputError(f"this fit needs an index in at least {needed} years; got {squares.n}")
    r_bounds, k_bounds = squares.bounds[:2]
    x = squares.fit(
        [("r", r_bounds[0]), ("r", r_bounds[1]), ("k", k_bounds[1])],
        "r and k need an index that falls under fishing and then recovers. See `interval`",
    )
    data: dict[str, Any] = {"years": years, "catch": catch, "index": index}
    fit = SchaeferFit(**estimates(x, catch), unfished_start=unfished_start, **data)
    if fit.biomass.min() < 1e-3 * catch.max():
        fitting.warn_if_unsettled(
            ["biomass"], [], "the catches leave next to nothing of this stock"
        )
    return fit
