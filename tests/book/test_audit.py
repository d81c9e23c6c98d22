"""The browser checks can fail: each is shown a page with the fault that it looks for."""

import pytest
from support import browser

DEAD_SLIDER = """<figure class="eumetric-explore" data-drawn
  oninput="this.dispatchEvent(new Event('drawn'))">
  <form><label class="control">F <input type="range" name="f" max="3"></label></form>
  <div class="charts">the same</div></figure>"""
SHRUNK = """<figure class="eumetric-still"><svg viewBox="0 0 600 60" width="300">
  <text y="30" font-size="14">Year</text></svg></figure>"""


def audit(chromium, folder, body):
    head = "<meta name='viewport' content='width=device-width'><link rel='icon' href='data:,'>"
    (folder / "page.html").write_text(f"<!doctype html>{head}<article>{body}</article>")
    with browser.serve(folder) as address:
        return browser.audit(chromium, address, "page.html")


def test_a_sound_page_passes(chromium, tmp_path):
    assert audit(chromium, tmp_path, "<p>Prices rose from $1.42 to $1.86.</p>") == []


def test_a_request_to_another_server_is_found(chromium, tmp_path):
    with browser.serve(tmp_path) as other:
        problems = audit(chromium, tmp_path, f"<script src='{other}x.js'></script>")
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
        ("<p style='color: #ddd'>too pale to read</p>", "axe color-contrast"),
    ],
)
def test_a_fault_is_found(chromium, tmp_path, body, finding):
    assert any(finding in problem for problem in audit(chromium, tmp_path, body))
