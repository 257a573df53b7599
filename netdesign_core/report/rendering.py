"""Fills the report's templates. They escape every value, so whatever a user wrote stays text."""

import base64
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from netdesign_core.charts.export import figure_data, plotly_js
from netdesign_core.tables import table_csv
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
    "figure_data": figure_data,
    # The dashboard shows the same tables and cards, and `as_html` has escaped their text.
    "table_html": lambda frame, text_columns: Markup(as_html(frame, text_columns)),
    "cards_html": lambda items: Markup(cards.as_html(items)),
    "csv_base64": lambda frame: base64.b64encode(table_csv(frame)).decode(),
}


def render(**values: Any) -> str:
    return _TEMPLATES.get_template("report.html").render(plotly_js=plotly_js(), **values)
