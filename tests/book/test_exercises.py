"""An exercise on the site, in a student's copy, and under its check."""

import json

import nbformat
import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell
from scipy.optimize import brentq
from support import ROOT
from support.books import built_page, make_book
from support.lessons import LESSONS, PROJECTS, cells, each, exercises, tagged

from eumetric._core.lessons import students_copy, tags
from eumetric.book import Check
from eumetric.book.feedback import BLANK, RIGHT
from eumetric.book.pictures import with_drawings


def text(source, *cell_tags):
    return new_markdown_cell(source, metadata={"tags": list(cell_tags)})


def code(source, *cell_tags):
    return new_code_cell(source, metadata={"tags": list(cell_tags)})


EXERCISES = [
    text("### Exercise: Count\n\n*Easy.* How many?", "exercise"),
    text("<details>\n<summary>Hint</summary>\n\nUse $n$.\n\n</details>", "hint"),
    code("count = ...", "stub"),
    code("print('verdict')", "check"),
    text("#### Solution", "solution"),
    code("count = 'public'", "solution"),
    text("### Exercise: Weigh\n\n*Hard, for marks.* How heavy?", "exercise", "marked"),
    text("#### Solution", "solution"),
    code("open('ran', 'w').write('secret')", "solution"),
    text("It is secret.", "solution"),
    text("**Exercise: As released.** Why?", "exercise"),
    text("**Solution.** Because.", "solution"),
    text("## A project"),
    text("### Step 1: Advise\n\n*Hard, for marks.* Whom?", "exercise", "marked"),
    text("#### Solution", "solution"),
]


def test_the_site_folds_hints_and_solutions_and_holds_nothing_that_is_for_marks(tmp_path):
    make_book(tmp_path, page="1")
    notebook = nbformat.read(tmp_path / "page.ipynb", as_version=4)
    notebook.cells += EXERCISES
    nbformat.write(notebook, tmp_path / "page.ipynb")

    page = BeautifulSoup(built_page(tmp_path), "html.parser").article

    first, marked, released = page.select(".exercise")
    assert [one.text for one in page.select(".level")] == ["Easy", *["Hard, for marks"] * 2]
    assert page.h3.text.startswith("Step 1: Advise")
    assert "count = ..." in first.text and first.select_one(".hint.dropdown .math")
    assert "Weigh" in marked.text and "As released" in released.text
    public, because = page.select(".solution.dropdown")
    assert "public" in public.text and "Because." in because.text
    assert "verdict" not in page.text
    assert (tmp_path / "ran").exists()
    files = [path for path in (tmp_path / "_build/html").rglob("*") if "_static" not in path.parts]
    assert not [path for path in files if path.is_file() and b"secret" in path.read_bytes()]


def test_a_students_copy_has_room_for_each_answer():
    copy = json.loads(students_copy(json.dumps({"cells": EXERCISES}).encode()))
    starts = ["".join(cell["source"])[:8] for cell in copy["cells"]]
    assert starts == [
        *("### Exer", "<details", "count = ", "print('v"),
        *("### Exer", "# Your a", "**Exerci", "# Your a", "## A pro", "### Step", "# Your a"),
    ]


@each([*LESSONS, *PROJECTS])
def test_the_download_is_the_students_copy_and_the_page_has_the_public_solutions(site, path):
    name = path.relative_to(ROOT)
    download = (site / "_sources" / name).read_bytes()
    assert download == with_drawings(students_copy(path.read_bytes()), path.parent)
    assert b".svg)" not in download
    html = (site / name.with_suffix(".html")).read_text("utf-8")
    every = [own[0] for own in exercises(cells(path)).values()]
    assert html.count('class="solution ') == len(every) - len(tagged(every, "marked"))
    assert not any("solution" in tags(cell) for cell in cells(site / "_sources" / name))


