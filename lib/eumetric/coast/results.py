"""One run, with its full accounts as tidy tables."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.labels import tidy
from eumetric.coast import model
from eumetric.coast.arrays import Deaths, Fleet, Life
from eumetric.coast.axes import ADULTS, AGES, FISHED_AGES
from eumetric.coast.doubts import Log, doubt_settings
from eumetric.coast.scenario import Scenario

MOST_CATCH_ROWS = 50_000_000


def simulate(scenario: Scenario, ev: ArrayLike | None = None) -> "Run":
    """Run a scenario once.

    `ev`, as year x stock, replaces its EV scalars: pass `games.ev[7]` to look into one game.
    """
    checks.instance("scenario", scenario, Scenario)
    scalars = scenario.ev() if ev is None else scenario._given_ev(ev)
    doubt_settings(scenario, scalars)
    return Run(scenario, scalars)


class Sums(NamedTuple):
    """Deaths by year, phase and kind, for each fishery and for each age and stock.

    `on_the_way` are those of the terminal run outside its own terminal fisheries. `adults` are
    those of `by_fishery` in adult equivalents, with the phases together.
    """

    by_fishery: Array
    by_cohort: Array
    on_the_way: Array
    adults: Array


class Run:
    """The tables of one run, in numbers of fish.

    `problems` lists the year and place of each goal or quota that was not met, and of each
    iteration that did not converge. `scenario` is what was run.
    """

    def __init__(self, scenario: Scenario, ev: Array) -> None:
        self.scenario, log = scenario, Log()
        self._life, self._fleet = Life(scenario), Fleet(scenario)
        years = model.run_years(self._life, self._fleet, ev[None], np.ones((1, len(ev))))
        self._years = list(log.follow(scenario, years, range(1)))
        self.problems = log.report().drop(columns="game")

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
        return self._table(columns, stock=self.scenario.stock_codes)

    @cached_property
    def fisheries(self) -> pd.DataFrame:
        """By year and fishery: catch, catch_preterminal, catch_terminal, shakers, cnr_legal,
        cnr_sublegal, rel_hr, abundance_index, aeq_catch and aeq_deaths.

        Shakers and non-retention (cnr) are deaths, not releases. rel_hr is effort, relative to
        the base period. The index is the catch that base harvest rates would take, in fish. The
        last two are the catch, and all deaths with the catch, in adult equivalents.
        """
        preterminal, terminal = np.moveaxis(self._sums.by_fishery, 0, 2)
        effort = np.array([year.terminal.effort[:, 0] for year in self._years])
        for position, river in enumerate(self._fleet.rivers):
            effort[:, river.fisheries] = [year.rivers[position].effort for year in self._years]
        catch, shakers, cnr_legal, cnr_sublegal = preterminal + terminal
        indices = [
            model.abundance_index(self._fleet, t, year.preterminal.fish, year.terminal.fish)
            for t, year in enumerate(self._years)
        ]
        columns = {
            "catch": catch,
            "catch_preterminal": preterminal[0],
            "catch_terminal": terminal[0],
            "shakers": shakers,
            "cnr_legal": cnr_legal,
            "cnr_sublegal": cnr_sublegal,
            "rel_hr": effort,
            "abundance_index": np.array(indices)[..., 0],
            "aeq_catch": self._sums.adults[:, 0],
            "aeq_deaths": self._sums.adults.sum(axis=1),
        }
        return self._table(columns, fishery=self.scenario.fishery_names)

    @cached_property
    def exploitation(self) -> pd.DataFrame:
        """By year and stock: ocean_rate and total_rate, by the total mortality method.

        They are preterminal deaths and all deaths, in adult equivalents, as shares of all deaths
        and the fish that get past the fisheries. A stock with no fish has NaN.
        """
        preterminal, terminal = self._sums.by_cohort.sum(axis=2).swapaxes(0, 1)
        surplus = self._stack("surplus")
        ocean_rate, total_rate = model.exploitation_rates(
            (preterminal * self._equivalents).sum(axis=1),
            (terminal + surplus).sum(axis=1),
            (self._stack("past_fisheries") - surplus).sum(axis=1),
        )
        columns = {"ocean_rate": ocean_rate, "total_rate": total_rate}
        return self._table(columns, stock=self.scenario.stock_codes)

    @cached_property
    def ages(self) -> pd.DataFrame:
        """By year, stock and age: the cohort, and what became of it.

        Its fates are natural_deaths, preterminal_catch, preterminal_incidental, terminal_catch,
        terminal_incidental, dam_loss, spawners and still_at_sea. They sum to the cohort, unless
        `deaths_exceed_fish`. The terminal_run and true_terminal_run are there too, and the
        adult_equivalent of a fish that has survived the year's natural deaths. surplus_catch is
        the part of terminal_catch that a hatchery could not use, if `surplus_is_caught`.
        """
        preterminal, terminal = np.moveaxis(self._sums.by_cohort, 0, 2)
        spawners, surplus = self._stack("spawners"), self._stack("surplus")
        fished = {
            "preterminal_catch": preterminal[0],
            "preterminal_incidental": preterminal[1:].sum(axis=0),
            "terminal_catch": terminal[0] + surplus,
            "terminal_incidental": terminal[1:].sum(axis=0),
            "dam_loss": self._stack("past_fisheries") - spawners - surplus,
            "spawners": spawners,
            "still_at_sea": self._stack("immature"),
            "terminal_run": self._run,
            "true_terminal_run": self._true_run,
            "surplus_catch": surplus,
        }
        cohorts, alive = self._stack("cohorts"), self._stack("alive")
        columns = {"cohort": cohorts, "natural_deaths": cohorts - alive}
        columns |= {name: np.insert(fish, 0, 0, axis=1) for name, fish in fished.items()}
        columns["still_at_sea"][:, 0] = alive[:, 0]
        yearlings = self.scenario.natural_survival[1] * self._equivalents[:, 0]
        columns["adult_equivalent"] = np.insert(self._equivalents, 0, yearlings, axis=1)
        by_stock = {name: fish.swapaxes(1, 2) for name, fish in columns.items()}
        return self._table(by_stock, stock=self.scenario.stock_codes, age=AGES)

    @cached_property
    def catches(self) -> pd.DataFrame:
        """By year, fishery, stock and age: terminal, catch, shakers, cnr_legal, cnr_sublegal, and
        aeq_deaths, which is the sum of those four in adult equivalents.

        If the scenario has `sizes`, catch_kg is the weight landed. A fishery has no rows for a
        stock that it never takes. The table may have 50 million rows.
        """
        scenario, fleet = self.scenario, self._fleet
        fishery, stock = fleet.active.nonzero()
        rows = len(scenario.years) * len(stock) * len(FISHED_AGES)
        checks.within_limit("the number of rows of catches", rows, MOST_CATCH_ROWS)
        # Year x pair of fishery and stock x kind of death x age.
        deaths = np.array([cells.sum(axis=0)[:, fishery, :, stock] for cells in self._cells()])
        columns = {"terminal": fleet.is_terminal[fishery, :, stock]}
        columns |= dict(zip(Deaths._fields, np.moveaxis(deaths, 2, 0), strict=True))
        if scenario.sizes:
            weight = scenario.sizes.landed_weight_kg(fleet.vulnerable)
            columns["catch_kg"] = columns["catch"] * weight[:, fishery]
        worth = np.where(columns["terminal"], 1, self._equivalents.swapaxes(1, 2)[:, stock])
        columns["aeq_deaths"] = deaths.sum(axis=2) * worth
        pairs = {
            "fishery": pd.Index(scenario.fishery_names)[fishery],
            "stock": pd.Index(scenario.stock_codes)[stock],
        }
        return tidy([{"year": scenario.years}, pairs, {"age": FISHED_AGES}], columns)

    def _index_by_stock(self) -> Array:
        """Abundance indices as year x fishery x stock, from games that each have one stock."""
        alone = np.eye(len(self.scenario.stocks))
        fish = [(y.preterminal.fish * alone, y.terminal.fish * alone) for y in self._years]
        return np.array([model.abundance_index(self._fleet, t, *n) for t, n in enumerate(fish)])

    def _cells(self) -> Iterator[Array]:
        """Each year's deaths, as phase x kind of death x fishery x age x stock."""
        for t, year in enumerate(self._years):
            phases = zip(self._fleet.gear(t), (year.preterminal, year.terminal), strict=True)
            by_game = np.array([model.deaths(gear, p.fish, p.effort) for gear, p in phases])
            by_game[0] *= year.preterminal.fitted
            by_game[1] *= year.terminal.fitted
            cells = by_game[..., 0]
            for river, fished in zip(self._fleet.rivers, year.rivers, strict=True):
                own = cells[1][:, river.fisheries]
                own[..., river.stocks] = np.array(fished.deaths)[..., 0]
                cells[1][:, river.fisheries] = own
            yield cells

    @cached_property
    def _sums(self) -> Sums:
        away, yearly = ~self._fleet.homeward, []
        for cells, worth in zip(self._cells(), self._equivalents, strict=True):
            by_fishery, on_the_way = cells.sum(axis=(3, 4)), cells[1].sum(axis=0) * away
            adults = np.einsum("kfas,as->kf", cells[0], worth) + by_fishery[1]
            yearly.append((by_fishery, cells.sum(axis=2), on_the_way.sum(axis=0), adults))
        return Sums(*map(np.array, zip(*yearly, strict=True)))

    @cached_property
    def _equivalents(self) -> Array:
        """Adult equivalents as year x age x stock: those given, or else those implied."""
        scenario, maturation = self.scenario, self._life.maturation[..., 0].swapaxes(0, 1)
        worth = model.ell_adult(scenario.natural_survival, maturation).swapaxes(0, 1)
        years = scenario.years
        for column, stock in enumerate(scenario.stocks):
            for year, given in stock.adult_equivalents.items():
                if year in years:
                    worth[year - years[0], :, column] = given
        return worth

    @cached_property
    def _run(self) -> Array:
        return np.array([year.terminal.fish[..., 0] for year in self._years])

    @property
    def _true_run(self) -> Array:
        return self._run - self._sums.on_the_way

    def _stack(self, field: str) -> Array:
        return np.array([getattr(year, field)[..., 0] for year in self._years])

    def _table(self, columns: Mapping[str, Array], **axes: ArrayLike) -> pd.DataFrame:
        axes = {"year": self.scenario.years, **axes}
        return tidy([{name: labels} for name, labels in axes.items()], columns)
