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
How deep is `the_sounding.at_low_water(harbour.entrance_of(the_bay), in_fathoms)`?
```

```{solution} one
:class: dropdown
Five fathoms.
```
"""
# A teacher's own files, with names that ours have too, and a picture that brings its own styles.
LOGO = '<svg xmlns="http://www.w3.org/2000/svg" width="200" height="40"/>'
OWN_FILES = {
    "logo.svg": LOGO,
    "_static/theme.css": "h1 { text-transform: uppercase; }",
    "chapters/pictures/own.svg": DRAWING.replace("<rect", "<style>h1 {opacity: 0}</style><rect"),
    "chapters/pictures/black.svg": DRAWING.replace("#1c2b36", "black"),
}
OWN_PAGE = """# Ours

![Styled](chapters/pictures/own.svg)

*One.*

![Black](chapters/pictures/black.svg)

*Two.*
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
        page.evaluate("document.querySelector('#pst-back-to-top').style.display = 'block'")
        page.emulate_media(media="print")
        expect(page.locator("#pst-back-to-top")).to_be_hidden()
        expect(page.locator("article h1")).to_be_visible()
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        expect(paper).to_have_css("fill", "rgb(255, 255, 255)")
        expect(page.locator("article figure")).to_have_css("break-inside", "avoid")
        expect(page.get_by_text("Five fathoms.")).to_be_hidden()
        page.evaluate("dispatchEvent(new Event('afterprint'))")
        expect(paper).to_have_css("fill", "rgb(16, 26, 33)")


def test_long_inline_code_wraps_on_a_phone(chromium, address):
    with browser.visit(chromium, address, "drawn.html", browser.PHONE) as (page, _):
        box = page.locator(".exercise code").bounding_box()
        assert box["x"] + box["width"] < browser.PHONE["width"]


def test_search_quotes_the_prose_and_no_solution(chromium, address):
    with browser.visit(chromium, address, "search.html?q=deep") as (page, _):
        quoted = page.locator("#search-results .context")
        expect(quoted).to_contain_text("How deep")
        expect(quoted).not_to_contain_text("Five")


def test_a_teacher_keeps_their_own_logo_styles_and_pictures(chromium, tmp_path):
    make_book(tmp_path, {"page": OWN_PAGE})
    for name, text in OWN_FILES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    with (tmp_path / "_config.yml").open("a") as config:
        config.write("logo: logo.svg\n")
    built_page(tmp_path)
    site = tmp_path / "_build/html"
    assert (site / "_static/logo.svg").read_text() == LOGO
    with browser.visit(chromium, f"{site.as_uri()}/", "page.html") as (page, problems):
        logo = page.locator(".navbar-brand img:visible").bounding_box()
        assert logo["width"] == pytest.approx(5 * logo["height"], rel=0.01)
        expect(page.locator("article h1")).to_have_css("text-transform", "uppercase")
        expect(page.locator("article h1")).to_have_css("opacity", "1")
        expect(page.locator("article img")).to_have_count(2)
        assert problems == []
