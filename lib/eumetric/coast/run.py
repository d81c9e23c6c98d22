"""One run, with its full accounts."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric.coast import problems
from eumetric.coast.engine import Engine, Phase, Year
from eumetric.coast.fields import ADULTS, AGES, FISHED_AGES
from eumetric.coast.gear import Deaths, Gear
from eumetric.coast.scenario import Scenario


def simulate(scenario: Scenario, ev: ArrayLike | None = None) -> "Run":
    """Run a scenario once.

    `ev`, as year x stock, replaces its EV scalars: pass `games.ev[7]` to look into one game.
    """
    checks.instance("scenario", scenario, Scenario)
    scalars = scenario.ev() if ev is None else checks.numbers("ev", ev, minimum=-np.inf)
    shape = (len(scenario.years), len(scenario.stocks))
    if scalars.shape != shape:
        raise InputError(f"ev must be year x stock, of shape {shape}; got {scalars.shape}")
    engine = Engine(scenario)
    return Run(engine, list(engine.years(scalars[None])))


class Run:
    """The tables of one run, in numbers of fish.

    `problems` lists the year and place of each goal or quota that was not met, and of each
    iteration that did not converge. `scenario` is what was run.
    """

    def __init__(self, engine: Engine, years: list[Year]) -> None:
        self.scenario = engine.scenario
        self._engine, self._years = engine, years
        dated = zip(self.scenario.years, years, strict=True)
        found = [
            row for date, year in dated for row in problems.rows(date, year.problems, range(1))
        ]
        self.problems = problems.report(found, stacklevel=3).drop(columns="game")

    @cached_property
    def stocks(self) -> pd.DataFrame:
        """By year and stock: escapement, terminal_run, true_terminal_run, age_one_recruits, and
        cohort_1 to cohort_5.

        The first three count ages 3 to 5. Escapement is after dam loss, the terminal run is before
        any terminal fishing, and the true run is after that of nets at sea. Recruits are those
        spawned in the year, and cohorts are counted as it begins.
        """
        cohorts = self._stack("cohorts")
        columns = {
            "escapement": self._stack("escapement"),
            "terminal_run": self._run[:, ADULTS].sum(axis=1),
            "true_terminal_run": self._true_run[:, ADULTS].sum(axis=1),
            "age_one_recruits": self._stack("recruits"),
            **{f"cohort_{age}": cohorts[:, row] for row, age in enumerate(AGES)},
        }
        return self._table({"stock": self.scenario.stock_codes}, columns)

    @cached_property
    def fisheries(self) -> pd.DataFrame:
        """By year and fishery: catch, catch_preterminal, catch_terminal, shakers, cnr_legal,
        cnr_sublegal and rel_hr.

        Shakers and non-retention (cnr) are deaths, not releases. rel_hr is effort, relative to
        the base period.
        """
        preterminal, terminal = self._deaths.sum(axis=(-2, -1))
        effort = np.array([year.terminal.effort[:, 0] for year in self._years])
        for position, river in enumerate(self._engine.rivers):
            effort[:, river.fisheries] = [year.rivers[position].effort for year in self._years]
        catch, *incidental = zip(Deaths._fields, preterminal + terminal, strict=True)
        phases = {"catch_preterminal": preterminal[0], "catch_terminal": terminal[0]}
        columns = {**dict([catch]), **phases, **dict(incidental), "rel_hr": effort}
        return self._table({"fishery": self.scenario.fishery_names}, columns)

    @cached_property
    def ages(self) -> pd.DataFrame:
        """By year, stock and age: the cohort, and what became of it.

        Its fates are natural_deaths, preterminal_catch, preterminal_incidental, terminal_catch,
        terminal_incidental, dam_loss, spawners and still_at_sea. They sum to the cohort, unless
        `deaths_exceed_fish`. The terminal_run and true_terminal_run are there too.
        """
        preterminal, terminal = self._deaths.sum(axis=3)
        spawners = self._stack("spawners")
        fished = {
            "preterminal_catch": preterminal[0],
            "preterminal_incidental": preterminal[1:].sum(axis=0),
            "terminal_catch": terminal[0],
            "terminal_incidental": terminal[1:].sum(axis=0),
            "dam_loss": self._stack("past_fisheries") - spawners,
            "spawners": spawners,
            "still_at_sea": self._stack("immature"),
            "terminal_run": self._run,
            "true_terminal_run": self._true_run,
        }
        cohorts = self._stack("cohorts")
        alive = cohorts * self.scenario.natural_survival[:, None]
        columns = {"cohort": cohorts, "natural_deaths": cohorts - alive}
        columns |= {name: np.insert(fish, 0, 0, axis=1) for name, fish in fished.items()}
        columns["still_at_sea"][:, 0] = alive[:, 0]
        by_stock = {name: fish.swapaxes(1, 2) for name, fish in columns.items()}
        return self._table({"stock": self.scenario.stock_codes, "age": AGES}, by_stock)

    @cached_property
    def catches(self) -> pd.DataFrame:
        """By year, fishery, stock and age: terminal, catch, shakers, cnr_legal and cnr_sublegal.

        If the scenario has `sizes`, catch_kg is the weight landed. A fishery has no rows for a
        stock that it never takes.
        """
        scenario, fleet = self.scenario, self._engine.fleet
        deaths = self._deaths.sum(axis=0)
        columns = {"terminal": fleet.is_terminal, **dict(zip(Deaths._fields, deaths, strict=True))}
        if scenario.sizes:
            weight = scenario.sizes.landed_weight_kg(fleet.vulnerable)
            columns["catch_kg"] = deaths[0] * weight[..., None]
        columns["active"] = fleet.active[:, None]
        table = self._table(
            {"fishery": scenario.fishery_names, "stock": scenario.stock_codes, "age": FISHED_AGES},
            {
                name: np.broadcast_to(cells, deaths[0].shape).swapaxes(2, 3)
                for name, cells in columns.items()
            },
        )
        return table[table.pop("active")].reset_index(drop=True)

    @cached_property
    def _deaths(self) -> Array:
        """Phase x kind of death x year x fishery x age x stock."""
        fleet = self._engine.fleet
        deaths = np.empty((2, len(Deaths._fields), *fleet.rate.shape))
        for index, year in enumerate(self._years):
            deaths[0, :, index] = _cells(fleet.preterminal[index], year.preterminal)
            terminal = _cells(fleet.terminal[index], year.terminal)
            for river, fished in zip(self._engine.rivers, year.rivers, strict=True):
                own = terminal[:, river.fisheries]
                own[..., river.stocks] = np.array(fished.deaths)[..., 0]
                terminal[:, river.fisheries] = own
            deaths[1, :, index] = terminal
        return deaths

    @cached_property
    def _run(self) -> Array:
        return np.array([year.terminal.fish[..., 0] for year in self._years])

    @cached_property
    def _true_run(self) -> Array:
        return self._run - (self._deaths[1].sum(axis=0) * ~self._engine.fleet.homeward).sum(axis=1)

    def _stack(self, field: str) -> Array:
        return np.array([getattr(year, field)[..., 0] for year in self._years])

    def _table(
        self, keys: Mapping[str, Sequence[object]], columns: Mapping[str, Array]
    ) -> pd.DataFrame:
        keys = {"year": self.scenario.years, **keys}
        places = np.indices([len(labels) for labels in keys.values()])
        labelled = {
            name: np.array(labels)[place]
            for (name, labels), place in zip(keys.items(), places, strict=True)
        }
        return pd.DataFrame(
            {name: cells.ravel() for name, cells in (labelled | {**columns}).items()}
        )


def _cells(gear: Gear, phase: Phase) -> Array:
    deaths = gear.deaths(phase.fish, gear.linear_catch(phase.fish), phase.effort)
    return (np.array(deaths) * phase.fitted)[..., 0]
