"""The usual layers of a slider figure. Each is an Altair chart of one named table; add them with +.

`by` is a column and its values in order, such as `("group", ["3", "4", "5"])`. Fixing the values,
like fixing an axis, stops colours from changing meaning as a slider moves.
"""

import datetime
import json
import math
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import altair as alt
import contourpy
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric._core import checks, labels
from eumetric._core.errors import InputError, warn
from eumetric.book.style import COLOURS, DASHES, PAGE_INK, SHAPES

Series: TypeAlias = tuple[str, Sequence[str]]
Place: TypeAlias = float | datetime.date
LETTER_PX = 6
# Vega settles `width` only after it has made room for the legend, so that is just the cue to look.
LEGEND_ROOM_PX = "(0 * width + (containerSize()[0] || 600) - 75)"
MOST_GRID_POINTS = 1_000_000
MOST_LEVELS = 1_000
DATES = (datetime.date, np.datetime64, pd.Period)


@dataclass(frozen=True)
class Axis:
    """A column, its title with units, and its fixed range: two numbers or dates, or categories.

    `format` is a d3 format for ticks and tooltips, such as "%", "d" (for years) or "%b %Y".
    """

    column: str
    title: str
    domain: Sequence[Any]
    log: bool = False
    format: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "domain", checks.listed(self.domain) or ())
        name = f"the range of axis {self.column!r}"
        if not self.domain:
            raise InputError(f"{name} must be two numbers, two dates, or a list of categories")
        if self.log and (self.categorical or self.dated):
            warn(f"{name} is not of numbers, so log=True has no effect")
        elif not self.categorical:
            checks.numbers(name, self.ends, minimum=-math.inf, positive=self.log)

    @property
    def categorical(self) -> bool:
        return isinstance(self.domain[0], str)

    @property
    def dated(self) -> bool:
        return isinstance(self.domain[0], DATES)

    @property
    def ends(self) -> list[float]:
        return [as_number(self.domain[0]), as_number(self.domain[-1])]

    def x(self) -> alt.X:
        """This axis across the page, for the `encode` of a chart of your own."""
        return alt.X(**self._encoding())

    def y(self) -> alt.Y:
        """The same, up the page."""
        return alt.Y(**self._encoding())

    def tooltip(self) -> alt.Tooltip:
        if self.categorical:
            return alt.Tooltip(f"{self.column}:N", title=self.title or self.column)
        if self.dated:
            day = self.format or "%-d %b %Y"
            in_utc = f"utcyearmonthdatehoursminutes({self.column}):T"
            return alt.Tooltip(in_utc, title=self.title, format=day)
        usual = f",.{figures_needed(self.ends, 4)}~r"
        digits = ".1%" if self.format == "%" else self.format or usual
        return alt.Tooltip(f"{self.column}:Q", title=self.title, format=digits)

    def _encoding(self) -> dict[str, Any]:
        axis = alt.Axis(format=self.format or alt.Undefined)
        if self.categorical:
            kind, scale, axis = "N", alt.Scale(domain=list(self.domain)), alt.Axis(labelAngle=0)
        elif self.dated:  # in UTC, or the reader's time zone would move them
            kind, scale = "T", alt.Scale(domain=self.ends, type="utc")
        else:
            spacing: Any = "log" if self.log else "linear"
            kind, scale = "Q", alt.Scale(domain=self.ends, nice=False, zero=False, type=spacing)
        return {
            "shorthand": f"{self.column}:{kind}",
            "title": self.title or None,
            "scale": scale,
            "axis": axis,
        }


def data(table: str) -> alt.Chart:
    """An empty Altair chart of the table that the explored function returns under this name."""
    return alt.Chart(alt.NamedData(table))


def lines(table: str, x: Axis, y: Axis, by: Series | None = None, **mark: object) -> alt.LayerChart:
    """Lines that differ in colour and dash. `mark` goes to Altair's `mark_line`."""
    options: dict[str, Any] = {"clip": True, "color": COLOURS[0], "strokeWidth": 2.2, **mark}
    channels = _series(by, color=COLOURS, strokeDash=DASHES)
    line = data(table).mark_line(**options).encode(x.x(), y.y(), **channels)
    # A line has one tooltip for its whole length, so unseen points carry the values.
    probe = data(table).mark_circle(size=140, opacity=0, clip=True)
    return line + probe.encode(x.x(), y.y(), tooltip=_tooltips(x, y, by))


