"""Turn a record and the arguments of `simulate` into the conditions of each year."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric.crab import effort
from eumetric.crab.stock import Stock

ByYear: TypeAlias = ArrayLike | Mapping[int, ArrayLike]


@dataclass(frozen=True)
class Year:
    """One year's conditions. Leading axes are scenarios; a last axis is ages, or months."""

    year: int
    size_limit_in: Array
    effort_multiplier: Array
    catchability: float
    potlifts: Array
    availability: Array
    own_availability: Mapping[int, Array]
    second_availability: Array | None
    quota_lb: Array | None
    handling_mortality: Array
    m_male: Array
    m_female: Array
    male_recruits: Array | None

    def planned_availability(self, month: int) -> Array:
        """Availability in a month (from 0), while the quota is not yet filled."""
        return self.own_availability.get(month, self.availability)


def plan(
    stock: Stock,
    potlifts: ArrayLike | pd.DataFrame | None,
    years: int | None,
    **arguments: ByYear | None,
) -> tuple[list[Year], tuple[int, ...]]:
    """The years to run and one more, to which the December bug looks ahead; and their shape."""
    months, own_limits = effort.calendar(stock, potlifts)
    count = months.shape[-2] if years is None else checks.whole_number("years", years, minimum=1)
    span = range(stock.first_year, stock.first_year + count)
    shapes = {"potlifts": months[..., 0, 0]}

    def each_year(
        name: str,
        default: ArrayLike | None,
        convert: Callable[[Array], Array] = np.asarray,
        check: Callable[[str, ArrayLike], Array] = checks.numbers,
    ) -> list[Any]:
        """An argument's value in each year; where it has none, the `default` as it stands."""
        given = arguments[name]
        if isinstance(given, pd.Series) and given.index.name == "year":
            if not given.index.is_unique:
                raise InputError(f"{name} gives a year more than once")
            given = given.to_dict()
        elif isinstance(given, pd.Series) and len(given) and given.index.isin(span).all():
            raise InputError(
                f"{name} is a Series whose labels look like years; pass .to_dict() to change those "
                "years, or .to_numpy() to run each value as a scenario"
            )
        if given is None:
            return [default] * (count + 1)
        if not isinstance(given, Mapping):
            shapes[name] = check(name, given)
            return [convert(shapes[name])] * (count + 1)
        values: list[Any] = [default] * (count + 1)
        for year, value in given.items():
            if year not in span:
                raise InputError(f"{name} names {year!r}, but the run is {span[0]} to {span[-1]}")
            shapes[f"{name}[{year}]"] = checked = check(f"{name}[{year}]", value)
            values[span.index(year)] = convert(checked)
        return values

    def every_age(m: Array) -> Array:
        return m[..., None]

    lowest, highest = stock.tabulated_limits_in[[0, -1]]
    tabulated = partial(checks.numbers, minimum=lowest, maximum=highest)
    limit = each_year("size_limit_in", np.asarray(stock.size_limit_in, float), check=tabulated)
    availability = each_year(
        "size_limit_in", stock.available(stock.size_limit_in), stock.available, tabulated
    )
    second = each_year("second_limit_in", None, stock.available, tabulated)
    multiplier = each_year("effort_multiplier", np.ones(()))
    quota = each_year("quota_lb", None)
    handling = each_year(
        "handling_mortality", np.asarray(stock.handling_mortality), check=checks.proportions
    )
    m_male = each_year("m_male", stock.males.m_annual, every_age)
    m_female = each_year("m_female", stock.females.m_annual, every_age)
    recruits = each_year("male_recruits", None)
    for k, recorded in enumerate(stock.male_recruits[:count]):
        recruits[k] = np.asarray(recorded) if recruits[k] is None else recruits[k]
    _require_recruits(stock, span, recruits)
    if arguments["second_limit_in"] is not None and arguments["quota_lb"] is None:
        raise InputError("second_limit_in applies once the quota is filled, so it needs quota_lb")
    shape = checks.common_shape(**{name: array for name, array in shapes.items() if array.ndim})

    return [
        Year(
            year=stock.first_year + k,
            size_limit_in=limit[k],
            effort_multiplier=multiplier[k],
            catchability=float(in_year(stock.catchability, k)),
            potlifts=multiplier[k][..., None] * in_year(np.moveaxis(months, -2, 0), k),
            availability=availability[k],
            own_availability={
                month: stock.available(own, f"size_limit_in of month {month + 1}")
                for month, own in enumerate(in_year(own_limits, k))
                if own
            },
            second_availability=second[k],
            quota_lb=quota[k],
            handling_mortality=handling[k],
            m_male=m_male[k],
            m_female=m_female[k],
            male_recruits=recruits[k],
        )
        for k in range(count + 1)
    ], shape


def in_year(values: Array, index: ArrayLike) -> Array:
    """The entry of a year, counted from 0. The last one goes on for ever."""
    return values[np.minimum(index, len(values) - 1)]


def _require_recruits(stock: Stock, span: range, recruits: Sequence[Array | None]) -> None:
    for k, year in enumerate(span):
        if recruits[k] is not None:
            continue
        if stock.recruitment is None or stock.recruit_lag_years is None:
            raise InputError(f"{year} has no male_recruits: give them, or a recruitment curve")
        if k < stock.recruit_lag_years:
            raise InputError(
                f"{year} has no male_recruits, and their mothers spawned in "
                f"{year - stock.recruit_lag_years}, before the first year: give them"
            )
