"""Notebooks, away from the book, in a real JupyterLab: unrun, live, and saved and reopened."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from typing import NamedTuple

import nbformat
import pytest
from playwright.sync_api import expect
from support import ROOT, browser
from support.books import write_notebook
from support.lab import CONNECTED

from eumetric._core.lessons import SOLUTION_HEADING, tags
from eumetric.book.pictures import with_drawings

LESSON = ROOT / "chapters/foundations/01_rates.ipynb"
PARAMETER = "season_months = 6.5"  # the lesson's last figure follows it
CELL_NUMBERS = "cells => cells.map(cell => Number(cell.dataset.windowedListIndex))"
PICTURES = ".jp-RenderedImage img:visible"
LIVE = ".eumetric-explore[data-drawn]:visible"
INVITATION = "Run the notebook to move this figure"
WAIT = {"timeout": browser.PATIENCE_MS}

BUTTONS = """import pandas as pd
from eumetric.book import Axis, Slider, explore, lines
explore(
    lambda stock, f: {"caption": f"{stock} {f}", "t": pd.DataFrame({"x": [0, 1], "y": f})},
    lines("t", Axis("x", "Year", (0, 1)), Axis("y", "F", (0, 3))),
    alt_text="F", stock=Slider("Stock", ["Cod", "<b>Hake"]), f=Slider("F", [1, 2]),
)"""
FRAGILE = """import warnings
import pandas as pd
from eumetric.book import Axis, Slider, explore, lines

def model(f):
    if f == 2:
        raise ValueError("<b>F</b> is impossible")
    if f == 3:
        warnings.warn("<b>F</b> is high")
    return {"caption": f"F is {f}", "curve": pd.DataFrame({"x": [0, 1], "y": [0, f]})}

