"""The annual cycle (Fig 4.1), for one game or for many at once.

Fish are arrays of age x stock x game, and efforts and catches are fishery x game. The axis of games
has length 1 until their EV scalars first differ, so the years that they share are run only once.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from eumetric._core.checks import Array
from eumetric.coast.ceilings import Ceilings, Ocean
from eumetric.coast.fields import ADULTS
from eumetric.coast.gear import Deaths, Fleet
from eumetric.coast.harvest import Harvest, catch_per_effort, share_that_fits
from eumetric.coast.life import Life, remaining
from eumetric.coast.problems import Problem
from eumetric.coast.production import Production
from eumetric.coast.river import Fished, RiverFishing
from eumetric.coast.scenario import Scenario

MOST_TOP_UPS = 100


class Phase(NamedTuple):
    """The fish that one phase acted on, its efforts, and its deaths and catches.

    `fitted` is the share of each cohort's deaths for which there were fish.
    """

    fish: Array
    effort: Array
    deaths: Array
    fitted: Array | float
    catch: Array


class Year(NamedTuple):
    """All that happened in a year. The rivers' deaths are apart from those of `terminal`."""

    cohorts: Array
    preterminal: Phase
    terminal: Phase
    rivers: list[Fished]
    catch: Array
    immature: Array
    past_fisheries: Array
    spawners: Array
    escapement: Array
    recruits: Array
    problems: list[Problem]


class Engine:
    """A scenario, laid out in arrays and ready to run."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.life, self.fleet = Life(scenario), Fleet(scenario)
        self.production = Production(scenario, self.life)
        self.ceilings = Ceilings(scenario, self.fleet, self.life)
        self.rivers = [RiverFishing(river, scenario, self.fleet) for river in scenario.rivers]
        in_rivers = [name for river in scenario.rivers for name in river.fisheries]
        self.coastal = np.array([name not in in_rivers for name in scenario.fishery_names])

    def years(self, ev: Array) -> Iterator[Year]:
        """Run the games whose EV scalars are given, as game x year x stock."""
        life, ceilings = self.life, self.ceilings
        cohorts, base_catch, effort = life.first_cohorts, np.zeros((1, 1)), np.ones((1, 1))
        for index, luck in enumerate(ev.transpose(1, 2, 0)):
            alive = life.survive(cohorts)

            at_sea = Harvest(self.fleet.preterminal[index], alive[1:])
            limits = ceilings.limits(index, base_catch)
            ocean, problems = ceilings.solve(index, at_sea, limits, effort)
            ocean, preterminal, inshore, terminal = self._fish_coast(index, at_sea, ocean, limits)
            immature = remaining(ocean.uncaught, ocean.run)

            rivers, past_fisheries = self._fish_rivers(index, inshore, terminal)
            catch = preterminal.catch + terminal.catch
            for river, fished in zip(self.rivers, rivers, strict=True):
                in_river = fished.deaths.catch.sum(axis=(1, 2))
                catch[river.fisheries] = preterminal.catch[river.fisheries] + in_river
            spawners = life.pass_dams(index, past_fisheries)
            escapement = spawners[ADULTS].sum(axis=0)

            luck = luck[:, :1] if (luck == luck[:, :1]).all() else luck
            recruits = np.maximum(self.production.age_one(index, escapement) * luck, 0)

            problems += ceilings.missed(index, limits, catch)
            problems += [problem for river in rivers for problem in river.problems]
            fates = (immature, past_fisheries, spawners, escapement, recruits)
            yield Year(cohorts, preterminal, terminal, rivers, catch, *fates, problems)

            cohorts = life.grow_older(recruits, alive[0], immature)
            base_catch, effort = base_catch + ceilings.base_weight[index] * catch, ocean.effort

    def _fish_coast(
        self, index: int, at_sea: Harvest, ocean: Ocean, limits: Array
    ) -> tuple[Ocean, Phase, Harvest, Phase]:
        """Both phases. Where a cohort runs out, a quota is made up from others."""
        for top_ups in range(MOST_TOP_UPS + 1):
            preterminal = self._phase(at_sea, ocean.effort, ocean.deaths)
            inshore = Harvest(self.fleet.terminal[index], ocean.run)
            terminal = self._phase(
                inshore, ocean.effort, inshore.deaths(ocean.effort, self.coastal)
            )
            if self.scenario.deaths_exceed_fish or top_ups == MOST_TOP_UPS:
                break
            catch = preterminal.catch + terminal.catch
            effort = self.ceilings.top_up(index, limits, ocean.effort, catch)
            if (effort == ocean.effort).all():
                break
            ocean = self.ceilings.fish(index, at_sea, effort)
        return ocean, preterminal, inshore, terminal

    def _phase(self, harvest: Harvest, effort: Array, deaths: Array) -> Phase:
        if self.scenario.deaths_exceed_fish:
            return Phase(harvest.fish, effort, deaths, 1.0, effort * harvest.catch_per_effort)
        fitted = share_that_fits(deaths, harvest.fish)
        catch = effort * catch_per_effort(harvest.gear, harvest.fish * fitted)
        return Phase(harvest.fish, effort, deaths, fitted, catch)

    def _fish_rivers(
        self, index: int, inshore: Harvest, phase: Phase
    ) -> tuple[list[Fished], Array]:
        """Each river in turn, and the fish that get past them all."""
        run = phase.fish
        left = remaining(run, phase.deaths)
        done: list[Fished] = []
        for river in self.rivers:
            outside = inshore.deaths(phase.effort, self.coastal & river.outside) * phase.fitted
            for earlier, fished in zip(self.rivers, done, strict=False):
                counted = river.outside[earlier.fisheries]
                outside[:, earlier.stocks] += fished.deaths.total()[counted].sum(axis=0)
            fished = river.fish(index, run, remaining(run, outside))
            killed, present = fished.deaths.total().sum(axis=0), left[:, river.stocks]
            if not self.scenario.deaths_exceed_fish:
                fitted = share_that_fits(killed, present)
                fished = fished._replace(deaths=Deaths(*(d * fitted for d in fished.deaths)))
            left[:, river.stocks] = remaining(present, killed)
            done.append(fished)
        return done, left
