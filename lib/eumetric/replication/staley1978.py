"""Staley (1978): every printed number that the reconstruction can compute."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from eumetric import seasons, troll
from eumetric._core import old_names
from eumetric._core.checks import Array
from eumetric._core.numerics import ratio
from eumetric._core.units import CM_PER_INCH, LB_PER_KG
from eumetric.growth import LengthWeight
from eumetric.replication.score import FLOAT_SLACK, Paper, Rows
from eumetric.seasons import Fishery, staley

__getattr__ = old_names.served(__name__)

JUNE, SEPTEMBER, DECEMBER = 6, 9, 12
THOUSAND, MILLION = 1000, 1_000_000
INDICATORS = {
    "chinook-escapement": "chinook_escapement_fish",
    "coho-escapement": "coho_escapement_fish",
    "troll-chinook-catch": "troll_chinook_landed_fish",
    "troll-coho-catch": "troll_coho_landed_fish",
    "troll-effort": "troll_effort_boat_days",
    "sport-chinook-catch": "sport_chinook_landed_fish",
    "sport-coho-catch": "sport_coho_landed_fish",
    "sport-effort": "sport_effort_boat_days",
}
# Every column of Tables 6 to 9 but the troll's net value, which the thesis never defines.
COLUMNS = INDICATORS | {
    "troll-catch": "troll_landed_fish",
    "troll-cpue": "troll_fish_per_boat_day",
    "troll-value": "troll_value_dollars",
    "troll-daily-value": "troll_dollars_per_boat_day",
    "sport-catch": "sport_landed_fish",
    "sport-cpue": "sport_fish_per_boat_day",
    "sport-value": "sport_value_dollars",
    "troll-weight": "troll_chinook_mean_lb",
    "sport-weight": "sport_chinook_mean_lb",
    "chinook-shakers": "chinook_release_deaths_fish",
    "coho-shakers": "coho_release_deaths_fish",
}
RATIOS = {
    "troll_fish_per_boat_day": ("troll_landed_fish", "troll_effort_boat_days"),
    "troll_dollars_per_boat_day": ("troll_value_usd", "troll_effort_boat_days"),
    "troll_chinook_mean_lb": ("troll_chinook_landed_lb", "troll_chinook_landed_fish"),
    "sport_fish_per_boat_day": ("sport_landed_fish", "sport_effort_boat_days"),
    "sport_chinook_mean_lb": ("sport_chinook_landed_lb", "sport_chinook_landed_fish"),
}
NO_SPORT = (1, 3)
TABLE_5 = {
    "chinook-escapement": "chinook_escapement_fish",
    "coho-escapement": "coho_escapement_fish",
    "troll-landed-value": "troll_value_usd",
    "sport-value": "sport_value_usd",
}
SPORT, TROLL = 0, 1
WINTER = slice(0, 6)  # January to March
# A claim counts as reproduced only if it holds in all three.
READINGS = (("short", "correct"), ("long", "correct"), ("long", "thesis"))
# The thesis's one statement about size: a fish of about 18 inches weighs 3 pounds.
ANCHOR_IN, ANCHOR_LB = 18, 3
FITTED_ACTION = 5
NEAR_ZERO = 0.15  # about twice the thesis's terminal share
FUNK_GROUP = 4
SIDE = (
    # Arithmetic on the thesis's own inputs.
    r"(t1|s1|s2)-.*|s51-closed",
    # What a closed fishery lands or kills.
    r"t\d-a0[13]-sport-(.*catch|effort|value)|t\d-a0[23]-troll-.*|t\d-a03-.*-shakers",
    # Fixed effort, and its value.
    r"t[89]-a\d+-sport-(effort|value)|t\d-a(06|13)-troll-effort",
)


def compute() -> Rows:
    fishery = seasons.staley_1978()
    yield from _inputs(fishery)
    yield from _predictions(fishery)
    yield from _policies()


PAPER = Paper(
    title="Staley (1978): sport and troll seasons in Georgia Strait",
    chapter=6,
    claim=(
        "The plain reconstruction, with assumed and calibrated inputs, to within 10%. The cells of "
        "Tables 6 to 9 are not independent tests: the tables are near-copies, and some columns "
        "are sums or ratios of others. Of the 694 that we reproduce, 353 would pass by copying "
        "the first row of Table 6. Only 161 are escapements, catches or efforts that copying would "
        "miss. We miss all 120 shaker cells that are not zero. Yes is 1 and no is 0."
    ),
    headlines=(
        "t6-a02-chinook-escapement",
        "t6-a03-chinook-escapement",
        "t6-a09-chinook-escapement",
        "t6-a05-troll-chinook-catch",
        "t5-r2-chinook-escapement",
        "s52-sport-loss",
        "t3-final-troll",
        "t3-final-troll-correct",
        "s51-iterations",
        "s61-winter",
    ),
    compute=compute,
    side="|".join(SIDE),
)


# Tables 1 and 2, and the totals and averages that the text quotes.


def _inputs(fishery: Fishery) -> Rows:
    yield from _table_1()
    life = staley.table("life_history").set_index(["species", "age"])
    for species, ages in life.groupby("species"):
        yield f"s2-m-{species}", np.average(ages.m_per_period, weights=ages.months)

    year_end = seasons.simulate(fishery).fish.groupby(["species", "age"]).end_fish.last()
    for (species, age), fish in year_end.items():
        yield f"t2-{species}{age}", fish

    unfished = seasons.simulate(staley.act(staley.with_printed_biology(fishery), 3), years=1).fish
    yield "t2-printed-biology", unfished.groupby(["species", "age"]).end_fish.last()["chinook", 1]


def _table_1() -> Rows:
    catch, effort, weights = (
        table.assign(month=table.last_period // 2)
        for table in map(staley.table, ("catch", "effort", "weights"))
    )
    monthly = catch.groupby(["gear", "month"]).catch_fish.sum()
    for (gear, month), cpue in (monthly / effort.set_index(["gear", "month"]).boat_days).items():
        yield f"t1-{gear}-cpue-{month:02}", cpue
    for (gear, species), fish in catch.groupby(["gear", "species"]).catch_fish.sum().items():
        yield f"s1-{gear}-{species}", fish

    # Three misread cells, each recovered from its neighbours in the table.
    june_cpue = staley.table("published").set_index("id").printed[f"t1-sport-cpue-{JUNE:02}"]
    yield "t1-june-effort", monthly["sport", JUNE] / june_cpue
    key = ["species", "age", "month"]
    pounds = catch[catch.gear == "sport"].set_index(key).catch_lb
    fish = pounds / weights.set_index(key).weight_lb
    yield "t1-sep-age2", fish["chinook", 2, SEPTEMBER]
    yield "t1-dec-age1", fish["chinook", 1, DECEMBER]


# Tables 5 to 9: the simulation's predictions, and how far ours are from them.


def _predictions(fishery: Fishery) -> Rows:
    runs = _run(fishery)
    yield from _cells(runs)
    present, optimal = runs.loc[5, 1], runs.loc[5, 2]
    yield "s52-sport-loss", present.sport_value_usd - optimal.sport_value_usd
    yield "s52-troll-gain", optimal.troll_value_usd - present.troll_value_usd


def errors(
    fishery: Fishery,
    adjust: Callable[[Fishery], Fishery] | None = None,
    *,
    every_column: bool = False,
) -> pd.DataFrame:
    """Each cell of Tables 5 to 9 beside a fishery's prediction; `adjust` changes every scenario.

    The columns are `table`, `row`, `indicator`, `printed`, `ours`, the relative `error`, whether
    it is `within` tolerance, and its `sample`: "in" if it went into the calibration, "out" if
    not, "misread" if `printed` is a repair of the scan, and "given" if it is an input or zero by
    construction. `copied` is the prediction that nothing changes: the first row of Table 6.

    Of Tables 6 to 9 it gives the eight INDICATORS, or with `every_column` all that we can compute.
    """
    cells = _printed().assign(ours=pd.Series(dict(_cells(_run(fishery, adjust)))))
    if not every_column:
        cells = cells[(cells.table == 5) | cells.indicator.isin(list(INDICATORS))]
    return scored(cells)


def scored(cells: pd.DataFrame, prediction: str = "ours") -> pd.DataFrame:
    """Some rows of `errors`, with `error` and `within` for the prediction "ours" or "copied"."""
    return cells.assign(
        error=cells[prediction] / cells.printed.where(cells.printed > 0) - 1,
        within=(cells[prediction] - cells.printed).abs() <= cells.tolerance + FLOAT_SLACK,
    )


def summary(cells: pd.DataFrame) -> pd.Series:
    """The count of some rows of `errors`, their median, 90th percentile and worst, and misses."""
    size = cells.error.abs()
    spread = {"median": size.median(), "90th": size.quantile(0.9), "worst": size.max()}
    return pd.Series({"cells": len(cells), **spread, "misses": (~cells.within).sum()})


def _run(fishery: Fishery, adjust: Callable[[Fishery], Fishery] | None = None) -> pd.DataFrame:
    scenarios = staley.scenarios(fishery)
    scenarios |= {(5, row): policy for row, policy in staley.table_5(fishery).items()}
    # With the sport fishery closed, the tables still print its success. We send out one boat-day.
    closed = list(product(staley.TABLES, NO_SPORT))
    for key in closed:
        lone = scenarios[key].with_season("sport", range(1, staley.PERIODS + 1))
        scenarios[-key[0], key[1]] = lone.with_gear("sport", response="fixed", season_boat_days=1)
    if adjust:
        scenarios = {name: adjust(one) for name, one in scenarios.items()}
    runs = seasons.compare(scenarios).sort_index()
    for column, (top, bottom) in RATIOS.items():
        runs[column] = ratio(runs[top].to_numpy(), runs[bottom].to_numpy())
        for table, action in closed if column.startswith("sport") else ():
            runs.loc[(table, action), column] = runs.loc[(-table, action), column]
    return runs.loc[5:]


def _cells(runs: pd.DataFrame) -> Rows:
    for (table, row), totals in runs.to_dict("index").items():
        if table == 5:
            yield from ((f"t5-r{row}-{name}", totals[column]) for name, column in TABLE_5.items())
        else:
            for name, column in COLUMNS.items():
                yield f"t{table}-a{row:02}-{name}", totals[column] / _unit(column)


def _unit(column: str) -> float:
    """Tables 6 to 9 print ratios as they are, money in millions, and the rest in thousands."""
    return 1 if column in RATIOS else MILLION if column.endswith("_dollars") else THOUSAND


def _printed() -> pd.DataFrame:
    published = staley.table("published").set_index("id")
    place = published.index.to_series().str.extract(r"t([5-9])-[ar](\d+)-(.+)")
    place.columns = ["table", "row", "indicator"]
    cells = place[place.indicator.isin([*COLUMNS, *TABLE_5])].astype({"table": int, "row": int})
    repaired = staley.table("predictions").set_index(["table", "action"])
    # A copy of the folder from the first release lacks some columns.
    readings = pd.Series(dict(_cells(repaired.reindex(columns=list(COLUMNS.values())))))
    sample = published.status.map({"calibrated": "in"}).fillna("out")
    # Nothing was fitted to these, though they rest on our choice between two readings.
    sample[published.note.str.startswith("passes only with", na=False)] = "out"
    sample[published.note.str.match("(read|scanned) as", na=False)] = "misread"
    sample[published.note.str.contains("not a test", na=False)] = "given"
    return cells.assign(
        printed=readings.combine_first(published.printed),
        tolerance=published.tolerance,
        sample=sample,
        copied=("t6-a00-" + cells.indicator[cells.table > 5]).map(readings),
    )


# Tables 3 and 4, and the claims of sections 5 and 6 about optimal seasons.


def _policies() -> Rows:
    fishery = seasons.staley_1978("long")
    yield from _table_3(fishery)
    yield from _table_4(fishery.with_abundance("coho", 2))
    verdicts = [dict(_claims(seasons.staley_1978(summer), rule)) for summer, rule in READINGS]
    for claim in verdicts[0]:
        yield claim, all(verdict[claim] for verdict in verdicts)

    searches = (seasons.optimise(case, polish=False) for case in cases())
    yield "s51-iterations", all(found.settled and found.sweeps <= 5 for found in searches)
    search = seasons.sweep_terminal_shares(fishery, np.linspace(0, 1, 21), "thesis")
    yield "s5-r", search.terminal_share[search.mean_miss.idxmin()]
    yield "s51-closed", not staley.printed_policy("first").any()
    yield "s61-quadratic", _sport_catch_is_quadratic(fishery)
    all_year_troll = staley.printed_policy("final") | [False, True]
    yield "s54-26-surplus", _mean_deviation_pct(staley.with_limits(fishery, 26), all_year_troll)


def cases() -> Iterator[Fishery]:
    """252 variants that span the thesis's experiments."""
    for summer, coho, efficiency, limit in product(
        staley.SUMMERS, (1, 2), (1, 1.5, 2), (0, 20, 26)
    ):
        fishery = seasons.staley_1978(summer).with_abundance("coho", coho)
        fishery = staley.with_limits(fishery.with_efficiency("sport", efficiency), limit)
        for share in (0, 0.07, 0.15, 0.3, 0.5, 1, 2):
            yield replace(fishery, terminal_share=share)


