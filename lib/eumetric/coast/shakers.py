"""Deaths of fish released for being too small (equations 4.19 to 4.25)."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from eumetric import tables
from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.numerics import ratio

COHORTS = (-3, -2)
COLUMNS = {
    "stock": tables.Label(),
    "age": tables.Number(whole=True),
    "run": tables.Number(),
    "harvest_rate": tables.Proportion(),
    "vulnerable": tables.Proportion(),
}


class Steps(NamedTuple):
    """The six steps, on the axes age x stock x game, which may follow an axis of fisheries."""

    stock_weight: Array
    legal: Array
    sublegal: Array
    encounter_rate: Array
    shakers: Array


def steps(
    fish: Array, catch: Array, vulnerable: Array, too_small: Array, mortality: Array | float
) -> Steps:
    """Share out a fishery's shaker deaths, from its catch of each cohort."""
    of_stock = catch.sum(axis=-3, keepdims=True)
    total = of_stock.sum(axis=-2, keepdims=True)
    stock_weight = ratio(of_stock, total)
    met = stock_weight * fish
    legal, sublegal = met * vulnerable, met * too_small
    all_legal = legal.sum(axis=COHORTS, keepdims=True)
    encounter_rate = ratio(sublegal.sum(axis=COHORTS, keepdims=True), all_legal)
    shakers = sublegal * (mortality * ratio(total, all_legal))
    return Steps(stock_weight, legal, sublegal, encounter_rate, shakers)


def shaker_table(cohorts: pd.DataFrame, shaker_mortality: float) -> pd.DataFrame:
    """The working of Table 4.4, for one fishery.

    `cohorts` has the columns stock, age, run (fish), harvest_rate and vulnerable. The result adds
    catch, stock_weight, legal and sublegal (the run, weighted by stock), sublegal_share and
    shakers (deaths).
    """
    mortality = checks.proportion("shaker_mortality", shaker_mortality)
    rows = tables.read_frame("cohorts", cohorts, COLUMNS, key=["stock", "age"]).rows
    run, vulnerable = rows.run.to_numpy(), rows.vulnerable.to_numpy()
    catch = run * rows.harvest_rate.to_numpy() * vulnerable

    age, stock = pd.factorize(rows.age)[0], pd.factorize(rows.stock)[0]
    grids = np.zeros((4, age.max() + 1, stock.max() + 1, 1))
    grids[:, age, stock, 0] = run, catch, vulnerable, 1 - vulnerable
    found = steps(grids[0], grids[1], grids[2], grids[3], mortality)
    sublegal = found.sublegal[age, stock, 0]
    return cohorts.assign(
        catch=catch,
        stock_weight=found.stock_weight[0, stock, 0],
        legal=found.legal[age, stock, 0],
        sublegal=sublegal,
        sublegal_share=ratio(sublegal, sublegal.sum()),
        shakers=found.shakers[age, stock, 0],
    )
