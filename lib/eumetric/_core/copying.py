"""Give a user their own copy of the book, or of one folder of tables, overwriting nothing."""

import json
import os
from collections.abc import Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from eumetric._core import checks
from eumetric._core.errors import InputError
from eumetric._core.paths import as_path, data_dir, source_dir

# The hidden checks on the prose use the solutions' results, and would give them away.
ANSWER_TAGS = {"solution", "remove-cell"}


def copy_book(folder: str | PathLike[str], *, solutions: bool = True) -> list[Path]:
    """Write the book's sources to a folder, ready for `jupyter-book build`, and list the files.

    Without `solutions`, each exercise is followed by an empty cell for the student's answer.
    """
    root = source_dir()
    files = {Path(name): (root / name).read_bytes() for name in ("_config.yml", "_toc.yml")}
    for name in ("chapters", "data"):
        files |= {name / path: content for path, content in _contents(root / name)}
    if not solutions:
        notebooks = [path for path in files if path.suffix == ".ipynb"]
        files |= {path: _without_solutions(files[path]) for path in notebooks}
    return _write_new(as_path("folder", folder), files)


def copy_tables(name: str, folder: str | PathLike[str]) -> list[Path]:
    """Write one of the book's data folders, such as "funk1983", as templates to edit."""
    checks.choice("name", name, table_folders())
    return _write_new(as_path("folder", folder), dict(_contents(data_dir(name))))


def table_folders() -> list[str]:
    """The names that `copy_tables` accepts."""
    return sorted(path.parent.name for path in data_dir().glob("*/README.md"))


def _contents(folder: Path) -> Iterator[tuple[Path, bytes]]:
    for path in sorted(folder.rglob("*")):
        relative = path.relative_to(folder)
        if path.is_file() and not any(part.startswith((".", "__")) for part in relative.parts):
            yield relative, path.read_bytes()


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


def _write_new(folder: Path, files: Mapping[Path, bytes]) -> list[Path]:
    """Write all the files or, if anything stands in the way of one, none."""
    targets = [folder / path for path in files]
    parents = sorted({parent for target in targets for parent in target.parents})
    in_the_way = [path for path in parents if os.path.lexists(path) and not path.is_dir()]
    in_the_way += [path for path in targets if os.path.lexists(path)]
    if in_the_way:
        others = f" (and {len(in_the_way) - 1} more)" if len(in_the_way) > 1 else ""
        raise InputError(
            f"{in_the_way[0]} already exists{others}, so nothing was written; choose a new folder"
        )
    for target, content in zip(targets, files.values(), strict=True):
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("xb") as file:
            file.write(content)
    return targets
