import numpy as np
import pytest

from eumetric import seasons
from eumetric.growth import LengthWeight


def invent(seed, periods=None, gears=None):
    """An invented fishery of any size, with every kind of response, payment and size limit."""
    random = np.random.default_rng(seed)
    periods, gears = periods or random.integers(1, 9), gears or random.integers(1, 4)
    species = [
        seasons.Species(name, LengthWeight(5e-4), random.uniform(0.1, 0.5), periods / 2, 2, 0.7)
        for name in "ab"[: random.integers(1, 3)]
    ]
    classes = [
        seasons.AgeClass(
            one.name,
            age,
            *random.uniform([1e3, 500, 0, 0], [1e4, 5e3, 0.1, 1]),
            first_period=random.integers(1, periods + 1) if age == 0 else 1,
            emigrating=random.uniform(0, 0.3),
            terminal_value_usd=random.choice([None, random.uniform(-5, 20)]),
        )
        for one in species
        for age in range(random.integers(1, 4))
    ]
    fleets = [
        seasons.Gear(
            f"gear{j}",
            random.random(),
            16,
            str(random.choice(["weight", "effort"])),
            str(random.choice(["proportional", "saturating", "fixed"])),
            random.uniform(1, 9),
        )
        for j in range(gears)
    ]
    shape = periods, len(classes), gears
    return seasons.Fishery(
        species,
        classes,
        fleets,
        weight_lb=random.uniform(3, 9, shape[:2]),
        catchability=random.uniform(1e-4, 5e-4, shape),
        shaker_catchability=random.uniform(0, 3e-4, shape),
        base_effort=random.uniform(0, 600, (periods, gears)),
        base_cpue=random.uniform(3, 9, (periods, gears)),
        price_usd=random.uniform(0.5, 5, (periods, gears)),
        size_limit_in=random.uniform(12, 24, shape),
        terminal_share=random.uniform(0, 2),
        terminal_price_usd_per_lb=2,
        keeping=random.random(shape) < 0.8,
        target_penalty_usd=random.uniform(0, 100),
    )


@pytest.fixture(scope="session")
def invented():
    return invent


@pytest.fixture(scope="session")
def strait():
    return seasons.staley_1978()
