r"""Major's model: grow and thin each caught fish until it would have reached the coast.

A **class** is the catch of one quarter, sex and ocean age. A **cell** is a class together with an
age :math:`a` at which it could have returned, :math:`\Delta t` later. Rates and times share a unit.

**Growth.** A steady rate :math:`g` joins the weight at sea to the weight at the coast:

.. math:: W_\text{coast} = W_\text{sea}\,e^{g\,\Delta t}, \qquad
    g = \frac{\ln(W_\text{coast} / W_\text{sea})}{\Delta t}

**Maturity.** The run has the share :math:`p_a` of each age. Undoing the deaths on the way gives the
share :math:`m_a` of a class that is bound to return at that age:

.. math:: m_a = \frac{p_a\,e^{M \Delta t_a}}{\sum_{a'} p_{a'}\,e^{M \Delta t_{a'}}}

**Loss.** Cell :math:`i` has :math:`C_i` fish, which is :math:`m_a` of its class, and the biomass
:math:`B_i = C_i W_\text{sea}`. Growth and death multiply that by :math:`e^{(g - M) \Delta t}`. So
the adult equivalents and the yield-loss ratio of the whole catch are

.. math:: N_\text{adult} = \sum_i C_i\,e^{-M \Delta t_i}

.. math:: \rho_\text{loss} = \frac{\sum_i B_i\,e^{(g_i - M)\,\Delta t_i}}{\sum_i B_i}

For one class with no limits on its growth, that is a sum over the ages of return:

.. math:: \rho_\text{loss} = \sum_a m_a\,e^{-M \Delta t_a}\,\frac{W_a}{W_\text{sea}}

With the schedule put in, :math:`M` cancels from the top, and it follows that

.. math:: \rho_\text{loss} = \frac{\sum_a p_a W_a}{W_\text{sea} \sum_a p_a\,e^{M \Delta t_a}}

.. math:: \frac{d \ln \rho_\text{loss}}{dM} = -\sum_a m_a\,\Delta t_a
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import softmax

from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric._core.units import MONTHS_PER_YEAR
from eumetric.bycatch.records import SEXES, Stock

MONTHS_PER_QUARTER = 3


def growth_rate(w_sea: Array, w_coast: Array, dt: Array) -> Array:
    """g, the steady rate that joins two weights."""
    return np.log(w_coast / w_sea) / dt


def maturity(p: Array, m: Array, dt: Array) -> Array:
    """m_a, with the ages along the first axis. Here `m` is the rate M."""
    # softmax(x) is exp(x) / sum(exp(x)), worked so that it cannot overflow.
    with np.errstate(divide="ignore"):
        return softmax(np.log(p) + m * dt, axis=0)


def survival(m: Array, dt: Array) -> Array:
    """The share of a cell that lives to return."""
    return np.exp(-m * dt)


def gain(g: Array, dt: Array) -> Array:
    """The factor by which a fish's weight grows."""
    return np.exp(g * dt)


class Cells(NamedTuple):
    """A catch split into cells. Arrays run over age of return, class, and a last axis for draws.

    A cell is `possible` if the run has that age, and the fish were caught before it came.
    """

    classes: dict[str, Array]
    catch: Array
    w_sea: Array
    return_age: Array
    years_later: Array
    possible: Array
    p: Array
    dt: Array
    raw_g: Array
    g: Array


def split(stock: Stock, catch: pd.DataFrame) -> Cells:
    """The cells of a checked catch table, in the paper's order whatever the table's."""
    quarter, sex, age, fish = (column.to_numpy() for _, column in catch.items())
    order = np.lexsort([age, sex != SEXES[0], quarter])
    caught = order[fish[order] > 0]
    quarter, sex, age, fish = quarter[caught], sex[caught], age[caught], fish[caught]
    classes = {"quarter": quarter, "sex": sex, "ocean_age": age}
    weights = {(one.quarter, one.sex, one.ocean_age): one.mean_weight_kg for one in stock.at_sea}
    w_sea = np.array([weights.get(key, np.nan) for key in zip(quarter, sex, age, strict=True)])
    _refuse(classes, fish, np.isnan(w_sea), "the stock has no mean weight at sea for that class")

    ages = sorted({run.ocean_age for run in stock.inshore})
    p, w_coast = np.zeros((2, len(ages), len(fish)))
    for run in stock.inshore:
        cell = ages.index(run.ocean_age), sex == run.sex
        p[cell], w_coast[cell] = run.share, run.mean_weight_kg
    return_age = np.array(ages)[:, None]
    years_later = return_age - age
    dt = MONTHS_PER_YEAR * years_later + stock.return_months - MONTHS_PER_QUARTER * (quarter - 0.5)
    # A fish caught at the very peak of the run has no time to grow, and counts as staying out.
    possible = (dt > 0) & (p > 0)
    _refuse(
        classes,
        fish,
        ~possible.any(axis=0),
        "the stock has no later age at which they could return",
    )

    dt, w_coast = np.where(possible, dt, 1), np.where(possible, w_coast, w_sea)
    raw_g = growth_rate(w_sea, w_coast, dt)
    g = np.maximum(raw_g, 0) if stock.no_weight_loss else raw_g
    for cap in stock.growth_caps:
        capped = (quarter == cap.quarter) & (sex == cap.sex) & (years_later == 0)
        g = np.where(capped, np.minimum(g, cap.max_growth_monthly), g)
    arrays = (fish, w_sea, return_age, years_later, possible, p * possible, dt, raw_g, g)
    return Cells(classes, *(np.atleast_2d(array)[..., None] for array in arrays))


def fates(
    cells: Cells, m_annual: Array, growth_multiplier: Array, maturity_tilt: Array
) -> tuple[Array, Array, Array]:
    """Each cell's share of its class, survival and gain in weight, for each draw of the inputs."""
    # The waits of one class differ by whole years, so ages serve as times in the schedule.
    share = maturity(cells.p, m_annual + maturity_tilt, cells.return_age)
    m_monthly, g = m_annual / MONTHS_PER_YEAR, growth_multiplier * cells.g
    return share, survival(m_monthly, cells.dt), gain(g, cells.dt)


def _refuse(classes: dict[str, Array], catch: Array, wrong: Array, reason: str) -> None:
    if wrong.any():
        quarter, sex, age, fish = (column[wrong.argmax()] for column in (*classes.values(), catch))
        raise InputError(
            f"catch has {fish:g} fish in quarter {quarter}, {sex}, ocean age {age}, but {reason}; "
            "correct the catch, or add to the stock's tables"
        )
