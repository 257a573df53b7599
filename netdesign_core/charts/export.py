"""Charts inside an HTML file that needs no network."""

import json
from typing import Any

import plotly.io
import plotly.offline

from netdesign_core.charts.style import Figure


def figure_data(figure: Figure) -> Any:
    """The figure as the plain lists and dictionaries that plotly.js draws."""
    return json.loads(plotly.io.to_json(figure, validate=False))


def plotly_js() -> str:
    return str(plotly.offline.get_plotlyjs())


def toolbar(name: str, image_format: str, selectable: bool) -> dict[str, Any]:
    """Only our own buttons: a chart's data must not leave the machine by a share button."""
    buttons = ["toImage", "zoom2d", "pan2d", "resetScale2d", *(["lasso2d"] if selectable else [])]
    image = {"format": image_format, "filename": name, "scale": 2}
    return {"displaylogo": False, "modeBarButtons": [buttons], "toImageButtonOptions": image}
