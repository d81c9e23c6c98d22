"""Build a fishery from a folder of tables that describe its base year."""

import math
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, TypeAlias

import numpy as np

from eumetric import tables
from eumetric._core.checks import Array
from eumetric.growth import LengthWeight
from eumetric.seasons.fishery import Fishery
from eumetric.seasons.reconstruction import MATURING, BaseYear, StandIn, reconstruct
from eumetric.seasons.records import PAYMENTS, RESPONSES, AgeClass, Gear, Species
from eumetric.tables import Column, Flag, Label, Number, Proportion, Table

Folder: TypeAlias = str | PathLike[str]

SETTINGS = {
    "periods": Number(whole=True, minimum=1, maximum=10_000),
    "terminal_share": Number(minimum=-math.inf, optional=True, default=0.0),
    "terminal_price_per_lb": Number(optional=True, default=0.0),
}
SPECIES = {
    "species": Label(),
    "reference_length_in": Number(positive=True),
    "reference_weight_lb": Number(positive=True),
    "weight_exponent": Number(positive=True, maximum=10),
    "log_weight_sd": Number(positive=True, maximum=3),
    "run_mean_periods": Number(minimum=-math.inf),
    "run_sd_periods": Number(positive=True),
    "escapement_share": Proportion(optional=True, default=1.0),
}
GEARS = {
    "gear": Label(),
    "release_mortality": Proportion(),
    "base_limit_in": Number(),
    "paid_by": Label(choices=PAYMENTS),
    "response": Label(choices=RESPONSES),
    "half_saturation_cpue": Number(positive=True, optional=True),
    "annual_boat_days": Number(positive=True, optional=True),
}


def read_fishery(folder: Folder) -> Fishery:
    """Read a base year's catch and effort, and solve for the catchabilities that repeat it.

    The tables are fishery, species, gears, classes, weights, effort, prices and catch, and
    optionally catch_totals and stand_ins. `data/staley1978/` is such a folder, and its README
    describes the columns.
    """
    base = read_base_year(folder)
    with tables.errors_in(folder):
        return reconstruct(base)


def read_base_year(folder: Folder) -> BaseYear:
    """The same tables, before anything is solved."""
    settings = tables.read_settings(tables.find(folder, "fishery"), SETTINGS)
    reader = _Reader(folder, int(settings.pop("periods")))
    weight_lb = reader.weights()
    effort = reader.effort()
    catch, own_weight = reader.catch(effort)
    stand_ins = reader.stand_ins(effort)
    kept_weight = np.where(np.isnan(own_weight), weight_lb[..., None], own_weight)
    for j, periods, like, *_ in stand_ins:
        # A gear that lands only the largest of a class is taken to do so out of season too.
        kept_weight[periods, :, j] = np.fmax(own_weight[like, :, j], weight_lb[periods])
    prices = reader.prices()
    with tables.errors_in(folder):
        draft = Fishery(
            reader.species,
            reader.classes,
            reader.gears,
            weight_lb,
            catchability=np.zeros(catch.shape),
            base_effort=effort,
            price=prices,
            base_cpue=np.ones(effort.shape),
            kept_weight_lb=kept_weight,
            **settings,
        )
    return BaseYear(draft, catch, list(reader.class_table.rows.solve_for), stand_ins)


