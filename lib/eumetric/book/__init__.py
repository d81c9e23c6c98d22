"""What the notebooks draw and print with. Needs the `book` extra."""

import sys
from importlib import import_module

# Altair needs jsonschema, whose checker of internationalised addresses compiles a grammar on
# import. That takes seconds in every notebook, and no chart uses it, so it is kept out.
if "rfc3987_syntax" not in sys.modules:
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
    try:
        import_module("jsonschema")
    finally:
        del sys.modules["rfc3987_syntax"]

# A browser has no threads, and a progress bar would warn that it could not start one.
if sys.platform == "emscripten":
    import_module("tqdm").tqdm.monitor_interval = 0

from eumetric.book.charts import (
    Axis,
    area,
    bars,
    data,
    lines,
    points,
    rule,
    surface,
    surface_tables,
)
from eumetric.book.feedback import Check
from eumetric.book.sliders import Slider, explore
from eumetric.book.stills import show_figure, subplots
from eumetric.book.style import COLOURS, INK
from eumetric.book.tabular import check_prose, checking_prose, show_printed, show_table

__all__ = [
    "COLOURS",
    "INK",
    "Axis",
    "Check",
    "Slider",
    "area",
    "bars",
    "check_prose",
    "checking_prose",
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
