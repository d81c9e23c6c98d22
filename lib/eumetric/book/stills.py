"""Still figures, drawn by matplotlib in the book's style."""

import io
import re
from html import escape
from typing import TYPE_CHECKING, Any

from IPython.display import display

from eumetric._core import checks
from eumetric.book import pictures
from eumetric.book.style import COLOURS, DASHES, INK, MATPLOTLIB, PAGE_INK, building_book

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PAGE_DPI = 96
MOST_PANELS = 400
MOST_INCHES = 200


def subplots(
    rows: int = 1, columns: int = 1, *, height: float | None = None, **options: object
) -> tuple["Figure", Any]:
    """Like `pyplot.subplots`, at the book's width; `height` is in inches.

    Successive lines differ in dash as well as colour. Finish with `show_figure`.
    """
    import matplotlib  # slow to import, and some notebooks have no still figure
    from cycler import cycler
    from matplotlib.figure import Figure

    checks.within_limit("the number of panels", rows * columns, MOST_PANELS)
    matplotlib.rcParams.update(MATPLOTLIB)
    dashes = ["solid", *((0, tuple(0.6 * length for length in dash)) for dash in DASHES[1:])]
    matplotlib.rcParams["axes.prop_cycle"] = cycler(color=COLOURS) + cycler(linestyle=dashes)
    figure = Figure()
    if height is not None:
        figure.set_figheight(checks.number("height, in inches,", height, maximum=MOST_INCHES))
    layout: dict[str, Any] = options
    return figure, figure.subplots(rows, columns, **layout)


def show_figure(figure: "Figure", caption: str, *, alt_text: str) -> None:
    """Show a figure with its caption: as SVG in the page's ink in the book, and as PNG live."""
    if building_book():
        display({"text/html": figure_html(figure, caption, alt_text)}, raw=True)
        return
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=PAGE_DPI * pictures.SCALE, facecolor="white")
    data, metadata = pictures.picture([png.getvalue()], alt_text)
    display(data, metadata=metadata, raw=True)
    display({"text/html": pictures.caption_html(caption, alt_text)}, raw=True)


def figure_html(figure: "Figure", caption: str, alt_text: str) -> str:
    """An inline SVG, which alone can inherit the colour of the text around it."""
    text = io.StringIO()
    figure.savefig(text, format="svg", transparent=True)
    svg = text.getvalue()[text.getvalue().index("<svg") :].replace(INK, PAGE_INK)
    # matplotlib's style element would apply to the whole page.
    svg = re.sub(r"<(style|metadata)\b.*?</\1>", "", svg, flags=re.DOTALL)
    svg = svg.replace("<svg", f'<svg role="img" aria-label="{escape(alt_text)}"', 1)
    return (
        f'<figure class="eumetric-still">{svg}<figcaption>{escape(caption)}</figcaption></figure>'
    )
