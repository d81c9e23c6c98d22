"""Rerun notebooks and store their text outputs, which nbval then holds them to.

python -m eumetric.book.refresh [NOTEBOOK_OR_FOLDER ...]
"""

import sys
from pathlib import Path

import nbclient
import nbformat

# The book redraws these, and nbval cannot compare them.
UNSTORED = ("image/png", "application/vnd.jupyter.widget-view+json")
FOLDED_IN_LAB = {"hide-input", "remove-input", "remove-cell", "solution"}


def refresh(path: Path) -> None:
    """Rewrite one notebook. If a cell raises, the file is left as it was."""
    notebook = nbformat.read(path, as_version=4)
    nbclient.NotebookClient(
        notebook,
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": str(path.parent)}},
    ).execute()
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    notebook.metadata = {"kernelspec": kernel}
    for cell in notebook.cells:
        tags = set(cell.metadata.get("tags", ()))
        cell.metadata.pop("jupyter", None)
        if tags & FOLDED_IN_LAB:
            cell.metadata["jupyter"] = {"source_hidden": True}
        if "solution" in tags and cell.cell_type == "code":
            cell.metadata["collapsed"] = cell.metadata["jupyter"]["outputs_hidden"] = True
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
