"""The generator's controls. Each change draws the network again."""

from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from netdesign_core.network.generators import FAMILIES, Parameter
from netdesign_core.options import format_value, parse_number_list
from netdesign_core.seeds import MAX_SEED
from netdesign_core.study.origin import NETWORK_SEED, Origin
from pages.shared.state.progress import run_later
from pages.shared.state.workspace import Workspace
from pages.shared.widgets.controls import bound, choice


def start_generating(space: Workspace, family: str = next(iter(FAMILIES))) -> None:
    run_later("Generating the network", partial(space.load, Origin("generate", family)))


def generator(space: Workspace) -> None:
    """For a workspace whose network was generated."""
    origin = space.source.origin
    choice(
        "Kind of network",
        {name: family.label for name, family in FAMILIES.items()},
        origin.name,
        partial(start_generating, space),
        help="The paper uses the first four.",
    )
    row: list[DeltaGenerator] = []
    links_everyone = any(item.name == "friends" and not value for item, value in origin.parameters.items())
    for item, value in origin.parameters.items():
        if links_everyone and item.name in ("inside", "seed"):
            continue
        if isinstance(item.default, tuple):
            _list_box(space, item, value)
            continue
        if item.name == "friends":  # Its label needs the whole width.
            _number_box(space, item, value)
            continue
        row = row or list(st.columns(2))
        with row.pop(0):
            _number_box(space, item, value)


def _list_box(space: Workspace, item: Parameter, value: Any) -> None:
    def typed(text: str) -> None:
        with space.attempt("The network was not changed."):
            _change(space, item, parse_number_list("Each size", text))

    bound(st.text_input, item.label, format_value(value), typed, _key(space, item), help=item.help)


def _number_box(space: Workspace, item: Parameter, value: float) -> None:
    kind: Any = type(item.default)
    high = MAX_SEED if item is NETWORK_SEED else item.high  # A browser holds no larger whole number exactly.
    looks = {"format": "%g", "step": 0.01} if kind is float else {}
    bound(
        st.number_input,
        item.label,
        kind(min(value, high)),
        lambda new: _change(space, item, round(new, 12)),
        _key(space, item),
        min_value=kind(item.low),
        max_value=kind(high),
        help=item.help,
        **looks,
    )


def _key(space: Workspace, item: Parameter) -> str:
    return f"generator_{space.source.origin.name}_{item.name}"


def _change(space: Workspace, item: Parameter, value: Any) -> None:
    def load() -> None:
        origin = space.source.origin
        if item in origin.parameters:
            options = tuple((each.name, own) for each, own in (origin.parameters | {item: value}).items())
            space.load(Origin("generate", origin.name, options))

    run_later("Generating the network", load)
