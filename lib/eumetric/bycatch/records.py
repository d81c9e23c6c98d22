"""The inputs: a stock's weights at sea, and its weights and ages at the coast."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from eumetric._core import checks
from eumetric._core.errors import InputError, warn
from eumetric._core.fields import Label, Number, Proportion
from eumetric._core.records import Record, Records
from eumetric._core.units import MONTHS_PER_YEAR, RATE_ANNUAL, WEIGHT_KG

SEXES = ("male", "female")
# Four or five shares that were each rounded to three decimals may miss 1 by this much.
SHARE_TOLERANCE = 2.5e-3
# How many times heavier a fish of one age may plausibly be at the coast than at sea.
USUAL_GAIN = (0.5, 50)
# M times the oldest age of return. Beyond this, one fish in 500 million would live so long.
MOST_USUAL_HAZARD = 20
# Salmon are often given a monthly M of 0.01 to 0.02, and never so low a yearly one.
LEAST_USUAL_M = 0.02


@dataclass(frozen=True, kw_only=True)
class Quarter(Number):
    """A quarter of the year, which a table may give as 1 or as Q1."""

    def parse(self, text: str) -> float:
        return super().parse(text[1:].strip() if text[0] in "Qq" and text[-1].isdigit() else text)


QUARTER = Quarter(minimum=1, maximum=4, whole=True)
SEX = Label(
    choices=SEXES, aliases={"m": "male", "f": "female", "males": "male", "females": "female"}
)
OCEAN_AGE = Number(maximum=50, whole=True)
GROWTH_CAP = Number(unit="a month", usual=(0, 2), slip="is it a percentage?")
# The maximum is far beyond any use, but low enough to catch 110 typed for 110%.
MULTIPLIER = Number(maximum=10, usual=(0, 4), slip="is it a percentage? 5% faster is 1.05")
TILT = Number(minimum=-math.inf, usual=(-10, 10), slip="it is an exponent for each year of age")


@dataclass(frozen=True, eq=False)
class AtSea(Record):
    """The mean weight of one class of the catch: a quarter of the year, a sex and an ocean age."""

    quarter: Annotated[int, QUARTER]
    sex: Annotated[str, SEX]
    ocean_age: Annotated[int, OCEAN_AGE]
    mean_weight_kg: Annotated[float, WEIGHT_KG]


@dataclass(frozen=True, eq=False)
class Inshore(Record):
    """Fish that return at one ocean age: their mean weight, and their `share` of their sex."""

    sex: Annotated[str, SEX]
    ocean_age: Annotated[int, OCEAN_AGE]
    mean_weight_kg: Annotated[float, WEIGHT_KG]
    share: Annotated[float, Proportion()]


@dataclass(frozen=True, eq=False)
class GrowthCap(Record):
    """The highest instantaneous growth rate for fish that return in the year of their capture."""

    quarter: Annotated[int, QUARTER]
    sex: Annotated[str, SEX]
    max_growth_monthly: Annotated[float, GROWTH_CAP]


@dataclass(frozen=True, eq=False)
class Stock(Record):
    """A salmon stock, some of whose fish are caught at sea before they mature.

    `m_annual` is instantaneous natural mortality per year, and `stock_share` the proportion of
    the catch that belongs to this stock. The run peaks `return_months` after 1 January, so 5.5
    is mid-June. Growth rates are held within `growth_caps` and, with `no_weight_loss`, above 0;
    then they are multiplied by `growth_multiplier`. `maturity_tilt` multiplies each inshore share
    by exp(tilt * ocean age), so that a positive tilt makes the run older.
    """

    at_sea: Annotated[Sequence[AtSea], Records(AtSea, key=["quarter", "sex", "ocean_age"])]
    inshore: Annotated[Sequence[Inshore], Records(Inshore, key=["sex", "ocean_age"])]
    m_annual: Annotated[float, RATE_ANNUAL]
    return_months: Annotated[float, Number(maximum=MONTHS_PER_YEAR)]
    stock_share: Annotated[float, Proportion()] = 1.0
    growth_caps: Annotated[
        Sequence[GrowthCap], Records(GrowthCap, key=["quarter", "sex"], empty=True)
    ] = ()
    no_weight_loss: bool = False
    growth_multiplier: Annotated[float, MULTIPLIER] = 1.0
    maturity_tilt: Annotated[float, TILT] = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        for sex in SEXES:
            self._check_run(sex)
        self._doubt_weights()
        doubt_mortality(self, self.m_annual)
        if 0 < self.m_annual < LEAST_USUAL_M:
            warn(f"m_annual is {self.m_annual:g}; if that is a monthly rate, multiply it by 12")

    def _check_run(self, sex: str) -> None:
        shares = {run.ocean_age: run.share for run in self.inshore if run.sex == sex}
        if not shares:
            return
        if not checks.sums_to_one(sum(shares.values()), SHARE_TOLERANCE):
            raise InputError(f"inshore: the {sex} shares sum to {sum(shares.values()):g}, not 1")
        if skipped := set(range(min(shares), max(shares))) - set(shares):
            warn(f"inshore has no {sex} of ocean age {min(skipped)}; if none return, give share 0")

    def _doubt_weights(self) -> None:
        inshore = {
            (run.sex, run.ocean_age): run.mean_weight_kg for run in self.inshore if run.share
        }
        for fish in self.at_sea:
            coast_kg = inshore.get((fish.sex, fish.ocean_age), fish.mean_weight_kg)
            if not USUAL_GAIN[0] < coast_kg / fish.mean_weight_kg < USUAL_GAIN[1]:
                warn(
                    f"a {fish.sex} of ocean age {fish.ocean_age} weighs {fish.mean_weight_kg:g} at "
                    f"sea but {coast_kg:g} inshore; are both in kg?"
                )
                return


def doubt_mortality(stock: Stock, m_annual: float) -> None:
    """Warn of a natural mortality that the oldest fish of the run could not have lived through."""
    oldest = max(run.ocean_age for run in stock.inshore if run.share)
    if m_annual * oldest > MOST_USUAL_HAZARD and m_annual <= RATE_ANNUAL.usual[1]:
        warn(
            f"with m_annual {m_annual:g}, no fish would live to return at ocean age {oldest}; "
            f"if that is a percentage, write {m_annual / 100:g}"
        )