class _Reader:
    """The species, gears and classes of a folder, and then its tables by period."""

    def __init__(self, folder: Folder, periods: int) -> None:
        self.folder, self.periods = folder, periods
        self.period = Number(whole=True, minimum=1, maximum=periods)
        species = self.read("species", SPECIES, key=["species"])
        self.species = species.records(_species)
        self.gear_table = self.read("gears", GEARS, key=["gear"])
        self.gears = self.gear_table.records(_gear)
        self.gear_names = [gear.name for gear in self.gears]
        self.by_gear = {"gear": Label(choices=self.gear_names)}
        self.by_species = {"species": Label(choices=[one.name for one in self.species])}
        self.by_class = {**self.by_species, "age": Number(whole=True)}
        columns = {
            **self.by_class,
            "initial_fish": Number(),
            "target_fish": Number(),
            "m_per_period": Number(),
            "maturing": Proportion(optional=True, default=0.0),
            "first_period": Number(
                whole=True, minimum=1, maximum=periods, optional=True, default=1
            ),
            "solve_for": Label(choices=[MATURING, *self.gear_names], optional=True),
        }
        self.class_table = self.read("classes", columns, key=["species", "age"])
        self.class_table.require_consecutive("age", within=["species"])
        fields = self.class_table.rows.drop(columns="solve_for")
        self.classes = [AgeClass(**cells) for cells in fields.to_dict("records")]
        for row, cells in species.numbered():
            if cells["species"] not in set(fields.species):
                raise species.error("has no row in classes", row=row, column="species")

    def read(self, name: str, columns: Mapping[str, Column], key: Sequence[str] = ()) -> Table:
        return tables.read(tables.find(self.folder, name), columns, key=key)

    def spans(
        self, name: str, columns: Mapping[str, Column]
    ) -> tuple[Table, list[tuple[int, dict[str, Any], tuple[Any, ...]]]]:
        """A table by period, and each row's number, cells and place in an array. None overlap."""
        table = self.read(
            name, {**columns, "first_period": self.period, "last_period": self.period}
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
            if "gear" in cells:
                place.append(self.gear_names.index(cells["gear"]))
            for k in range(first, last + 1):
                if filled.setdefault((k, *place), row) != row:
                    problem = f"period {k} is also in row {filled[(k, *place)]}"
                    raise table.error(problem, row=row, column="first_period")
            found.append((row, cells, (slice(first - 1, last), *place)))
        return table, found

    def complete(self, name: str, columns: Mapping[str, Column], names: Sequence[str]) -> Array:
        """The last of the `columns`, which must be given for every period of each of `names`."""
        table, spans = self.spans(name, columns)
        values, column = np.full((self.periods, len(names)), np.nan), list(columns)[-1]
        for _, cells, place in spans:
            values[place] = cells[column]
        for k, n in np.argwhere(np.isnan(values)):
            raise table.error(f"{names[n]} has no value for period {k + 1}", column=column)
        return values

    def weights(self) -> Array:
        columns = {**self.by_class, "weight_lb": Number(positive=True)}
        return self.complete("weights", columns, [one.name for one in self.classes])

    def prices(self) -> Array:
        return self.complete("prices", {**self.by_gear, "dollars": Number()}, self.gear_names)

    def effort(self) -> Array:
        effort = np.zeros((self.periods, len(self.gears)))
        for _, cells, place in self.spans("effort", {**self.by_gear, "boat_days": Number()})[1]:
            effort[place] = cells["boat_days"] / len(effort[place])
        for j, (row, cells) in enumerate(self.gear_table.numbered()):
            if not effort[:, j].any():
                raise self.gear_table.error("has no boat_days in effort", row=row, column="gear")
            if not math.isnan(cells["annual_boat_days"]):
                effort[:, j] *= cells["annual_boat_days"] / effort[:, j].sum()
        return effort

    def catch(self, effort: Array) -> tuple[Array, Array]:
        """The catch, and its mean weight where that is not its class's (elsewhere NaN)."""
        columns = {
            **self.by_gear,
            **self.by_class,
            "catch_fish": Number(),
            "kept_weight_lb": Number(positive=True, optional=True),
            "ignore": Flag(optional=True),
        }
        table, spans = self.spans("catch", columns)
        catch = np.zeros((self.periods, len(self.classes), len(self.gears)))
        own_weight = np.full(catch.shape, np.nan)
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
        if tables.find_optional(self.folder, "catch_totals"):
            self.rescale(catch)
        return catch, own_weight

    def rescale(self, catch: Array) -> None:
        columns = {**self.by_gear, **self.by_species, "catch_fish": Number(positive=True)}
        table = self.read("catch_totals", columns, key=["gear", "species"])
        for row, cells in table.numbered():
            classes = [one.species == cells["species"] for one in self.classes]
            place = slice(None), np.array(classes), self.gear_names.index(cells["gear"])
            if not catch[place].any():
                raise table.error("there is no catch to rescale", row=row, column="catch_fish")
            catch[place] *= cells["catch_fish"] / catch[place].sum()

    def stand_ins(self, effort: Array) -> list[StandIn]:
        if not tables.find_optional(self.folder, "stand_ins"):
            return []
        multipliers = ("catchability_multiplier", "effort_multiplier")
        columns = {**self.by_gear, "like_period": self.period}
        columns |= dict.fromkeys(multipliers, Number(optional=True, default=1.0))
        table, spans = self.spans("stand_ins", columns)
        found = []
        for row, cells, (periods, j) in spans:
            like = int(cells["like_period"]) - 1
            if effort[periods, j].any():
                raise table.error("these periods were fished", row=row, column="first_period")
            if not effort[like, j]:
                raise table.error("this period was not fished", row=row, column="like_period")
            found.append(StandIn(j, periods, like, *(cells[name] for name in multipliers)))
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


def _gear(gear: str, half_saturation_cpue: float, **fields: Any) -> Gear:  # noqa: ANN401
    del fields["annual_boat_days"]  # This scales the table of effort, and is no part of the gear.
    half = None if math.isnan(half_saturation_cpue) else half_saturation_cpue
    return Gear(gear, half_saturation_cpue=half, **fields)
