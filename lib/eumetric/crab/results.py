"""Results by year, as arrays of scenarios and as tidy tables."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric._core.units import MONTHS_PER_YEAR
from eumetric.crab.stock import Stock


class Yearly:
    """Results in each of `years`, for scenarios of the given `shape`."""

    def __init__(self, years: Array, shape: tuple[int, ...], columns: Mapping[str, Array]) -> None:
        self.years, self.shape = years, shape
        self._columns = {
            name: np.broadcast_to(values, (*shape, len(years))) for name, values in columns.items()
        }

    def __repr__(self) -> str:
        span = f"{self.years[0]} to {self.years[-1]}"
        return f"<crab.{type(self).__name__}: {span}, scenarios of shape {self.shape}>"

    @cached_property
    def by_year(self) -> pd.DataFrame:
        """A row for each year. With scenarios, `scenario` numbers them in NumPy's flat order."""
        return self._tidy({"year": self.years}, self._columns)

    def array(self, column: str) -> Array:
        """One column of `by_year`, in the shape of the scenarios with years as a last axis."""
        checks.choice("column", column, self._columns)
        return self._columns[column]

    def mean(self, column: str, years: ArrayLike | None = None) -> Array:
        """The mean of a column over some `years`, or all, for each scenario."""
        chosen = self.years if years is None else checks.numbers("years", years)
        if not chosen.size or not np.isin(chosen, self.years).all():
            raise InputError(
                f"years must list years from {self.years[0]} to {self.years[-1]}; got {years!r}"
            )
        return self.array(column)[..., np.isin(self.years, chosen)].mean(axis=-1)

    def _tidy(self, axes: Mapping[str, ArrayLike], columns: Mapping[str, Array]) -> pd.DataFrame:
        if self.shape:
            axes = {"scenario": np.arange(math.prod(self.shape)), **axes}
        labels = np.meshgrid(*map(np.asarray, axes.values()), indexing="ij")
        cells = dict(zip(axes, labels, strict=True)) | dict(columns)
        return pd.DataFrame({name: values.ravel() for name, values in cells.items()})


class Run(Yearly):
    """What `simulate` returns. The columns of `by_year` are:

    - the fishery: catch_crabs, catch_lb, size_limit_in, effort_multiplier, potlifts (as fished),
      mean_weight_lb, crabs_per_potlift, exploitable_crabs (in January) and exploitation_rate;
    - the balance of both sexes: start_crabs + recruit_crabs = end_crabs + catch_crabs +
      handling_deaths + natural_deaths + aged_out_crabs, unless the December bug is on;
    - breeding: male_recruits, sex_ratio, size_ratio, share_mated and spawners (mated females).

    A ratio is 0 when there is nothing to divide by, as with the mean weight of no catch.
    """

    def __init__(
        self,
        stock: Stock,
        shape: tuple[int, ...],
        totals: Sequence[Mapping[str, Array]],
        sexes: Sequence[Mapping[str, Mapping[str, Array]]],
        months: Sequence[Mapping[str, Sequence[Array]]],
    ) -> None:
        columns = {name: _stack([year[name] for year in totals], shape) for name in totals[0]}
        super().__init__(stock.first_year + np.arange(len(totals)), shape, columns)
        self.stock, self._sexes, self._months = stock, sexes, months

    @cached_property
    def by_age(self) -> pd.DataFrame:
        """A row for each year, sex and age: January's crabs, and what became of them."""
        ages, first = self.stock.ages, self._sexes[0]
        groups = [sex for year in self._sexes for sex in year.values()]
        columns = {
            name: _stack([sex.get(name, 0.0) for sex in groups], (*self.shape, len(ages)))
            for name in first["male"]
        }
        axes = {"year": self.years, "sex": np.array([*first]), "age": ages}
        return self._tidy(axes, {name: part.swapaxes(-1, -2) for name, part in columns.items()})

    @cached_property
    def by_month(self) -> pd.DataFrame:
        """A row for each year and month: potlifts, catch_crabs and catch_lb."""
        columns = {
            name: _stack([month for year in self._months for month in year[name]], self.shape)
            for name in self._months[0]
        }
        return self._tidy({"year": self.years, "month": np.arange(MONTHS_PER_YEAR) + 1}, columns)


def _stack(parts: Sequence[ArrayLike], shape: tuple[int, ...]) -> Array:
    stacked = np.empty((*shape, len(parts)))
    for position, part in enumerate(parts):
        stacked[..., position] = part
    return stacked
