"""Recover, from the printed results, the inputs that the paper misprints or leaves out.

The paper prints no catch in pounds, but revenue over price gives it.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize import brentq, least_squares

from eumetric import crab
from eumetric._core.checks import Array
from eumetric._core.errors import ConvergenceError
from eumetric._core.units import MILLION
from eumetric.crab import reeves
from eumetric.replication.reeves1980.options import RESPONSES, cells

EARLY_YEARS = range(1970, 1975)
# Candidates for the availability under a 7-inch limit: the first age caught, and its share.
SEVEN_INCH_CURVES = ((9, 1.0), (9, 0.5), (10, 1.0), (10, 0.5), (11, 1.0))


def printed(response: int = 0) -> pd.DataFrame:
    """The printed results by option and year, in printed units, with catch_million_lb added."""
    chosen = cells().query(f"response == {response}")
    results = chosen.pivot(index=["option", "year"], columns="quantity", values="printed")
    return results.assign(catch_million_lb=100 * results.gross_revenue / results.price)


def calibrate(stock: crab.Stock) -> crab.Stock:
    """Fit all that is calibrated, each part to the digits that `data/reeves1980/` keeps.

    The result does not depend on the values that `stock` has for those inputs.
    """
    results = printed()
    stock = reeves.as_printed(stock)
    stock = _with_males(stock, initial_males(stock, results).round(2))
    stock = _with_last_q(stock, round(last_catchability(stock, results), 7))
    fitted = market(stock, results).round(2)
    flexibility = _flexibility(stock)
    stock = replace(
        stock, market=crab.Market(**fitted.to_dict("series"), price_flexibility=flexibility)
    )
    return _with_seven_inches(stock, *seven_inch_misses(stock).idxmin())


def initial_males(stock: crab.Stock, results: pd.DataFrame) -> Array:
    """Millions of males aged 6 to 10 in 1970, by least squares on relative errors.

    The targets are the catch and mean weight of 1970-74, under the 6.5 and 5.25 inch limits.
    """
    early = results.loc[[(name, year) for name in ("actual", "limit525") for year in EARLY_YEARS]]
    target = np.concatenate([MILLION * early.catch_million_lb, early.mean_weight])

    def errors(millions: Array) -> Array:
        run = crab.simulate(_with_males(stock, millions), [6.5, 5.25], years=len(EARLY_YEARS))
        return np.ravel([run.array("catch_lb"), run.array("mean_weight_lb")]) / target - 1

    start = stock.males.initial_crabs[np.isin(stock.ages, reeves.CALIBRATED_AGES)] / MILLION
    fit = least_squares(errors, start, bounds=(0, np.inf))
    if not fit.success:
        raise ConvergenceError(f"the initial males could not be fitted: {fit.message}")
    return fit.x


def last_catchability(stock: crab.Stock, results: pd.DataFrame) -> float:
    """The catchability per pot-lift that lands the actual run's catch of 1979."""
    target = MILLION * results.catch_million_lb["actual", 1979]

    def excess(q: float) -> float:
        return crab.simulate(_with_last_q(stock, q)).array("catch_lb")[-1] - target

    return brentq(excess, 0, 1e-5, xtol=1e-12)


def market(stock: crab.Stock, results: pd.DataFrame) -> pd.DataFrame:
    """Each year's price curve, through the price and catch of two runs, and its cost."""
    small, large = results.loc["actual"].copy(), results.loc["limit525"]
    cost = MILLION * (small.gross_revenue - small.annual_return) / stock.potlifts.sum(axis=1)
    # The actual run's printed price for 1978 is off the curve through all the others.
    small.loc[1978] = results.loc["limit600", 1978]
    flexibility = _flexibility(stock)
    supply_ratio = (large.price / small.price) ** (1 / flexibility)
    other = (large.catch_million_lb - supply_ratio * small.catch_million_lb) / (supply_ratio - 1)
    columns = {
        "price_scale": small.price / (other + small.catch_million_lb) ** flexibility,
        "other_catch_million_lb": other,
        "cost_usd_per_potlift": cost,
    }
    return pd.DataFrame(columns)


def seven_inch_misses(stock: crab.Stock) -> pd.Series:
    """For each candidate curve, its worst relative error in the long second season's revenue."""
    effort = reeves.table("option_effort").query("pattern == 'extended2x'")
    target = MILLION * np.array([printed(r).gross_revenue["extended2x"] for r in RESPONSES])
    actual, misses = crab.simulate(stock), {}
    for curve in SEVEN_INCH_CURVES:
        run = crab.simulate(_with_seven_inches(stock, *curve), potlifts=effort)
        revenue = crab.earnings(run, RESPONSES, actual).array("revenue_usd")[:, -2:]
        misses[curve] = np.abs(revenue / target - 1).max()
    return pd.Series(misses)


def _flexibility(stock: crab.Stock) -> float:
    assert stock.market, "the paper's stock has a market"
    return stock.market.price_flexibility


def _with_males(stock: crab.Stock, millions: Array) -> crab.Stock:
    crabs = stock.males.initial_crabs.copy()
    crabs[np.isin(stock.ages, reeves.CALIBRATED_AGES)] = MILLION * millions
    return replace(stock, males=replace(stock.males, initial_crabs=crabs))


def _with_last_q(stock: crab.Stock, q: float) -> crab.Stock:
    return replace(stock, catchability=np.append(stock.catchability[:-1], q))


def _with_seven_inches(stock: crab.Stock, first_age: int, share: float) -> crab.Stock:
    curves = stock.availability.copy()
    curves[-1] = np.where(stock.ages == first_age, share, stock.ages > first_age)
    return replace(stock, availability=curves)
