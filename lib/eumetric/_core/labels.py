"""Pandas in and out: labels are honoured or refused, and results are tidy tables.

An index of whole numbers with no name is usually the row numbers that a table was left with. Such
values are taken in the order given, with a warning if the numbers could as well be labels.
"""

import calendar
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric._core.checks import Array, distinct
from eumetric._core.errors import InputError, warn

NUMBERED = re.compile(r"[^\d<>]*(\d+(?:\.\d+)?)\D*")  # 3, "age 3" or "7+"
PLUS_GROUP = re.compile(r".*(\+|plus|older|over)\W*|\W*[>≥].*", re.IGNORECASE)
SIGNED = re.compile(r"-?\d+(\.\d+)?")
MONTHS = {
    name.casefold(): float(month)
    for month in range(1, 13)
    for name in (calendar.month_name[month], calendar.month_abbr[month])
}
# pandas gives the second name to row numbers that it has saved and read back.
NO_NAME = (None, "Unnamed: 0")
CALENDAR_YEARS = range(1800, 2300)
AS_GIVEN = "name the index if it holds labels, or pass .to_numpy() if it does not"


def in_order(
    name: str,
    values: Any,  # noqa: ANN401
    axis: str = "age",
    expected: ArrayLike | None = None,
    *,
    plus_group: bool = False,
) -> Any:  # noqa: ANN401
    """A Series or DataFrame with its rows in order of `axis`. Anything else comes back as it is.

    The labels must be the `expected` ones or, if those are not known, have no gap. A last label
    such as "7+" is refused unless the caller's model has a `plus_group`.
    """
    if not isinstance(values, pd.Series | pd.DataFrame) or len(values) < 2:
        return values
    given = read(name, values.index, axis)
    wanted = None if expected is None else read(axis, pd.Index(expected), axis)
    if wanted is not None and _same_labels(given, wanted):
        order = given.get_indexer(wanted)
    elif are_row_numbers(values.index):
        steady = set(np.diff(given)) == {1}
        overlaps = wanted is not None and given.isin(wanted).any()
        if not _are_positions(given) and (overlaps or not steady):
            warn(f"{name} is labelled {_shown(given)}, but is taken in the order given; {AS_GIVEN}")
        return values
    elif wanted is not None:
        raise InputError(f"{name} is labelled {_shown(given)}, but needs {axis} {_shown(wanted)}")
    elif given.dtype.kind != "f":
        if axis in ("age", "year", "month", "period") and not _could_be_in_order(given):
            problem = f"{name} is labelled {_shown(given)}, but is taken in the order given"
            warn(f"{problem}; label each entry with its {axis} alone")
        return values
    else:
        order = given.argsort()
        _refuse_gaps(name, given[order], axis)
    values = values.iloc[order]
    for position, label in enumerate(values.index, start=1):
        if PLUS_GROUP.fullmatch(str(label)) and not (plus_group and position == len(values)):
            raise InputError(
                f"{name} has the plus group {label!r}, but here that entry is a single {axis}"
            )
    return values


def aligned(**arguments: Any) -> dict[str, Any]:  # noqa: ANN401
    """Arguments that will broadcast, with each Series or DataFrame in the order of the first.

    A DataFrame leads. A Series then goes along its columns or, if it has their labels, its rows.
    """
    labelled = [name for name, v in arguments.items() if isinstance(v, pd.Series | pd.DataFrame)]
    if len(labelled) < 2:
        return arguments
    first, *others = sorted(labelled, key=lambda name: -arguments[name].ndim)
    axes = arguments[first].axes
    for name in others:
        value = arguments[name]
        if value.ndim < len(axes) and _goes_down(name, value.index, *axes):
            arguments[name] = value.to_numpy()[_order(name, value.index, first, axes[0]), None]
        else:
            pairs = zip(value.axes, axes[-value.ndim :], strict=True)
            arguments[name] = value.iloc[tuple(_order(name, a, first, b) for a, b in pairs)]
    return arguments


def read(name: str, index: pd.Index, axis: str = "age") -> pd.Index:
    """An index as floats if every label is or holds a number, and otherwise as text."""
    if isinstance(index, pd.MultiIndex):
        levels = [index.get_level_values(level) for level in range(index.nlevels)]
        changing = [level for level in levels if level.nunique() > 1]
        if len(changing) != 1:
            return pd.Index([" ".join(map(str, label)) for label in index], dtype=object)
        index = changing[0]
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex):
        index = index.month if axis == "month" else index.year if axis == "year" else index
    if index.hasnans:
        raise InputError(f"{name} has a blank label; give every entry its {axis}")
    if pd.api.types.is_numeric_dtype(index):
        return index.astype(float)
    texts = [str(label).strip().casefold() for label in index]
    if all(map(SIGNED.fullmatch, texts)):
        return pd.Index(map(float, texts), dtype=float)
    if axis == "month" and all(text in MONTHS for text in texts):
        return pd.Index([MONTHS[text] for text in texts])
    found = [NUMBERED.fullmatch(text.lstrip(">=≥")) for text in texts]
    numbers = pd.Index([float(match[1]) for match in found if match], dtype=float)
    # "coho 2" and "chinook 2" are two names, not one number twice.
    stems = {re.sub(r"\d.*", "", text).strip(">=≥") for text in texts}
    return numbers if all(found) and len(stems) == 1 else index.astype(str).astype(object)


