"""Any fish, from a few numbers in years, cm and kg, in the form that Funk's equations take."""

import math
from dataclasses import dataclass
from typing import Annotated, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, errors_in, warn
from eumetric._core.fields import Label, Number, Proportion
from eumetric._core.records import Record, derived
from eumetric._core.units import CM_PER, KG_PER, MONTHS_PER_YEAR, SIGNED
from eumetric.growth import MOST_USUAL_HEAD_START, POSITIVE, LengthWeight, VonBertalanffy
from eumetric.troll import records

RATE = Number(
    positive=True,
    unit="a year",
    usual=(0, 15),
    slip="is it a percentage? Give the instantaneous rate",
)
LENGTH_CV = Proportion(usual=(0, 0.4), slip="it is the standard deviation of length over the mean")
# A life is followed until growth, or else survival, has decayed by this many powers of e.
GROWTH_DECAY, SURVIVAL_DECAY = 16, 30
MOST_YEARS = 10_000
# The sizes that are followed, in standard deviations of log length from the median.
SMALLEST_Z, LARGEST_Z = -6, 8

# A fish that lives for 200 years has an M of about 0.02, and the slowest K is about 0.015.
LEAST_USUAL_M, LEAST_USUAL_K = 0.02, 0.01
# M over K is commonly 1.5. It is 0.1 for some reef fish, and up to 10 for a squid.
USUAL_M_OVER_K = (0.05, 11)
LEAST_USUAL_MATURE_SHARE = 0.25


@dataclass(frozen=True, eq=False)
class LifeHistory(Record):
    """How a fish grows, dies, matures and meets the gear. `from_life_history` explains the fields.

    `length_unit` and `weight_unit` are the units to report in. They change no other field.
    """

    l_inf_cm: Annotated[float, POSITIVE]
    k_per_year: Annotated[float, RATE]
    t0_years: Annotated[float, SIGNED]
    weight_coefficient: Annotated[float, POSITIVE]
    weight_exponent: Annotated[float, POSITIVE]
    m_per_year: Annotated[float, RATE]
    recruit_age_years: Annotated[float, Number(maximum=MOST_YEARS)]
    mature_length_cm: Annotated[float, Number()]
    length_cv: Annotated[float, LENGTH_CV] = 0.1
    gear_length_cm: Annotated[float, Number()] = 0.0
    season_opens_years: Annotated[float, Number()] = 0.0
    season_length_years: Annotated[float, POSITIVE] = 1.0
    last_age_years: Annotated[float | None, POSITIVE] = None
    length_unit: Annotated[str, Label(choices=tuple(CM_PER))] = "cm"
    weight_unit: Annotated[str, Label(choices=tuple(KG_PER))] = "kg"

    # The model asks every stock whether it has this slip of Funk's.
    clip_mean_hooking: ClassVar[bool] = False

    def __post_init__(self) -> None:
        super().__post_init__()
        _check_ages(self)
        _check_sizes(self)
        # One wrong unit makes much else look odd too, so only the first doubt is raised.
        if doubt := _odd_size(self) or _odd_rate(self) or _odd_stage(self):
            warn(doubt)

    def length_cm(self, age_years: ArrayLike) -> Array:
        """The mean length at this age."""
        return self.growth.length(MONTHS_PER_YEAR * checks.numbers("age_years", age_years))

    def age_years(self, length_cm: ArrayLike) -> Array:
        """The age at which a fish of the mean size reaches this length; inf if it never does."""
        return self.growth.age(length_cm) / MONTHS_PER_YEAR

    def weight_kg(self, length_cm: ArrayLike) -> Array:
        """The weight of a fish of this length."""
        return self.group.length_weight.weight(length_cm)

    @derived
    def final_length_cm(self) -> float:
        """The mean length at the last age, or L-infinity if there is none."""
        last = self.last_age_years
        return self.l_inf_cm if last is None else float(self.length_cm(last))

    @derived
    def sigma(self) -> float:
        """The standard deviation of log length, among fish of one age."""
        return math.sqrt(math.log1p(self.length_cv**2))

    def relative_size(self, z: ArrayLike) -> Array:
        """A fish's length over the mean for its age, at z standard deviations of log length."""
        return np.exp(self.sigma * np.asarray(z) - self.sigma**2 / 2)

    # The same fish in months, as `model` asks for it.

    @derived
    def growth(self) -> VonBertalanffy:
        """The mean length in cm, by age in months."""
        k, t0 = self.k_per_year / MONTHS_PER_YEAR, MONTHS_PER_YEAR * self.t0_years
        with errors_in("growth by the month"):
            return VonBertalanffy(self.l_inf_cm, k, t0)

    @derived
    def group(self) -> records.Group:
        """The fish of the mean size, as one of Funk's groups."""
        m = self.m_per_year / MONTHS_PER_YEAR
        length_weight = LengthWeight(self.weight_coefficient, self.weight_exponent)
        last_age = math.ceil(self.end_months / MONTHS_PER_YEAR)
        return records.Group("all", 1, last_age, self.growth, length_weight, m_monthly=m)

    @property
    def recruit_age_months(self) -> float:
        """The age at which recruits are counted."""
        return MONTHS_PER_YEAR * self.recruit_age_years

    @derived
    def end_months(self) -> float:
        """The last age or, if there is none, an age after which nothing changes but numbers."""
        grown = max(self.t0_years, self.recruit_age_years) + GROWTH_DECAY / self.k_per_year
        gone = self.recruit_age_years + SURVIVAL_DECAY / self.m_per_year
        return MONTHS_PER_YEAR * min(self.last_age_years or grown, gone)

    def seasons_met(self, group: records.Group) -> tuple[Array, Array, Array]:
        """The opening, closing and selectivity of each season from recruitment on."""
        return self._seasons

    @derived
    def _seasons(self) -> tuple[Array, Array, Array]:
        first, last = self.recruit_age_months, self.end_months
        if self.season_length_years == 1:
            return np.array([first]), np.array([last]), np.ones(1)
        # The season of the year before may still be open at recruitment.
        years = np.arange(math.floor(self.recruit_age_years) - 1, last / MONTHS_PER_YEAR)
        opens = MONTHS_PER_YEAR * (years + self.season_opens_years)
        closes = opens + MONTHS_PER_YEAR * self.season_length_years
        return np.clip(opens, first, last), np.clip(closes, first, last), np.ones(len(years))


