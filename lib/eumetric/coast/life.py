"""Natural survival, maturation, dams and ageing (equations 4.1 to 4.4)."""

import numpy as np

from eumetric._core.checks import Array
from eumetric.coast.fields import FISHED_AGES
from eumetric.coast.scenario import Scenario


class Life:
    """A scenario's natural rates. Fish are arrays of age x stock x game."""

    def __init__(self, scenario: Scenario) -> None:
        stocks = scenario.stocks
        self.first_cohorts = np.array([stock.cohorts for stock in stocks]).T[..., None]
        self.survival = scenario.natural_survival[:, None, None]
        self.dam_survival = scenario.yearly(stock.dam_survival for stock in stocks)[..., None]
        maturation = scenario.yearly((stock.maturation for stock in stocks), len(FISHED_AGES))
        if not scenario.deaths_exceed_fish:
            maturation = np.minimum(maturation, 1)
        self.maturation = maturation[..., None]

    def survive(self, cohorts: Array) -> Array:
        """The fish of ages 1 to 5 that are alive when fishing begins."""
        return cohorts * self.survival

    def mature(self, index: int, uncaught: Array) -> Array:
        """The terminal run, from the fish of ages 2 to 5 that the ocean fisheries left."""
        return uncaught * self.maturation[index]

    def pass_dams(self, index: int, uncaught: Array) -> Array:
        """The fish that reach the spawning grounds, of those that the terminal fisheries left."""
        return uncaught * self.dam_survival[index]

    @staticmethod
    def grow_older(recruits: Array, yearlings: Array, immature: Array) -> Array:
        """Next year's cohorts. What is left of the oldest age is dropped."""
        cohorts = np.empty((len(immature) + 1, *recruits.shape))
        cohorts[0], cohorts[1], cohorts[2:] = recruits, yearlings, immature[:-1]
        return cohorts


def remaining(fish: Array, lost: Array) -> Array:
    """The fish that are left, which cannot be fewer than none."""
    left = fish - lost
    return np.maximum(left, 0, out=left)
