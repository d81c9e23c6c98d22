"""Add JupyterLite to a built site, so that every lesson runs in the reader's browser."""

import json
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from eumetric._core.copying import copy_book
from eumetric._core.errors import InputError
from eumetric.book.lite import pages, runtime

# An output folder is replaced only if it holds this file, and so is one of ours.
MARK = Path(pages.LITE, "jupyter-lite.json")
KERNEL = "@jupyterlite/pyodide-kernel-extension:kernel"
SETTINGS = {
    "appName": "Eumetric",
    "exposeAppInBrowser": True,  # the tests work the application through this
    "litePluginSettings": {
        KERNEL: {
            "pyodideUrl": "./static/pyodide/pyodide.js",
            "loadPyodideOptions": {"packages": [runtime.OURS]},
            "disablePyPIFallback": True,
        }
    },
}


def build(site: Path, output: Path, pyodide: str = runtime.OFFICIAL) -> None:
    """Write a copy of the built `site` to `output`, with JupyterLite and the buttons that open it.

    `pyodide` is the folder or the address of a Pyodide distribution.
    """
    if not (site / "index.html").is_file():
        raise InputError(f"{site} is not a built site; run make book first")
    site, output = site.resolve(), output.resolve()
    if site.is_relative_to(output) or output.is_relative_to(site):
        raise InputError(f"{output} overlaps the site; choose a folder beside it")
    if output.exists() and not (output / MARK).is_file():
        raise InputError(f"{output} exists, and is not an earlier output; choose a new folder")
    with TemporaryDirectory() as temporary:
        book, project, whole = (Path(temporary, name) for name in ("book", "project", "whole"))
        copy_book(book, solutions=False)
        runtime.write(pyodide, project / "static/pyodide")
        shutil.copytree(site, whole)
        pages.write_notebooks(book, whole, project / "files")
        _build_jupyterlite(project, whole / pages.LITE)
        _make_widgets_patient(whole / pages.LITE)
        pages.join(book, whole)
        if output.exists():
            shutil.rmtree(output)
        shutil.move(whole, output)


def _build_jupyterlite(project: Path, output: Path) -> None:
    settings = {"jupyter-lite-schema-version": 0, "jupyter-config-data": SETTINGS}
    (project / "jupyter-lite.json").write_text(json.dumps(settings))
    options = ["--apps=lab", "--no-sourcemaps", "--no-unused-shared-packages"]
    command = [sys.executable, "-m", "jupyterlite_core", "build", f"--output-dir={output}"]
    result = subprocess.run([*command, *options], cwd=project, capture_output=True, text=True)
    if result.returncode:
        raise RuntimeError(f"JupyterLite could not be built:\n{result.stdout}{result.stderr}")


def _make_widgets_patient(output: Path) -> None:
    """anywidget ignores the kernel for good if a widget takes over two seconds to start.

    In a browser that is also running Python ours can, and would then draw no picture to save.
    """
    for script in output.glob("extensions/anywidget/static/*.js"):
        code = script.read_bytes()
        script.write_bytes(code.replace(b"Signal.timeout(2000)", b"Signal.timeout(600000)"))
