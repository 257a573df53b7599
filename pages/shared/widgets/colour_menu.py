"""The menu that colours a picture's units by one of their attributes."""

from functools import partial

import streamlit as st

from netdesign_core.network.model import Network
from netdesign_core.tables.columns import Column
from pages.shared.widgets.controls import choice

_KEY = "colour_by"  # Kept in the session and not in the address, since the names of columns are private.


def colour_menu(network: Network, otherwise: str) -> Column | None:
    """Returns the chosen attribute. `otherwise` names the choice of none. It needs attributes to show."""
    names = network.attributes.columns.tolist()
    if not names:
        return None
    chosen = st.session_state.get(_KEY) if st.session_state.get(_KEY) in names else None
    choice(
        "Colour units by",
        {None: f"({otherwise})"} | {name: name for name in names},
        chosen,
        partial(st.session_state.__setitem__, _KEY),
        width=240,
        help="Colours each unit by one of its attributes. Numbers are shown in up to five ranges that hold"
        " about equally many units, and blanks are grey. This changes only the picture.",
    )
    return None if chosen is None else network.column(chosen)
