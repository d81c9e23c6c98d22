"""What the book's own pages may not show yet, in a small book that a browser opens."""

import pytest
from support import browser
from support.books import built_page, make_book

WIDE = " + ".join(f"N_{{{age}}} e^{{-Z_{{{age}}}}}" for age in range(20))
MODULE = rf'''r"""A model in which :math:`Z = F + M`, and :math:`B = {WIDE}`.

.. math::

   C &= \frac{{F}}{{Z}} N (1 - e^{{-Z}}) \\
   B &= {WIDE}
"""

def biomass():
    r"""The sum.

    .. math:: B = {WIDE}
    """
'''
API = "# The library\n\n```{eval-rst}\n.. automodule:: equations\n```\n"
SCROLLS = """formulae => formulae.map(formula => [formula, formula.querySelector("mjx-container")]
  .some(box => (box.scrollLeft = 200, box.scrollLeft > 100)))"""
DATED = """import pandas as pd
from eumetric.book import Axis, Slider, explore, lines, points, rule
days = pd.date_range("1983-06-01", periods=4, freq="MS")
axes = Axis("day", "Day", days, format="%d %b"), Axis("catch", "Catch", (0, 10))
explore(
    lambda f: {"caption": "", "t": pd.DataFrame({"day": days, "catch": f})},
    lines("t", *axes) + points("t", *axes) + rule("Opening", x=days[1]),
    alt_text="Catch by day",
    f=Slider("F", [1, 2]),
)"""


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    book = tmp_path_factory.mktemp("book")
    make_book(book, {"api": API}, page=DATED)
    (book / "lib").mkdir()
    (book / "lib/equations.py").write_text(MODULE)
    built_page(book)
    with browser.serve(book / "_build/html") as served:
        yield served


def test_a_docstrings_equations_are_typeset_and_scroll_on_a_phone(chromium, address):
    assert browser.audit(chromium, address, "api.html") == []
    with browser.visit(chromium, address, "api.html", browser.PHONE) as (page, _):
        assert page.locator("article .math").evaluate_all(SCROLLS) == [False, True, True, True]


def test_dates_are_drawn_at_their_place(chromium, address):
    assert browser.audit(chromium, address, "page.html") == []
    with browser.visit(chromium, address, "page.html") as (page, _):
        marks = page.locator(".mark-symbol").last.locator("path")
        middles = [box["x"] + box["width"] / 2 for box in (m.bounding_box() for m in marks.all())]
        days = [92 * (x - middles[0]) / (middles[-1] - middles[0]) for x in middles]
        assert days == pytest.approx([0, 30, 61, 92], abs=0.2)
        opening = page.locator(".mark-rule.role-mark line").bounding_box()
        assert opening["x"] == pytest.approx(middles[1], abs=2)
        marks.nth(2).hover(force=True)
        assert "01 Aug" in page.locator("#vg-tooltip-element").inner_text()
