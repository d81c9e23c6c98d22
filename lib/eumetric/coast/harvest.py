"""One phase of fishing for a batch of games, by matrix products.

`Gear.deaths` says what dies in each cell, and a batch has too many cells. But a fishery's catch is
linear in the cohorts, and its shakers depend only on products of two cohorts of the same stock. So
the sums over fisheries, and over cohorts, can be had without forming the cells.
"""

import numpy as np

from eumetric._core.checks import Array
from eumetric._core.numerics import ratio
from eumetric.coast.gear import Gear


def catch_per_effort(gear: Gear, fish: Array) -> Array:
    """Each fishery's catch at an effort of 1, as fishery x game, from age x stock x game."""
    return gear.rate.reshape(len(gear.rate), -1) @ fish.reshape(-1, fish.shape[-1])


def share_that_fits(deaths: Array, fish: Array) -> Array:
    """What to multiply each cohort's deaths by, so that they do not exceed its fish."""
    return np.divide(fish, deaths, out=np.ones(deaths.shape), where=deaths > fish)


class Harvest:
    """What the gear would do to these fish, at any effort."""

    def __init__(self, gear: Gear, fish: Array) -> None:
        self.gear, self.fish = gear, fish
        self.catch_per_effort = catch_per_effort(gear, fish)
        pairs = (fish[:, None] * fish).reshape(-1, fish.shape[-1])
        legal = gear.legal_pairs @ pairs
        self._shaker_scale = gear.mortality * ratio(self.catch_per_effort, legal)
        # Only reported encounters need the encounter rate, and it is dear.
        reported = gear.non_retention.sublegal_per_landed[:, 0] > 0
        self._encounter_rate = np.zeros(legal.shape)
        self._encounter_rate[reported] = ratio(
            gear.sublegal_pairs[reported] @ pairs, legal[reported]
        )

    def deaths(self, effort: Array, among: Array | None = None) -> Array:
        """All deaths of each cohort, in all the fisheries or in those that `among` marks."""
        gear, fish = self.gear, self.fish
        legal, sublegal = gear.non_retention.efforts(
            effort, self._encounter_rate, gear.closure_is_harmless
        )
        on_legal = effort + gear.mortality * legal
        on_sublegal = (effort + sublegal) * self._shaker_scale
        if among is not None:
            on_legal, on_sublegal = on_legal * among[:, None], on_sublegal * among[:, None]
        by_pair = (gear.sublegal_pairs.T @ on_sublegal).reshape(len(fish), *fish.shape)
        share = np.einsum("absg,bsg->asg", by_pair, fish)
        share += (gear.rate.reshape(len(gear.rate), -1).T @ on_legal).reshape(fish.shape)
        share *= fish
        return share
