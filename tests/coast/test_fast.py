"""The matrix products against the plain deaths of each cell."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from eumetric.coast import fast, model
from eumetric.coast.arrays import Gear, Ratios


@given(st.integers(0, 2**32), *[st.integers(1, 4)] * 3, st.booleans())
def test_the_sums_are_those_of_the_cells(seed, fisheries, stocks, games, harmless):
    random = np.random.default_rng(seed)

    def some(*shape):
        return random.random(shape) * (random.random(shape) < 0.8)

    legal, in_phase = some(fisheries, 4, 1), some(fisheries, 4, stocks) > 0
    shares = (some(fisheries, 4, stocks) * legal, legal, 1 - legal)
    ratios = Ratios(*some(5, fisheries, 1))
    gear = Gear(*(share * in_phase for share in shares), some(fisheries, 1), ratios, harmless)
    fish, effort = 1e5 * some(4, stocks, games), 2 * some(fisheries, games)
    among = some(fisheries) > 0.4

    cells, harvest = model.deaths(gear, fish, effort), fast.Harvest(gear, fish)
    np.testing.assert_allclose(effort * harvest.catch_per_effort, cells.catch.sum(axis=(1, 2)))
    np.testing.assert_allclose(model.all_deaths(harvest, effort), cells.total().sum(axis=0))
    chosen = cells.total()[among].sum(axis=0)
    np.testing.assert_allclose(model.all_deaths(harvest, effort, among), chosen)
