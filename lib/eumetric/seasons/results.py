"""Run a fishery for some years of constant recruitment, and account for the last."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, warn
from eumetric._core.fields import Number, broadcastable
from eumetric._core.labels import tidy
from eumetric._core.numerics import blocks
from eumetric._core.old_names import with_old_columns
from eumetric._core.records import columns
from eumetric.seasons import doubts, model
from eumetric.seasons.records import Fishery, Gear

# Left to itself, a run lasts at least the thesis's years, and then until it has settled: until no
# class starts a year more than this share away from where it started the last.
FEWEST_YEARS, SETTLED = 8, 1e-3
# It is given this many years beyond the life of its fish.
YEARS_TO_SETTLE = 200
YEARS = Number(whole=True, minimum=1, usual=(0, 1500), slip="give a count, not a calendar year")
MOST_SCENARIOS, MOST_STEPS, MOST_WORK = 100_000, 2_000_000, 10**10


@dataclass(frozen=True, eq=False)
class Outcome:
    """The last year of a simulation.

    `totals` is one row of `compare`. `fish` has a row for each period and class, `catch` for each
    period, class and gear, and `effort` for each period and gear. Periods are numbered from 1.
    In `fish`, `leaving_fish` go to spawn, and `emigrating_fish` move away before they mature.
    """

    totals: pd.Series
    fish: pd.DataFrame
    catch: pd.DataFrame
    effort: pd.DataFrame


class Ledger(NamedTuple):
    """One year of several scenarios, by column. The axes are period, scenario, then the table's."""

    fish: dict[str, Array]
    catch: dict[str, Array]
    effort: dict[str, Array]


def simulate(fishery: Fishery, years: int | None = None) -> Outcome:
    """Fish under the fishery's regulations, and report the last year.

    Each new year, survivors move up an age and the youngest class starts afresh. Survivors of the
    oldest age spawn if its `maturing` is 1, and are otherwise dropped.

    By default the run lasts 8 years, and goes on until no class changes by 0.1% a year. It warns if
    that never happens. Give `years` to stop after just so many, settled or not. Years x periods may
    be up to 2 million.
    """
    ledger = _run([fishery], _checked_years(fishery, years, 1))
    periods = {"period": np.arange(1, fishery.periods + 1)}
    classes = {name: [getattr(one, name) for one in fishery.classes] for name in ("species", "age")}
    gears = {"gear": [gear.name for gear in fishery.gears]}
    fish, catch, effort = ({name: v[:, 0] for name, v in part.items()} for part in ledger)
    return Outcome(
        with_old_columns(_totals([fishery], ledger), "value_dollars").iloc[0].rename(None),
        tidy([periods, classes], fish),
        tidy([periods, classes, gears], catch),
        with_old_columns(tidy([periods, gears], effort), "value_dollars"),
    )


def compare(scenarios: Mapping[Hashable, Fishery], years: int | None = None) -> pd.DataFrame:
    """Simulate variants of one fishery together, and return a row of annual totals for each.

    The columns are `landed_fish`, `landed_lb`, `released_fish` and `release_deaths_fish`, in all
    and with a gear, a species or both in front, as in `troll_chinook_landed_lb`;
    `escapement_fish`, in all and by species; and `effort_boat_days` and `value_usd`, in all and by
    gear. `years` is as in `simulate`. There may be up to 100,000 scenarios, and 10 billion of
    scenarios x years x periods x classes x gears.
    """
    if not isinstance(scenarios, Mapping) or not scenarios:
        raise InputError("scenarios must be a dict of one or more fisheries, by name")
    fisheries = list(scenarios.values())
    if len({_layout(one) for one in fisheries}) > 1:
        raise InputError("scenarios must have the same periods, species, classes and gears")
    totals = _in_blocks(fisheries[0], len(fisheries), fisheries.__getitem__, years)
    return totals.set_axis(pd.Index(list(scenarios)))


def sweep_size_limits(
    fishery: Fishery,
    gear: str,
    size_limit_in: ArrayLike,
    release_mortality: ArrayLike | None = None,
    species: str | None = None,
    years: int | None = None,
) -> pd.DataFrame:
    """The totals of `compare` for each size limit and release mortality of one gear.

    The two broadcast, within the limits of `compare`, and are the first columns of the result. The
    size limit applies to `species`, or to all. The release mortality, by default the gear's own,
    applies to all that it releases.
    """
    checks.instance("fishery", fishery, Fishery)
    if release_mortality is None:
        release_mortality = fishery.gears[fishery.gear_index(gear)].release_mortality
    limits, dying = np.broadcast_arrays(
        *broadcastable(
            columns(Gear), size_limit_in=size_limit_in, release_mortality=release_mortality
        )
    )
    if not limits.size:
        raise InputError("size_limit_in and release_mortality each need at least one value")
    limited = lru_cache(lambda limit: fishery.with_size_limit(gear, limit, species))

    def variant(n: int) -> Fishery:
        return limited(limits.flat[n]).with_gear(gear, release_mortality=dying.flat[n])

    totals = _in_blocks(fishery, limits.size, variant, years)
    grid = pd.DataFrame({"size_limit_in": limits.ravel(), "release_mortality": dying.ravel()})
    return grid.join(totals)


