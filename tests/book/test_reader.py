"""A reader runs each notebook, tries its exercises, changes its numbers and runs it again."""

import ast
import re
import shutil

from support.lessons import (
    LESSONS,
    PROJECTS,
    cells,
    changed,
    each,
    exercises,
    kernel,
    nudged,
    parameters,
    tagged,
    trials,
)

from eumetric._core.lessons import tags
from eumetric.book.feedback import BLANK, RIGHT, WRONG

WIDGET_ID = re.compile(r"\b[0-9a-f]{32}\b")


def run_all(run, found, values, mistakes=()):
    """What the lesson showed. Every check must find its stub blank, and its solution right."""
    shown = []
    ends = {id(own[-1]): (title, own) for title, own in exercises(found).items()}
    for cell in found:
        shown.append(run(changed(cell, values)) if cell.cell_type == "code" else "")
        if "check" in tags(cell):
            assert shown[-1].strip() == BLANK, cell.source
        if id(cell) in ends:
            title, own = ends[id(cell)]
            for check in tagged(own, "check"):
                assert run(check.source).strip() == RIGHT, title
            for mistake in mistakes:
                if mistake["exercise"] == title:
                    make_mistake(run, own, mistake)
    return WIDGET_ID.sub("", "".join(shown))


def make_mistake(run, own, mistake):
    """Spoil the solution, and see that a check says why it is wrong."""
    solution = [cell.source for cell in tagged(own, "solution") if cell.cell_type == "code"]
    [source] = [source for source in solution if mistake["right"] in source]
    run(source.replace(mistake["right"], mistake["wrong"], 1))
    verdicts = [run(check.source) for check in tagged(own, "check")]
    assert any(WRONG in one and mistake["says"] in one for one in verdicts), (mistake, verdicts)
    run(source)


@each([*LESSONS, *PROJECTS])
def test_exercises_are_checked_and_changed_numbers_run_through(path, tmp_path):
    found, table = cells(path), trials(path)
    printed, mistakes = parameters(found), table["mistake"]
    checked = {title for title, own in exercises(found).items() if tagged(own, "check")}
    assert {mistake["exercise"] for mistake in mistakes} == checked

    def typed(section):
        values = {name: ast.literal_eval(text) for name, text in table.get(section, {}).items()}
        assert all(printed[name] != value for name, value in values.items())
        return values

    with kernel(shutil.copytree(path.parent, tmp_path / "chapter")) as run:
        first = run_all(run, found, printed, mistakes)
        for values in (nudged(printed) | typed("nudge"), typed("bold")):
            assert run_all(run, found, values) != first