def first_open(is_open: Array) -> Array:
    """The period, from 1, in which each gear first opens; NaN if it never does."""
    return np.where(is_open.any(axis=0), is_open.argmax(axis=0) + 1, np.nan)


def _table_3(fishery: Fishery) -> Rows:
    history = seasons.optimise(fishery, "thesis").history
    # Ours takes one step fewer than the thesis's, so its second iterate is our next to last.
    for name, is_open in {"it1": history[1], "it2": history[-2], "final": history[-1]}.items():
        yield from zip((f"t3-{name}-sport", f"t3-{name}-troll"), first_open(is_open), strict=True)
    yield "t3-final-troll-correct", first_open(seasons.optimise(fishery).open)[TROLL]
    for row, name in {"start": "start", "it1": "first", "it2": "second", "final": "final"}.items():
        yield f"t3-dev-{row}", _mean_deviation_pct(fishery, staley.printed_policy(name))


def _table_4(enhanced: Fishery) -> Rows:
    opens = first_open(seasons.optimise(enhanced, "thesis").open)
    yield from zip(("t4-sport", "t4-troll"), opens, strict=True)
    deviations = seasons.deviations(enhanced, staley.printed_policy("enhanced"))
    for one, deviation in zip(enhanced.classes, deviations, strict=True):
        yield f"t4-dev-{one.species}{one.age}", 100 * deviation
    yield "t4-dev-mean", 100 * np.nanmean(deviations)
    yield "s56-enhancement", (deviations[enhanced.of_species("chinook")] < 0).all()


