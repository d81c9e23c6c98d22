"""Single steps of the model, to call on their own or to see worked as tables."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric import tables
from eumetric._core import checks, old_names
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric._core.numerics import ratio
from eumetric.coast import model
from eumetric.coast.arrays import Life
from eumetric.coast.axes import AGES, FISHED_AGES, ByAge
from eumetric.coast.doubts import doubt_survival
from eumetric.coast.records import MATURATION
from eumetric.coast.scenario import Scenario

SHAKER_COLUMNS = {
    "stock": tables.Label(),
    "age": tables.Number(whole=True),
    "run": tables.Number(),
    "harvest_rate": tables.Proportion(),
    "vulnerable": tables.Proportion(),
}


def returns_per_recruit(natural_survival: ArrayLike, maturation: ArrayLike) -> Array:
    """RecAtAge1: the mature fish that one age-1 fish becomes if none is caught (4.10 to 4.12).

    `natural_survival` is for ages 1 to 5. The last axis of `maturation` is ages 2 to 5.
    """
    survival = ByAge(tables.Proportion(), AGES).check("natural_survival", natural_survival)
    maturing = ByAge(MATURATION).rows("maturation", maturation)
    if maturing.shape[-1:] != (len(FISHED_AGES),):
        raise InputError(f"maturation needs values for ages 2 to 5; got shape {maturing.shape}")
    doubt_survival(survival)
    return model.ell_return(survival, np.moveaxis(maturing, -1, 0))


def age_one_fish(scenario: Scenario, stock: str, spawners: ArrayLike, year: int) -> Array:
    """A stock's production curve in one year: age-1 fish from these spawners, before EV.

    The number of spawners given, times the number of stocks, may be 100 million.
    """
    checks.instance("scenario", scenario, Scenario)
    row = scenario.stock_codes.index(scenario.stock(stock).code)
    t = scenario._position(year)
    numbers = checks.numbers("spawners", spawners)
    checks.within_limit("spawners x stocks", numbers.size * len(scenario.stocks))
    escapement = np.zeros((len(scenario.stocks), numbers.size))
    escapement[row] = numbers.ravel()
    produced = model.young(Life(scenario), t, escapement)
    return np.maximum(produced[row], 0).reshape(numbers.shape)[()]


@old_names.kept
def shaker_table(cohorts: pd.DataFrame, release_mortality: float) -> pd.DataFrame:
    """The working of Table 4.4, for one fishery.

    `cohorts` has the columns stock, age, run (fish), harvest_rate and vulnerable. The result adds
    catch, stock_weight, legal and sublegal (the run, weighted by stock), sublegal_share and
    shakers (deaths).
    """
    mortality = checks.proportion("release_mortality", release_mortality)
    rows = tables.read_frame("cohorts", cohorts, SHAKER_COLUMNS, key=["stock", "age"]).rows
    run, vulnerable = rows.run.to_numpy(), rows.vulnerable.to_numpy()
    catch = run * rows.harvest_rate.to_numpy() * vulnerable

    age, stock = pd.factorize(rows.age)[0], pd.factorize(rows.stock)[0]
    checks.within_limit("ages x stocks", (age.max() + 1) * (stock.max() + 1))
    grids = np.zeros((4, age.max() + 1, stock.max() + 1, 1))
    grids[:, age, stock, 0] = run, catch, vulnerable, 1 - vulnerable
    found = model.shakers(grids[0], grids[1], grids[2], grids[3], mortality)
    sublegal = found.short[age, stock, 0]
    return cohorts.assign(
        catch=catch,
        stock_weight=found.p[0, stock, 0],
        legal=found.legal[age, stock, 0],
        sublegal=sublegal,
        sublegal_share=ratio(sublegal, sublegal.sum()),
        shakers=found.deaths[age, stock, 0],
    )
