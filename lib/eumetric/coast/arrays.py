"""A scenario laid out as the arrays that the equations take, and the arrays that they give back.

Fish are age x stock x game, and efforts and catches are fishery x game. The axis of games has
length 1 until their EV scalars first differ, so the years that they share are run only once.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from eumetric._core.checks import Array
from eumetric.coast.axes import FISHED_AGES
from eumetric.coast.records import Encounters, Enhancement, NonRetention, River, SeasonLength
from eumetric.coast.scenario import Scenario

NOT_ENHANCED = Enhancement({}, 0.0, 0.0)
# Up to this many of years x fisheries x ages x stocks, each year's gear is kept for use again.
MOST_KEPT_CELLS = 200_000


def shared(values: Array) -> Array:
    """The values for one game, if they are the same in all."""
    if values.shape[-1] == 1:
        return values
    first = values[..., :1]
    alike = (values == first) | (np.isnan(values) & np.isnan(first))
    return first if alike.all() else values


class Life:
    """The stocks' rates, each with a last axis for games. Those that vary have years first."""

    def __init__(self, scenario: Scenario) -> None:
        stocks, self.scenario = scenario.stocks, scenario
        self.first_cohorts = np.array([stock.cohorts for stock in stocks]).T[..., None]
        self.survival = scenario.natural_survival[:, None, None]
        self.dam_survival = scenario.yearly(stock.dam_survival for stock in stocks)[..., None]
        maturation = scenario.yearly((stock.maturation for stock in stocks), len(FISHED_AGES))
        if not scenario.deaths_exceed_fish:
            maturation = np.minimum(maturation, 1)
        self.maturation = maturation[..., None]

        hatchery = np.array([stock.hatchery for stock in stocks])
        self.hatcheries, self.naturals = np.flatnonzero(hatchery), np.flatnonzero(~hatchery)
        self.log_alpha = np.array([[stock.productivity] for stock in stocks])
        self.optimum = np.array([[stock.optimum_spawners] for stock in stocks])
        self.most_wild = np.where([[stock.past_optimum] for stock in stocks], np.inf, self.optimum)
        self.surplus_like = {
            row: scenario.stock_codes.index(stock.surplus_like)
            for row, stock in enumerate(stocks)
            if stock.surplus_like is not None
        }

        plans = [stock.enhancement or NOT_ENHANCED for stock in stocks]
        self.per_brood_fish = np.exp([[plan.productivity] for plan in plans])
        self.brood_limit = np.array([[plan.brood_limit] for plan in plans])
        smolts = np.array([[plan.smolts.get(y, 0.0) for plan in plans] for y in scenario.years])
        surviving = smolts * [plan.smolt_survival for plan in plans]
        # The brood fish that the change in releases needs (4.6).
        self.brood = surviving[..., None] / self.per_brood_fish
        # The spawners that a stock has a use for: its optimum, or all that a hatchery can breed.
        self.is_hatchery = hatchery[:, None]
        spilling = [[stock.surplus_limit if stock.surplus_like else 0] for stock in stocks]
        extra = self.brood + np.where(self.brood >= 0, spilling, 0)
        self.goal = np.maximum(self.optimum + self.is_hatchery * extra, 0)


class Ratios(NamedTuple):
    """One year's non-retention, each field with a row for each fishery."""

    legal_per_effort: Array
    short_per_effort: Array
    short_per_landed: Array
    legal_per_lost_effort: Array
    short_per_lost_effort: Array


def _ratios(rule: NonRetention | None, year: int) -> tuple[float, ...]:
    if rule is None or year not in rule.methods:
        return 0, 0, 0, 0, 0
    method = rule.methods[year]
    if isinstance(method, Encounters):
        return method.legal / method.landed, 0, method.sublegal / method.landed, 0, 0
    if isinstance(method, SeasonLength):
        longer = method.non_retention_days / method.retention_days
        return rule.legal_selectivity * longer, rule.sublegal_selectivity * longer, 0, 0, 0
    return 0, 0, 0, rule.legal_selectivity, rule.sublegal_selectivity


@dataclass(frozen=True)
class Gear:
    """The fisheries in one phase of one year, as fishery x age x stock.

    `rate` is s U, `legal` is s and `short` is 1 - s. Cells of the other phase hold zeros.
    """

    rate: Array
    legal: Array
    short: Array
    release_mortality: Array
    non_retention: Ratios
    closure_is_harmless: bool

    def part(self, fisheries: Array, stocks: Array) -> "Gear":
        """The same gear, for some of the fisheries and stocks."""
        return replace(
            self,
            rate=self.rate[fisheries][..., stocks],
            legal=self.legal[fisheries][..., stocks],
            short=self.short[fisheries][..., stocks],
            release_mortality=self.release_mortality[fisheries],
            non_retention=Ratios(*(ratio[fisheries] for ratio in self.non_retention)),
        )


