"""Turn a stock and the arguments of `simulate` into the conditions of each year."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric import tables
from eumetric._core import checks, labels
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, warn
from eumetric._core.fields import Number, Proportion, broadcastable
from eumetric._core.units import MONTHS_PER_YEAR, RATE_ANNUAL
from eumetric.crab.loading import EFFORT, EFFORT_KEY, lay_over
from eumetric.crab.model import Year
from eumetric.crab.records import CRABS, USUAL_F, Stock, doubt_effort

ByYear: TypeAlias = ArrayLike | Mapping[int, ArrayLike]
MOST_YEARS = 10_000
MOST_CELLS = 50_000_000  # scenarios x years x ages
# A quota or a year class under this share of the stock's usual recruits is likely in millions.
SLIGHT_SHARE = 1e-5
M_MULTIPLIER = Number(usual=(0, 50), slip="is it a percentage? 1 means no change")
RECRUIT_MULTIPLIER = Number(usual=(0, 1e4), slip="is it in crabs? 1 means no change")


class Plan(NamedTuple):
    """The `years` to run and one more; the scenarios' shape; and each argument in each year."""

    years: list[Year]
    shape: tuple[int, ...]
    arguments: dict[str, list[Any]]


def plan(
    stock: Stock,
    potlifts: ArrayLike | pd.DataFrame | None,
    years: int | None,
    futures: int | None,
    ruled: bool,
    **given: Any,  # noqa: ANN401
) -> Plan:
    """Check the arguments of `simulate`, and fill their gaps from the stock.

    A run that is `ruled` has a harvest rule, which may yet set quotas and effort.
    """
    months, own_limits, span = _calendar(stock, potlifts, years)
    values, shape = _by_year(stock, span, months, futures, given)
    doubt_millions(stock, values)

    def each_year(name: str, default: object, convert: Callable[[Array], Array]) -> list[Any]:
        """An argument in the model's form. A value that several years share is converted once."""
        distinct = {id(value): value for value in values[name] if value is not None}
        converted = {key: convert(value) for key, value in distinct.items()}
        return [converted.get(id(value), default) for value in values[name]]

    s = each_year("size_limit_in", stock.available(stock.size_limit_in), stock.available)
    second_s = each_year("second_limit_in", None, stock.available)
    multiplier = each_year("effort_multiplier", np.ones(()), np.asarray)
    h = each_year("release_mortality", np.asarray(stock.release_mortality), np.asarray)
    m_male = each_year("m_male", stock.males.m_annual, lambda m: m[..., None])
    m_female = each_year("m_female", stock.females.m_annual, lambda m: m[..., None])
    times_m = each_year("m_multiplier", np.ones(()), np.asarray)
    recruits = _recruits(stock, span, values["male_recruits"])
    times_r = each_year("recruit_multiplier", np.ones(()), np.asarray)
    rows = np.moveaxis(months, -2, 0)
    planned = [
        Year(
            q=in_year(stock.monthly_catchability, k),
            e=multiplier[k][..., None] * in_year(rows, k),
            s=s[k],
            h=h[k],
            m_male=times_m[k] * m_male[k],
            m_female=times_m[k] * m_female[k],
            own_s={
                month: stock.available(limit, f"size_limit_in of month {month + 1}")
                for month, limit in enumerate(in_year(own_limits, k).tolist())
                if limit
            },
            quota_lb=values["quota_lb"][k],
            binding=not stock.month_end_quota,
            second_s=second_s[k],
            male_recruits=recruits[k],
            recruit_multiplier=times_r[k],
        )
        for k in range(len(span) + 1)
    ]
    _doubt_rules(stock, planned[:-1], given, ruled)
    limit = each_year("size_limit_in", stock.size_limit_in, np.asarray)
    return Plan(planned, shape, {"size_limit_in": limit, "effort_multiplier": multiplier})


def in_year(values: Array, index: ArrayLike) -> Array:
    """The entry of a year, counted from 0. The last one serves for all later years."""
    return values[np.minimum(index, len(values) - 1)]


def doubt_releases(stock: Stock, availabilities: Sequence[Array]) -> None:
    """Warn, of a release mortality above 0, if no male is released even under the usual limit."""
    usual = stock.available(stock.size_limit_in)
    if availabilities and not any((s < stock.hauled).any() for s in [usual, *availabilities]):
        warn(
            "release_mortality has no effect, because the pots are taken to bring up only what the "
            "lowest tabulated limit allows; add a lower limit's availability for all that is hauled"
        )


