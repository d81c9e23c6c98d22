"""Seasons for fleets that share a stock, and whose effort follows their success (Staley 1978).

Rates are per period, weights are in pounds, lengths in inches, and effort in boat-days.
The equations are in `eumetric.seasons.model`.
"""

from eumetric._core import old_names
from eumetric.seasons.loading import read_fishery
from eumetric.seasons.model import Conditions
from eumetric.seasons.optimisation import (
    Optimum,
    Rule,
    best_windows,
    deviations,
    lagrange,
    objective,
    optimise,
    optimise_simulation,
    relax,
    sweep_terminal_shares,
)
from eumetric.seasons.records import AgeClass, Fishery, Gear, Species
from eumetric.seasons.results import Outcome, compare, nomogram, simulate, sweep_size_limits
from eumetric.seasons.staley import staley_1978

__all__ = [
    "AgeClass",
    "Conditions",
    "Fishery",
    "Gear",
    "Optimum",
    "Outcome",
    "Rule",
    "Species",
    "best_windows",
    "compare",
    "deviations",
    "lagrange",
    "nomogram",
    "objective",
    "optimise",
    "optimise_simulation",
    "read_fishery",
    "relax",
    "simulate",
    "staley_1978",
    "sweep_size_limits",
    "sweep_terminal_shares",
]
__getattr__ = old_names.served(__name__)
