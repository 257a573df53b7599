"""Ties a workspace to the browser: the address holds the settings, and the server holds what is private."""

import re
import secrets
from dataclasses import replace
from typing import cast

import streamlit as st

from netdesign_core.study.address import from_address, to_address
from pages.shared.state import cache
from pages.shared.state.source import Source
from pages.shared.state.workspace import Workspace

# An upload comes back only to the browser that sent it, so passing the address on gives nothing away.
_COOKIE = "netdesign_browser"
_PRIVATE = "private"


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        cookie = st.context.cookies.get(_COOKIE)
        known = isinstance(cookie, str) and re.fullmatch("[0-9a-f]{32}", cookie)
        st.session_state["browser"] = cookie if known else secrets.token_hex(16)
        st.session_state["tab"] = secrets.token_hex(4)
        st.session_state["workspace"] = _arrive(st.query_params.to_dict())
    return cast(Workspace, st.session_state["workspace"])


def _arrive(query: dict[str, str]) -> Workspace:
    if kept := cache.kept_visit((st.session_state["browser"], query.get(_PRIVATE))):
        return cast(Workspace, replace(kept))
    space = Workspace.fresh()
    with space.attempt("The settings in this link were not used."):
        origin, settings = from_address(query)
        space.use(Source.public(origin), settings)
    space.views = {name: query[name] for name in ("view",) if name in query}
    space.lost = _PRIVATE in query
    return space


def record(space: Workspace) -> None:
    query = to_address(space.source.origin, space.settings)
    if space.is_private or space.lost:
        query[_PRIVATE] = st.session_state["tab"]
        cache.keep_visit(
            (st.session_state["browser"], st.session_state["tab"]), replace(space, problem=None, notice=None)
        )
    if query != st.query_params.to_dict():
        st.query_params.from_dict(query)
    cookie = f"{_COOKIE}={st.session_state['browser']}; path=/; SameSite=Strict"
    with st.container(key="hidden"):
        st.html(f'<script>document.cookie = "{cookie}"</script>', unsafe_allow_javascript=True)