@pytest.mark.parametrize(
    ("answer", "expected", "verdict"),
    [
        (1.00001, 1, RIGHT),
        ([0.3 - 0.1 - 0.2, 1], [0, 1], RIGHT),
        (np.array([2.0]), 2, RIGHT),
        (" Falls", "falls", RIGHT),
        (pd.Series({"b": 2, "a": 1}), pd.Series({"a": 1, "b": 2}), RIGHT),
        ({"b": 2, "a": 1}, pd.Series({"a": 1, "b": 2}), RIGHT),
        (..., 1, BLANK),
        ({"a": [1, ...]}, 1, BLANK),
        (1.001, 1, "Not yet. It is 1.001, which is too high."),
        (2e-12, 1e-12, "Not yet. It is 2e-12, which is too high."),
        (7, 9, "Not yet. It is 7, which is too low. That is the slip."),
        (-7, 7, "Not yet. It is -7, which is too low. Check its sign."),
        (7, -7, "Not yet. It is 7, which is too high. That is the slip."),
        (60, 0.6, "Not yet. It is 60, which is too high. Is it a percentage, and not a share?"),
        (357_780.2, 1, "Not yet. It is 357,780, which is too high."),
        ([1, 1], [1, 2], "Not yet. It is 1 in place 2 of 2, which is too low."),
        (np.eye(2), [[1, 0], [3, 1]], "Not yet. It is 0 in row 2, column 1, which is too low."),
        (1, [1, 1], "Not yet. It should be 2 numbers, but is one number."),
        (np.nan, 1, "Not yet. It is not a number."),
        ("many", 1, "Not yet. It should be one number, but is of type str."),
        ("rises", "falls", "Not yet. It is not 'rises'."),
        (None, 1, "Not yet. It is None. Does your function end with a return?"),
    ],
)
def test_a_check_gives_one_verdict(answer, expected, verdict, capsys):
    with Check() as check:
        check.equal("It", answer, expected, {"That is the slip.": 7})
    assert capsys.readouterr().out == f"{verdict}\n"


def test_an_error_in_an_answer_is_reported_and_does_not_stop_the_run(capsys):
    def my_catch(f):
        return 1 / f

    for f in (0, ...):
        with Check() as check:
            check.that(my_catch(f) > 0, "")
    crashed, blank = capsys.readouterr().out.splitlines()
    assert "stopped in my_catch" in crashed and "ZeroDivisionError" in crashed
    assert blank == BLANK


@pytest.mark.parametrize(("answer", "advice"), [(0.4, "Escapes."), (0.402, "Umsy.")])
def test_of_two_slips_that_nearly_agree_the_closer_is_named(answer, advice, capsys):
    with Check() as check:
        check.equal("It", answer, 0.6, {"Escapes.": 0.4, "Umsy.": 0.40205}, tolerance=0.01)
    assert capsys.readouterr().out.endswith(f"{advice}\n")


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ("2 ^ 0.5", "with **"),
        ("np.ones(2) ^ 2", "with **"),
        ("ln(2)", "np.log"),
        ("log(2)", "np.log"),
        ("exp(2)", "np.exp"),
        ("sqrt(2)", "np.sqrt"),
        ("stock", "all the cells above"),
        ("2 * print()", "with a return"),
        ("brentq(np.exp, 0, 1)", "cross zero"),
    ],
)
def test_a_beginners_error_is_put_in_plain_words(typed, advice, capsys):
    with Check() as check:
        check.equal("It", eval(typed, {"np": np, "brentq": brentq}), 1)
    assert advice in capsys.readouterr().out


def test_a_check_leaves_the_students_variables_as_they_were():
    variables = {"Check": Check, "step": "mine"}
    exec("with Check() as check:\n  for step in (1, 2): check.that(step, '')", variables)
    assert variables["step"] == "mine"


def test_a_check_that_tests_nothing_is_an_error():
    with pytest.raises(AssertionError, match="tests nothing"), Check():
        pass
