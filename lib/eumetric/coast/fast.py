"""The sums of `model.deaths` for a batch of games, by matrix products.

`model.deaths` says what dies in each cell, and a batch has too many cells. But a fishery's catch is
linear in the cohorts, and its shakers depend only on products of two cohorts of the same stock. So
the sums over fisheries, and over cohorts, can be had without forming the cells.
"""

import numpy as np

from eumetric._core.checks import Array
from eumetric._core.numerics import ratio
from eumetric.coast.arrays import Gear


def catch_per_effort(gear: Gear, fish: Array) -> Array:
    """Each fishery's catch at an effort of 1, as fishery x game, from age x stock x game."""
    return gear.rate.reshape(len(gear.rate), -1) @ fish.reshape(-1, fish.shape[-1])


def _with_rate(gear: Gear, share: Array) -> Array:
    """Each fishery's `share` at one age, times its rate at another."""
    return np.einsum("fas,fbs->fabs", share, gear.rate).reshape(len(share), -1)


class Harvest:
    """What the gear would do to these fish, at any effort."""

    def __init__(self, gear: Gear, fish: Array) -> None:
        self.gear, self.fish = gear, fish
        self.catch_per_effort = catch_per_effort(gear, fish)
        pairs = (fish[:, None] * fish).reshape(-1, fish.shape[-1])
        self._short_pairs = _with_rate(gear, gear.short)
        legal = _with_rate(gear, gear.legal) @ pairs
        self._shaker_scale = gear.release_mortality * ratio(self.catch_per_effort, legal)
        # Only reported encounters need the encounter rate, and it is dear.
        reported = gear.non_retention.short_per_landed[:, 0] > 0
        self.encounter_rate = np.zeros(legal.shape)
        if reported.any():
            short = self._short_pairs[reported] @ pairs
            self.encounter_rate[reported] = ratio(short, legal[reported])

    def deaths(self, effort: Array, e_legal: Array, e_short: Array) -> Array:
        """All deaths of each cohort, at these efforts with retention and without."""
        gear, fish = self.gear, self.fish
        on_legal = effort + gear.release_mortality * e_legal
        on_short = (effort + e_short) * self._shaker_scale
        by_pair = (self._short_pairs.T @ on_short).reshape(len(fish), *fish.shape)
        share = np.einsum("absg,bsg->asg", by_pair, fish)
        share += (gear.rate.reshape(len(gear.rate), -1).T @ on_legal).reshape(fish.shape)
        share *= fish
        return share
