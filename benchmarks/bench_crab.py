"""A thousand scenarios in one call, beside a loop; a harvest rule; grids of yields."""

from argparse import Namespace
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

from benchmarks.measure import peak_megabytes, report, seconds
from eumetric import crab

SCENARIOS = 1000


def run(options: Namespace) -> None:
    stock, random = crab.reeves_1980(), np.random.default_rng(1)
    limits, multipliers = random.uniform(5.25, 7, SCENARIOS), random.uniform(0, 4, SCENARIOS)

    def together() -> pd.DataFrame:
        return crab.simulate(stock, limits, multipliers).by_year

    def one_by_one() -> list[pd.DataFrame]:
        return [crab.simulate(stock, *one).by_year for one in zip(limits, multipliers, strict=True)]

    np.testing.assert_allclose(together().catch_lb, pd.concat(one_by_one()).catch_lb, rtol=1e-12)
    report("one run of ten years", seconds(lambda: crab.simulate(stock).by_year))
    what = f"{SCENARIOS:,} scenarios, in {peak_megabytes(together):.0f} MB"
    report(what, seconds(together), seconds(one_by_one, 2), "a loop")

    binding, quotas = replace(stock, month_end_quota=False), random.uniform(2e7, 6e7, 100)
    report(
        f"{len(quotas)} quotas that bind within the month",
        seconds(lambda: crab.simulate(binding, quota_lb=quotas)),
        seconds(lambda: [crab.simulate(binding, quota_lb=quota) for quota in quotas], 1),
        "a loop",
    )
    under_a_rule(replace(stock, december_bug=False), random)
    for points in (10_000, 100_000):
        f_annual = np.linspace(0, 2, points // SCENARIOS)
        grid = partial(crab.yield_per_recruit_lb, stock, limits[:, None], f_annual)
        report(f"{points:,} yields per recruit, in {peak_megabytes(grid):.0f} MB", seconds(grid))


def under_a_rule(stock: crab.Stock, random: np.random.Generator) -> None:
    """The cost of a quota rule over that of no rule. The target is at most three times.

    Without a rule, whatever the futures share is worked out once. So the less they differ, the
    cheaper the baseline. With survey error alone it is a single future.
    """
    years = 30
    recruits = {"male_recruits": 3.8e7 * random.lognormal(0, 0.6, (SCENARIOS, years))}
    deaths = {"m_multiplier": random.lognormal(0, 0.3, (SCENARIOS, years))}
    seas = {"recruits and M": recruits | deaths, "recruits": recruits, "survey error alone": {}}
    seasons = {"recorded seasons": None, "fishing all year": np.full((1, 12), 25_000)}

    def quota(known: crab.Known) -> dict[str, np.ndarray]:
        return {"quota_lb": 0.2 * known.legal_lb}

    for (sea, draws), (season, potlifts) in product(seas.items(), seasons.items()):
        free = partial(
            crab.simulate, stock, potlifts=potlifts, years=years, futures=SCENARIOS, **draws
        )
        ruled, plain = seconds(partial(free, rule=quota, observation_cv=0.3, seed=1)), seconds(free)
        what = f"{SCENARIOS:,} futures of {years} years under a rule, differing in {sea}, {season}"
        report(f"{what} ({ruled / plain:.2f} times no rule's {1000 * plain:.0f} ms)", ruled)
