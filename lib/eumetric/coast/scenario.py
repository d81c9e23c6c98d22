"""A coast, its management and its years: everything that a run needs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Annotated, Any

import numpy as np

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, errors_in
from eumetric._core.fields import Number, Proportion
from eumetric._core.records import Each, Record, Records
from eumetric._core.units import SIGNED, WHOLE
from eumetric.coast.axes import AGES, FISHED_AGES, ByAge
from eumetric.coast.records import Fishery, River, Sizes, Stock
from eumetric.coast.sampling import Sampling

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
NATURAL_SURVIVAL = ByAge(Proportion(positive=True), AGES)


@dataclass(frozen=True, eq=False, repr=False)
class Scenario(Record):
    """Stocks and fisheries, run from `first_year` to `last_year`.

    `natural_survival` is the yearly share that survive at ages 1 to 5. If `density_dependent`,
    hatchery fish added to a natural stock compete with its own young. `sampling` is for
    `monte_carlo`. `sizes` turns size limits into legal shares, and catches into kg. A run may have
    10,000 years, and 100 million of years x stocks x fisheries.

    Two rules are in the manual, but not in its program:

    - `surplus_is_caught`: spawners that a hatchery cannot use become terminal catch (section 4.3).
      They belong to no fishery.
    - `ceilings_exclude_surplus`: a ceiling does not count the catch of a stock that is still over
      its goal, if the fishery is `terminal_for` that stock (section 4.5). The goal is its optimum,
      or all that a hatchery can use.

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

    stocks: Annotated[Sequence[Stock], Records(Stock, key=["code"])]
    fisheries: Annotated[Sequence[Fishery], Records(Fishery, key=["name"])]
    first_year: Annotated[int, WHOLE]
    last_year: Annotated[int, WHOLE]
    natural_survival: Annotated[Array, NATURAL_SURVIVAL]
    _: KW_ONLY
    title: str = ""
    rivers: Annotated[Sequence[River], Records(River, empty=True)] = ()
    density_dependent: bool = True
    sampling: Sampling | None = None
    sizes: Sizes | None = None
    surplus_is_caught: bool = False
    ceilings_exclude_surplus: bool = False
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
        super().__post_init__()
        cells = len(run_years(self.first_year, self.last_year)) * len(self.stocks)
        checks.within_limit("years x stocks x fisheries", cells * len(self.fisheries))
        vars(self).update(stocks=tuple(map(self._settle_stock, self.stocks)))
        vars(self).update(fisheries=tuple(map(self._settle_fishery, self.fisheries)))
        if self.sampling:
            _require_known("sampling", self.sampling.rules, self.stock_codes)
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
        if changes.get("vulnerable") is not None:
            # Given shares hold from then on, even if they are those that the limit gave.
            changes = {"size_limit_cm": None, "vulnerable_from": {}} | changes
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

    def _position(self, year: int) -> int:
        """How far into the run a user's year is."""
        in_run = Number(whole=True, minimum=self.first_year, maximum=self.last_year)
        return in_run.check("year", year) - self.first_year

    def _given_ev(self, ev: object) -> Array:
        """A user's EV scalars for one game, as year x stock."""
        return Each(SIGNED, "year", "stock").check("ev", ev, [self.years, self.stock_codes])

    def yearly(self, values: Iterable[Array | float], *shape: int) -> Array:
        """Stack constant or yearly values, each of `shape`, as year x `shape` x item."""
        values = list(values)
        stacked = np.empty((len(self.years), *shape, len(values)))
        for position, value in enumerate(values):
            stacked[..., position] = value
        return stacked

    def _settle_stock(self, stock: Stock) -> Stock:
        """A checked stock, with its yearly values laid along the run."""
        if stock.surplus_like is not None:
            natural = [one.code for one in self.stocks if not one.hatchery]
            checks.choice(f"surplus_like of {stock.code}", stock.surplus_like, natural)
        maturation = self._along(f"maturation of {stock.code}", stock.maturation, by_age=True)
        dams = self._along(f"dam_survival of {stock.code}", stock.dam_survival)
        if maturation is stock.maturation and dams is stock.dam_survival:
            return stock
        return replace(stock, maturation=maturation, dam_survival=dams)

    def _settle_fishery(self, fishery: Fishery) -> Fishery:
        """A checked fishery, with its legal shares derived and its yearly values laid out."""
        name, ceiling = fishery.name, fishery.ceiling
        named = [*fishery.harvest_rates, *fishery.terminal_for, *fishery.policy]
        _require_known(f"the fishery {name}", named, self.stock_codes)
        if ceiling and ceiling.base_catch and min(ceiling.levels) <= self.first_year:
            raise InputError(
                f"the ceiling of {name} has a base_catch, so it must begin after "
                f"{self.first_year}, to leave a base period"
            )
        if fishery._limits:
            shares = self._legal_shares(fishery)
            if not np.array_equal(shares, fishery.vulnerable):
                fishery = replace(fishery, vulnerable=shares, _before=(fishery._limits, shares))
        shares = self._along(f"vulnerable of {name}", fishery.vulnerable, by_age=True)
        policy = {
            code: self._along(f"policy of {name} for {code}", scalar)
            for code, scalar in fishery.policy.items()
        }
        if shares is fishery.vulnerable and all(policy[c] is fishery.policy[c] for c in policy):
            return fishery
        return replace(fishery, vulnerable=shares, policy=policy)

    def _legal_shares(self, fishery: Fishery) -> Array:
        """From the size limit, until given shares take over."""
        limit, changes = fishery.size_limit_cm, fishery.vulnerable_from
        if limit == 0 or min(changes, default=np.inf) <= self.first_year:
            shares = np.ones(len(FISHED_AGES))
        elif limit is None:
            raise InputError(
                f"{fishery.name} needs a size_limit_cm (0 is no limit), because it has no shares "
                f"vulnerable for {self.first_year}"
            )
        elif self.sizes:
            with errors_in(fishery.name):
                shares = self.sizes.vulnerable(limit)
        elif fishery.vulnerable is not None:  # Sizes were dropped, but the fish are as long.
            return fishery.vulnerable
        else:
            raise InputError(f"the size limit of {fishery.name} needs the scenario to have sizes")
        for year, later in changes.items():
            shares = np.where(np.array(self.years)[:, None] >= year, later, shares)
        return shares

    def _along(self, name: str, values: Any, *, by_age: bool = False) -> Array:  # noqa: ANN401
        """Values that hold in all years, or an array with an entry for each year of the run."""
        if isinstance(values, Mapping):
            for year in sorted(set(self.years) - set(values)):
                raise InputError(f"{name} is labelled by year, but has no value for {year}")
            return np.array([values[year] for year in self.years])
        if values.shape[: values.ndim - by_age] not in ((), (len(self.years),)):
            raise InputError(
                f"{name} must be the same in all years, or be given for each of the "
                f"{len(self.years)} from {self.first_year} to {self.last_year}; "
                f"got shape {values.shape}"
            )
        return values

    def _check_rivers(self) -> None:
        checks.distinct("fisheries of rivers", (f for r in self.rivers for f in r.fisheries))
        checks.distinct("stocks of rivers", (s for r in self.rivers for s in r.stocks))
        for river in self.rivers:
            _require_known(f"the river {river.name}", river.stocks, self.stock_codes)
            _require_known(f"the river {river.name}", river.fisheries, self.fishery_names)
            for name in river.fisheries:
                if self.fishery(name).ceiling:
                    raise InputError(f"{name} cannot have both a ceiling and a river's goal")


def run_years(first: int, last: int) -> range:
    """The years of a run, if there are neither none nor too many."""
    if last < first:
        raise InputError(f"last_year must be at least first_year, {first}; got {last}")
    checks.within_limit("the number of years", last - first + 1, LONGEST_RUN, "check last_year")
    return range(first, last + 1)


def _require_known(owner: str, names: Iterable[str], known: Sequence[str]) -> None:
    lookup = set(known)
    for name in names:
        if name not in lookup:
            raise InputError(f"{owner} names {name!r}, which is not one of {', '.join(known)}")
