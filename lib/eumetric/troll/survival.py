"""Follow a year class through its life: how many are left, and what became of the others."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric import catch
from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric.troll.hazards import HookingLike, exposure, natural_hazard, resolve_hooking
from eumetric.troll.stock import Group, Stock

STEPS_PER_SEASON = 500


def abundance(
    stock: Stock,
    size_limit_in: float,
    f_monthly: float,
    hooking: HookingLike,
    age_months: ArrayLike,
) -> pd.DataFrame:
    """Numbers and biomass per recruit under one policy, by group and age.

    The columns are group, age_months, total_length_in, weight_kg, numbers and biomass_kg. A group
    has no rows after its last season closes, because it has left the fishery.
    """
    checks.instance("stock", stock, Stock)
    ages = checks.numbers("age_months", age_months, minimum=stock.recruit_age_months).ravel()
    frames = []
    for group in stock.groups:
        at_sea = ages[ages <= stock.seasons_of(group)[-1].closes_months]
        hazards = _hazards(stock, group, size_limit_in, f_monthly, hooking, at_sea)
        numbers, weight = group.share * np.exp(-hazards.sum(axis=0)), group.weight_kg(at_sea)
        columns = {
            "group": group.name,
            "age_months": at_sea,
            "total_length_in": stock.total_length_in(group.growth.length(at_sea)),
            "weight_kg": weight,
            "numbers": numbers,
            "biomass_kg": numbers * weight,
        }
        frames.append(pd.DataFrame(columns))
    return pd.concat(frames, ignore_index=True)


def fates(
    stock: Stock, size_limit_in: float, f_monthly: float, hooking: HookingLike
) -> pd.DataFrame:
    """What becomes of one recruit under one policy, by group and season.

    A row runs from the close of the season before to the close of this one. Its fish are
    `start` = `kept` + `release_deaths` + `natural_deaths` + `surviving`, and `caught` = `kept` +
    `released`, where a fish counts each time it is hooked. `yield_kg` is the weight kept, and
    `matured` the survivors that now leave the fishery.
    """
    checks.instance("stock", stock, Stock)
    rows = []
    for group in stock.groups:
        legal_age = _legal_age(stock, group, size_limit_in)
        seasons, since = stock.seasons_of(group), stock.recruit_age_months
        for season in seasons:
            opens, closes = season.opens_months, season.closes_months
            steps = np.linspace(opens, closes, STEPS_PER_SEASON + 1)
            ages = np.sort([since, *steps, np.clip(legal_age, opens, closes)])
            hazards = _hazards(stock, group, size_limit_in, f_monthly, hooking, ages)
            numbers, rates = group.share * np.exp(-hazards.sum(axis=0)), np.diff(hazards)
            present = numbers[:-1] * catch.mean_survival(rates.sum(axis=0))
            natural_deaths, release_deaths, kept = rates * present
            sublegal_months = np.diff(exposure(stock, group, np.minimum(ages, legal_age)))
            released = f_monthly * sublegal_months @ present
            rows.append(
                {
                    "group": group.name,
                    "age": season.age,
                    "start": numbers[0],
                    "caught": kept.sum() + released,
                    "kept": kept.sum(),
                    "released": released,
                    "release_deaths": release_deaths.sum(),
                    "natural_deaths": natural_deaths.sum(),
                    "surviving": numbers[-1],
                    "matured": numbers[-1] * (season is seasons[-1]),
                    "yield_kg": kept @ group.weight_kg((ages[:-1] + ages[1:]) / 2),
                }
            )
            since = closes
    return pd.DataFrame(rows)


def _legal_age(stock: Stock, group: Group, size_limit_in: float) -> Array:
    return group.growth.age(stock.fork_length_cm(checks.number("size_limit_in", size_limit_in)))


def _hazards(
    stock: Stock,
    group: Group,
    size_limit_in: float,
    f_monthly: float,
    hooking: HookingLike,
    ages: Array,
) -> Array:
    """Mortality summed up to each age, in three rows: natural, after release, and by landing."""
    f = checks.number("f_monthly", f_monthly)
    model, level = resolve_hooking(stock, hooking)
    sublegal_until = np.minimum(ages, _legal_age(stock, group, size_limit_in))
    return np.array(
        [
            natural_hazard(group, stock.recruit_age_months, ages),
            f * checks.number("hooking", level) * exposure(stock, group, sublegal_until, model),
            f * (exposure(stock, group, ages) - exposure(stock, group, sublegal_until)),
        ]
    )