def _claims(fishery: Fishery, rule: str) -> Rows:
    def best(variant: Fishery, share: float = fishery.terminal_share) -> Array:
        # The claims are about the fixed points of policy iteration, so nothing is polished.
        return seasons.optimise(replace(variant, terminal_share=share), rule, polish=False).open

    present = best(fishery)
    at_20, at_26 = best(staley.with_limits(fishery, 20)), best(staley.with_limits(fishery, 26), 0)
    yield "s53-shorter", _both_shorten(lambda share: best(fishery, share), (0.07, 0.3, 1, 2, 5))
    yield "s53-jump", (best(fishery, 0.14) != best(fishery, 0.16))[:, SPORT].any()
    yield "s54-troll-expands", at_20[:, TROLL].sum() > present[:, TROLL].sum()
    yield "s54-same-season", (at_20[:, TROLL] == at_20[:, SPORT]).all()
    yield "s54-26-troll", at_26[:, TROLL].all()
    yield "s54-26-sport", not at_26[WINTER, SPORT].any()
    all_open = [best(staley.with_limits(fishery, 26), share).all() for share in (0, -0.1, -1, -5)]
    yield "s54-26-negative", not all_open[0] and any(all_open)
    yield (
        "s55-efficiency",
        _both_shorten(lambda x: best(fishery.with_efficiency("sport", x)), (1, 1.25, 1.5, 2, 3)),
    )
    yield "s61-winter", not present[WINTER, SPORT].any()
    search = seasons.sweep_terminal_shares(fishery, (0, 0.07, 0.15, 0.3, 0.5, 0.75, 1, 2), rule)
    yield "s61-near-zero", search.terminal_share[search.mean_miss.idxmin()] <= NEAR_ZERO


