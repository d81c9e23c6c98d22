"""Give a user their own copy of the book, overwriting nothing."""

import json
from os import PathLike
from pathlib import Path
from typing import Any

from eumetric._core.paths import as_path, files_in, source_dir, write_new

# The hidden checks on the prose use the solutions' results, and would give them away.
ANSWER_TAGS = {"solution", "remove-cell"}


def copy_book(folder: str | PathLike[str], *, solutions: bool = True) -> list[Path]:
    """Write the book's sources to a folder, ready for `jupyter-book build`, and list the files.

    Without `solutions`, each exercise is followed by an empty cell for the student's answer.
    """
    root = source_dir()
    files = {Path(name): (root / name).read_bytes() for name in ("_config.yml", "_toc.yml")}
    for name in ("chapters", "data"):
        files |= {name / path: content for path, content in files_in(root / name)}
    if not solutions:
        notebooks = [path for path in files if path.suffix == ".ipynb"]
        files |= {path: _without_solutions(files[path]) for path in notebooks}
    return write_new(as_path("folder", folder), files)


def _without_solutions(content: bytes) -> bytes:
    notebook = json.loads(content)
    cells: list[dict[str, Any]] = []
    for cell in notebook["cells"]:
        tags = set(cell["metadata"].get("tags", ()))
        if not tags & ANSWER_TAGS:
            cells.append(cell)
        if "exercise" in tags:
            blank: dict[str, Any] = {
                "cell_type": "code",
                "execution_count": None,
                "metadata": {},
                "outputs": [],
            }
            cells.append({**blank, "id": f"answer-{len(cells)}", "source": ["# Your answer"]})
    return json.dumps({**notebook, "cells": cells}, indent=1, ensure_ascii=False).encode() + b"\n"
