"""Notebooks, away from the book, run in a real JupyterLab and their sliders work."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect
from support import ROOT, browser
from support.books import write_notebook

NOTEBOOK = ROOT / "chapters/size_limits/01_survival.ipynb"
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
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


@pytest.fixture
def lab(tmp_path):
    """The address and token of a JupyterLab on loopback, with settings of its own."""
    folder, runtime, token = tmp_path / "notebooks", tmp_path / "runtime", secrets.token_hex()
    folder.mkdir()
    shutil.copy(NOTEBOOK, folder)
    write_notebook(folder / "fragile.ipynb", FRAGILE)
    for name, values in SETTINGS.items():
        path = tmp_path / f"settings/@jupyterlab/{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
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
            yield json.loads(next(runtime.glob("jpserver-*.json")).read_text())["url"], token
        finally:
            server.terminate()


def run_all(page):
    """Run the open notebook, and give its first figure and slider."""
    page.wait_for_function(
        """() => window.jupyterapp?.shell.currentWidget?.sessionContext
                   ?.session?.kernel?.connectionStatus === "connected" """
    )
    page.evaluate("() => jupyterapp.commands.execute('notebook:run-all-cells')")
    figure = page.locator(".eumetric-explore[data-drawn]").first
    return figure, page.locator(".widget-slider .noUi-handle").first


def test_a_slider_moves_its_figure_in_jupyterlab(chromium, lab):
    address, token = lab
    path = f"lab/tree/{NOTEBOOK.name}?token={token}"
    with browser.visit(chromium, address, path) as (page, problems):
        figure, slider = run_all(page)
        caption, chart = figure.locator("figcaption"), figure.locator("svg").first
        caption_before, chart_before = caption.inner_text(), chart.inner_html()

        slider.press("ArrowRight")

        expect(caption).not_to_have_text(caption_before, timeout=browser.PATIENCE_MS)
        assert chart.inner_html() != chart_before
        assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
        assert [problem for problem in problems if "outside request" in problem] == []


def test_an_error_or_a_warning_is_shown_as_text_until_the_slider_moves_on(chromium, lab):
    address, token = lab
    steps = [
        ("ArrowRight", "ValueError: <b>F</b> is impossible", ""),
        ("ArrowRight", "UserWarning: <b>F</b> is high", "F is 3"),
        ("ArrowRight", "", "F is 4"),
        ("ArrowLeft", "UserWarning: <b>F</b> is high", "F is 3"),
    ]
    with browser.visit(chromium, address, f"lab/tree/fragile.ipynb?token={token}") as (page, _):
        figure, slider = run_all(page)
        for key, notice, caption in steps:
            slider.press(key)
            expect(figure.locator(".notices")).to_have_text(notice, timeout=browser.PATIENCE_MS)
            expect(figure.locator("figcaption")).to_have_text(caption, timeout=browser.PATIENCE_MS)
            assert figure.locator("svg").is_visible() == bool(caption)
