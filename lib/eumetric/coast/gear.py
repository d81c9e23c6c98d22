"""The fisheries as arrays of fishery x age x stock, and what they kill cell by cell."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from eumetric._core.checks import Array
from eumetric.coast import shakers
from eumetric.coast.fields import FISHED_AGES
from eumetric.coast.non_retention import Ratios
from eumetric.coast.scenario import Scenario


class Deaths(NamedTuple):
    """The four ways to die in a fishery, each as fishery x age x stock x game."""

    catch: Array
    shakers: Array
    cnr_legal: Array
    cnr_sublegal: Array

    def total(self) -> Array:
        return self.catch + self.shakers + self.cnr_legal + self.cnr_sublegal


@dataclass(frozen=True)
class Gear:
    """The fisheries in one phase of one year. Cells of the other phase hold zeros."""

    rate: Array
    vulnerable: Array
    too_small: Array
    mortality: Array
    non_retention: Ratios
    closure_is_harmless: bool

    def part(self, fisheries: Array, stocks: Array) -> "Gear":
        """The same gear, for some of the fisheries and stocks."""
        rate, vulnerable, too_small = (
            cells[fisheries][..., stocks] for cells in (self.rate, self.vulnerable, self.too_small)
        )
        ratios = Ratios(*(ratio[fisheries] for ratio in self.non_retention))
        mortality = self.mortality[fisheries]
        return Gear(rate, vulnerable, too_small, mortality, ratios, self.closure_is_harmless)

    def linear_catch(self, fish: Array) -> Array:
        """Each cell's catch at an effort of 1 (equation 4.18)."""
        return self.rate[..., None] * fish

    def deaths(self, fish: Array, catch_per_effort: Array, effort: Array) -> Deaths:
        """Every cell's deaths. `effort` is fishery x game."""
        mortality = self.mortality[:, None, None]
        vulnerable, too_small = self.vulnerable[..., None], self.too_small[..., None]
        found = shakers.steps(fish, catch_per_effort, vulnerable, too_small, mortality)
        legal, sublegal = self.non_retention.efforts(
            effort, found.encounter_rate[:, 0, 0], self.closure_is_harmless
        )
        return Deaths(
            effort[:, None, None] * catch_per_effort,
            effort[:, None, None] * found.shakers,
            legal[:, None, None] * mortality * catch_per_effort,
            sublegal[:, None, None] * found.shakers,
        )

    @cached_property
    def legal_pairs(self) -> Array:
        """For each fishery, the share vulnerable at one age times the rate at another."""
        return self._with_rate(self.vulnerable)

    @cached_property
    def sublegal_pairs(self) -> Array:
        """Like `legal_pairs`, for the share that is too small."""
        return self._with_rate(self.too_small)

    def _with_rate(self, share: Array) -> Array:
        return (share[:, :, None] * self.rate[:, None]).reshape(len(share), -1)


class Fleet:
    """Every year's gear, and which cells are fished in which phase."""

    def __init__(self, scenario: Scenario) -> None:
        fisheries, ages = scenario.fisheries, len(FISHED_AGES)
        column = {code: position for position, code in enumerate(scenario.stock_codes)}
        base = np.zeros((len(fisheries), ages, len(column)))
        policy = np.ones((len(scenario.years), len(fisheries), 1, len(column)))
        # Cells in which the fishery is the stock's own terminal fishery, whatever the age.
        self.homeward = np.zeros(base.shape, bool)
        for row, fishery in enumerate(fisheries):
            for code, rates in fishery.harvest_rates.items():
                base[row, :, column[code]] = rates
            for code, scalar in fishery.policy.items():
                policy[:, row, 0, column[code]] = scalar
            self.homeward[row, :, [column[code] for code in fishery.terminal_for]] = True
        old_enough = np.array([fishery.terminal_ages() for fishery in fisheries])
        self.is_terminal = self.homeward | old_enough[..., None]
        self.active = np.asarray(base.any(axis=1))
        self.fishes_terminal = self._any_active(self.is_terminal)
        self.fishes_preterminal = self._any_active(~self.is_terminal)

        self.vulnerable = scenario.yearly((f.vulnerable for f in fisheries), ages).swapaxes(1, 2)
        self.rate = base * policy * self.vulnerable[..., None]
        self.preterminal: list[Gear] = []
        self.terminal: list[Gear] = []
        mortality = np.array([[fishery.shaker_mortality] for fishery in fisheries])
        phases = ((self.preterminal, ~self.is_terminal), (self.terminal, self.is_terminal))
        for index, year in enumerate(scenario.years):
            ratios = Ratios.of([fishery.non_retention for fishery in fisheries], year)
            legal = self.vulnerable[index, ..., None]
            for gears, cells in phases:
                shares = (self.rate[index] * cells, legal * cells, (1 - legal) * cells)
                gears.append(Gear(*shares, mortality, ratios, scenario.closure_is_harmless))

    def _any_active(self, cells: Array) -> Array:
        """Whether each fishery has any of these cells in a stock that it catches."""
        return np.asarray((cells & self.active[:, None]).any(axis=(1, 2)))