def _both_shorten(best: Callable[[float], Array], steps: Sequence[float]) -> bool:
    """Whether neither season ever lengthens from step to step, and both end up shorter."""
    lengths = np.array([best(step).sum(axis=0) for step in steps])
    return bool((np.diff(lengths, axis=0) <= 0).all() and (lengths[-1] < lengths[0]).all())


def _sport_catch_is_quadratic(fishery: Fishery) -> bool:
    def first_revenue(variant: Fishery) -> float:
        year = seasons.lagrange(variant, variant.open)
        return year.effort[0, SPORT] * year.landed_value_usd[0, SPORT]

    doubled = (
        fishery.with_efficiency("sport", 2),
        fishery.with_abundance("coho", 2).with_abundance("chinook", 2),
    )
    return np.allclose([first_revenue(one) for one in doubled], 4 * first_revenue(fishery))


def _mean_deviation_pct(fishery: Fishery, is_open: Array) -> float:
    return 100 * float(np.nanmean(seasons.deviations(fishery, is_open)))


# Six attempts to explain why the reconstruction misses some size-limit actions.


class Trial(NamedTuple):
    """The number that was fitted, if any, and the `errors` that follow."""

    fitted: float
    cells: pd.DataFrame


def resize(
    fishery: Fishery, anchor_lb: float = ANCHOR_LB, exponent: float = 3, sd: float | None = None
) -> Fishery:
    """Give every species this weight at 18 inches, exponent of length, and spread of log weight."""
    curve = LengthWeight.through(ANCHOR_IN, anchor_lb, exponent)
    species = [
        replace(one, length_weight=curve, log_weight_sd=one.log_weight_sd if sd is None else sd)
        for one in fishery.species
    ]
    return replace(fishery, species=species)


