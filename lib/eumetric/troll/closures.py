"""Close the grounds where undersized fish are thickest."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from eumetric import catch
from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric.troll.stock import Stock


def close_areas(days_fished: ArrayLike, shakers: ArrayLike, closed: ArrayLike) -> float:
    """Shakers hooked when the `closed` areas' days move to the others, in proportion to theirs."""
    days, shakers = checks.numbers("days_fished", days_fished), checks.numbers("shakers", shakers)
    flags = np.asarray(closed, dtype=object)
    true_or_false = all(isinstance(flag, bool | np.bool_) for flag in flags.flat)
    if not true_or_false or not days.shape == shakers.shape == flags.shape:
        raise InputError("days_fished, shakers and closed (True or False) need one entry an area")
    closed = flags.astype(bool)
    if not days[~closed].sum():
        raise InputError("closed must leave open at least one area that is fished")
    return float(shakers[~closed].sum() * days.sum() / days[~closed].sum())


def closure_factor(
    catch_ratio: ArrayLike, f_monthly: ArrayLike, m_monthly: ArrayLike, season_months: ArrayLike
) -> Array:
    """Funk's G: the factor on F that cuts a season's catch to `catch_ratio` of what it was."""
    ratio = checks.proportions("catch_ratio", catch_ratio)
    f = checks.numbers("f_monthly", f_monthly, positive=True)
    m = checks.numbers("m_monthly", m_monthly)
    months = checks.numbers("season_months", season_months, positive=True)
    checks.common_shape(catch_ratio=ratio, f_monthly=f, m_monthly=m, season_months=months)
    taken = ratio * catch.baranov(1, f * months, m * months)
    return np.minimum(catch.solve_f_from_start(taken, 1, m * months) / (f * months), 1)


def shelter_ages(stock: Stock, ages: int | Collection[int], factor: float) -> Stock:
    """The same stock, with the selectivity of these ages multiplied by `factor`."""
    checks.instance("stock", stock, Stock)
    factor = checks.proportion("factor", factor)
    chosen = (ages,) if (entries := checks.listed(ages)) is None else entries
    for age in chosen:
        checks.choice("each of ages", age, [season.age for season in stock.seasons])
    seasons = [
        replace(season, selectivity=season.selectivity * factor) if season.age in chosen else season
        for season in stock.seasons
    ]
    return replace(stock, seasons=seasons)
