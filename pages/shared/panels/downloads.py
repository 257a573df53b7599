"""The bar at the top of every page, and its menu of downloads."""

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from netdesign_core.design.parameters import PINS_FILE
from netdesign_core.report.audiences import AUDIENCES, CLASS
from netdesign_core.report.brief import Heading
from netdesign_core.report.document import make_report, make_workbook
from netdesign_core.study.code import STUDY_FILE, command_lines, python_code
from netdesign_core.study.exports import EXPORTS
from netdesign_core.study.field_workbook import MOST_UNITS, field_workbook
from netdesign_core.study.file import SUFFIX, save_study
from netdesign_core.tables import EXCEL_ROWS, table_csv
from netdesign_core.text.assignments import design_name, file_name
from netdesign_core.wording import counted
from pages.shared import navigation
from pages.shared.panels.advice import design_warnings
from pages.shared.panels.kept_run import keep_button
from pages.shared.panels.slides import present_toggle, report_file_name, slides_button
from pages.shared.state import briefs
from pages.shared.state.work import Work
from pages.shared.state.workspace import Workspace
from pages.shared.widgets import show
from pages.shared.widgets.controls import bound, choice, uploader
from pages.shared.widgets.download import download

_download = partial(st.download_button, on_click="ignore", icon=":material/download:")
_SHELLS = {"bash": "macOS and Linux", "powershell": "Windows PowerShell"}
_ABOUT_STUDY = "The network, the settings, the assignment and any outcomes, in one file."
_PRIVATE_LINK = "Link copied. Your files open from it only in this browser: for others, save the study."


def top_bar(work: Work, page: str) -> DeltaGenerator:
    """Returns the place for a warning about the design."""
    space, network = work.space, work.network
    facts = [network.name, counted(network.n_units, "unit"), counted(network.n_edges, "link")]
    if network.use_weights:
        facts.append("weighted")
    if network.direction != "ignore":
        facts.append("directed")
    show.text(" · ".join(facts), "title")
    with st.container(
        horizontal=True, width="content", key="controls_bar", gap="xsmall", vertical_alignment="center"
    ):
        if page in ("overview", "design", "compare") and not work.made_elsewhere():
            keep_button(work, page)
        warning = st.container(width="content")
        with st.popover("Downloads", icon=":material/download:", key="downloads"):
            files, options = st.container(key="download_menu").columns(2, gap="medium")
            with files:
                _files(work, page)
            with options:
                _options(work)
        if st.button("Copy link", key="copy_link", help="The link opens this page as you see it now."):
            st.toast(_PRIVATE_LINK if space.holds_private else "Link copied.")  # page.js does the copying.
    present_toggle(work)
    return warning


def assignment_files(work: Work) -> None:
    """The one file that the Design page offers itself. The others are in the menu."""
    with st.container(key="controls_downloads"):
        name = design_name(work.settings.plan)
        if work.network.n_units <= MOST_UNITS:
            _field_workbook(work, f"Field workbook: {name}", type="primary", key="design_workbook")
        else:
            _assignment(work, ".csv", f"Assignment: {name}", type="primary", key="design_assignment")


def _field_workbook(work: Work, label: str, **options: Any) -> None:
    download(
        work,
        label,
        lambda later: field_workbook(later.study(), later.design()),
        file_name("field-workbook", work.settings.plan, ".xlsx"),
        help="For those who run the trial: a sheet for each group, with empty columns for attendance and the"
        " outcome. Analyse reads it back once it is filled in.",
        **options,
    )


def warning_beside_download(work: Work) -> None:
    """For the top bar, once the page has been drawn: finding the warnings redraws the design."""
    if work.warnings():
        with st.popover("Warning", icon=":material/warning:", key="bar_warning"):
            design_warnings(work, "bar")


def _assignment(work: Work, suffix: str, label: str, **options: Any) -> None:
    export = EXPORTS[suffix]
    if suffix == ".xlsx" and work.network.n_units >= EXCEL_ROWS:
        return
    download(
        work,
        label,
        lambda later: export.write(later.design(), later.settings.arm_names),
        file_name("assignment", work.settings.plan, suffix),
        help=f"Who gets which arm ({design_name(work.settings.plan)}), as {export.label}.",
        **options,
    )


def _why_no_report(work: Work) -> str:
    if briefs.audience(work) == CLASS and work.must_ask():
        return "Run the comparison on Overview first."
    if (held := work.space.results) and held.unsure:
        return "Confirm the columns of your results on Analyse first."
    return ""


def _report(work: Work) -> str:
    return make_report(briefs.brief_of(work))


