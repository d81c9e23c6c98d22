"""The twelve-week course can be followed as it is written."""

import re

from support import ROOT
from support.lessons import LESSONS, PROJECTS, cells, tagged

PAGE = ROOT / "chapters/reference/teaching.md"
COURSE = PAGE.read_text("utf-8").split("## Twelve weeks")[1].split("\n## ")[0]


def linked(text, page):
    return [(page.parent / path).resolve() for path in re.findall(r"\]\(([^)]+\.ipynb)\)", text)]


def aims(path):
    return tagged(cells(path), "aims")[0].source


WEEKS = [linked(row, PAGE) for row in re.findall(r"^\| \d+ \|.*", COURSE, re.MULTILINE)]


def test_it_has_every_notebook_once_and_after_those_that_it_needs():
    order = [path for week in WEEKS for path in week]
    assert len(WEEKS) == 12 and sorted(order) == sorted([*LESSONS, *PROJECTS])
    for place, path in enumerate(order):
        assert set(linked(aims(path).partition("Read first")[2], path)) <= set(order[:place]), path


def test_no_week_has_five_hours_of_lessons():
    for week in WEEKS:
        times = [re.search(r"Time:\*\* (\d+) min", aims(path)) for path in week if path in LESSONS]
        assert 0 < sum(int(time[1]) for time in times) < 300
