"""A stock: how many fish it starts with, when they mature, and how they breed."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric.coast import fields

# Hilborn's line, S_opt = capacity * (0.5 - 0.07 * productivity), is equation 4.8.
HILBORN_INTERCEPT, HILBORN_SLOPE = 0.5, 0.07
# Rates that were stored in single precision can be 1.0000001.
MOST_MATURING = 1 + 1e-6
# Productivities are logarithms. One above this was surely given as a plain ratio.
MOST_PRODUCTIVE = 20.0


@dataclass(frozen=True, eq=False)
class Enhancement:
    """Changes in hatchery releases from those of the base period (equations 4.6 and 4.14).

    `smolts` maps a year of spawning to the change, which may be negative. `productivity` is the
    logarithm of age-1 fish per brood fish, and `smolt_survival` the share that reach age 1. No
    more than the share `brood_limit` of a natural stock's spawners may be taken for brood.
    """

    smolts: Mapping[int, float]
    productivity: float
    smolt_survival: float
    brood_limit: float = 1.0

    def __post_init__(self) -> None:
        fields.settle(
            self,
            smolts=fields.by_year("smolts", self.smolts, fields.signed),
            productivity=_productivity(self.productivity),
            smolt_survival=checks.proportion("smolt_survival", self.smolt_survival),
            brood_limit=checks.proportion("brood_limit", self.brood_limit),
        )


@dataclass(frozen=True, eq=False)
class Stock:
    """One stock, in numbers of fish.

    `cohorts` are the numbers at ages 1 to 5 as the first year begins. `maturation` is the share
    that mature at ages 2 to 5, and `dam_survival` the share that get from the last fishery to the
    spawning grounds. Both may be given for each year of the run.

    `productivity` is a logarithm: of age-1 fish per spawner in a `hatchery`, and otherwise of
    returning fish per spawner when spawners are few. Spawners beyond `optimum_spawners` add
    nothing, unless `past_optimum` lets a natural stock go on to the peak of its Ricker curve.
    Up to `surplus_limit` of a hatchery's spare fish spawn in the wild, on the curve of the natural
    stock `surplus_like`.

    `ev` maps a year of spawning to the scalar on its production; other years have 1.
    """

    code: str
    cohorts: Array
    maturation: Array
    productivity: float
    optimum_spawners: float
    _: KW_ONLY
    name: str = ""
    hatchery: bool = False
    past_optimum: bool = True
    dam_survival: Array | float = 1.0
    ev: Mapping[int, float] = field(default_factory=dict)
    enhancement: Enhancement | None = None
    surplus_like: str | None = None
    surplus_limit: float = 0.0

    def __post_init__(self) -> None:
        checks.text("code", self.code)
        checks.flag("hatchery", self.hatchery)
        checks.flag("past_optimum", self.past_optimum)
        if self.enhancement is not None:
            checks.instance("enhancement", self.enhancement, Enhancement)
        maturation = checks.numbers("maturation", self.maturation, maximum=MOST_MATURING)
        fields.settle(
            self,
            cohorts=fields.by_age("cohorts", checks.numbers("cohorts", self.cohorts), fields.AGES),
            maturation=fields.by_age("maturation", maturation, yearly=True),
            productivity=_productivity(self.productivity),
            optimum_spawners=checks.number(
                "optimum_spawners", self.optimum_spawners, positive=not self.hatchery
            ),
            # Estimates from dam counts do exceed 1.
            dam_survival=checks.numbers("dam_survival", self.dam_survival),
            ev=fields.by_year("ev", self.ev, fields.signed),
            surplus_limit=checks.number("surplus_limit", self.surplus_limit),
        )
        if not self.hatchery:
            self._check_natural()

    def _check_natural(self) -> None:
        highest = HILBORN_INTERCEPT / HILBORN_SLOPE
        if not 0 < self.productivity < highest:
            raise InputError(
                f"the productivity of the natural stock {self.code} must be above 0 and below "
                f"{highest:.2f}; got {self.productivity:g}"
            )
        if not self.maturation.any(axis=-1).all():
            raise InputError(f"maturation of {self.code} must be above 0 at some age")
        if self.surplus_like is not None:
            raise InputError(f"surplus_like is for hatcheries, and {self.code} is a natural stock")


def _productivity(value: float) -> float:
    return checks.number("productivity", value, minimum=-MOST_PRODUCTIVE, maximum=MOST_PRODUCTIVE)