def _calendar(
    stock: Stock, potlifts: ArrayLike | pd.DataFrame | None, years: int | None
) -> tuple[Array, Array, range]:
    """Pot-lifts and months' own limits, by year and month, and the years of the run."""
    months, limits = stock.potlifts, np.broadcast_to(stock.month_limit_in, stock.potlifts.shape)
    changed = np.arange(0)
    if isinstance(potlifts, pd.DataFrame):
        table = tables.read_frame("potlifts", potlifts, EFFORT, key=EFFORT_KEY)
        months, limits = lay_over(table, stock.first_year, months, limits)
        changed = table.rows.year.unique() - stock.first_year
    elif potlifts is not None:
        months = checks.numbers("potlifts", potlifts)
        if months.ndim < 2 or months.shape[-1] != MONTHS_PER_YEAR or not months.shape[-2]:
            raise InputError(
                "potlifts must be a table of year, month and potlifts, or an array with a row of "
                f"12 months for each year; got shape {months.shape}"
            )
        changed = np.arange(months.shape[-2])

    known = months.shape[-2]
    count = known if years is None else checks.whole_number("years", years, minimum=1)
    checks.within_limit("the number of years", count, MOST_YEARS, "run fewer")
    span = range(stock.first_year, stock.first_year + count)
    if count > known and count in labels.CALENDAR_YEARS and 0 <= count - span[0] < 200:
        warn(f"years counts the years to run; to end in {count}, give {count - span[0] + 1}")
    if changed.size and changed.min() > count:
        warn(f"potlifts starts in {span[0] + changed.min()}, after the run has ended in {span[-1]}")

    yearly = months.sum(axis=-1).reshape(-1, known).max(axis=0, initial=0)
    f = in_year(stock.catchability, np.arange(known)) * yearly
    if f[changed].max(initial=0) < USUAL_F[0]:  # Too much effort is judged beside the quotas.
        doubt_effort(f[changed])
    if 1 < known < min(count, len(stock.potlifts)):
        warn(
            f"potlifts ends in {span[known - 1]}, and that year is repeated in place of the "
            "stock's own effort; to change only some years, give a table"
        )
    # Effort that is nothing but closed years is a closure that was meant to last.
    elif count > known and (f[changed] if changed.size else f).any() and not f[-1]:
        warn(
            f"{span[known - 1]} has no fishing, and is repeated to {span[-1]}; if the fishery "
            "reopens, give potlifts for the later years"
        )
    return months, limits, span


def _by_year(
    stock: Stock, span: range, months: Array, futures: int | None, given: Mapping[str, Any]
) -> tuple[dict[str, list[Any]], tuple[int, ...]]:
    """Each argument's checked value in each year, or None; and the shape of the scenarios."""
    kinds = {
        "size_limit_in": stock.tabulated,
        "second_limit_in": stock.tabulated,
        "release_mortality": Proportion(),
        "male_recruits": CRABS,
        "recruit_multiplier": RECRUIT_MULTIPLIER,
        "m_male": RATE_ANNUAL,
        "m_female": RATE_ANNUAL,
    }
    if futures is not None:
        futures = checks.whole_number("futures", futures, minimum=1)
        checks.within_limit("the number of futures", futures, MOST_CELLS)
    entries, places = {}, {}
    for name, value in given.items():
        value = _read_futures(name, _read_labels(name, value, span), span, futures)
        if isinstance(value, Mapping):
            for year, entry in value.items():
                if year not in span:
                    run = f"{span[0]} to {span[-1]}"
                    raise InputError(f"{name} names {year!r}, but the run is {run}")
                key = f"{name}[{year}]"
                entries[key], places[key] = entry, (name, [span.index(year)])
        elif value is not None:
            entries[name], places[name] = value, (name, [*range(len(span) + 1)])
    fields = {key: kinds.get(name, Number()) for key, (name, _) in places.items()}
    by_age = {}
    for key, (name, _) in places.items():
        if name == "m_multiplier":
            entries[key], by_age[key] = _split_ages(stock, key, entries[key])
        _refuse_ages(key, entries[key])
    arrays = dict(zip(entries, broadcastable(fields, **entries), strict=True))
    scenarios = {"potlifts": months[..., 0, 0], **arrays}
    if futures is not None:
        scenarios["futures"] = np.broadcast_to(0, futures)
    shape = checks.common_shape(**{key: array for key, array in scenarios.items() if array.ndim})
    cells = math.prod(shape) * len(span) * len(stock.ages)
    checks.within_limit("the number of scenarios x years x ages", cells, MOST_CELLS)

    for key, table in by_age.items():
        if table is None:
            arrays[key] = M_MULTIPLIER.array(key, arrays[key])[..., None]
        else:
            arrays[key] = table[arrays[key].astype(int)]
    values: dict[str, list[Any]] = {name: [None] * (len(span) + 1) for name in given}
    for key, (name, positions) in places.items():
        for k in positions:
            values[name][k] = arrays[key]
    return values, shape


