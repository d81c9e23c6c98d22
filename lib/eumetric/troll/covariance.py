"""Analysis of covariance from sums of squares, which are all that survives of Funk's hook trial."""

import math

import pandas as pd
from scipy.special import fdtrc

from eumetric._core import checks
from eumetric._core.errors import InputError

SUMS = ["df", "sxx", "sxy", "syy"]


def compare_regressions(within: pd.DataFrame, between: pd.Series) -> pd.DataFrame:
    """Test whether several regression lines differ in slope, and then in height.

    `within` has a row for each treatment and `between` is the row among their means, each with
    df, sxx, sxy and syy. The result adds the rows separate, pooled, total, slopes and
    adjusted_means, and the columns slope, residual_df, ss, ms, f_ratio and p_value.
    """
    if not (isinstance(within, pd.DataFrame) and isinstance(between, pd.Series)):
        raise InputError("within must be a DataFrame, and between a Series")
    if len(within) < 2 or not set(SUMS) <= set(within.columns) & set(between.index):
        raise InputError(f"within needs two or more rows, and both arguments need {SUMS}")
    checks.numbers("df", within.df, minimum=2)
    checks.numbers("sxx", within.sxx, positive=True)
    for name in SUMS:
        lowest = -math.inf if name == "sxy" else 0
        checks.numbers(name, within[name], minimum=lowest)
        checks.number(f"the {name} of between", between[name], minimum=lowest)
    table = within[SUMS].astype(float)
    table.loc["pooled"] = table.sum()
    table.loc["total"] = table.loc["pooled"] + between[SUMS].astype(float)
    table["slope"] = table.sxy / table.sxx
    table["residual_df"] = table.df - 1
    table["ss"] = table.syy - table.slope * table.sxy

    left = ["residual_df", "ss"]
    table.loc["separate", left] = table.loc[within.index, left].sum()
    tests = {"slopes": ("pooled", "separate"), "adjusted_means": ("total", "pooled")}
    for name, (simpler, richer) in tests.items():
        table.loc[name, left] = table.loc[simpler, left] - table.loc[richer, left]
    table["ms"] = table.ss / table.residual_df
    for name, (_, richer) in tests.items():
        ratio = table.ms[name] / table.ms[richer]
        p_value = fdtrc(table.residual_df[name], table.residual_df[richer], ratio)
        table.loc[name, ["f_ratio", "p_value"]] = ratio, p_value
    return table
