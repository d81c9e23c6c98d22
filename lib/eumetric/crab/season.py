"""One year of the males: twelve months of fishing and natural death."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from eumetric._core.checks import Array
from eumetric._core.units import MONTHS_PER_YEAR
from eumetric.catch import mean_survival
from eumetric.crab.plan import Year
from eumetric.crab.stock import Stock

DECEMBER = MONTHS_PER_YEAR - 1
# Below this Z the two terms of `mean_time_of_death` cancel, and its series is the more exact.
SMALL_Z = 1e-4


@dataclass(frozen=True)
class Season:
    """What became of the males. `by_age` ends in an axis of ages; `by_month` lists the months."""

    by_age: dict[str, Array]
    by_month: dict[str, list[Array]]
    mean_at_mating: Array


def mean_time_of_death(z: ArrayLike) -> Array:
    """When the average death falls, as a share of an interval: 1/Z - 1/(exp(Z) - 1)."""
    z = np.asarray(z, dtype=float)
    large = np.maximum(z, SMALL_Z)
    return np.where(z < SMALL_Z, 0.5 - z / 12, 1 / large + np.exp(-large) / np.expm1(-large))


def fish(stock: Stock, year: Year, next_year: Year, males: Array) -> Season:
    """Take January's males through to the end of December."""
    m = year.m_male / MONTHS_PER_YEAR
    weight_lb = stock.lb_per_kg * stock.males.weight_kg
    step_lb = np.diff(weight_lb, append=weight_lb[-1])
    by_month: dict[str, list[Array]] = {"potlifts": [], "catch_crabs": [], "catch_lb": []}
    caught = caught_lb = handled = crab_months = np.zeros(len(weight_lb))
    landed_lb = np.zeros(())

    for month in range(MONTHS_PER_YEAR):
        potlifts, availability = _rules(year, month, landed_lb)
        f_kept, f_handling = _fishing_mortality(stock, year, potlifts, availability)
        z = m + f_kept + f_handling
        mean = males * mean_survival(z)
        if month + 1 == stock.mating.month:
            mean_at_mating = mean
        crab_months = crab_months + mean

        month_crabs = month_lb = np.zeros(())
        if potlifts.any():
            catch = f_kept * mean
            growing = stock.december_growth and month == DECEMBER
            pounds = catch * (weight_lb + step_lb * mean_time_of_death(z) if growing else weight_lb)
            caught, caught_lb = caught + catch, caught_lb + pounds
            if f_handling.any():
                handled = handled + f_handling * mean
            month_crabs, month_lb = over_ages(catch), over_ages(pounds)
            landed_lb = landed_lb + month_lb
        for name, value in zip(by_month, (potlifts, month_crabs, month_lb), strict=True):
            by_month[name].append(value)

        if stock.december_bug and month == DECEMBER:
            ahead = next_year.potlifts[..., month], next_year.planned_availability(month)
            z = m + sum(_fishing_mortality(stock, next_year, *ahead))
        males = males * np.exp(-z)

    by_age = {
        "catch_crabs": caught,
        "catch_lb": caught_lb,
        "handling_deaths": handled,
        "natural_deaths": m * crab_months,
        "survivors": males,
    }
    return Season(by_age, by_month, mean_at_mating)


def over_ages(values: Array) -> Array:
    """Sum over the last axis. On so short an axis this is several times faster than `sum`."""
    return np.einsum("...a->...", values)


def _rules(year: Year, month: int, landed_lb: Array) -> tuple[Array, Array]:
    """A month's pot-lifts and availability, given what has been landed so far this year."""
    potlifts, availability = year.potlifts[..., month], year.planned_availability(month)
    if year.quota_lb is None:
        return potlifts, availability
    filled = landed_lb >= year.quota_lb
    if year.second_availability is None:
        return np.where(filled, 0.0, potlifts), availability
    return potlifts, np.where(filled[..., None], year.second_availability, availability)


def _fishing_mortality(
    stock: Stock, year: Year, potlifts: Array, availability: Array
) -> tuple[Array, Array]:
    """A month's rates of landing, and of death after release. A plain 0 keeps arrays small."""
    f_kept = f_handling = np.zeros(())
    if potlifts.any():
        f = year.catchability * potlifts[..., None]
        f_kept = f * availability
        if year.handling_mortality.any():
            released = stock.availability.max(axis=0) - availability
            f_handling = year.handling_mortality[..., None] * f * released
    return f_kept, f_handling
