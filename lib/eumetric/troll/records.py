"""The inputs: groups of fish, the seasons that they meet, hooking mortality and prices."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from operator import attrgetter
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, warn
from eumetric._core.fields import Number, Proportion
from eumetric._core.records import Record, Records, derived
from eumetric._core.units import CM_PER_INCH, LB_PER_KG, MONTHS_PER_YEAR, SIGNED, WHOLE
from eumetric.growth import Curve, LengthWeight, VonBertalanffy
from eumetric.troll import model

SHARE_TOLERANCE = 1e-3
MOST_GROUP_SEASONS = 1_000_000
AGE_MONTHS = Number(maximum=10_000 * MONTHS_PER_YEAR)
PRICE = Number(unit="dollars a pound", usual=(0, 60), slip="is it in cents?")
LENGTH_OFFSET = Number(minimum=-math.inf, unit="cm", usual=(-20, 20), slip="is it in mm?")
LENGTH_SLOPE = Number(positive=True, usual=(0.2, 5), slip="it is a ratio of two lengths in cm")
# Far beyond any study, but close enough to catch a line that was fitted in percentages.
STEEPEST_PER_CM = 0.1
LONGEST_HOOKED_CM = 200

# What is plausible for the oldest fish of a group.
USUAL_LENGTH_CM = (1, 500)
MOST_USUAL_KG = 1000
# Giants grow slowly: monthly K times the square of length is about 1,000 for the largest tunas.
GIANT_CM, MOST_USUAL_GROWTH = 250, 3000
# Grams for each 100 cubic cm of length cubed: 0.05 for a ribbonfish, 1 for a cod, 80 for a crab.
USUAL_CONDITION = (0.01, 150)
# M and K, each times the span of life. Both products are commonly near 5.
MOST_USUAL_M_SPAN, MOST_USUAL_K_SPAN = 15, 30
# No yearly M or K is lower than this, so a lower rate with a long span is just a generous table.
LEAST_YEARLY_RATE = 0.03


@dataclass(frozen=True, eq=False)
class Group(Record):
    """Fish that grow alike and leave the fishery after the season of `last_age`.

    `growth` gives cm from months, and `length_weight` kg from cm. Natural mortality per month is
    `m_monthly + kappa_kg_per_month / weight`.
    """

    name: str | int
    share: Annotated[float, Proportion()]
    last_age: Annotated[int, WHOLE]
    growth: Curve
    length_weight: LengthWeight
    kappa_kg_per_month: Annotated[float, Number()] = 0.0
    m_monthly: Annotated[float, Number()] = 0.0

    def weight_kg(self, age_months: ArrayLike) -> Array:
        """Weight of one fish at this age."""
        return model.weight(self, age_months)

    def natural_mortality(self, age_months: ArrayLike) -> Array:
        """The instantaneous monthly rate of natural mortality at this age."""
        return model.natural_mortality(self, age_months)


@dataclass(frozen=True, eq=False)
class Season(Record):
    """The months of life in which fish of one `age` meet the gear, at `selectivity` times F.

    `age` is in years. Fish that will stay for a later age are immature, and their F is multiplied
    by `immature_factor` as well. No season may close after 120,000 months.
    """

    age: Annotated[int, WHOLE]
    opens_months: Annotated[float, AGE_MONTHS]
    closes_months: Annotated[float, AGE_MONTHS]
    selectivity: Annotated[float, Proportion()] = 1.0
    immature_factor: Annotated[float, Proportion()] = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.number("closes_months", self.closes_months, minimum=self.opens_months)


@dataclass(frozen=True, eq=False)
class Hooking(Record):
    """Hooking mortality that is a straight line in the growth curve's length, held in [0, 1].

    Both numbers are proportions, not percentages.
    """

    intercept: Annotated[float, SIGNED]
    slope_per_cm: Annotated[float, SIGNED] = 0.0
    name: str = ""

    def __post_init__(self) -> None:
        super().__post_init__()
        slope = self.slope_per_cm
        if abs(slope) > STEEPEST_PER_CM:
            raise InputError(
                f"slope_per_cm must be a proportion per cm, from {-STEEPEST_PER_CM:g} to "
                f"{STEEPEST_PER_CM:g}; got {slope:g} (if that is a percentage, write "
                f"{slope / 100:g})"
            )
        # A sloping line may start outside [0, 1], but not stay above 1 for every fish.
        if slope == 0 or self.intercept + min(slope, 0) * LONGEST_HOOKED_CM > 1:
            checks.proportion("intercept", self.intercept)
        if slope and self.intercept + max(slope, 0) * USUAL_LENGTH_CM[1] <= 0:
            warn("this hooking line is below 0 for every fish; is its intercept a percentage?")

    def mortality(self, length_cm: ArrayLike) -> Array:
        """The proportion of released fish of this length that die."""
        return model.release_mortality(self, checks.numbers("length_cm", length_cm))

    def integral(self, growth: Curve, age: Array, *, clip_mean: bool = False) -> Array:
        """The integral of hooking mortality over a fish's life, from age 0 to `age`.

        With `clip_mean`, the lifetime mean is held in [0, 1] in place of each day's value.
        """
        return model.hooking_integral(self, growth, checks.numbers("age", age), clip_mean)


@dataclass(frozen=True, eq=False)
class Grade(Record):
    """The price of fish from `min_weight_lb` up: `usd_per_lb` on 1 January, and its rise."""

    name: str | int
    min_weight_lb: Annotated[float, Number()]
    usd_per_lb: Annotated[float, PRICE]
    monthly_rise_usd_per_lb: Annotated[float, SIGNED] = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        rise = self.monthly_rise_usd_per_lb
        checks.number("monthly_rise_usd_per_lb", rise, minimum=-self.usd_per_lb / MONTHS_PER_YEAR)
        if rise > self.usd_per_lb > 0:
            warn(f"monthly_rise_usd_per_lb is {rise:g}, more than the price; is it in cents?")


@dataclass(frozen=True, eq=False)
class Stock(Record):
    """One year class, split among `groups` at `recruit_age_months`, and the seasons that it meets.

    A size limit is a total length, `total_length_offset_cm + total_length_slope * L`, where L is
    the length that the growth curves give. `hooking_models` may be asked for by name. Seasons and
    prices may come in any order. Groups times seasons may be up to a million.

    The last three fields are slips of Funk's program, off unless you turn them on:
    `clip_mean_hooking` holds the lifetime mean of hooking mortality in [0, 1], not its daily
    value; `price_per_lb_times_kg` multiplies a price per pound by a weight in kilograms; and
    `whole_month_prices` moves the price only on the first of each month.
    """

    groups: Annotated[Sequence[Group], Records(Group)]
    seasons: Annotated[Sequence[Season], Records(Season)]
    recruit_age_months: Annotated[float, AGE_MONTHS] = 0.0
    total_length_offset_cm: Annotated[float, LENGTH_OFFSET] = 0.0
    total_length_slope: Annotated[float, LENGTH_SLOPE] = 1.0
    hooking_models: Annotated[Sequence[Hooking], Records(Hooking, empty=True)] = ()
    prices: Annotated[Sequence[Grade], Records(Grade, key=["min_weight_lb"], empty=True)] = ()
    new_year_age_months: Annotated[float, AGE_MONTHS] = 0.0
    clip_mean_hooking: bool = False
    price_per_lb_times_kg: bool = False
    whole_month_prices: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        size = len(self.groups) * len(self.seasons)
        checks.within_limit("groups x seasons", size, MOST_GROUP_SEASONS, "merge some of them")
        seasons = sorted(self.seasons, key=attrgetter("opens_months", "closes_months"))
        prices = sorted(self.prices, key=attrgetter("min_weight_lb"))
        vars(self).update(seasons=tuple(seasons), prices=tuple(prices))
        checks.distinct("groups", (str(group.name) for group in self.groups))
        checks.distinct("hooking_models", (one.name for one in self.hooking_models if one.name))
        if prices and prices[0].min_weight_lb:
            raise InputError(f"prices must start at min_weight_lb 0; got {prices[0].min_weight_lb}")
        _check_seasons(self)
        _check_groups(self)
        _doubt_units(self)

    @derived
    def season_table(self) -> Array:
        """The seasons as five rows, one for each field of a `Season`."""
        row = attrgetter("age", "opens_months", "closes_months", "selectivity", "immature_factor")
        return np.array([row(season) for season in self.seasons]).T

    @derived
    def price_table(self) -> Array:
        """The grades as three rows: min_weight_lb, usd_per_lb and monthly_rise_usd_per_lb."""
        if not self.prices:
            raise InputError("this stock has no prices; give it a list of troll.Grade to get value")
        row = attrgetter("min_weight_lb", "usd_per_lb", "monthly_rise_usd_per_lb")
        return np.array([row(grade) for grade in self.prices]).T

    @derived
    def longest_in(self) -> float:
        """The total length of the longest fish that any season meets."""
        lengths = [group.growth.length(self.leaves_months(group)) for group in self.groups]
        return float(self.total_length_in(max(lengths)))

    @derived
    def highest_m(self) -> float:
        """The highest natural mortality that any season meets, which is at the first opening."""
        opens = self.seasons[0].opens_months
        return max(float(group.natural_mortality(opens)) for group in self.groups)

    @derived
    def months_fished(self) -> float:
        """The most fishing that a fish meets in a year, in months at a selectivity of 1."""
        age, opens, closes, selectivity, _ = self.season_table
        months = selectivity * np.minimum(closes - opens, MONTHS_PER_YEAR)
        return float(np.bincount(np.searchsorted(age, age), months).max())

    def seasons_of(self, group: Group) -> list[Season]:
        """The seasons in which this group is fished."""
        return [season for season in self.seasons if season.age <= group.last_age]

    def seasons_met(self, group: Group) -> tuple[Array, Array, Array]:
        """The opening, closing and selectivity of those seasons for this group, as arrays."""
        return self._seasons_met.get(group.last_age) or self._seasons_until(group.last_age)

    @derived
    def _seasons_met(self) -> dict[int, tuple[Array, Array, Array]]:
        return {age: self._seasons_until(age) for age in {one.last_age for one in self.groups}}

    def _seasons_until(self, last_age: int) -> tuple[Array, Array, Array]:
        met = self.season_table[0].searchsorted(last_age, side="right")
        age, opens, closes, s_age, s_immature = self.season_table[:, :met]
        return opens, closes, model.selectivity(s_age, s_immature, age == last_age)

    def leaves_months(self, group: Group) -> float:
        """The age at which this group's last season closes."""
        met = self.season_table[0].searchsorted(group.last_age, side="right")
        return self.seasons[met - 1].closes_months

    def group(self, name: str | int) -> Group:
        """The group of this name."""
        by_name = {str(group.name): group for group in self.groups}
        checks.choice("group", str(name), by_name)
        return by_name[str(name)]

    def alone(self, name: str | int) -> "Stock":
        """The same stock, if every recruit belonged to one group."""
        return replace(self, groups=[replace(self.group(name), share=1.0)])

    def hooking(self, name: str) -> Hooking:
        """The hooking model of this name."""
        by_name = {one.name: one for one in self.hooking_models}
        if name not in by_name:
            known = ", ".join(map(repr, by_name)) or "it has none"
            raise InputError(
                "release_mortality must be a proportion, a troll.Hooking, or the name of one of "
                f"the stock's hooking_models ({known}); got {name!r}"
            )
        return by_name[name]

    def fork_length_cm(self, total_length_in: ArrayLike) -> Array:
        """The growth curves' length for a fish of this total length."""
        total_cm = CM_PER_INCH * checks.numbers("total_length_in", total_length_in)
        return np.maximum(total_cm - self.total_length_offset_cm, 0) / self.total_length_slope

    def total_length_in(self, fork_length_cm: ArrayLike) -> Array:
        """The length that is measured against the limit."""
        fork_cm = checks.numbers("fork_length_cm", fork_length_cm)
        return (self.total_length_offset_cm + self.total_length_slope * fork_cm) / CM_PER_INCH


