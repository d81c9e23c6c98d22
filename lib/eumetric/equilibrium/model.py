r"""Close the loop from recruits to spawners and back, and find the reference points.

`eumetric.per_recruit` gives the yield :math:`Y/R` and the spawners :math:`S/R` of one recruit.

**F is a mean** over some ages, so the selectivity is scaled by its own mean over them:

.. math:: F_a = F\,s_a / \bar s

**The stock settles** where the recruits of its spawners make just those spawners again:

.. math:: S = R(S)\,\frac{S}{R}, \qquad Y = R(S)\,\frac{Y}{R}

**FMSY** gives the largest :math:`Y`. **Fcrash** is the least F at which the stock dies out. Even
with no crowding, a recruit then only just replaces itself:

.. math:: \alpha\,\frac{S}{R} = 1

**Steepness** :math:`h` is the share of the unfished recruits :math:`R_0` that come from a fifth of
the unfished spawners :math:`S_0`. It sets a Beverton-Holt curve:

.. math:: \alpha = \frac{4h}{1 - h}\,\frac{R_0}{S_0}, \qquad \beta = \frac{5h - 1}{(1 - h)\,S_0}

Kilograms per recruit are tonnes per thousand. So a curve takes tonnes, and gives thousands.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar

from eumetric import per_recruit
from eumetric._core import checks
from eumetric._core.errors import InputError, warn
from eumetric._core.units import RATE_ANNUAL
from eumetric.equilibrium.records import Assessed, Stock
from eumetric.recruitment import BevertonHolt, Curve, Ricker

# The successors of one unfished recruit in an empty sea. This many is a steepness of 0.996.
MOST_USUAL_COMPENSATION = 1000
CURVE_UNITS = "is the curve from tonnes of spawners to thousands of recruits, with weights in kg?"


def outcomes(stock: Stock | Assessed, f: ArrayLike, curve: Curve | None = None) -> pd.DataFrame:
    """A row for each `f`: yield_per_recruit_kg, spawners_per_recruit_kg and spawning_potential.

    With a recruitment `curve`, also the recruits_thousands, ssb_t and yield_t at which the stock
    settles. Yield leaves out the other fleet's. A Series keeps its labels.
    """
    stock = _as_stock(stock)
    _check_curve(stock, curve)
    rates = np.atleast_1d(RATE_ANNUAL.array("f", f))
    if rates.ndim > 1:
        raise InputError(f"f must be one number or a list; got shape {rates.shape}")
    index = f.index if isinstance(f, pd.Series) else None
    return pd.DataFrame(_settled(stock, rates, curve), index)


def reference_points(
    stock: Stock | Assessed, curve: Curve | None = None, *, spawning_potential: ArrayLike = 0.4
) -> pd.DataFrame:
    """The `outcomes` at Fmax, F0.1 and F40%, in rows of those names. `stock` may be a fit.

    `spawning_potential` may be any share, or several: [0.3, 0.35] gives F30% and F35%. A `curve`
    adds FMSY and Fcrash. A point that no fishing reaches has an infinite `f`, and blank outcomes.
    """
    stock = _as_stock(stock)
    _check_curve(stock, curve)
    life, scale = _life(stock), stock.f_at_age().max()
    fmax, f01 = per_recruit.fmax_and_f01(**_fishery(stock))
    points = {"Fmax": fmax / scale, "F0.1": f01 / scale}
    for share in checks.proportions("spawning_potential", spawning_potential).ravel():
        points[f"F{100 * share:g}%"] = per_recruit.f_at_spawning_potential(share, **life) / scale
    if curve is not None:
        crash = _f_crash(stock, curve)
        points |= {"FMSY": _f_msy(stock, curve, crash), "Fcrash": crash}
    f = pd.Series(points).rename_axis("point")
    reached = f[np.isfinite(f)]
    table = pd.DataFrame(_settled(stock, reached.to_numpy(), curve), reached.index)
    if curve is not None and "Fcrash" in reached:  # Rounding leaves a trace of a stock there.
        table.loc["Fcrash", ["recruits_thousands", "ssb_t", "yield_t"]] = 0.0
    return table.reindex(f.index).assign(f=f)


def from_steepness(
    stock: Stock | Assessed, steepness: float, unfished_recruits_thousands: float
) -> BevertonHolt:
    """This stock's Beverton-Holt curve of a given steepness, which is between 0.2 and 1."""
    h = checks.proportion("steepness", steepness)
    if not 0.2 < h < 1:
        raise InputError(f"steepness must be above 0.2 and below 1; got {h:g}")
    r0 = checks.number("unfished_recruits_thousands", unfished_recruits_thousands, positive=True)
    s0 = r0 * _unfished_per_recruit(_as_stock(stock))
    return BevertonHolt(alpha=4 * h / (1 - h) * r0 / s0, beta=(5 * h - 1) / ((1 - h) * s0))


