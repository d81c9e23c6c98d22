"""What a run has to say: settings that do nothing, likely slips of unit, and targets missed."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from itertools import chain

import numpy as np
import pandas as pd

from eumetric._core.checks import Array
from eumetric._core.errors import InputWarning, warn
from eumetric.coast.arrays import Year
from eumetric.coast.records import Ceiling, Fishery, River
from eumetric.coast.scenario import Scenario

# The efforts that a fishery may plausibly keep for longer than its ceilings lasted, and at all.
USUAL_KEPT_EFFORT, MOST_KEPT_EFFORT = (0.1, 2.0), 20.0
# A ceiling that leaves less effort than this was probably given in thousands.
LEAST_USUAL_EFFORT = 0.003
MOST_USUAL_MEDIAN_EV = 20


class TargetWarning(InputWarning):
    """A goal or quota was not met, or an iteration did not converge. See `problems`."""


# Before a run


def doubt_settings(scenario: Scenario, ev: Array, *, ruled: bool = False) -> None:
    """Warn, as a run begins, of settings that do nothing or seem to be in the wrong unit.

    `ev` is one game's. If the run is `ruled`, a harvest rule may give any fishery a ceiling.
    """
    run, known, dated = scenario.years, known_years(scenario), list(_dated(scenario))
    uses = Counter(chain.from_iterable(years for _, years in dated))
    for name, years in dated:
        is_target = name.startswith(("the ceiling", "the goal"))
        alone = is_target and all(year not in run and uses[year] == 1 for year in years)
        for year in [year for year in years if alone or year not in known][:1]:
            warn(f"{name} for {year} has no effect, since the run is from {run[0]} to {run[-1]}")
    for fishery in scenario.fisheries:
        _doubt_fishery(scenario, fishery, known)
    for river in scenario.rivers:
        _doubt_river(scenario, river)
    if scenario.surplus_is_caught and not any(stock.hatchery for stock in scenario.stocks):
        warn("surplus_is_caught has no effect, since no stock is a hatchery")
    excluding = any(fishery.ceiling and fishery.terminal_for for fishery in scenario.fisheries)
    if scenario.ceilings_exclude_surplus and not excluding and not ruled:
        warn(
            "ceilings_exclude_surplus has no effect, since no fishery with a ceiling is "
            "terminal_for any stock"
        )
    if (middle := np.median(ev)) > MOST_USUAL_MEDIAN_EV:
        warn(f"the median ev is {middle:g}; it is a plain multiplier, and 1 is average")
    doubt_survival(scenario.natural_survival)


def doubt_survival(survival: Array) -> None:
    """CRiSP Harvest's own files give the shares that die, so that slip is an easy one."""
    if (np.diff(survival) < 0).all() and survival[-1] < 0.5:
        warn("natural_survival falls at every age; are those the shares that die?")


def _doubt_fishery(scenario: Scenario, fishery: Fishery, known: range) -> None:
    name, rates, policy = fishery.name, fishery.harvest_rates, fishery.policy
    if rates and policy and rates.keys().isdisjoint(policy):
        warn(f"the policy of {name} has no effect, since it catches none of {', '.join(policy)}")
    if fishery.ceiling and not scenario.ceilings_lapse:
        managed = [year for year in fishery.ceiling.levels if year in known]
        between = [year for year in scenario.years if managed and managed[0] < year < managed[-1]]
        for year in [year for year in between if year not in fishery.ceiling.levels][:1]:
            warn(
                f"the ceiling of {name} skips {year}, which has the base effort; if "
                "that is meant, give the year a ceiling that is too high to bind"
            )


def _doubt_river(scenario: Scenario, river: River) -> None:
    highest = max((np.max(goal) for goal in river.goals.values()), default=0)
    optimum = sum(scenario.stock(code).optimum_spawners for code in river.stocks)
    if river.policy != "harvest_rate" and 0 < highest < optimum / 500:
        warn(f"no goal of {river.name} is over {highest:g}; are they in single fish?")
    caught = {code for name in river.fisheries for code in scenario.fishery(name).harvest_rates}
    if caught and caught.isdisjoint(river.stocks):
        warn(f"the fisheries of {river.name} catch none of its stocks, so cannot meet its goals")


