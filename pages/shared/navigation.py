"""The list of pages."""

from pathlib import Path

import streamlit as st

_FOLDER = Path(__file__).resolve().parents[1]
_PAGES = ("overview", "network", "design", "compare", "simulate", "analyse", "learn")


def page(name: str) -> st.Page:
    # No icon: Streamlit would fetch it from Google to use as the tab's icon.
    return st.Page(_FOLDER / f"{name}.py", title=name.capitalize(), default=name == "overview")


def _register() -> st.Page:
    st.session_state["has_navigation"] = True
    return st.navigation([page(name) for name in _PAGES], position="top")


def run_current_page() -> None:
    _register().run()


def ensure_navigation() -> None:
    """A fresh server runs a deep-linked page without app.py. Registering the pages puts that right."""
    if "has_navigation" not in st.session_state:
        _register()
        st.rerun()
