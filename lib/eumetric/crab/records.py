"""The inputs: a crab stock, its fishery and its market."""

import math
from dataclasses import dataclass, field
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike

from eumetric._core import checks, labels, old_names
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, warn
from eumetric._core.fields import Number, Proportion, broadcastable
from eumetric._core.records import Each, Record, derived
from eumetric._core.units import LB_PER_KG, MONTHS_PER_YEAR, RATE_ANNUAL, WHOLE
from eumetric.crab import model
from eumetric.recruitment import BevertonHolt, Ricker

# The usual ranges hold a shrimp, a blue crab and a hundred-year lobster.
WEIGHT_KG = Number(positive=True, unit="kg", usual=(0, 100), slip="is it in grams?")
CRABS = Number(unit="crabs", usual=(0, 1e13), slip="were single crabs given as millions?")
MONTH = Number(whole=True, minimum=1, maximum=MONTHS_PER_YEAR)
LIMIT_IN = Number(positive=True)
SIZE_COEFFICIENT = Number(positive=True, usual=(0, 1), slip="above 1, size has no effect on mating")
OTHER_CATCH = Number(usual=(0, 1e4), slip="is it in pounds, not millions of them?")
FLEXIBILITY = Number(minimum=-math.inf, maximum=0, usual=(-5, 0), slip="is it a percentage?")
POUNDS = Number(positive=True, usual=(1, 2.3), slip=f"a kilogram is {LB_PER_KG} lb")
# Catchability times pot-lifts, in the most heavily fished year.
USUAL_F = (1e-3, 20)
# How many times apart two measures of a year class may plausibly be.
USUAL_CLASS_RATIO, USUAL_CURVE_RATIO = 1000, 100


@dataclass(frozen=True, eq=False)
class Sex(Record):
    """One sex by age: natural mortality per year, weight in kg, and crabs in the first January.

    The first age's `initial_crabs` is not used, because that year's recruits take its place.
    """

    m_annual: Annotated[Array, Each(RATE_ANNUAL, "age")]
    weight_kg: Annotated[Array, Each(WEIGHT_KG, "age")]
    initial_crabs: Annotated[Array, Each(CRABS, "age")]

    def __post_init__(self) -> None:
        labels.aligned(**vars(self))  # The three must be labelled alike.
        super().__post_init__()
        _require_one_length("age", vars(self))


@dataclass(frozen=True, eq=False)
class Mating(Record):
    """How many females find a mate in `month` (1 to 12), among crabs of `mature_age` and older.

    The share is the least of 1, `females_per_male` times the sex ratio, and
    `size_coefficient * exp(size_exponent * size_ratio)`. By default size does not matter.
    """

    month: Annotated[int, MONTH]
    females_per_male: Annotated[float, Number(positive=True)]
    size_coefficient: Annotated[float, SIZE_COEFFICIENT] = 1.0
    size_exponent: Annotated[float, Number(usual=(0, 100))] = 0.0
    mature_age: Annotated[int, WHOLE] = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.size_exponent and self.size_coefficient == 1:
            warn("size_exponent has no effect unless size_coefficient is below 1")

    def share_mated(self, sex_ratio: ArrayLike, size_ratio: ArrayLike) -> Array:
        """The share of females that mate. Both ratios are males over females."""
        ratios = broadcastable({}, sex_ratio=sex_ratio, size_ratio=size_ratio)
        return model.share_mated(self, *ratios)


