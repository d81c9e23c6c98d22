"""Yield surfaces beside Funk's Fortran, built with gfortran -O2."""

import subprocess
import tempfile
from argparse import Namespace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.measure import peak_megabytes, report, seconds
from eumetric import troll
from eumetric.growth import LengthWeight, VonBertalanffy
from eumetric.troll import funk


def run(options: Namespace) -> None:
    stock, (limits, f) = troll.funk_1983(), funk.grid()
    if not options.yields:
        print("  no baseline: give the listing's path, as in make bench YIELDS=path/to/yields.f")
    for finer in (1, 10):
        rates = f[0] / finer * np.arange(1, finer * f.size + 1)
        surface = partial(troll.yield_per_recruit_kg, stock, limits, rates[:, None], "moderate")
        baseline = options.yields and listing_seconds(options.yields, finer, surface().sum())
        report(f"{rates.size} x {limits.size} surface", seconds(surface), baseline, "Fortran")

    random = np.random.default_rng(1)
    layouts = {
        "grid": (np.linspace(19, 34, 1000), np.linspace(0, 0.4, 1000)[:, None]),
        "scattered": (random.uniform(19, 34, 10**6), random.uniform(0, 0.4, 10**6)),
    }
    for name, points in layouts.items():
        million = partial(troll.yield_per_recruit_kg, stock, *points, "moderate")
        report(
            f"a million points, {name}, in {peak_megabytes(million):.0f} MB", seconds(million, 2)
        )

    grid = partial(troll.yield_per_recruit_kg, stock, limits, f[:, None], "moderate")
    singly = partial(np.vectorize(troll.yield_per_recruit_kg, excluded=[0, 3]), *grid.args)
    report(
        "the paper's surface", seconds(grid), seconds(singly, 2), "the plain integral at each point"
    )
    fates_by_ages()


def fates_by_ages() -> None:
    """Ten times the ages should take no more than ten times as long."""
    times = {}
    for last_age in (30, 300):
        rate = 0.4 / last_age
        group = troll.Group(
            "all", 1, last_age, VonBertalanffy(60, rate), LengthWeight(1e-5), 0, rate
        )
        seasons = [troll.Season(age, 12 * age, 12 * age + 12) for age in range(1, last_age + 1)]
        times[last_age] = seconds(
            partial(troll.fates, troll.Stock([group], seasons, 12), 14, 0.01, 0.1)
        )
    report("fates of an invented fish, 300 ages", times[300], 10 * times[30], "ten runs of 30 ages")


def listing_seconds(path: Path, finer: int, our_sum: float) -> float:
    """The listing's best time for the same surface, which must add up to ours."""
    with tempfile.TemporaryDirectory() as folder:
        program = path.resolve()
        if path.suffix.lower() == ".f":
            program = Path(folder, "yields")
            subprocess.run(["gfortran", "-O2", "-std=legacy", "-o", program, path], check=True)
        requests = f"3 {50 // finer} {finer} 2 0\n" * 5
        result = subprocess.run(
            [program], input=requests, capture_output=True, text=True, check=True
        )
    times, sums = np.array(result.stdout.split(), dtype=float).reshape(-1, 2).T
    np.testing.assert_allclose(sums, our_sum, rtol=1e-5)
    return float(times.min())
