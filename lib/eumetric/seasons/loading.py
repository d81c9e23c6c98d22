"""Read the tables of a base year, and find the catchabilities that repeat it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from typing import Annotated, Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import ndtr

from eumetric import tables
from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, warn
from eumetric._core.numerics import mean_above, ratio
from eumetric._core.records import Record, Records, columns
from eumetric.growth import LengthWeight
from eumetric.seasons import model, records
from eumetric.seasons.doubts import HIGHEST_RATE
from eumetric.seasons.records import POSITIVE, UNSET, AgeClass, Fishery, Gear, Grid, Species
from eumetric.tables import Column, Flag, Label, Number, Table

MATURING = "maturing"
# A total that is this many times smaller than its rows was probably typed in other units.
MOST_USUAL_RESCALING = 200
MOST_ROUNDS = 200
MULTIPLIER = replace(records.MULTIPLIER, optional=True, default=1.0)
SETTINGS = {"periods": records.PERIODS} | columns(Fishery)
SPECIES = {
    "species": Label(),
    "reference_length_in": POSITIVE,
    "reference_weight_lb": records.WEIGHT_LB,
    "weight_exponent": records.EXPONENT,
    **columns(Species, "log_weight_sd", "run_mean_periods", "run_sd_periods", "escapement_share"),
}
GEAR_FIELDS = ("release_mortality", "base_limit_in", "paid_by", "response")
GEARS = {
    "gear": Label(),
    **columns(Gear, *GEAR_FIELDS, "half_saturation_cpue", required=GEAR_FIELDS),
    "annual_boat_days": replace(POSITIVE, optional=True),
}


class StandIn(NamedTuple):
    """A range of periods (from 0) that a gear did not fish, and the fished one that they copy."""

    gear: int
    start: int
    stop: int
    like: int
    catchability_multiplier: float
    effort_multiplier: float


class Closure(NamedTuple):
    """Periods (from 0) in which a gear released a species, hooking it as in the period `like`."""

    gear: int
    species: str
    start: int
    stop: int
    like: int
    catchability_multiplier: float


@dataclass(frozen=True, eq=False)
class BaseYear(Record):
    """What is known before catchability is: a `draft` of the fishery, and its `catch` in fish.

    Each class may name one unknown in `solve_for`, to be set so that the class ends on its target:
    "maturing", or a gear, for a constant catchability of the fish that it releases.
    """

    draft: Fishery
    catch: Annotated[Array, Grid(Number(), *records.BY_CELL)]
    solve_for: Sequence[str]
    stand_ins: Annotated[Sequence[StandIn], Records(StandIn, empty=True)] = ()
    closures: Annotated[Sequence[Closure], Records(Closure, empty=True)] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        draft = self.draft
        if len(self.solve_for) != len(draft.classes):
            raise InputError('solve_for needs an entry for each class, or "" for none')
        for unknown in self.solve_for:
            checks.choice("solve_for", unknown, ["", MATURING, *self._labels("gear")])
        fished = model.recruited(draft)[..., None] & (draft.base_effort[:, None] > 0)
        for k, i, j in np.argwhere((self.catch > 0) & ~fished):
            raise InputError(
                f"{draft.gears[j].name} has a catch of {draft.classes[i].name} in period {k + 1}, "
                "when it has no effort or the class has not entered"
            )
        for j, species, start, stop, like, _ in self.closures:
            caught = self.catch[:, draft.of_species(species), j]
            if caught[start:stop].any() or not caught[like].any():
                raise InputError(
                    f"{draft.gears[j].name} must have no catch of {species} in its closure, "
                    f"periods {start + 1} to {stop}, and some in the like_period, {like + 1}"
                )

    def _labels(self, axis: str) -> Sequence[Any]:
        return self.draft._labels(axis)


def read_fishery(
    folder: str | PathLike[str], *, decimal: str | None = None, encoding: str | None = None
) -> Fishery:
    """Read a base year's catch and effort, and solve for the catchabilities that repeat it.

    The tables are fishery, species, gears, classes, weights, effort, prices and catch, and
    optionally catch_totals, stand_ins and closures. `data/staley1978/` is such a folder, and its
    README describes the columns.
    `decimal` and `encoding` give the decimal mark and code page of files that leave them in doubt.
    """
    base = read_base_year(folder, decimal=decimal, encoding=encoding)
    with tables.errors_in(folder):
        return reconstruct(base)


def read_base_year(
    folder: str | PathLike[str], *, decimal: str | None = None, encoding: str | None = None
) -> BaseYear:
    """The same tables, before anything is solved."""
    files = tables.Folder(folder, decimal=decimal, encoding=encoding)
    settings = files.settings("fishery", SETTINGS)
    reader = _Reader(files, int(settings.pop("periods")))
    weight_lb = reader.weights()
    effort = reader.effort()
    catch, own_weight = reader.catch(effort)
    stand_ins = reader.stand_ins(effort)
    closures = reader.closures()
    prices = reader.prices()
    with tables.errors_in(folder):
        draft = Fishery(
            reader.species,
            reader.classes,
            reader.gears,
            weight_lb,
            catchability=np.zeros(catch.shape),
            base_effort=effort,
            price_usd=prices,
            given_base_cpue=np.ones(effort.shape),
            given_kept_weight_lb=own_weight,
            **settings,
        )
        return BaseYear(draft, catch, list(reader.class_table.rows.solve_for), stand_ins, closures)


class _Reader:
    """The species, gears and classes of a folder, and then its tables by period."""

    def __init__(self, files: tables.Folder, periods: int) -> None:
        self.files, self.periods = files, periods
        self.period = replace(records.PERIODS, maximum=periods)
        species = self.files.read("species", SPECIES, key=["species"])
        self.species = species.records(_species)
        self.gear_table = self.files.read("gears", GEARS, key=["gear"])
        self.gears = self.gear_table.records(_gear)
        self.gear_names = [gear.name for gear in self.gears]
        self.by_gear = {"gear": Label(choices=self.gear_names)}
        self.by_species = {"species": Label(choices=[one.name for one in self.species])}
        self.by_class = {**self.by_species, **columns(AgeClass, "age")}
        wanted = {
            **columns(AgeClass),
            **self.by_species,
            "first_period": replace(self.period, optional=True, default=1),
            "solve_for": Label(choices=[MATURING, *self.gear_names], optional=True),
        }
        self.class_table = self.files.read("classes", wanted, key=["species", "age"])
        self.class_table.require_consecutive("age", within=["species"])
        self.classes = self.class_table.records(_age_class)
        for row, cells in species.numbered():
            if cells["species"] not in set(self.class_table.rows.species):
                raise species.error("has no row in classes", row=row, column="species")
        with tables.errors_in(files.path):
            cells_in_all = periods * len(self.classes) * len(self.gears)
            checks.within_limit(
                "periods x classes x gears", cells_in_all, records.MOST_CELLS, "pool some"
            )

    def spans(
        self, name: str, wanted: Mapping[str, Column]
    ) -> tuple[Table, list[tuple[int, dict[str, Any], tuple[Any, ...]]]]:
        """A table by period, and each row's number, cells and place in an array. None overlap."""
        table = self.files.read(
            name, {**wanted, "first_period": self.period, "last_period": self.period}
        )
        classes = {(one.species, one.age): i for i, one in enumerate(self.classes)}
        found = []
        filled: dict[tuple[int, ...], int] = {}
        for row, cells in table.numbered():
            first, last, place = int(cells["first_period"]), int(cells["last_period"]), []
            if last < first:
                raise table.error("is before first_period", row=row, column="last_period")
            if "age" in cells:
                if (cells["species"], cells["age"]) not in classes:
                    raise table.error("is not an age in classes", row=row, column="age")
                place.append(classes[cells["species"], cells["age"]])
            elif "species" in cells:
                place.append([one.name for one in self.species].index(cells["species"]))
            if "gear" in cells:
                place.append(self.gear_names.index(cells["gear"]))
            for k in range(first, last + 1):
                if filled.setdefault((k, *place), row) != row:
                    problem = f"period {k} is also in row {filled[(k, *place)]}"
                    raise table.error(problem, row=row, column="first_period")
            found.append((row, cells, (slice(first - 1, last), *place)))
        return table, found

    def complete(self, name: str, wanted: Mapping[str, Column], names: Sequence[str]) -> Array:
        """The last `wanted` column, which must be given for every period of each of `names`."""
        table, spans = self.spans(name, wanted)
        values, column = np.full((self.periods, len(names)), np.nan), list(wanted)[-1]
        for _, cells, place in spans:
            values[place] = cells[column]
        for k, n in np.argwhere(np.isnan(values)):
            raise table.error(f"{names[n]} has no value for period {k + 1}", column=column)
        return values

    def weights(self) -> Array:
        wanted = self.by_class | columns(Fishery, "weight_lb")
        return self.complete("weights", wanted, [one.name for one in self.classes])

    def prices(self) -> Array:
        return self.complete(
            "prices", self.by_gear | columns(Fishery, "price_usd"), self.gear_names
        )

    def effort(self) -> Array:
        effort = np.zeros((self.periods, len(self.gears)))
        for _, cells, place in self.spans("effort", {**self.by_gear, "boat_days": Number()})[1]:
            effort[place] = cells["boat_days"] / len(effort[place])
        for j, (row, cells) in enumerate(self.gear_table.numbered()):
            if not effort[:, j].any():
                raise self.gear_table.error("has no boat_days in effort", row=row, column="gear")
            if not math.isnan(cells["annual_boat_days"]):
                with self.gear_table.at(row, "annual_boat_days"):
                    effort[:, j] *= _rescaling(cells["annual_boat_days"], effort[:, j].sum())
        return effort

    def catch(self, effort: Array) -> tuple[Array, Array]:
        """The catch, and its mean weight where that is not its class's (elsewhere UNSET)."""
        wanted = {
            **self.by_gear,
            **self.by_class,
            "catch_fish": Number(),
            "kept_weight_lb": replace(records.WEIGHT_LB, optional=True, default=UNSET),
            "ignore": Flag(optional=True),
        }
        table, spans = self.spans("catch", wanted)
        catch = np.zeros((self.periods, len(self.classes), len(self.gears)))
        own_weight = np.full(catch.shape, UNSET)
        for row, cells, (periods, i, j) in spans:
            if cells["ignore"] or not cells["catch_fish"]:
                continue
            if cells["first_period"] < (one := self.classes[i]).first_period:
                problem = f"{one.name} enters in period {one.first_period}; set ignore to skip this"
                raise table.error(problem, row=row, column="first_period")
            if not (fished := effort[periods, j]).any():
                raise table.error("there is no effort to take it", row=row, column="catch_fish")
            catch[periods, i, j] = cells["catch_fish"] * fished / fished.sum()
            own_weight[periods, i, j] = cells["kept_weight_lb"]
        if self.files.has("catch_totals"):
            self.rescale(catch)
        return catch, own_weight

    def rescale(self, catch: Array) -> None:
        wanted = {**self.by_gear, **self.by_species, "catch_fish": POSITIVE}
        table = self.files.read("catch_totals", wanted, key=["gear", "species"])
        for row, cells in table.numbered():
            classes = [one.species == cells["species"] for one in self.classes]
            place = slice(None), np.array(classes), self.gear_names.index(cells["gear"])
            if not catch[place].any():
                raise table.error("there is no catch to rescale", row=row, column="catch_fish")
            with table.at(row, "catch_fish"):
                catch[place] *= _rescaling(cells["catch_fish"], catch[place].sum())

    def stand_ins(self, effort: Array) -> list[StandIn]:
        if not self.files.has("stand_ins"):
            return []
        multipliers = ("catchability_multiplier", "effort_multiplier")
        wanted = {**self.by_gear, "like_period": self.period}
        wanted |= dict.fromkeys(multipliers, MULTIPLIER)
        table, spans = self.spans("stand_ins", wanted)
        found = []
        for row, cells, (periods, j) in spans:
            like = int(cells["like_period"]) - 1
            if effort[periods, j].any():
                raise table.error("these periods were fished", row=row, column="first_period")
            if not effort[like, j]:
                raise table.error("this period was not fished", row=row, column="like_period")
            with table.at(row):
                times = [MULTIPLIER.check(name, cells[name]) for name in multipliers]
            found.append(StandIn(j, periods.start, periods.stop, like, *times))
        return found

    def closures(self) -> list[Closure]:
        if not self.files.has("closures"):
            return []
        wanted = {**self.by_gear, **self.by_species, "like_period": self.period}
        table, spans = self.spans("closures", {**wanted, "catchability_multiplier": MULTIPLIER})
        found = []
        for row, cells, (periods, _, j) in spans:
            with table.at(row):
                times = MULTIPLIER.check(
                    "catchability_multiplier", cells["catchability_multiplier"]
                )
            like = int(cells["like_period"]) - 1
            found.append(Closure(j, cells["species"], periods.start, periods.stop, like, times))
        return found


