"""What the notebooks draw and print with. Needs the `book` extra."""

from eumetric.book import quick_import  # noqa: F401 (must come before Altair)
from eumetric.book.charts import Axis, area, bars, data, lines, points, rule
from eumetric.book.prose import check_prose
from eumetric.book.sliders import Slider, explore
from eumetric.book.stills import show_figure, subplots
from eumetric.book.style import COLOURS, INK
from eumetric.book.surfaces import surface, surface_tables
from eumetric.book.tabular import show_printed, show_table

__all__ = [
    "COLOURS",
    "INK",
    "Axis",
    "Slider",
    "area",
    "bars",
    "check_prose",
    "data",
    "explore",
    "lines",
    "points",
    "rule",
    "show_figure",
    "show_printed",
    "show_table",
    "subplots",
    "surface",
    "surface_tables",
]
