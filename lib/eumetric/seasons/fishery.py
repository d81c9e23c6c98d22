"""A fishery through one year, and the ways to change it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric.seasons.records import AgeClass, Gear, Species

# The axes of each array.
AXES = {
    "weight_lb": ("periods", "classes"),
    "catchability": ("periods", "classes", "gears"),
    "shaker_catchability": ("periods", "classes", "gears"),
    "kept_weight_lb": ("periods", "classes", "gears"),
    "size_limit_in": ("periods", "classes", "gears"),
    "base_effort": ("periods", "gears"),
    "base_cpue": ("periods", "gears"),
    "price": ("periods", "gears"),
    "open": ("periods", "gears"),
    "bag_limit": ("species", "gears"),
}
POSITIVE = ("weight_lb", "kept_weight_lb", "base_cpue")
# Typed so that a field which __post_init__ fills in is known to be an array.
UNSET: Any = None


@dataclass(frozen=True, eq=False)
class Fishery:
    """Any number of classes, fished by any number of gears, over a year of equal periods.

    Arrays run over periods, then classes, then gears, and broadcast to their full shape.

    - `weight_lb` (period, class) is a class's mean weight.
    - `catchability` and `shaker_catchability` (period, class, gear) are the rates per boat-day at
      which fish are kept and released under the gear's base limit. The kept ones average
      `kept_weight_lb`, by default the weight of their class.
    - A gear fishes `base_effort` boat-days (period, gear) when it keeps `base_cpue` fish in each.
    - `price` (period, gear) is in dollars per pound or per boat-day, as the gear is paid.
    - The regulations are `open` (period, gear), by default wherever there is base effort;
      `size_limit_in` (period, class, gear), by default the base limit; and `bag_limit` (species,
      gear) in fish per boat-day, where 0 means no limit.
    - To the optimiser, a pound left at the year's end is worth `terminal_share` of
      `terminal_price_per_lb`.

    Defaults are filled in once. To have one follow a change made with `dataclasses.replace`, set it
    to None again, as in `replace(fishery, weight_lb=heavier, kept_weight_lb=None)`.

    Each `with_` method returns a changed copy. Periods are numbered from 1 in their arguments.
    """

    species: Sequence[Species]
    classes: Sequence[AgeClass]
    gears: Sequence[Gear]
    weight_lb: Array = field(repr=False)
    catchability: Array = field(repr=False)
    base_effort: Array = field(repr=False)
    price: Array = field(repr=False)
    base_cpue: Array = field(default=UNSET, repr=False)
    shaker_catchability: Array = field(default=UNSET, repr=False)
    kept_weight_lb: Array = field(default=UNSET, repr=False)
    open: Array = field(default=UNSET, repr=False)
    size_limit_in: Array = field(default=UNSET, repr=False)
    bag_limit: Array = field(default=UNSET, repr=False)
    terminal_share: float = 0.0
    terminal_price_per_lb: float = 0.0

    def __post_init__(self) -> None:
        self._check_records()
        if checks.numbers("weight_lb", self.weight_lb).ndim != 2 or not len(self.weight_lb):
            raise InputError("weight_lb needs a row for each period and a column for each class")
        if self.base_cpue is None and any(gear.response != "fixed" for gear in self.gears):
            raise InputError("base_cpue is needed when a gear's effort is not fixed")
        self._set_array("weight_lb")
        for name in ("catchability", "base_effort", "price"):
            self._set_array(name)
        self._set_array("base_cpue", 1.0)
        self._set_array("shaker_catchability", 0.0)
        self._set_array("kept_weight_lb", self.weight_lb[..., None])
        self._set_array("open", self.base_effort > 0)
        self._set_array("size_limit_in", [gear.base_limit_in for gear in self.gears])
        self._set_array("bag_limit", 0.0)
        if ((self.open != 0) & (self.open != 1)).any():
            raise InputError("open must be true or false for each period and gear")
        object.__setattr__(self, "open", checks.frozen(self.open == 1))
        if (self.bag_limit % 1).any():
            raise InputError("bag_limit must be a whole number of fish")
        checks.number("terminal_share", self.terminal_share, minimum=-np.inf)
        checks.number("terminal_price_per_lb", self.terminal_price_per_lb)
        for one in self.classes:
            if one.first_period > self.periods:
                raise InputError(f"{one.name}: first_period must be at most {self.periods}")

    def _check_records(self) -> None:
        for name, kind in {"species": Species, "classes": AgeClass, "gears": Gear}.items():
            given = getattr(self, name)
            object.__setattr__(self, name, checks.records(name, given, kind, key=["name"]))
        ages: dict[str, list[int]] = {one.name: [] for one in self.species}
        if shared := [gear.name for gear in self.gears if gear.name in ages]:
            raise InputError(f"{shared[0]!r} names a gear and a species; results need them apart")
        for one in self.classes:
            if one.species not in ages:
                raise InputError(f"{one.name}: its species must be one of {', '.join(ages)}")
            ages[one.species].append(one.age)
        for name, found in ages.items():
            if not found or max(found) - min(found) >= len(found):
                raise InputError(f"{name} needs classes with no gap in their ages; got {found}")

    def _set_array(self, name: str, default: ArrayLike | None = None) -> None:
        given = getattr(self, name)
        if given is None and default is not None:
            given = default
        array = checks.numbers(name, given, positive=name in POSITIVE)
        shape = tuple(
            self.periods if axis == "periods" else len(getattr(self, axis)) for axis in AXES[name]
        )
        try:
            full = array if array.shape == shape else np.broadcast_to(array, shape)
        except ValueError:
            axes = " x ".join(AXES[name])
            raise InputError(f"{name} must be {axes}, {shape}; got {array.shape}") from None
        object.__setattr__(self, name, checks.frozen(full))

    @property
    def periods(self) -> int:
        """The number of periods in the year."""
        return len(self.weight_lb)

    def gear_index(self, gear: str) -> int:
        """The position of a gear on the last axis of the arrays."""
        return _index("gear", gear, self.gears)

    def of_species(self, species: str | None) -> Array:
        """A mask of the classes of one species, or of all if it is None."""
        if species is not None:
            _index("species", species, self.species)
        return np.array([species in (None, one.species) for one in self.classes])

    def with_season(self, gear: str, periods: Iterable[int]) -> "Fishery":
        """Open a gear in these periods and no others."""
        is_open = self.open.copy()
        is_open[:, self.gear_index(gear)] = self._during(periods)
        return replace(self, open=is_open)

    def with_size_limit(
        self,
        gear: str,
        size_limit_in: float,
        species: str | None = None,
        periods: Iterable[int] | None = None,
    ) -> "Fishery":
        """Set a gear's minimum size in inches, by default for every species and period."""
        limits = self.size_limit_in.copy()
        where = self._during(periods)[:, None] & self.of_species(species)
        limits[where, self.gear_index(gear)] = checks.number("size_limit_in", size_limit_in)
        return replace(self, size_limit_in=limits)

    def with_bag_limit(self, gear: str, fish: int, species: str) -> "Fishery":
        """Let a gear keep at most this many fish of a species in a boat-day."""
        limits = self.bag_limit.copy()
        place = _index("species", species, self.species), self.gear_index(gear)
        limits[place] = checks.whole_number("fish", fish, minimum=1)
        return replace(self, bag_limit=limits)

    def with_gear(self, gear: str, **changes: Any) -> "Fishery":  # noqa: ANN401
        """Change fields of a `Gear`, such as `release_mortality`."""
        return replace(self, gears=_changed(self.gears, self.gear_index(gear), changes))

    def with_species(self, species: str, **changes: Any) -> "Fishery":  # noqa: ANN401
        """Change fields of a `Species`. Catchability stays as it is."""
        position = _index("species", species, self.species)
        return replace(self, species=_changed(self.species, position, changes))

    def with_fixed_effort(self, gear: str, boat_days: float) -> "Fishery":
        """Share out a year's boat-days over the periods now open, in the base year's pattern."""
        j, effort = self.gear_index(gear), self.base_effort.copy()
        total = effort[self.open[:, j], j].sum()
        if total == 0:
            raise InputError(f"{gear} has no open period with base_effort to share boat_days over")
        effort[:, j] *= checks.number("boat_days", boat_days) / total
        gears = _changed(self.gears, j, {"response": "fixed"})
        return replace(self, gears=gears, base_effort=effort)

    def with_efficiency(
        self, gear: str, multiplier: float, periods: Iterable[int] | None = None
    ) -> "Fishery":
        """Multiply a gear's catchability, of kept and released fish alike."""
        scale = np.ones((self.periods, 1, len(self.gears)))
        where = self._during(periods), 0, self.gear_index(gear)
        scale[where] = checks.number("multiplier", multiplier)
        return replace(
            self,
            catchability=self.catchability * scale,
            shaker_catchability=self.shaker_catchability * scale,
        )

    def with_abundance(self, species: str, multiplier: float) -> "Fishery":
        """Multiply the initial numbers of every age of a species. The targets stay."""
        times = checks.number("multiplier", multiplier)
        classes = [
            replace(one, initial_fish=one.initial_fish * times) if chosen else one
            for one, chosen in zip(self.classes, self.of_species(species), strict=True)
        ]
        return replace(self, classes=classes)

    def _during(self, periods: Iterable[int] | None) -> Array:
        if periods is None:
            return np.ones(self.periods, bool)
        if (entries := checks.listed(periods)) is None:
            raise InputError(f"periods must be a list or a range; got {periods!r}")
        chosen = checks.numbers("periods", entries, minimum=1, maximum=self.periods)
        if (chosen % 1).any():
            raise InputError("periods must be whole numbers")
        return np.isin(np.arange(1, self.periods + 1), chosen)


def _index(kind: str, name: str, records: Sequence[Species] | Sequence[Gear]) -> int:
    names = [one.name for one in records]
    checks.choice(kind, name, names)
    return names.index(name)


def _changed(records: Sequence[Any], position: int, changes: dict[str, Any]) -> list[Any]:
    return [checks.changed(one, changes) if n == position else one for n, one in enumerate(records)]
