"""The usual layers of a slider figure. Each is an Altair chart of one named table; add them with +.

`by` is a column and its values in order, such as `("group", ["3", "4", "5"])`. Fixing the values,
like fixing an axis, stops colours from changing meaning as a slider moves.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import altair as alt

from eumetric.book.style import COLOURS, DASHES, PAGE_INK, SHAPES

Series: TypeAlias = tuple[str, Sequence[str]]
# A phone has room for about this many characters of legend in a row.
LEGEND_ROW = 44


@dataclass(frozen=True)
class Axis:
    """A column, its title with units, and its fixed range: two numbers, or a list of categories.

    `format` is a d3 format for ticks and tooltips, such as "%" or "d" (for years).
    """

    column: str
    title: str
    domain: Sequence[Any]
    log: bool = False
    format: str | None = None

    @property
    def categorical(self) -> bool:
        return isinstance(self.domain[0], str)

    def x(self) -> alt.X:
        return alt.X(**self._encoding())

    def y(self) -> alt.Y:
        return alt.Y(**self._encoding())

    def tooltip(self) -> alt.Tooltip:
        if self.categorical:
            return alt.Tooltip(f"{self.column}:N", title=self.title or self.column)
        digits = ".1%" if self.format == "%" else self.format or ",.4~r"
        return alt.Tooltip(f"{self.column}:Q", title=self.title, format=digits)

    def _encoding(self) -> dict[str, Any]:
        if self.categorical:
            scale, axis = alt.Scale(domain=list(self.domain)), alt.Axis(labelAngle=0)
        else:
            ends = [float(self.domain[0]), float(self.domain[-1])]
            scale = alt.Scale(
                domain=ends, nice=False, zero=False, type="log" if self.log else "linear"
            )
            axis = alt.Axis(format=self.format or alt.Undefined)
        kind = "N" if self.categorical else "Q"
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
        alt.FieldRangePredicate(field=axis.column, range=sorted(map(float, axis.domain)))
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


def rule(label: str, *, x: float | None = None, y: float | None = None) -> alt.LayerChart:
    """A fixed, labelled reference line: upright at `x`, or level at `y`."""
    one_row = alt.Chart(alt.InlineData([{"label": label}]))
    at: dict[str, Any] = {"x": alt.datum(x)} if y is None else {"y": alt.datum(y)}
    edge: dict[str, Any] = {"y": alt.value(14)} if y is None else {"x": alt.value(0)}
    line = one_row.mark_rule(strokeDash=[3, 3], opacity=0.6).encode(**at)
    text = one_row.mark_text(align="left", dx=4, dy=-7).encode(text="label:N", **at, **edge)
    return line + text


def _series(by: Series | None, **ranges: Sequence[Any]) -> dict[str, Any]:
    if by is None:
        return {}
    column, values = by[0], list(by[1])
    columns = max(1, LEGEND_ROW // (max(len(str(value)) for value in values) + 5))
    legend = {"columns": columns, "labelLimit": 280}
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
