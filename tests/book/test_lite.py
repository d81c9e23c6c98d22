"""The site that `make lite` writes, in Chromium. To save time, one kernel runs every notebook."""

import json
import os
import posixpath
import re
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect
from support import ROOT, browser, lab
from support.books import run
from support.lessons import LESSONS, PROJECTS, cells, tagged

from eumetric.book.lite import runtime

pytestmark = pytest.mark.pyodide

NAMES = [path.relative_to(ROOT).as_posix() for path in dict.fromkeys(LESSONS + PROJECTS)]
FIRST = "chapters/foundations/01_rates.ipynb"
FORGET = """%reset -f
__import__("ipywidgets").Widget.close_all()
__import__("os").chdir("/drive/{}")"""
# Drawing the figures of every notebook would take longer than running them.
UNDRAWN = """() => jupyterapp.shell.currentWidget.sessionContext.session.kernel
                     .registerCommTarget("jupyter.widget", () => {})"""


def stamps(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


@pytest.fixture(scope="module")
def pyodide():
    if not os.environ.get("EUMETRIC_PYODIDE"):
        pytest.skip("needs the folder of a Pyodide in EUMETRIC_PYODIDE")
    return Path(os.environ["EUMETRIC_PYODIDE"])


@pytest.fixture(scope="module")
def built(pyodide, site, tmp_path_factory):
    """Built from an address, as with official Pyodide, and over an earlier output."""
    output, before = tmp_path_factory.mktemp("host") / "course", stamps(site)
    (output / "lite").mkdir(parents=True)
    (output / "lite/jupyter-lite.json").write_text("stale")
    with browser.serve(pyodide) as address:
        result = run(ROOT, "-m", "eumetric.book.lite", site, output, "--pyodide", address)
    assert result.returncode == 0, result.stderr
    assert stamps(site) == before, "the plain site was changed"
    return output


@pytest.fixture(scope="module")
def opened(built, chromium):
    """What the first lesson's button opens, in a site that is in a folder of its host."""
    path = f"{built.name}/{FIRST.replace('.ipynb', '.html')}"
    with browser.serve(built.parent) as address, browser.visit(chromium, address, path) as visit:
        page, _ = visit
        page.get_by_role("link", name="Run this notebook in your browser").click()
        page.wait_for_function(lab.CONNECTED, timeout=lab.PATIENCE_MS)
        yield visit


def test_a_folder_gives_the_same_runtime_as_an_address(built, pyodide, tmp_path):
    runtime.write(str(pyodide), tmp_path / "from_folder")
    served = {path.name: path.read_bytes() for path in (built / "lite/static/pyodide").iterdir()}
    assert sorted(os.listdir(tmp_path / "from_folder")) == sorted(served)
    assert all((tmp_path / "from_folder" / name).read_bytes() == served[name] for name in served)


def test_each_lesson_and_project_has_a_button_to_its_own_copy(built, site):
    buttons = {}
    for page in built.glob("chapters/**/*.html"):
        name = page.relative_to(built).with_suffix(".ipynb").as_posix()
        for link in re.findall(r'"eumetric-run"><a [^>]*href="(.*?)"', page.read_text("utf-8")):
            path, _, buttons[name] = link.partition("?path=")
            assert (page.parent / path).samefile(built / "lite/lab/index.html")
    assert buttons == {name: name for name in NAMES}
    assert not any("eumetric-run" in page.read_text("utf-8") for page in site.rglob("*.html"))


def test_no_solution_is_among_the_files(built):
    [package] = built.glob("lite/static/pyodide/eumetric-*.zip")
    with zipfile.ZipFile(package) as archive:
        assert [name for name in archive.namelist() if name.endswith(".ipynb")] == []
    served = sorted(set(built.glob("lite/**/*.ipynb")) - set(built.rglob("jupyter-lite.ipynb")))
    assert served == sorted(built / "lite/files" / name for name in NAMES)
    for name in NAMES:
        whole, copy = cells(ROOT / name), cells(built / "lite/files" / name)
        solutions = {cell.id for cell in tagged(whole, "solution")}
        assert solutions and not solutions & {cell.id for cell in copy}, name


def test_each_citation_finds_its_own_work(built):
    html = (built / "chapters/reference/bibliography.html").read_text("utf-8")
    works = re.findall(r'<p id="([\w-]+?(\d{4}))">(.*?)</p>', html, re.DOTALL)
    assert works and [key for key, year, text in works if year not in text] == []


def test_every_link_of_a_notebook_leads_somewhere(built):
    broken = []
    for name in NAMES:
        text = "\n".join(cell.source for cell in cells(built / "lite/files" / name, "markdown"))
        for path, anchor in re.findall(r"\]\(([\w./-]+\.\w+)(?:#([^)]*))?\)", text):
            if path.startswith("/"):
                html = (built / path[1:]).read_text("utf-8")
                found = not anchor or f'id="{anchor}"' in html
            else:
                found = (built / "lite/files" / name).parent.joinpath(path).is_file()
            broken += [] if found else [f"{name}: {path}#{anchor}"]
    assert broken == []


def test_the_button_opens_a_lesson_that_runs_and_whose_slider_moves(opened):
    page, problems = opened
    assert page.evaluate("() => jupyterapp.shell.currentWidget.context.path") == FIRST
    assert lab.run_all(page) == []
    lab.move_first_slider(page)
    assert problems == []


def test_a_lessons_drawing_shows(opened):
    page, problems = opened
    lab.show_cell(page, ".svg)")
    page.wait_for_function("document.querySelector('.jp-MarkdownCell img')?.naturalWidth")
    assert problems == []


def test_a_link_to_a_reference_page_opens_it_on_the_site(opened, built):
    page, _ = opened
    lab.show_cell(page, "](/chapters/reference/")
    with page.expect_popup() as opening:
        page.locator(".jp-Notebook a[href*='/chapters/reference/']:visible").first.click()
    expect(opening.value.locator("article h1").last).to_be_attached(timeout=browser.PATIENCE_MS)
    assert f"/{built.name}/chapters/reference/" in opening.value.url
    opening.value.close()


def test_an_error_a_warning_and_an_outside_request_would_each_be_seen(opened, tmp_path):
    page, problems = opened
    warning, error = lab.execute(page, ["import warnings; warnings.warn('odd')", "1 / 0", "x"])
    assert "UserWarning: odd" in warning and "ZeroDivisionError" in error
    with browser.serve(tmp_path) as elsewhere:
        lab.execute(page, [f"from pyodide.http import open_url; open_url({elsewhere!r})"])
    assert f"outside request: {elsewhere}" in problems
    problems.clear()


def test_every_module_outside_the_books_tools_can_be_imported(opened):
    paths = [path.relative_to(ROOT / "lib") for path in ROOT.glob("lib/eumetric/**/[a-z]*.py")]
    names = [".".join(path.with_suffix("").parts) for path in paths if "book" not in path.parts]
    assert lab.execute(opened[0], [f"import {', '.join(names)}"]) == []


@pytest.mark.parametrize("name", NAMES)
def test_notebook_runs_to_its_end(opened, built, name):
    """The student's cells, with the solutions among them: those must work in a browser too."""
    page, problems = opened
    code = [cell.source for cell in cells(ROOT / name, "code")]
    served = {cell.source for cell in cells(built / "lite/files" / name, "code")}
    assert served <= {*code, "# Your answer"}
    page.evaluate(UNDRAWN)
    found = lab.execute(page, [FORGET.format(posixpath.dirname(name)), *code])
    assert not found, "\n".join(found)
    assert [problem for problem in problems if "outside request" in problem] == []


def test_a_link_to_another_lesson_opens_its_copy(opened):
    page, _ = opened
    lab.show_cell(page, ".ipynb)")
    page.locator(".jp-Notebook a[data-commandlinker-args*='.ipynb']:visible").first.click()
    page.wait_for_function(
        f"() => jupyterapp.shell.currentWidget.context.path !== {json.dumps(FIRST)}"
    )
    assert page.evaluate("() => jupyterapp.shell.currentWidget.context.path") in NAMES
