"""Rerun notebooks and store their outputs. nbval then holds them to all but the pictures.

python -m eumetric.book.refresh [NOTEBOOK_OR_FOLDER ...]
"""

import os
import sys
from pathlib import Path

import nbclient
import nbformat

from eumetric._core.lessons import CHECKING, fold

# A widget lives only as long as its kernel, and has a new name in each run.
UNSTORED = ("application/vnd.jupyter.widget-view+json",)


def refresh(path: Path) -> None:
    """Rewrite one notebook. If a cell raises, the file is left as it was."""
    notebook = nbformat.read(path, as_version=4)
    nbclient.NotebookClient(
        notebook,
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": str(path.parent)}},
    ).execute(env=os.environ | {CHECKING: "1"})
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    notebook.metadata = {"kernelspec": kernel}
    for cell in notebook.cells:
        fold(cell)
        for output in cell.get("outputs", ()):
            for mime in UNSTORED:
                output.get("data", {}).pop(mime, None)
    nbformat.write(notebook, path)


def notebooks(path: Path) -> list[Path]:
    """The notebook at this path, or all those under it, without JupyterLab's checkpoints."""
    found = sorted(path.rglob("*.ipynb")) if path.is_dir() else [path]
    return [notebook for notebook in found if ".ipynb_checkpoints" not in notebook.parts]


if __name__ == "__main__":
    for argument in sys.argv[1:] or ["chapters"]:
        for found in notebooks(Path(argument)):
            print(found, flush=True)
            refresh(found)
