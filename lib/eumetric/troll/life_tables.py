"""Read a life history, a fishery and a sample of aged fish, from tables that name their units."""

import math
from collections.abc import Mapping
from os import PathLike
from typing import NamedTuple

import pandas as pd

from eumetric import growth, tables
from eumetric._core import checks
from eumetric._core.errors import InputError
from eumetric._core.fields import quote
from eumetric._core.units import CM_PER, KG_PER, YEARS_PER
from eumetric.tables import Label, Number, Proportion
from eumetric.tables.units import words
from eumetric.troll.life_history import LifeHistory


class Kind(NamedTuple):
    """What a value measures: the units that it must name, in order, and how to say so."""

    units: tuple[Mapping[str, float], ...]
    wanted: str


LENGTH = Kind((CM_PER,), "mm, cm or in")
AGE = Kind((YEARS_PER,), "years or months")
RATE = Kind(({unit: 1 / years for unit, years in YEARS_PER.items()},), "per year or per month")
YEARLY = Kind(({"year": 1},), "per year (add up the months of the season)")
COEFFICIENT = Kind((KG_PER, CM_PER), "g, kg or lb from mm, cm or in, such as 'g from mm'")
PLAIN = Kind((), "no unit")

OPTIONAL, POSITIVE = Number(optional=True), Number(positive=True, optional=True)
# For each row of a table: the field that it fills, its kind, and what its value may be.
LIFE_HISTORY = {
    "l_inf": ("l_inf_cm", LENGTH, POSITIVE),
    "k": ("k_per_year", RATE, POSITIVE),
    "t0": ("t0_years", AGE, Number(minimum=-math.inf, optional=True)),
    "length_cv": ("length_cv", PLAIN, Proportion(optional=True)),
    "weight_coefficient": ("weight_coefficient", COEFFICIENT, POSITIVE),
    "weight_exponent": ("weight_exponent", PLAIN, Number(positive=True, maximum=10, optional=True)),
    "m": ("m_per_year", RATE, Number(positive=True)),
    "recruit_age": ("recruit_age_years", AGE, Number()),
    "mature_length": ("mature_length_cm", LENGTH, Number()),
    "gear_length": ("gear_length_cm", LENGTH, OPTIONAL),
    "season_opens": ("season_opens_years", AGE, OPTIONAL),
    "season_length": ("season_length_years", AGE, POSITIVE),
    "last_age": ("last_age_years", AGE, POSITIVE),
}
# These may be blank only if aged fish take their place.
GROWTH = ["l_inf", "k", "t0", "length_cv", "weight_coefficient", "weight_exponent"]
FISHERY = {
    "minimum_length": ("minimum_cm", LENGTH, Number()),
    "maximum_length": ("maximum_cm", LENGTH, POSITIVE),
    "f": ("f_per_year", YEARLY, Number(positive=True)),
    "release_mortality": ("release_mortality", PLAIN, Proportion()),
    "voluntary_release": ("voluntary_release", PLAIN, Proportion(optional=True)),
}
# For each column of the result: the names that a file may give it, each with its factor.
AGED_FISH = {
    "age_years": {f"age_{unit}s": years for unit, years in YEARS_PER.items()},
    "length_cm": {f"length_{unit}": cm for unit, cm in CM_PER.items()},
    "weight_kg": {f"weight_{unit}": kg for unit, kg in KG_PER.items()},
}


class Fishery(NamedTuple):
    """How a stock is fished at present, as arguments of `outcomes`, and the unit of its limit."""

    minimum_cm: float
    f_per_year: float
    release_mortality: float
    maximum_cm: float = math.inf
    voluntary_release: float = 0.0
    length_unit: str = "cm"


def read_life_history(
    folder: str | PathLike[str],
    *,
    fit_growth: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
) -> LifeHistory:
    """Read the table life_history, which has the columns name, value and unit.

    `data/invented_life_history/` is such a folder, and its README describes the rows. With
    `fit_growth`, the `fitted_growth` of the table aged_fish takes the place of the rows that it
    covers, and they may be blank. `decimal` and `encoding` give the decimal mark and code page of
    files that leave them in doubt.
    """
    checks.flag("fit_growth", fit_growth)
    files = tables.Folder(folder, decimal=decimal, encoding=encoding)
    table, values, units = _read_with_units(files, "life_history", LIFE_HISTORY)
    if "weight_coefficient" in values:
        if "weight_exponent" not in values:
            raise table.error("weight_coefficient needs its weight_exponent, which has no value")
        # The coefficient is the weight of a fish that is one unit long.
        values["weight_coefficient"] /= (
            CM_PER[units["weight_coefficient"][1]] ** values["weight_exponent"]
        )
    if fit_growth:
        sample, aged, weight_unit = _read_aged_fish(files)
        with sample.at():
            values |= fitted_growth(aged)
        units.setdefault("weight_coefficient", [weight_unit])
    if blank := [name for name in GROWTH if LIFE_HISTORY[name][0] not in values]:
        remedy = "weigh some of the aged fish" if fit_growth else "fit growth to aged fish"
        raise table.error(f"there is no value for {', '.join(blank)}; give one, or {remedy}")
    length_unit = units.get("l_inf", units["mature_length"])[0]
    weight_unit = units["weight_coefficient"][0]
    with table.at():
        return LifeHistory(**values, length_unit=length_unit, weight_unit=weight_unit)


