"""How Monte Carlo games draw their EV scalars, the only random part of the model."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass

import numpy as np

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric.coast import fields


@dataclass(frozen=True)
class Bootstrap:
    """Reuse the EV of a year picked from before the random ones.

    Stocks of one `group` share the pick, and so keep their good and bad years in common.
    """

    group: int = 0

    def __post_init__(self) -> None:
        fields.settle(self, group=checks.whole_number("group", self.group))


@dataclass(frozen=True)
class Normal:
    """EV is mu + sigma z, with z drawn afresh for each stock and year. Below 0, a brood fails."""

    mu: float
    sigma: float

    def __post_init__(self) -> None:
        fields.signed("mu", self.mu)
        checks.number("sigma", self.sigma)

    def ev(self, z: Array) -> Array:
        """The EV for standard normal draws."""
        return self.mu + self.sigma * z


@dataclass(frozen=True)
class LogNormal(Normal):
    """EV is exp(mu + sigma z). Its mean is 1 when mu is -sigma**2 / 2."""

    def ev(self, z: Array) -> Array:
        """The EV for standard normal draws."""
        return np.exp(super().ev(z))


@dataclass(frozen=True, eq=False)
class Sampling:
    """`rules` maps a stock's code to its Bootstrap, LogNormal or Normal; others are not random.

    EV is drawn for the years of spawning from `start_year` on. `games` and `seed` are what
    `monte_carlo` uses when it is not told.
    """

    rules: Mapping[str, Bootstrap | Normal]
    start_year: int | None
    _: KW_ONLY
    games: int | None = None
    seed: int | None = None

    def __post_init__(self) -> None:
        fields.settle(self, rules=dict(fields.mapping("rules", self.rules, "stock codes")))
        for code, rule in self.rules.items():
            if not isinstance(rule, Bootstrap | Normal):
                raise InputError(
                    f"the rule of {code} must be a Bootstrap(), LogNormal(...) or Normal(...); "
                    f"got {rule!r}"
                )
        for name, least in (("start_year", 0), ("games", 1)):
            if (value := getattr(self, name)) is not None:
                fields.settle(self, **{name: checks.whole_number(name, value, minimum=least)})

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