def points(table: str, x: Axis, y: Axis, by: Series | None = None, **mark: object) -> alt.Chart:
    """Points in ink, or that differ in colour and shape."""
    options: dict[str, Any] = {"filled": True, "size": 70, "opacity": 1, "color": PAGE_INK, **mark}
    inside = [
        alt.FieldRangePredicate(field=axis.column, range=sorted(axis.ends))
        for axis in (x, y)
        if not axis.categorical
    ]
    # Filtering, unlike clipping, leaves a point on the frame whole.
    chart = data(table).transform_filter(*inside).mark_point(**options)
    channels = _series(by, color=COLOURS, shape=SHAPES)
    return chart.encode(x.x(), y.y(), tooltip=_tooltips(x, y, by), **channels)


def bars(table: str, x: Axis, y: Axis, by: Series | None = None, **mark: object) -> alt.Chart:
    """Bars along whichever axis is categorical, stacked in the order of the legend."""
    options: dict[str, Any] = {"clip": True, "color": COLOURS[0], **mark}
    chart = data(table).mark_bar(**options)
    chart = chart.encode(x.x(), y.y(), tooltip=_tooltips(x, y, by), **_series(by, color=COLOURS))
    if by is None:
        return chart
    position = f"indexof({json.dumps(list(by[1]))}, datum[{json.dumps(by[0])}])"
    return chart.transform_calculate(stack_order=position).encode(order="stack_order:Q")


def area(table: str, x: Axis, y: Axis, upper: str, **mark: object) -> alt.Chart:
    """A pale band from the column of `y` to the column `upper`."""
    options: dict[str, Any] = {"clip": True, "color": COLOURS[0], "opacity": 0.2, **mark}
    return data(table).mark_area(**options).encode(x.x(), y.y(), y2=f"{upper}:Q")


def rule(label: str, *, x: Place | None = None, y: Place | None = None) -> alt.LayerChart:
    """A fixed, labelled reference line: upright at `x`, or level at `y`."""
    if (x is None) == (y is None):
        raise InputError(f"rule {label!r} needs either x or y; for a cross, add two rules")
    one_row = alt.Chart(alt.InlineData([{"label": label}]))
    value = x if y is None else y
    dated = isinstance(value, DATES)
    place = alt.datum(as_number(value), type="temporal") if dated else alt.datum(value)
    at: dict[str, Any] = {"x": place} if y is None else {"y": place}
    edge: dict[str, Any] = {"y": alt.value(14)} if y is None else {"x": alt.value(0)}
    line = one_row.mark_rule(strokeDash=[3, 3], opacity=0.6).encode(**at)
    text = one_row.mark_text(align="left", dx=4, dy=-7).encode(text="label:N", **at, **edge)
    return line + text


