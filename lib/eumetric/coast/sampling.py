"""How Monte Carlo games draw their EV scalars."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Annotated

import numpy as np

from eumetric._core.checks import Array
from eumetric._core.errors import InputError, warn
from eumetric._core.fields import Label, Number
from eumetric._core.records import Keyed, One, Record
from eumetric._core.units import WHOLE
from eumetric.coast.records import PERCENT


@dataclass(frozen=True, eq=False)
class Bootstrap(Record):
    """Reuse the EV of a year picked from before the random ones.

    Stocks of one `group` share the pick, and so keep their good and bad years in common.
    """

    group: Annotated[int, WHOLE] = 0


@dataclass(frozen=True, eq=False)
class Normal(Record):
    """EV is mu + sigma z, with z drawn afresh for each stock and year. Below 0, a brood fails."""

    mu: Annotated[float, Number(minimum=-math.inf, usual=(-20, 20), slip=PERCENT)]
    sigma: Annotated[float, Number(usual=(0, 10), slip=PERCENT)]

    def __post_init__(self) -> None:
        super().__post_init__()
        if type(self) is Normal and self.mu <= 0 < self.sigma:
            warn(
                f"with a mu of {self.mu:g}, half the broods or more fail. An average EV is 1; "
                "was LogNormal meant?"
            )

    def ev(self, z: Array) -> Array:
        """The EV for standard normal draws."""
        return self.mu + self.sigma * z


@dataclass(frozen=True, eq=False)
class LogNormal(Normal):
    """EV is exp(mu + sigma z). Its mean is 1 when mu is -sigma**2 / 2."""

    def ev(self, z: Array) -> Array:
        """The EV for standard normal draws."""
        return np.exp(super().ev(z))


@dataclass(frozen=True, eq=False)
class Sampling(Record):
    """`rules` maps a stock's code to its Bootstrap, LogNormal or Normal; others are not random.

    EV is drawn for the years of spawning from `start_year` on. `games` and `seed` are what
    `monte_carlo` uses when it is not told.
    """

    rules: Annotated[
        Mapping[str, Bootstrap | Normal], Keyed(Label(), One(Bootstrap, LogNormal, Normal))
    ]
    start_year: int | None
    _: KW_ONLY
    games: Annotated[int | None, Number(whole=True, minimum=1)] = None
    seed: int | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.start_year is not None:
            vars(self).update(start_year=WHOLE.check("start_year", self.start_year))
        if self.seed is not None:
            vars(self).update(seed=checked_seed(self.seed))

    def fixed_years(self, years: range) -> int:
        """How many of a run's years come before the random ones."""
        if self.start_year is None:
            raise InputError("sampling.start_year must give the first year with a random EV")
        fixed = min(max(self.start_year - years[0], 0), len(years))
        if not fixed and any(isinstance(rule, Bootstrap) for rule in self.rules.values()):
            raise InputError(
                f"a bootstrap needs earlier years to pick from, so start_year must be after "
                f"{years[0]}; got {self.start_year}"
            )
        return fixed


def checked_seed(seed: object) -> int:
    """A seed may be too long for a float, so it is not checked as other numbers are."""
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"seed must be a whole number of at least 0; got {seed!r}")
    return int(seed)
