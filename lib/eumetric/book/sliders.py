"""`explore`: live ipywidgets in JupyterLab, stored states in the built book. Altair draws both.

A state is what the model returns at one position of the sliders, as the drawing script takes it.
"""

import itertools
import json
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from html import escape
from numbers import Real
from typing import Any, TypeAlias

import altair as alt
import numpy as np
import pandas as pd
from IPython.display import display

from eumetric._core import checks
from eumetric._core.errors import InputError
from eumetric.book.charts import DATES, as_number, figures_needed
from eumetric.book.style import VEGA, building_book
from eumetric.book.tabular import magnitudes

Model: TypeAlias = Callable[..., Mapping[str, Any]]
MOST_VALUES = 100_000
MOST_STATES = 20_000
MOST_CELLS = 50_000_000
MOST_BUTTONS = 12


@dataclass(frozen=True, init=False, eq=False)
class Slider:
    """A label with units, the values to offer (numbers, dates or text), and the one to start at.

    `format` is a Python format for showing a number, such as ".0%". A number to start at joins the
    values if it is not among them, so that it can follow a notebook's parameter. Up to twelve
    values that are all text are shown as buttons.
    """

    label: str
    values: tuple[Any, ...]
    texts: tuple[str, ...]
    start: int  # a position among the values

    def __init__(
        self, label: str, values: Iterable[Any], start: object = None, format: str = ",g"
    ) -> None:
        values = tuple(map(_as_meant, itertools.islice(values, MOST_VALUES + 1)))
        if len(values) > MOST_VALUES:
            raise InputError(f"slider {label!r} can offer at most {MOST_VALUES:,} values")
        start = _as_meant(start)
        if start not in values and all(isinstance(v, Real) for v in (start, *values)):
            distinct = [v for v in values if f"{v:{format}}" != f"{start:{format}}"]
            values = tuple(sorted([*distinct, start]))  # type: ignore[type-var]
        texts = tuple(f"{v:{format}}" if isinstance(v, Real) else str(v) for v in values)
        if len(set(texts)) < max(len(texts), 2):
            raise InputError(f"slider {label!r} needs two or more values that all read differently")
        start = values[0] if start is None else start
        if start not in values:
            raise InputError(f"slider {label!r} cannot start at {start!r}; it offers {values}")
        vars(self).update(label=label, values=values, texts=texts, start=values.index(start))

    @property
    def buttons(self) -> bool:
        """Whether the values are categories, few enough to show side by side."""
        return len(self.values) <= MOST_BUTTONS and all(isinstance(v, str) for v in self.values)


def explore(model: Model, *charts: alt.TopLevelMixin, alt_text: str, **sliders: Slider) -> None:
    """Show charts that follow sliders.

    `model` takes each slider as a keyword and returns a dict: a "caption", and a DataFrame for
    each table that the charts name. A named index counts as a column. The book stores every
    combination of the sliders' values, so keep to a few hundred (one hundred, for a surface); it
    refuses more than 20,000. When a slider moves, each line leaves a faint ghost where it started.
    Live, the figure shows the model's errors and warnings, and the saved notebook keeps a picture
    of it with the sliders at their start.
    """
    if not charts or not sliders:
        raise InputError("explore needs at least one chart and one slider")
    for name, slider in sliders.items():
        checks.instance(name, slider, Slider)
    specs = [_spec(chart) for chart in charts]
    positions = (
        {name: slider.values[slider.start] for name, slider in sliders.items()},
        {name: slider.values[0] for name, slider in sliders.items()},
        {name: slider.values[-1] for name, slider in sliders.items()},
    )
    if building_book():
        text = [summary(model(**position)) for position in positions]
        html = stored_figure(model, specs, alt_text, sliders)
        display({"text/html": html, "text/plain": "\n".join(text)}, raw=True)
        return

    from eumetric.book import live  # widgets are slow to import

    def state_at(position: Mapping[str, Any]) -> dict[str, Any]:
        return live.attempt(model, position, encode)

    attempts = [live.attempt(model, position, summary) for position in positions]
    if attempts[0]["result"] is None:
        summary(model(**positions[0]))  # a failure at the start raises, with its traceback
    text = [line for one in attempts for line in (one["result"], *one["notices"]) if line]
    frame = _frame(alt_text, '<p class="notices" role="alert"></p>')
    live.show(live.figure(state_at, specs, frame, sliders), alt_text, "\n".join(text))


