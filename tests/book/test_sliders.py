"""Sliders, and the states that a slider figure stores or sends."""

import datetime
import itertools
import json
import warnings

import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from hypothesis import given
from hypothesis import strategies as st

from eumetric import InputError
from eumetric.book import Slider, data, explore
from eumetric.book.sliders import encode, stored_figure

MARKUP = '</script><b title="x">R&D</b>'
DAY_MS = 86_400_000


def parse(html):
    return BeautifulSoup(html, "html.parser")


def column(values):
    return encode({"caption": "", "table": pd.DataFrame({"x": values})})["data"]["table"]["x"]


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


@pytest.mark.parametrize(("values", "start"), [([1], None), ([1, 1], None), ([1, 2], "3")])
def test_a_slider_that_cannot_move_or_start_is_refused(values, start):
    with pytest.raises(InputError, match="slider 'F'"):
        Slider("F", values, start)


def test_a_slider_cannot_change_after_it_is_checked():
    values = [1, 2]
    slider = Slider("F", values)
    values.append(2)
    assert slider.values == (1, 2)
    with pytest.raises(AttributeError):
        slider.values = values


def test_a_slider_starts_at_one_of_its_own_unrounded_values():
    values = np.arange(0, 1, 0.1)
    assert Slider("F", values, start=values[3]).start == 3


def test_a_slider_of_dates_gives_dates():
    days = pd.date_range("1983-06-01", periods=2).to_numpy(dtype="datetime64[ns]")
    assert Slider("Opening", days).values[0] == datetime.datetime(1983, 6, 1)


def test_absurd_sizes_are_refused_before_the_work():
    with pytest.raises(InputError, match="at most 100,000 values"):
        Slider("F", itertools.count())
    sliders = dict.fromkeys("abc", Slider("F", range(100)))
    with pytest.raises(InputError, match="states is 1,000,000, over the limit of 20,000"):
        stored_figure(lambda **_: pytest.fail("the model ran"), [], "", sliders)
    wide = {"caption": "", "table": pd.DataFrame({"x": np.zeros(1_000_000)})}
    with pytest.raises(InputError, match="over the limit of 50,000,000"):
        stored_figure(lambda a: wide, [], "", {"a": sliders["a"]})


@given(st.integers(1000, 2200), st.integers(1, 600))
def test_months_as_decimal_years_stay_in_their_month(year, months):
    years = year + np.arange(1, months + 1) / 12
    assert column(years) == pytest.approx(years, abs=0.1 / 12, rel=0)


def test_numbers_that_span_their_size_keep_five_figures():
    assert column([0, 1 / 3, 2e6 / 3]) == (0, 0.33333, 666670)


@pytest.mark.parametrize(
    "dates",
    [
        pd.to_datetime(["1970-01-02", None]),
        pd.to_datetime(["1970-01-02", None]).tz_localize("America/Juneau"),
        pd.PeriodIndex(["1970-01-02", None], freq="D"),
        [datetime.date(1970, 1, 2), None],
    ],
)
def test_a_date_is_stored_as_milliseconds(dates):
    assert column(dates) == (DAY_MS, None)


def test_what_vega_cannot_draw_is_refused():
    with pytest.raises(InputError, match=r"numbers, dates and text.*Timedelta"):
        column(pd.to_timedelta([1], unit="D"))


def test_a_named_index_is_a_column():
    table = pd.DataFrame({"catch": [5, 7]}, pd.Index([1981, 1980], name="year"))
    assert encode({"caption": "", "t": table})["data"]["t"] == {
        "year": (1981, 1980),
        "catch": (5, 7),
    }


def fragile(f):
    if f == 2:
        warnings.warn("F is high", stacklevel=1)
    return {"caption": f"{1 / (3 - f)}"}


def test_live_a_failing_end_is_in_the_stored_text_and_a_failing_start_raises(monkeypatch):
    fingerprints = []
    monkeypatch.setattr("eumetric.book.live.show", lambda *shown: fingerprints.append(shown[-1]))
    chart = data("curve").mark_line()
    explore(fragile, chart, alt_text="", f=Slider("F", [1, 2, 3], start=2))
    assert "UserWarning: F is high" in fingerprints[0]
    assert fingerprints[0].endswith("ZeroDivisionError: division by zero")
    with pytest.raises(ZeroDivisionError):
        explore(fragile, chart, alt_text="", f=Slider("F", [3, 1]))


def test_in_the_book_any_failing_state_raises(monkeypatch):
    monkeypatch.setenv("EUMETRIC_BOOK", "1")
    with pytest.raises(ZeroDivisionError):
        explore(fragile, data("curve").mark_line(), alt_text="", f=Slider("F", [1, 3, 4]))


def test_a_slider_starts_at_a_number_that_it_was_not_given():
    between = Slider("M", [0.1, 0.2], start=0.15)
    assert (between.values, between.start) == ((0.1, 0.15, 0.2), 1)
    assert Slider("H", [0.1, 0.2], start=0.199, format=".0%").values == (0.1, 0.199)
    with pytest.raises(InputError, match="cannot start at 'Cubic'"):
        Slider("Curve", ["Ricker", "Beverton-Holt"], start="Cubic")
