"""What all charts share: colours, the frame, and keeping users' text as text."""

import html
from typing import Any, TypeAlias

import plotly.graph_objects as go

Figure: TypeAlias = go.Figure

# Okabe and Ito's colour-blind-safe set, then three of Paul Tol's. All show on light and on dark.
ARM_COLOURS = (
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9",
    "#D55E00", "#C9BC2E", "#8C8C8C", "#AA4499", "#44AA99",
)  # fmt: skip
DESIGN_COLOURS = {
    "published": "#9467D8", "improved": "#EE3377", "aimed": "#CC6677", "rerandomize": "#33BBEE",
    "complete": "#7F8896", "bernoulli": "#999933", "cluster": "#EE7733", "patches": "#009988",
}  # fmt: skip
NEUTRAL = "#7F8896"
FAINT = "rgba(127,136,150,0.3)"


def as_text(label: object) -> str:
    """Plotly reads tags and entities in labels, so escape whatever a user wrote."""
    return html.escape(str(label), quote=False).replace("%{", "%&#123;")


def design_colour(design: str) -> str:
    return DESIGN_COLOURS.get(design, NEUTRAL)


def axis(title: str = "", **options: Any) -> dict[str, Any]:
    heading = {"text": title, "standoff": 10 if title else 0}
    return {"title": heading, "automargin": True, "gridcolor": FAINT, "zeroline": False} | options


def rows_axis(labels: list[str]) -> dict[str, Any]:
    """Named rows at 0, 1, 2 …, from the top down."""
    ticks: dict[str, Any] = {"tickvals": list(range(len(labels))), "ticktext": labels}
    return axis(showgrid=False, fixedrange=True, range=[len(labels) - 0.5, -0.6], **ticks)


def scatter(mode: str, x: Any, y: Any, **options: Any) -> dict[str, Any]:
    return {"type": "scatter", "mode": mode, "x": x, "y": y} | options


def labelled_bars(values: list[float], texts: list[str], **marker: Any) -> dict[str, Any]:
    """Horizontal bars on a `rows_axis`, each with its text at its end."""
    bars = {"type": "bar", "orientation": "h", "x": values, "y": list(range(len(values)))}
    labels = {"text": texts, "textposition": "outside", "cliponaxis": False, "hoverinfo": "skip"}
    return bars | labels | {"marker": marker | {"line": {"width": 0}}}


def upright_line(x: float, label: str = "") -> dict[str, Any]:
    place = {"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1}
    shape = place | {"line": {"color": NEUTRAL, "width": 1.5, "dash": "dash"}}
    if label:
        on_top = {"textposition": "end", "textangle": 0, "yanchor": "bottom"}
        shape["label"] = on_top | {"text": label, "font": {"color": NEUTRAL}}
    return shape


def figure(traces: list[dict[str, Any]], height: int, **layout: Any) -> Figure:
    """A figure on a see-through background, so that it suits a light page and a dark one."""
    frame = {
        "height": height,
        "margin": {"l": 8, "r": 8, "t": 24, "b": 8},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "template": {},
    }
    return Figure({"data": traces, "layout": frame | layout})
