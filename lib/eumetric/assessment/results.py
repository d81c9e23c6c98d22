"""A stock's history, a fit and a retrospective analysis, as tidy tables."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtri

from eumetric import equilibrium
from eumetric._core.checks import Array
from eumetric._core.labels import tidy
from eumetric._core.numerics import ratio
from eumetric.assessment import model
from eumetric.assessment.records import Data

Z_95 = ndtri(0.975)
# Each yearly quantity's short name, and the unit that its columns end in.
UNITS = {"ssb": "_t", "f": "", "recruits": "_thousands"}


def yearly(data: Data, run: model.Run) -> Array:
    """SSB, F and recruits, on an axis before the years."""
    return np.stack([model.spawning_biomass(data, run.n), run.f[..., -1], run.n[..., 0]], axis=-2)


@dataclass(frozen=True, eq=False)
class History:
    """A stock through the years of its `data`."""

    data: Data = field(repr=False)
    _run: model.Run = field(repr=False)

    @cached_property
    def by_year(self) -> pd.DataFrame:
        """year, ssb_t on 1 January, f at the last age, and recruits_thousands."""
        names = [name + unit for name, unit in UNITS.items()]
        values = yearly(self.data, self._run)
        return pd.DataFrame({"year": self.data.years} | dict(zip(names, values, strict=True)))

    @cached_property
    def numbers(self) -> pd.DataFrame:
        """Thousands of fish on 1 January, in years by ages."""
        return self._years_by_ages(self._run.n)

    @cached_property
    def f_at_age(self) -> pd.DataFrame:
        """Fishing mortality, in years by ages."""
        return self._years_by_ages(self._run.f)

    @cached_property
    def selectivity(self) -> pd.DataFrame:
        """By age, with a column for "catch" and one for each survey."""
        return pd.DataFrame(self._run.s.T, self._ages, self.data.series, copy=True)

    @cached_property
    def biology(self) -> pd.DataFrame:
        """weight_kg, maturity and m, by age."""
        columns = {name: getattr(self.data, name) for name in ("weight_kg", "maturity", "m")}
        return pd.DataFrame(columns, self._ages)

    def stock(
        self, mean_f_from_age: int | None = None, mean_f_to_age: int | None = None
    ) -> equilibrium.Stock:
        """The stock for reference points, whose F is a mean over these ages if they are given.

        It spawns on 1 January, as in `by_year`. `equilibrium.reference_points` takes a fit too.
        """
        return equilibrium.Stock(
            ages=self.data.ages,
            selectivity=self.selectivity["catch"],
            **dict(self.biology.items()),
            mean_f_from_age=mean_f_from_age,
            mean_f_to_age=mean_f_to_age,
        )

    @property
    def _ages(self) -> pd.Index:
        return pd.Index(self.data.ages, name="age")

    def _years_by_ages(self, values: Array) -> pd.DataFrame:
        return pd.DataFrame(values, pd.Index(self.data.years, name="year"), self._ages, copy=True)


@dataclass(frozen=True, eq=False)
class Fit(History):
    """The stock that best explains the data. `nll` is its negative log-likelihood.

    `parameters` has each one's estimate, se, 95% interval (low, high) and status, by name. The
    status is "estimated", "fixed", "bound" or "ridge", and only the first has an interval.
    """

    nll: float
    parameters: pd.DataFrame = field(repr=False)
    _se_log: Array = field(repr=False)

    @cached_property
    def by_year(self) -> pd.DataFrame:
        """year, ssb_t on 1 January, f at the last age, and recruits_thousands.

        Each has a standard error and a 95% interval, as in se_log_ssb, ssb_low_t and ssb_high_t.
        These come from the curvature at the optimum, and are NaN where that would mislead. They
        take the model and the stated errors as true.
        """
        table = History(self.data, self._run).by_year
        for (name, unit), se in zip(UNITS.items(), self._se_log, strict=True):
            table[f"se_log_{name}"] = se
            table[f"{name}_low{unit}"] = table[name + unit] * np.exp(-Z_95 * se)
            table[f"{name}_high{unit}"] = table[name + unit] * np.exp(Z_95 * se)
        return table

    @cached_property
    def residuals(self) -> pd.DataFrame:
        """series, year, and the observed and predicted totals.

        The residual is ln(observed / predicted), in standard deviations. Blanks have no row.
        """
        seen = self.data._terms
        observed = np.stack(list(self.data.total.values()))
        predicted = (self._run.predicted * seen.weight_kg).sum(axis=-1)
        residual = (seen.log_total - np.log(predicted)) * np.sqrt(seen.precision)
        columns = {"observed": observed, "predicted": predicted, "residual": residual}
        return tidy(self._axes[:2], columns, keep=seen.precision > 0)

    @cached_property
    def age_residuals(self) -> pd.DataFrame:
        """series, year, age, and the observed and predicted shares of the ages that were sampled.

        The residual is Pearson's: their difference, in binomial standard deviations.
        """
        seen = self.data._terms
        aged = seen.fish.sum(axis=-1, keepdims=True)
        observed, sampled = ratio(seen.fish, aged), self._run.predicted * seen.sampled
        predicted = sampled / sampled.sum(axis=-1, keepdims=True)
        residual = ratio(observed - predicted, np.sqrt(ratio(predicted * (1 - predicted), aged)))
        columns = {"observed": observed, "predicted": predicted, "residual": residual}
        return tidy(self._axes, columns, keep=seen.sampled & (aged > 0))

    @property
    def _axes(self) -> list[dict[str, ArrayLike]]:
        return [{"series": self.data.series}, {"year": self.data.years}, {"age": self.data.ages}]


@dataclass(frozen=True, eq=False)
class Retrospective:
    """One model fitted to ever fewer years. `fits` has each fit by the number of years left off.

    Mohn's rho is the mean, over the shortened fits, of how far each one's last year lies above the
    full fit's value for that year. At 0.2, the last year has tended to be put 20% too high.
    """

    fits: Mapping[int, Fit] = field(repr=False)
    rho_ssb: float
    rho_f: float
    rho_recruits: float

    @cached_property
    def by_year(self) -> pd.DataFrame:
        """Every fit's `by_year`, with its number of years left off in the column peel."""
        tables = {peel: fit.by_year for peel, fit in self.fits.items()}
        return pd.concat(tables, names=["peel"]).reset_index("peel").reset_index(drop=True)
