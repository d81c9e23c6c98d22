"""Funk's Tables 3 to 6: the tags, the hook trial and the closures."""

import numpy as np

from eumetric import troll
from eumetric._core.units import CM_PER_INCH, MONTHS_PER_YEAR
from eumetric.replication.funk1983.surfaces import LIMIT_IN_FORCE
from eumetric.replication.paper import Rows
from eumetric.troll import funk


def rows(stock: troll.Stock) -> Rows:
    yield from _tags()
    yield from _hook_trial()
    yield from _effort()
    yield from _closures(stock)


def _tags() -> Rows:
    given = funk.constants()
    m = given.m_annual / MONTHS_PER_YEAR
    for code in funk.table("tag_recoveries").tag_code.unique():
        for bound in funk.REARING_GROUNDS:
            counts = funk.tag_counts(code, bound)
            ages = troll.back_calculate(counts.catch, counts.matured, m, given.text_season_months)
            yield (
                f"t3_{code.replace('/', '')}_{bound}",
                np.average(ages.f_monthly, weights=ages.catch),
            )


def _hook_trial() -> Rows:
    sums = funk.table("covariance_sums").set_index("source")
    table = troll.compare_regressions(sums.drop("between"), sums.loc["between"])
    for (source, column), value in table.rename(columns={"f_ratio": "F"}).stack().items():
        yield f"t4_{column}_{source}", value
    intercepts = funk.constants()[["treble_intercept_degrees", "single_intercept_degrees"]]
    for name, inches in (("icy_strait_10", 20), ("icy_strait_20", 30)):
        angles = intercepts + table.slope["pooled"] * inches * CM_PER_INCH
        yield name, 100 * np.mean(np.sin(np.radians(angles)) ** 2)


def _effort() -> Rows:
    areas = funk.table("shaker_areas")
    days = areas.landings * areas.trip_days
    shakers_per_day = areas.shakers_per_hour * funk.constants().hours_per_day
    shakers = areas.days_fished * shakers_per_day
    scanned = areas[areas.restored == "no"]
    for row, area in scanned.area.str.replace("+", "_").items():
        yield f"t5_days_area{area}", days[row]
        yield f"t5_shakers_area{area}", shakers[row]
    for name, column in (("landings", "landings"), ("days", "days_fished"), ("shakers", "shakers")):
        yield f"t5_total_{name}_as_scanned", scanned[column].sum()
    yield "t5_total_days", days.sum()
    yield "t5_total_shakers", shakers.sum()


def _closures(stock: troll.Stock) -> Rows:
    areas, given = funk.table("shaker_areas"), funk.constants()
    m, months = given.m_annual / MONTHS_PER_YEAR, given.text_season_months
    for name, shut in funk.CLOSURES.items():
        closed = areas.area.isin(shut)
        # Table 6 moves the printed total of days, which is one less than its rows add up to.
        shakers = troll.close_areas(areas.days_fished, areas.shakers, closed)
        shakers *= given.total_days_fished / areas.days_fished.sum()
        ratio = shakers / areas.shakers.sum()
        yield f"t6_{name}_days_moved", areas.days_fished[closed].sum()
        yield f"t6_{name}_days_unaffected", areas.days_fished[~closed].sum()
        yield f"t6_{name}_shaker_catch", shakers
        yield f"t6_{name}_shaker_decrease", 100 * (1 - ratio)
        for f in (0.06, 0.1, 0.2):
            factor = float(troll.closure_factor(ratio, f, m, months))
            yield f"t6_{name}_G_F{f}", factor
            sheltered = troll.shelter_ages(stock, [2, 3], round(factor, 3))
            before, after = (
                troll.yield_per_recruit(fish, LIMIT_IN_FORCE, f, 0.4) for fish in (stock, sheltered)
            )
            yield f"t6_{name}_gain_F{f}", 100 * (after / before - 1)
    f, factor = 0.1, 0.955
    z = factor * f + m
    yield "ddG_formula", f * (m + (factor * f * months * z - m) * np.exp(-z * months)) / z**2
