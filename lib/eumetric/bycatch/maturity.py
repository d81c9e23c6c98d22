"""When fish at sea would have matured, worked back from the ages of those that came home."""

import numpy as np
import pandas as pd
from scipy.special import softmax

from eumetric import checks
from eumetric.bycatch.stock import SEXES, Stock
from eumetric.checks import Array


def shares_at_sea(inshore_shares: Array, ages: Array, m_annual: Array, tilt: Array) -> Array:
    """Shares by age of return, along the first axis. An age that is out of reach has a share of 0.

    Each year at sea thins a group by exp(-M), so we multiply by exp(M) a year to undo it.
    """
    with np.errstate(divide="ignore"):
        return softmax(np.log(inshore_shares) + (m_annual + tilt) * ages, axis=0)


def maturity_schedule(stock: Stock, m_annual: float | None = None) -> pd.DataFrame:
    """The share of fish at sea that are bound to return at each ocean age (Major's Table 3).

    The columns are sex, earliest_return_age (the first age still open to the fish), return_age
    and share. `m_annual` is natural mortality per year, by default the stock's.
    """
    checks.instance("stock", stock, Stock)
    m = checks.number("m_annual", stock.m_annual if m_annual is None else m_annual)
    rows = []
    for sex in SEXES:
        run = sorted((fish.ocean_age, fish.share) for fish in stock.inshore if fish.sex == sex)
        for first, (earliest, _) in enumerate(run):
            ages, inshore = map(np.array, zip(*run[first:], strict=True))
            if inshore.any():
                shares = shares_at_sea(inshore, ages, np.array(m), np.array(stock.maturity_tilt))
                rows += [(sex, earliest, *pair) for pair in zip(ages, shares, strict=True)]
    return pd.DataFrame(rows, columns=["sex", "earliest_return_age", "return_age", "share"])
