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
from eumetric.seasons.fishery import AXES

SIZES = ((1, 1), (3, 1), (10, 1), (1, 3), (1, 10), (10, 10))


def run(options: Namespace) -> None:
    fishery = seasons.staley_1978()
    print("  classes periods sweeps flips | ms, cost in years, growth: sweeps alone | polished")
    smallest: list[float] = []
    for stocks, parts in SIZES:
        model = finer(more_stocks(fishery, stocks), parts)
        best = seasons.optimise(model)
        # The baseline is the cheapest year that the library can run: no accounts are kept.
        year = seconds(partial(seasons.objective, model, model.open), 3)
        times = [seconds(partial(seasons.optimise, model, polish=on), 3) for on in (False, True)]
        smallest = smallest or times
        costs = " | ".join(
            f"{1000 * time:7.2f} {time / year:5.1f} {time / first:5.1f}x"
            for time, first in zip(times, smallest, strict=True)
        )
        print(
            f"  {len(model.classes):7} {model.periods:7} {best.sweeps:6} {best.flips:5} | {costs}"
        )

    optimise = seconds(partial(seasons.optimise, fishery))
    windows = seconds(partial(seasons.best_windows, fishery), 2)
    report("optimise", optimise, windows, "all single windows")
    scenarios = staley.scenarios(fishery)
    singly = seconds(lambda: [seasons.compare({0: one}) for one in scenarios.values()], 2)
    report("64 scenarios", seconds(partial(seasons.compare, scenarios)), singly, "one at a time")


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
    arrays = {
        name: np.concatenate([getattr(fishery, name)] * copies, axis=1)
        for name, axes in AXES.items()
        if "classes" in axes
    }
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
    arrays = {
        name: np.repeat(getattr(fishery, name), parts, axis=0)
        for name, axes in AXES.items()
        if "periods" in axes
    }
    arrays["base_effort"] = arrays["base_effort"] / parts
    return replace(fishery, species=species, classes=classes, **arrays)
