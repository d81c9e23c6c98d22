"""The shape that every notebook keeps, read from its source."""

import ast
import re

import nbformat
import pytest
from support import ROOT, toc_pages

from eumetric.book.refresh import UNSTORED, notebooks

NOTEBOOKS = notebooks(ROOT / "chapters")
LESSONS = [path for path in NOTEBOOKS if path.name[0].isdigit()]


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda p: f"{p.parent.name}/{p.stem}")


def cells(path, kind=None):
    found = nbformat.read(path, as_version=4).cells
    return [cell for cell in found if kind in (None, cell.cell_type)]


def tagged(cell, tag):
    return tag in cell.metadata.get("tags", ())


def calls(path, function):
    nodes = [node for cell in cells(path, "code") for node in ast.walk(ast.parse(cell.source))]
    return [n for n in nodes if isinstance(n, ast.Call) and ast.unparse(n.func) == function]


@each(NOTEBOOKS)
def test_is_in_the_table_of_contents(path):
    assert path.relative_to(ROOT).with_suffix("").as_posix() in toc_pages()


@each(NOTEBOOKS)
def test_nbval_sees_every_cell(path):
    for cell in cells(path, "code"):
        assert cell.execution_count is not None
        assert "nbval" not in f"{cell.source} {cell.metadata}".lower()
        assert not tagged(cell, "raises-exception")


@each(NOTEBOOKS)
def test_stores_only_text_and_no_errors(path):
    for output in (output for cell in cells(path, "code") for output in cell.outputs):
        assert output.output_type != "error"
        assert output.get("name") != "stderr"
        assert not set(output.get("data", ())) & set(UNSTORED)


@each(NOTEBOOKS)
def test_reads_without_myst(path):
    for cell in cells(path, "markdown"):
        assert not re.search(r"(```|:::)\{|\{\w[\w:]*\}`", cell.source)


@each(NOTEBOOKS)
def test_checked_phrases_stand_in_the_prose(path):
    prose = " ".join(" ".join(cell.source for cell in cells(path, "markdown")).split())
    for call in calls(path, "check_prose"):
        for phrase in map(ast.literal_eval, call.args[0].keys):
            assert re.search(rf"(?<![\d.]){re.escape(phrase)}(?!\.?\d)", prose), phrase


@each(LESSONS)
def test_lesson_has_aims_and_a_slider_figure_with_a_prediction(path):
    assert sum(tagged(cell, "aims") for cell in cells(path)) == 1
    assert any(tagged(cell, "predict") for cell in cells(path))
    assert calls(path, "explore")


@each(LESSONS)
def test_lesson_has_two_exercises_whose_solutions_run(path):
    def letter(cell):
        if tagged(cell, "solution"):
            return "C" if cell.cell_type == "code" else "t"
        return "E" if tagged(cell, "exercise") else "."

    shape = "".join(map(letter, cells(path)))
    # An exercise is followed at once by its solution, which has code and ends in prose.
    assert re.fullmatch(r"\.+(Et*C[Ct]*t\.*){2,}", shape), shape
