"""Run a fishery for some years of constant recruitment, and account for the last."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import pdtr, pdtrc

from eumetric import catch
from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric.seasons.dynamics import Response, initial_numbers, rates
from eumetric.seasons.fishery import Fishery

YEARS = 8


@dataclass(frozen=True, eq=False)
class Outcome:
    """The last year of a simulation.

    `totals` is one row of `compare`. `fish` has a row for each period and class, `catch` for each
    period, class and gear, and `effort` for each period and gear. Periods are numbered from 1.
    """

    totals: pd.Series
    fish: pd.DataFrame
    catch: pd.DataFrame
    effort: pd.DataFrame


class Ledger(NamedTuple):
    """One year of several scenarios. The axes are period, scenario, then class or gear or both."""

    start_fish: Array
    natural_deaths_fish: Array
    leaving_fish: Array
    end_fish: Array
    landed_fish: Array
    landed_lb: Array
    released_fish: Array
    release_deaths_fish: Array
    effort_boat_days: Array
    value_dollars: Array


def simulate(fishery: Fishery, years: int = YEARS) -> Outcome:
    """Fish under the fishery's regulations, and report the last of `years`.

    Each new year, survivors move up an age and the youngest class starts afresh. Survivors of the
    oldest age spawn if its `maturing` is 1, and are otherwise dropped.
    """
    ledger = run([fishery], years)
    periods = pd.DataFrame({"period": np.arange(1, fishery.periods + 1)})
    classes = pd.DataFrame([{"species": one.species, "age": one.age} for one in fishery.classes])
    gears = pd.DataFrame({"gear": [gear.name for gear in fishery.gears]})
    columns = [(name, values[:, 0].ravel()) for name, values in ledger._asdict().items()]
    by_class = periods.merge(classes, how="cross")
    return Outcome(
        _totals([fishery], ledger).iloc[0].rename(None),
        by_class.assign(**dict(columns[:4])),
        by_class.merge(gears, how="cross").assign(**dict(columns[4:8])),
        periods.merge(gears, how="cross").assign(**dict(columns[8:])),
    )


def compare(scenarios: Mapping[Hashable, Fishery], years: int = YEARS) -> pd.DataFrame:
    """Simulate variants of one fishery together, and return a row of annual totals for each.

    The columns are `landed_fish`, `landed_lb`, `released_fish` and `release_deaths_fish`, in all
    and with a gear, a species or both in front, as in `troll_chinook_landed_lb`;
    `escapement_fish`, in all and by species; and `effort_boat_days` and `value_dollars`, in all
    and by gear.
    """
    if not isinstance(scenarios, Mapping) or not scenarios:
        raise InputError("scenarios must be a dict of one or more fisheries, by name")
    fisheries = list(scenarios.values())
    return _totals(fisheries, run(fisheries, years)).set_axis(pd.Index(list(scenarios)))


def sweep_size_limits(
    fishery: Fishery,
    gear: str,
    size_limit_in: ArrayLike,
    release_mortality: ArrayLike | None = None,
    species: str | None = None,
    years: int = YEARS,
) -> pd.DataFrame:
    """The totals of `compare` for each size limit and release mortality of one gear.

    The two broadcast, and are the first columns of the result. The limit applies to `species`, or
    to all. The release mortality, by default the gear's own, applies to all that it releases.
    """
    checks.instance("fishery", fishery, Fishery)
    if release_mortality is None:
        release_mortality = fishery.gears[fishery.gear_index(gear)].release_mortality
    limits = checks.numbers("size_limit_in", size_limit_in)
    dying = checks.proportions("release_mortality", release_mortality)
    if 0 in checks.common_shape(size_limit_in=limits, release_mortality=dying):
        raise InputError("size_limit_in and release_mortality each need at least one value")
    limits, dying = (array.ravel() for array in np.broadcast_arrays(limits, dying))
    limited = {limit: fishery.with_size_limit(gear, limit, species) for limit in set(limits)}
    variants = [
        limited[limit].with_gear(gear, release_mortality=share)
        for limit, share in zip(limits, dying, strict=True)
    ]
    grid = pd.DataFrame({"size_limit_in": limits, "release_mortality": dying})
    return grid.join(_totals(variants, run(variants, years)))


def run(fisheries: Sequence[Fishery], years: int) -> Ledger:
    """The last year's accounts for fisheries that have the same classes, periods and gears."""
    years = checks.whole_number("years", years, minimum=1)
    for one in fisheries:
        checks.instance("fishery", one, Fishery)
    if len({_layout(one) for one in fisheries}) > 1:
        raise InputError("scenarios must have the same periods, species, classes and gears")
    *arrays, responses = zip(*map(rates, fisheries), strict=True)
    kept, released, _, weight_lb, natural, staying = (np.stack(each, axis=1) for each in arrays)
    response = Response(*(np.stack(each, axis=1) for each in zip(*responses, strict=True)))
    is_open = np.stack([one.open for one in fisheries], axis=1)
    dying = np.array([[[gear.release_mortality for gear in one.gears]] for one in fisheries])
    bags = np.stack([one.bag_limit for one in fisheries])
    has_bags, members = bags.any(), _members(fisheries[0])
    recruits = np.stack([initial_numbers(one) for one in fisheries])
    younger = _younger(fisheries[0])

    hooked, legal = kept + released, kept.copy()
    start, z, effort = np.empty(natural.shape), np.empty(natural.shape), np.empty(is_open.shape)
    numbers = recruits
    for year in range(years):
        if year:
            numbers = np.where(younger < 0, recruits, numbers[:, younger])
        for k in range(len(start)):
            if has_bags:
                bites = members @ (numbers[..., None] * legal[k])
                kept[k] = legal[k] * (members.T @ share_within_bag(bites, bags))
            effort[k] = is_open[k] * response.effort((numbers[:, None] @ kept[k])[:, 0], k)
            killed = kept[k] + dying * (hooked[k] - kept[k])
            start[k], z[k] = numbers, natural[k] + (killed @ effort[k, ..., None])[..., 0]
            numbers = numbers * np.exp(-z[k]) * staying[k]

    mean_numbers, survivors = start * catch.mean_survival(z), start * np.exp(-z)
    exposure = mean_numbers[..., None] * effort[:, :, None]
    landed, shaken = exposure * kept, exposure * np.maximum(hooked - kept, 0)
    by_weight = np.array([[gear.paid_by == "weight" for gear in one.gears] for one in fisheries])
    sold = np.where(by_weight, (landed * weight_lb).sum(axis=2), effort)
    return Ledger(
        start_fish=start,
        natural_deaths_fish=mean_numbers * natural,
        leaving_fish=survivors * (1 - staying),
        end_fish=survivors * staying,
        landed_fish=landed,
        landed_lb=landed * weight_lb,
        released_fish=shaken,
        release_deaths_fish=shaken * dying,
        effort_boat_days=effort,
        value_dollars=sold * np.stack([one.price for one in fisheries], axis=1),
    )