def are_row_numbers(index: pd.Index) -> bool:
    """Whether an index has no name, and holds whole numbers that are not calendar years."""
    if index.name not in NO_NAME or index.dtype.kind not in "iu":
        return False
    return not (index.min() in CALENDAR_YEARS and index.max() in CALENDAR_YEARS)


def tidy(
    axes: Sequence[Mapping[str, ArrayLike]],
    columns: Mapping[str, ArrayLike],
    keep: Array | None = None,
) -> pd.DataFrame:
    """A table with a row for each cell of some arrays, or for each cell marked in `keep`.

    Each axis has one or more columns of labels, as in `[{"year": years}, {"sex": s, "age": a}]`.
    The `columns` and `keep` broadcast to the axes, of which the last changes fastest.
    """
    indexes = [{name: pd.Index(labels) for name, labels in axis.items()} for axis in axes]
    shape = tuple(len(next(iter(axis.values()))) for axis in indexes)
    kept = np.broadcast_to(True if keep is None else keep, shape)
    table = {
        name: labels.take(positions)
        for axis, positions in zip(indexes, kept.nonzero(), strict=True)
        for name, labels in axis.items()
    }
    table |= {name: np.broadcast_to(values, shape)[kept] for name, values in columns.items()}
    return pd.DataFrame(table, copy=False)


def _order(name: str, index: pd.Index, first: str, leading: pd.Index) -> Array | slice:
    """Where the leading labels are in `index`."""
    as_given = slice(None)
    if len(index) != len(leading) or len(index) == 1 or index.equals(leading):
        return as_given
    given, wanted = read(name, index), read(first, leading)
    if _same_labels(given, wanted):
        return given.get_indexer(wanted)
    unlabelled = [one for one in (index, leading) if are_row_numbers(one)]
    if given.equals(wanted) or len(unlabelled) == 2 or any(map(_are_positions, unlabelled)):
        return as_given
    problem = f"{name} is labelled {_shown(given)}, but {first} {_shown(wanted)}"
    lagged = given.dtype.kind == wanted.dtype.kind == "f" and (given - wanted).nunique() == 1
    if not lagged and not unlabelled:
        raise InputError(f"{problem}; give both the same labels")
    # Brood years beside return years are a lag that was meant.
    if unlabelled or index.name == leading.name:
        warn(f"{problem}. They are paired in the order given; if that is meant, pass .to_numpy()")
    return as_given


def _goes_down(name: str, index: pd.Index, rows: pd.Index, columns: pd.Index) -> bool:
    given = read(name, index)
    across = _same_labels(given, read(name, columns))
    return not across and not are_row_numbers(index) and _same_labels(given, read(name, rows))


def _same_labels(given: pd.Index, wanted: pd.Index) -> bool:
    return len(given) == len(wanted) and given.is_unique and set(given) == set(wanted)


def _are_positions(index: pd.Index) -> bool:
    """Whether row numbers cannot be labels: they count from 0, or are every nth of a long table."""
    steps = set(np.diff(index))
    return set(index) == set(range(len(index))) or (len(steps) == 1 and min(steps) > 1)


def _could_be_in_order(names: pd.Index) -> bool:
    """Plain names have no order of their own. Bands such as "3-4" must rise, with no "Total"."""
    numbers = [[float(n) for n in re.findall(r"\d+\.?\d*", name)] for name in names]
    starts = [found[0] if found else -1 for found in numbers]
    return starts == sorted(starts)


def _refuse_gaps(name: str, labels: pd.Index, axis: str) -> None:
    distinct(f"the index of {name}", (f"{label:g}" for label in labels))
    steps = np.diff(labels)
    # Classes shorter than a year may be labelled in years, rounded.
    if steps.max() < min(1, 1.5 * steps.min()):
        return
    if not np.allclose(steps, steps[0]):
        before, after = labels[steps.argmax() :][:2]
        raise InputError(f"{name} goes from {axis} {before:g} to {after:g}, but needs every {axis}")
    if not np.isclose(steps[0], 1):
        warn(f"{name} is labelled {_shown(labels)}, but each entry is taken as the next {axis}")


def _shown(labels: pd.Index) -> str:
    texts = [f"{label:g}" if isinstance(label, float) else label for label in labels]
    return ", ".join(texts if len(texts) <= 12 else [*texts[:6], "...", *texts[-3:]])
