"""The inputs: a crab stock, its fishery and its market."""

import math
from dataclasses import dataclass, field
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike

from eumetric._core import checks, labels, old_names
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, warn
from eumetric._core.fields import Label, Number, Proportion, broadcastable
from eumetric._core.records import Each, Record, derived
from eumetric._core.units import LB_PER_KG, MONTHS_PER_YEAR, RATE_ANNUAL, WHOLE
from eumetric.crab import model
from eumetric.recruitment import BevertonHolt, Ricker

# The usual ranges hold a shrimp, a blue crab and a hundred-year lobster.
WEIGHT_KG = Number(positive=True, unit="kg", usual=(0, 100), slip="is it in grams?")
CRABS = Number(unit="crabs", usual=(0, 1e13), slip="were single crabs given as millions?")
MONTH = Number(whole=True, minimum=1, maximum=MONTHS_PER_YEAR)
MONTHS = np.arange(MONTHS_PER_YEAR) + 1
SHARES = Each(Proportion(), "age", "month", broadcast=True)
# Twelve shares, each rounded to two places, may miss their total by this much.
SHARES_TOLERANCE = 0.06
RELATIVE = Number(usual=(0, 20), slip="is it a percentage? 1 means no change")
LIMIT_IN = Number(positive=True)
SIZE_COEFFICIENT = Number(positive=True, usual=(0, 1), slip="above 1, size has no effect on mating")
OTHER_CATCH = Number(usual=(0, 1e4), slip="is it in pounds, not millions of them?")
FLEXIBILITY = Number(minimum=-math.inf, maximum=0, usual=(-5, 0), slip="is it a percentage?")
INCOME_FLEXIBILITY = Number(minimum=-math.inf, usual=(-10, 10), slip="is it a percentage?")
POUNDS = Number(positive=True, usual=(1, 2.3), slip=f"a kilogram is {LB_PER_KG} lb")
# Catchability times pot-lifts, in the most heavily fished year.
USUAL_F = (1e-3, 20)
# How many times apart two measures of a year class may plausibly be.
USUAL_CLASS_RATIO, USUAL_CURVE_RATIO = 1000, 100


@dataclass(frozen=True, eq=False)
class Sex(Record):
    """One sex by age: natural mortality per year, weight in kg, and crabs in the first January.

    The first age's `initial_crabs` is not used, because that year's recruits take its place.

    Two optional schedules give twelve shares, or twelve for each age. `m_by_month` shares out the
    year's natural mortality, which is otherwise even. `growth_by_month` shares out the gain to
    the next age's weight; what it leaves comes in a step at New Year.
    """

    m_annual: Annotated[Array, Each(RATE_ANNUAL, "age")]
    weight_kg: Annotated[Array, Each(WEIGHT_KG, "age")]
    initial_crabs: Annotated[Array, Each(CRABS, "age")]
    m_by_month: Annotated[Array | None, SHARES] = None
    growth_by_month: Annotated[Array | None, SHARES] = None

    def __post_init__(self) -> None:
        names = ("m_annual", "weight_kg", "initial_crabs")
        labels.aligned(**{name: getattr(self, name) for name in names})  # They must agree.
        super().__post_init__()
        _require_one_length("age", {name: getattr(self, name) for name in names})
        for name, least in (("m_by_month", 1 - SHARES_TOLERANCE), ("growth_by_month", 0)):
            if (shares := getattr(self, name)) is None:
                continue
            if shares.ndim == 2:
                _require_one_length("age", {"m_annual": self.m_annual, name: shares})
            totals = self._by_month(shares).sum(axis=0)
            for total in totals[(totals < least) | (totals > 1 + SHARES_TOLERANCE)][:1]:
                wanted = "1" if least else "at most 1"
                raise InputError(f"the shares of {name} must add up to {wanted}; got {total:g}")

    def _labels(self, axis: str) -> Array | None:
        return MONTHS if axis == "month" else None

    def _by_month(self, shares: ArrayLike) -> Array:
        return np.broadcast_to(shares, (len(self.m_annual), MONTHS_PER_YEAR)).T.copy()

    @derived
    def m_shares(self) -> Array:
        """The share of the year's natural mortality, by month and age."""
        shares = self._by_month(1.0 if self.m_by_month is None else self.m_by_month)
        return shares / shares.sum(axis=0)

    @derived
    def next_weight_kg(self) -> Array:
        """Each age's weight a year later. The last age has stopped growing."""
        return np.append(self.weight_kg[1:], self.weight_kg[-1])

    @derived
    def monthly_weight_kg(self) -> Array:
        """Weight by age at the start of each month, and at the end of December."""
        shares = self._by_month(0.0 if self.growth_by_month is None else self.growth_by_month)
        grown = np.insert(shares.cumsum(axis=0), 0, 0, axis=0).clip(max=1)
        return self.weight_kg + grown * (self.next_weight_kg - self.weight_kg)