def read_fishery(
    folder: str | PathLike[str], *, decimal: str | None = None, encoding: str | None = None
) -> Fishery:
    """Read the table fishery, which has the form of life_history: the present limits, F and H."""
    files = tables.Folder(folder, decimal=decimal, encoding=encoding)
    table, values, units = _read_with_units(files, "fishery", FISHERY)
    fishery = Fishery(**values, length_unit=units["minimum_length"][0])
    if fishery.maximum_cm < fishery.minimum_cm:
        raise table.error("maximum_length is below minimum_length; for no maximum, leave it blank")
    return fishery


def read_aged_fish(
    folder: str | PathLike[str], *, decimal: str | None = None, encoding: str | None = None
) -> pd.DataFrame:
    """Read the table aged_fish, as the columns age_years, length_cm and weight_kg.

    The file has a row for each fish, and names its units in its header: age_years or age_months;
    length_mm, length_cm or length_in; and, if any were weighed, weight_g, weight_kg or weight_lb.
    Any cell may be blank.
    """
    return _read_aged_fish(tables.Folder(folder, decimal=decimal, encoding=encoding))[1]


def fitted_growth(aged_fish: pd.DataFrame) -> dict[str, float]:
    """The fields of a `LifeHistory` that follow from a table like that of `read_aged_fish`.

    They are l_inf_cm, k_per_year, t0_years and length_cv and, if any fish were weighed,
    weight_coefficient and weight_exponent. Errors are lognormal, as sizes are in `outcomes`, and
    each fitted median is raised to a mean. All the scatter in length counts as real difference
    between fish, so errors of ageing make length_cv too large.
    """
    columns = dict.fromkeys(AGED_FISH, OPTIONAL)
    ages, lengths, weights = tables.read_frame("aged_fish", aged_fish, columns).rows.to_numpy().T
    curve = growth.fit_von_bertalanffy(ages, lengths, errors="lognormal")
    fields = {
        "l_inf_cm": curve.l_inf * math.exp(curve.sigma**2 / 2),
        "k_per_year": curve.k,
        "t0_years": curve.t0,
        "length_cv": math.sqrt(math.expm1(curve.sigma**2)),
    }
    if pd.notna(weights).any():
        line = growth.fit_length_weight(lengths, weights)
        fields["weight_coefficient"] = line.coefficient * math.exp(line.sigma**2 / 2)
        fields["weight_exponent"] = line.exponent
    return fields


def _read_with_units(
    files: tables.Folder, name: str, rows: Mapping[str, tuple[str, Kind, Number]]
) -> tuple[tables.Table, dict[str, float], dict[str, list[str]]]:
    """The table, its values in cm, kg and years by field, and the units that each row named."""
    given = files.settings(name, {row: number for row, (_, _, number) in rows.items()})
    table = files.read(name, {"name": Label(choices=list(rows)), "unit": Label(optional=True)})
    values, units = {}, {}
    for row, cells in table.numbered():
        setting = cells["name"]
        field, kind, _ = rows[setting]
        if not math.isnan(given[setting]):
            with table.at(row, "unit"):
                units[setting] = _units(setting, cells["unit"], kind)
            factor = kind.units[0][units[setting][0]] if kind.units else 1
            values[field] = factor * given[setting]
    return table, values, units


def _units(setting: str, text: str, kind: Kind) -> list[str]:
    """The units in a cell, each in its one spelling."""
    units = words(text)
    if len(units) != len(kind.units) or any(
        unit not in known for unit, known in zip(units, kind.units, strict=True)
    ):
        got = quote(text) if text else "none"
        raise InputError(f"{setting} takes {kind.wanted}; got {got}")
    return units


def _read_aged_fish(files: tables.Folder) -> tuple[tables.Table, pd.DataFrame, str]:
    """The table, its fish in years, cm and kg, and the unit that they were weighed in."""
    columns = {
        name: OPTIONAL if measure == "age_years" else POSITIVE
        for measure, names in AGED_FISH.items()
        for name in names
    }
    table = files.read("aged_fish", columns)
    fish = pd.DataFrame(math.nan, table.rows.index, list(AGED_FISH))
    weight_unit = "kg"
    for measure, factors in AGED_FISH.items():
        filled = [name for name in factors if table.rows[name].notna().any()]
        if len(filled) > 1:
            raise table.error(f"both {filled[0]} and {filled[1]} have values; keep one column")
        if not filled and measure != "weight_kg":
            raise table.error(f"one column must be named {' or '.join(factors)}, and have values")
        if not filled:
            table.doubt_unread("weight|wt|mass", f"to use it, name it {' or '.join(factors)}")
        for name in filled:
            fish[measure] = factors[name] * table.rows[name]
            if measure == "weight_kg":
                weight_unit = name.removeprefix("weight_")
    return table, fish.reset_index(drop=True), weight_unit