def stored_figure(
    model: Model, specs: list[dict[str, Any]], alt_text: str, sliders: Mapping[str, Slider]
) -> str:
    """HTML that holds every state. A column that recurs is stored once."""
    count = math.prod(len(slider.values) for slider in sliders.values())
    checks.within_limit("the number of slider states", count, MOST_STATES, "offer fewer values")
    pool: dict[tuple[Any, ...], int] = {}
    stored = []
    for values in itertools.product(*(slider.values for slider in sliders.values())):
        state = encode(model(**dict(zip(sliders, values, strict=True))), count)
        for table in state["data"].values():
            table.update({name: pool.setdefault(cells, len(pool)) for name, cells in table.items()})
        stored.append(state)
    labels = [slider.texts for slider in sliders.values()]
    payload = to_json({"specs": specs, "labels": labels, "states": stored, "pool": [*pool]})
    controls = "".join(_control(*numbered) for numbered in enumerate(sliders.values()))
    stored_states = f'<script type="application/json">{payload}</script>'
    # A form of its own keeps one figure's buttons apart from the next one's.
    return _frame(alt_text, f'{stored_states}<form autocomplete="off">{controls}</form>')


def encode(result: Mapping[str, Any], states: int = 1) -> dict[str, Any]:
    """One of so many `states`, with each table as columns of short numbers."""
    caption, tables = _split(result)
    cells = states * sum(table.size for table in tables.values())
    checks.within_limit("the number of cells in a figure's tables", cells, MOST_CELLS)
    data = {}
    for name, table in tables.items():
        labels = [level for level in table.index.names if level not in (None, *table.columns)]
        columns = (table.reset_index(labels) if labels else table).items()
        data[name] = {str(column): _shorten(values) for column, values in columns}
    return {"caption": caption, "data": data}


def summary(result: Mapping[str, Any]) -> str:
    """The caption and the size of every drawn column, so that nbval notices a changed curve."""
    caption, tables = _split(result)
    sizes = [f"{name}.{size}" for name, table in tables.items() for size in magnitudes(table)]
    return f"{caption}\n  (mean magnitudes: {', '.join(sizes)})"


def to_json(value: object) -> str:
    """Compact JSON that cannot close the script element that holds it."""
    return json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def _split(result: Mapping[str, Any]) -> tuple[str, dict[str, pd.DataFrame]]:
    tables = dict(result) if isinstance(result, Mapping) else {}
    caption = tables.pop("caption", None)
    all_tables = all(isinstance(table, pd.DataFrame) for table in tables.values())
    if not isinstance(caption, str) or not all_tables:
        raise InputError("an explored function must return a dict of DataFrames and a 'caption'")
    return caption, tables


def _shorten(column: Iterable[Any]) -> tuple[Any, ...]:
    cells = column.tolist() if isinstance(column, pd.Series | np.ndarray) else column
    # A grid repeats a few numbers many times, so each is rounded once.
    floats = [v for v in {v for v in cells if isinstance(v, float)} if math.isfinite(v)]
    rounding = f".{figures_needed(floats, 5)}g"
    short = {v: _without_point(float(format(v, rounding))) for v in floats}
    return tuple([short.get(v) if isinstance(v, float) else _cell(v) for v in cells])


def _without_point(value: float) -> float:
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def _cell(value: object) -> object:
    if isinstance(value, (str, int)):
        return value
    if isinstance(value, list | tuple | np.ndarray):
        return _shorten(value)
    if pd.isna(value):
        return None
    if isinstance(value, DATES):
        return as_number(value)
    if isinstance(value, np.integer | np.floating | np.bool_):
        return _shorten([value.item()])[0]
    raise InputError(f"a chart can draw numbers, dates and text; its table holds {value!r}")


def _as_meant(value: object) -> object:
    """A plain value, in which the 0.30000000000000004 of np.arange is 0.3."""
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[us]") if isinstance(value.item(), int) else value
    value = value.item() if isinstance(value, np.generic) else value
    return float(f"{value:.12g}") if isinstance(value, float) else value


def _control(number: int, slider: Slider) -> str:
    if not slider.buttons:
        return (
            f'<label class="control"><span>{escape(slider.label)}</span><input type="range" '
            f'name="c{number}" min="0" max="{len(slider.values) - 1}" value="{slider.start}">'
            '<span class="value" aria-hidden="true"></span></label>'
        )
    buttons = "".join(
        f'<label><input type="radio" name="c{number}" value="{position}"'
        f"{' checked' * (position == slider.start)}><span>{escape(text)}</span></label>"
        for position, text in enumerate(slider.texts)
    )
    return (
        f'<div class="control" role="radiogroup" aria-label="{escape(slider.label)}">'
        f'<span>{escape(slider.label)}</span><div class="buttons">{buttons}</div></div>'
    )


def _frame(alt_text: str, above: str) -> str:
    return (
        f'<figure class="eumetric-explore">{above}'
        f'<div class="charts" role="img" aria-label="{escape(alt_text)}"></div>'
        '<p class="ghost-key">Faint lines show where the sliders started.</p>'
        '<figcaption><span class="words" aria-live="polite"></span></figcaption></figure>'
    )


def _spec(chart: alt.TopLevelMixin) -> dict[str, Any]:
    fit = {"width": "container", "autosize": {"type": "fit-x", "contains": "padding"}}
    return {**chart.to_dict(validate=False), **fit, "config": VEGA}
