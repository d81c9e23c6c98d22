"""Major (1983): every printed number that the library can compute.

The result rounds nothing. The paper's tables each round in their own way, which we copy here.
"""

import numpy as np
import pandas as pd

from eumetric import bycatch
from eumetric._core.units import MONTHS_PER_YEAR
from eumetric.bycatch import major
from eumetric.replication.score import Paper, Rows


def compute() -> Rows:
    stock, catch = bycatch.major_1983(), bycatch.catch_1979()
    base = bycatch.yield_loss(stock, catch)
    yield "ratio", base.ratio
    yield "catch_kg", base.catch_kg
    yield "loss_kg", np.round(base.ratio, 2) * np.round(base.catch_kg)
    yield "cells", len(base.cells)
    yield "t4_total_fish", base.catch_fish
    yield "mean_age", base.mean_return_age
    yield from _table_1(stock, catch)
    yield from _table_3(stock)
    yield from _tables_2_4_5(base.cells)
    yield from _table_6(stock, catch, base)
    for study in major.table("gillnet_studies").itertuples():
        yield f"gillnet_{study.study}", study.ratio / (1 + major.constants().unseen_per_immature)


def _table_1(stock: bycatch.Stock, catch: pd.DataFrame) -> Rows:
    given = major.constants()
    yield "chinook_total", given.salmon_caught * given.chinook_share
    yield "t1_total", catch.catch.sum()
    western = stock.stock_share * catch.catch
    yield "t1_total_west", np.floor(western + 0.5).sum()
    for row, fish in zip(catch.itertuples(), western, strict=True):
        yield f"t1_q{row.quarter}_{row.sex}_{row.ocean_age}", fish


def _table_3(stock: bycatch.Stock) -> Rows:
    m_annual = MONTHS_PER_YEAR * major.constants().displayed_m_monthly
    for row in bycatch.maturity_schedule(stock, m_annual).itertuples():
        yield f"t3_{row.sex}_from{row.earliest_return_age}_at{row.return_age}", row.share


def _tables_2_4_5(cells: pd.DataFrame) -> Rows:
    """Table 4 splits each class by the printed Table 3, and Table 5 uses three-decimal rates."""
    classes = cells.groupby(["quarter", "sex", "ocean_age"])
    cells = cells.assign(
        earliest_return_age=classes.return_age.transform("min"),
        class_fish=classes.catch_fish.transform("sum"),
    ).merge(major.table("printed_schedule"), validate="many_to_one")
    m = major.constants().displayed_m_monthly
    fish = cells.class_fish * cells.share
    weight = fish * cells.sea_weight_kg
    net_growth = cells.growth_monthly.round(3) - m
    columns = {
        "t2_g": cells.growth_monthly,
        "t4_w": cells.sea_weight_kg,
        "t4_n": fish,
        "t4_kg": weight,
        "t4_p": weight / weight.sum(),
        "t5_q": np.full(len(cells), m),
        "t5_h": net_growth,
        "t5_x": net_growth * cells.months,
    }
    names = [f"q{c.quarter}_{c.sex}_{c.ocean_age}_{c.return_age}" for c in cells.itertuples()]
    for prefix, values in columns.items():
        yield from zip((f"{prefix}_{name}" for name in names), values, strict=True)
    yield "ratio_from_table5", np.average(np.exp(columns["t5_x"]), weights=weight)


def _table_6(stock: bycatch.Stock, catch: pd.DataFrame, base: bycatch.YieldLoss) -> Rows:
    """Each of its columns is worked out from others that were already rounded to two decimals."""
    for test in major.table("sensitivity_tests").itertuples():
        if test.variable == "mean_return_age":
            # The age compositions are lost, so only the arithmetic on these rows can be checked.
            start, ratio = np.round(base.mean_return_age, 2), test.printed_ratio
        else:
            start = getattr(stock, test.variable)
            ratio = bycatch.yield_loss(stock, catch, **{test.variable: test.value}).ratio
            yield f"t6_{test.test}", ratio
        cause = 100 * (test.value / start - 1)
        effect = 100 * (np.round(ratio, 2) / np.round(base.ratio, 2) - 1)
        yield f"t6_{test.test}_var", cause
        yield f"t6_{test.test}_pct", effect
        yield f"t6_{test.test}_sens", np.round(effect, 2) / np.round(cause, 2)


PAPER = Paper(
    title="Major (1983): chinook caught in Bering Sea trawls",
    chapter=3,
    claim=(
        "To the printed digit, with nothing fitted, once each table's own rounding is copied. "
        "Table 3 also allows for the rounding of its inputs. Most rows are the steps of one sum, "
        "and ten are only arithmetic on printed numbers."
    ),
    headlines=(
        "ratio",
        "catch_kg",
        "loss_kg",
        "t6_growth_low",
        "t6_growth_high",
        "t6_mort_low",
        "t6_mort_high",
        "range_low",
        "range_high",
    ),
    compute=compute,
)
