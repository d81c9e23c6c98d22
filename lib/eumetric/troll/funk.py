"""Funk's stock, the other ways to read his paper, and the tables of his side studies."""

from dataclasses import replace

import numpy as np
import pandas as pd

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.paths import PaperTables
from eumetric._core.units import MONTHS_PER_YEAR
from eumetric.growth import LengthWeight, VonBertalanffy
from eumetric.troll.loading import read_seasons, read_stock
from eumetric.troll.records import Group, Season, Stock

_TABLES = PaperTables("funk1983")
table, constants, __getattr__ = _TABLES.table, _TABLES.constants, _TABLES.module_attribute
REARING_GROUNDS = {"lower": ["alaska"], "upper": ["alaska", "british_columbia"]}
CLOSURES = {"fairweather": ["2+3"], "plus_clarence": ["2+3", "9"]}


def funk_1983() -> Stock:
    """Columbia River fall chinook in the Alaska troll fishery, as Funk's program has them.

    The one departure is that prices move daily: `whole_month_prices` is off.
    """
    return read_stock(_TABLES.folder)


def grid() -> tuple[Array, Array]:
    """The size limits in inches, and the monthly F, at which the paper evaluates its model."""
    given = constants()
    limits = given.first_limit_in + given.limit_step_in * np.arange(given.limit_count)
    return limits, (given.f_step_monthly * np.arange(1, given.f_count + 1)).round(10)


def readings() -> dict[str, Stock]:
    """The listing, then each place where the text or a correction departs from it, one by one."""
    listing = funk_1983()
    *younger, oldest = listing.groups
    oldest = replace(oldest, kappa_kg_per_month=constants().text_kappa_group_5)
    text_seasons = read_seasons(_TABLES.folder / "text_seasons.csv")
    return {
        "listing": listing,
        "text kappa": replace(listing, groups=[*younger, oldest]),
        "daily hooking clipped": replace(listing, clip_mean_hooking=False),
        "whole-month prices": replace(listing, whole_month_prices=True),
        "value in dollars": replace(listing, price_per_lb_times_kg=False),
        "text season": replace(listing, seasons=text_seasons),
        "counted at release": replace(listing, recruit_age_months=0.0),
        "no length conversion": replace(listing, total_length_offset_cm=0, total_length_slope=1),
    }


def constant_mortality(stock: Stock, m_annual: float | None = None) -> Stock:
    """The same stock with a constant rate of natural mortality, by default the paper's."""
    given = constants().m_annual if m_annual is None else m_annual
    m = checks.number("m_annual", given) / MONTHS_PER_YEAR
    groups = [replace(group, kappa_kg_per_month=0.0, m_monthly=m) for group in stock.groups]
    return replace(stock, groups=groups)


def henry_growth(stock: Stock) -> Stock:
    """The same stock with Henry's von Bertalanffy growth in weight, for every group.

    The paper gives no lengths for that curve. We assume that the largest fish has the length that
    the most numerous group would have at its weight. Henry's fish have no weight until t0, so the
    stock must have constant natural mortality.
    """
    given = constants()
    typical = max(stock.groups, key=lambda group: group.share)
    l_inf = float(typical.length_weight.length(given.henry_w_inf_kg))
    curve = VonBertalanffy(
        l_inf, given.henry_k_annual / MONTHS_PER_YEAR, given.henry_t0_years * MONTHS_PER_YEAR
    )
    cube = LengthWeight.through(l_inf, given.henry_w_inf_kg)
    groups = [replace(group, growth=curve, length_weight=cube) for group in stock.groups]
    return replace(stock, groups=groups)


def plaice() -> Stock:
    """North Sea plaice, fished all year (Appendix III). Lengths are percentages of the largest."""
    given = constants()
    first, last, t0 = (
        MONTHS_PER_YEAR
        * given[["plaice_entry_age_years", "plaice_last_age_years", "plaice_t0_years"]]
    )
    age = int(given.plaice_last_age_years)
    curve = VonBertalanffy(100, given.plaice_k_annual / MONTHS_PER_YEAR, t0)
    cube = LengthWeight.through(curve.l_inf, given.plaice_w_inf_g / 1000)
    group = Group("plaice", 1, age, curve, cube, m_monthly=given.plaice_m_annual / MONTHS_PER_YEAR)
    return Stock([group], [Season(age, first, last)], recruit_age_months=first)


def tag_counts(tag_code: str, bound: str) -> pd.DataFrame:
    """One tag group's catch and matured fish by age, for the "lower" or "upper" bound on F.

    The lower bound takes the fish to rear off Alaska alone, and the upper off British Columbia
    too. A fish recovered anywhere else had matured. The code "all" has its ages pooled.
    """
    recoveries = table("tag_recoveries")
    checks.choice("tag_code", tag_code, list(recoveries.tag_code.unique()))
    checks.choice("bound", bound, REARING_GROUNDS)
    rows = recoveries[recoveries.tag_code == tag_code]
    rearing = rows.area.isin(REARING_GROUNDS[bound])
    split = rows.assign(catch=rows.recoveries * rearing, matured=rows.recoveries * ~rearing)
    return split.groupby(rows.age.astype("Int64"), dropna=False)[["catch", "matured"]].sum()
