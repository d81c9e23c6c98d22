"""How often the small fits' 95% profile intervals hold the truth, and what a fit costs."""

import math
import time
import warnings
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.stats import chi2, f

from eumetric import InputWarning, growth, surplus

REPLICATES = 200
HARVESTS = {
    "down and up": np.r_[np.linspace(0.02, 0.35, 15), np.full(15, 0.08)],
    "one-way trip": np.linspace(0.02, 0.35, 30),
}


def coverage(
    label: str,
    fit: Callable[[np.ndarray], Any],
    exact: np.ndarray,
    sigma: float,
    truth: dict[str, float],
) -> None:
    """An interval holds the truth if the deviance there is under its cut-off."""
    noise = np.random.default_rng(1).normal(0, sigma, (REPLICATES, exact.size))
    started = time.process_time()
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        fits = [fit(observed) for observed in exact * np.exp(noise)]
    each = (time.process_time() - started) / REPLICATES
    spare = exact.size - 3
    wider = exact.size * math.log1p(f.ppf(0.95, 1, spare) / spare)
    for name, value in truth.items():
        deviances = np.array([one.profile(name, value).deviance[0] for one in fits])
        print(
            f"  {label}, {name}: {np.mean(deviances < chi2.ppf(0.95, 1)):.1%} of {REPLICATES} "
            f"covered, {np.mean(deviances < wider):.1%} with small_sample; {each:.3f} s a fit"
        )


def run(options: Namespace) -> None:
    stock, curve = surplus.Schaefer(0.4, 1000), growth.VonBertalanffy(60, 0.25, -0.5)
    for label, rates in HARVESTS.items():
        biomass = [stock.k]
        for rate in rates[:-1]:
            biomass.append(stock.project([rate * biomass[-1]], biomass[-1])[-1])
        fit = partial(surplus.fit_schaefer, rates * biomass)
        coverage(f"Schaefer, {label}", fit, np.array(biomass), 0.15, {"msy": stock.msy})
    for ages in (np.linspace(1, 15, 8), np.linspace(1, 15, 200)):
        grown = partial(growth.fit_von_bertalanffy, ages, errors="lognormal")
        coverage(f"growth of {ages.size} fish", grown, curve.length(ages), 0.08, {"k": curve.k})