chart = lines("curve", Axis("x", "x", (0, 1)), Axis("y", "y", (0, 4)))
explore(model, chart, alt_text="A line", f=Slider("F", [1, 2, 3, 4]))"""
SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/themes": {"adaptive-theme": True},
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


class Lab(NamedTuple):
    address: str
    token: str
    folder: os.PathLike


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """A JupyterLab on loopback, with settings of its own."""
    tmp_path = tmp_path_factory.mktemp("lab")
    folder, runtime, token = tmp_path / "notebooks", tmp_path / "runtime", secrets.token_hex()
    folder.mkdir()
    for name, values in SETTINGS.items():
        path = tmp_path / f"settings/@jupyterlab/{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    environment = os.environ | {
        "JUPYTER_RUNTIME_DIR": str(runtime),
        "JUPYTER_TOKEN": token,
        "JUPYTER_CONFIG_DIR": str(tmp_path / "config"),
        "JUPYTER_DATA_DIR": str(tmp_path / "data"),
        "JUPYTERLAB_SETTINGS_DIR": str(tmp_path / "settings"),
        "JUPYTERLAB_WORKSPACES_DIR": str(tmp_path / "workspaces"),
    }
    options = "--no-browser --allow-root --ip=127.0.0.1 --port=0 --expose-app-in-browser"
    offline = "--LabApp.extension_manager=readonly"
    command = [sys.executable, "-m", "jupyterlab", *options.split(), offline]
    with subprocess.Popen(command, cwd=folder, env=environment) as server:
        try:
            deadline = time.monotonic() + browser.PATIENCE_MS / 1000
            while not list(runtime.glob("jpserver-*-open.html")):
                assert server.poll() is None and time.monotonic() < deadline, "Lab did not start"
                time.sleep(0.2)
            address = json.loads(next(runtime.glob("jpserver-*.json")).read_text())["url"]
            yield Lab(address, token, folder)
        finally:
            server.terminate()


@contextmanager
def opened(chromium, lab, name, theme="light"):
    """A page with this notebook alone, whose kernel is stopped afterwards."""
    path = f"lab/tree/{name}?token={lab.token}&reset"
    with browser.visit(chromium, lab.address, path, theme=theme) as (page, problems):
        page.wait_for_function(CONNECTED)
        yield page
        page.evaluate("() => jupyterapp.serviceManager.sessions.shutdownAll()")
        assert [problem for problem in problems if "outside request" in problem] == []


def command(page, name):
    page.evaluate("async name => { await jupyterapp.commands.execute(name); }", name)


def run_all(page):
    """Run the open notebook, and give its first figure and slider."""
    command(page, "notebook:run-all-cells")
    expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)
    return page.locator(LIVE).first, page.locator(".widget-slider .noUi-handle").first


def save(page):
    page.evaluate("() => jupyterapp.shell.currentWidget.context.save()")


def pictures_in(path):
    outputs = [one for cell in nbformat.read(path, 4).cells for one in cell.get("outputs", ())]
    return [one.data["image/png"].strip() for one in outputs if "image/png" in one.get("data", ())]


def pictures_on(page):
    sources = page.locator(PICTURES).evaluate_all("all => all.map(image => image.src)")
    return [source.split(",")[1].strip() for source in sources]


def assert_only_pictures_show(page):
    """Also once JupyterLab has given up looking for the widgets."""
    expect(page.locator(PICTURES).first).to_be_visible(**WAIT)
    expect(page.get_by_text("Loading widget")).to_have_count(0, **WAIT)
    text = page.locator(".jp-Notebook").inner_text()
    assert INVITATION in text
    assert not [part for part in ("mean magnitudes", "not found", "display: none") if part in text]
    assert page.locator(LIVE).count() == 0


def test_a_drawing_shows_and_buttons_and_ghosts_work_live(chromium, lab):
    shutil.copy(ROOT / "chapters/pictures/harbour.svg", lab.folder)
    path = lab.folder / "buttons.ipynb"
    write_notebook(path, BUTTONS, "![Boats](harbour.svg) ![Attached](pictures/harbour.svg)")
    path.write_bytes(with_drawings(path.read_bytes(), ROOT / "chapters"))
    with opened(chromium, lab, "buttons.ipynb") as page:
        for name in ("Boats", "Attached"):
            page.wait_for_function(f"document.querySelector('img[alt={name}]')?.naturalWidth")
        figure, slider = run_all(page)
        page.get_by_role("button", name="<b>Hake").click()
        expect(figure.locator("figcaption")).to_have_text("<b>Hake 1", **WAIT)
        expect(figure.locator(".mark-line path")).to_have_count(1)
        slider.press("ArrowRight")
        expect(figure.locator("figcaption")).to_have_text("<b>Hake 2", **WAIT)
        expect(figure.locator(".mark-line path")).to_have_count(2)


def test_an_error_or_a_warning_is_shown_as_text_until_the_slider_moves_on(chromium, lab):
    write_notebook(lab.folder / "fragile.ipynb", FRAGILE)
    steps = [
        ("ArrowRight", "ValueError: <b>F</b> is impossible", ""),
        ("ArrowRight", "UserWarning: <b>F</b> is high", "F is 3"),
        ("ArrowRight", "", "F is 4"),
        ("ArrowLeft", "UserWarning: <b>F</b> is high", "F is 3"),
    ]
    with opened(chromium, lab, "fragile.ipynb") as page:
        figure, slider = run_all(page)
        for key, notice, caption in steps:
            slider.press(key)
            expect(figure.locator(".notices")).to_have_text(notice, **WAIT)
            expect(figure.locator("figcaption")).to_have_text(caption, **WAIT)
            assert figure.locator("svg").is_visible() == bool(caption)


@pytest.mark.parametrize("painter", ["kernel", "browser"])
def test_a_figure_shows_once_live_and_as_its_picture_without_its_kernel(chromium, lab, painter):
    path = lab.folder / f"{painter}.ipynb"
    # Drawing is left to the browser where vl-convert is missing, as it is in JupyterLite.
    missing = "import sys; sys.modules['vl_convert'] = None\n" if painter == "browser" else ""
    write_notebook(path, missing + FRAGILE)
    with opened(chromium, lab, path.name) as page:
        figure, _ = run_all(page)
        expect(figure).to_be_visible(**WAIT)
        expect(page.locator(".jp-RenderedImage img")).to_be_attached(**WAIT)
        assert pictures_on(page) == []
        assert INVITATION not in page.locator(".jp-Notebook").inner_text()
        save(page)
        page.evaluate("() => jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
        assert_only_pictures_show(page)
    with opened(chromium, lab, path.name, "dark") as page:
        expect(page.get_by_text("model not found")).to_be_attached(**WAIT)
        assert_only_pictures_show(page)
        assert pictures_on(page) == pictures_in(path)


def test_an_unrun_lesson_shows_its_pictures(chromium, lab):
    stored = pictures_in(shutil.copy(LESSON, lab.folder / "unrun.ipynb"))
    with opened(chromium, lab, "unrun.ipynb") as page:
        expect(page.locator(PICTURES)).to_have_count(len(stored), **WAIT)
        assert_only_pictures_show(page)
        assert pictures_on(page) == stored


def test_a_student_changes_a_parameter_runs_all_and_hands_in(chromium, lab):
    path = shutil.copy(LESSON, lab.folder)
    cells = nbformat.read(path, 4).cells
    solutions = [index for index, cell in enumerate(cells) if "solution" in tags(cell)]
    (edited,) = [index for index, cell in enumerate(cells) if PARAMETER in cell.source]
    assert "parameters" in tags(cells[edited])

    with opened(chromium, lab, LESSON.name) as page:
        old_caption = page.locator("p:has(+ .eumetric-unmoved)").last.text_content()
        editor = page.locator(f"[data-windowed-list-index='{edited}'] .cm-content")
        editor.fill(cells[edited].source.replace(PARAMETER, "season_months = 3"))
        figure, slider = run_all(page)

        expect(page.locator(LIVE)).to_have_count(2, **WAIT)
        new_caption = page.locator(f"{LIVE} figcaption").last.inner_text()
        assert new_caption not in old_caption
        expect(page.locator(PICTURES)).to_have_count(1)  # the still
        open_cells = page.locator(".jp-Cell:visible").evaluate_all(CELL_NUMBERS)
        folded = [index for index in solutions if cells[index].source != SOLUTION_HEADING]
        assert folded and set(range(len(cells))) - set(open_cells) == set(folded)

        caption, chart = figure.locator("figcaption"), figure.locator("svg").first
        caption_before, chart_before = caption.inner_text(), chart.inner_html()
        slider.press("ArrowRight")
        expect(caption).not_to_have_text(caption_before, **WAIT)
        assert chart.inner_html() != chart_before
        save(page)

    saved = nbformat.read(path, 4).cells
    assert all(cell.execution_count for cell in saved if cell.cell_type == "code")
    assert pictures_in(path)[-1] != pictures_in(LESSON)[-1]
    with opened(chromium, lab, LESSON.name) as page:
        expect(page.get_by_text("model not found")).to_have_count(2, **WAIT)
        assert_only_pictures_show(page)
        assert pictures_on(page) == pictures_in(path)
        expect(page.get_by_text(new_caption)).to_be_visible()
