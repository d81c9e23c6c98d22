"""The widgets of a slider figure that is backed by a running kernel."""

import warnings
from collections.abc import Callable, Mapping
from typing import Any

import anywidget
import ipywidgets
import traitlets

from eumetric.book.style import STATIC, drawing_script

LAYOUT = {"style": {"description_width": "17em"}, "layout": {"width": "48em", "max_width": "95%"}}


class Pane(anywidget.AnyWidget):
    """Draws `specs` inside the HTML `frame`, and redraws when `state` changes."""

    _esm = drawing_script() + "\nexport default { render };"
    _css = (STATIC / "explore.css").read_text("utf-8")
    frame = traitlets.Unicode().tag(sync=True)
    specs: traitlets.List[Any] = traitlets.List().tag(sync=True)
    state = traitlets.Unicode().tag(sync=True)


def figure(
    state_at: Callable[[dict[str, Any]], str],
    specs: list[dict[str, Any]],
    frame: str,
    sliders: Mapping[str, Any],
) -> ipywidgets.VBox:
    """Sliders above a pane. Each move calls `state_at` once, with the sliders' values."""
    controls = {
        name: ipywidgets.SelectionSlider(
            options=slider.texts, index=slider.start, description=slider.label, **LAYOUT
        )
        for name, slider in sliders.items()
    }

    def current_state() -> str:
        return state_at({name: sliders[name].values[one.index] for name, one in controls.items()})

    pane = Pane(frame=frame, specs=specs, state=current_state())
    for control in controls.values():
        control.observe(lambda _: pane.set_trait("state", current_state()), "index")
    return ipywidgets.VBox([*controls.values(), pane])


def attempt(
    model: Callable[..., Any], position: Mapping[str, Any], finish: Callable[[Any], object]
) -> dict[str, Any]:
    """The model's finished result, or None, and its warnings and error as lines of text.

    JupyterLab shows nothing that is raised or printed while it answers a slider.
    """
    with warnings.catch_warnings(record=True) as caught:
        try:
            result, failure = finish(model(**position)), []
        except Exception as error:
            result, failure = None, [f"{type(error).__name__}: {error}"]
    doubts = dict.fromkeys(f"{one.category.__name__}: {one.message}" for one in caught)
    return {"result": result, "notices": [*failure, *doubts]}
