"""The inputs: species, their age classes, the gears that catch them, and the whole fishery."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import wraps
from typing import Annotated, Any

import numpy as np
import pandas as pd

from eumetric._core import checks, labels, old_names
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, warn
from eumetric._core.fields import Label, Number, Proportion
from eumetric._core.numerics import ratio
from eumetric._core.records import Each, Record, Records, derived
from eumetric._core.units import SIGNED, WHOLE
from eumetric.growth import LengthWeight
from eumetric.seasons import doubts

MOST_CELLS = 10_000_000
PERIODS = Number(whole=True, minimum=1, maximum=100_000)
POSITIVE = Number(positive=True)
EXPONENT = Number(positive=True, maximum=10)
WEIGHT_LB = Number(positive=True, unit="lb", usual=(0, 2000), slip="is it in grams?")
MULTIPLIER = Number(usual=(0, 50), slip="is it a percentage?")
TERMINAL_SHARE = Number(minimum=-math.inf, usual=(-6, 6), slip="is it a percentage?")

# The axes of a fishery's arrays.
BY_GEAR, BY_CELL = ("period", "gear"), ("period", "class", "gear")
# These are derived from other fields, wherever the field `given_<name>` is None or UNSET.
DEFAULTED = ("base_cpue", "kept_weight_lb", "open", "size_limit_in")
UNSET = -math.inf
# Typed so that a field which __post_init__ fills in is known to be an array.
ZEROS: Any = None


@dataclass(frozen=True, eq=False)
class Species(Record):
    """What the ages of one species share.

    `length_weight` turns inches into pounds. Within a class, weight is lognormal with
    `log_weight_sd`. Mature fish leave on a normal curve, whose mean is counted in periods from the
    start of the year. `escapement_share` of those that leave are reported as escapement.
    """

    name: str
    length_weight: LengthWeight
    log_weight_sd: Annotated[float, Number(positive=True, maximum=3)]
    run_mean_periods: Annotated[float, SIGNED]
    run_sd_periods: Annotated[float, POSITIVE]
    escapement_share: Annotated[float, Proportion()] = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        EXPONENT.check("the exponent of length_weight", self.length_weight.exponent)


@dataclass(frozen=True, eq=False)
class AgeClass(Record):
    """The fish of one species and age.

    `initial_fish` enter at the start of `first_period` (the year's first is 1), and `target_fish`
    should be left at the year's end. `m_per_period` is instantaneous natural mortality, and
    `maturing` is the share that would leave to spawn over a whole run. `emigrating` is the share
    that would move away for good in a whole year, at a steady rate, and is no part of the
    escapement. To the optimiser, a fish left at the year's end is worth `terminal_value_usd`, if
    that is given, in place of the fishery's share of its price. It may be negative.
    """

    species: str
    age: Annotated[int, WHOLE]
    initial_fish: Annotated[float, Number()]
    target_fish: Annotated[float, Number()]
    m_per_period: Annotated[float, Number()]
    maturing: Annotated[float, Proportion()] = 0.0
    first_period: Annotated[int, PERIODS] = 1
    emigrating: Annotated[float, Proportion()] = 0.0
    terminal_value_usd: Annotated[float | None, SIGNED] = None

    @property
    def name(self) -> str:
        """The species and the age, such as "coho 2"."""
        return f"{self.species} {self.age}"


@dataclass(frozen=True, eq=False)
class Gear(Record):
    """A fleet.

    `release_mortality` is the share of released fish that die, and `base_limit_in` is the size
    limit under which its catchability was measured. It is `paid_by` the "weight" that it lands, or
    by its "effort". Its effort has a `response` to catch per boat-day: "proportional", "fixed", or
    "saturating", which reaches half its ceiling at `half_saturation_cpue` fish per boat-day. With
    `season_boat_days`, its base effort is scaled to add up to that many, however long its season.
    """

    name: str
    release_mortality: Annotated[float, Proportion()]
    base_limit_in: Annotated[float, Number()] = 0.0
    paid_by: Annotated[str, Label(choices=("weight", "effort"))] = "weight"
    response: Annotated[str, Label(choices=("proportional", "saturating", "fixed"))] = "fixed"
    half_saturation_cpue: Annotated[float | None, POSITIVE] = None
    season_boat_days: Annotated[float | None, Number()] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.response == "saturating" and self.half_saturation_cpue is None:
            raise InputError("a saturating response needs half_saturation_cpue")


class Grid(Each):
    """An array that is put in the order of any pandas labels, and broadcast to all its axes."""

    def check(self, name: str, value: Any, known: Sequence[Any] = ()) -> Array:  # noqa: ANN401
        shown, shape = name.removeprefix("given_"), tuple(map(len, known))
        checks.within_limit(f"the size of {shown}", math.prod(shape), MOST_CELLS, "pool some")
        value = self.in_order(shown, value, known)
        if name != shown and isinstance(value, np.ndarray) and value.dtype == float:
            self.number.array(shown, np.where(value == UNSET, 1, value))
        else:
            value = self.number.array(shown, value)
        try:
            return value if value.shape == shape else np.broadcast_to(value, shape)
        except ValueError:
            axes = " x ".join(self.axes)
            raise InputError(f"{shown} must be {axes}, {shape}; got {value.shape}") from None

    def in_order(self, name: str, value: Any, known: Sequence[Any]) -> Any:  # noqa: ANN401
        """A Series runs along the last axis, and a DataFrame along the last two."""
        if isinstance(value, pd.Series | pd.DataFrame):
            for axis, along in list(zip(self.axes, known, strict=True))[-value.ndim :]:
                # Periods may be numbered from anywhere, as weeks of the year are.
                free = axis == "period" and set(value.index) != set(along)
                value = labels.in_order(name, value, axis, None if free else along).T
        return value


def _taking_plain_names(record: Any) -> Any:  # noqa: ANN401
    """Let `open=` set `given_open`, and so on. `replace` then carries on only what was given."""
    init, fields = record.__init__, {name: f"given_{name}" for name in DEFAULTED}

    @wraps(init)
    def call(*arguments: object, **keywords: object) -> None:
        for name in fields.keys() & keywords.keys():
            keywords[fields[name]] = keywords.pop(name)
        init(*arguments, **keywords)

    call.old_arguments = init.old_arguments | fields  # type: ignore[attr-defined]
    record.__init__ = call
    return record


@_taking_plain_names
@old_names.kept
@dataclass(frozen=True, eq=False)
class Fishery(Record):
    """Any number of classes, fished by any number of gears, over a year of equal periods.

    Arrays run over periods, then classes, then gears, and broadcast to their full shape, of at
    most 10 million numbers. Pandas labels are matched to periods and to names such as "coho 2".

    - `weight_lb` (period, class) is a class's mean weight.
    - `catchability` and `shaker_catchability` (period, class, gear) are the rates per boat-day at
      which fish are kept and released under the gear's base limit. The kept ones average
      `kept_weight_lb`, by default the weight of their class.
    - A gear fishes `base_effort` boat-days (period, gear) when it keeps `base_cpue` fish in each.
    - `price_usd` (period, gear) is per pound or per boat-day, as the gear is paid.
    - The regulations are `open` (period, gear), by default wherever there is base effort;
      `size_limit_in` (period, class, gear), by default the base limit; and `bag_limit` (species,
      gear) in fish per boat-day, where 0 means no limit. `keeping` (period, class, gear) is the
      share of legal fish that may be kept: all by default, and 0 outside a species' own season.
    - To the optimiser, a pound left at the year's end is worth `terminal_share` of
      `terminal_price_usd_per_lb`. Each class that ends above or below its target costs
      `target_penalty_usd` times the square of its miss, taken as a share of the target.

    Pass and read `open`, `size_limit_in`, `kept_weight_lb` and `base_cpue` by those names, in
    `dataclasses.replace` too. Each is stored in a `given_` field that holds only what was passed,
    so that a default follows its source: make the fish heavier, and the kept fish grow with them.
    Catchability is an input here; `loading.reconstruct` solves for it afresh.

    Each `with_` method returns a changed copy. Periods are numbered from 1 in their arguments.
    """

    species: Annotated[Sequence[Species], Records(Species, key=["name"])]
    classes: Annotated[Sequence[AgeClass], Records(AgeClass, key=["name"])]
    gears: Annotated[Sequence[Gear], Records(Gear, key=["name"])]
    weight_lb: Annotated[Array, Grid(WEIGHT_LB, "period", "class")]
    catchability: Annotated[Array, Grid(Number(), *BY_CELL)]
    base_effort: Annotated[Array, Grid(Number(), *BY_GEAR)]
    price_usd: Annotated[Array, Grid(Number(), *BY_GEAR)]
    given_base_cpue: Annotated[Array | None, Grid(POSITIVE, *BY_GEAR)] = None
    shaker_catchability: Annotated[Array, Grid(Number(), *BY_CELL)] = ZEROS
    given_kept_weight_lb: Annotated[Array | None, Grid(WEIGHT_LB, *BY_CELL)] = None
    given_open: Annotated[Array | None, Grid(Number(), *BY_GEAR)] = None
    given_size_limit_in: Annotated[Array | None, Grid(Number(), *BY_CELL)] = None
    bag_limit: Annotated[Array, Grid(WHOLE, "species", "gear")] = ZEROS
    terminal_share: Annotated[float, TERMINAL_SHARE] = 0.0
    terminal_price_usd_per_lb: Annotated[float, Number()] = 0.0
    keeping: Annotated[Array | None, Grid(Proportion(), *BY_CELL)] = None
    target_penalty_usd: Annotated[float, Number()] = 0.0

    def __post_init__(self) -> None:
        if checks.numbers("weight_lb", self.weight_lb).ndim != 2 or not self.periods:
            raise InputError("weight_lb needs a row for each period and a column for each class")
        checks.within_limit(
            "the number of periods", self.periods, int(PERIODS.maximum), "pool some"
        )
        for name in ("shaker_catchability", "bag_limit"):
            if getattr(self, name) is None:
                object.__setattr__(self, name, 0.0)
        super().__post_init__()
        self._check_classes()
        if self.given_base_cpue is None and any(gear.response != "fixed" for gear in self.gears):
            raise InputError("base_cpue is needed when a gear's effort is not fixed")
        if self.given_open is not None and not {*self.given_open.flat} <= {0, 1, UNSET}:
            raise InputError("open must be true or false for each period and gear")
        doubts.of_fishery(self)

    def __repr__(self) -> str:
        return f"Fishery(species={self.species}, classes={self.classes}, gears={self.gears})"

    def _labels(self, axis: str) -> Sequence[Any]:
        if axis == "period":
            return range(1, self.periods + 1)
        parts: dict[str, Any] = {"species": self.species, "class": self.classes, "gear": self.gears}
        return [one.name for one in parts[axis]]

    def _check_classes(self) -> None:
        ages: dict[str, list[int]] = {one.name: [] for one in self.species}
        if shared := [gear.name for gear in self.gears if gear.name in ages]:
            raise InputError(f"{shared[0]!r} names a gear and a species; results need them apart")
        for one in self.classes:
            if one.species not in ages:
                raise InputError(f"{one.name}: its species must be one of {', '.join(ages)}")
            if one.first_period > self.periods:
                raise InputError(f"{one.name}: first_period must be at most {self.periods}")
            ages[one.species].append(one.age)
        for name, found in ages.items():
            if not found or max(found) - min(found) >= len(found):
                raise InputError(f"{name} needs classes with no gap in their ages; got {found}")

    @property
    def periods(self) -> int:
        """The number of periods in the year."""
        return len(self.weight_lb)

    @derived
    def base_cpue(self) -> Array:
        """The fish kept in a boat-day at which a gear fishes its base effort."""
        return _filled(self.given_base_cpue, 1.0, self.base_effort.shape)

    @derived
    def kept_weight_lb(self) -> Array:
        """The mean weight of the fish kept under the base limit, by period, class and gear."""
        return _filled(
            self.given_kept_weight_lb, self.weight_lb[..., None], self.catchability.shape
        )

    @derived
    def open(self) -> Array:
        """Whether each gear may fish, by period and gear."""
        return _filled(self.given_open, self.base_effort > 0, self.base_effort.shape) == 1

    @derived
    def size_limit_in(self) -> Array:
        """The minimum size, by period, class and gear."""
        base_limits = np.array([gear.base_limit_in for gear in self.gears])
        return _filled(self.given_size_limit_in, base_limits, self.catchability.shape)

    @derived
    def planned_effort(self) -> Array:
        """`base_effort`, with any gear's `season_boat_days` shared out over its open periods."""
        effort = self.base_effort.copy()
        for j, gear in enumerate(self.gears):
            if gear.season_boat_days is not None:
                in_season = effort[self.open[:, j], j].sum()
                effort[:, j] *= ratio(np.array(gear.season_boat_days), in_season)
        return effort

    def given(self, name: str) -> Array:
        """A copy to edit of the field `given_<name>`, with UNSET wherever the default holds."""
        return _filled(getattr(self, f"given_{name}"), UNSET, getattr(self, name).shape)

    def gear_index(self, gear: str) -> int:
        """The position of a gear on the last axis of the arrays."""
        return self._index("gear", gear)

    def of_species(self, species: str | None) -> Array:
        """A mask of the classes of one species, or of all if it is None."""
        if species is not None:
            self._index("species", species)
        return np.array([species in (None, one.species) for one in self.classes])

    def with_season(self, gear: str, periods: Iterable[int]) -> "Fishery":
        """Open a gear in these periods and no others."""
        j, is_open = self.gear_index(gear), self.given("open")
        is_open[:, j] = during = self._during(periods)
        for k in np.flatnonzero(during & (self.base_effort[:, j] == 0))[:1]:
            warn(
                f"opening period {k + 1} does nothing; give {gear} base_effort or a stand-in there"
            )
        return replace(self, given_open=is_open)

    def with_species_season(self, gear: str, species: str, periods: Iterable[int]) -> "Fishery":
        """Let a gear keep a species in these periods, and make it release the species in others.

        The gear's own season stays as it is.
        """
        j, during = self.gear_index(gear), self._during(periods)
        members = self.of_species(species)
        hooked = self.catchability[:, members, j].any(axis=1)
        for k in np.flatnonzero(during & self.open[:, j] & ~hooked)[:1]:
            warn(f"{gear} has no catchability for {species} in period {k + 1}, so will keep none")
        keeping = _filled(self.keeping, 1.0, self.catchability.shape)
        keeping[:, members, j] = during[:, None]
        return replace(self, keeping=keeping)

    def with_size_limit(
        self,
        gear: str,
        size_limit_in: float,
        species: str | None = None,
        periods: Iterable[int] | None = None,
    ) -> "Fishery":
        """Set a gear's minimum size in inches, by default for every species and period."""
        j, limit = self.gear_index(gear), checks.number("size_limit_in", size_limit_in)
        where = self._during(periods)[:, None] & self.of_species(species)
        if limit < self.gears[j].base_limit_in and not self.shaker_catchability[where, j].any():
            warn(f"a limit below {gear}'s base does nothing there; give it shaker_catchability")
        limits = self.given("size_limit_in")
        limits[where, j] = limit
        return replace(self, given_size_limit_in=limits)

    def with_bag_limit(self, gear: str, fish: int, species: str) -> "Fishery":
        """Let a gear keep at most this many fish of a species in a boat-day."""
        limits = self.bag_limit.copy()
        place = self._index("species", species), self.gear_index(gear)
        limits[place] = checks.whole_number("fish", fish, minimum=1)
        return replace(self, bag_limit=limits)

    def with_gear(self, gear: str, **changes: Any) -> "Fishery":  # noqa: ANN401
        """Change fields of a `Gear`, such as `release_mortality`."""
        j, gears = self.gear_index(gear), list(self.gears)
        gears[j] = checks.changed(gears[j], changes)
        if changes.get("half_saturation_cpue") and gears[j].response != "saturating":
            warn(f"half_saturation_cpue does nothing unless {gear}'s response is 'saturating'")
        return replace(self, gears=gears)

    def with_species(self, species: str, **changes: Any) -> "Fishery":  # noqa: ANN401
        """Change fields of a `Species`. Catchability stays as it is."""
        n, changed = self._index("species", species), list(self.species)
        changed[n] = checks.changed(changed[n], changes)
        return replace(self, species=changed)

    def with_fixed_effort(self, gear: str, boat_days: float) -> "Fishery":
        """Share out a year's boat-days over a gear's season, in the base year's pattern.

        They follow any later change of season. A gear that is closed all year fishes none.
        """
        j, boat_days = self.gear_index(gear), checks.number("boat_days", boat_days)
        doubts.of_boat_days(gear, boat_days, self.base_effort[self.open[:, j], j].sum())
        return self.with_gear(gear, response="fixed", season_boat_days=boat_days)

    def with_efficiency(
        self, gear: str, multiplier: float, periods: Iterable[int] | None = None
    ) -> "Fishery":
        """Multiply a gear's catchability, of kept and released fish alike."""
        scale = np.ones((self.periods, 1, len(self.gears)))
        where = self._during(periods), 0, self.gear_index(gear)
        scale[where] = MULTIPLIER.check("multiplier", multiplier)
        return replace(
            self,
            catchability=self.catchability * scale,
            shaker_catchability=self.shaker_catchability * scale,
        )

    def with_abundance(self, species: str, multiplier: float) -> "Fishery":
        """Multiply the initial numbers of every age of a species. The targets stay."""
        times = MULTIPLIER.check("multiplier", multiplier)
        classes = [
            replace(one, initial_fish=one.initial_fish * times) if chosen else one
            for one, chosen in zip(self.classes, self.of_species(species), strict=True)
        ]
        return replace(self, classes=classes)

    def _index(self, axis: str, name: str) -> int:
        checks.choice(axis, name, self._labels(axis))
        return self._labels(axis).index(name)

    def _during(self, periods: Iterable[int] | None) -> Array:
        if periods is None:
            return np.ones(self.periods, bool)
        if isinstance(periods, range):
            periods = periods[: self.periods + 1]  # Enough to show that a vast one is wrong.
        entries = checks.listed(periods)
        if entries is None or any(isinstance(one, bool | np.bool_) for one in entries):
            raise InputError("periods must be a list or a range of numbers, such as [1, 2, 3]")
        chosen = replace(PERIODS, maximum=self.periods).array("periods", entries)
        during = np.zeros(self.periods, bool)
        during[chosen.astype(int) - 1] = True
        return during


def _filled(given: Array | None, default: Array | float, shape: tuple[int, ...]) -> Array:
    """A new array of what was given, with the default elsewhere."""
    return np.full(shape, default) if given is None else np.where(given == UNSET, default, given)