def nomogram(variant: Callable[..., Fishery], **controls: ArrayLike) -> pd.DataFrame:
    """The totals of `compare` for every combination of some controls, ready to draw as contours.

    `variant` takes one value of each control, by name, and returns the fishery under them. The
    controls are the first columns of the result.
    """
    values = {name: checks.listed(each) or () for name, each in controls.items()}
    if not callable(variant) or not values or not all(values.values()):
        raise InputError("nomogram needs a function, and a list of values for each of its controls")
    checks.within_limit(
        "the number of scenarios", math.prod(map(len, values.values())), MOST_SCENARIOS
    )
    grid = [dict(zip(values, each, strict=True)) for each in product(*values.values())]
    totals = compare({n: variant(**settings) for n, settings in enumerate(grid)})
    return pd.concat([pd.DataFrame(grid), totals], axis=1)


def compare_calendars(fishery: Fishery, calendars: Array) -> pd.DataFrame:
    """The totals of `compare` for one fishery, with each of `calendars` in turn as its `open`."""
    if any(gear.season_boat_days is not None for gear in fishery.gears):
        # These boat-days are shared over the open periods, so each calendar has rates of its own.
        return compare({n: replace(fishery, given_open=one) for n, one in enumerate(calendars)})
    years = _checked_years(fishery, None, len(calendars))
    rates, parts = model.rates(fishery), []
    for block in blocks(len(calendars), fishery.catchability.size):
        some = list(calendars[block])
        copies = [fishery] * len(some)
        parts.append(_totals(copies, _run_under(copies, [rates] * len(some), some, years)))
    return with_old_columns(pd.concat(parts, ignore_index=True), "value_dollars")


def _checked_years(fishery: Fishery, years: int | None, scenarios: int) -> int | None:
    checks.instance("fishery", fishery, Fishery)
    checks.within_limit("the number of scenarios", scenarios, MOST_SCENARIOS)
    length = checks.whole_number("years", FEWEST_YEARS if years is None else years, minimum=1)
    checks.within_limit("years x periods", length * fishery.periods, MOST_STEPS, "use fewer years")
    work = scenarios * length * fishery.catchability.size
    checks.within_limit("scenarios x years x periods x classes x gears", work, MOST_WORK)
    return None if years is None else YEARS.check("years", years)


def _in_blocks(
    first: Fishery, count: int, variant: Callable[[int], Fishery], years: int | None
) -> pd.DataFrame:
    """The totals of many variants, of which only a few are held at once."""
    years, parts = _checked_years(first, years, count), []
    for block in blocks(count, first.catchability.size):
        fisheries = [variant(n) for n in range(count)[block]]
        parts.append(_totals(fisheries, _run(fisheries, years)))
    return with_old_columns(pd.concat(parts, ignore_index=True), "value_dollars")


def _run(fisheries: Sequence[Fishery], years: int | None) -> Ledger:
    """The last year's accounts for fisheries that have the same classes, periods and gears."""
    rates = [model.rates(one) for one in fisheries]
    return _run_under(fisheries, rates, [one.open for one in fisheries], years)


