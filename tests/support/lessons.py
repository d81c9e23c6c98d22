"""Read the notebooks, and run their code in this process as a reader's kernel would."""

import ast
import contextlib
import io
import sys
import tomllib
import types
import warnings
import zlib
from unittest.mock import patch

import nbformat
import pytest

from eumetric import InputWarning
from eumetric._core.lessons import tags
from eumetric.book import pictures
from eumetric.book.refresh import notebooks

from . import ROOT

NOTEBOOKS = notebooks(ROOT / "chapters")
LESSONS = [path for path in NOTEBOOKS if path.name[0].isdigit()]
PROJECTS = [path for path in NOTEBOOKS if path.parent.name == "projects"]


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda p: f"{p.parent.name}/{p.stem}")


def cells(path, kind=None):
    found = nbformat.read(path, as_version=4).cells
    return [cell for cell in found if kind in (None, cell.cell_type)]


def tagged(found, tag):
    return [cell for cell in found if tag in tags(cell)]


def exercises(found):
    """The cells of each exercise, with its solution, by title."""
    grouped = {}
    for cell in found:
        if "exercise" in tags(cell):
            title = cell.source.splitlines()[0].partition(": ")[2]
            assert title not in grouped, f"two exercises are called {title}"
            grouped[title] = own = []
        if tags(cell) & {"exercise", "stub", "hint", "check", "solution"}:
            own.append(cell)
    return grouped


def parameters(found):
    """The value of each name in the cells tagged `parameters`, which hold nothing but literals."""
    lines = [line for cell in tagged(found, "parameters") for line in ast.parse(cell.source).body]
    values = {line.targets[0].id: ast.literal_eval(line.value) for line in lines}
    assert len(values) == len(lines), "a parameter is typed twice"
    return values


def trials(path):
    """The changes and mistakes to try in this notebook; docs/contributing.md has the format."""
    table = ROOT / "tests/book/trials" / path.parent.name / f"{path.stem}.toml"
    return tomllib.loads(table.read_text("utf-8"))


def nudged(value):
    """Whole numbers one higher, and others 7% lower, which keeps a share below 1."""
    if isinstance(value, dict):
        return {key: nudged(one) for key, one in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(map(nudged, value))
    if type(value) is int:
        return value + 1
    return round(0.93 * value, 12) if type(value) is float else value


@contextlib.contextmanager
def kernel(folder):
    """Gives `run(code)`, which returns what the code printed or displayed."""
    module = sys.modules["lesson"] = types.ModuleType("lesson")

    def run(code):
        with contextlib.redirect_stdout(io.StringIO()) as shown:
            exec(compile(code, f"<cell: {code[:60]!r}>", "exec"), vars(module))
        return shown.getvalue()

    # Nobody sees the pictures. Stills are drawn, in case that fails, but not compressed.
    def picture(pngs, alt_text):
        return {"text/plain": f"{alt_text} {zlib.crc32(b''.join(pngs))}"}, {}

    unseen = patch.multiple(pictures, draw=lambda specs: [repr(specs).encode()], picture=picture)
    with contextlib.chdir(folder), warnings.catch_warnings(), unseen:
        warnings.simplefilter("ignore", InputWarning)  # a changed number may well deserve one
        try:
            yield run
        finally:
            del sys.modules["lesson"]


def changed(cell, values):
    """The code of a cell, with these values typed over its parameters."""
    if "parameters" not in tags(cell):
        return cell.source
    own = parameters([cell])
    return "\n".join(f"{name} = {values.get(name, value)!r}" for name, value in own.items())
