"""The browser checks can fail: each is shown a page with the fault that it looks for."""

import itertools

import pytest
from support import browser

DEAD_SLIDER = """<figure class="eumetric-explore" data-drawn
  oninput="this.dispatchEvent(new Event('drawn'))">
  <form><label class="control">F <input type="range" name="f" max="3"></label></form>
  <div class="charts">the same</div></figure>"""
GREY = "<p style='color: #555'>This reads well on white.</p>"
BACKDROP = "position: absolute; z-index: -1; left: 0; width: 100%; height: 9em; background: #888"
DUSK = "<div style='height: 9em; background: #888'></div>"
PALE = "<p style='color: #ddd'>too pale to read</p>"
BAR = f"<div style='{BACKDROP}; top: 0'></div>"
SPILT = f"<div style='background: #000; height: 2px; padding-top: 1px'>{PALE}</div>"
PANE = "<div style='position: relative; z-index: 0; overflow: auto'>"
LINKED = "<p>The words of a sentence are around <a href='#'>this</a> link.</p>"
DARK = "[data-theme=dark]"
SHRUNK = """<figure class="eumetric-still"><svg viewBox="0 0 600 60" width="300">
  <text y="30" font-size="14">Year</text></svg></figure>"""


@pytest.fixture(scope="module")
def audit(chromium, tmp_path_factory):
    folder, numbers = tmp_path_factory.mktemp("pages"), itertools.count()
    head = "<meta name='viewport' content='width=device-width'><link rel='icon' href='data:,'>"

    def write_and_audit(body):
        name = f"{next(numbers)}.html"
        (folder / name).write_text(f"<!doctype html>{head}<article>{body}</article>")
        return audit_page(name)

    with browser.serve(folder) as address, browser.auditor(chromium, address) as audit_page:
        yield write_and_audit


def test_a_sound_page_passes_even_after_a_faulty_one(audit):
    assert audit("<script>missing()</script>")
    assert audit("<p>Prices rose from $1.42 to $1.86.</p>") == []


def test_a_look_that_failed_on_one_page_fails_on_the_next(audit):
    assert audit(GREY) == []
    assert audit(PALE) == audit(GREY + PALE) != []


def test_a_request_to_another_server_is_found_and_never_arrives(audit, tmp_path):
    (tmp_path / "x.js").write_text("document.write('<p>$x$ has arrived</p>')")
    with browser.serve(tmp_path) as other:
        problems = audit(f"<script src='{other}x.js'></script>")
    assert problems == [f"outside request: {other}x.js"]


@pytest.mark.parametrize(
    ("body", "finding"),
    [
        ("<script>missing()</script>", "script error"),
        ("<script src='missing.js'></script>", "404"),
        (r"<span class='math'>\(x\)</span>", "unrendered maths"),
        ("<p>where $F$ is a rate</p>", "unrendered maths"),
        ("<p style='width: 400px'>wide</p>", "overflow"),
        (DEAD_SLIDER, "dead slider"),
        (DEAD_SLIDER.replace('"range"', '"radio" value="0" checked'), "dead slider"),
        (SHRUNK, "tiny text"),
        (SHRUNK.replace("<text", '<text x="595"').replace("14", "30"), "cut-off text"),
        (PALE, "axe color-contrast"),
        (f"{GREY}<div style='background: #888'>{GREY}</div>", "axe color-contrast"),
        (f"{GREY}<div style='opacity: 0.3'>{GREY}</div>", "axe color-contrast"),
        (f"{GREY}<div style='{BACKDROP}'></div>{GREY}", "axe color-contrast"),
        (
            f"{GREY}{DUSK}<div style='margin-top: -5em'>{GREY}</div>",
            "axe color-contrast",
        ),
        (
            f"{PANE}{GREY}</div>{PANE}<div style='{BACKDROP}'></div>{GREY}</div>",
            "axe color-contrast",
        ),
        (f"<div style='height: 0; overflow: hidden'>{PALE}</div>{PALE}", "axe color-contrast"),
        (f"<div style='position: absolute; left: -99em'>{PALE}</div>{PALE}", "axe color-contrast"),
        (f"{GREY}<div style='position: relative; color: #555'>12{BAR}</div>", "axe color-contrast"),
        (f"<div style='background: #000'>{PALE}</div>{SPILT}", "axe color-contrast"),
        ("<label>F <input value='0.2' style='color: #ddd'></label>", "axe color-contrast"),
        (f"<style>{DARK} a {{ text-decoration: none }}</style>{LINKED}", "dark: axe link-in-text"),
        (f"<style>{DARK} body {{ background: #222 }}</style>{GREY}", "dark: axe color-contrast"),
        (
            f"<style>img {{ display: none }} {DARK} img {{ display: block }}</style><img>",
            "dark: axe",
        ),
    ],
)
def test_a_fault_is_found(audit, body, finding):
    assert any(finding in problem for problem in audit(body))
