"""The ways to get a network."""

from functools import partial
from urllib.parse import urlsplit

import streamlit as st

from netdesign_core.network.fetch import REMOTE_NETWORKS, RemoteNetwork, fetch
from netdesign_core.network.samples import SAMPLES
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
        uploader("A file that says who is linked to whom", "network", help=UPLOAD_HELP)
    else:
        {"paste": _paste, "samples": _samples, "units": _units}[tab](space)


def _paste(space: Workspace) -> None:
    st.text_area(
        "Type one link on each line, or paste cells from a spreadsheet",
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

    def read(remote: RemoteNetwork) -> None:
        with space.attempt():
            space.read(Upload(remote.file_name, fetch(remote)))

    notes(
        [
            "The paper also used parts of two real networks. These buttons fetch the whole of each from its"
            " source."
        ]
    )
    for remote in REMOTE_NETWORKS.values():
        st.button(
            f"Fetch {remote.label} from {remote.host}",
            icon=":material/cloud_download:",
            on_click=run_later,
            args=(f"Fetching from {remote.host}", partial(read, remote)),
            help=escape_markdown(f"{remote.credit} This button contacts {urlsplit(remote.url).hostname}."),
        )


def _units(space: Workspace) -> None:
    def remove() -> None:
        with space.attempt():
            space.join_table(None)

    uploader("A table with one row for each unit", "units", help=explain("Unit"))
    notes(
        [
            "The table adds units that have no links, and attributes such as school or age. You can colour"
            " the picture by an attribute, randomise within it or balance on it. A table with one row for"
            " each group, such as a school, works too."
        ]
    )
    if table := space.source.units:
        st.button(f"Remove {escape_markdown(table.name)}", on_click=remove)


def weights_and_directions(space: Workspace) -> None:
    network = space.current.latest
    if network.weights is not None:
        setting("weights")
    if network.directed:
        setting("direction")
