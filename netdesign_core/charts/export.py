"""Charts as they are handed to a page, or to an HTML file that needs no network."""

import json
from functools import reduce
from typing import Any

import plotly.io
import plotly.offline

from netdesign_core.charts.style import Figure


def figure_data(figure: Figure, font_size: int) -> Any:
    """The figure as the plain lists and dictionaries that plotly.js draws."""
    return json.loads(plotly.io.to_json(for_screen(figure, font_size, can_drag=True), validate=False))


def for_screen(figure: Figure, font_size: int, can_drag: bool) -> dict[str, Any]:
    """The figure as a dictionary, in one size of type. Plotly's `update_layout` would take far longer."""
    plain: dict[str, Any] = figure.to_dict()
    layout = plain["layout"]
    fonts = [("font",), ("legend", "font")]
    for axis in {"xaxis", "yaxis", *(key for key in layout if key[1:5] == "axis")}:
        fonts += [(axis, "tickfont"), (axis, "title", "font")]
    for path in sorted(fonts):
        reduce(lambda part, key: part.setdefault(key, {}), path, layout)["size"] = font_size
    if not can_drag:
        layout["dragmode"] = False
    return plain


class Finished(Figure):
    """Passes the result of `for_screen` to Streamlit, which would check and copy a bare dictionary."""

    def __init__(self, plain: dict[str, Any]) -> None:
        self._plain = plain  # Streamlit calls only `to_dict`, so the slow set-up of a figure is left out.

    def to_dict(self) -> dict[str, Any]:
        return self._plain


def plotly_js() -> str:
    return str(plotly.offline.get_plotlyjs())


def toolbar(name: str, image_format: str, selectable: bool) -> dict[str, Any]:
    """Only our own buttons: a chart's data must not leave the machine by a share button."""
    buttons = ["toImage", "zoom2d", "pan2d", "resetScale2d", *(["lasso2d"] if selectable else [])]
    image = {"format": image_format, "filename": name, "scale": 2}
    return {"displaylogo": False, "modeBarButtons": [buttons], "toImageButtonOptions": image}
