"""Six attempts to explain why the reconstruction misses some size-limit actions."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from eumetric import seasons, troll
from eumetric._core.units import CM_PER_INCH, LB_PER_KG
from eumetric.growth import LengthWeight
from eumetric.replication.staley1978 import predictions
from eumetric.seasons import Fishery, staley

# The thesis's one statement about size: a fish of about 18 inches weighs 3 pounds.
ANCHOR_IN, ANCHOR_LB = 18, 3
FITTED_ACTION = 5
FUNK_GROUP = 4


class Trial(NamedTuple):
    """The number that was fitted, if any, and the `predictions.errors` that follow."""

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
            return replace(scenario, size_limit_in=limits) if new.any() else scenario

        return adjust

    return {
        "spread": _fit(lambda x: resize(fishery, sd=x), 0.3, 3),
        "weight": _fit(lambda x: resize(fishery, anchor_lb=x), 1.5, 3),
        "exponent": _fit(lambda x: resize(fishery, exponent=x), 1.5, 3),
        "funk": Trial(np.nan, predictions.errors(borrowed)),
        "total length": Trial(np.nan, predictions.errors(borrowed, in_total_length(None))),
        "chinook only": Trial(np.nan, predictions.errors(chinook_only, in_total_length("chinook"))),
    }


def _fit(variant: Callable[[float], Fishery], low: float, high: float) -> Trial:
    printed = staley.table("predictions").set_index(["table", "action"]).troll_chinook_landed_fish

    def excess(value: float) -> float:
        totals = seasons.simulate(staley.act(variant(value), FITTED_ACTION)).totals
        return totals.troll_chinook_landed_fish - printed[6, FITTED_ACTION]

    fitted = brentq(excess, low, high, xtol=1e-6)
    return Trial(fitted, predictions.errors(variant(fitted)))
