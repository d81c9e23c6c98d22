"""What a fish fetches at the dock, by its weight and the date."""

import numpy as np
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric._core.units import LB_PER_KG, MONTHS_PER_YEAR
from eumetric.troll.stock import Group, Stock


def fish_value(stock: Stock, group: Group, age_months: ArrayLike) -> Array:
    """Dollars for one fish of this group and age."""
    age_months = checks.numbers("age_months", age_months)
    thresholds, base, rise = _grades(stock)
    weight_kg = group.weight_kg(age_months)
    grade = np.searchsorted(thresholds, weight_kg * LB_PER_KG, side="right") - 1
    month = (age_months - stock.new_year_age_months) % MONTHS_PER_YEAR
    usd_per_lb = base[grade] + rise[grade] * (
        np.floor(month) if stock.whole_month_prices else month
    )
    return usd_per_lb * weight_kg * (1 if stock.price_per_lb_times_kg else LB_PER_KG)


def price_jumps(stock: Stock, group: Group) -> Array:
    """The ages at which this group's price jumps: a new grade, or a step of the calendar."""
    thresholds, _, _ = _grades(stock)
    new_grade = group.growth.age(group.length_weight.length(thresholds / LB_PER_KG))
    step = 1 if stock.whole_month_prices else MONTHS_PER_YEAR
    calendar = np.arange(stock.new_year_age_months % step, stock.seasons[-1].closes_months, step)
    return np.union1d(new_grade, calendar)


def _grades(stock: Stock) -> Array:
    if not stock.prices:
        raise InputError("this stock has no prices; give it a list of troll.Grade to get value")
    return np.array(
        [(g.min_weight_lb, g.usd_per_lb, g.monthly_rise_usd_per_lb) for g in stock.prices]
    ).T
