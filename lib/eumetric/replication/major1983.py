"""Major (1983): every printed number that the library can compute.

The model rounds nothing, and gives the result, the growth rates of Table 2, the schedule of Table 3
and the ratios of Table 6. Major worked Tables 4 and 5 from his rounded Tables 2 and 3. We repeat
that as side arithmetic, and `own_cells` gives what the model has in their place.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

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
    yield from _by_cell(base.cells, t2_g=base.cells.growth_monthly).items()
    yield from _tables_4_5(base.cells)
    yield from _table_6(stock, catch, base.ratio)
    for study in major.table("gillnet_studies").itertuples():
        yield f"gillnet_{study.study}", study.ratio / (1 + major.constants().unseen_per_immature)


def own_cells() -> pd.Series:
    """The entries of Tables 4 and 5 by their ids, from the model itself with nothing rounded."""
    cells = bycatch.yield_loss(bycatch.major_1983(), bycatch.catch_1979()).cells
    return _by_cell(
        cells,
        t4_n=cells.catch_fish,
        t4_kg=cells.catch_kg,
        t4_p=cells.catch_kg / cells.catch_kg.sum(),
        t5_h=np.log(cells.ratio) / cells.months,
        t5_x=np.log(cells.ratio),
    )


def _by_cell(cells: pd.DataFrame, **columns: ArrayLike) -> pd.Series:
    """Columns with an entry for each cell, end to end and labelled by the scorecard's ids."""
    ids = [f"{prefix}_{name}" for prefix in columns for name in _names(cells)]
    return pd.Series(np.concatenate(list(columns.values())), ids)


def _names(cells: pd.DataFrame) -> list[str]:
    return [f"q{c.quarter}_{c.sex}_{c.ocean_age}_{c.return_age}" for c in cells.itertuples()]


def _printed() -> pd.Series:
    return major.table("published").set_index("id").printed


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


def _tables_4_5(cells: pd.DataFrame) -> Rows:
    """Table 4 splits each class by the printed Table 3, and Table 5 takes the printed rates."""
    classes = cells.groupby(["quarter", "sex", "ocean_age"])
    cells = cells.assign(
        earliest_return_age=classes.return_age.transform("min"),
        class_fish=classes.catch_fish.transform("sum"),
    ).merge(major.table("printed_schedule"), validate="many_to_one")
    m = major.constants().displayed_m_monthly
    fish = cells.class_fish * cells.share
    weight = fish * cells.sea_weight_kg
    net_growth = _printed()[[f"t2_g_{name}" for name in _names(cells)]].to_numpy() - m
    yield from _by_cell(
        cells,
        t4_w=cells.sea_weight_kg,
        t4_n=fish,
        t4_kg=weight,
        t4_p=weight / weight.sum(),
        t5_q=np.full(len(cells), m),
        t5_h=net_growth,
        t5_x=net_growth * cells.months,
    ).items()
    yield "ratio_from_table5", np.average(np.exp(net_growth * cells.months), weights=weight)


def _table_6(stock: bycatch.Stock, catch: pd.DataFrame, base_ratio: ArrayLike) -> Rows:
    """Each of its columns is worked out from others that were already rounded to two decimals."""
    printed = _printed()
    for test in major.table("sensitivity_tests").itertuples():
        if test.variable == "mean_return_age":
            # The age compositions are lost, so only the arithmetic on these rows can be checked.
            start, before, ratio = printed["mean_age"], printed["ratio"], test.printed_ratio
        else:
            start, before = getattr(stock, test.variable), base_ratio
            ratio = bycatch.yield_loss(stock, catch, **{test.variable: test.value}).ratio
            yield f"t6_{test.test}", ratio
        cause = 100 * (test.value / start - 1)
        effect = 100 * (np.round(ratio, 2) / np.round(before, 2) - 1)
        yield f"t6_{test.test}_var", cause
        yield f"t6_{test.test}_pct", effect
        yield f"t6_{test.test}_sens", np.round(effect, 2) / np.round(cause, 2)


SIDE = (
    "catch_kg|cells|chinook_total|gillnet_.*|ratio_from_table5|t[145]_.*|t6_(young|old).*",
    # A fish with one age left to it returns then, whatever the model.
    "t3_.*_from5_at5",
    # These growth rates are a cap or the floor, which are inputs.
    "t2_g_q[12]_(fe)?male_(2_2|3_3|5_5)",
)
PAPER = Paper(
    title="Major (1983): chinook caught in Bering Sea trawls",
    chapter=3,
    claim=(
        "The model gives the ratio, Table 2's growth rates and Table 6's tests of growth and "
        "mortality to the printed digit, with nothing fitted. Table 3 needs the paper's rounded M, "
        "and allows for the rounding of its inputs. Tables 4 and 5 are side arithmetic on the "
        "printed Tables 2 and 3: the model's own unrounded cells match 211 of their 493 entries. "
        "The final range cannot be rebuilt."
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
    side="|".join(SIDE),
)