def from_life_history(
    l_inf_cm: float,
    k_per_year: float,
    t0_years: float,
    weight_coefficient: float,
    weight_exponent: float,
    m_per_year: float,
    recruit_age_years: float,
    mature_length_cm: float,
    length_cv: float = 0.1,
    *,
    gear_length_cm: float = 0.0,
    season_opens_years: float = 0.0,
    season_length_years: float = 1.0,
    last_age_years: float | None = None,
) -> LifeHistory:
    """A fish for `outcomes`, from its von Bertalanffy curve, weight, mortality and maturity.

    Weight in kg is `weight_coefficient` times the length in cm to the power `weight_exponent`. Each
    fish keeps its own L-infinity, which is lognormal with the mean `l_inf_cm` and the coefficient
    of variation `length_cv`. It matures when it reaches `mature_length_cm`.

    Recruits are counted at `recruit_age_years`, and are hooked from then on if they have reached
    `gear_length_cm`. Fishing goes on all year, unless there is a season: that opens
    `season_opens_years` after the fish's birthday, and lasts for `season_length_years`. If there is
    a `last_age_years`, all that reach it die.
    """
    return LifeHistory(
        l_inf_cm,
        k_per_year,
        t0_years,
        weight_coefficient,
        weight_exponent,
        m_per_year,
        recruit_age_years,
        mature_length_cm,
        length_cv,
        gear_length_cm,
        season_opens_years,
        season_length_years,
        last_age_years,
    )


