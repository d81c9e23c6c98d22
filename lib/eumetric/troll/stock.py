"""The record of a stock and its fishery."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric._core.units import CM_PER_INCH, MONTHS_PER_YEAR
from eumetric.growth import Curve, LengthWeight
from eumetric.troll.hooking import Hooking

SHARE_TOLERANCE = 1e-3


@dataclass(frozen=True)
class Group:
    """Fish that grow alike and leave the fishery after the season of `last_age`.

    `growth` gives cm from months, and `length_weight` kg from cm. Natural mortality per month is
    `m_monthly + kappa_kg_per_month / weight`.
    """

    name: str
    share: float
    last_age: int
    growth: Curve
    length_weight: LengthWeight
    kappa_kg_per_month: float = 0.0
    m_monthly: float = 0.0

    def __post_init__(self) -> None:
        checks.proportion("share", self.share)
        checks.whole_number("last_age", self.last_age)
        checks.number("kappa_kg_per_month", self.kappa_kg_per_month)
        checks.number("m_monthly", self.m_monthly)
        if not isinstance(self.growth, Curve):
            raise InputError("growth must be a growth.Linear or a growth.VonBertalanffy")
        checks.instance("length_weight", self.length_weight, LengthWeight)

    def weight_kg(self, age_months: ArrayLike) -> Array:
        """Weight of one fish at this age."""
        return self.length_weight.weight(self.growth.length(age_months))

    def natural_mortality(self, age_months: ArrayLike) -> Array:
        """The instantaneous monthly rate of natural mortality at this age."""
        weight = self.weight_kg(age_months)
        by_weight = self.kappa_kg_per_month / weight if self.kappa_kg_per_month else 0 * weight
        return self.m_monthly + by_weight


@dataclass(frozen=True)
class Season:
    """The months of life in which fish of one `age` meet the gear, at `selectivity` times F."""

    age: int
    opens_months: float
    closes_months: float
    selectivity: float = 1.0

    def __post_init__(self) -> None:
        checks.whole_number("age", self.age)
        checks.proportion("selectivity", self.selectivity)
        opens = checks.number("opens_months", self.opens_months)
        checks.number("closes_months", self.closes_months, minimum=opens)


@dataclass(frozen=True)
class Grade:
    """The price of fish from `min_weight_lb` up: `usd_per_lb` on 1 January, and its rise."""

    name: str
    min_weight_lb: float
    usd_per_lb: float
    monthly_rise_usd_per_lb: float = 0.0

    def __post_init__(self) -> None:
        checks.number("min_weight_lb", self.min_weight_lb)
        checks.number("usd_per_lb", self.usd_per_lb)
        lowest = -self.usd_per_lb / MONTHS_PER_YEAR
        checks.number("monthly_rise_usd_per_lb", self.monthly_rise_usd_per_lb, minimum=lowest)


@dataclass(frozen=True)
class Stock:
    """One year class, split among `groups` at `recruit_age_months`, and the seasons that it meets.

    A size limit is a total length, `total_length_offset_cm + total_length_slope * L`, where L is
    the length that the growth curves give. `hooking_models` may be asked for by name.

    The last three fields are slips of Funk's program, off unless you turn them on:
    `clip_mean_hooking` holds the lifetime mean of hooking mortality in [0, 1], not its daily
    value; `price_per_lb_times_kg` multiplies a price per pound by a weight in kilograms; and
    `whole_month_prices` moves the price only on the first of each month.
    """

    groups: Sequence[Group]
    seasons: Sequence[Season]
    recruit_age_months: float = 0.0
    total_length_offset_cm: float = 0.0
    total_length_slope: float = 1.0
    hooking_models: Sequence[Hooking] = ()
    prices: Sequence[Grade] = ()
    new_year_age_months: float = 0.0
    clip_mean_hooking: bool = False
    price_per_lb_times_kg: bool = False
    whole_month_prices: bool = False

    def __post_init__(self) -> None:
        parts = {
            "groups": checks.records("groups", self.groups, Group),
            "seasons": checks.records("seasons", self.seasons, Season),
            "hooking_models": checks.records(
                "hooking_models", self.hooking_models, Hooking, empty=True
            ),
            "prices": checks.records("prices", self.prices, Grade, empty=True),
        }
        for name, records in parts.items():
            object.__setattr__(self, name, records)
        checks.distinct("groups", (str(group.name) for group in self.groups))
        checks.distinct("hooking_models", (one.name for one in self.hooking_models if one.name))
        for name in ("clip_mean_hooking", "price_per_lb_times_kg", "whole_month_prices"):
            checks.flag(name, getattr(self, name))
        checks.number("recruit_age_months", self.recruit_age_months)
        checks.number("total_length_offset_cm", self.total_length_offset_cm, minimum=-math.inf)
        checks.number("total_length_slope", self.total_length_slope, positive=True)
        checks.number("new_year_age_months", self.new_year_age_months)
        self._check_seasons()
        self._check_groups()
        weights = [grade.min_weight_lb for grade in self.prices]
        if weights and (weights[0] != 0 or (np.diff(weights) <= 0).any()):
            raise InputError(f"prices must start at min_weight_lb 0 and rise; got {weights}")

    def _check_seasons(self) -> None:
        if self.seasons[0].opens_months < self.recruit_age_months:
            raise InputError(
                f"the first season opens at {self.seasons[0].opens_months:g} months, before "
                f"recruit_age_months ({self.recruit_age_months:g})"
            )
        for earlier, later in pairwise(self.seasons):
            if later.opens_months < earlier.closes_months or later.age < earlier.age:
                raise InputError(
                    f"seasons must be in order and must not overlap: age {later.age} opens at "
                    f"{later.opens_months:g} months, age {earlier.age} closes at "
                    f"{earlier.closes_months:g}"
                )

    def _check_groups(self) -> None:
        total = sum(group.share for group in self.groups)
        if not checks.sums_to_one(total, SHARE_TOLERANCE):
            raise InputError(f"the shares of the groups sum to {total:g}, not 1")
        ages = sorted({season.age for season in self.seasons})
        for group in self.groups:
            if group.last_age not in ages:
                raise InputError(
                    f"group {group.name}: last_age must be the age of a season {ages}; "
                    f"got {group.last_age}"
                )
            if group.kappa_kg_per_month and group.weight_kg(self.recruit_age_months) == 0:
                raise InputError(
                    f"group {group.name} has no weight at recruit_age_months, so its natural "
                    "mortality kappa / weight is infinite; count the recruits later"
                )

    def seasons_of(self, group: Group) -> list[Season]:
        """The seasons in which this group is fished."""
        return [season for season in self.seasons if season.age <= group.last_age]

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
        by_name = {model.name: model for model in self.hooking_models}
        if name not in by_name:
            known = ", ".join(map(repr, by_name)) or "it has none"
            raise InputError(
                "hooking must be a proportion, a troll.Hooking, or the name of one of the "
                f"stock's hooking_models ({known}); got {name!r}"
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
