"""`explore`: live ipywidgets in JupyterLab, stored states in the built book. Altair draws both."""

import itertools
from collections.abc import Callable, Iterable, Mapping
from html import escape
from numbers import Real
from typing import Any, TypeAlias

import altair as alt
import numpy as np
from IPython.display import display

from eumetric.book import states
from eumetric.book.mode import building_book
from eumetric.book.style import VEGA
from eumetric.errors import InputError

Model: TypeAlias = Callable[..., Mapping[str, Any]]


class Slider:
    """A label with units, the values to offer (numbers or text), and the one to start at.

    `format` is a Python format for showing a number, such as ".0%".
    """

    def __init__(
        self, label: str, values: Iterable[Any], start: object = None, format: str = ",g"
    ) -> None:
        self.label = label
        self.values = [value.item() if isinstance(value, np.generic) else value for value in values]
        # Rounding makes the 0.30000000000000004 of np.arange the 0.3 that was meant.
        self.values = [float(f"{v:.12g}") if isinstance(v, float) else v for v in self.values]
        self.texts = [f"{v:{format}}" if isinstance(v, Real) else str(v) for v in self.values]
        if len(set(self.texts)) < max(len(self.texts), 2):
            raise InputError(f"slider {label!r} needs two or more values that all read differently")
        if start is not None and start not in self.values:
            raise InputError(f"slider {label!r} cannot start at {start!r}; it offers {self.values}")
        self.start = 0 if start is None else self.values.index(start)


def explore(model: Model, *charts: alt.TopLevelMixin, alt_text: str, **sliders: Slider) -> None:
    """Show charts that follow sliders.

    `model` takes each slider as a keyword and returns a dict: a "caption", and a DataFrame for
    each table that the charts name. The book stores every combination of the sliders' values, so
    keep to a few hundred (one hundred, for a surface).
    """
    if not charts or not sliders:
        raise InputError("explore needs at least one chart and one slider")
    specs = [_spec(chart) for chart in charts]
    positions = (
        {name: slider.values[slider.start] for name, slider in sliders.items()},
        {name: slider.values[0] for name, slider in sliders.items()},
        {name: slider.values[-1] for name, slider in sliders.items()},
    )
    text = "\n".join(states.summary(model(**position)) for position in positions)
    if building_book():
        bundle = {"text/html": stored_figure(model, specs, alt_text, sliders)}
    else:
        from eumetric.book.live import live_figure  # widgets are slow to import

        bundle = live_figure(model, specs, _frame(alt_text), sliders)._repr_mimebundle_()
    display({**bundle, "text/plain": text}, raw=True)


def stored_figure(
    model: Model, specs: list[dict[str, Any]], alt_text: str, sliders: Mapping[str, Slider]
) -> str:
    """HTML that holds every state. A column that recurs is stored once."""
    pool: dict[tuple[Any, ...], int] = {}
    stored = []
    for values in itertools.product(*(slider.values for slider in sliders.values())):
        state = states.encode(model(**dict(zip(sliders, values, strict=True))))
        for table in state["data"].values():
            table.update({name: pool.setdefault(cells, len(pool)) for name, cells in table.items()})
        stored.append(state)
    labels = [slider.texts for slider in sliders.values()]
    payload = states.to_json({"specs": specs, "labels": labels, "states": stored, "pool": [*pool]})
    controls = "".join(
        f'<label><span>{escape(slider.label)}</span><input type="range" autocomplete="off" '
        f'min="0" max="{len(slider.values) - 1}" value="{slider.start}">'
        '<span class="value" aria-hidden="true"></span></label>'
        for slider in sliders.values()
    )
    return _frame(alt_text, f'<script type="application/json">{payload}</script>{controls}')


def _frame(alt_text: str, controls: str = "") -> str:
    return (
        f'<figure class="eumetric-explore">{controls}'
        f'<div class="charts" role="img" aria-label="{escape(alt_text)}"></div>'
        '<figcaption aria-live="polite"></figcaption></figure>'
    )


def _spec(chart: alt.TopLevelMixin) -> dict[str, Any]:
    fit = {"width": "container", "autosize": {"type": "fit-x", "contains": "padding"}}
    return {**chart.to_dict(validate=False), **fit, "config": VEGA}