def share_within_bag(mean_catch: Array, bag_limit: Array) -> Array:
    """The share of a Poisson catch that fits in the bag. A limit of 0 means no limit."""
    bag, mean = np.maximum(bag_limit, 1), np.maximum(mean_catch, np.finfo(float).tiny)
    share = pdtr(bag - 1, mean) + bag * pdtrc(bag, mean) / mean
    return np.where(bag_limit > 0, share, 1.0)


def _layout(fishery: Fishery) -> tuple[object, ...]:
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
    first = fisheries[0]
    members = _members(first)
    oldest = ~np.isin(np.arange(len(first.classes)), _younger(first))
    all_mature = np.array([[one.maturing == 1 for one in each.classes] for each in fisheries])
    leaving = ledger.leaving_fish.sum(axis=0) + ledger.end_fish[-1] * (oldest & all_mature)
    shares = np.array([[one.escapement_share for one in each.species] for each in fisheries])

    def margins(records: Sequence[object]) -> dict[str, slice]:
        each = {f"{vars(one)['name']}_": slice(n, n + 1) for n, one in enumerate(records)}
        return {"": slice(None), **each}

    species, gears = margins(first.species), margins(first.gears)
    escapement = leaving @ members.T * shares
    columns = {f"{name}escapement_fish": escapement[:, i].sum(1) for name, i in species.items()}
    for measure in ("landed_fish", "landed_lb", "released_fish", "release_deaths_fish"):
        annual = members @ getattr(ledger, measure).sum(axis=0)
        for gear, j in gears.items():
            for name, i in species.items():
                columns[f"{gear}{name}{measure}"] = annual[:, i, j].sum(axis=(1, 2))
    for measure in ("effort_boat_days", "value_dollars"):
        for gear, j in gears.items():
            columns[f"{gear}{measure}"] = getattr(ledger, measure)[..., j].sum(axis=(0, 2))
    return pd.DataFrame(columns)
