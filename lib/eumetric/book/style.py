"""How figures are drawn, in the book and live. Ink takes the colour of the page's text."""

import os
import subprocess
import sys
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import altair as alt

BUILDING = "EUMETRIC_BOOK"
VEGA_LITE = alt.SCHEMA_VERSION.rsplit(".", 1)[0]  # as vl-convert names it
# No viewer shows text of this type, and nbval compares it.
FINGERPRINT = "text/vnd.eumetric.fingerprint"
STATIC = Path(__file__).parent / "static"
# vl-convert cannot run in a browser, so the package that JupyterLite loads has its script here.
BAKED_VEGA = Path(__file__).parent / "vega.js"

# Each stands out on white and on near-black, and comes with its own dash and marker.
COLOURS = ("#2484b8", "#de6e36", "#22997f", "#c9609a", "#85879a", "#a08f12", "#8e6fe0", "#d9534f")
DASHES = ((1, 0), (7, 3), (2, 2), (8, 3, 2, 3), (12, 4), (4, 4), (1, 4), (8, 2, 1, 2, 1, 2))
SHAPES = (
    "circle",
    "square",
    "triangle-up",
    "diamond",
    "cross",
    "triangle-down",
    "triangle-left",
    "triangle-right",
)
# matplotlib cannot write currentColor, so it draws in this near-black, which is then replaced.
INK = "#010203"
PAGE_INK = "currentColor"

# These two are one look: change them together. A point is 4/3 of a pixel, and matplotlib's own
# font runs larger than the book's.
MATPLOTLIB: dict[Any, Any] = {
    "figure.figsize": (6.25, 3.3),
    "figure.constrained_layout.use": True,
    "font.size": 9,
    "figure.labelsize": 9.5,
    "axes.labelsize": 9.5,
    "axes.labelpad": 6,
    "axes.titlesize": 9.5,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.facecolor": "none",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.4,
    "xtick.major.width": 0.4,
    "ytick.major.width": 0.4,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.alpha": 0.12,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "legend.columnspacing": 1,
    "legend.handletextpad": 0.5,
    "lines.linewidth": 1.65,
    "svg.fonttype": "none",
    "svg.hashsalt": "eumetric",
    **dict.fromkeys(
        (
            "text.color",
            "axes.labelcolor",
            "axes.edgecolor",
            "xtick.color",
            "ytick.color",
            "grid.color",
            "patch.edgecolor",
            "hatch.color",
        ),
        INK,
    ),
}

VEGA = {
    "background": "transparent",
    "font": "'Source Sans 3', system-ui, sans-serif",
    "view": {"stroke": None, "continuousHeight": 270},
    "aria": False,  # the figure has one description, and its caption is read out at each step
    "axis": {
        **dict.fromkeys(
            ("labelColor", "titleColor", "domainColor", "tickColor", "gridColor"), PAGE_INK
        ),
        "gridOpacity": 0.12,
        "domainOpacity": 0.5,
        "tickOpacity": 0.5,
        "labelFontSize": 13,
        "titleFontSize": 14,
        "titleFontWeight": 400,
        "titlePadding": 8,
    },
    "axisQuantitative": {"tickCount": 6, "labelSeparation": 6},
    "legend": {
        "labelColor": PAGE_INK,
        "titleColor": PAGE_INK,
        "orient": "top",
        "labelFontSize": 13,
        "titleFontSize": 13,
        "titleFontWeight": 400,
        "titleLimit": 300,
        "symbolSize": 160,
        "offset": 10,
    },
    "text": {"color": PAGE_INK, "fontSize": 13},
    "rule": {"color": PAGE_INK},
    "title": {"color": PAGE_INK, "fontSize": 14, "fontWeight": 600, "anchor": "start"},
    "range": {"category": COLOURS},
}


def building_book() -> bool:
    """Whether a notebook is being run for the built book, and not live by a reader."""
    return bool(os.environ.get(BUILDING))


@cache
def vega_script() -> str:
    """Vega and Vega-Lite, in the version that Altair writes."""
    if BAKED_VEGA.exists():
        return BAKED_VEGA.read_text("utf-8")
    # Bundling takes seconds, which every notebook would spend on its first slider figure.
    caches = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    kept = caches / "eumetric" / f"vega-{VEGA_LITE}-{version('vl-convert-python')}.js"
    with suppress(OSError):
        return kept.read_text("utf-8")
    script, draft = _bundle_vega(), kept.with_suffix(f".{os.getpid()}")
    with suppress(OSError):
        kept.parent.mkdir(parents=True, exist_ok=True)
        draft.write_text(script, "utf-8")
        draft.replace(kept)  # so that no other kernel reads half of it
    return script


def _bundle_vega() -> str:
    # vl-convert starts threads, after which a process cannot safely fork. So it gets its own.
    bundle = f"vl_convert.javascript_bundle(vl_version={VEGA_LITE!r})"
    program = f"import sys, vl_convert; sys.stdout.buffer.write({bundle}.encode())"
    return subprocess.check_output([sys.executable, "-c", program], encoding="utf-8")


def drawing_script() -> str:
    """Vega, Vega-Lite and our glue, with nothing left to download."""
    # Unwrapped, the bundle's names clash with the theme's.
    return f"(()=>{{{vega_script()}\n}})();\n{(STATIC.parent / 'figure.js').read_text('utf-8')}"
