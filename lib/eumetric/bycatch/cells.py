"""Split a catch into cells: a class of the catch, and an age at which it could have returned."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from eumetric.bycatch.stock import QUARTERS, SEXES, Stock
from eumetric.checks import Array
from eumetric.errors import InputError
from eumetric.units import MONTHS_PER_YEAR

MONTHS_PER_QUARTER = MONTHS_PER_YEAR / len(QUARTERS)


@dataclass(frozen=True)
class Cells:
    """What does not change from draw to draw. Arrays run over classes, or over ages and classes.

    A cell is `possible` if the run has that age, and the fish were caught before it came.
    """

    quarter: Array
    sex: Array
    ocean_age: Array
    catch: Array
    sea_weight_kg: Array
    return_age: Array
    possible: Array
    inshore_share: Array
    months: Array
    raw_growth_monthly: Array
    growth_monthly: Array

    @property
    def years_later(self) -> Array:
        """Calendar years from capture to return."""
        return self.return_age - self.ocean_age


def split(stock: Stock, catch: pd.DataFrame) -> Cells:
    """The cells of a checked catch table, in the paper's order whatever the table's."""
    caught = sorted(
        (row for row in catch.to_numpy(object).tolist() if row[-1] > 0),
        key=lambda row: (row[0], SEXES.index(row[1]), row[2]),
    )
    columns = np.array(caught, object).reshape(-1, len(catch.columns)).T
    quarter, age = columns[[0, 2]].astype(int)
    sex, fish = columns[1].astype(str), columns[3].astype(float)
    weights = {(one.quarter, one.sex, one.ocean_age): one.mean_weight_kg for one in stock.at_sea}
    sea_weight = np.array([weights.get(tuple(row[:3]), np.nan) for row in caught])
    _refuse(caught, np.isnan(sea_weight), "the stock has no mean weight at sea for that class")

    return_ages = sorted({run.ocean_age for run in stock.inshore})
    return_age = np.array(return_ages)[:, None]
    share, inshore_weight = np.zeros((2, len(return_ages), len(caught)))
    for run in stock.inshore:
        place = return_ages.index(run.ocean_age), sex == run.sex
        share[place], inshore_weight[place] = run.share, run.mean_weight_kg
    mid_quarter = MONTHS_PER_QUARTER * (quarter - 0.5)
    months = MONTHS_PER_YEAR * (return_age - age) + stock.return_months - mid_quarter
    # A fish caught at the very peak of the run has no time to grow, and counts as staying out.
    possible = (months > 0) & (share > 0)
    _refuse(caught, ~possible.any(axis=0), "the stock has no later age at which they could return")

    months = np.where(possible, months, 1)
    raw = np.log(np.where(possible, inshore_weight / sea_weight, 1)) / months
    growth = np.maximum(raw, 0) if stock.no_weight_loss else raw
    for cap in stock.growth_caps:
        capped = (quarter == cap.quarter) & (sex == cap.sex) & (return_age == age)
        growth = np.where(capped, np.minimum(growth, cap.max_growth_monthly), growth)
    return Cells(
        quarter,
        sex,
        age,
        fish,
        sea_weight,
        return_age,
        possible,
        share * possible,
        months,
        raw,
        growth,
    )


def _refuse(caught: list[list[object]], wrong: Array, reason: str) -> None:
    if wrong.any():
        quarter, sex, age, fish = caught[wrong.argmax()]
        raise InputError(
            f"catch has {fish:g} fish in quarter {quarter}, {sex}, ocean age {age}, but {reason}; "
            "correct the catch, or add to the stock's tables"
        )
