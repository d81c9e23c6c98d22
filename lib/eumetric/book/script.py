"""The JavaScript and CSS that draw slider figures, in the book and in JupyterLab."""

from functools import cache
from pathlib import Path

import altair as alt
import vl_convert

HERE = Path(__file__).parent
STATIC = HERE / "static"


@cache
def drawing_script() -> str:
    """Vega, Vega-Lite and our glue, with nothing left to download."""
    vega = vl_convert.javascript_bundle(vl_version=alt.SCHEMA_VERSION.rsplit(".", 1)[0])  # type: ignore[call-arg]
    # Unwrapped, the bundle's names clash with the theme's.
    return f"(()=>{{{vega}\n}})();\n{(HERE / 'figure.js').read_text('utf-8')}"