def surface_tables(
    x: ArrayLike, y: ArrayLike, z: ArrayLike, levels: ArrayLike
) -> dict[str, pd.DataFrame]:
    """The tables `bands`, `grid` and `peak` for `z`, which has a row for each y.

    A DataFrame is matched to `x` and `y` by its labels. Values below the lowest level take its
    colour. The grid may have up to a million points.
    """
    checks.within_limit("the number of grid points", np.size(x) * np.size(y), MOST_GRID_POINTS)
    checks.within_limit("the number of levels", np.size(levels), MOST_LEVELS)
    if isinstance(z, pd.DataFrame):
        z = labels.in_order("z", labels.in_order("z", z, "y", y).T, "x", x).T
    x, y, z = (np.asarray(values, dtype=float) for values in (x, y, z))
    if z.shape != (*y.shape, *x.shape) or z.ndim != 2 or min(z.shape) < 2:
        raise InputError(
            "z needs a row for each y and a column for each x, and two or more of both; "
            f"the shapes are x {x.shape}, y {y.shape} and z {z.shape}"
        )
    x, y, z = np.sort(x), np.sort(y), z[np.ix_(y.argsort(), x.argsort())]
    levels = np.unique(np.asarray(levels, dtype=float))  # higher bands are painted over lower
    contours = contourpy.contour_generator(x, y, z, fill_type="OuterOffset")
    # Outlines are named afresh in each state, or Vega keeps the last state's painting order.
    state = zlib.crc32(z.tobytes())
    bands: list[tuple[object, ...]] = []
    for level in levels:
        filled = contours.filled(-np.inf if level == levels[0] else level, np.inf)
        for vertices, offsets in zip(*filled, strict=True):
            rings = np.split(vertices, offsets[1:-1])
            # Going back to the first vertex after each ring joins the holes to their outline.
            outline = np.vstack([part for ring in rings for part in (ring, vertices[:1])])
            bands.append((level, f"{state:x}-{len(bands)}", *outline.T))
    grid = pd.DataFrame({"cell": range(z.size), "z": z.ravel()})
    for name, values, spread in (("x", x, np.tile), ("y", y, np.repeat)):
        edges = np.concatenate([values[:1], (values[:-1] + values[1:]) / 2, values[-1:]])
        for suffix, column in (("", values), ("_from", edges[:-1]), ("_to", edges[1:])):
            grid[name + suffix] = spread(column, z.size // values.size)
    return {
        "bands": pd.DataFrame(bands, columns=["level", "outline", "x", "y"]),
        "grid": grid,
        "peak": grid.nlargest(1, "z")[["x", "y", "z"]],
    }


def surface(x: Axis, y: Axis, z: Axis) -> alt.LayerChart:
    """Draw `surface_tables`, with a diamond on the peak. The axes' columns are x, y and z."""
    if (x.column, y.column) != ("x", "y"):
        raise InputError(f"a surface has the columns x and y; got {x.column} and {y.column}")
    tooltips = [axis.tooltip() for axis in (x, y, replace(z, column="z"))]
    colours = (
        alt.Fill("level:Q", title=z.title)
        .scale(scheme="viridis", domain=z.ends, type="log" if z.log else "linear")
        .legend(gradientLength=220, gradientThickness=10, format=z.format or alt.Undefined)
    )
    bands = (
        data("bands")
        .transform_flatten(["x", "y"])
        .mark_line(interpolate="linear-closed", order=False, strokeWidth=0)
        .encode(x.x(), y.y(), detail="outline:N", fill=colours)
    )
    # The key lets Vega reuse these marks, which makes a step several times faster.
    probe = (
        data("grid")
        .mark_rect(opacity=0)
        .encode(alt.X("x_from:Q", title=x.title), alt.Y("y_from:Q", title=y.title))
        .encode(x2="x_to:Q", y2="y_to:Q", key="cell:N", tooltip=tooltips)
    )
    peak = data("peak").mark_point(
        shape="diamond", size=170, fill="white", stroke="black", opacity=1
    )
    return (bands + probe + peak.encode(x.x(), y.y(), tooltip=tooltips)).properties(height=320)


def as_number(value: Any) -> float:  # noqa: ANN401
    """A number, or a date as Vega holds it: milliseconds since 1970, by the date's own clock."""
    if not isinstance(value, DATES):
        return float(value)
    moment = value.start_time if isinstance(value, pd.Period) else pd.Timestamp(value)
    return 1000 * moment.tz_localize(None).timestamp()


def figures_needed(values: Sequence[float], usual: int) -> int:
    """Significant figures for values, with more if they lie close together, as decimal years do."""
    low, high = min(values, default=0), max(values, default=0)
    if low == high:  # A lone value may belong on any axis.
        return usual + 3
    return usual + min(max(math.ceil(math.log10(max(high, -low) / (high - low))), 0), 7)


def _series(by: Series | None, **ranges: Sequence[Any]) -> dict[str, Any]:
    if by is None:
        return {}
    column, values = by[0], list(by[1])
    if len(values) > len(COLOURS):
        warn(f"{column} has {len(values)} values, so some will share the {len(COLOURS)} colours")
    entry_px = LETTER_PX * (max(len(str(value)) for value in values) + 5)
    legend = {
        "columns": {"expr": f"max(1, floor({LEGEND_ROOM_PX} / {entry_px}))"},
        "labelLimit": 280,
    }
    return {
        channel: {
            "field": column,
            "type": "nominal",
            "title": None,
            "scale": {"domain": values, "range": list(styles[: len(values)])},
            "legend": legend,
        }
        for channel, styles in ranges.items()
    }


def _tooltips(x: Axis, y: Axis, by: Series | None) -> list[alt.Tooltip]:
    series = [alt.Tooltip(f"{by[0]}:N", title=by[0].capitalize())] if by else []
    return [*series, x.tooltip(), y.tooltip()]
