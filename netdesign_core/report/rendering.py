"""Fills the templates. They escape every value, so whatever a user wrote stays text."""

import base64
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from netdesign_core.charts.export import figure_data, plotly_js
from netdesign_core.report.blocks import Block
from netdesign_core.text import cards
from netdesign_core.text.tables import as_html

_TEMPLATES = Environment(
    loader=PackageLoader("netdesign_core.report"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters |= {
    "kind": lambda block: type(block).__name__,
    "figure_data": figure_data,
    # The dashboard shows the same tables and cards, and `as_html` has escaped their text.
    "table_html": lambda frame, text_columns: Markup(as_html(frame, text_columns)),
    "cards_html": lambda items: Markup(cards.as_html(items)),
    "base64": lambda data: base64.b64encode(data).decode(),
}


def render(template: str, **values: Any) -> str:
    """Returns a whole HTML file that needs no network."""
    return _TEMPLATES.get_template(template).render(plotly_js=plotly_js(), **values)


def block_html(block: Block) -> str:
    """For the dashboard, which draws the charts itself."""
    macros: Any = _TEMPLATES.get_template("blocks.html").module
    return str(macros.show(block)).strip()


def blocks_css() -> str:
    return _TEMPLATES.get_template("blocks.css").render()
