"""The catch-at-age fit: its speed, and on invented stocks its optima and intervals.

Yellowtail is timed if EUMETRIC_PUBLIC_DATA names the folder of public data sets. Otherwise an
invented stock of the same size stands in.
"""

import os
import warnings
from argparse import Namespace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import report, seconds
from eumetric import InputWarning, assessment
from eumetric.assessment import model, search

# One start on yellowtail with standard errors, after compiling. It was timed on a machine like the
# one in docs/performance.md, and is not run here.
TMB_SECONDS = 0.13
STOCKS, MANY_STARTS, SEARCHED = 100, 20, 10
SHAPES = {
    "30 years, 6 ages, 2 surveys": {},
    "15 years, 4 ages, 3 surveys": {"years": 15, "ages": 4, "surveys": 3, "m": 0.6},
    "40 years, 12 ages, 1 survey": {"years": 40, "ages": 12, "surveys": 1, "m": 0.15, "f": 0.2},
    "25 years, 8 ages, F up and down": {
        "years": 25,
        "ages": 8,
        "m": 0.2,
        "f": np.interp(range(25), [0, 14, 24], [0.1, 0.9, 0.2]),
    },
}


def run(options: Namespace) -> None:
    speed()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        for name, shape in SHAPES.items():
            study(name, shape)


def speed() -> None:
    if folder := os.environ.get("EUMETRIC_PUBLIC_DATA"):
        name, data = "yellowtail", assessment.read_data(Path(folder, "yellowtail"))
        tmb = (TMB_SECONDS, "TMB's recorded time for one start")
    else:
        name, data, tmb = "47 invented years", assessment.invent(47).data, ()
    one, default = (
        (lambda: assessment.fit(data, starts=1).by_year),
        (lambda: assessment.fit(data).by_year),
    )
    report(f"{name}, one start with standard errors", seconds(one), *tmb)
    report(f"{name}, every start with standard errors", seconds(default), *tmb)
    for years in (47, 470, 4700):
        data = assessment.invent(years).data
        gradient = partial(model.nll_and_gradient, data, next(search.starts(data)))
        report(f"one gradient, {years:,} years", seconds(gradient))


def study(name: str, shape: dict) -> None:
    """How often the default fit is the best of many starts, and its intervals hold the truth."""
    covered, best, doubted = [], 0, 0
    for seed in range(STOCKS):
        truth = assessment.invent(**shape, seed=seed)
        fit = assessment.fit(truth.data)
        covered.append(_covered(fit.by_year, truth.by_year))
        doubted += fit.parameters.status.isin(["bound", "ridge"]).any()
        if seed < SEARCHED:
            best += fit.nll < assessment.fit(truth.data, starts=MANY_STARTS).nll + 0.01
    every_year = pd.concat(covered)
    last_ssb = every_year.ssb[every_year.index == every_year.index.max()]
    shares = ", ".join(f"{column} {share:.1%}" for column, share in every_year.mean().items())
    print(f"  {name}: as good as {MANY_STARTS} starts in {best} of {SEARCHED} stocks")
    print(f"    95% intervals of {STOCKS} stocks cover {shares}; last SSB {last_ssb.mean():.0%}")
    print(f"    {doubted} fits warned, and {every_year.isna().mean(axis=None):.1%} had no interval")


def _covered(fitted: pd.DataFrame, truth: pd.DataFrame) -> pd.DataFrame:
    """1 where an interval holds the truth, 0 where it misses, and NaN where there is none."""
    covered = {}
    for name, unit in {"ssb": "_t", "f": "", "recruits": "_thousands"}.items():
        low, high = fitted[f"{name}_low{unit}"], fitted[f"{name}_high{unit}"]
        covered[name] = truth[name + unit].between(low, high).astype(float).where(low.notna())
    return pd.DataFrame(covered)
