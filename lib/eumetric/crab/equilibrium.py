"""The long run at fixed recruitment."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric._core.units import MONTHS_PER_YEAR
from eumetric.crab.simulation import simulate
from eumetric.crab.stock import Stock


def yield_per_recruit(
    stock: Stock,
    size_limit_in: ArrayLike,
    f_annual: ArrayLike,
    handling_mortality: ArrayLike | None = None,
    *,
    months: Sequence[int] | None = None,
) -> Array:
    """Pounds landed for each male recruit, when every year is alike. The arguments broadcast.

    `f_annual` is the year's fishing mortality on fully available males. It is shared equally
    among `months` (1 to 12), or by default like the effort of the record's last fished year.
    """
    checks.instance("stock", stock, Stock)
    limit = checks.numbers("size_limit_in", size_limit_in)
    f = checks.numbers("f_annual", f_annual)
    checks.common_shape(size_limit_in=limit, f_annual=f)
    # With a catchability of 1, and one pot-lift a year, the effort multiplier is F.
    steady = replace(
        stock,
        catchability=np.ones(1),
        potlifts=_monthly_shares(stock, months)[None],
        month_limit_in=np.zeros(()),
        market=None,
    )
    run = simulate(
        steady,
        limit,
        f,
        handling_mortality=handling_mortality,
        male_recruits=1.0,
        years=len(stock.ages),
    )
    return run.array("catch_lb")[..., -1].copy()[()]


def _monthly_shares(stock: Stock, months: Sequence[int] | None) -> Array:
    if months is None:
        fished = stock.potlifts[stock.potlifts.any(axis=1)]
        if not len(fished):
            raise InputError("the stock is never fished, so give the months of its season")
        return fished[-1] / fished[-1].sum()
    chosen = np.unique(checks.numbers("months", months, minimum=1, maximum=MONTHS_PER_YEAR))
    if not chosen.size or (chosen % 1).any():
        raise InputError(f"months must list whole numbers from 1 to 12; got {months!r}")
    return np.isin(np.arange(MONTHS_PER_YEAR) + 1, chosen) / chosen.size