def _species(
    species: str,
    reference_length_in: float,
    reference_weight_lb: float,
    weight_exponent: float,
    **rest: float,
) -> Species:
    curve = LengthWeight.through(reference_length_in, reference_weight_lb, weight_exponent)
    return Species(species, curve, **rest)


def _gear(gear: str, **fields: Any) -> Gear:  # noqa: ANN401
    del fields["annual_boat_days"]  # This scales the table of effort, and is no part of the gear.
    half = fields.pop("half_saturation_cpue")
    half = None if pd.isna(half) else half
    return Gear(gear, half_saturation_cpue=half, **fields)


def _age_class(solve_for: str, **fields: Any) -> AgeClass:  # noqa: ANN401
    if solve_for == MATURING and fields["maturing"]:
        warn("maturing is not used where it is solved for; leave it or solve_for blank")
    value = fields.pop("terminal_value_usd")
    return AgeClass(terminal_value_usd=None if pd.isna(value) else value, **fields)


def _rescaling(total: float, rows_total: float) -> float:
    if total * MOST_USUAL_RESCALING < rows_total:
        warn(f"the total is {total:g}, but its rows add up to {rows_total:g}; is it in thousands?")
    return total / rows_total


def reconstruct(base: BaseYear) -> Fishery:
    """The fishery that repeats its base year exactly."""
    checks.instance("base", base, BaseYear)
    draft, effort = base.draft, base.draft.base_effort
    classes, kept = list(draft.classes), np.zeros(base.catch.shape)
    released, cpue = np.zeros(base.catch.shape), np.zeros(effort.shape)
    rates, out_of_season = model.rates(draft), np.zeros(base.catch.shape)
    for i, unknown in enumerate(base.solve_for):
        history = _History(base, rates, i)
        solution, numbers, kept[:, i] = history.settle()
        out_of_season[:, i] = history.out_of_season
        released[:, i] = solution * history.releasing
        if unknown == MATURING:
            classes[i] = replace(classes[i], maturing=solution)
        cpue += numbers[:-1, None] * kept[:, i]

    for k, j in np.argwhere((effort > 0) & (cpue == 0)):
        if (gear := draft.gears[j]).response != "fixed":
            raise InputError(
                f"{gear.name} has effort but no catch in period {k + 1}, so its effort cannot "
                "respond to catch; give it a catch, no effort, or a fixed response"
            )
    effort, is_open, own_lb = effort.copy(), draft.given("open"), draft.given("kept_weight_lb")
    for j, start, stop, like, more_catchable, more_effort in base.stand_ins:
        periods = slice(start, stop)
        kept[periods, :, j] = kept[like, :, j] * more_catchable
        effort[periods, j], cpue[periods, j] = effort[like, j] * more_effort, cpue[like, j]
        is_open[periods, j] = False
        # A gear that lands only the largest of a class is taken to do so out of season too.
        larger = own_lb[like, :, j] > draft.weight_lb[periods]
        own_lb[periods, :, j] = np.where(larger, own_lb[like, :, j], UNSET)
    fishery = replace(
        draft,
        classes=classes,
        catchability=kept,
        shaker_catchability=released,
        base_effort=effort,
        given_base_cpue=np.where(cpue > 0, cpue, 1),
        given_kept_weight_lb=own_lb,
        given_open=is_open,
    )
    return _with_closures(fishery, base.closures, out_of_season) if base.closures else fishery


