"""The inputs: a stock's biology, and what was seen of it in the catch and in surveys."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, warn
from eumetric._core.fields import Label, Number, Proportion
from eumetric._core.records import Each, Keyed, Record, derived, locked
from eumetric._core.units import RATE_ANNUAL, WEIGHT_KG, WHOLE

CATCH = "catch"
# A dozen shares that were each rounded to two decimals may miss 1 by this much.
SHARE_TOLERANCE = 0.03


@dataclass(frozen=True, kw_only=True)
class Observed(Number):
    """A number that may be blank: an empty cell in a table, and NaN or None in Python."""

    blanks: bool = True

    def array(self, name: str, value: ArrayLike) -> Array:
        try:
            array: Array = np.ma.filled(np.ma.asarray(value, dtype=float), np.nan)
        except (TypeError, ValueError):
            return super().array(name, value)
        super().array(name, np.where(np.isnan(array), 1, array))
        return array


@dataclass(frozen=True, kw_only=True)
class Share(Observed, Proportion):
    """A proportion that may be blank."""


CV = Observed(positive=True, usual=(0, 3), slip="is it a percentage? 20% is 0.2")
SURVEY_WEIGHT = Observed(positive=True, unit="kg", usual=WEIGHT_KG.usual, slip=WEIGHT_KG.slip)
NATURAL_MORTALITY = replace(RATE_ANNUAL, positive=True)
# The fields of `Data` that have an entry for each series.
OBSERVATIONS = {
    "total": Each(Observed(), "year"),
    "cv": Each(CV, "year", broadcast=True),
    "ess": Each(Observed(), "year", broadcast=True),
    "shares": Each(Share(), "year", "age"),
}


class Terms(NamedTuple):
    """The observations as the likelihood takes them, by series, year and perhaps age.

    `precision` is 1 / ln(1 + cv²), and `fish` is ess times the share. Both are 0 for a blank.
    """

    log_total: Array
    precision: Array
    fish: Array
    sampled: Array
    weight_kg: Array


@dataclass(frozen=True, eq=False)
class Data(Record):
    """All that is known of a stock. NaN marks what was not observed.

    The last of the `ages` is a plus group, and `m` is natural mortality per year. `surveys` has
    each survey's name, and the fraction of the year that has gone when it is made.

    `total`, `cv`, `ess` and `shares` each have an entry for "catch" and one for every survey. The
    catch's total is in tonnes, and 0 is a year with no fishing. A survey's is a biomass in any
    unit, of fish that weigh `survey_weight_kg`, or `weight_kg` if that is None. `cv` is a total's
    coefficient of variation. `shares` are of the number of fish, and count for as much as a random
    sample of `ess` fish. If a year has shares for only some ages, those are compared among
    themselves.
    """

    years: Annotated[Array, Each(WHOLE, "year")]
    ages: Annotated[Array, Each(WHOLE, "age")]
    weight_kg: Annotated[Array, Each(WEIGHT_KG, "age")]
    maturity: Annotated[Array, Each(Proportion(), "age")]
    m: Annotated[Array, Each(NATURAL_MORTALITY, "age", broadcast=True)]
    surveys: Annotated[Mapping[str, float], Keyed(Label(), Proportion())]
    total: Mapping[str, Array]
    cv: Mapping[str, Array]
    ess: Mapping[str, Array]
    shares: Mapping[str, Array]
    survey_weight_kg: Annotated[Array | None, Each(SURVEY_WEIGHT, "year", "age")] = None

    def __post_init__(self) -> None:
        for name in ("years", "ages"):
            self._store(name, _consecutive(name, getattr(self, name)))
        given = {name: getattr(self, name) for name in OBSERVATIONS}
        super().__post_init__()
        self._store("years", self.years.astype(int))
        self._store("ages", self.ages.astype(int))
        self._store("m", np.broadcast_to(self.m, self.ages.shape))
        if CATCH in self.surveys:
            raise InputError(f"a survey cannot be named {CATCH!r}")
        if not self.maturity.any():
            raise InputError("maturity is 0 at every age, so there is no spawning stock")
        for name, entries in given.items():
            self._store(name, self._by_series(name, entries))
        for name in self.series:
            self._check_series(name)

    def _store(self, name: str, value: object) -> None:
        object.__setattr__(self, name, locked(value))

    def _labels(self, axis: str) -> Array:
        return self.years if axis == "year" else self.ages

    def _by_series(self, name: str, entries: Any) -> dict[str, Array]:  # noqa: ANN401
        if not isinstance(entries, Mapping) or set(entries) != set(self.series):
            raise InputError(f"{name} must be a dict with the keys {', '.join(self.series)}")
        axes = [self._labels(axis) for axis in OBSERVATIONS[name].axes]
        return {
            key: np.broadcast_to(
                OBSERVATIONS[name].check(f"{name}[{key!r}]", entries[key], axes),
                [len(axis) for axis in axes],
            )
            for key in self.series
        }

    def _check_series(self, name: str) -> None:
        total, shares = self.total[name], self.shares[name]
        sums = np.nansum(shares, axis=1)
        complete = ~np.isnan(shares).any(axis=1) & (sums > 0)
        wrong = (sums > 1 + SHARE_TOLERANCE) | (complete & (sums < 1 - SHARE_TOLERANCE))
        for year, found in zip(self.years[wrong], sums[wrong], strict=True):
            raise InputError(f"the shares at age of {name} in {year} sum to {found:g}, not 1")
        if name != CATCH:
            for year in self.years[total == 0]:
                raise InputError(
                    f"{name} is 0 in {year}, which has no logarithm; leave it blank if there was "
                    "no survey, or give a small value if none were found"
                )
            if self.survey_weight_kg is not None:
                for year in self.years[(total > 0) & np.isnan(self.survey_weight_kg).any(axis=1)]:
                    raise InputError(f"{name} was made in {year}, but a survey weight is blank")
        elif not (total > 0).any():
            raise InputError("there is no catch in any year, so nothing sets the stock's size")
        for year in self.years[(total > 0) & np.isnan(self.cv[name])][:1]:
            warn(f"{name} has no cv in {year}, so its total is left out of the fit")
        for year in self.years[(sums > 0) & np.isnan(self.ess[name])][:1]:
            warn(f"{name} has no ess in {year}, so its shares at age are left out of the fit")

    @property
    def series(self) -> tuple[str, ...]:
        """The name "catch", and then each survey's."""
        return (CATCH, *self.surveys)

    @derived
    def _terms(self) -> Terms:
        total, cv, ess, shares = (
            np.stack(list(getattr(self, name).values())) for name in OBSERVATIONS
        )
        seen = (total > 0) & (cv > 0)
        fish = np.nan_to_num(ess[..., None] * shares)
        weight_kg = np.broadcast_to(self.weight_kg, shares.shape).copy()
        if self.survey_weight_kg is not None:
            weight_kg[1:] = np.nan_to_num(self.survey_weight_kg, nan=1)
        return Terms(
            log_total=np.log(np.where(seen, total, 1)),
            precision=np.where(seen, 1 / np.log1p(cv**2), 0),
            fish=fish,
            # A year with no sample keeps all its ages, so that its sum has a logarithm.
            sampled=~np.isnan(shares) | ~fish.any(axis=-1, keepdims=True),
            weight_kg=weight_kg,
        )

    def until(self, year: int) -> "Data":
        """The data as they stood at the end of an earlier year."""
        year = checks.whole_number("year", year)
        if not self.years[1] <= year <= self.years[-1]:
            raise InputError(f"year must be from {self.years[1]} to {self.years[-1]}; got {year}")
        kept = self.years <= year
        cut: dict[str, Any] = {
            name: {key: values[kept] for key, values in getattr(self, name).items()}
            for name in OBSERVATIONS
        }
        if self.survey_weight_kg is not None:
            cut["survey_weight_kg"] = self.survey_weight_kg[kept]
        return replace(self, years=self.years[kept], **cut)


def _consecutive(name: str, values: ArrayLike) -> Array:
    array = WHOLE.array(name, values)
    if array.ndim != 1 or len(array) < 2 or (np.diff(array) != 1).any():
        raise InputError(f"{name} must be two or more whole numbers that rise by 1")
    return array