@dataclass(frozen=True, eq=False)
class Mating(Record):
    """How many females find a mate in `month` (1 to 12), among crabs of `mature_age` and older.

    The share is the least of 1, `females_per_male` times the sex ratio, and
    `size_coefficient * exp(size_exponent * size_ratio)`. By default size does not matter. With the
    `size_form` "linear", that last term is `size_coefficient * size_ratio`. Above a
    `full_size_ratio` it is 1.
    """

    month: Annotated[int, MONTH]
    females_per_male: Annotated[float, Number(positive=True)]
    size_coefficient: Annotated[float, SIZE_COEFFICIENT] = 1.0
    size_exponent: Annotated[float, Number(usual=(0, 100))] = 0.0
    mature_age: Annotated[int, WHOLE] = 0
    size_form: Annotated[str, Label(choices=("exponential", "linear"))] = "exponential"
    full_size_ratio: Annotated[float | None, Number(positive=True, usual=(0, 20))] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.size_exponent and self.size_form == "linear":
            warn("size_exponent has no effect in the linear form; set it to 0")
        elif self.size_exponent and self.size_coefficient == 1:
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

    With buyers' `disposable_income`, in any unit, the price is also multiplied by
    `disposable_income ** income_flexibility`.
    """

    price_scale: Annotated[Array, Each(Number(), "year")]
    other_catch_million_lb: Annotated[Array, Each(OTHER_CATCH, "year")]
    cost_usd_per_potlift: Annotated[Array, Each(Number(usual=(0, 5000)), "year")]
    price_flexibility: Annotated[float, FLEXIBILITY] = 0.0
    usual_weight_lb: Annotated[Array | None, Each(Number(), "year")] = None
    disposable_income: Annotated[Array | None, Each(Number(positive=True), "year")] = None
    income_flexibility: Annotated[float, INCOME_FLEXIBILITY] = 0.0

    def __post_init__(self) -> None:
        labels.aligned(**vars(self))  # The columns must be labelled alike.
        super().__post_init__()
        _require_one_length("year", vars(self))
        if (self.disposable_income is None) == bool(self.income_flexibility):
            warn("disposable_income and income_flexibility each have no effect without the other")


@old_names.kept
@dataclass(frozen=True, eq=False, kw_only=True)
class Stock(Record):
    """Two sexes by age, of which only males are fished, and the years of their fishery.

    `availability` has a row for each of `tabulated_limits_in` and a column for each age.
    `catchability` (per pot-lift) has an entry for each year from `first_year`, and `potlifts` a
    row of twelve months. `month_limit_in`, of the same shape, gives a month a size limit of its
    own, as in a second season; 0 means the usual `size_limit_in`. `relative_catchability`
    multiplies a month's catchability: give twelve numbers, or twelve for each year.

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
    relative_catchability: Annotated[Array, Each(RELATIVE, "year", "month", broadcast=True)] = (
        field(default_factory=lambda: np.ones(()))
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
        doubt_effort((self.monthly_catchability * self.potlifts).sum(axis=1))
        self._doubt_recruits()

    def _labels(self, axis: str) -> Array | None:
        if axis in ("year", "year of recruits"):
            entries = checks.listed(self.catchability if axis == "year" else self.male_recruits)
            return self.first_year + np.arange(len(entries)) if entries else None
        known = {"age": self.ages, "month": MONTHS, "tabulated limit": self.tabulated_limits_in}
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
    def mature(self) -> Array:
        """1 for each age that mates, and 0 for the younger."""
        return 1.0 * (self.ages >= self.mating.mature_age)

    @derived
    def monthly_catchability(self) -> Array:
        """Catchability per pot-lift, by year and month."""
        relative = np.broadcast_to(self.relative_catchability, self.potlifts.shape)
        return self.catchability[:, None] * relative

    @derived
    def start_weight_lb(self) -> Array:
        """A male's weight as each month starts, by month and age."""
        return self.lb_per_kg * self.males.monthly_weight_kg[:-1]

    @derived
    def gain_lb(self) -> Array:
        """The weight that a male gains during each month, by month and age."""
        end_kg = self.males.monthly_weight_kg[1:].copy()
        if self.december_growth:
            end_kg[model.DECEMBER] = self.males.next_weight_kg
        return self.lb_per_kg * end_kg - self.start_weight_lb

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
