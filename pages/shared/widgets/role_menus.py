"""The first rows of a table, with a menu over each column that says what it is."""

from collections import Counter
from collections.abc import Callable, Mapping

import pandas as pd
import streamlit as st

from pages.shared.widgets.show import escape_markdown

_MOST_AT_FIRST, _MOST_OF_A_ROLE, _ROWS = 10, 6, 3
_IDLE = ("attribute", "other")


def role_menus(
    rows: pd.DataFrame,
    roles: dict[str, str],
    labels: Mapping[str, str],
    on_apply: Callable[[dict[str, str]], None],
    key: str,
    across: int = 5,
) -> None:
    """Nothing changes until the button is pressed, since one change alone is seldom a usable reading."""
    columns = shown = list(roles)
    key = f"roles_{key}_{hash(tuple(roles.items()))}"
    if len(columns) > _MOST_AT_FIRST:
        shown = st.multiselect(
            f"Columns shown, of {len(columns):,}",
            columns,
            _first_shown(roles),
            key=f"{key}_shown",
            help="Add a column to change what it is. Those that are not shown stay as they are.",
            max_selections=60,
        )
    keys = {name: f"{key}_{columns.index(name)}" for name in shown}
    with st.form(key, border=False):
        for start in range(0, len(shown), across):
            for cell, name in zip(st.columns(across), shown[start : start + across], strict=False):
                place = list(labels).index(roles[name])
                cell.selectbox(escape_markdown(name), list(labels), place, labels.__getitem__, key=keys[name])
                cell.caption(
                    " · ".join(escape_markdown(text[:24]) or "(blank)" for text in rows[name].head(_ROWS))
                )
        st.form_submit_button(
            "Read it this way",
            on_click=lambda: on_apply(roles | {name: st.session_state[own] for name, own in keys.items()}),
            help="With no column for the person, the rows are the units in their order.",
        )


def _first_shown(roles: dict[str, str]) -> list[str]:
    """Returns a few columns of each role that is in use, and then the first of the others."""
    seen, used = Counter[str](), []
    for name, role in roles.items():
        seen[role] += 1
        if role not in _IDLE and seen[role] <= _MOST_OF_A_ROLE:
            used.append(name)
    others = [name for name, role in roles.items() if role in _IDLE]
    chosen = {*used, *others[: max(_MOST_AT_FIRST - len(used), 0)]}
    return [name for name in roles if name in chosen]