class Fleet:
    """All the fisheries, and which of their cells are fished in which phase."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, fisheries = scenario, scenario.fisheries
        column = {code: position for position, code in enumerate(scenario.stock_codes)}
        self.base = np.zeros((len(fisheries), len(FISHED_AGES), len(column)))
        self.has_policy = np.zeros((len(fisheries), len(column)), bool)
        # Cells in which the fishery is the stock's own terminal fishery, whatever the age.
        self.homeward = np.zeros(self.base.shape, bool)
        for row, fishery in enumerate(fisheries):
            for code, rates in fishery.harvest_rates.items():
                self.base[row, :, column[code]] = rates
            self.has_policy[row, [column[code] for code in fishery.policy]] = True
            self.homeward[row, :, [column[code] for code in fishery.terminal_for]] = True
        self.policy = scenario.yearly(
            fishery.policy[code]
            for fishery in fisheries
            for code in column
            if code in fishery.policy
        )
        old_enough = np.array([fishery.terminal_ages() for fishery in fisheries])
        self.is_terminal = self.homeward | old_enough[..., None]
        self.active = np.asarray(self.base.any(axis=1))
        self.fishes_terminal = np.any(self.is_terminal & self.active[:, None], axis=(1, 2))
        self.fishes_preterminal = np.any(~self.is_terminal & self.active[:, None], axis=(1, 2))

        shares = scenario.yearly((fishery.vulnerable for fishery in fisheries), len(FISHED_AGES))
        self.vulnerable = shares.swapaxes(1, 2)
        self.release_mortality = np.array([[fishery.release_mortality] for fishery in fisheries])
        self.rivers = [RiverFleet(river, self) for river in scenario.rivers]
        in_rivers = {name for river in scenario.rivers for name in river.fisheries}
        self.coastal = np.array([name not in in_rivers for name in scenario.fishery_names])
        self._kept: dict[int, tuple[Gear, Gear]] = {}

    def gear(self, index: int) -> tuple[Gear, Gear]:
        """The preterminal and terminal gear of the year with this index."""
        if index in self._kept:
            return self._kept[index]
        scenario, legal = self.scenario, self.vulnerable[index, ..., None]
        policy = np.ones(self.has_policy.shape)
        policy[self.has_policy] = self.policy[index]
        rate = self.base * policy[:, None] * legal
        year = scenario.first_year + index
        rules = [_ratios(fishery.non_retention, year) for fishery in scenario.fisheries]
        ratios = Ratios(*np.array(rules, float).T[..., None])
        alike = (self.release_mortality, ratios, scenario.closure_is_harmless)
        preterminal, terminal = (
            Gear(rate * cells, legal * cells, (1 - legal) * cells, *alike)
            for cells in (~self.is_terminal, self.is_terminal)
        )
        if len(scenario.years) * self.base.size <= MOST_KEPT_CELLS:
            self._kept[index] = preterminal, terminal
        return preterminal, terminal


class RiverFleet:
    """One river's fisheries. Its `stocks` are the managed ones, and then any others it catches."""

    def __init__(self, river: River, fleet: Fleet) -> None:
        self.river, scenario = river, fleet.scenario
        self.fisheries = np.array([scenario.fishery_names.index(f) for f in river.fisheries])
        managed = [scenario.stock_codes.index(code) for code in river.stocks]
        caught = np.flatnonzero(fleet.active[self.fisheries].any(axis=0))
        self.stocks = np.array([*managed, *(s for s in caught if s not in managed)])
        self.managed = slice(len(managed))
        self.pairs = fleet.active[self.fisheries][:, managed]
        self.caught = np.asarray(self.pairs.any(axis=0))[:, None]
        self.is_terminal = fleet.is_terminal[self.fisheries][..., self.stocks, None]
        # Managers allow for the other fisheries that take one of the managed stocks.
        self.outside = np.asarray(fleet.active[:, managed].any(axis=1))
        self.outside[self.fisheries] = False


class Deaths(NamedTuple):
    """The four ways to die in a fishery, each as fishery x age x stock x game."""

    catch: Array
    shakers: Array
    cnr_legal: Array
    cnr_sublegal: Array

    def total(self) -> Array:
        return self.catch + self.shakers + self.cnr_legal + self.cnr_sublegal


class Ocean(NamedTuple):
    """The fish as they turn home, and what each fishery would land of that run at base effort."""

    effort: Array
    deaths: Array
    uncaught: Array
    run: Array
    from_run: Array


class Phase(NamedTuple):
    """The fish that one phase acted on, its efforts, and its deaths and catches.

    `fitted` is the share of each cohort's deaths for which there were fish.
    """

    fish: Array
    effort: Array
    deaths: Array
    fitted: Array | float
    catch: Array


class Problem(NamedTuple):
    """What went wrong in a river or fishery, and whether it did in each game."""

    where: str
    problem: str
    games: Array


class Fished(NamedTuple):
    """A river's year: one effort for each game, and deaths in its own fisheries and stocks."""

    effort: Array
    deaths: Deaths
    problems: list[Problem]


class Year(NamedTuple):
    """All that happened in a year. The rivers' deaths are apart from those of `terminal`.

    `surplus` are the spare hatchery fish that were caught after the dams, and are not `spawners`.
    """

    cohorts: Array
    alive: Array
    preterminal: Phase
    terminal: Phase
    rivers: list[Fished]
    catch: Array
    immature: Array
    past_fisheries: Array
    surplus: Array
    spawners: Array
    escapement: Array
    recruits: Array
    problems: list[Problem]
