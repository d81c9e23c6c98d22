"""What choosing seasons costs, in one-year simulations, as classes and periods multiply.

The thesis reports 8 to 10 simulations, growing in proportion to the model.
"""

from argparse import Namespace
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.measure import report, seconds
from eumetric import seasons
from eumetric.seasons import Fishery, staley
from eumetric.seasons.model import Problem

BY_CLASS = ("weight_lb", "catchability", "shaker_catchability", "kept_weight_lb")
BY_PERIOD = (*BY_CLASS, "base_effort", "base_cpue", "price_usd", "open")
SIZES = ((1, 1), (3, 1), (10, 1), (1, 3), (1, 10), (10, 10))


def run(options: Namespace) -> None:
    fishery = seasons.staley_1978()
    print("  classes periods sweeps flips | ms, cost in years, growth: sweeps alone | polished")
    smallest: list[float] = []
    for stocks, parts in SIZES:
        model = finer(more_stocks(fishery, stocks), parts)
        best = seasons.optimise(model)
        year = one_year(model)
        times = [seconds(partial(seasons.optimise, model, polish=on), 3) for on in (False, True)]
        smallest = smallest or times
        costs = " | ".join(
            f"{1000 * time:7.2f} {time / year:5.1f} {time / first:5.1f}x"
            for time, first in zip(times, smallest, strict=True)
        )
        print(
            f"  {len(model.classes):7} {model.periods:7} {best.sweeps:6} {best.flips:5} | {costs}"
        )

    # The job is a year forwards and a year back, so it grows in step with the periods.
    print("  periods | relax: ms, policies tried, cost in years")
    for parts in (1, 3, 10):
        model = finer(fishery, parts)
        climb = partial(seasons.relax, model, np.full(model.open.shape, 0.5))
        time, year = seconds(climb, 3), one_year(model)
        print(f"  {model.periods:7} | {1000 * time:7.2f} {climb().tried:4} {time / year:5.1f}")
    # The job is every period of every policy.
    print("  periods | best_windows: ms, policies tried, ns for each period of each")
    for parts in (1, 2):
        search = partial(seasons.best_windows, model := finer(fishery, parts))
        time, tried = seconds(search, 1), search().tried
        each = 1e9 * time / tried / model.periods
        print(f"  {model.periods:7} | {1000 * time:7.0f} {tried:9,} {each:5.1f}")

    optimise = seconds(partial(seasons.optimise, fishery))
    windows = seconds(partial(seasons.best_windows, fishery), 2)
    report("optimise", optimise, windows, "all single windows")
    scenarios = staley.scenarios(fishery)
    singly = seconds(lambda: [seasons.compare({0: one}) for one in scenarios.values()], 2)
    report("64 scenarios", seconds(partial(seasons.compare, scenarios)), singly, "one at a time")
    climb = partial(seasons.optimise_simulation, fishery)
    singly = climb().tried * seconds(partial(seasons.compare, {0: fishery}), 2)
    report("optimise_simulation", seconds(climb, 2), singly, "its trials one at a time")


def one_year(fishery: Fishery) -> float:
    """The baseline: a year's arithmetic alone, with no set-up, checks or accounts."""
    return seconds(partial(Problem(fishery).forward, fishery.open), 3)


def more_stocks(fishery: Fishery, copies: int) -> Fishery:
    """Divide each species into stocks whose runs are spread over a month."""
    shifts = np.linspace(-1, 1, copies) * (copies > 1)
    species = [
        replace(one, name=f"{one.name}{n}", run_mean_periods=one.run_mean_periods + shift)
        for n, shift in enumerate(shifts)
        for one in fishery.species
    ]
    classes = [
        replace(
            one,
            species=f"{one.species}{n}",
            initial_fish=one.initial_fish / copies,
            target_fish=one.target_fish / copies,
        )
        for n in range(copies)
        for one in fishery.classes
    ]
    arrays = {name: np.concatenate([getattr(fishery, name)] * copies, axis=1) for name in BY_CLASS}
    return replace(fishery, species=species, classes=classes, bag_limit=None, **arrays)


def finer(fishery: Fishery, parts: int) -> Fishery:
    """Cut each period into equal parts."""
    species = [
        replace(
            one,
            run_mean_periods=one.run_mean_periods * parts,
            run_sd_periods=one.run_sd_periods * parts,
        )
        for one in fishery.species
    ]
    classes = [
        replace(
            one,
            m_per_period=one.m_per_period / parts,
            first_period=(one.first_period - 1) * parts + 1,
        )
        for one in fishery.classes
    ]
    arrays = {name: np.repeat(getattr(fishery, name), parts, axis=0) for name in BY_PERIOD}
    arrays["base_effort"] = arrays["base_effort"] / parts
    return replace(fishery, species=species, classes=classes, **arrays)
