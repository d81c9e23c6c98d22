"""A slider figure backed by a running kernel."""

from collections.abc import Mapping
from typing import Any

import anywidget
import ipywidgets
import traitlets

from eumetric.book import states
from eumetric.book.script import STATIC, drawing_script
from eumetric.book.sliders import Model, Slider


class Pane(anywidget.AnyWidget):
    """Draws `specs` inside the HTML `frame`, and redraws when `state` changes."""

    _esm = drawing_script() + "\nexport default { render };"
    _css = (STATIC / "explore.css").read_text("utf-8")
    frame = traitlets.Unicode().tag(sync=True)
    specs: traitlets.List[Any] = traitlets.List().tag(sync=True)
    state = traitlets.Unicode().tag(sync=True)


def live_figure(
    model: Model, specs: list[dict[str, Any]], frame: str, sliders: Mapping[str, Slider]
) -> ipywidgets.VBox:
    """Sliders above a pane. Each move calls the model once."""
    controls = {
        name: ipywidgets.SelectionSlider(
            options=list(zip(slider.texts, slider.values, strict=True)),
            index=slider.start,
            description=slider.label,
            style={"description_width": "17em"},
            layout={"width": "48em", "max_width": "95%"},
        )
        for name, slider in sliders.items()
    }

    def current_state() -> str:
        values = {name: control.value for name, control in controls.items()}
        return states.to_json(states.encode(model(**values)))

    pane = Pane(frame=frame, specs=specs, state=current_state())
    for control in controls.values():
        control.observe(lambda _: pane.set_trait("state", current_state()), "value")
    return ipywidgets.VBox([*controls.values(), pane])