def _with_closures(fishery: Fishery, closures: Sequence[Closure], hooked: Array) -> Fishery:
    """Add the fish that are hooked out of season. Only those of legal size could ever be kept."""
    closed = np.zeros(hooked.shape, bool)
    for j, species, start, stop, *_ in closures:
        closed[start:stop, fishery.of_species(species), j] = True
    limit, sd = model.standard_scores(fishery, np.array([g.base_limit_in for g in fishery.gears]))
    legal_lb = fishery.weight_lb[..., None] * mean_above(limit, sd)
    return replace(
        fishery,
        catchability=np.where(closed, hooked * ndtr(-limit), fishery.catchability),
        shaker_catchability=fishery.shaker_catchability + hooked * ndtr(limit),
        given_kept_weight_lb=np.where(closed, legal_lb, fishery.given("kept_weight_lb")),
        keeping=np.where(closed, 0, 1 if fishery.keeping is None else fishery.keeping),
    )


class _History:
    """One class through the base year, as a function of its unknown."""

    def __init__(self, base: BaseYear, rates: model.Rates, i: int) -> None:
        draft, self.effort = base.draft, base.draft.base_effort
        self.one, self.unknown = draft.classes[i], base.solve_for[i]
        self.catch, self.present = base.catch[:, i].sum(axis=1), model.recruited(draft)[:, [i]]
        # Each gear's share of F is its share of the catch.
        self.q_per_f = ratio(base.catch[:, i], self.catch[:, None] * self.effort)
        self.releasing = self.present & [gear.name == self.unknown for gear in draft.gears]
        species = next(each for each in draft.species if each.name == self.one.species)
        self.to_come = model.run_to_come(species, draft.periods)[:, None]
        self.resident = model.resident(draft)[:, [i]]
        self.closures = [each for each in base.closures if each.species == self.one.species]
        self.out_of_season = np.zeros(self.effort.shape)
        # This class alone, under the effort that was really fished.
        *arrays, _ = rates
        fixed = model.Response(self.effort, 0 * self.effort, 0 * self.effort)
        self.rates = model.Rates._make(
            [*(a if a is rates.dying else a[:, [i]] for a in arrays), fixed]
        )

    def follow(self, value: float, *, strict: bool = False) -> tuple[Array, Array]:
        """Numbers at the start of each period and at the end, and q by period and gear.

        If `strict`, a catch that the class could not have supplied is refused.
        """
        maturing = value if self.unknown == MATURING else self.one.maturing
        staying = np.where(self.present, model.staying(self.to_come, maturing), 1)
        staying = staying * self.resident
        released = (value * self.releasing + self.out_of_season)[:, None]
        year = self.rates._replace(staying=staying).sorted_as(0 * released, released)
        numbers, q = np.empty((len(staying) + 1, 1)), np.zeros(self.effort.shape)
        numbers[0] = self.one.initial_fish
        for k, now in enumerate(year.by_period()):
            if self.catch[k]:
                other = model.mortality(now, self.effort[k]).item()
                f = _fishing_rate(self.catch[k], numbers[k].item(), other)
                if strict and f == HIGHEST_RATE:
                    raise InputError(
                        f"the catch of {self.one.name} in period {k + 1} is more than the fish "
                        "that are left; check its catch_fish, initial_fish and m_per_period"
                    )
                q[k] = f * self.q_per_f[k]
                now = now.sorted_as(q[[k]], now.released)
            numbers[k + 1], _ = model.step(now, numbers[k], 1)
        return numbers[:, 0], q

    def settle(self) -> tuple[float, Array, Array]:
        """The unknown, the numbers and q, once the closures agree with the periods they copy.

        Deaths in a closure leave fewer fish, which raises the q that it copies, and so its deaths.
        """
        for _ in range(MOST_ROUNDS):
            solution, before = self.solve(), self.out_of_season.copy()
            numbers, q = self.follow(solution, strict=True)
            for j, _, start, stop, like, times in self.closures:
                self.out_of_season[start:stop, j] = times * q[like, j] * self.present[start:stop, 0]
            if np.allclose(self.out_of_season, before, rtol=1e-12, atol=0):
                return solution, numbers, q
        raise InputError(f"closures kill too many {self.one.name}; lower catchability_multiplier")

    def solve(self) -> float:
        """The value of the unknown that ends the year on the target."""
        if not self.unknown:
            return 0.0
        deadly = (self.releasing * self.effort * self.rates.dying[:, 0]).sum()
        highest = 1.0 if self.unknown == MATURING else HIGHEST_RATE / deadly if deadly else 0.0
        most, fewest = self.follow(0.0, strict=True)[0][-1], self.follow(highest)[0][-1]
        if not fewest <= self.one.target_fish <= most:
            raise InputError(
                f"{self.one.name} cannot end on its target_fish of {self.one.target_fish:,.0f}: "
                f"solving for {self.unknown} leaves between {fewest:,.0f} and {most:,.0f}"
            )
        return brentq(
            lambda value: self.follow(value)[0][-1] - self.one.target_fish, 0, highest, xtol=1e-18
        )


def _fishing_rate(catch: float, numbers: float, other: float) -> float:
    # catch.solve_f_from_start is made for arrays. This is called a thousand times on single values,
    # and a trial that runs out of fish must still give an answer.
    def excess(f: float) -> float:
        return f * float(model.mean_numbers(numbers, f + other)) - catch

    if excess(HIGHEST_RATE) <= 0:
        return HIGHEST_RATE
    return brentq(excess, 0, HIGHEST_RATE, xtol=1e-15)
