"""A coast, its management and its years: everything that a run needs."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric.coast import fields
from eumetric.coast.fisheries import Fishery
from eumetric.coast.management import River
from eumetric.coast.sampling import Sampling
from eumetric.coast.sizes import Sizes
from eumetric.coast.stocks import Stock

DEFECTS = (
    "dam_loss_twice",
    "ignore_brood_limit",
    "first_survival_for_all",
    "river_gives_up",
    "deaths_exceed_fish",
    "closure_is_harmless",
    "uncaught_stock_is_empty",
    "missing_ev_is_zero",
    "ceilings_lapse",
)
LONGEST_RUN = 10_000


@dataclass(frozen=True, eq=False, repr=False)
class Scenario:
    """Stocks and fisheries, run from `first_year` to `last_year`.

    `natural_survival` is the yearly share that survive at ages 1 to 5. If `density_dependent`,
    hatchery fish added to a natural stock compete with its own young. `sampling` is for
    `monte_carlo`, and `sizes` gives catches in kg.

    The remaining fields are the defects of CRiSP Harvest 3.0, which `DEFECTS` lists:

    - `dam_loss_twice`: the Ricker curve is cut off at its peak divided by dam survival.
    - `ignore_brood_limit`: smolts are released even if their parents could not be taken.
    - `first_survival_for_all`: a river's harvest rate uses its first stock's survival for all.
    - `river_gives_up`: where the update 4.53 fails, effort stays at its last value.
    - `deaths_exceed_fish`: fisheries can together kill more fish than there are.
    - `closure_is_harmless`: at a ceiling of 0, the harvest ratio method kills nothing.
    - `uncaught_stock_is_empty`: a managed stock that the river does not catch has no run.
    - `missing_ev_is_zero`: a stock with an EV for some years has 0 in the others.
    - `ceilings_lapse`: after the last ceiling, effort goes back to that of the base period.
    """

    stocks: Sequence[Stock]
    fisheries: Sequence[Fishery]
    first_year: int
    last_year: int
    natural_survival: Array
    _: KW_ONLY
    title: str = ""
    rivers: Sequence[River] = ()
    density_dependent: bool = True
    sampling: Sampling | None = None
    sizes: Sizes | None = None
    dam_loss_twice: bool = False
    ignore_brood_limit: bool = False
    first_survival_for_all: bool = False
    river_gives_up: bool = False
    deaths_exceed_fish: bool = False
    closure_is_harmless: bool = False
    uncaught_stock_is_empty: bool = False
    missing_ev_is_zero: bool = False
    ceilings_lapse: bool = False

    def __post_init__(self) -> None:
        first = checks.whole_number("first_year", self.first_year)
        last = checks.whole_number("last_year", self.last_year, minimum=first)
        if last - first >= LONGEST_RUN:
            raise InputError(f"a run may last {LONGEST_RUN:,} years; got {first} to {last}")
        survival = checks.proportions("natural_survival", self.natural_survival)
        checks.numbers("natural_survival", survival, positive=True)
        if self.sampling is not None:
            checks.instance("sampling", self.sampling, Sampling)
        if self.sizes is not None:
            checks.instance("sizes", self.sizes, Sizes)
        fields.settle(
            self,
            stocks=checks.records("stocks", self.stocks, Stock),
            fisheries=checks.records("fisheries", self.fisheries, Fishery),
            rivers=checks.records("rivers", self.rivers, River, empty=True),
            first_year=first,
            last_year=last,
            natural_survival=fields.by_age("natural_survival", survival, fields.AGES),
        )
        for name in ("density_dependent", *DEFECTS):
            checks.flag(name, getattr(self, name))
        self._check_stocks()
        self._check_fisheries()
        self._check_rivers()

    def __repr__(self) -> str:
        return (
            f"<Scenario {self.title!r}: {len(self.stocks)} stocks, "
            f"{len(self.fisheries)} fisheries, {self.first_year} to {self.last_year}>"
        )

    @property
    def years(self) -> range:
        """The years of the run."""
        return range(self.first_year, self.last_year + 1)

    @property
    def stock_codes(self) -> list[str]:
        """The stocks, in the order of every result."""
        return [stock.code for stock in self.stocks]

    @property
    def fishery_names(self) -> list[str]:
        """The fisheries, in the order of every result."""
        return [fishery.name for fishery in self.fisheries]

    def stock(self, code: str) -> Stock:
        """The stock with this code."""
        checks.choice("stock", code, self.stock_codes)
        return self.stocks[self.stock_codes.index(code)]

    def fishery(self, name: str) -> Fishery:
        """The fishery with this name."""
        checks.choice("fishery", name, self.fishery_names)
        return self.fisheries[self.fishery_names.index(name)]

    def with_stock(self, code: str, /, **changes: Any) -> "Scenario":  # noqa: ANN401
        """A copy in which `dataclasses.replace` has changed one stock."""
        new = checks.changed(self.stock(code), changes)
        return replace(self, stocks=[new if old.code == code else old for old in self.stocks])

    def with_fishery(self, name: str, /, **changes: Any) -> "Scenario":  # noqa: ANN401
        """A copy in which `dataclasses.replace` has changed one fishery."""
        new = checks.changed(self.fishery(name), changes)
        return replace(self, fisheries=[new if old.name == name else old for old in self.fisheries])

    def unmanaged(self) -> "Scenario":
        """A copy with fixed harvest rates: no ceilings, non-retention or river goals."""
        free = [replace(fishery, ceiling=None, non_retention=None) for fishery in self.fisheries]
        return replace(self, fisheries=free, rivers=())

    def ev(self) -> Array:
        """The EV scalars of a run that is not random, as year x stock."""
        gaps = [0.0 if stock.ev and self.missing_ev_is_zero else 1.0 for stock in self.stocks]
        pairs = list(zip(self.stocks, gaps, strict=True))
        return np.array([[stock.ev.get(year, gap) for stock, gap in pairs] for year in self.years])

    def yearly(self, values: Iterable[Array | float], *shape: int) -> Array:
        """Stack constant or yearly values, each of `shape`, as year x `shape` x item."""
        values = list(values)
        stacked = np.empty((len(self.years), *shape, len(values)))
        for position, value in enumerate(values):
            stacked[..., position] = value
        return stacked

    def _check_stocks(self) -> None:
        checks.distinct("stocks", self.stock_codes)
        natural = [stock.code for stock in self.stocks if not stock.hatchery]
        for stock in self.stocks:
            self._check_years(f"maturation of {stock.code}", stock.maturation[..., 0])
            self._check_years(f"dam_survival of {stock.code}", stock.dam_survival)
            if stock.surplus_like is not None:
                checks.choice(f"surplus_like of {stock.code}", stock.surplus_like, natural)
        if self.sampling:
            _require_known("sampling", self.sampling.rules, self.stock_codes)

    def _check_fisheries(self) -> None:
        checks.distinct("fisheries", self.fishery_names)
        for fishery in self.fisheries:
            named = [*fishery.harvest_rates, *fishery.terminal_for, *fishery.policy]
            _require_known(f"the fishery {fishery.name}", named, self.stock_codes)
            self._check_years(f"vulnerable of {fishery.name}", fishery.vulnerable[..., 0])
            for code, scalar in fishery.policy.items():
                self._check_years(f"policy of {fishery.name} for {code}", scalar)
            if (ceiling := fishery.ceiling) is None:
                continue
            if ceiling.base_catch and min(ceiling.levels) <= self.first_year:
                raise InputError(
                    f"the ceiling of {fishery.name} has a base_catch, so it must begin after "
                    f"{self.first_year}, to leave a base period"
                )

    def _check_rivers(self) -> None:
        checks.distinct("fisheries of rivers", (f for r in self.rivers for f in r.fisheries))
        checks.distinct("stocks of rivers", (s for r in self.rivers for s in r.stocks))
        for river in self.rivers:
            _require_known(f"the river {river.name}", river.stocks, self.stock_codes)
            _require_known(f"the river {river.name}", river.fisheries, self.fishery_names)
            for name in river.fisheries:
                if self.fishery(name).ceiling:
                    raise InputError(f"{name} cannot have both a ceiling and a river's goal")

    def _check_years(self, name: str, values: Array | float) -> None:
        if np.shape(values) not in ((), (len(self.years),)):
            raise InputError(
                f"{name} must be the same in all years, or be given for each of the "
                f"{len(self.years)} from {self.first_year} to {self.last_year}; "
                f"got shape {np.shape(values)}"
            )


def _require_known(owner: str, names: Iterable[str], known: Sequence[str]) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"{owner} names {name!r}, which is not one of {', '.join(known)}")