def trials(fishery: Fishery) -> dict[str, Trial]:
    """Three fits of one number to Table 6's troll catch at 26 inches, and three borrowings.

    The borrowings fit nothing. They take Funk's curve of weight on fork length, and then also
    read the troll's limits as total lengths, for both species or for chinook alone.
    """
    funk = troll.funk_1983()
    curve = funk.group(FUNK_GROUP).length_weight
    anchor_lb = float(curve.weight(ANCHOR_IN * CM_PER_INCH)) * LB_PER_KG
    borrowed = resize(fishery, anchor_lb, curve.exponent)
    chinook_curve = next(one for one in borrowed.species if one.name == "chinook").length_weight
    chinook_only = fishery.with_species("chinook", length_weight=chinook_curve)

    def in_total_length(species: str | None) -> Callable[[Fishery], Fishery]:
        def adjust(scenario: Fishery) -> Fishery:
            j, limits = scenario.gear_index("troll"), scenario.size_limit_in.copy()
            # The present limit is a weight, so only the proposed ones are converted.
            new = (limits[..., j] > scenario.gears[j].base_limit_in) & scenario.of_species(species)
            limits[new, j] = funk.fork_length_cm(limits[new, j]) / CM_PER_INCH
            return replace(scenario, given_size_limit_in=limits) if new.any() else scenario

        return adjust

    return {
        "spread": _fit(lambda x: resize(fishery, sd=x), 0.3, 3),
        "weight": _fit(lambda x: resize(fishery, anchor_lb=x), 1.5, 3),
        "exponent": _fit(lambda x: resize(fishery, exponent=x), 1.5, 3),
        "funk": Trial(np.nan, errors(borrowed)),
        "total length": Trial(np.nan, errors(borrowed, in_total_length(None))),
        "chinook only": Trial(np.nan, errors(chinook_only, in_total_length("chinook"))),
    }


def _fit(variant: Callable[[float], Fishery], low: float, high: float) -> Trial:
    printed = staley.table("predictions").set_index(["table", "action"]).troll_chinook_landed_fish

    def excess(value: float) -> float:
        totals = seasons.simulate(staley.act(variant(value), FITTED_ACTION)).totals
        return totals.troll_chinook_landed_fish - printed[6, FITTED_ACTION]

    fitted = brentq(excess, low, high, xtol=1e-6)
    return Trial(fitted, errors(variant(fitted)))


# A trial of the fuller reconstruction. Do the shaker columns and the size limits share a cause?


def fuller_trials() -> dict[str, Trial]:
    """Each part of `staley.rebuild` alone, all three, and all three with one or two numbers fitted.

    The spring catchability of coho is fitted to the coho shakers of Table 6, action 1, and then
    the weight at 18 inches as in `trials`. The `cells` have every column.
    """
    printed = staley.table("predictions").set_index(["table", "action"]).coho_release_deaths_fish

    def excess(spring_coho: float) -> float:
        totals = seasons.simulate(staley.act(staley.rebuild(spring_coho=spring_coho), 1)).totals
        return totals.coho_release_deaths_fish - printed[6, 1]

    def trial(fishery: Fishery, fitted: float = np.nan) -> Trial:
        return Trial(fitted, errors(fishery, every_column=True))

    spring_coho = brentq(excess, 0.5, 1.5, xtol=1e-3)
    shaking = staley.rebuild(spring_coho=spring_coho)
    anchor_lb = _fit(lambda x: resize(shaking, anchor_lb=x), 1.5, 3).fitted
    return {
        "emigration": trial(staley.rebuild(spring_coho=0, price_rise=0)),
        "price": trial(staley.rebuild(emigration=False, spring_coho=0)),
        "coho": trial(staley.rebuild(emigration=False, price_rise=0)),
        "all": trial(seasons.staley_1978(fuller=True)),
        "shakers": trial(shaking, spring_coho),
        "shakers and weight": trial(resize(shaking, anchor_lb), anchor_lb),
    }
