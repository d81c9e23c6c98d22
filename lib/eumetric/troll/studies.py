"""The studies around the yield model: tags, the hook trial, gear, closures and escapement."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import fdtrc

from eumetric._core import checks, labels, old_names
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, warn
from eumetric._core.fields import Number, Proportion, broadcastable
from eumetric._core.units import MONTHS_PER_YEAR
from eumetric.troll import model
from eumetric.troll.records import MOST_USUAL_M_SPAN, Stock
from eumetric.troll.results import ReleaseMortality, checked, doubt_fishing, one_policy, per_recruit

MOST_AGES = 1000
MOST_LIMITS = 10_000
# The highest monthly F that a search will try.
HIGHEST_F = 100
SUMS = ["df", "sxx", "sxy", "syy"]
ADDED_ROWS = ["separate", "pooled", "total", "slopes", "adjusted_means"]
RULES = ("subtract", "multiply", "lower_f")
CLOSURE = {
    "catch_ratio": Proportion(),
    "f_monthly": Number(positive=True),
    "m_monthly": Number(usual=(0, 1), slip="is it a percentage, or a yearly rate?"),
    "season_months": Number(positive=True, usual=(0, MONTHS_PER_YEAR), slip="is it in days?"),
}


def back_calculate(
    catch: ArrayLike,
    matured: ArrayLike,
    m_monthly: float,
    season_months: float,
    *,
    ages: ArrayLike | None = None,
) -> pd.DataFrame:
    """Monthly F at each of a run of ages, working back from the oldest.

    `catch` is taken on the rearing grounds during the season, and `matured` fish leave when it
    closes. Both run from the youngest age to the oldest, after which no fish remain. The columns
    are catch, matured, at_opening, at_closing and f_monthly. There may be up to 1,000 ages.

    Two Series are paired by their labels. A gap is an InputError if it shows in `ages` or in the
    index of a Series.
    """
    paired = labels.aligned(catch=catch, matured=matured)
    catch, matured = (_by_age(name, counts, ages) for name, counts in paired.items())
    m = checks.number("m_monthly", m_monthly)
    months = checks.number("season_months", season_months, positive=True, maximum=MONTHS_PER_YEAR)
    if catch.shape != matured.shape:
        raise InputError("catch and matured must be lists with one entry for each age")
    rows, staying = [], 0.0
    for caught, leaving in zip(catch[::-1], matured[::-1], strict=True):
        at_closing = leaving + staying
        if caught and not at_closing:
            raise InputError("matured must be above 0 at the oldest age that has a catch")
        with np.errstate(over="ignore", invalid="ignore"):
            f, at_opening = model.tag_season(caught, at_closing, m, months)
            staying = at_opening * np.exp(m * (MONTHS_PER_YEAR - months))
        if not np.isfinite(staying):
            raise InputError(f"the numbers overflow; is m_monthly, {m:g}, a rate per month?")
        rows.append((caught, leaving, at_opening, at_closing, f))
    span = MONTHS_PER_YEAR * (len(rows) - 1) + months
    if m * span > MOST_USUAL_M_SPAN:
        warn(f"with m_monthly {m:g}, no fish would live for {span:g} months; is it a yearly rate?")
    columns = ["catch", "matured", "at_opening", "at_closing", "f_monthly"]
    return pd.DataFrame(rows[::-1], columns=columns)


def compare_regressions(within: pd.DataFrame, between: pd.Series) -> pd.DataFrame:
    """Test whether several regression lines differ in slope, and then in intercept.

    `within` has a row for each treatment and `between` is the row among their means, each with
    df, sxx, sxy and syy. The result adds the rows separate, pooled, total, slopes and
    adjusted_means, and the columns slope, residual_df, ss, ms, f_ratio and p_value.
    """
    _check_sums(within, between)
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


@old_names.kept
def gear_change(
    stock: Stock,
    size_limit_in: ArrayLike,
    f_monthly: ArrayLike,
    release_mortality_before: ReleaseMortality,
    release_mortality_after: ReleaseMortality,
    catch_rate_loss: ArrayLike = 0.0,
    rule: str = "lower_f",
) -> Array:
    """The proportional change in yield from gear that kills fewer small fish, but catches less.

    `rule` says how the loss of catch rate counts. "lower_f" scales fishing mortality, so that a
    fish that is missed can be caught later; "multiply" scales the yield; and "subtract", Funk's
    rule, takes the loss from the gain in percentage points.
    """
    checks.choice("rule", rule, RULES)
    limit, f, h_before, h_after, loss = checked(
        stock,
        size_limit_in=size_limit_in,
        f_monthly=f_monthly,
        release_mortality_before=release_mortality_before,
        release_mortality_after=release_mortality_after,
        catch_rate_loss=catch_rate_loss,
    )
    before = per_recruit(stock, limit, f, h_before)
    if (before == 0).any():
        raise InputError("f_monthly and size_limit_in leave no yield for a gear to change")
    f_after = f * (1 - loss) if rule == "lower_f" else f
    ratio = per_recruit(stock, limit, f_after, h_after) / before
    if rule == "subtract":
        return ratio - loss - 1
    return ratio * (1 - loss) - 1 if rule == "multiply" else ratio - 1


def saturated_f(
    stock: Stock,
    size_limit_in: ArrayLike,
    f_monthly: float,
    release_mortality: ReleaseMortality,
    *,
    reference_limit_in: float,
    busy_share: float,
) -> Array:
    """The F that the same fleet exerts under each limit, when shakers keep its gear from fishing.

    Under the reference limit F is `f_monthly`, and shakers take up `busy_share` of the gear's time,
    evenly through the year. There may be up to 10,000 limits.
    """
    reference = one_policy(stock, reference_limit_in, f_monthly, release_mortality)
    busy = checks.proportion("busy_share", busy_share)
    shakers = model.shakers(stock, reference)
    if busy == 1 or not shakers:
        raise InputError(
            "busy_share must be under 1, and reference_limit_in must release some fish"
        )

    def excess(policy: model.Policy) -> float:
        ratio = model.shakers(stock, policy) / shakers
        return float(reference.f * model.saturation(busy, ratio) - policy.f)

    return _solve_f(stock, size_limit_in, reference, excess)


def equal_escapement_f(
    stock: Stock,
    size_limit_in: ArrayLike,
    f_monthly: float,
    release_mortality: ReleaseMortality,
    *,
    reference_limit_in: float,
) -> Array:
    """The F under each limit that leaves as many spawners as `f_monthly` under the reference.

    Spawners are the fish alive when their group's last season closes, so this suits a fish that
    spawns once. There may be up to 10,000 limits.
    """
    reference = one_policy(stock, reference_limit_in, f_monthly, release_mortality)
    goal = model.spawners(stock, reference)
    return _solve_f(stock, size_limit_in, reference, lambda one: model.spawners(stock, one) - goal)


def close_areas(
    days_fished: ArrayLike, shakers: ArrayLike, closed: ArrayLike, share_moved: float = 1.0
) -> float:
    """Shakers hooked when the `closed` areas' days move to the others, in proportion to theirs.

    A `share_moved` under 1 is a deterrent, or a closure for part of the season: the rest stay.
    """
    moved = checks.proportion("share_moved", share_moved)
    areas = labels.aligned(days_fished=days_fished, shakers=shakers, closed=closed)
    days, shakers = (checks.numbers(name, areas[name]) for name in ("days_fished", "shakers"))
    flags = np.asarray(areas["closed"], dtype=object)
    true_or_false = all(isinstance(flag, bool | np.bool_) for flag in flags.flat)
    if not true_or_false or not days.shape == shakers.shape == flags.shape:
        raise InputError("days_fished, shakers and closed (True or False) need one entry an area")
    if shakers[days == 0].any():
        warn("an area has shakers but no days_fished; is its effort missing?")
    is_open = ~flags.astype(bool)
    if not days[is_open].sum():
        raise InputError("closed must leave open at least one area that is fished")
    if_all_move = shakers[is_open].sum() * days.sum() / days[is_open].sum()
    return float(moved * if_all_move + (1 - moved) * shakers.sum())


def close_months(stock: Stock, from_month: float, to_month: float) -> Stock:
    """The same stock, with no fishing between two dates of each year. The effort is not moved.

    Dates are months after 1 January, from 0 to 12: June is from 5 to 6, and winter from 11 to 2.
    The stock's `new_year_age_months` ties its ages to the calendar.
    """
    checks.instance("stock", stock, Stock)
    start = checks.number("from_month", from_month, maximum=MONTHS_PER_YEAR)
    end = checks.number("to_month", to_month, maximum=MONTHS_PER_YEAR)
    length = end - start if end >= start else end - start + MONTHS_PER_YEAR
    first = stock.new_year_age_months + start
    seasons = []
    for season in stock.seasons:
        opens, closes = season.opens_months, season.closes_months
        starts = np.arange(opens - (opens - first) % MONTHS_PER_YEAR, closes, MONTHS_PER_YEAR)
        cuts = np.append(starts, starts + length)
        edges = [opens, *np.unique(cuts[(opens < cuts) & (cuts < closes)]), closes]
        for since, until in pairwise(edges):
            shut = ((since + until) / 2 - first) % MONTHS_PER_YEAR < length
            s = 0 if shut else season.selectivity
            seasons.append(replace(season, opens_months=since, closes_months=until, selectivity=s))
    closed = replace(stock, seasons=seasons)
    if math.isclose(_months_open(closed), _months_open(stock)):
        warn(f"nothing is fished from month {start:g} to {end:g}; months count from 0 on 1 January")
    return closed


def closure_factor(
    catch_ratio: ArrayLike, f_monthly: ArrayLike, m_monthly: ArrayLike, season_months: ArrayLike
) -> Array:
    """Funk's G: the factor on F that cuts a season's catch to `catch_ratio` of what it was."""
    ratio, f, m, months = broadcastable(
        CLOSURE,
        catch_ratio=catch_ratio,
        f_monthly=f_monthly,
        m_monthly=m_monthly,
        season_months=season_months,
    )
    doubt_fishing(f.max(initial=0), months.min(initial=MONTHS_PER_YEAR))
    return model.closure(ratio, f, m, months)


def shelter_ages(stock: Stock, ages: int | Collection[int], factor: float) -> Stock:
    """The same stock, with the selectivity of these ages multiplied by `factor`."""
    checks.instance("stock", stock, Stock)
    factor = checks.proportion("factor", factor)
    if isinstance(ages, Mapping):
        warn("ages is a dict, and its values are not used; for each factor, make one call")
    chosen = (ages,) if (entries := checks.listed(ages)) is None else entries
    for age in chosen:
        if isinstance(age, bool | np.bool_):
            raise InputError("ages must be the ages themselves, not True or False for each")
        checks.choice("each of ages", age, [season.age for season in stock.seasons])
    seasons = [
        replace(season, selectivity=season.selectivity * factor) if season.age in chosen else season
        for season in stock.seasons
    ]
    return replace(stock, seasons=seasons)


def _months_open(stock: Stock) -> float:
    return sum(one.closes_months - one.opens_months for one in stock.seasons if one.selectivity)


def _solve_f(
    stock: Stock,
    size_limit_in: ArrayLike,
    reference: model.Policy,
    excess: Callable[[model.Policy], float],
) -> Array:
    """For each limit, the F at which an `excess` that falls with F reaches 0."""
    limits, _ = checked(stock, size_limit_in=size_limit_in, f_monthly=0)
    checks.within_limit("the number of size limits", limits.size, MOST_LIMITS)

    def solve(limit_in: float) -> float:
        policy = reference._replace(limit_cm=float(stock.fork_length_cm(limit_in)))
        high = reference.f
        while excess(policy._replace(f=high)) > 0:
            high *= 2
            if high > HIGHEST_F:
                raise InputError(
                    f"under a limit of {limit_in:g} in, no F up to {HIGHEST_F} a month matches the "
                    "reference; give a lower size_limit_in"
                )
        return brentq(lambda f: excess(policy._replace(f=f)), 0, high)

    return np.vectorize(solve, otypes=[float])(limits)[()]


def _by_age(name: str, counts: Any, ages: ArrayLike | None) -> Array:  # noqa: ANN401
    """Counts with one entry an age. The rows of the result keep their order, so none is sorted."""
    values = checks.numbers(name, counts)
    if values.ndim != 1 or not values.size or (ages is not None and np.shape(ages) != values.shape):
        raise InputError(f"{name} must be a list with one entry for each age")
    checks.within_limit("the number of ages", values.size, MOST_AGES, "give one brood at a time")
    index = counts.index if isinstance(counts, pd.Series) else None
    if ages is None and index is not None and labels.are_row_numbers(index):
        # Row numbers rise evenly. Other whole numbers are ages, even in an index with no name.
        steps = set(np.diff(index))
        ages = index if len(steps) > 1 or min(steps, default=1) < 1 else None
    if ages is not None:
        ages = checks.numbers("ages", ages)
        for gap in np.flatnonzero(~np.isclose(np.diff(ages), 1))[:1]:
            raise InputError(
                f"the ages of {name} go from {ages[gap]:g} to {ages[gap + 1]:g}, but a brood needs "
                "every age, youngest first; give 0 for an age at which there were none"
            )
        # `ages` overrule an index of something else, but not the same ages in another order.
        if index is None or set(labels.read(name, index)) != set(ages):
            return values
    if index is not None and not labels.in_order(name, counts).index.equals(index):
        raise InputError(f"{name} must run from the youngest age to the oldest; sort it")
    return values


def _check_sums(within: pd.DataFrame, between: pd.Series) -> None:
    if not (isinstance(within, pd.DataFrame) and isinstance(between, pd.Series)):
        raise InputError("within must be a DataFrame, and between a Series")
    if len(within) < 2 or not set(SUMS) <= set(within.columns) & set(between.index):
        raise InputError(f"within needs two or more rows, and both arguments need {SUMS}")
    checks.distinct(
        "the index of within, with the rows that are added,", [*within.index, *ADDED_ROWS]
    )
    checks.numbers("df", within.df, minimum=2)
    checks.numbers("sxx", within.sxx, positive=True)
    for name in SUMS:
        lowest = -math.inf if name == "sxy" else 0
        checks.numbers(name, within[name], minimum=lowest)
        checks.number(f"the {name} of between", between[name], minimum=lowest)
    # A little is allowed for the rounding of printed sums.
    for row in within.index[within.sxy**2.0 > 1.01 * within.sxx * within.syy]:
        raise InputError(f"in row {row!r}, sxy squared is over sxx times syy, which no data give")
    if between.df != len(within) - 1:
        warn(f"between has df {between.df:g}, but {len(within)} means have {len(within) - 1}")