@dataclass(frozen=True, eq=False)
class Market(Record):
    """Prices and costs, with one entry for each of the stock's years.

    The price in cents a pound is `price_scale * supply ** price_flexibility`, where the supply is
    this fishery's catch plus `other_catch_million_lb`, in millions of pounds. `usual_weight_lb` is
    the mean weight of the crabs that fetched those prices, or 0 if it is not known. It changes no
    result, but lets `earnings` check its reference.
    """

    price_scale: Annotated[Array, Each(Number(), "year")]
    other_catch_million_lb: Annotated[Array, Each(OTHER_CATCH, "year")]
    cost_usd_per_potlift: Annotated[Array, Each(Number(usual=(0, 5000)), "year")]
    price_flexibility: Annotated[float, FLEXIBILITY] = 0.0
    usual_weight_lb: Annotated[Array | None, Each(Number(), "year")] = None

    def __post_init__(self) -> None:
        labels.aligned(**vars(self))  # The columns must be labelled alike.
        super().__post_init__()
        _require_one_length("year", vars(self))


@old_names.kept
@dataclass(frozen=True, eq=False, kw_only=True)
class Stock(Record):
    """Two sexes by age, of which only males are fished, and the years of their fishery.

    `availability` has a row for each of `tabulated_limits_in` and a column for each age.
    `catchability` (per pot-lift) has an entry for each year from `first_year`, and `potlifts` a
    row of twelve months. `month_limit_in`, of the same shape, gives a month a size limit of its
    own, as in a second season; 0 means the usual `size_limit_in`.

    `male_recruits` covers the first years. After them, `recruitment` gives male recruits from the
    mated females of `recruit_lag_years` before, both in single crabs. Males are `male_share` of
    all recruits.

    Pots bring up every male that the most generous tabulated limit would make available. Those
    below the limit in force go back, and the share `release_mortality` of them die.

    The last three fields are quirks of Reeves and Marasco's program, off unless you turn them
    on. `december_bug` carries males into January with the fishing mortality of the December to
    come, not the one just past. `december_growth` spreads the New Year's step in weight over
    December. `month_end_quota` lets the fleet finish the month in which it reaches a quota.
    """

    first_year: Annotated[int, WHOLE]
    first_age: Annotated[int, WHOLE]
    males: Sex
    females: Sex
    tabulated_limits_in: Annotated[Array, Each(LIMIT_IN, "curve of availability")]
    availability: Annotated[Array, Each(Proportion(), "tabulated limit", "age")]
    size_limit_in: Annotated[float, LIMIT_IN]
    catchability: Annotated[Array, Each(Number(), "year")]
    potlifts: Annotated[Array, Each(Number(), "year", "month")]
    month_limit_in: Annotated[Array, Each(Number(), "year", "month", broadcast=True)] = field(
        default_factory=lambda: np.zeros(())
    )
    male_recruits: Annotated[Array, Each(CRABS, "year of recruits")]
    male_share: Annotated[float, Proportion(positive=True)] = 0.5
    mating: Mating
    recruitment: Ricker | BevertonHolt | None = None
    recruit_lag_years: Annotated[int | None, Number(whole=True, minimum=1)] = None
    release_mortality: Annotated[float, Proportion()] = 0.0
    market: Market | None = None
    lb_per_kg: Annotated[float, POUNDS] = LB_PER_KG
    december_bug: bool = False
    december_growth: bool = False
    month_end_quota: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        self._refuse_misfits()
        if (np.diff(self.availability.sum(axis=1)) > 0).any():
            warn("a higher size limit makes more males available; are the curves in order?")
        doubt_effort(self.catchability * self.potlifts.sum(axis=1))
        self._doubt_recruits()

    def _labels(self, axis: str) -> Array | None:
        if axis in ("year", "year of recruits"):
            entries = checks.listed(self.catchability if axis == "year" else self.male_recruits)
            return self.first_year + np.arange(len(entries)) if entries else None
        months = np.arange(MONTHS_PER_YEAR) + 1
        known = {"age": self.ages, "month": months, "tabulated limit": self.tabulated_limits_in}
        return known.get(axis)

    def _refuse_misfits(self) -> None:
        if len(self.females.m_annual) != len(self.ages):
            raise InputError("males and females must have the same number of ages")
        if self.mating.mature_age > self.ages[-1]:
            raise InputError(f"mature_age must be at most the last age, {self.ages[-1]}")
        if (np.diff(limits := self.tabulated_limits_in) <= 0).any():
            raise InputError(f"tabulated_limits_in must rise; got {limits.tolist()}")
        self.tabulated.check("size_limit_in", self.size_limit_in)
        self.tabulated.array("month_limit_in", self.month_limit_in[self.month_limit_in > 0])
        if self.market and len(self.market.price_scale) != (years := len(self.catchability)):
            raise InputError(f"market must have an entry for each of {years} years")
        if self.recruitment is not None:
            for name in ("alpha", "beta"):
                checks.number(f"the {name} of recruitment", getattr(self.recruitment, name))
            if self.recruit_lag_years is None:
                raise InputError("a recruitment curve needs recruit_lag_years")

    def _doubt_recruits(self) -> None:
        recruits = self.male_recruits.mean()
        females = recruits * (1 / self.male_share - 1)
        for name, sex, young in (
            ("males", self.males, recruits),
            ("females", self.females, females),
        ):
            older = sex.initial_crabs[1:].max(initial=0)
            if (
                older
                and young
                and _apart(young * np.exp(-sex.m_annual[0]), older, USUAL_CLASS_RATIO)
            ):
                warn(
                    f"male_recruits average {recruits:g}, but the largest class of older {name} "
                    f"is {older:g} crabs; is one of them in millions?"
                )
                break
        if self.recruitment is not None and females:
            # Past 1 / beta a Ricker curve may fairly give next to nothing.
            lifetime = 1 + np.exp(-self.females.m_annual.cumsum())[:-1].sum()
            spawners = min(females * lifetime, 1 / self.recruitment.beta)
            expected = float(self.recruitment.recruits(spawners))
            if _apart(expected, recruits, USUAL_CURVE_RATIO):
                warn(
                    f"the recruitment curve gives about {expected:.3g} recruits, but male_recruits "
                    f"average {recruits:.3g}; check alpha, and that beta is per single crab"
                )

    @derived
    def ages(self) -> Array:
        """The ages in years. Survivors of the last one leave the model."""
        return self.first_age + np.arange(len(self.males.m_annual))

    @derived
    def hauled(self) -> Array:
        """The availability of each age to the pots, whether it is kept or released."""
        return self.availability.max(axis=0)

    @derived
    def tabulated(self) -> Number:
        """The size limits for which availability is known."""
        return Number(minimum=self.tabulated_limits_in[0], maximum=self.tabulated_limits_in[-1])

    def available(self, size_limit_in: ArrayLike, name: str = "size_limit_in") -> Array:
        """Availability under a limit, with age as a new last axis. An error calls it `name`.

        Between two tabulated limits it follows a straight line. Beyond them it is not known.
        """
        limits, known = self.tabulated.array(name, size_limit_in), self.tabulated_limits_in
        checks.within_limit(f"the number of {name} x ages", limits.size * len(self.ages))
        return np.stack([np.interp(limits, known, age) for age in self.availability.T], axis=-1)


def doubt_effort(f_annual: Array) -> None:
    """Warn if catchability times pot-lifts is slight in every year, or enormous in any."""
    most = f_annual.max(initial=0)
    if most and not USUAL_F[0] <= most <= USUAL_F[1]:
        warn(
            f"catchability x pot-lifts gives a fishing mortality of up to {most:.3g} a year; "
            "both must count single pot-lifts, and an effort_multiplier of 1 means 100%"
        )


def _apart(one: float, other: float, times: float) -> bool:
    return not other / times <= one <= other * times


def _require_one_length(axis: str, fields: dict[str, object]) -> None:
    lengths = {name: len(value) for name, value in fields.items() if isinstance(value, np.ndarray)}
    if len(set(lengths.values())) > 1:
        found = ", ".join(f"{length} for {name}" for name, length in lengths.items())
        raise InputError(f"each field must list one number for each {axis}; got {found}")
