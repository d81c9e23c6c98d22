"""What a notebook's cell tags mean for who sees a cell. docs/contributing.md lists the tags."""

import json
from collections.abc import Mapping
from typing import Any

# The hidden checks on the prose use the solutions' results, and would give them away.
TEACHER_ONLY = {"solution", "remove-cell"}
FOLDED_CODE = {"hide-input", "remove-input", "remove-cell", "check"}
# The build, the tests and a refresh set this environment variable. A reader's kernel lacks it.
CHECKING = "EUMETRIC_CHECK_PROSE"
SOLUTION_HEADING = "#### Solution"


def tags(cell: Mapping[str, Any]) -> set[str]:
    return set(cell["metadata"].get("tags", ()))


def fold(cell: Mapping[str, Any]) -> None:
    """Set how JupyterLab opens a cell.

    Run All unfolds text and outputs, but not a heading. So a solution is folded under its own.
    """
    metadata = cell["metadata"]
    for key in ("jupyter", "collapsed", "jp-MarkdownHeadingCollapsed"):
        metadata.pop(key, None)
    if cell["cell_type"] == "code" and tags(cell) & FOLDED_CODE:
        metadata["jupyter"] = {"source_hidden": True}
    if "".join(cell["source"]) == SOLUTION_HEADING:
        metadata["jp-MarkdownHeadingCollapsed"] = True


def students_copy(content: bytes) -> bytes:
    """A notebook's file without its solutions. An exercise that has no stub gets an empty cell."""
    notebook = json.loads(content)
    cells: list[dict[str, Any]] = []
    needs_room = False
    for cell in notebook["cells"]:
        needs_room = "exercise" in tags(cell) or (needs_room and "stub" not in tags(cell))
        if needs_room and "solution" in tags(cell):
            cells.append(_empty_answer(f"answer-{len(cells)}"))
            needs_room = False
        if not tags(cell) & TEACHER_ONLY:
            cells.append(cell)
    return json.dumps({**notebook, "cells": cells}, indent=1, ensure_ascii=False).encode() + b"\n"


def _empty_answer(name: str) -> dict[str, Any]:
    return {
        "cell_type": "code",
        "execution_count": None,
        "id": name,
        "metadata": {},
        "outputs": [],
        "source": ["# Your answer"],
    }
