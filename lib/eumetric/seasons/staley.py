"""Staley's fishery, his sixteen actions and printed policies, and the inputs that we fitted."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from eumetric._core import checks, labels
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric._core.fields import Number
from eumetric._core.paths import PaperTables
from eumetric.seasons.loading import Closure, read_base_year, read_fishery, reconstruct
from eumetric.seasons.records import MULTIPLIER, Fishery
from eumetric.seasons.results import simulate

_TABLES = PaperTables("staley1978")
table, __getattr__ = _TABLES.table, _TABLES.module_attribute
SUMMERS = ("short", "long")
LONG_SUMMER = slice(6, 18)  # April to September
OCTOBER_TO_MAY = (*range(1, 11), *range(19, 25))
JUNE_TO_SEPTEMBER = range(11, 19)
AUTUMN = range(19, 25)
JULY = 12  # its first period, from 0
PERIODS = 24
PRICE_RISE = Number(usual=(0, 5), slip="is it a percentage?")
DIGITS = 1e-6
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


def staley_1978(summer: str = "short", *, fuller: bool = False) -> Fishery:
    """Georgia Strait coho and chinook, reconstructed: 7 classes, 24 periods, sport and troll.

    A sport boat-day is worth more in summer, whose months are lost. The "short" summer, July and
    August, suits the thesis's simulations; the "long" one, April to September, its optimal seasons.

    The scorecard uses the plain reconstruction. The `fuller` one is `rebuild` with all its parts.
    """
    checks.choice("summer", summer, SUMMERS)
    checks.flag("fuller", fuller)
    fishery = _fuller(_TABLES.folder) if fuller else _preset(_TABLES.folder)
    if summer == "short":
        return fishery
    price, sport = fishery.price_usd.copy(), fishery.gear_index("sport")
    price[LONG_SUMMER, sport] = price[:, sport].max()
    return replace(fishery, price_usd=price)


@cache
def _preset(folder: Path) -> Fishery:
    return read_fishery(folder)


@cache
def _fuller(folder: Path) -> Fishery:
    return rebuild()


def rebuild(
    *, emigration: bool = True, spring_coho: float = 1.0, price_rise: float = 0.5
) -> Fishery:
    """The fishery with three more parts of the thesis, solved and calibrated afresh.

    - `emigration` is at the printed rates from age 3. Table 2 leaves no room for it before that.
    - Until 1 July trollers release their coho, with `spring_coho` times early July's q.
    - The troll price climbs in a straight line, and ends the year higher by the share `price_rise`.

    The thesis gives neither of the two numbers, so their defaults are assumptions.
    """
    checks.flag("emigration", emigration)
    base = read_base_year(_TABLES.folder)
    draft, troll = base.draft, base.draft.gear_index("troll")
    classes = [
        replace(one, emigrating=printed.emigrating) if emigration and one.age >= 3 else one
        for one, printed in zip(draft.classes, with_printed_biology(draft).classes, strict=True)
    ]
    price = draft.price_usd.copy()
    price[:, troll] *= np.linspace(1, 1 + PRICE_RISE.check("price_rise", price_rise), PERIODS)
    coho = Closure(troll, "coho", 0, JULY, JULY, MULTIPLIER.check("spring_coho", spring_coho))
    draft = replace(draft, classes=classes, price_usd=price)
    return calibrated(reconstruct(replace(base, draft=draft, closures=[coho])))


def with_printed_biology(fishery: Fishery) -> Fishery:
    """Give each class the maturation and emigration of section 2.1.1. Catchability stays."""
    checks.instance("fishery", fishery, Fishery)
    life = {f"{row.species} {row.age}": row for row in table("life_history").fillna(0).itertuples()}
    classes = []
    for one in fishery.classes:
        checks.choice("each class", one.name, life)
        printed = life[one.name]
        classes.append(
            replace(one, maturing=printed.maturing, emigrating=printed.emigrating_per_year)
        )
    return replace(fishery, classes=classes)


@cache
def _constants(folder: Path) -> dict[str, float]:
    return _TABLES.constants().to_dict()


def constant(name: str) -> float:
    """One of the single numbers in the table "constants"."""
    constants = _constants(_TABLES.folder)
    checks.choice("name", name, constants)
    return float(constants[name])


def printed_policy(name: str) -> Array:
    """Seasons that the thesis prints: "start", "first", "second", "final" or "enhanced"."""
    policies = table("policies").set_index("policy")
    checks.choice("name", name, list(policies.index))
    first_open = policies.loc[name, ["sport_opens_period", "troll_opens_period"]].to_numpy(float)
    return np.arange(1, PERIODS + 1)[:, None] >= first_open


def dates(is_open: Array) -> str:
    """One gear's 24 half-months in words, such as "16 Jun to 31 Dec"."""
    is_open = checks.proportions("is_open", labels.in_order("is_open", is_open, "period"))
    if is_open.shape != (PERIODS,) or (is_open % 1).any():
        raise InputError(f"is_open must be true or false for each of {PERIODS} half-months")
    edges = np.flatnonzero(np.diff(np.r_[0, is_open, 0])).reshape(-1, 2)
    if is_open.all() or not is_open.any():
        return "all year" if is_open.all() else "closed"

    def day(k: int, early: int, late: int) -> str:
        return f"{late if k % 2 else early} {MONTHS[k // 2]}"

    spans = [(day(a, 1, 16), day(b - 1, 15, DAYS[(b - 1) // 2])) for a, b in edges]
    return ", ".join(f"{first} to {last}" for first, last in spans)


def with_limits(fishery: Fishery, size_limit_in: float) -> Fishery:
    """Raise every gear's limit to at least this many inches, on both species."""
    checks.instance("fishery", fishery, Fishery)
    limits = np.maximum(fishery.size_limit_in, checks.numbers("size_limit_in", size_limit_in))
    return replace(fishery, given_size_limit_in=limits)


def _chinook_limit(gear: str, inches: float) -> Callable[[Fishery], Fishery]:
    return lambda fishery: fishery.with_size_limit(gear, inches, "chinook")


# The table "actions" describes these.
_SINGLE: dict[int, Callable[[Fishery], Fishery]] = {
    1: lambda fishery: fishery.with_season("sport", []),
    2: lambda fishery: fishery.with_season("troll", []),
    4: _chinook_limit("troll", 24),
    5: _chinook_limit("troll", 26),
    6: lambda fishery: fishery.with_fixed_effort("troll", constant("reduced_troll_boat_days")),
    7: lambda fishery: fishery.with_season("troll", JUNE_TO_SEPTEMBER),
    8: lambda fishery: fishery.with_size_limit("sport", 20),
    9: _chinook_limit("sport", 20),
    10: _chinook_limit("sport", 24),
    11: lambda fishery: fishery.with_size_limit("sport", 24, "chinook", OCTOBER_TO_MAY),
    15: lambda fishery: fishery.with_bag_limit("sport", 1, "chinook"),
}
_COMBINED = {0: (), 3: (1, 2), 12: (9, 5), 13: (9, 6), 14: (9, 7)}
ACTIONS = range(16)
TABLES = (6, 7, 8, 9)


def act(fishery: Fishery, action: int) -> Fishery:
    """The fishery under one of the actions 0 to 15 of Tables 6 to 9."""
    checks.choice("action", action, ACTIONS)
    checks.instance("fishery", fishery, Fishery)
    if action in (7, 11, 14) and fishery.periods != PERIODS:
        raise InputError(f"the dates of action {action} need a year of {PERIODS} half-months")
    for part in _COMBINED.get(action, (action,)):
        fishery = _SINGLE[part](fishery)
    return fishery


def assume(fishery: Fishery, table_number: int) -> Fishery:
    """The assumptions of Table 6, 7 (gentler release), 8 (fixed sport effort) or 9 (both)."""
    checks.choice("table_number", table_number, TABLES)
    if table_number in (7, 9):
        for gear in fishery.gears:
            fishery = fishery.with_gear(gear.name, release_mortality=constant("gentle_release"))
    if table_number in (8, 9):
        fishery = fishery.with_fixed_effort("sport", constant("fixed_sport_boat_days"))
    return fishery


def scenarios(fishery: Fishery) -> dict[Hashable, Fishery]:
    """All 64 runs of Tables 6 to 9, by table and action."""
    assumed = {number: assume(fishery, number) for number in TABLES}
    return {(n, action): act(assumed[n], action) for n in TABLES for action in ACTIONS}


def table_5(fishery: Fishery) -> dict[Hashable, Fishery]:
    """The four policies of Table 5, by row."""
    optimal = replace(fishery, given_open=printed_policy("final"))
    return {1: fishery, 2: optimal, 3: with_limits(optimal, 20), 4: act(fishery, 13)}


def fit(fishery: Fishery) -> pd.Series:
    """The five inputs that the thesis lost, each fitted to one number that it printed.

    They are fitted in turn, and none moves a result that an earlier one was fitted to.
    `data/staley1978/` holds the values, rounded. The price is the mean for the base year's catch.
    """
    printed = table("predictions").set_index(["table", "action"]).loc[6]
    present, no_sport = printed.loc[0], printed.loc[1]
    totals, fitted = simulate(fishery).totals, {}
    for species in fishery.species:
        column = f"{species.name}_escapement_fish"
        share = species.escapement_share * present[column] / totals[column]
        fitted[f"{species.name}_escapement_share"] = share
    fitted["troll_price_per_lb"] = present.troll_value_dollars / totals.troll_landed_lb
    dearer = present.troll_value_dollars / totals.troll_value_usd

    # Effort is printed to two figures. Value over value per boat-day gives three.
    boat_days = no_sport.troll_value_dollars / no_sport.troll_dollars_per_boat_day
    closed = act(fishery, 1)

    def extra_effort(half: float) -> float:
        trial = closed.with_gear("troll", half_saturation_cpue=half)
        return simulate(trial).totals.troll_effort_boat_days - boat_days

    half = fitted["half_saturation_cpue"] = brentq(extra_effort, 2, 30, xtol=DIGITS)

    dollars = table("published").set_index("id").printed["t5-r2-troll-landed-value"]
    optimal = replace(fishery, given_open=printed_policy("final"))
    optimal = optimal.with_gear("troll", half_saturation_cpue=half)

    def extra_value(multiplier: float) -> float:
        return dearer * simulate(with_autumn(optimal, multiplier)).totals.troll_value_usd - dollars

    fitted["autumn_multiplier"] = brentq(extra_value, 1, 6, xtol=DIGITS)
    return pd.Series(fitted)


def calibrated(fishery: Fishery) -> Fishery:
    """The fishery with the five inputs of `fit`. Its troll price keeps its shape over the year."""
    fitted, totals, troll = fit(fishery), simulate(fishery).totals, fishery.gear_index("troll")
    for one in fishery.species:
        share = fitted[f"{one.name}_escapement_share"]
        fishery = fishery.with_species(one.name, escapement_share=share)
    fishery = fishery.with_gear("troll", half_saturation_cpue=fitted.half_saturation_cpue)
    price = fishery.price_usd.copy()
    price[:, troll] *= fitted.troll_price_per_lb * totals.troll_landed_lb / totals.troll_value_usd
    fishery = replace(fishery, price_usd=price, terminal_price_usd_per_lb=price[-1, troll])
    return with_autumn(fishery, fitted.autumn_multiplier)


def with_autumn(fishery: Fishery, multiplier: float) -> Fishery:
    """Make troll catchability from October to December this many times that of late September."""
    kept, troll, first = fishery.catchability.copy(), fishery.gear_index("troll"), AUTUMN[0] - 1
    kept[first:, :, troll] = multiplier * kept[first - 1, :, troll]
    return replace(fishery, catchability=kept)
