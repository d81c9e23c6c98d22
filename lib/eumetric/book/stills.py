"""Still figures, drawn by matplotlib in the book's style."""

import io
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from typing import TYPE_CHECKING, Any

from IPython.display import display

from eumetric._core import checks
from eumetric.book import pictures
from eumetric.book.style import COLOURS, DASHES, INK, MATPLOTLIB, PAGE_INK, building_book

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PAGE_DPI = 96
# A page holds a figure at both widths, in inches, so that a phone need not shrink its text.
WIDTHS = {"wide": 7.3, "narrow": 3.55}
LETTERS_AN_INCH = 15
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
    """Show a figure with its caption: as SVG in the page's ink in the book, and as PNG live.

    A figure with labelled lines and no legend gets one above it, as a slider figure has.
    """
    if building_book():
        display({"text/html": figure_html(figure, caption, alt_text)}, raw=True)
        return
    png = io.BytesIO()
    with _legend_above(figure):
        figure.savefig(png, format="png", dpi=PAGE_DPI * pictures.SCALE, facecolor="white")
    data, metadata = pictures.picture([png.getvalue()], alt_text)
    display(data, metadata=metadata, raw=True)
    display({"text/html": pictures.caption_html(caption, alt_text)}, raw=True)


def figure_html(figure: "Figure", caption: str, alt_text: str) -> str:
    """The figure at each width, of which the page's styles show one.

    A figure that was given a width or a layout of its own is drawn once, as it is.
    """
    own_width, drawings = figure.get_figwidth(), ""
    adapts = figure.get_constrained_layout() and own_width == MATPLOTLIB["figure.figsize"][0]
    for name, width in (WIDTHS if adapts else {"own": own_width}).items():
        figure.set_figwidth(width)
        drawings += _svg(figure, f'class="{name}" role="img" aria-label="{escape(alt_text)}"')
    figure.set_figwidth(own_width)
    words = f"<figcaption>{escape(caption)}</figcaption>"
    return f'<figure class="eumetric-still">{drawings}{words}</figure>'


def _svg(figure: "Figure", attributes: str) -> str:
    """An inline SVG, which alone can inherit the colour of the text around it."""
    text = io.StringIO()
    with _legend_above(figure):
        figure.savefig(text, format="svg", transparent=True)
    svg = text.getvalue()[text.getvalue().index("<svg") :].replace(INK, PAGE_INK)
    # matplotlib's style element would apply to the whole page.
    svg = re.sub(r"<(style|metadata)\b.*?</\1>", "", svg, flags=re.DOTALL)
    # Two drawings of one figure name their markers alike, and a hidden one lends nothing.
    mark = f"{zlib.crc32(svg.encode()):x}"
    svg = re.sub(r"""( id="|href="#|url\(#)(?![^<]*</text>)""", rf"\1s{mark}-", svg)
    return svg.replace("<svg", f"<svg {attributes}", 1)


@contextmanager
def _legend_above(figure: "Figure") -> Iterator[None]:
    """Lend the figure a legend, in as many columns as its present width has room for."""
    handles: dict[str, Any] = {}
    for axes in figure.axes:
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
            handles.setdefault(label, handle)
    has_own = figure.legends or any(axes.get_legend() for axes in figure.axes)
    if has_own or not handles or not figure.get_constrained_layout():
        yield
        return
    room = int(LETTERS_AN_INCH * figure.get_figwidth())
    columns = max(1, room // (max(map(len, handles)) + 7))
    legend = figure.legend(handles.values(), handles, loc="outside upper left", ncols=columns)
    try:
        yield
    finally:
        legend.remove()
