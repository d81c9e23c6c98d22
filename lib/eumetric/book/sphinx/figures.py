"""Put the drawings into their pages, where they can follow the theme, and number the figures."""

import re
from html import escape
from itertools import count
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

# The only colours that a drawing may use. theme.css gives each name a twin for the dark theme.
PALETTE = {
    "#1c2b36": "ink",
    "#566773": "muted",
    "#ffffff": "paper",
    "#f2f5f6": "panel",
    "#c9d4da": "silver",
    "#dcecf3": "sea",
    "#b5d5e4": "deep",
    "#efe7d3": "land",
    "#17688f": "blue",
    "#b1441c": "salmon",
    "#17735e": "green",
    "#fbe4d9": "salmon-tint",
    "#d9efe8": "green-tint",
}
FIGURE = re.compile(r'<figure (class="eumetric-(?:explore|still|drawing)".*?<figcaption>)', re.S)


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", inline_drawings, priority=400)  # before images are collected
    app.connect("doctree-read", keep_equation_numbers)
    app.connect("html-page-context", number_figures)


def inline_drawings(app: Sphinx, doctree: nodes.document) -> None:
    """A drawing is an SVG from chapters/pictures in one paragraph, and italics in the next."""
    for image in list(doctree.findall(nodes.image)):
        path = Path(app.env.relfn2path(image["uri"], app.env.docname)[1])
        ours = path.parent == Path(app.srcdir, "chapters/pictures") and path.suffix == ".svg"
        following = image.parent.next_node(descend=False, siblings=True)
        if not (ours and path.is_file() and len(image.parent) == 1 and _is_italic(following)):
            continue
        app.env.note_dependency(str(path))
        source = path.read_text("utf-8", errors="replace")
        if not follows_the_palette(source):
            continue
        svg = themed(source, image.get("alt", ""))
        opening = _html(f'<figure class="eumetric-drawing">{svg}<figcaption>')
        caption = nodes.inline("", "", *following[0].children)
        following.parent.remove(following)
        parts = [opening, caption, _html("</figcaption></figure>")]
        image.parent.replace_self(nodes.container("", *parts))


def follows_the_palette(svg: str) -> bool:
    """Any other SVG stays an image. Inline, it could restyle the page, or vanish in the dark."""
    paints = set(re.findall(r"""\b(?:fill|stroke)=["'](?!none|url)([^"']*)""", svg))
    styled = re.search(r"<style|<script|\sstyle=", svg)
    return "viewBox=" in svg and not styled and bool(paints) and paints <= PALETTE.keys()


def themed(svg: str, alt_text: str) -> str:
    for colour, name in PALETTE.items():
        svg = svg.replace(f'="{colour}"', f'="var(--eu-{name})"')
    return f'<svg role="img" aria-label="{escape(alt_text)}"{svg.partition("<svg")[2]}'


def number_figures(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object
) -> None:
    """The third figure of lesson 2.4 is Figure 2.4.3."""
    section = app.env.toc_secnumbers.get(page, {}).get("", ())
    numbers = count(1)

    def numbered(figure: re.Match[str]) -> str:
        own = next(numbers)
        label = "Figure " + ".".join(map(str, (*section, own)))
        return f'<figure id="figure-{own}" {figure[1]}<span class="number">{label}</span> '

    if "body" in context:
        context["body"] = FIGURE.sub(numbered, context["body"])


def keep_equation_numbers(app: Sphinx, doctree: nodes.document) -> None:
    """Sphinx wraps an equation of several lines in `split`, inside which it can have no number."""
    for equation in doctree.findall(nodes.math_block):
        if "\\tag{" in equation.astext() and not equation.get("nowrap"):
            equation["nowrap"] = True
            equation[:] = [nodes.Text(f"\\[{equation.astext()}\\]")]


def _is_italic(node: nodes.Node | None) -> bool:
    return isinstance(node, nodes.paragraph) and [type(part) for part in node] == [nodes.emphasis]


def _html(text: str) -> nodes.raw:
    return nodes.raw("", text, format="html")
