"""A fishery: what it takes of each stock, what it may keep, and how it is limited."""

from collections.abc import Collection, Mapping
from dataclasses import KW_ONLY, dataclass, field

import numpy as np

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric.coast import fields
from eumetric.coast.management import Ceiling
from eumetric.coast.non_retention import NonRetention


@dataclass(frozen=True, eq=False)
class Fishery:
    """One fishery. Every rate is a share of the fish, for a whole year.

    `harvest_rates` maps a stock's code to the share of its legal fish that are landed at ages 2 to
    5, at the effort of the base period. `policy` maps a code to a scalar on those rates.
    `vulnerable` is the share of each age that is of legal size. The last two may be given for each
    year of the run. `shaker_mortality` is the share of released fish that die.

    The fishery meets only mature fish of the stocks in `terminal_for`, and of any stock from the
    age `terminal_from_age` on. Other fish it meets at sea, before they mature (Table 4.3).
    """

    name: str
    harvest_rates: Mapping[str, Array]
    vulnerable: Array
    shaker_mortality: float
    _: KW_ONLY
    terminal_for: Collection[str] = ()
    terminal_from_age: int | None = None
    policy: Mapping[str, Array | float] = field(default_factory=dict)
    ceiling: Ceiling | None = None
    non_retention: NonRetention | None = None

    def __post_init__(self) -> None:
        checks.text("name", self.name)
        if self.ceiling is not None:
            checks.instance("ceiling", self.ceiling, Ceiling)
        if self.non_retention is not None:
            checks.instance("non_retention", self.non_retention, NonRetention)
        if self.terminal_from_age is not None:
            checks.whole_number("terminal_from_age", self.terminal_from_age)
        rates = _by_stock("harvest_rates", self.harvest_rates)
        for code, by_age in rates.items():
            fields.by_age(f"harvest_rates of {code}", by_age)
        vulnerable = checks.proportions("vulnerable", self.vulnerable)
        fields.settle(
            self,
            harvest_rates=rates,
            vulnerable=fields.by_age("vulnerable", vulnerable, yearly=True),
            shaker_mortality=checks.proportion("shaker_mortality", self.shaker_mortality),
            terminal_for=fields.names("terminal_for", self.terminal_for),
            policy=_by_stock("policy", self.policy),
        )

    def terminal_ages(self) -> Array:
        """Whether each fished age is terminal whatever the stock."""
        first = np.inf if self.terminal_from_age is None else self.terminal_from_age
        return np.greater_equal(fields.FISHED_AGES, first)


def _by_stock(name: str, values: object) -> dict[str, Array]:
    return {
        code: checks.frozen(checks.numbers(f"{name} of {code}", value))
        for code, value in fields.mapping(name, values, "stock codes").items()
    }
