"""A slider figure in a notebook: widgets while its kernel runs, and a picture at other times.

It is three outputs: the widgets, the picture and the picture's caption. A saved notebook holds all
three, and styles hide those that are not wanted.
"""

import base64
import json
import warnings
from collections.abc import Callable, Mapping
from functools import cache
from html import escape
from typing import Any

import anywidget
import ipywidgets
import traitlets
from IPython.display import display

from eumetric.book import pictures
from eumetric.book.style import FINGERPRINT, STATIC, drawing_script

WIDGET = "application/vnd.jupyter.widget-view+json"
# A reopened notebook has no widget to bring explore.css, so this rule is saved with the caption.
# It hides JupyterLab's "model not found". An untrusted notebook has neither the rule nor the error.
HIDE_LOST_WIDGETS = (
    "<style>.jp-OutputArea-child:has(+ * + * .eumetric-unmoved):not(:has(.eumetric-live))"
    " { display: none; }</style>"
)


class Pane(anywidget.AnyWidget):
    """Draws `specs` inside the HTML `frame`, and redraws when `state` changes.

    anywidget ignores the kernel for good if a widget takes over two seconds to start. So the state
    is the text of a plain widget, which is never shown.

    The browser also draws any charts in `commission`, and sends them back as PNGs.
    """

    _esm = drawing_script() + "\nexport default { initialize: takeCommissions, render };"
    _css = (STATIC / "explore.css").read_text("utf-8")
    frame = traitlets.Unicode().tag(sync=True)
    specs: traitlets.List[Any] = traitlets.List().tag(sync=True)
    state = traitlets.Instance(ipywidgets.Label).tag(sync=True, **ipywidgets.widget_serialization)
    commission: traitlets.List[Any] = traitlets.List().tag(sync=True)
    scale = traitlets.Float(pictures.SCALE).tag(sync=True)


def figure(
    state_at: Callable[[dict[str, Any]], dict[str, Any]],
    specs: list[dict[str, Any]],
    frame: str,
    sliders: Mapping[str, Any],
) -> ipywidgets.VBox:
    """Controls above a pane. Each move calls `state_at` with their values."""
    controls = {name: _control(slider) for name, slider in sliders.items()}

    def state(positions: tuple[int, ...]) -> dict[str, Any]:
        chosen = zip(sliders.items(), positions, strict=True)
        return state_at({name: slider.values[position] for (name, slider), position in chosen})

    starting_state = cache(state)

    def current_state() -> str:
        now = tuple(control.index for control in controls.values())
        start = tuple(controls[n].index if s.buttons else s.start for n, s in sliders.items())
        if now == start:
            return json.dumps(starting_state(start))
        return json.dumps({**state(now), "start": starting_state(start)["result"]})

    pane = Pane(frame=frame, specs=specs, state=ipywidgets.Label(current_state()))
    for control in controls.values():
        control.observe(lambda _: pane.state.set_trait("value", current_state()), "index")
    return ipywidgets.VBox([*controls.values(), pane]).add_class("eumetric-live")


def show(widgets: ipywidgets.VBox, alt_text: str, fingerprint: str) -> None:
    """Display a `figure`, and after it the picture and caption that stand in for it."""
    *controls, pane = widgets.children
    start = json.loads(pane.state.value)
    state = start["result"] or {"caption": "", "data": {}}
    specs = [pictures.fixed_spec(spec, state["data"]) for spec in pane.specs]
    pngs = pictures.draw(specs)
    text = {"text/plain": alt_text, FINGERPRINT: fingerprint}

    display({WIDGET: widgets._repr_mimebundle_()[WIDGET], "text/plain": ""}, raw=True)
    if pngs:
        data, metadata = pictures.picture(pngs, alt_text)
        display(data | text, metadata=metadata, raw=True)
    else:
        _leave_to_the_browser(pane, specs, text)
    caption = pictures.caption_html(" ".join([state["caption"], *start["notices"]]), alt_text)
    display({"text/html": caption + _invitation(controls) + HIDE_LOST_WIDGETS}, raw=True)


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


def _control(slider: Any) -> ipywidgets.ValueWidget:  # noqa: ANN401
    kind = ipywidgets.ToggleButtons if slider.buttons else ipywidgets.SelectionSlider
    style = {"description_width": "17em"} | ({"button_width": "auto"} if slider.buttons else {})
    return kind(
        options=slider.texts,
        index=slider.start,
        description=slider.label,
        style=style,
        layout={"width": "48em", "max_width": "95%"},
    )


def _leave_to_the_browser(pane: Pane, specs: list[dict[str, Any]], text: dict[str, str]) -> None:
    """Display the text, and add the picture to it when the browser has drawn one."""
    shown = display(text, raw=True, display_id=True)

    def receive(_pane: Pane, encoded: list[str], _buffers: object) -> None:
        pngs = [base64.b64decode(png) for png in encoded]
        data, metadata = pictures.picture(pngs, text["text/plain"])
        shown.update(data | text, metadata=metadata, raw=True)
        pane.commission = []

    pane.on_msg(receive)
    pane.commission = specs


def _invitation(controls: list[ipywidgets.ValueWidget]) -> str:
    settings = "; ".join(f"{control.description}: {control.label}" for control in controls)
    return (
        '<p class="eumetric-unmoved tex2jax_ignore mathjax_ignore">'
        f"<em>Run the notebook to move this figure. {escape(settings)}.</em></p>"
    )