def _check_ages(fish: LifeHistory) -> None:
    for name in ("season_opens_years", "season_length_years"):
        if (years := getattr(fish, name)) > 1:
            raise InputError(f"{name} must be at most 1 year; got {years:g}. Is it in months?")
    if fish.last_age_years is not None and fish.last_age_years <= fish.recruit_age_years:
        raise InputError(
            f"last_age_years must be above recruit_age_years, {fish.recruit_age_years:g}; "
            f"got {fish.last_age_years:g}"
        )
    years, advice = fish.end_months / MONTHS_PER_YEAR, "check that K and M are yearly rates"
    checks.within_limit("the length of life in years", years, MOST_YEARS, advice)


def _check_sizes(fish: LifeHistory) -> None:
    longest = float(fish.growth.length(fish.end_months) * fish.relative_size(LARGEST_Z - 2))
    with np.errstate(over="ignore"):
        if not 0 < fish.weight_kg(longest) < math.inf:
            raise InputError(
                "these fish have no finite weight above 0; weight_exponent should be near 3, and "
                "t0_years near 0"
            )
    if fish.mature_length_cm >= longest:
        raise InputError(
            f"no fish matures: the mature length is {_shown(fish, fish.mature_length_cm)}, and the "
            f"longest fish is {_shown(fish, longest)}; check the units of length, K and M"
        )


def _odd_size(fish: LifeHistory) -> str:
    cm = fish.final_length_cm
    kg = float(fish.weight_kg(cm))
    size = (
        f"the fish grows to {_shown(fish, cm)} and "
        f"{kg / KG_PER[fish.weight_unit]:.4g} {fish.weight_unit}"
    )
    condition = 100 * (1000 * kg) / cm**3
    too_quick = cm > records.GIANT_CM and fish.growth.k * cm**2 > records.MOST_USUAL_GROWTH
    if cm < records.USUAL_LENGTH_CM[0]:
        return f"{size}; is its length in metres?"
    if condition > records.USUAL_CONDITION[1]:
        return f"{size}, which is heavy for its length; does its weight coefficient give grams?"
    if cm > records.USUAL_LENGTH_CM[1] or kg > records.MOST_USUAL_KG or too_quick:
        return f"{size}; is its length in mm?"
    if condition < records.USUAL_CONDITION[0]:
        return (
            f"{size}, which is light for its length; does its weight coefficient take mm, or give "
            "a larger unit of weight?"
        )
    return ""


def _odd_rate(fish: LifeHistory) -> str:
    m, k = fish.m_per_year, fish.k_per_year
    rates = f"M is {m:.3g} a year and K is {k:.3g}"
    if m < LEAST_USUAL_M or m / k < USUAL_M_OVER_K[0]:
        return f"{rates}; is M a monthly rate, or K a yearly one that was called monthly?"
    if k < LEAST_USUAL_K or m / k > USUAL_M_OVER_K[1] or (k < 2 * LEAST_USUAL_K and m / k > 6):
        return f"{rates}; is K a monthly rate, or M a yearly one that was called monthly?"
    return ""


def _odd_stage(fish: LifeHistory) -> str:
    final, mature, age = fish.final_length_cm, fish.mature_length_cm, fish.recruit_age_years
    units = f"but grows to {_shown(fish, final)}; are the two in the same unit?"
    if mature > final or 0 < mature < LEAST_USUAL_MATURE_SHARE * final:
        return f"the fish matures at {_shown(fish, mature)}, {units}"
    if fish.gear_length_cm > final:
        return f"the fish takes the gear from {_shown(fish, fish.gear_length_cm)}, {units}"
    if age >= 6 and fish.k_per_year * age > 2:
        return f"the fish is nearly full grown when it recruits at {age:g} years; is that months?"
    # The growth curve itself warns of a larger head start.
    if math.log(2) < -fish.k_per_year * fish.t0_years <= MOST_USUAL_HEAD_START:
        return (
            f"the fish is born over half grown, with t0 at {fish.t0_years:g} years; is that months?"
        )
    if age < fish.t0_years:
        return f"a recruit has no length until t0, {fish.t0_years:g} years; count recruits later"
    if fish.season_opens_years and fish.season_length_years == 1:
        return "the season lasts all year, so its opening has no effect; give its length too"
    return ""


def _shown(fish: LifeHistory, length_cm: float) -> str:
    return f"{length_cm / CM_PER[fish.length_unit]:.4g} {fish.length_unit}"
