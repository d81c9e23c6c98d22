"""Prices, costs and the fleet's returns."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import ConvergenceError, InputError
from eumetric._core.units import MILLION
from eumetric.crab.plan import in_year
from eumetric.crab.results import Run, Yearly
from eumetric.crab.simulation import simulate

LARGEST_RESPONSE = 10.0
LINE_THROUGH = np.array([0.0, 2.0])


def size_premium(weight: Array, usual_weight: Array, size_response: Array) -> Array:
    """The factor by which mean weight moves the price. It is 1 where nothing was weighed."""
    weighed = (weight > 0) & (usual_weight > 0)
    return (np.where(weighed, weight, 1) / np.where(weighed, usual_weight, 1)) ** size_response


def earnings(run: Run, size_response: ArrayLike = 0.0, reference: Run | None = None) -> Yearly:
    """A run's price_cents_per_lb, revenue_usd, cost_usd and return_usd in each year.

    The price changes by `size_response` per cent for each per cent by which the catch's mean
    weight differs from that of `reference` in the same year. The reference is by default the
    run's stock, simulated as recorded. `size_response` broadcasts with the run's scenarios.
    Years after the market's last repeat it.
    """
    if not isinstance(run, Run) or not isinstance(reference, Run | None):
        raise InputError("run and reference must be results of crab.simulate")
    market = run.stock.market
    if market is None:
        raise InputError("this stock has no market: give it a crab.Market, or a table 'market'")
    response = checks.numbers("size_response", size_response, maximum=LARGEST_RESPONSE)
    catch_lb, weight = run.array("catch_lb"), run.array("mean_weight_lb")
    usual = _usual_weight(run, reference) if response.any() else weight
    shape = checks.common_shape(run=weight[..., 0], size_response=response, reference=usual[..., 0])
    if response.any() and (unpriced := (weight > 0) & (usual == 0)).any():
        raise InputError(
            f"the reference caught nothing in {run.years[np.nonzero(unpriced)[-1][0]]}, so there "
            "is no usual weight to price against; give another reference"
        )

    k = np.arange(len(run.years))
    supply = in_year(market.other_catch_million_lb, k) + catch_lb / MILLION
    glut = np.where(supply > 0, supply, 1) ** market.price_flexibility
    price = in_year(market.price_scale, k) * glut * size_premium(weight, usual, response[..., None])
    revenue = price * catch_lb / 100
    cost = in_year(market.cost_usd_per_potlift, k) * run.array("potlifts")
    columns = {
        "price_cents_per_lb": price,
        "revenue_usd": revenue,
        "cost_usd": cost,
        "return_usd": revenue - cost,
    }
    return Yearly(run.years, shape, columns)


def break_even(
    run: Run,
    versus: Run,
    years: ArrayLike | None = None,
    *,
    method: str = "exact",
    reference: Run | None = None,
) -> float:
    """The lowest size response at which two single runs have the same mean return over `years`.

    The method "line" draws a straight line through the responses 0 and 2, as Reeves and Marasco
    did. If the returns do not cross between 0 and 10, this raises a ConvergenceError.
    """
    checks.choice("method", method, ("exact", "line"))
    given = (run, versus) if reference is None else (run, versus, reference)
    if not all(isinstance(one, Run) and not one.shape for one in given):
        raise InputError("run, versus and reference must each be a single run of crab.simulate")
    reference = reference or simulate(run.stock, years=max(len(run.years), len(versus.years)))

    def lead(response: ArrayLike) -> Array:
        ours, theirs = (earnings(one, response, reference) for one in (run, versus))
        return ours.mean("return_usd", years) - theirs.mean("return_usd", years)

    def straight_lead(response: ArrayLike) -> Array:
        start, end = lead(LINE_THROUGH)
        return start + (end - start) * np.asarray(response) / LINE_THROUGH[1]

    curve = lead if method == "exact" else straight_lead
    # Two powers can cross twice, so look along the whole range for the first change of sign.
    responses = np.linspace(0, LARGEST_RESPONSE, 201)
    crossings = np.flatnonzero(np.diff(np.sign(curve(responses))))
    if not crossings.size:
        raise ConvergenceError(
            f"the returns do not cross at any size response from 0 to {LARGEST_RESPONSE:g}"
        )
    return brentq(curve, *responses[crossings[0] : crossings[0] + 2])


def _usual_weight(run: Run, reference: Run | None) -> Array:
    count = len(run.years)
    reference = reference or simulate(run.stock, years=count)
    if not np.array_equal(reference.years[:count], run.years):
        raise InputError(f"reference must start in {run.years[0]} and reach {run.years[-1]}")
    return reference.array("mean_weight_lb")[..., :count]
