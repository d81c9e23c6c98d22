"""Build a stock from a folder of tables."""

import math
from os import PathLike
from typing import Any

from eumetric import growth, tables
from eumetric._core.errors import InputError
from eumetric.tables import Flag, Label, Number, Proportion
from eumetric.troll.hooking import Hooking
from eumetric.troll.stock import SHARE_TOLERANCE, Grade, Group, Season, Stock

SETTINGS = {
    "recruit_age_months": Number(),
    "total_length_offset_cm": Number(minimum=-math.inf, optional=True, default=0.0),
    "total_length_slope": Number(positive=True, optional=True, default=1.0),
    "new_year_age_months": Number(optional=True, default=0.0),
    "clip_mean_hooking": Flag(optional=True),
    "price_per_lb_times_kg": Flag(optional=True),
    "whole_month_prices": Flag(optional=True),
}
LINEAR = ("initial_length_cm", "growth_cm_per_month")
VON_BERTALANFFY = ("l_inf_cm", "k_per_month", "t0_months")
GROUPS = {
    "group": Label(),
    "share": Proportion(),
    "last_age": Number(whole=True),
    "initial_length_cm": Number(optional=True),
    "growth_cm_per_month": Number(positive=True, optional=True),
    "l_inf_cm": Number(positive=True, optional=True),
    "k_per_month": Number(positive=True, optional=True),
    "t0_months": Number(minimum=-math.inf, optional=True),
    "weight_coefficient": Number(positive=True),
    "weight_exponent": Number(positive=True),
    "kappa_kg_per_month": Number(optional=True),
    "m_monthly": Number(optional=True),
}
SEASONS = {
    "age": Number(whole=True),
    "opens_months": Number(),
    "closes_months": Number(),
    "selectivity": Proportion(),
}
HOOKING = {
    "name": Label(),
    "intercept": Number(minimum=-math.inf),
    "slope_per_cm": Number(minimum=-math.inf),
}
PRICES = {
    "grade": Label(),
    "min_weight_lb": Number(),
    "usd_per_lb": Number(),
    "monthly_rise_usd_per_lb": Number(minimum=-math.inf),
}


def read_stock(folder: str | PathLike[str]) -> Stock:
    """Read the tables stock, groups and seasons, and hooking and prices if they are there.

    `data/invented_stock/` is such a folder, and its README describes the columns.
    """
    settings = tables.read_settings(tables.find(folder, "stock"), SETTINGS)
    groups = tables.read(tables.find(folder, "groups"), GROUPS, key=["group"])
    groups.require_sum_to_one("share", tolerance=SHARE_TOLERANCE)
    parts: dict[str, Any] = {
        "groups": groups.records(_group),
        "seasons": read_seasons(tables.find(folder, "seasons")),
    }
    if path := tables.find_optional(folder, "hooking"):
        parts["hooking_models"] = tables.read(path, HOOKING, key=["name"]).records(Hooking)
    if path := tables.find_optional(folder, "prices"):
        prices = tables.read(path, PRICES, key=["min_weight_lb"])
        grades = prices.records(lambda grade, **price: Grade(grade, **price))
        parts["prices"] = sorted(grades, key=lambda grade: grade.min_weight_lb)
    with tables.errors_in(folder):
        return Stock(**parts, **settings)


def read_seasons(path: str | PathLike[str]) -> list[Season]:
    """Read a table of seasons, in any order. An age may have several, but none may be skipped."""
    table = tables.read(path, SEASONS, key=["opens_months"])
    table.require_consecutive("age")
    return sorted(table.records(Season), key=lambda season: season.opens_months)


def _group(group: str, last_age: int, **cells: float) -> Group:
    given = {name: value for name, value in cells.items() if not math.isnan(value)}
    curve_columns = tuple(name for name in (*LINEAR, *VON_BERTALANFFY) if name in given)
    if curve_columns not in (LINEAR, VON_BERTALANFFY):
        raise InputError(
            f"for growth, fill in either {' and '.join(LINEAR)}, or {', '.join(VON_BERTALANFFY)}"
        )
    mortality = {name: given[name] for name in ("kappa_kg_per_month", "m_monthly") if name in given}
    if not mortality:
        raise InputError("for natural mortality, fill in kappa_kg_per_month or m_monthly, or both")
    curve = growth.Linear if curve_columns == LINEAR else growth.VonBertalanffy
    return Group(
        group,
        given["share"],
        last_age,
        curve(*(given[name] for name in curve_columns)),
        growth.LengthWeight(given["weight_coefficient"], given["weight_exponent"]),
        **mortality,
    )
