"""The pictures that a notebook stores: small PNGs on white, which any viewer shows in any theme.

nbval passes over a PNG, so another machine's pixels fail nothing. It compares the text around it.
"""

import base64
import io
import json
import re
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

from PIL import Image

from eumetric._core.errors import warn
from eumetric.book.style import VEGA_LITE

SCALE = 1.25  # pixels of a picture to one of the page
CHART_WIDTH = 600
MARGIN = 6  # or labels would touch a dark page
MOST_COLOURS = 64
# vl-convert carries this font, so its pictures do not depend on those that are installed.
FONT = "Liberation Sans, Arial, sans-serif"
DRAWING = re.compile(r"\]\(((?:\.\./)?pictures/(\w+)\.svg)\)")


def picture(pngs: Sequence[bytes], alt_text: str) -> tuple[dict[str, str], dict[str, Any]]:
    """The data and metadata of an output that shows these images, one above another."""
    parts = [Image.open(io.BytesIO(png)).convert("RGB") for png in pngs]
    width = max(part.width for part in parts) + 2 * MARGIN
    height = sum(part.height for part in parts) + 2 * MARGIN
    whole, top = Image.new("RGB", (width, height), "white"), MARGIN
    for part in parts:
        whole.paste(part, (MARGIN, top))
        top += part.height
    file = io.BytesIO()
    _with_few_colours(whole).save(file, "png", optimize=True)
    data = {"image/png": base64.b64encode(file.getvalue()).decode(), "text/plain": alt_text}
    return data, {"image/png": {"alt": alt_text, "width": round(width / SCALE)}}


def caption_html(caption: str, alt_text: str) -> str:
    """What goes under a picture. JupyterLab ignores a PNG's alt text, so it is given here too."""
    return (
        f'<p class="tex2jax_ignore mathjax_ignore"><span class="sr-only">{escape(alt_text)} </span>'
        f"{escape(caption)}</p>"
    )


def fixed_spec(spec: Mapping[str, Any], tables: Mapping[str, Any]) -> dict[str, Any]:
    """A slider figure's chart as it stands alone, holding one state's tables of columns."""
    datasets = dict(spec.get("datasets", {}))
    for name, columns in tables.items():
        rows = zip(*columns.values(), strict=True)
        datasets[name] = [dict(zip(columns, row, strict=True)) for row in rows]
    config = {**spec["config"], "background": "white", "font": FONT}
    return {**spec, "datasets": datasets, "config": config, "width": CHART_WIDTH}


def draw(specs: Sequence[dict[str, Any]]) -> list[bytes]:
    """A PNG of each chart, or none where the kernel cannot draw them, as in JupyterLite."""
    try:
        import vl_convert
    except ImportError:
        return []
    try:
        return [
            vl_convert.vegalite_to_png(spec, VEGA_LITE, scale=SCALE, allowed_base_urls=[])
            for spec in specs
        ]
    except ValueError as error:
        warn(f"the kernel could not draw a picture of this figure: {error}")
        return []


def with_drawings(content: bytes, folder: Path) -> bytes:
    """A notebook's file that carries its drawings, to be opened away from its folder.

    They are PNGs, because JupyterLab does not show an attached SVG.
    """
    import vl_convert

    notebook = json.loads(content)
    for cell in (cell for cell in notebook["cells"] if cell["cell_type"] == "markdown"):
        for link, name in DRAWING.findall("".join(cell["source"])):
            try:
                svg = (folder / link).read_text("utf-8").replace("'Source Sans 3'", FONT)
                data, _ = picture([vl_convert.svg_to_png(svg, scale=SCALE)], "")
            except (OSError, ValueError, RuntimeError):
                continue  # a teacher's own file that we cannot draw stays a link
            cell.setdefault("attachments", {})[f"{name}.png"] = {"image/png": data["image/png"]}
            cell["source"] = [line.replace(link, f"attachment:{name}.png") for line in _lines(cell)]
    return json.dumps(notebook, indent=1, ensure_ascii=False).encode() + b"\n"


def _lines(cell: Mapping[str, Any]) -> list[str]:
    return "".join(cell["source"]).splitlines(keepends=True)


def _with_few_colours(image: Image.Image) -> Image.Image:
    """A palette makes the file a third of the size."""
    reduced = image.quantize(MOST_COLOURS, Image.Quantize.FASTOCTREE)
    # Each colour is the mean of those that it replaces, which would leave the white a little grey.
    palette = reduced.getpalette() or []
    reduced.putpalette([255 if level > 250 else level for level in palette])
    return reduced
