"""Axes, layers and surfaces of slider figures."""

import numpy as np
import pandas as pd
import pytest

from eumetric import InputError, InputWarning
from eumetric.book import Axis, lines, points, rule, surface, surface_tables

X, Y = np.array([0.1, 0.2, 0.4]), np.array([24.0, 26.0, 28.0])
Z = np.array([[1.0, 2, 3], [4, 9, 6], [7, 8, 5]])
ACROSS, UP = Axis("x", "F", (0, 1)), Axis("y", "Limit", (0, 1))


def test_a_surface_marks_its_peak():
    x, y = np.arange(5.0), np.arange(4.0)
    tables = surface_tables(x, y, -((x - 3) ** 2) - (y[:, None] - 1) ** 2, [-9, -4, -1])
    assert tables["peak"][["x", "y"]].to_numpy().tolist() == [[3, 1]]
    assert tables["bands"].level.tolist() == [-9, -4, -1]


@pytest.mark.parametrize(
    "arguments",
    [
        (X, Y, pd.DataFrame(Z, Y, X).iloc[[2, 0, 1], ::-1], [1, 5]),
        (X[[1, 0, 2]], Y[::-1], Z[::-1, [1, 0, 2]], [1, 5]),
        (X, Y, Z, [5, 1]),
    ],
    ids=["labels", "axes", "levels"],
)
def test_a_surface_is_the_same_in_any_order(arguments):
    for name, table in surface_tables(X, Y, Z, [1, 5]).items():
        pd.testing.assert_frame_equal(surface_tables(*arguments)[name], table)


def test_a_surface_takes_a_log_scale_of_colour():
    layers = surface(ACROSS, UP, Axis("z", "Yield", (1, 100), log=True)).to_dict()["layer"]
    assert layers[0]["encoding"]["fill"]["scale"]["type"] == "log"


def test_an_axis_keeps_its_own_copy_of_its_range():
    ends = [0, 1]
    axis = Axis("x", "F", ends)
    ends[1] = 5
    assert axis.ends == [0, 1]


def test_an_axis_takes_a_series_by_position():
    assert Axis("x", "Year", pd.Series([1975, 1979], index=[1, 0])).ends == [1975, 1979]


def test_points_are_kept_over_the_whole_of_a_range_of_many_values():
    spec = points("best", Axis("x", "F", X), UP).to_dict()
    assert spec["transform"][0]["filter"]["and"][0]["range"] == [0.1, 0.4]


def test_a_tooltip_tells_the_months_of_decimal_years_apart():
    assert Axis("x", "Year", (1950, 2000)).tooltip().to_dict()["format"] == ",.6~r"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Axis("x", "F", (0, 1), log=True), "axis 'x'.*above 0"),
        (lambda: Axis("x", "F", (0, np.nan)), "axis 'x'.*finite"),
        (lambda: Axis("x", "F", []), "axis 'x'.*two numbers"),
        (lambda: rule("Goal", x=1, y=2), "either x or y"),
        (lambda: rule("Goal"), "either x or y"),
        (lambda: surface(Axis("f", "F", (0, 1)), UP, UP), "columns x and y"),
        (lambda: surface_tables(X, Y[:2], Z, [1]), "a row for each y"),
        (lambda: surface_tables(X, Y, pd.DataFrame(Z, X, Y), [1]), "z is labelled 0.1"),
        (lambda: surface_tables(np.ones(9999), np.ones(9999), Z, [1]), "limit of 1,000,000"),
        (lambda: surface_tables(X, Y, Z, np.arange(1e5)), "limit of 1,000;"),
    ],
)
def test_what_cannot_be_drawn_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_setting_that_cannot_work_draws_a_warning():
    with pytest.warns(InputWarning, match="log=True has no effect"):
        Axis("x", "Month", ["May", "June"], log=True)
    with pytest.warns(InputWarning, match="share the 8 colours"):
        lines("curves", ACROSS, UP, ("age", list("123456789")))
