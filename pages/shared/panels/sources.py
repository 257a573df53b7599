"""The ways to get a network."""

from functools import partial
from typing import Any

import streamlit as st

from netdesign_core.network.generators import FAMILIES, Parameter
from netdesign_core.network.samples import SAMPLES
from netdesign_core.network.snap import fetch_ego_facebook
from netdesign_core.options import format_value, parse_number_list
from netdesign_core.seeds import MAX_SEED
from netdesign_core.study.origin import Origin
from pages.shared.panels.sidebar import UPLOAD_HELP
from pages.shared.state.progress import run_later
from pages.shared.state.source import Upload
from pages.shared.state.workspace import Workspace
from pages.shared.widgets.controls import pick_view, setting, uploader
from pages.shared.widgets.show import escape_markdown, explain, notes

_TABS = {
    "upload": "Upload",
    "paste": "Paste",
    "samples": "Samples",
    "generate": "Generate",
    "units": "Table of units",
}


def sources(space: Workspace) -> None:
    tab = pick_view("source", _TABS)
    if tab == "upload":
        uploader("A file of who is linked to whom", "network", help=UPLOAD_HELP)
    else:
        {"paste": _paste, "samples": _samples, "generate": _generator, "units": _units}[tab](space)


def _paste(space: Workspace) -> None:
    st.text_area(
        "One link a line, or cells copied from a spreadsheet",
        key="pasted",
        placeholder="Ann, Bob\nBob, Cleo",
        help=explain("Link"),
        persist_state="session",
    )
    st.button(
        "Read it",
        on_click=lambda: space.read(
            Upload("pasted.txt", st.session_state["pasted"].encode("utf-8", "replace"))
        ),
    )


def _samples(space: Workspace) -> None:
    with st.container(horizontal=True):
        for key, sample in SAMPLES.items():
            st.button(
                sample.label,
                on_click=space.load,
                args=(Origin("sample", key),),
                help=escape_markdown(sample.description),
            )

    def fetch() -> None:
        with space.attempt():
            space.read(Upload("facebook_combined.txt.gz", fetch_ego_facebook()))

    help_text = (
        "4,039 people and 88,234 friendships (McAuley and Leskovec 2012). This contacts snap.stanford.edu."
    )
    st.button(
        "Fetch ego-Facebook from SNAP",
        icon=":material/cloud_download:",
        on_click=run_later,
        args=("Fetching from SNAP", fetch),
        help=help_text,
    )


def _generator(space: Workspace) -> None:
    origin = space.source.origin
    start = list(FAMILIES).index(origin.name) if origin.kind == "generate" else 0
    name = st.selectbox(
        "Kind of network",
        list(FAMILIES),
        start,
        lambda key: FAMILIES[key].label,
        help="The paper uses the first four.",
    )
    current = dict(origin.options) if (origin.kind, origin.name) == ("generate", name) else {}
    parameters = [
        *FAMILIES[name].parameters,
        Parameter("seed", "Network seed", "The same seed gives the same network.", 0, 0, MAX_SEED),
    ]

    def generate() -> None:
        with space.attempt():
            values = {item.name: st.session_state[f"{name}_{item.name}"] for item in parameters}
            options = tuple(
                (key, parse_number_list("each size", value) if isinstance(value, str) else value)
                for key, value in values.items()
            )
            run_later("Generating", partial(space.load, Origin("generate", name, options)))

    with st.form(f"generate_{name}", border=False):
        columns = st.columns(2)
        for place, item in enumerate(parameters):
            with columns[place % 2]:
                _parameter(item, current.get(item.name, item.default), f"{name}_{item.name}")
        st.form_submit_button("Generate", on_click=generate)


def _parameter(item: Parameter, value: Any, key: str) -> None:
    if isinstance(item.default, tuple):
        st.text_input(item.label, format_value(value), key=key, help=item.help)
        return
    kind: Any = type(item.default)
    step = {"format": "%g", "step": 0.01} if kind is float else {}
    st.number_input(
        item.label,
        kind(item.low),
        kind(item.high),
        kind(min(value, item.high)),
        key=key,
        help=item.help,
        **step,
    )  # type: ignore[call-overload]


def _units(space: Workspace) -> None:
    def remove() -> None:
        with space.attempt():
            space.join_table(None)

    uploader("A table with a row a unit", "units", help=explain("Unit"))
    notes(["It adds people with no links, and attributes to show on hover and in the download."])
    if table := space.source.units:
        st.button(f"Remove {escape_markdown(table.name)}", on_click=remove)


def weights_and_directions(space: Workspace) -> None:
    network = space.current.latest
    if network.weights is not None:
        setting("weights")
    if network.directed:
        setting("direction")
