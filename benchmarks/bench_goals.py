"""How often the intervals of an escapement goal hold the truth, in invented salmon stocks."""

from argparse import Namespace

import numpy as np
import pandas as pd

from eumetric import InputError, escapement
from eumetric.recruitment import Ricker

HISTORIES, BURN_IN = 500, 30
AGES, SHARES = np.arange(4, 8), np.array([0.2, 0.4, 0.35, 0.05])
USUAL = {"alpha": 5, "phi": 0.5, "broods": 30, "count_error": 0}
CASES = {
    "independent years": {"phi": 0},
    "autocorrelation 0.5": {},
    "autocorrelation 0.8": {"phi": 0.8},
    "0.5, only 15 broods": {"broods": 15},
    "0.8, alpha only 2": {"phi": 0.8, "alpha": 2},
    "0.5, spawners miscounted by 30%": {"count_error": 0.3},
}
SIGMA, BETA = 0.5, 1e-4


def history(
    random: np.random.Generator, alpha: float, phi: float, broods: int, count_error: float
) -> pd.DataFrame:
    """Each brood's recruits become later spawners, as in a real stock, so its luck feeds back."""
    years = BURN_IN + broods + AGES[-1]
    curve = Ricker(alpha, BETA)
    rates = curve.umsy * random.uniform(0.4, 1.2, years)
    runs, (spawners, recruits) = np.zeros(years + AGES[-1]), np.empty((2, years))
    runs[: AGES[-1]] = curve.recruits(curve.smsy)
    luck = SIGMA * random.normal()
    for year in range(years):
        spawners[year] = runs[year] * (1 - rates[year])
        luck = phi * luck + SIGMA * np.sqrt(1 - phi**2) * random.normal()
        recruits[year] = alpha * spawners[year] * np.exp(luck - BETA * spawners[year])
        runs[year + AGES] += recruits[year] * SHARES
    counted = spawners * random.lognormal(-(count_error**2) / 2, count_error, years)
    # Miscounted spawners are miscounted recruits of the broods before them too.
    errors = np.append(counted - spawners, np.zeros(AGES[-1]))
    seen = [recruits[year] * SHARES @ (1 + errors / runs)[year + AGES] for year in range(years)]
    table = {"brood_year": range(years), "spawners": counted, "recruits": seen}
    return pd.DataFrame(table)[BURN_IN : years - AGES[-1]]


def judged(fit: escapement.Fit, alpha: float) -> dict[str, float]:
    median, mean = Ricker(alpha, BETA), Ricker(alpha * np.exp(SIGMA**2 / 2), BETA)
    ours, plain = fit.intervals(), fit.independent.intervals()

    def holds(limits: pd.DataFrame, name: str, truth: float) -> bool:
        return limits.lower[name] <= truth <= limits.upper[name]

    goal = fit.mean.smsy
    return {
        "alpha": holds(ours, "alpha", alpha),
        "plain alpha": holds(plain, "alpha", alpha),
        "Smsy": holds(ours, "smsy", median.smsy),
        "plain Smsy": holds(plain, "smsy", median.smsy),
        "mean's Smsy": holds(ours, "smsy_mean", mean.smsy),
        "goal is low": goal < mean.smsy,
        "gets 90% of MSY": mean.recruits(goal) - goal >= 0.9 * mean.msy,
    }


def run(options: Namespace) -> None:
    rows = {}
    for case, changes in CASES.items():
        stock, random, found = USUAL | changes, np.random.default_rng(1), []
        for _ in range(HISTORIES):
            try:
                found.append(judged(escapement.fit(history(random, **stock)), stock["alpha"]))
            except InputError:
                continue
        rows[case] = {**pd.DataFrame(found).mean(), "refused": 1 - len(found) / HISTORIES}
    print(f"  Coverage of 95% intervals, among those of {HISTORIES} histories that gave a fit")
    print(pd.DataFrame(rows).T.to_string(float_format="{:.1%}".format))
