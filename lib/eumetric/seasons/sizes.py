"""What a new size limit does to a class whose weights are lognormal."""

from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr

from eumetric._core.checks import Array
from eumetric.seasons.fishery import Fishery

# A limit of nothing is taken as this weight, which keeps every logarithm finite.
LIGHTEST_LB = 1e-30
# No fish is this long, so a longer limit is the same limit, and its weight need not overflow.
LONGEST_IN = 1e6


class Sorting(NamedTuple):
    """Catchability of kept and released fish, and kept weight in lb, by period, class and gear."""

    kept: Array
    released: Array
    weight_lb: Array


def limit_weight_lb(fishery: Fishery, size_limit_in: Array) -> Array:
    """The weight of a fish that is just legal, by period, class and gear."""
    limits = np.broadcast_to(np.minimum(size_limit_in, LONGEST_IN), fishery.catchability.shape)
    weights = np.empty(limits.shape)
    for species in fishery.species:
        classes = fishery.of_species(species.name)
        weights[:, classes] = species.length_weight.weight(limits[:, classes])
    return np.maximum(weights, LIGHTEST_LB)


def sort_catch(fishery: Fishery) -> Sorting:
    """Divide the fish that are hooked into kept and released, under the fishery's size limits.

    A limit above the base moves kept fish to the released; one below it moves released fish to the
    kept. Neither changes how many are hooked.
    """
    kept, released = fishery.catchability, fishery.shaker_catchability
    base_limits = np.array([gear.base_limit_in for gear in fishery.gears])
    if (fishery.size_limit_in == base_limits).all():
        return Sorting(kept, released, fishery.kept_weight_lb)

    spreads = {species.name: species.log_weight_sd for species in fishery.species}
    sd = np.array([spreads[one.species] for one in fishery.classes])[:, None]
    mean_lb = fishery.weight_lb[..., None]
    old, new = (
        np.log(limit_weight_lb(fishery, limits) / mean_lb) / sd + sd / 2
        for limits in (base_limits, fishery.size_limit_in)
    )
    higher, lower = np.maximum(new, old), np.minimum(new, old)

    # Ratios of far tails are taken in logarithms. Weighting by weight shifts the normal by sd.
    log_still_legal = log_ndtr(-higher) - log_ndtr(-old)
    heavier = np.exp(log_ndtr(sd - higher) - log_ndtr(sd - old) - log_still_legal)
    still_kept = kept * np.exp(log_still_legal)

    newly_kept = -released * np.expm1(log_ndtr(lower) - log_ndtr(old))
    newly_kept_lb = (released * mean_lb) * (
        np.exp(log_ndtr(old - sd) - log_ndtr(old)) - np.exp(log_ndtr(lower - sd) - log_ndtr(old))
    )

    now_kept, weight_lb = still_kept + newly_kept, fishery.kept_weight_lb * heavier
    landed_lb = still_kept * weight_lb + newly_kept_lb
    np.divide(landed_lb, now_kept, out=weight_lb, where=newly_kept > 0)
    return Sorting(now_kept, (released - newly_kept) + (kept - still_kept), weight_lb)