def known_years(scenario: Scenario) -> range:
    """The run, and the years on either side to which its settings go on without a break.

    A run is often shorter than its tables. A year beyond even these was probably mistyped.
    """
    named = {year for _, years in _dated(scenario) for year in years}
    first, last = scenario.first_year, scenario.last_year
    while first - 1 in named:
        first -= 1
    while last + 1 in named:
        last += 1
    return range(first, last + 1)


def _dated(scenario: Scenario) -> Iterator[tuple[str, Collection[int]]]:
    """Each setting that is given by year."""
    for stock in scenario.stocks:
        yield f"the ev of {stock.code}", stock.ev
        yield f"the adult equivalents of {stock.code}", stock.adult_equivalents
        if stock.enhancement:
            yield f"the change in smolts of {stock.code}", stock.enhancement.smolts
    for fishery in scenario.fisheries:
        if fishery.ceiling:
            yield f"the ceiling of {fishery.name}", fishery.ceiling.levels
        if fishery.non_retention:
            yield f"the non-retention of {fishery.name}", fishery.non_retention.methods
        changes = [year for year in fishery.vulnerable_from if year > scenario.first_year]
        yield f"the change in shares vulnerable of {fishery.name}", changes
    for river in scenario.rivers:
        yield f"the goal of {river.name}", river.goals


# During a run


class Log:
    """The targets that some games missed, and the doubts that their efforts raise."""

    def __init__(self) -> None:
        self.problems: list[tuple[int, int, str, str]] = []
        self.doubts: dict[tuple[str, str], str] = {}

    def follow(self, scenario: Scenario, years: Iterable[Year], games: range) -> Iterator[Year]:
        """Pass on the years of the numbered games, and take note of each."""
        ceilings = {row: f.ceiling for row, f in enumerate(scenario.fisheries) if f.ceiling}
        ends = {row: min(max(one.levels), scenario.last_year) for row, one in ceilings.items()}
        for date, year in zip(scenario.years, years, strict=True):
            self.problems += [
                (games[position], date, where, problem)
                for where, problem, struck in year.problems
                for position in np.flatnonzero(np.broadcast_to(struck, len(games)))
            ]
            if ending := [row for row, end in ends.items() if end == date]:
                efforts = np.median(year.terminal.effort, axis=1)
                for row in ending:
                    self._doubt(scenario, row, ceilings[row], efforts[row])
            yield year

    def _doubt(self, scenario: Scenario, row: int, ceiling: Ceiling, effort: float) -> None:
        """Doubts about a fishery's effort under its last ceiling."""
        name, year = scenario.fisheries[row].name, max(ceiling.levels)
        later = 0 if scenario.ceilings_lapse else scenario.last_year - year
        low, high = USUAL_KEPT_EFFORT if len(ceiling.levels) > 1 else (1, 1)
        outlasts = later > len(ceiling.levels) and not low <= effort <= high
        if outlasts or (later > 0 and not 0 < effort < MOST_KEPT_EFFORT):
            self.doubts[name, "kept"] = (
                f"{name} keeps its effort of {year}, {effort:,.2f} times the base, in "
                "every year after its last ceiling. Give the later years ceilings of their own, "
                "or set ceilings_lapse=True to go back to the base effort"
            )
        elif seems_scaled(max(ceiling.levels.values()), effort):
            self.doubts[name, "small"] = (
                f"the ceiling of {name} cuts its effort to {effort:.2g} of the base; "
                "is it in thousands, or a share? Give it in fish"
            )

    def add(self, other: "Log") -> None:
        self.problems += other.problems
        self.doubts = other.doubts | self.doubts

    def report(self) -> pd.DataFrame:
        """Give the warnings, and make a table of the problems."""
        found = sorted(self.problems)
        if found:
            _, year, where, problem = found[0]
            more = f", and {len(found) - 1:,} more" * (len(found) > 1)
            message = f"{where}, {year}: {problem}{more}. The result's .problems has the list."
            warn(message, TargetWarning)
        for doubt in self.doubts.values():
            warn(doubt)
        games, years, places, problems = np.array(found, object).reshape(-1, 4).T
        numbers = {"game": games.astype(int), "year": years.astype(int)}
        return pd.DataFrame(numbers | {"where": places, "problem": problems})


def seems_scaled(ceiling: float, effort: float) -> bool:
    """Whether a ceiling looks like thousands or a share. One fish, or none, is a closure."""
    return 0.01 < ceiling < 1000 and ceiling != 1 and 0 < effort < LEAST_USUAL_EFFORT
