"""The downloads in the bar at the top of every page: assignment, report, study file and code."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from netdesign_core.design.plan import PINS_FILE
from netdesign_core.study.code import command_lines, python_code
from netdesign_core.study.exports import EXPORTS
from netdesign_core.study.file import SUFFIX, save_study
from netdesign_core.tables import EXCEL_ROWS, table_csv
from netdesign_core.wording import counted
from pages.shared import navigation
from pages.shared.panels.advice import design_warnings
from pages.shared.state.work import Work
from pages.shared.widgets import show
from pages.shared.widgets.controls import bound, choice, uploader

_download = partial(st.download_button, on_click="ignore", icon=":material/download:")


def top_bar(work: Work) -> DeltaGenerator:
    """Returns the place for a warning about the design."""
    space, network, has_design = work.space, work.network, work.can_design()
    facts = [network.name, counted(network.n_units, "unit"), counted(network.n_edges, "link")]
    facts += ["weighted"] * network.use_weights + ["directed"] * (network.direction != "ignore")
    show.text(" · ".join(facts), "title")
    with st.container(horizontal=True, width="content", key="controls_bar"):
        warning = st.container(width="content")
        if work.must_ask() and st.session_state["page"] != "design":  # Its warnings would take long to find.
            st.page_link(navigation.page("design"), label="Assignment")
        else:
            assignment(work, ".csv", "Assignment", disabled=not has_design, key="assignment_bar")
        _report(work, has_design)
        with st.popover("Save and share", icon=":material/share:"):
            _keep(work, has_design)
    bound(
        st.toggle,
        "Present",
        space.presenting,
        partial(setattr, space, "presenting"),
        help="Larger type, with the controls out of the way.",
    )
    return warning


def assignment_files(work: Work) -> None:
    with st.container(horizontal=True, key="controls_downloads"):
        for suffix, export in EXPORTS.items():
            assignment(work, suffix, export.label, type="primary" if suffix == ".csv" else "secondary")


def warning_beside_download(work: Work) -> None:
    """For the top bar, once the page has been drawn: finding the warnings redraws the design."""
    if work.warnings():
        with st.popover("Warning", icon=":material/warning:", key="bar_warning"):
            design_warnings(work, "bar")


def assignment(work: Work, suffix: str, label: str, **options: Any) -> None:
    export, later = EXPORTS[suffix], work.detached()
    if suffix == ".xlsx" and work.network.n_units >= EXCEL_ROWS:
        return
    _download(
        label,
        lambda: export.write(later.design(), later.settings.arm_names),
        f"assignment{suffix}",
        help=f"Who gets which arm, as {export.label}.",
        **options,
    )


def _report(work: Work, has_design: bool) -> None:
    later, show_names, help_text = (
        work.detached(),
        not work.space.names_left_out,
        "One HTML file that opens offline and prints.",
    )
    if work.must_ask():
        has_design, help_text = False, "Run the comparison on Overview first."
    elif (held := work.space.results) and held.unsure:
        has_design, help_text = False, "Confirm the columns of your results on Analyse first."
    _download(
        "Report",
        lambda: later.report(show_names),
        "report.html",
        "text/html",
        disabled=not has_design,
        help=help_text,
    )


def _keep(work: Work, has_design: bool) -> None:
    space, later = work.space, work.detached()
    help_text = "The network, the settings, the assignment and any outcomes, in one file."
    _download(
        "Save the study",
        lambda: save_study(later.study()),
        f"study{SUFFIX}",
        "application/zip",
        disabled=not has_design,
        help=help_text,
    )
    uploader("Open a saved study", space.open, "study", help=help_text)
    bound(
        st.checkbox,
        "Leave unit names out of the report",
        space.names_left_out,
        partial(setattr, space, "names_left_out"),
        help="And their attributes.",
    )
    formats = {"png": "PNG", "svg": "SVG"}
    choice(
        "The camera on a chart saves",
        formats,
        space.image_format,
        partial(setattr, space, "image_format"),
        help="Point at a chart to see its camera.",
    )
    if space.source.origin.is_public:
        show.notes(["To share this design, copy the page's address: it holds the settings."])
    if st.button(
        "Show the code",
        icon=":material/code:",
        help="The Python and the command line that give these results.",
    ):
        _code(work)


@st.dialog("The code behind these results", width="large")
def _code(work: Work) -> None:
    space, settings = work.space, work.settings
    trial = work.trial()
    st.code(python_code(space.source.origin, settings, trial), "python", wrap_lines=True)
    st.code(command_lines(space.source.origin, settings, trial), "bash", wrap_lines=True)
    if settings.pins:
        _download(PINS_FILE, table_csv(pd.DataFrame(settings.pins, columns=["unit", "arm"])), PINS_FILE)
    if upload := space.source.upload:
        _download("The network file", lambda: upload.data, upload.name)
    if trial and trial.simulated:
        _download("The simulated outcomes", lambda: table_csv(trial.table.frame), trial.table.name)
    show.notes(["Run it in the folder that holds the files it names, with this version of netdesign."])