def _check_seasons(stock: Stock) -> None:
    if stock.seasons[0].opens_months < stock.recruit_age_months:
        raise InputError(
            f"the first season opens at {stock.seasons[0].opens_months:g} months, before "
            f"recruit_age_months ({stock.recruit_age_months:g})"
        )
    for earlier, later in pairwise(stock.seasons):
        if later.opens_months < earlier.closes_months or later.age < earlier.age:
            raise InputError(
                f"seasons must be in order of age and must not overlap: age {later.age} opens at "
                f"{later.opens_months:g} months, age {earlier.age} closes at "
                f"{earlier.closes_months:g}"
            )
        if later.age > earlier.age + 1:
            warn(f"seasons skip age {earlier.age + 1}; if it is not fished, give selectivity 0")
        if later.opens_months == earlier.opens_months:
            warn(f"two seasons open at {later.opens_months:g} months; drop the one of no length")


def _check_groups(stock: Stock) -> None:
    total = sum(group.share for group in stock.groups)
    if not checks.sums_to_one(total, SHARE_TOLERANCE):
        raise InputError(f"the shares of the groups sum to {total:g}, not 1")
    ages = sorted({season.age for season in stock.seasons})
    for group in stock.groups:
        if group.last_age not in ages:
            raise InputError(
                f"group {group.name}: last_age must be the age of a season {ages}; "
                f"got {group.last_age}"
            )
        with np.errstate(over="ignore"):
            first, last = group.weight_kg([stock.recruit_age_months, stock.leaves_months(group)])
        if not np.isfinite(last):
            raise InputError(f"group {group.name}: weight overflows; its exponent should be near 3")
        if group.kappa_kg_per_month and not first:
            raise InputError(
                f"group {group.name} has no weight at recruit_age_months, so its natural "
                "mortality kappa / weight is infinite; count the recruits later"
            )