def _files(work: Work, page: str) -> None:
    is_off, obstacle = not work.can_design(), _why_no_report(work)
    plan = None if work.made_elsewhere() else work.settings.plan
    show.heading(f"Files for this design: {design_name(plan)}" if plan else "Files for this trial")
    of_report: dict[str, Any] = {"width": "stretch", "disabled": is_off or bool(obstacle)}
    download(
        work,
        "Study, workbook and report (zip)" if plan else "Study and report (zip)",
        lambda later: later.study().bundle(_report(later)),
        file_name("trial", plan, ".zip"),
        mime="application/zip",
        key="bundle",
        type="primary",
        help=obstacle or "All that you need to run the trial and to come back to it, in one zip file.",
        **of_report,
    )
    report, slides, workbook = st.columns(3, gap="xsmall")
    with report:
        about = obstacle or "One HTML file that opens offline and prints."
        name = report_file_name(work, "report", ".html")
        download(work, "Report", _report, name, mime="text/html", key="report", help=about, **of_report)
    with slides:
        about = obstacle or "The slides of Present, as one HTML file that prints a slide to a page."
        slides_button(work, "Slides", key="slides", help=about, **of_report)
    with workbook:
        download(
            work,
            "Tables",
            lambda later: make_workbook(briefs.brief_of(later)),
            report_file_name(work, "tables", ".xlsx"),
            key="tables",
            help=obstacle or "The report's tables, as one Excel workbook.",
            **of_report,
        )
    download(
        work,
        "Save the study",
        lambda later: save_study(later.study()),
        file_name("study", plan, SUFFIX),
        mime="application/zip",
        key="study",
        width="stretch",
        disabled=is_off,
        help=_ABOUT_STUDY,
    )
    if plan is None:
        return
    if work.must_ask() and page != "design":  # Its warnings would take long to find.
        st.page_link(navigation.page("design"), label="Check the assignment on Design to download it")
        return
    if work.network.n_units <= MOST_UNITS:
        _field_workbook(work, "Field workbook", key="field_workbook", width="stretch", disabled=is_off)
    for suffix, export in EXPORTS.items():
        label, key = f"Assignment as {export.label}", f"assignment_{suffix[1:]}"
        _assignment(work, suffix, label, key=key, width="stretch", disabled=is_off)


def _options(work: Work) -> None:
    space = work.space
    uploader("Open a saved study", "study", help=_ABOUT_STUDY)
    audience, by_stage = briefs.audience(work), briefs.stage_audience(work)
    choice(
        "The report and the slides are for",
        {name: AUDIENCES[name].label for name in briefs.audiences(work)},
        audience,
        lambda name: space.show("audience", None if name == by_stage else name),
        help="This follows the study's stage, unless you choose another.",
    )
    usual = Heading().filled(work.network.name, audience)
    for name in ("title", "date"):
        bound(
            st.text_input,
            f"The report's {name}",
            getattr(space.heading, name),
            partial(_set_heading, space, name),
            placeholder=getattr(usual, name),
            max_chars=120,
            help="You can also change it in the report itself, before you print.",
        )
    bound(
        st.checkbox,
        "Put names and personal attributes in the report",
        space.names_in_report,
        partial(setattr, space, "names_in_report"),
        help="Names then show in the notes and on pointing at the picture, and the arms are compared on every"
        " attribute. This holds for the slides and the tables too.",
    )
    formats = {"png": "PNG", "svg": "SVG"}
    choice(
        "The camera on a chart saves it as",
        formats,
        space.image_format,
        partial(setattr, space, "image_format"),
        help="Point at a chart to see its camera.",
    )
    if st.button(
        "Show the code",
        icon=":material/code:",
        help="The Python and the command line that give these results.",
    ):
        _code(work)


def _set_heading(space: Workspace, name: str, text: str) -> None:
    space.heading = replace(space.heading, **{name: text})


@st.dialog("The code behind these results", width="large")
def _code(work: Work) -> None:
    space, settings = work.space, work.settings
    study = work.study()
    st.code(python_code(study.origin, settings, study.trial), "python", wrap_lines=True)
    for shell, tab in zip(_SHELLS, st.tabs(list(_SHELLS.values())), strict=True):
        tab.code(command_lines(study.origin, settings, study.trial, shell), shell, wrap_lines=True)
    if settings.pins:
        _download(PINS_FILE, table_csv(pd.DataFrame(settings.pins, columns=["unit", "arm"])), PINS_FILE)
    if upload := space.source.upload:
        _download("The network file", lambda: upload.data, upload.name)
    if study.trial:
        _download(STUDY_FILE, lambda: save_study(study), STUDY_FILE)
    show.notes(["Run it in the folder that holds the files it names, with this version of netdesign."])
