"""From spawners to next year's age-1 fish (equations 4.5 to 4.17)."""

import numpy as np
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric.coast import fields
from eumetric.coast.life import Life
from eumetric.coast.scenario import Scenario
from eumetric.coast.stocks import HILBORN_INTERCEPT, HILBORN_SLOPE, MOST_MATURING, Enhancement
from eumetric.recruitment import Ricker

NOT_ENHANCED = Enhancement({}, 0.0, 0.0)


def returns_per_recruit(natural_survival: ArrayLike, maturation: ArrayLike) -> Array:
    """RecAtAge1: the mature fish that one age-1 fish becomes if none is caught (4.10 to 4.12).

    `natural_survival` is for ages 1 to 5. The last axis of `maturation` is ages 2 to 5.
    """
    survival = checks.proportions("natural_survival", natural_survival)
    fields.by_age("natural_survival", survival, fields.AGES)
    maturing = checks.numbers("maturation", maturation, maximum=MOST_MATURING)
    if maturing.shape[-1:] != (len(fields.FISHED_AGES),):
        raise InputError(f"maturation needs values for ages 2 to 5; got shape {maturing.shape}")
    immature, returns = survival[0], np.zeros(maturing.shape[:-1])
    for surviving, share in zip(survival[1:], np.moveaxis(maturing, -1, 0), strict=True):
        immature = immature * surviving
        returns = returns + immature * share
        immature = immature * (1 - share)
    return returns


def age_one_fish(scenario: Scenario, stock: str, spawners: ArrayLike, year: int) -> Array:
    """A stock's production curve in one year: age-1 fish from these spawners, before EV."""
    checks.instance("scenario", scenario, Scenario)
    column = scenario.stocks.index(scenario.stock(stock))
    first, last = scenario.first_year, scenario.last_year
    checks.number("year", year, minimum=first, maximum=last)
    index = checks.whole_number("year", year) - first
    numbers = checks.numbers("spawners", spawners)
    escapement = np.zeros((len(scenario.stocks), numbers.size))
    escapement[column] = numbers.ravel()
    produced = Production(scenario, Life(scenario)).age_one(index, escapement)
    return np.maximum(produced[column], 0).reshape(numbers.shape)[()]


class WildCurves:
    """The Ricker curves of some natural stocks, level beyond their peaks (4.7 to 4.13)."""

    def __init__(self, scenario: Scenario, life: Life, rows: list[int]) -> None:
        stocks = [scenario.stocks[row] for row in rows]
        productivity = np.array([stock.productivity for stock in stocks])[:, None]
        optimum = np.array([stock.optimum_spawners for stock in stocks])[:, None]
        capacity = optimum / (HILBORN_INTERCEPT - HILBORN_SLOPE * productivity)
        self.peak = capacity / productivity
        self.ricker = Ricker(np.exp(productivity), 1 / self.peak)
        maturation = life.maturation[..., rows, 0].swapaxes(1, 2)
        self.returns = returns_per_recruit(scenario.natural_survival, maturation)[..., None]
        self.counted = life.dam_survival[:, rows]
        if not scenario.dam_loss_twice:
            self.counted = np.ones_like(self.counted)

    def age_one(self, index: int, spawners: Array) -> Array:
        spawners = np.where(spawners * self.counted[index] > self.peak, self.peak, spawners)
        return self.ricker.recruits(spawners) / self.returns[index]


class Production:
    """A scenario's production curves. Escapement and its progeny are stock x game."""

    def __init__(self, scenario: Scenario, life: Life) -> None:
        stocks = scenario.stocks
        self.scenario = scenario
        hatchery = np.array([bool(stock.hatchery) for stock in stocks])
        self.hatcheries, self.naturals = np.flatnonzero(hatchery), np.flatnonzero(~hatchery)
        self.per_spawner = np.exp([[stock.productivity] for stock in stocks])
        self.optimum = np.array([[stock.optimum_spawners] for stock in stocks])
        self.most_wild = np.where([[bool(s.past_optimum)] for s in stocks], np.inf, self.optimum)
        self.wild = WildCurves(scenario, life, self.naturals.tolist())

        plans = [stock.enhancement or NOT_ENHANCED for stock in stocks]
        self.per_brood_fish = np.exp([[plan.productivity] for plan in plans])
        self.brood_limit = np.array([[plan.brood_limit] for plan in plans])
        smolts = np.array([[plan.smolts.get(y, 0.0) for plan in plans] for y in scenario.years])
        surviving = smolts * [plan.smolt_survival for plan in plans]
        self.brood = surviving[..., None] / self.per_brood_fish

        self.surplus = {
            row: WildCurves(scenario, life, [scenario.stock_codes.index(stock.surplus_like)])
            for row, stock in enumerate(stocks)
            if stock.surplus_like is not None
        }

    def age_one(self, index: int, escapement: Array) -> Array:
        """What each stock's spawners produce in the year `index`, before EV."""
        produced = np.empty(escapement.shape)
        produced[self.naturals] = self._natural(index, escapement[self.naturals])
        produced[self.hatcheries] = self._hatchery(index, escapement[self.hatcheries])
        for row, curve in self.surplus.items():
            stock, brood = self.scenario.stocks[row], self.brood[index, row, 0]
            if brood >= 0:
                spare = np.maximum(escapement[row] - stock.optimum_spawners - brood, 0)
                produced[row] += curve.age_one(index, np.minimum(spare, stock.surplus_limit))[0]
        return produced

    def _hatchery(self, index: int, spawners: Array) -> Array:
        rows = self.hatcheries
        change, needed = self.brood[index, rows], self.optimum[rows]
        usual = np.minimum(spawners, needed + np.minimum(change, 0))
        extra = np.minimum(np.maximum(spawners - needed, 0), np.maximum(change, 0))
        return usual * self.per_spawner[rows] + extra * self.per_brood_fish[rows]

    def _natural(self, index: int, spawners: Array) -> Array:
        rows = self.naturals
        wanted = np.maximum(self.brood[index, rows], 0)
        brood = np.minimum(wanted, self.brood_limit[rows] * spawners)
        wild = np.minimum(spawners - brood, self.most_wild[rows])
        if self.scenario.density_dependent:
            # A brood fish counts as the wild spawners that would make as many young (4.17).
            worth = self.per_brood_fish[rows] * self.wild.returns[index] / self.per_spawner[rows]
            return self.wild.age_one(index, wild + brood * worth)
        if self.scenario.ignore_brood_limit:
            brood = wanted * (brood > 0)
        return self.wild.age_one(index, wild) + brood * self.per_brood_fish[rows]