def _run_under(
    fisheries: Sequence[Fishery],
    rates: Sequence[model.Rates],
    calendars: Sequence[Array],
    years: int | None,
) -> Ledger:
    first = fisheries[0]
    periods, is_open = _stacked(rates).by_period(), _side_by_side(calendars)
    bags, members = np.stack([one.bag_limit for one in fisheries]), _members(first)
    recruits = np.stack([model.initial_numbers(one) for one in fisheries])[:, None]
    has_bags, younger = bags.any(), _younger(first)
    trace = 1e-12 * recruits.max(axis=-1, keepdims=True)

    start, oldest = recruits, int(members.sum(axis=1).max())
    longest = years or max(min(oldest + YEARS_TO_SETTLE, MOST_STEPS // first.periods), FEWEST_YEARS)
    for year in range(1, longest + 1):
        numbers, history = start, []
        for now, u in zip(periods, is_open, strict=True):
            if has_bags:
                now = model.within_bags(now, numbers, members, bags)
            later, effort = model.step(now, numbers, u)
            history.append((now, numbers, effort, later))
            numbers = later
        aged = np.where(younger < 0, recruits, numbers[..., younger])
        if years is None and year >= FEWEST_YEARS:
            settled = (abs(aged - start) <= SETTLED * start + trace).all(axis=-1)
            if settled.all():
                break
            if year == longest:
                warn(f"the run has not settled after {year} years, and may cycle; compare `years`")
            # A settled scenario repeats its year, so that its neighbours do not change its result.
            aged = np.where(settled[..., None], start, aged)
        start = aged
    if years is None:
        for one, end_fish in zip(fisheries, numbers[:, 0], strict=True):
            doubts.of_last_age(one, end_fish)
    return _accounts(fisheries, history)


def _accounts(fisheries: Sequence[Fishery], history: list[tuple]) -> Ledger:
    each_period, *states = zip(*history, strict=True)
    year = model.Rates(*map(np.array, zip(*each_period, strict=True)))  # type: ignore[arg-type]
    start, effort, end = map(np.array, states)
    z = model.mortality(year, effort)
    mean_numbers = model.mean_numbers(start, z)
    exposure = mean_numbers.swapaxes(-1, -2) * effort
    landed, released = exposure * year.kept, exposure * year.released
    landed_lb, boat_days = landed * year.weight_lb, effort[:, :, 0]
    by_weight = np.array([[gear.paid_by == "weight" for gear in one.gears] for one in fisheries])
    sold = np.where(by_weight, landed_lb.sum(axis=2), boat_days)
    survivors = start * np.exp(-z)
    resident = _side_by_side([model.resident(one) for one in fisheries])
    fish = {
        "start_fish": start,
        "natural_deaths_fish": mean_numbers * year.natural,
        "leaving_fish": survivors * (resident - year.staying),
        "end_fish": end,
        "emigrating_fish": survivors * (1 - resident),
    }
    catch = {
        "landed_fish": landed,
        "landed_lb": landed_lb,
        "released_fish": released,
        "release_deaths_fish": released * year.dying,
    }
    value_usd = sold * np.stack([one.price_usd for one in fisheries], axis=1)
    return Ledger(
        {name: values[:, :, 0] for name, values in fish.items()},
        catch,
        {"effort_boat_days": boat_days, "value_usd": value_usd},
    )


def _stacked(each: Sequence[model.Rates]) -> model.Rates:
    *arrays, responses = zip(*each, strict=True)
    response = model.Response(*map(_side_by_side, zip(*responses, strict=True)))
    return model.Rates._make([*map(_side_by_side, arrays), response])


def _side_by_side(arrays: Sequence[Array]) -> Array:
    """By period and scenario, each a matrix or a single row, so that `@` takes all at once."""
    stacked = np.stack(arrays, axis=1)
    return stacked if stacked.ndim == 4 else stacked[:, :, None]


def _layout(fishery: Fishery) -> tuple[object, ...]:
    checks.instance("fishery", fishery, Fishery)
    parts = fishery.species, fishery.classes, fishery.gears
    return fishery.periods, *(tuple(one.name for one in part) for part in parts)


def _members(fishery: Fishery) -> Array:
    """Which classes belong to which species: a row for each species."""
    return np.array([fishery.of_species(one.name) for one in fishery.species], dtype=float)


def _younger(fishery: Fishery) -> Array:
    """For each class, the position of the class one year younger, or -1."""
    position = {(one.species, one.age): i for i, one in enumerate(fishery.classes)}
    return np.array([position.get((one.species, one.age - 1), -1) for one in fishery.classes])


def _totals(fisheries: Sequence[Fishery], ledger: Ledger) -> pd.DataFrame:
    first, fish = fisheries[0], ledger.fish
    members = _members(first)
    oldest = ~np.isin(np.arange(len(first.classes)), _younger(first))
    all_mature = np.array([[one.maturing == 1 for one in each.classes] for each in fisheries])
    leaving = fish["leaving_fish"].sum(axis=0) + fish["end_fish"][-1] * (oldest & all_mature)
    shares = np.array([[one.escapement_share for one in each.species] for each in fisheries])

    def margins(records: Sequence[object]) -> dict[str, slice]:
        each = {f"{vars(one)['name']}_": slice(n, n + 1) for n, one in enumerate(records)}
        return {"": slice(None), **each}

    species, gears = margins(first.species), margins(first.gears)
    escapement = leaving @ members.T * shares
    totals = {f"{name}escapement_fish": escapement[:, i].sum(1) for name, i in species.items()}
    for measure, values in ledger.catch.items():
        annual = members @ values.sum(axis=0)
        for gear, j in gears.items():
            for name, i in species.items():
                totals[f"{gear}{name}{measure}"] = annual[:, i, j].sum(axis=(1, 2))
    for measure, values in ledger.effort.items():
        for gear, j in gears.items():
            totals[f"{gear}{measure}"] = values[..., j].sum(axis=(0, 2))
    return pd.DataFrame(np.column_stack(list(totals.values())), columns=list(totals))
