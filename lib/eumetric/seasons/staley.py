"""Staley's fishery, his sixteen management actions, and his printed policies."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import cache

import numpy as np

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.paths import PaperTables
from eumetric.seasons.fishery import Fishery
from eumetric.seasons.loading import read_fishery

_TABLES = PaperTables("staley1978")
FOLDER, table = _TABLES.folder, _TABLES.table
SUMMERS = ("short", "long")
LONG_SUMMER = slice(6, 18)  # April to September
OCTOBER_TO_MAY = (*range(1, 11), *range(19, 25))
JUNE_TO_SEPTEMBER = range(11, 19)
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


def staley_1978(summer: str = "short") -> Fishery:
    """Georgia Strait coho and chinook, reconstructed: 7 classes, 24 periods, sport and troll.

    A sport boat-day is worth more in summer, whose months are lost. The "short" summer, July and
    August, suits the thesis's simulations; the "long" one, April to September, its optimal seasons.
    """
    checks.choice("summer", summer, SUMMERS)
    fishery = _preset()
    if summer == "short":
        return fishery
    price, sport = fishery.price.copy(), fishery.gear_index("sport")
    price[LONG_SUMMER, sport] = price[:, sport].max()
    return replace(fishery, price=price)


@cache
def _preset() -> Fishery:
    return read_fishery(FOLDER)


@cache
def constant(name: str) -> float:
    """One of the single numbers in the table "constants"."""
    return float(_TABLES.constants()[name])


def printed_policy(name: str) -> Array:
    """Seasons that the thesis prints: "start", "first", "second", "final" or "enhanced"."""
    policies = table("policies").set_index("policy")
    checks.choice("name", name, list(policies.index))
    first_open = policies.loc[name, ["sport_opens_period", "troll_opens_period"]].to_numpy(float)
    return np.arange(1, _preset().periods + 1)[:, None] >= first_open


def dates(is_open: Array) -> str:
    """One gear's 24 half-months in words, such as "16 Jun to 31 Dec"."""
    edges = np.flatnonzero(np.diff(np.r_[0, is_open, 0])).reshape(-1, 2)
    if is_open.all() or not is_open.any():
        return "all year" if is_open.all() else "closed"

    def day(k: int, early: int, late: int) -> str:
        return f"{late if k % 2 else early} {MONTHS[k // 2]}"

    spans = [(day(a, 1, 16), day(b - 1, 15, DAYS[(b - 1) // 2])) for a, b in edges]
    return ", ".join(f"{first} to {last}" for first, last in spans)


def with_limits(fishery: Fishery, size_limit_in: float) -> Fishery:
    """Raise every gear's limit to at least this many inches, on both species."""
    return replace(fishery, size_limit_in=np.maximum(fishery.size_limit_in, size_limit_in))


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
    optimal = replace(fishery, open=printed_policy("final"))
    return {1: fishery, 2: optimal, 3: with_limits(optimal, 20), 4: act(fishery, 13)}