def _doubt_units(stock: Stock) -> None:
    """Warn of the first slip that shows. One wrong unit makes much else look odd too."""
    last = stock.seasons[-1]
    # Ages that really are a month apart belong to a short life, with many natural deaths.
    short_lived = min(group.m_monthly for group in stock.groups) * last.closes_months > 1
    if last.age > 1 and last.age / 2 < last.closes_months < 2 * last.age and not short_lived:
        warn(f"age {last.age} closes at {last.closes_months:g} months; are the seasons in years?")
        return
    for group in stock.groups:
        if doubt := _odd_size(stock, group) or _odd_rate(stock, group):
            warn(f"group {group.name} {doubt}")
            return
    heaviest_lb = LB_PER_KG * max(one.weight_kg(last.closes_months) for one in stock.groups)
    if stock.prices and (top_lb := stock.prices[-1].min_weight_lb) > 10 * heaviest_lb:
        warn(f"a grade starts at {top_lb:g} lb, but no fish is over {heaviest_lb:.3g}; is it in g?")


def _odd_size(stock: Stock, group: Group) -> str:
    end = stock.leaves_months(group)
    cm, kg = float(group.growth.length(end)), float(group.weight_kg(end))
    size = f"grows to {cm:.4g} cm and {kg:.4g} kg"
    if cm < USUAL_LENGTH_CM[0]:
        return f"{size}; are its lengths in metres?"
    condition = 100 * (1000 * kg) / cm**3
    if condition > USUAL_CONDITION[1]:
        return f"{size}; does its weight coefficient give grams? It must give kg from cm"
    too_large = cm > USUAL_LENGTH_CM[1] or kg > MOST_USUAL_KG
    too_quick = cm > GIANT_CM and _k(group) * cm**2 > MOST_USUAL_GROWTH
    if too_large or too_quick or condition < USUAL_CONDITION[0]:
        return f"{size}; is a length, or the weight coefficient, in mm? Both must be in cm"
    return ""


def _odd_rate(stock: Stock, group: Group) -> str:
    end = stock.leaves_months(group)
    m = float(group.natural_mortality(end))
    for name, rate, span, most in (
        ("M", m, end - stock.recruit_age_months, MOST_USUAL_M_SPAN),
        ("K", _k(group), end, MOST_USUAL_K_SPAN),
    ):
        if rate >= LEAST_YEARLY_RATE and rate * span > most:
            slip = "a yearly rate? Divide it by 12"
            if rate > 3:
                slip = "a percentage, or has it lost its decimal point?"
            return (
                f"has {name} of {rate:.4g} a month, but is fished to {end:g} months; is it {slip}"
            )
    return ""


def _k(group: Group) -> float:
    return group.growth.k if isinstance(group.growth, VonBertalanffy) else 0.0
