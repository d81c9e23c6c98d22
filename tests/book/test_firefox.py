"""The built pages' maths and sliders, in a second browser."""

import pytest
from support import browser, firefox, toc_pages

READY = f"""async () => {{
  await window.MathJax?.startup?.promise;
  for (let tries = 0; tries < 600 && !({browser.ALL_DRAWN})(); tries++)
    await new Promise(done => setTimeout(done, 100));
  return ({browser.ALL_DRAWN})();
}}"""
# Cuts the sliders off from their figure, which is told that it has been drawn.
BREAK = """() => {
  addEventListener("input", event => {
    event.stopPropagation();
    event.target.closest("figure").dispatchEvent(new Event("drawn"));
  }, true);
  document.querySelector("article mjx-container").remove();
  document.body.append(Object.assign(document.createElement("script"), {text: "nothing()"}));
}"""


@pytest.fixture(scope="module")
def tab(tmp_path_factory):
    if not firefox.firefox_path():
        pytest.skip("needs Firefox on PATH")
    with firefox.firefox(tmp_path_factory.mktemp("profile")) as opened:
        yield opened


@pytest.fixture(scope="module")
def address(site):
    with browser.serve(site) as served:
        yield served


def visit(tab, url):
    tab.open(url)
    assert tab.evaluate(READY), "a figure was never drawn"
    tab.evaluate(browser.UNFOLD)


def problems(tab):
    maths = [f"unrendered maths: {text}" for text in tab.evaluate(browser.UNRENDERED_MATHS)]
    return maths + tab.evaluate(browser.DEAD_SLIDERS) + tab.errors


@pytest.mark.parametrize("page", toc_pages())
def test_maths_is_typeset_and_sliders_move(tab, address, page):
    visit(tab, f"{address}{page}.html")
    assert problems(tab) == []


def test_each_kind_of_fault_would_be_seen(tab, address):
    visit(tab, f"{address}chapters/foundations/01_rates.html")
    tab.evaluate(BREAK)
    kinds = {problem.partition(":")[0] for problem in problems(tab)}
    assert kinds == {"unrendered maths", "dead slider", "script error"}
