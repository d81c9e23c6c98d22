"""What the notebooks' helpers write into a page."""

import json

import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell

from eumetric import InputError
from eumetric.book import INK, Slider, check_prose, subplots, surface_tables
from eumetric.book.sliders import stored_figure
from eumetric.book.sphinx.markup import expand_cells
from eumetric.book.stills import figure_html
from eumetric.book.tabular import table_html

MARKUP = '</script><b title="x">R&D</b>'


def parse(html):
    return BeautifulSoup(html, "html.parser")


def test_text_in_a_table_stays_text():
    soup = parse(table_html(pd.DataFrame({MARKUP: [MARKUP]}), MARKUP))
    assert soup.b is None
    assert soup.th.text == soup.td.text == soup.figcaption.text == MARKUP


def test_a_table_shows_every_row_and_five_figures():
    frame = pd.DataFrame({"year": range(1900, 2000), "x": -1 / 3, "n": 1234567.8, "p": np.nan})
    rows = parse(table_html(frame, "")).tbody.select("tr")
    assert len(rows) == 100
    assert [cell.text for cell in rows[0]] == ["1900", "−0.33333", "1,234,568", ""]


def test_a_stored_figure_holds_every_state_and_its_text_stays_text():
    def model(a, b):
        return {"caption": b, "curve": pd.DataFrame({"x": [1.0, 2.0], "y": [a / 3, np.nan]})}

    sliders = {"a": Slider(MARKUP, [1, 2, 3], start=2), "b": Slider("b", ["plain", MARKUP])}
    soup = parse(stored_figure(model, [], MARKUP, sliders))
    stored = json.loads(soup.script.string)
    last = stored["states"][-1]
    assert soup.b is None
    assert soup.input["value"] == "1"
    assert len(stored["states"]) == 6
    assert last["caption"] == MARKUP
    assert stored["pool"][last["data"]["curve"]["y"]] == [1, None]
    assert len(stored["pool"]) == 4  # one x, and a y for each a


@pytest.mark.parametrize(("values", "start"), [([1], None), ([1, 1], None), ([1, 2], 3)])
def test_a_slider_that_cannot_move_or_start_is_refused(values, start):
    with pytest.raises(InputError, match="slider 'F'"):
        Slider("F", values, start)


def test_a_still_figure_takes_the_ink_of_the_page():
    figure, axes = subplots()
    axes.plot([0, 1], label="line")
    html = figure_html(figure, MARKUP, MARKUP)
    assert "currentColor" in html
    assert INK not in html
    assert parse(html).svg["aria-label"] == parse(html).figcaption.text == MARKUP


def test_a_surface_marks_its_peak():
    x, y = np.arange(5.0), np.arange(4.0)
    tables = surface_tables(x, y, -((x - 3) ** 2) - (y[:, None] - 1) ** 2, [-9, -4, -1])
    assert tables["peak"][["x", "y"]].to_numpy().tolist() == [[3, 1]]
    assert tables["bands"].level.tolist() == [-9, -4, -1]


def test_prose_is_held_to_its_last_digit():
    check_prose({"gains 8.1%": 0.0814, "1,200 fish": 1200.4, "−3.9 kg": -3.86})
    for claims in ({"gains 8.1%": 0.0816}, {"3.9 kg": -3.9}, {"24 in": np.nan}):
        with pytest.raises(AssertionError, match="the text says"):
            check_prose(claims)


def test_tags_become_an_exercise_and_one_folded_solution():
    cells = [
        new_markdown_cell("**Exercise: Tags.** Count them.", metadata={"tags": ["exercise"]}),
        new_code_cell("1 + 1", metadata={"tags": ["solution"]}),
        new_markdown_cell("Two.", metadata={"tags": ["solution"]}),
        new_markdown_cell("See [Funk (1983)](../reference/bibliography.md#funk1983)."),
    ]
    first_lines = [cell.source.splitlines()[0].lstrip("`") for cell in expand_cells(cells, "a/b")]
    assert first_lines == [
        "{exercise} Tags",
        "{solution-start} a-b-1",
        "1 + 1",
        "Two.",
        "{solution-end} ",
        "See {cite:t}`funk1983`.",
    ]
