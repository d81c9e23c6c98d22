"""The parts of a coast: its stocks and fisheries, and what managers decide."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Annotated, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from eumetric._core import checks, old_names
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, warn
from eumetric._core.fields import Label, Number, Proportion
from eumetric._core.numerics import mean_above
from eumetric._core.records import Keyed, One, Record, locked
from eumetric._core.units import SIGNED, WHOLE
from eumetric.coast.axes import AGES, FISHED_AGES, ByAge, ByStock, ByYear, Estimate, Listed
from eumetric.growth import LengthWeight

# Hilborn's line, S_opt = capacity * (0.5 - 0.07 * productivity), is equation 4.8.
HILBORN_INTERCEPT, HILBORN_SLOPE = 0.5, 0.07
# Rates that were stored in single precision can be 1.0000001.
MOST_MATURING = 1 + 1e-6
SEPARATE_GOALS = ("weak", "strong")
POLICIES = (*SEPARATE_GOALS, "combined", "harvest_rate")

PERCENT, RATIO = "is it a percentage?", "is it a plain ratio? Give its natural logarithm"
PRODUCTIVITY = Number(minimum=-20, maximum=20)
MOST_USUAL_IN_HATCHERY, MOST_USUAL_IN_WILD = 8.5, 4.0
# A natural stock's fish at sea, for each of its optimum spawners.
USUAL_FISH_PER_SPAWNER = (0.1, 10_000)
MATURATION = Estimate(most=MOST_MATURING)
HARVEST_RATE = Estimate(usual=(0, 2))
PASSAGE = Estimate(usual=(0, 1.25))
EXPECTED_PASSAGE = Estimate(positive=True, usual=PASSAGE.usual)
ADULT_EQUIVALENT = Estimate(usual=(0, 1.25))
SELECTIVITY = Estimate(usual=(0, 1))
EV = Number(minimum=-math.inf, usual=(0, 50), slip="it is a plain multiplier, and 1 is average")
POLICY = Number(usual=(0, 20), slip=PERCENT)
# A fish's weight in kg over the cube of its length in cm.
USUAL_CONDITION = (1e-7, 1e-3)
# A size limit is doubted if it makes no more than this share of any age legal, or illegal.
HARDLY_ANY = 1e-5
MOST_USUAL_RELEASED_PER_LANDED = 100


@dataclass(frozen=True, eq=False)
class Enhancement(Record):
    """Changes in hatchery releases from those of the base period (equations 4.6 and 4.14).

    `smolts` maps a year of spawning to the change, which may be negative. `productivity` is the
    logarithm of age-1 fish per brood fish, and `smolt_survival` the share that reach age 1. No
    more than the share `brood_limit` of a natural stock's spawners may be taken for brood.
    """

    smolts: Annotated[Mapping[int, float], Keyed(WHOLE, SIGNED)]
    productivity: Annotated[
        float, replace(PRODUCTIVITY, usual=(-20, MOST_USUAL_IN_HATCHERY), slip=RATIO)
    ]
    smolt_survival: Annotated[float, Proportion()]
    brood_limit: Annotated[float, Proportion()] = 1.0


@dataclass(frozen=True, eq=False)
class Stock(Record):
    """One stock, in numbers of fish.

    `cohorts` are the numbers at ages 1 to 5 as the first year begins. `maturation` is the share of
    those still at sea that mature at ages 2 to 5, and `dam_survival` the share that get from the
    last fishery to the spawning grounds. Both may be given for each year of the run.

    `productivity` is a logarithm: of age-1 fish per spawner in a `hatchery`, and otherwise of
    returning fish per spawner when spawners are few. Spawners beyond `optimum_spawners` add
    nothing, unless `past_optimum` lets a natural stock go on to the peak of its Ricker curve.
    Up to `surplus_limit` of a hatchery's spare fish spawn in the wild, on the curve of the natural
    stock `surplus_like`.

    `ev` maps a year of spawning to the scalar on its production; other years have 1.

    `adult_equivalents` maps a year to factors for ages 2 to 5, which are used as given, and only in
    reports. In other years they follow from maturation and natural survival.
    """

    code: str
    cohorts: Annotated[Array, ByAge(Number(), AGES)]
    maturation: Annotated[Array, ByYear(MATURATION, FISHED_AGES)]
    productivity: Annotated[float, PRODUCTIVITY]
    optimum_spawners: Annotated[float, Number()]
    _: KW_ONLY
    name: str = ""
    hatchery: bool = False
    past_optimum: bool = True
    dam_survival: Annotated[Array | float, ByYear(PASSAGE)] = 1.0
    ev: Annotated[Mapping[int, float], Keyed(WHOLE, EV)] = field(default_factory=dict)
    enhancement: Enhancement | None = None
    surplus_like: str | None = None
    surplus_limit: Annotated[float, Number()] = 0.0
    adult_equivalents: Annotated[Mapping[int, Array], Keyed(WHOLE, ByAge(ADULT_EQUIVALENT))] = (
        field(default_factory=dict)
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        given: Any = self.maturation
        maturation = np.array(list(given.values())) if isinstance(given, Mapping) else given
        if not self.hatchery:
            self._check_natural(maturation)
        if self.productivity > (MOST_USUAL_IN_HATCHERY if self.hatchery else MOST_USUAL_IN_WILD):
            warn(f"the productivity of {self.code} is {self.productivity:g}; {RATIO}")
        # A stock that was never seen at age 5 has a rate of 0 there, and may lose a few more.
        lost = np.prod(1 - maturation, axis=-1)
        if (lost > np.where(maturation[..., -1] > 0, 0.01, 0.1)).any():
            warn(
                f"{lost.max():.0%} of {self.code} never mature, and are lost. Maturation is "
                "a share of the fish still at sea, not of the run, and should be 1 at age 5"
            )
        if self.surplus_limit and self.surplus_like is None:
            warn(f"surplus_limit of {self.code} has no effect without surplus_like")

    def _check_natural(self, maturation: Array) -> None:
        checks.number("optimum_spawners", self.optimum_spawners, positive=True)
        highest = HILBORN_INTERCEPT / HILBORN_SLOPE
        if not 0 < self.productivity < highest:
            raise InputError(
                f"the productivity of the natural stock {self.code} must be above 0 and below "
                f"{highest:.2f}; got {self.productivity:g}"
            )
        if not maturation.any(axis=-1).all():
            raise InputError(f"maturation of {self.code} must be above 0 at some age")
        if self.surplus_like is not None:
            raise InputError(f"surplus_like is for hatcheries, and {self.code} is a natural stock")
        fish, (fewest, most) = self.cohorts.sum(), USUAL_FISH_PER_SPAWNER
        if fish and not fewest < fish / self.optimum_spawners < most:
            warn(
                f"{self.code} has {fish:g} fish at sea and an optimum of {self.optimum_spawners:g} "
                "spawners; is one of them in thousands?"
            )


@dataclass(frozen=True, eq=False)
class Sizes(Record):
    """Lognormal lengths at ages 2 to 5, the same for all stocks, and kg from cm.

    This is our addition. CRiSP Harvest takes the shares vulnerable as given, and counts fish.
    """

    median_length_cm: Annotated[
        Array, ByAge(Number(positive=True, unit="cm", usual=(0, 300), slip="is it in mm?"))
    ]
    sd_log_length: Annotated[Array, ByAge(Proportion(positive=True))]
    length_weight: LengthWeight

    def __post_init__(self) -> None:
        super().__post_init__()
        length = self.median_length_cm[-1]
        weight = self.length_weight.weight(length)
        if not USUAL_CONDITION[0] < weight / length**3 < USUAL_CONDITION[1]:
            warn(f"a fish of {length:g} cm weighs {weight:g}; does length_weight give kg from cm?")

    def vulnerable(self, size_limit_cm: ArrayLike) -> Array:
        """The share of each age that is legal. Limits by year give a row for each year."""
        limit = checks.numbers("size_limit_cm", size_limit_cm)[..., None]
        with np.errstate(divide="ignore"):
            shares = ndtr(np.log(self.median_length_cm / limit) / self.sd_log_length)
        if limit.any() and (shares.max() < HARDLY_ANY or shares.min() > 1 - HARDLY_ANY):
            warn(
                f"{'every' if shares.min() > 0.5 else 'no'} fish is over a size limit of "
                f"{limit.max():g}; is it in cm? For no limit, give 0"
            )
        return shares

    def landed_weight_kg(self, vulnerable: ArrayLike) -> Array:
        """Mean weight at each age of the longest fish, those that make up the share `vulnerable`.

        It is 0 at an age with no legal fish.
        """
        share = ByAge(Proportion()).rows("vulnerable", vulnerable)
        checks.common_shape(vulnerable=share, ages=self.median_length_cm)
        spread = self.length_weight.exponent * self.sd_log_length
        mean = self.length_weight.weight(self.median_length_cm) * np.exp(spread**2 / 2)
        with np.errstate(invalid="ignore"):
            return np.where(share > 0, mean * mean_above(-ndtri(share), spread), 0)


@dataclass(frozen=True, eq=False)
class Ceiling(Record):
    """Limits on one fishery's landed catch. `levels` maps a year to a number of fish.

    In `forced_years` the level is a quota, which effort rises to meet. With `base_catch`, the mean
    observed catch before ceilings began, each level is rescaled to the model's own catch in those
    years (Table 4.6). After the last level the fishery keeps the effort that it then had. In any
    other year with no level it has the base effort.
    """

    levels: Annotated[Mapping[int, float], Keyed(WHOLE, Number())]
    _: KW_ONLY
    forced_years: Annotated[Collection[int], Listed(WHOLE, frozenset)] = ()
    base_catch: Annotated[float | None, Number(positive=True)] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.levels:
            raise InputError("levels must give a ceiling for at least one year")
        _check_forced(self.forced_years, self.levels)
        highest = max(self.levels.values())
        lowest = min(self.levels.values())
        if self.base_catch and (
            0 < highest < self.base_catch / 200 or lowest > 500 * self.base_catch
        ):
            warn(
                f"ceilings of up to {highest:g} go with a base_catch of {self.base_catch:g}; "
                "are both in fish?"
            )


@dataclass(frozen=True, eq=False)
class HarvestRatio(Record):
    """The effort that a ceiling removes from the retention season goes on without retention."""


@dataclass(frozen=True, eq=False)
class SeasonLength(Record):
    """The lengths of the two seasons, in days."""

    retention_days: Annotated[float, Number(positive=True)]
    non_retention_days: Annotated[float, Number()]

    @classmethod
    def from_share(cls, retention_share: float) -> "SeasonLength":
        """The seasons, from the share of the whole in which chinook may be kept."""
        share = Proportion(positive=True).check("retention_share", retention_share)
        return cls(share, 1 - share)


@dataclass(frozen=True, eq=False)
class Encounters(Record):
    """Fish reported as released without retention, and the catch landed with it."""

    legal: Annotated[float, Number()]
    sublegal: Annotated[float, Number()]
    landed: Annotated[float, Number(positive=True)]

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.legal > MOST_USUAL_RELEASED_PER_LANDED * self.landed:
            warn(f"{self.legal:g} were released and {self.landed:g} landed; are both in fish?")


Method: TypeAlias = HarvestRatio | SeasonLength | Encounters


@dataclass(frozen=True, eq=False)
class NonRetention(Record):
    """`methods` maps each year of non-retention to a HarvestRatio, SeasonLength or Encounters.

    The selectivities say how often the fleet then meets chinook, where 1 is as often as when it
    may keep them. Reported encounters already allow for that.
    """

    methods: Annotated[
        Mapping[int, Method], Keyed(WHOLE, One(HarvestRatio, SeasonLength, Encounters))
    ]
    legal_selectivity: Annotated[float, SELECTIVITY] = 1.0
    sublegal_selectivity: Annotated[float, SELECTIVITY] = 1.0


@old_names.kept
@dataclass(frozen=True, eq=False)
class Fishery(Record):
    """One fishery. Every rate is a share of the fish, for a whole year.

    `harvest_rates` maps a stock's code to the share of its legal fish that are landed at ages 2 to
    5, at the effort of the base period. `policy` maps a code to a scalar on those rates.
    `vulnerable` is the share of each age that is of legal size. The last two may be given for each
    year of the run. `release_mortality` is the share of released fish that die.

    Or leave `vulnerable` as None, and give a `size_limit_cm`. The scenario then derives the shares
    from its `sizes`. `vulnerable_from` maps a year to shares that replace the limit from then on.
    A copy that is given new shares has neither, and a copy given a new limit has new shares.

    The fishery meets only mature fish of the stocks in `terminal_for`, and of any stock from the
    age `terminal_from_age` on. Other fish it meets at sea, before they mature (Table 4.3).
    """

    name: str
    harvest_rates: Annotated[Mapping[str, Array], Keyed(Label(), ByAge(HARVEST_RATE))]
    vulnerable: Annotated[Array, ByYear(Proportion(), FISHED_AGES, blank=True)]
    release_mortality: Annotated[float, Proportion()]
    _: KW_ONLY
    terminal_for: Annotated[Collection[str], Listed(Label())] = ()
    terminal_from_age: Annotated[
        int | None, Number(whole=True, usual=(0, 6), slip="no fish is older than 5")
    ] = None
    policy: Annotated[Mapping[str, Array | float], Keyed(Label(), ByYear(POLICY))] = field(
        default_factory=dict
    )
    ceiling: Ceiling | None = None
    non_retention: NonRetention | None = None
    size_limit_cm: Annotated[float | None, Number()] = None
    vulnerable_from: Annotated[Mapping[int, Array], Keyed(WHOLE, ByAge(Proportion()))] = field(
        default_factory=dict
    )
    # `replace` hands a copy both the limits and the shares. These are the two as they were, to
    # tell which its caller changed.
    _before: tuple[Any, Any] = field(default=((), None), repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        limits, shares = self._before
        new_limits = self._limits not in ((), limits)
        new_shares = _as_lists(self.vulnerable) not in (None, _as_lists(shares))
        if new_shares and new_limits:
            raise InputError(f"give {self.name} new shares vulnerable or a new limit, not both")
        if new_shares:
            vars(self).update(size_limit_cm=None, vulnerable_from=locked({}))
        elif new_limits:
            vars(self).update(vulnerable=None)
        vars(self).update(_before=(self._limits, self.vulnerable))
        if self.vulnerable is None and not self._limits:
            raise InputError(f"{self.name} needs vulnerable, or a size_limit_cm (0 is no limit)")

    def terminal_ages(self) -> Array:
        """Whether each fished age is terminal whatever the stock."""
        first = np.inf if self.terminal_from_age is None else self.terminal_from_age
        return np.greater_equal(FISHED_AGES, first)

    @property
    def _limits(self) -> tuple[Any, ...]:
        limit = () if self.size_limit_cm is None else (self.size_limit_cm,)
        return (*limit, *((year, *shares) for year, shares in self.vulnerable_from.items()))


def _as_lists(shares: Array | Mapping[int, Array] | None) -> object:
    """Shares in a form that `==` compares whole."""
    if isinstance(shares, Mapping):
        return {year: row.tolist() for year, row in shares.items()}
    return None if shares is None else shares.tolist()


@dataclass(frozen=True, eq=False)
class River(Record):
    """Fisheries whose effort is set, after all others have fished, to meet a goal for `stocks`.

    `goals` maps a year to its goal. Under the `policy` "weak" or "strong" that is one escapement
    for each stock, and the stock that can bear least or most fishing governs. Under "combined" it
    is one escapement for all, and under "harvest_rate" the share of them all to be killed. In a
    year with no goal the fisheries have the base effort.

    A goal can only reduce effort, except in `forced_years`. `survival` is the share that managers
    expect to get from the fishery to the place where escapement is counted: one number, one for
    each stock, or a dict of those by year.
    """

    name: str
    fisheries: Annotated[Sequence[str], Listed(Label())]
    stocks: Annotated[Sequence[str], Listed(Label())]
    policy: Annotated[str, Label(choices=POLICIES)]
    goals: Mapping[int, ArrayLike]
    _: KW_ONLY
    forced_years: Annotated[Collection[int], Listed(WHOLE, frozenset)] = ()
    survival: Mapping[int, ArrayLike] | ArrayLike = 1.0

    def __post_init__(self) -> None:
        if isinstance(self.stocks, set) and len(self.stocks) > 1 and self.policy in SEPARATE_GOALS:
            raise InputError("stocks must be a list, since a set has no order for goals to follow")
        super().__post_init__()
        if not self.fisheries or not self.stocks:
            raise InputError(f"the river {self.name} needs at least one fishery and one stock")
        joint = {"combined": Number(), "harvest_rate": Proportion()}
        goal = joint.get(self.policy) or ByStock(Number(), self.stocks)
        goals = Keyed(WHOLE, goal).check("goals", self.goals)
        _check_forced(self.forced_years, goals)
        survival: Any = ByStock(EXPECTED_PASSAGE, self.stocks, shared=True)
        if isinstance(self.survival, Mapping):
            survival = Keyed(WHOLE, survival)
        survival = survival.check("survival", self.survival)
        if isinstance(survival, dict) and (missing := goals.keys() - survival.keys()):
            raise InputError(f"survival has no value for {min(missing)}, which has a goal")
        vars(self).update(goals=locked(goals), survival=locked(survival))

    def survival_in(self, year: int) -> Array:
        """Each stock's expected survival in a year that has a goal."""
        given: Any = self.survival
        return np.broadcast_to(given[year] if isinstance(given, dict) else given, len(self.stocks))


def _check_forced(forced: Collection[int], managed: Collection[int]) -> None:
    if idle := set(forced).difference(managed):
        raise InputError(f"forced_years has {min(idle)}, but there is nothing to force that year")
