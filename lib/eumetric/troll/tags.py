"""Virtual population analysis of a salmon brood, whose fish also leave by maturing."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric import age_lists
from eumetric._core import checks
from eumetric._core.errors import InputError
from eumetric._core.units import MONTHS_PER_YEAR
from eumetric.catch import solve_f


def back_calculate(
    catch: ArrayLike,
    matured: ArrayLike,
    m_monthly: float,
    season_months: float,
    *,
    ages: ArrayLike | None = None,
) -> pd.DataFrame:
    """Monthly F at each of a run of ages, working back from the oldest.

    `catch` is taken on the rearing grounds during the season, and `matured` fish leave when it
    closes. Both run from the youngest age to the oldest, after which no fish remain. The columns
    are catch, matured, at_opening, at_closing and f_monthly.

    As in `cohort.vpa`, a gap is an InputError if it shows in `ages` or in the index of a Series.
    """
    ages = age_lists.consecutive_ages(catch, ages)
    catch, matured = age_lists.filled("catch", catch, ages), age_lists.filled("matured", matured)
    m = checks.number("m_monthly", m_monthly)
    months = checks.number("season_months", season_months, positive=True, maximum=MONTHS_PER_YEAR)
    if catch.shape != matured.shape:
        raise InputError("catch and matured must be lists with one entry for each age")
    rows, staying = [], 0.0
    for caught, leaving in zip(catch[::-1], matured[::-1], strict=True):
        at_closing = leaving + staying
        if caught and not at_closing:
            raise InputError("matured must be above 0 at the oldest age that has a catch")
        f = solve_f(caught, at_closing, m * months) / months
        with np.errstate(over="ignore", invalid="ignore"):
            at_opening = at_closing * np.exp((f + m) * months)
            staying = at_opening * np.exp(m * (MONTHS_PER_YEAR - months))
        if not np.isfinite(staying):
            raise InputError(f"the numbers overflow; is m_monthly, {m:g}, a rate per month?")
        rows.append((caught, leaving, at_opening, at_closing, f))
    columns = ["catch", "matured", "at_opening", "at_closing", "f_monthly"]
    return pd.DataFrame(rows[::-1], columns=columns)
