"""Buttons, ghosts, drawings, numbers and printing, in a small book that a browser opens."""

import pytest
from playwright.sync_api import expect
from support import browser
from support.books import built_page, make_book

FIGURES = """import pandas as pd
from eumetric.book import Axis, Slider, explore, lines, show_figure, subplots

def model(stock, level):
    heights = [level + {"Cod": 0, "<b>Hake": 4}[stock]] * 2
    return {"caption": stock, "t": pd.DataFrame({"x": [0, 1, 0, 1], "y": [*heights, 9, 9]})}

chart = lines("t", Axis("x", "Year", (0, 1)), Axis("y", "Catch", (0, 10)))
for _ in range(2):
    explore(model, chart.transform_filter("datum.y < 9"), alt_text="Catch",
            stock=Slider("Stock", ["Cod", "<b>Hake"]), level=Slider("Level", [1, 2, 3]))
figure, axes = subplots()
axes.plot([0, 1], "o-", label="Landed")
show_figure(figure, "A still.", alt_text="A line")"""
DRAWING = """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 480 60" fill="#1c2b36">
<rect width="480" height="60" fill="#ffffff"/><text y="30" font-size="15">Sea</text></svg>"""
DRAWN = """# Drawn

![A "calm" sea](chapters/pictures/sea.svg)

*The sea, where $F = 0$.*

$$
\\begin{aligned} a &= 1 \\\\ b &= 2 \\end{aligned} \\tag{1}
$$

```{exercise}
:label: one
How deep?
```

```{solution} one
:class: dropdown
Five fathoms.
```
"""
# The height on the axis of each line that is drawn, and whether it is faint.
LINES = """figure => {
  const frame = figure.querySelector("path.background").getBBox().height;
  return [...figure.querySelectorAll(".mark-line path")].map(line => [
    Math.round(10 * (1 - (line.getBBox().y + line.getBBox().height) / frame)),
    line.getAttribute("opacity") < 0.5]);
}"""


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    book = tmp_path_factory.mktemp("book")
    make_book(book, {"drawn": DRAWN}, page=FIGURES)
    (book / "chapters/pictures").mkdir()
    (book / "chapters/pictures/sea.svg").write_text(DRAWING)
    built_page(book)
    with browser.serve(book / "_build/html") as served:
        yield served


def test_a_slider_leaves_a_ghost_of_the_chosen_category(chromium, address):
    with browser.visit(chromium, address, "page.html") as (page, _):
        figure, other = page.locator(".eumetric-explore").all()
        key = figure.locator(".ghost-key")
        figure.get_by_role("radio", name="<b>Hake").check()
        expect(figure.locator(".words")).to_have_text("<b>Hake")
        assert figure.evaluate(LINES) == [[5, False]]
        expect(key).to_be_hidden()
        figure.get_by_role("slider").press("End")
        expect(key).to_be_visible()
        assert figure.evaluate(LINES) == [[7, False], [5, True]]
        figure.get_by_role("slider").press("Home")
        expect(key).to_be_hidden()
        assert figure.evaluate(LINES) == [[5, False]]
        expect(other.get_by_role("radio", name="Cod")).to_be_checked()


@pytest.mark.parametrize("viewport", [browser.DESKTOP, browser.PHONE])
def test_figures_are_numbered_and_a_still_is_legible_at_either_width(chromium, address, viewport):
    with browser.visit(chromium, address, "page.html", viewport) as (page, _):
        expect(page.locator("figcaption .number")).to_have_text([f"Figure {n}" for n in (1, 2, 3)])
        expect(page.locator(".eumetric-still > svg:visible")).to_contain_text("Landed")
        assert page.evaluate(browser.TINY_TEXT) == []


def test_a_drawing_follows_the_theme_and_prints_light_without_solutions(chromium, address):
    with browser.visit(chromium, address, "drawn.html", theme="dark") as (page, problems):
        paper = page.get_by_role("img", name='A "calm" sea').locator("rect")
        expect(paper).to_have_css("fill", "rgb(16, 26, 33)")
        expect(page.locator("figcaption")).to_contain_text("Figure 1 The sea, where")
        assert problems + browser.unrendered_maths(page) == []
        page.evaluate(browser.UNFOLD)
        expect(page.get_by_text("Five fathoms.")).to_be_visible()
        page.emulate_media(media="print")
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        expect(paper).to_have_css("fill", "rgb(255, 255, 255)")
        expect(page.locator("article figure")).to_have_css("break-inside", "avoid")
        expect(page.get_by_text("Five fathoms.")).to_be_hidden()
        page.evaluate("dispatchEvent(new Event('afterprint'))")
        expect(paper).to_have_css("fill", "rgb(16, 26, 33)")
