"""The record of a crab stock, its fishery and its market."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric._core.units import LB_PER_KG, MONTHS_PER_YEAR
from eumetric.recruitment import BevertonHolt, Ricker


@dataclass(frozen=True, eq=False)
class Sex:
    """One sex by age: natural mortality per year, weight in kg, and crabs in the first January.

    The first age's `initial_crabs` is not used, because that year's recruits take its place.
    """

    m_annual: Array
    weight_kg: Array
    initial_crabs: Array

    def __post_init__(self) -> None:
        ages = len(_keep(self, "m_annual", "age"))
        _keep(self, "weight_kg", "age", ages, positive=True)
        _keep(self, "initial_crabs", "age", ages)


@dataclass(frozen=True)
class Mating:
    """How many females find a mate in `month` (1 to 12), among crabs of `mature_age` and older.

    The share is the least of 1, `females_per_male` times the sex ratio, and
    `size_coefficient * exp(size_exponent * size_ratio)`. By default size does not matter.
    """

    month: int
    females_per_male: float
    size_coefficient: float = 1.0
    size_exponent: float = 0.0
    mature_age: int = 0

    def __post_init__(self) -> None:
        checks.number("month", self.month, minimum=1, maximum=MONTHS_PER_YEAR)
        checks.whole_number("month", self.month)
        checks.number("females_per_male", self.females_per_male, positive=True)
        checks.number("size_coefficient", self.size_coefficient, positive=True)
        checks.number("size_exponent", self.size_exponent)
        checks.whole_number("mature_age", self.mature_age)

    def share_mated(self, sex_ratio: ArrayLike, size_ratio: ArrayLike) -> Array:
        """The share of females that mate. Both ratios are males over females."""
        sex_ratio = checks.numbers("sex_ratio", sex_ratio)
        size_ratio = checks.numbers("size_ratio", size_ratio)
        checks.common_shape(sex_ratio=sex_ratio, size_ratio=size_ratio)
        log_by_size = np.log(self.size_coefficient) + self.size_exponent * size_ratio
        return np.minimum(self.females_per_male * sex_ratio, np.exp(np.minimum(log_by_size, 0)))


@dataclass(frozen=True, eq=False)
class Market:
    """Prices and costs, with one entry for each of the stock's years.

    The price in cents a pound is `price_scale * supply ** price_flexibility`, where the supply is
    this fishery's catch plus `other_catch_million_lb`, in millions of pounds.
    """

    price_scale: Array
    other_catch_million_lb: Array
    cost_usd_per_potlift: Array
    price_flexibility: float = 0.0

    def __post_init__(self) -> None:
        years = len(_keep(self, "price_scale", "year"))
        _keep(self, "other_catch_million_lb", "year", years)
        _keep(self, "cost_usd_per_potlift", "year", years)
        checks.number("price_flexibility", self.price_flexibility, minimum=-np.inf, maximum=0)


@dataclass(frozen=True, eq=False, kw_only=True)
class Stock:
    """Two sexes by age, of which only males are fished, and the years of their fishery.

    `availability` has a row for each of `tabulated_limits_in` and a column for each age.
    `catchability` (per pot-lift) has an entry for each year from `first_year`, and `potlifts` a
    row of twelve months. `month_limit_in`, of the same shape, gives a month a size limit of its
    own, as in a second season; 0 means the usual `size_limit_in`.

    `male_recruits` covers the first years. After them, `recruitment` gives male recruits from the
    mated females of `recruit_lag_years` before, both in single crabs. Males are `male_share` of
    all recruits.

    Pots bring up every male that the most generous tabulated limit would make available. Those
    below the limit in force go back, and the share `handling_mortality` of them die.

    The last two fields are side effects of Reeves and Marasco's program, off unless you turn them
    on. `december_bug` carries males into January with the fishing mortality of the December to
    come, not the one just past. `december_growth` spreads the New Year's step in weight over
    December.
    """

    first_year: int
    first_age: int
    males: Sex
    females: Sex
    tabulated_limits_in: Array
    availability: Array
    size_limit_in: float
    catchability: Array
    potlifts: Array
    month_limit_in: Array = field(default_factory=lambda: np.zeros(()))
    male_recruits: Array
    male_share: float = 0.5
    mating: Mating
    recruitment: Ricker | BevertonHolt | None = None
    recruit_lag_years: int | None = None
    handling_mortality: float = 0.0
    market: Market | None = None
    lb_per_kg: float = LB_PER_KG
    december_bug: bool = False
    december_growth: bool = False

    def __post_init__(self) -> None:
        for name, kind in (("males", Sex), ("females", Sex), ("mating", Mating)):
            checks.instance(name, getattr(self, name), kind)
        for name in ("first_year", "first_age"):
            object.__setattr__(self, name, checks.whole_number(name, getattr(self, name)))
        for name in ("december_bug", "december_growth"):
            checks.flag(name, getattr(self, name))
        checks.proportion("handling_mortality", self.handling_mortality)
        checks.number("lb_per_kg", self.lb_per_kg, positive=True)
        self._check_ages()
        self._check_years()
        self._check_recruitment()

    def _check_ages(self) -> None:
        if len(self.females.m_annual) != len(self.ages):
            raise InputError("males and females must have the same number of ages")
        if self.mating.mature_age > self.ages[-1]:
            raise InputError(f"mature_age must be at most the last age, {self.ages[-1]}")
        limits = _keep(self, "tabulated_limits_in", "curve of availability", positive=True)
        if (np.diff(limits) <= 0).any():
            raise InputError(f"tabulated_limits_in must rise; got {limits.tolist()}")
        curves = checks.proportions("availability", self.availability)
        if curves.shape != (len(limits), len(self.ages)):
            raise InputError(
                f"availability must have a row for each of {len(limits)} tabulated limits and a "
                f"column for each of {len(self.ages)} ages; got shape {curves.shape}"
            )
        object.__setattr__(self, "availability", checks.frozen(curves))
        self.available(checks.number("size_limit_in", self.size_limit_in))

    def _check_years(self) -> None:
        years = len(_keep(self, "catchability", "year"))
        for name in ("potlifts", "month_limit_in"):
            months = checks.numbers(name, getattr(self, name))
            if months.shape != (years, MONTHS_PER_YEAR) and (months.ndim or name == "potlifts"):
                raise InputError(
                    f"{name} must have a row of 12 months for each of the {years} years of "
                    f"catchability; got shape {months.shape}"
                )
            object.__setattr__(self, name, checks.frozen(months))
        self.available(self.month_limit_in[self.month_limit_in > 0], "month_limit_in")
        if self.market is not None and not (
            isinstance(self.market, Market) and len(self.market.price_scale) == years
        ):
            raise InputError(
                f"market must be a crab.Market with an entry for each of {years} years"
            )

    def _check_recruitment(self) -> None:
        _keep(self, "male_recruits", "year")
        checks.number("male_share", checks.proportion("male_share", self.male_share), positive=True)
        if self.recruit_lag_years is not None:
            lag = checks.whole_number("recruit_lag_years", self.recruit_lag_years, minimum=1)
            object.__setattr__(self, "recruit_lag_years", lag)
        if self.recruitment is None:
            return
        if not isinstance(self.recruitment, Ricker | BevertonHolt):
            raise InputError("recruitment must be a recruitment.Ricker or BevertonHolt, or None")
        for name in ("alpha", "beta"):
            checks.number(f"the {name} of recruitment", getattr(self.recruitment, name))
        if self.recruit_lag_years is None:
            raise InputError("a recruitment curve needs recruit_lag_years")

    @property
    def ages(self) -> Array:
        """The ages in years. Survivors of the last one leave the model."""
        return self.first_age + np.arange(len(self.males.m_annual))

    def available(self, size_limit_in: ArrayLike, name: str = "size_limit_in") -> Array:
        """Availability under a limit, with age as a new last axis. An error calls it `name`.

        Between two tabulated limits it follows a straight line. Beyond them it is not known.
        """
        known = self.tabulated_limits_in
        limits = checks.numbers(name, size_limit_in, minimum=known[0], maximum=known[-1])
        return np.stack([np.interp(limits, known, age) for age in self.availability.T], axis=-1)


def _keep(
    record: object, name: str, per: str, length: int | None = None, *, positive: bool = False
) -> Array:
    """Validate a field that lists one number per age or year, and store it read-only."""
    values = checks.numbers(name, getattr(record, name), positive=positive)
    if values.ndim != 1 or not values.size or length not in (None, values.size):
        wanted = f"one number for each {per}" + (f" ({length} of them)" if length else "")
        raise InputError(f"{name} must list {wanted}; got shape {values.shape}")
    object.__setattr__(record, name, checks.frozen(values))
    return values
