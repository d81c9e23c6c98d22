"""What the notebooks' helpers write into a page."""

import shutil

import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_markdown_cell

from eumetric import InputError, InputWarning, data_dir
from eumetric.book import INK, check_prose, show_printed, subplots
from eumetric.book.sphinx.markup import expand_cells
from eumetric.book.stills import figure_html
from eumetric.book.tabular import _beside, table_html

MARKUP = '</script><b title="x">R&D</b>'
PRINTED = "major1983/published.csv"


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


def test_our_value_has_one_more_figure_than_the_printed_one():
    pairs = [(0.05, 0.053949), (2.361, 2.360648), (4e6, 4_126_712.0), (-7.5, -7.4621)]
    assert [_beside(*pair) for pair in pairs] == [0.0539, 2.3606, 4_130_000, -7.46]


def test_a_still_figure_takes_the_ink_of_the_page():
    figure, axes = subplots()
    axes.plot([0, 1], label="line")
    html = figure_html(figure, MARKUP, MARKUP)
    assert "currentColor" in html
    assert INK not in html
    assert parse(html).svg["aria-label"] == parse(html).figcaption.text == MARKUP


def test_a_still_with_a_size_or_layout_of_its_own_keeps_its_shape():
    wide, by_hand = subplots()[0], subplots()[0]
    wide.set_size_inches(10, 2)
    by_hand.set_layout_engine("none")
    for figure in (wide, by_hand):
        [svg] = parse(figure_html(figure, "", "")).select("svg")
        assert float(svg["viewbox"].split()[2]) == 72 * figure.get_figwidth()


def test_a_label_that_looks_like_a_link_stays_as_written():
    label = 'href="#x" id="y" url(#z)'
    figure, axes = subplots()
    axes.set_xlabel(label)
    assert parse(figure_html(figure, "", "")).text.count(label) == 2


def test_prose_is_held_to_its_last_digit():
    check_prose({"gains 8.1%": 0.0814, "1,200 fish": 1200.4, "−3.9 kg": -3.86})
    off_a_grid_step = ({"24 in": 23.5}, {"24 in": 24.5}, {"6 in": 6.25})
    for claims in ({"gains 8.1%": 0.0816}, {"3.9 kg": -3.9}, {"24 in": np.nan}, *off_a_grid_step):
        with pytest.raises(AssertionError, match="the text says"):
            check_prose(claims)


def test_a_citation_keeps_the_words_of_its_sentence():
    cell = new_markdown_cell("It was [later measured](bibliography.md#wertheimer1988).")
    assert (
        expand_cells([cell], "a/b")[0].source == "It was later measured {cite:p}`wertheimer1988`."
    )


def test_a_format_for_a_misspelt_column_draws_a_warning_and_a_spare_one_does_not():
    with pytest.warns(InputWarning, match="format for 'shares'.*column 'share'") as caught:
        table_html(pd.DataFrame({"share": [0.1]}), "", {"shares": ".0%", "cells": "d"})
    assert len(caught) == 1


def test_a_missing_date_is_a_blank_cell():
    assert parse(table_html(pd.DataFrame({"opened": [pd.NaT]}), "")).td.text == ""


def test_printed_rows_follow_the_data_folder(tmp_path, monkeypatch):
    shown = []
    monkeypatch.setattr("eumetric.book.tabular.display", lambda html, raw: shown.append(html))
    published = pd.read_csv(shutil.copytree(data_dir(), tmp_path / "data") / PRINTED, dtype=str)
    rows = {published.id[0]: "A result"}
    show_printed("major1983", rows, "")
    published.loc[0, "printed"] = "777"
    published.to_csv(tmp_path / "data" / PRINTED, index=False)
    monkeypatch.setenv("EUMETRIC_DATA", str(tmp_path / "data"))
    show_printed("major1983", rows, "")
    assert [">777<" in html["text/html"] for html in shown] == [False, True]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: table_html(pd.DataFrame(np.zeros((2000, 1000))), ""), "limit of 1,000,000"),
        (lambda: table_html(pd.Series([1.0]), ""), "must be a DataFrame"),
        (lambda: subplots(1000, 1000), "limit of 400"),
        (lambda: subplots(height=600), "in inches.*at most 200"),
        (lambda: check_prose({"3 kg": pd.Series([3, 4])}), "needs one value"),
    ],
)
def test_what_cannot_be_shown_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
