"""The record of a stock: its weights at sea, and its weights and ages at the coast."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from eumetric import checks
from eumetric.errors import InputError
from eumetric.units import MONTHS_PER_YEAR

SEXES = ("male", "female")
QUARTERS = (1, 2, 3, 4)
MAX_OCEAN_AGE = 50
# Four or five shares that were each rounded to three decimals may miss 1 by this much.
SHARE_TOLERANCE = 2.5e-3
# Far beyond any use, but low enough to catch 110 typed for 110%.
MAX_GROWTH_MULTIPLIER = 10


@dataclass(frozen=True)
class AtSea:
    """The mean weight of one class of the catch: a quarter of the year, a sex and an ocean age."""

    quarter: int
    sex: str
    ocean_age: int
    mean_weight_kg: float

    def __post_init__(self) -> None:
        checks.choice("quarter", self.quarter, QUARTERS)
        _check_fish(self)


@dataclass(frozen=True)
class Inshore:
    """Fish that return at one ocean age: their mean weight, and their `share` of their sex."""

    sex: str
    ocean_age: int
    mean_weight_kg: float
    share: float

    def __post_init__(self) -> None:
        _check_fish(self)
        checks.proportion("share", self.share)


@dataclass(frozen=True)
class GrowthCap:
    """The highest instantaneous growth rate for fish that return in the year of their capture."""

    quarter: int
    sex: str
    max_growth_monthly: float

    def __post_init__(self) -> None:
        checks.choice("quarter", self.quarter, QUARTERS)
        checks.choice("sex", self.sex, SEXES)
        checks.number("max_growth_monthly", self.max_growth_monthly)


@dataclass(frozen=True)
class Stock:
    """A salmon stock, some of whose fish are caught at sea before they mature.

    `m_annual` is instantaneous natural mortality per year, and `stock_share` the proportion of
    the catch that belongs to this stock. The run peaks `return_months` after 1 January, so 5.5
    is mid-June. Growth rates are held within `growth_caps` and, with `no_weight_loss`, above 0;
    then they are multiplied by `growth_multiplier`. `maturity_tilt` multiplies each inshore share
    by exp(tilt * ocean age), so that a positive tilt makes the run older.
    """

    at_sea: Sequence[AtSea]
    inshore: Sequence[Inshore]
    m_annual: float
    return_months: float
    stock_share: float = 1.0
    growth_caps: Sequence[GrowthCap] = ()
    no_weight_loss: bool = False
    growth_multiplier: float = 1.0
    maturity_tilt: float = 0.0

    def __post_init__(self) -> None:
        parts = {
            "at_sea": checks.records(
                "at_sea", self.at_sea, AtSea, key=["quarter", "sex", "ocean_age"]
            ),
            "inshore": checks.records("inshore", self.inshore, Inshore, key=["sex", "ocean_age"]),
            "growth_caps": checks.records(
                "growth_caps", self.growth_caps, GrowthCap, key=["quarter", "sex"], empty=True
            ),
        }
        for name, records in parts.items():
            object.__setattr__(self, name, records)
        checks.number("m_annual", self.m_annual)
        checks.number("return_months", self.return_months, maximum=MONTHS_PER_YEAR)
        checks.proportion("stock_share", self.stock_share)
        checks.flag("no_weight_loss", self.no_weight_loss)
        checks.number("growth_multiplier", self.growth_multiplier, maximum=MAX_GROWTH_MULTIPLIER)
        checks.number("maturity_tilt", self.maturity_tilt, minimum=-math.inf)
        for sex in SEXES:
            shares = [run.share for run in self.inshore if run.sex == sex]
            if shares and not checks.sums_to_one(sum(shares), SHARE_TOLERANCE):
                raise InputError(f"inshore: the {sex} shares sum to {sum(shares):g}, not 1")


def _check_fish(fish: AtSea | Inshore) -> None:
    checks.choice("sex", fish.sex, SEXES)
    checks.number("ocean_age", fish.ocean_age, maximum=MAX_OCEAN_AGE)
    object.__setattr__(fish, "ocean_age", checks.whole_number("ocean_age", fish.ocean_age))
    checks.number("mean_weight_kg", fish.mean_weight_kg, positive=True)