def _settled(stock: Stock, f: ArrayLike, curve: Curve | None) -> dict[str, Any]:
    life, most_selected = _life(stock), np.multiply(f, stock.f_at_age().max())
    landed = per_recruit.yield_per_recruit(most_selected, **_fishery(stock))
    spawners = per_recruit.spawners_per_recruit(most_selected, **life)
    found = {
        "f": f,
        "yield_per_recruit_kg": landed,
        "spawners_per_recruit_kg": spawners,
        "spawning_potential": per_recruit.spawning_potential(most_selected, **life),
    }
    if curve is not None:
        recruits = curve.equilibrium_recruits(spawners)
        found |= {
            "recruits_thousands": recruits,
            "ssb_t": recruits * spawners,
            "yield_t": recruits * landed,
        }
    return found


def _f_crash(stock: Stock, curve: Curve) -> float:
    life = _life(stock)
    if curve.alpha * per_recruit.spawners_per_recruit(0, **life) <= 1:
        return 0.0
    share = 1 / (float(curve.alpha) * _unfished_per_recruit(stock))
    return per_recruit.f_at_spawning_potential(share, **life) / stock.f_at_age().max()


def _f_msy(stock: Stock, curve: Curve, crash: float) -> float:
    """The highest of the peaks, of which a Ricker curve or an odd selectivity may make several."""
    if crash == 0:
        return 0.0
    grid = per_recruit.SEARCH_GRID / stock.f_at_age().max()
    grid = np.append(grid[grid < crash], min(crash, 2 * grid[-1]))
    landed = _settled(stock, grid, curve)["yield_t"]
    best = max(landed.argmax(), 1)
    if math.isinf(crash) and landed[best] <= landed[-1] * (1 + per_recruit.ROUNDING):
        return math.inf
    peak = minimize_scalar(
        lambda f: -_settled(stock, f, curve)["yield_t"],
        bounds=(grid[best - 1], grid[min(best + 1, grid.size - 1)]),
        options={"xatol": 1e-10},
    )
    if peak.x * stock.f_at_age().max() > per_recruit.MOST_USUAL_F:
        warn(f"FMSY is {peak.x:.3g}, which is beyond any real fishery; treat it as not reached")
    return float(peak.x)


def _unfished_per_recruit(stock: Stock) -> float:
    return float(per_recruit.spawners_per_recruit(0, **_life(replace(stock, other_f=0.0))))


def _fishery(stock: Stock) -> dict[str, Any]:
    """The stock as `per_recruit` takes it for yield, where F is that of the most selected age."""
    return {
        "selectivity": stock.f_at_age() / stock.f_at_age().max(),
        "weight": stock.weight_kg if stock.catch_weight_kg is None else stock.catch_weight_kg,
        "m": stock.m,
        "plus_group": stock.plus_group,
        "other_f": stock.other_f,
    }


def _life(stock: Stock) -> dict[str, Any]:
    """The same for spawners."""
    return _fishery(stock) | {
        "weight": stock.weight_kg,
        "maturity": stock.maturity,
        "spawning_time": stock.spawning_time,
    }


def _as_stock(stock: Stock | Assessed) -> Stock:
    found = stock.stock() if isinstance(stock, Assessed) and callable(stock.stock) else stock
    if not isinstance(found, Stock):
        kind = type(stock).__name__
        raise InputError(f"stock must be an equilibrium.Stock or a fitted assessment; got {kind}")
    return found


def _check_curve(stock: Stock, curve: Curve | None) -> None:
    if curve is None:
        return
    checks.instance("curve", curve, BevertonHolt, Ricker)
    if np.ndim(curve.alpha) or np.ndim(curve.beta):
        raise InputError("curve must have one alpha and one beta; take several curves in a loop")
    compensation = curve.alpha * _unfished_per_recruit(stock)
    if compensation <= 1:
        warn(f"on this curve the stock dies out even with no fishing; {CURVE_UNITS}")
    elif curve.alpha * per_recruit.spawners_per_recruit(0, **_life(stock)) <= 1:
        warn("on this curve other_f alone wipes the stock out, so FMSY and Fcrash are 0")
    elif compensation > MOST_USUAL_COMPENSATION:
        warn(
            f"on this curve a recruit can replace itself {compensation:,.0f} times, so almost any "
            f"fishing seems safe; {CURVE_UNITS}"
        )
