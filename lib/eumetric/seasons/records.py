"""The parts of a fishery: its species, their age classes, and the gears that catch them."""

import math
from dataclasses import dataclass

from eumetric._core import checks
from eumetric._core.errors import InputError
from eumetric.growth import LengthWeight

RESPONSES = ("proportional", "saturating", "fixed")
PAYMENTS = ("weight", "effort")


@dataclass(frozen=True)
class Species:
    """What the ages of one species share.

    `length_weight` turns inches into pounds. Within a class, weight is lognormal with
    `log_weight_sd`. Mature fish leave on a normal curve, whose mean is counted in periods from the
    start of the year. `escapement_share` of those that leave are reported as escapement.
    """

    name: str
    length_weight: LengthWeight
    log_weight_sd: float
    run_mean_periods: float
    run_sd_periods: float
    escapement_share: float = 1.0

    def __post_init__(self) -> None:
        checks.text("name", self.name)
        if not isinstance(self.length_weight, LengthWeight):
            raise InputError("length_weight must be a growth.LengthWeight, from inches to pounds")
        checks.number("log_weight_sd", self.log_weight_sd, positive=True, maximum=3)
        checks.number("run_mean_periods", self.run_mean_periods, minimum=-math.inf)
        checks.number("run_sd_periods", self.run_sd_periods, positive=True)
        checks.proportion("escapement_share", self.escapement_share)


@dataclass(frozen=True)
class AgeClass:
    """The fish of one species and age.

    `initial_fish` enter at the start of `first_period` (the year's first is 1), and `target_fish`
    should be left at the year's end. `m_per_period` is instantaneous natural mortality, and
    `maturing` is the share that would leave to spawn over a whole run.
    """

    species: str
    age: int
    initial_fish: float
    target_fish: float
    m_per_period: float
    maturing: float = 0.0
    first_period: int = 1

    def __post_init__(self) -> None:
        checks.text("species", self.species)
        object.__setattr__(self, "age", checks.whole_number("age", self.age))
        first = checks.whole_number("first_period", self.first_period, minimum=1)
        object.__setattr__(self, "first_period", first)
        checks.number("initial_fish", self.initial_fish)
        checks.number("target_fish", self.target_fish)
        checks.number("m_per_period", self.m_per_period)
        checks.proportion("maturing", self.maturing)

    @property
    def name(self) -> str:
        """The species and the age, such as "coho 2"."""
        return f"{self.species} {self.age}"


@dataclass(frozen=True)
class Gear:
    """A fleet.

    `release_mortality` is the share of released fish that die, and `base_limit_in` is the size
    limit under which its catchability was measured. It is `paid_by` the "weight" that it lands, or
    by its "effort". Its effort has a `response` to catch per boat-day: "proportional", "fixed", or
    "saturating", which reaches half its ceiling at `half_saturation_cpue` fish per boat-day.
    """

    name: str
    release_mortality: float
    base_limit_in: float = 0.0
    paid_by: str = "weight"
    response: str = "fixed"
    half_saturation_cpue: float | None = None

    def __post_init__(self) -> None:
        checks.text("name", self.name)
        checks.proportion("release_mortality", self.release_mortality)
        checks.number("base_limit_in", self.base_limit_in)
        checks.choice("paid_by", self.paid_by, PAYMENTS)
        checks.choice("response", self.response, RESPONSES)
        if self.half_saturation_cpue is not None:
            checks.number("half_saturation_cpue", self.half_saturation_cpue, positive=True)
        elif self.response == "saturating":
            raise InputError("a saturating response needs half_saturation_cpue")
