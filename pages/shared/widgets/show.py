"""Puts text, tables and charts on the page. Whatever a user wrote stays text."""

import base64
import html
import re
from collections.abc import Callable, Hashable, Iterable
from pathlib import Path
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from netdesign_core.cache import remember
from netdesign_core.charts.export import Finished, for_screen, toolbar
from netdesign_core.charts.style import Figure
from netdesign_core.tables import table_csv
from netdesign_core.text.cards import Card
from netdesign_core.text.cards import as_html as cards_html
from netdesign_core.text.glossary import GLOSSARY
from netdesign_core.text.tables import as_html
from pages.shared.state.visit import workspace

MARK = (
    "data:image/svg+xml;base64,"
    + base64.b64encode((Path(__file__).parents[1] / "mark.svg").read_bytes()).decode()
)


def escape_markdown(text: str) -> str:
    """Returns text that Streamlit shows as it is, in the places where it reads Markdown."""
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(text.split()))
    # Icons, emoji and arrows are substituted after the escapes are undone; an invisible joiner prevents that.
    return (
        re.sub(r"(\\[:<>-])(?=\S)", "\\1\u2060", escaped)
        if re.search(r":\S+:|<-|->|--|[<>]=", text)
        else escaped
    )


def explain(*terms: str) -> str:
    return "\n\n".join(
        f"**{term}.** {GLOSSARY[term]}" if len(terms) > 1 else GLOSSARY[term] for term in terms
    )


def brand() -> None:
    st.html(f'<p class="brand"><img src="{MARK}" alt="">netdesign</p>')


def text(sentence: str, kind: str = "body") -> None:
    st.html(f'<p class="nd-{kind}">{html.escape(sentence)}</p>')


def lead(sentence: str) -> None:
    text(sentence, "lead")


def question(sentence: str) -> None:
    """Stands in for the opening sentence while the page waits for an answer."""
    text(sentence, "question")


def cards(items: Iterable[Card]) -> None:
    st.html(cards_html(items))


def notes(sentences: Iterable[str]) -> None:
    if lines := "".join(
        f'<p class="nd-note">{html.escape(sentence)}</p>' for sentence in sentences if sentence
    ):
        st.html(lines)


def heading(title: str, *terms: str) -> None:
    st.markdown(f"**{title}**", help=explain(*terms) if terms else None)


def chart(
    figure: Figure,
    name: str,
    on_select: Callable[[], None] | str = "ignore",
    modes: tuple[Any, ...] = ("points", "lasso"),
    fills: bool = False,
) -> Any:
    """With `fills`, the chart takes the height of its container, and not the figure's own."""
    return _draw(_for_screen(figure, on_select != "ignore"), name, on_select, modes, fills)


def load_chart_code() -> DeltaGenerator:
    """An unseen, empty chart on a visit's first page, so that Plotly loads while the server works."""
    place = st.container(key="unseen").empty()
    if "has_chart_code" not in st.session_state:
        st.session_state["has_chart_code"] = True
        place.plotly_chart(Finished({"data": [], "layout": {}}))
    return place


def shared_chart(make: Callable[[], Figure], name: str, key: Hashable, fills: bool = False) -> None:
    """Made once for all the visitors who have the same key."""
    plain = remember(("chart", name, key, workspace().presenting), lambda: _for_screen(make(), False))
    _draw(plain, name, "ignore", ("points",), fills)


def _for_screen(figure: Figure, is_selectable: bool) -> dict[str, Any]:
    # Dragging is for selecting only, or a finger that meant to scroll the page would zoom the chart.
    return for_screen(figure, 18 if workspace().presenting else 13, can_drag=is_selectable)


def _draw(plain: dict[str, Any], name: str, on_select: Any, modes: tuple[Any, ...], fills: bool) -> Any:
    config = toolbar(name, workspace().image_format, on_select != "ignore" and "lasso" in modes)
    return st.plotly_chart(
        Finished(plain),
        key=f"chart_{name}",
        config=config,
        height="stretch" if fills else "content",
        on_select=on_select,
        selection_mode=modes,
        alt=name.replace("_", " "),
    )


def selected_units(name: str) -> list[int]:
    points = st.session_state.get(f"chart_{name}", {}).get("selection", {}).get("points", [])
    return [point["customdata"] for point in points if isinstance(point.get("customdata"), int)]


def table(frame: pd.DataFrame, name: str, text_columns: int = 1, caption: str = "") -> None:
    with st.container(gap=None):
        st.html(f'<div class="nd-table">{as_html(frame, text_columns)}</div>')
        with st.container(
            horizontal=True, vertical_alignment="center", horizontal_alignment="right", wrap=False
        ):
            if caption:
                text(caption, "note")
            st.download_button(
                "CSV",
                lambda: table_csv(frame),
                f"{name}.csv",
                "text/csv",
                key=f"controls_save_{name}",
                on_click="ignore",
                type="tertiary",
                icon=":material/download:",
                help="Save this table",
            )