def _read_labels(name: str, value: object, span: range) -> object:
    """A Series or DataFrame with a row for each year, as a dict. Other values stay as they are."""
    if not isinstance(value, pd.Series | pd.DataFrame) or value.empty:
        return value
    if str(value.index.name).casefold() == "year":
        years = labels.read(name, value.index, "year")
        if not years.is_unique:
            raise InputError(f"{name} gives a year more than once")
        whole = [int(year) if year in span else year for year in years]
        return {year: value.iloc[row] for row, year in enumerate(whole)}
    for index in value.axes:
        years = labels.read(name, index, "year") if not index.hasnans else index
        if index.isin(span).all() or years.isin(labels.CALENDAR_YEARS).all():
            raise InputError(
                f"{name} has labels that look like years; to change those years, put them in an "
                "index named 'year', or pass .to_numpy() to run each value as a scenario"
            )
    return value


def _read_futures(name: str, value: Any, span: range, futures: int | None) -> object:  # noqa: ANN401
    """An array of futures x years, as a dict by year. Other values stay as they are."""
    if not isinstance(value, np.ndarray | list | tuple):
        return value
    array = checks.numbers(name, value)
    if array.shape == (futures, len(span)):
        return dict(zip(span, array.T, strict=True))
    if name == "m_multiplier" and not futures and len(span) > 1 and array.shape[1:] == (len(span),):
        warn(f"each value of {name} is a scenario; if its columns are years, give futures")
    return value


def _split_ages(stock: Stock, name: str, value: Any) -> tuple[Any, Array | None]:  # noqa: ANN401
    """For values labelled by age: each scenario's row in a table, and that table by age."""
    if not isinstance(value, pd.Series | pd.DataFrame):
        return value, None
    if str(value.axes[-1].name).casefold() != "age":
        return value, None
    table = M_MULTIPLIER.array(name, labels.in_order(name, value.T, "age", stock.ages).T)
    if table.shape[-1] != len(stock.ages):
        raise InputError(f"{name} must give every age from {stock.ages[0]} to {stock.ages[-1]}")
    rows = pd.Series(range(len(value)), value.index) if value.ndim == 2 else 0
    return rows, np.atleast_2d(table)


def _refuse_ages(name: str, value: object) -> None:
    for index in value.axes if isinstance(value, pd.Series | pd.DataFrame) else ():
        if (axis := str(index.name).casefold()) in ("age", "month"):
            raise InputError(
                f"{name} is labelled by {axis}, but each of its values would be a scenario; "
                f"to vary it by {axis}, change the stock"
            )


def _recruits(stock: Stock, span: range, given: Sequence[Array | None]) -> list[Array | None]:
    """Each year's male recruits, or None where they are left to the curve."""
    recruits = list(given)
    for k, year in enumerate(span):
        if recruits[k] is not None:
            continue
        if k < len(stock.male_recruits):
            recruits[k] = np.asarray(stock.male_recruits[k])
        elif stock.recruitment is None or stock.recruit_lag_years is None:
            raise InputError(f"{year} has no male_recruits: give them, or a recruitment curve")
        elif k < stock.recruit_lag_years:
            raise InputError(
                f"{year} has no male_recruits, and their mothers spawned in "
                f"{year - stock.recruit_lag_years}, before the first year: give them"
            )
    return recruits


def doubt_millions(stock: Stock, values: Mapping[str, Sequence[Array | None]]) -> None:
    """Warn of yearly recruits or quotas that are all tiny for this stock."""
    crabs = SLIGHT_SHARE * stock.male_recruits.mean()
    # One recruit a year is a run per recruit.
    slight = {"male_recruits": (1, crabs), "quota_lb": (0, crabs * stock.males.weight_kg.max())}
    for name, (low, high) in slight.items():
        given = [one for one in values.get(name, ()) if one is not None]
        most = max((one.max(initial=0) for one in given), default=0)
        if low < most < high:
            warn(f"{name} is at most {most:g}, very little for this stock; is it in millions?")


def _doubt_rules(stock: Stock, years: list[Year], given: Mapping[str, Any], ruled: bool) -> None:
    """Warn of a setting that has no effect, or of effort that has far too much."""
    if given["second_limit_in"] is not None and not ruled:
        if given["quota_lb"] is None:
            raise InputError(
                "second_limit_in applies once the quota is filled, so it needs quota_lb"
            )
        if all(year.quota_lb is None for year in years if year.second_s is not None):
            warn("second_limit_in has no effect, because none of its years has a quota_lb")
    if given["size_limit_in"] is not None and any(year.own_s for year in years):
        usual = (np.delete(year.e, list(year.own_s), axis=-1) for year in years)
        if not any(e.any() for e in usual):
            warn("size_limit_in has no effect, because every fished month has a limit of its own")
    rules = [(year.s, year.second_s, *year.own_s.values()) for year in years if year.h.any()]
    doubt_releases(stock, [s for year in rules for s in year if s is not None])
    if not ruled:
        doubt_heavy_effort(years)


def doubt_heavy_effort(years: Sequence[Year]) -> None:
    """Warn of enormous effort, except under a quota, where it is a fair way to fill it."""
    f = np.array([(y.e @ y.q).max(initial=0) for y in years if y.quota_lb is None])
    if f.max(initial=0) > USUAL_F[1]:
        doubt_effort(f)
