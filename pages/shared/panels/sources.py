"""The ways to get a network."""

import streamlit as st

from netdesign_core.network.samples import SAMPLES
from netdesign_core.network.snap import fetch_ego_facebook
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
    "units": "Table of units",
}


def sources(space: Workspace) -> None:
    tab = pick_view("source", _TABS)
    if tab == "upload":
        uploader("A file of who is linked to whom", "network", help=UPLOAD_HELP)
    else:
        {"paste": _paste, "samples": _samples, "units": _units}[tab](space)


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
