"""Filled contours for slider figures: `surface_tables` in the function, `surface` as the chart."""

import zlib

import altair as alt
import contourpy
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric.book.charts import Axis, data


def surface_tables(
    x: ArrayLike, y: ArrayLike, z: ArrayLike, levels: ArrayLike
) -> dict[str, pd.DataFrame]:
    """The tables `bands`, `grid` and `peak` for `z`, which has a row for each y.

    `x` and `y` must rise. Values below the first level take its colour.
    """
    x, y, z, levels = (np.asarray(values, dtype=float) for values in (x, y, z, levels))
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
    tooltips = [axis.tooltip() for axis in (x, y, z)]
    colours = (
        alt.Fill("level:Q", title=z.title)
        .scale(scheme="viridis", domain=[float(z.domain[0]), float(z.domain[-1])])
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
