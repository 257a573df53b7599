"""Ties a workspace to the browser. The address holds settings and view; the server, what is private."""

import re
import secrets
from dataclasses import replace
from pathlib import Path
from typing import cast
from urllib.parse import parse_qsl, urlencode

import streamlit as st

from netdesign_core import cache
from netdesign_core.design.criteria.precision import ESTIMANDS
from netdesign_core.study.address import from_address, to_address
from pages.shared.state.open_study import OpenStudy
from pages.shared.state.source import Source
from pages.shared.state.workspace import Workspace

# An upload comes back only to the browser that sent it, so passing the address on gives nothing away.
_COOKIE = "netdesign_browser"
_PRIVATE, _KEPT = "private", "kept"
_TAB_ROWS = ("view", "lesson", "estimand", "source", "slide", "audience")
_NAME, _MOST_SECTIONS = re.compile("[a-z_]{1,30}"), 40
_SCRIPT = (Path(__file__).parents[1] / "page.js").read_text(encoding="utf-8")


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        cookie = st.context.cookies.get(_COOKIE)
        known = isinstance(cookie, str) and re.fullmatch("[0-9a-f]{32}", cookie)
        st.session_state["browser"] = cookie if known else secrets.token_hex(16)
        st.session_state["tab"] = secrets.token_hex(4)
        query = st.query_params.to_dict()
        if (
            query.get("effect") in ESTIMANDS
        ):  # Earlier links named the tab so, which is also a setting's name.
            query["estimand"] = query.pop("effect")
        st.session_state["workspace"] = _with_view(_arrive(query), query)
    return cast(Workspace, st.session_state["workspace"])


def _arrive(query: dict[str, str]) -> Workspace:
    if kept := cache.kept_visit((st.session_state["browser"], query.get(_PRIVATE))):
        return cast(Workspace, replace(kept))
    space = Workspace.fresh()
    with space.attempt("The settings in this link were not used."):
        space.current = _study_at(query)
    if _KEPT in query:
        with space.attempt("The kept run in this link was not used."):
            space.kept = _study_at(dict(parse_qsl(query[_KEPT])))
    space.lost = _PRIVATE in query
    return space


def _study_at(query: dict[str, str]) -> OpenStudy:
    origin, settings = from_address(query)
    return OpenStudy.of(Source.public(origin), settings)


def _with_view(space: Workspace, query: dict[str, str]) -> Workspace:
    return replace(
        space,
        views={row: query[row] for row in _TAB_ROWS if _NAME.fullmatch(query.get(row, ""))},
        opened=frozenset(_NAME.findall(query.get("open", ""))[:_MOST_SECTIONS]),
        presenting=query.get("present") == "true",
    )


def record(space: Workspace) -> None:
    query = to_address(space.source.origin, space.settings)
    query |= space.views
    query |= {"open": ",".join(sorted(space.opened))} if space.opened else {}
    query |= {"present": "true"} if space.presenting else {}
    if space.kept and not space.kept.is_private:
        query[_KEPT] = urlencode(to_address(space.kept.source.origin, space.kept.settings)) or "default"
    if space.holds_private or space.lost:
        query[_PRIVATE] = st.session_state["tab"]
        cache.keep_visit(
            (st.session_state["browser"], st.session_state["tab"]), replace(space, problem=None, notice=None)
        )
    # Until page.js is there, a new address would be a new step in the browser's history.
    if "has_script" in st.session_state and query != st.query_params.to_dict():
        st.query_params.from_dict(query)
    st.session_state["has_script"] = True
    cookie = f"{_COOKIE}={st.session_state['browser']}; path=/; SameSite=Strict"
    with st.container(key="hidden"):
        st.html(f'<script>document.cookie = "{cookie}"</script>', unsafe_allow_javascript=True)
        st.html(f"<script>{_SCRIPT}</script>", unsafe_allow_javascript=True)
