"""What surrounds every page: navigation, settings, the top bar, and messages in place of errors."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import streamlit as st

from netdesign_core.errors import InputError
from netdesign_core.text.assignments import without_flags
from netdesign_core.wording import counted
from pages.shared import navigation
from pages.shared.panels.downloads import top_bar, warning_beside_download
from pages.shared.panels.planning.what_you_have import what_you_have
from pages.shared.panels.reading_report import reading_questions
from pages.shared.panels.sidebar import sidebar
from pages.shared.panels.slides import present, shows_slide
from pages.shared.panels.trial.inputs import current_trial
from pages.shared.panels.trial.locked_study import lock_notice, trial_made_elsewhere
from pages.shared.panels.ways_in import guidance, ways_in
from pages.shared.start import background
from pages.shared.state import visit
from pages.shared.state.progress import Cancelled, ProgressBar
from pages.shared.state.work import NeedsApproval, Work
from pages.shared.state.workspace import Workspace
from pages.shared.widgets import show

_FOLDER = Path(__file__).parent


@contextmanager
def page(name: str) -> Iterator[Work]:
    navigation.ensure_navigation()
    early_chart = show.load_chart_code()
    background.start()  # Under `streamlit run app.py`, nothing of ours runs before the first visit.
    st.set_page_config(f"{name.capitalize()} · netdesign", show.MARK, "wide", 290)
    space = visit.workspace()
    if st.session_state.get("page", name) != name:
        space.show("slide", None)
        space.is_planning = space.is_planning and name == "network"
    st.session_state["page"] = name
    sheets = ["style.css", "presenting.css"] if space.presenting else ["style.css"]
    st.html(f"<style>{''.join((_FOLDER / sheet).read_text(encoding='utf-8') for sheet in sheets)}</style>")
    status = ProgressBar(space)
    status.run_pending()
    work = Work(space, status)
    with suppress(Cancelled):
        work.issue_design_of_results()
    if space.lost_simulation and name == "analyse":
        with guarded(work):
            space.hold(current_trial(work))
    space.lost_simulation = False
    visit.record(space)
    sidebar(space, name)
    if name == "overview" and not space.presenting:
        ways_in(space)
    with st.container(horizontal=True, vertical_alignment="center", key="top_bar", gap="xsmall"):
        warning = top_bar(work, name)
    with st.container(key="messages"):
        _messages(space, name)
    guidance(space, name)
    if _stands_in(work, name):
        early_chart.empty()
        status.clear()
        space.problem = space.notice = None
        st.stop()
    could_design = work.can_design()
    with guarded(work):
        yield work
    early_chart.empty()
    if work.can_design() and not work.must_ask() and not work.made_elsewhere():
        with warning, suppress(InputError, Cancelled):
            warning_beside_download(work)
    status.clear()
    space.problem = space.notice = None
    if could_design and not work.can_design():
        st.rerun()  # So that the bar stops offering downloads of a design that does not exist.


@contextmanager
def guarded(work: Work) -> Iterator[None]:
    space = work.space
    try:
        yield
    except InputError as error:
        st.error(show.escape_markdown(without_flags(str(error))))
    except Cancelled:
        st.info("Cancelled. Change a setting, or carry on with the same settings.")
        st.button("Carry on", on_click=setattr, args=(space, "stopped", None))
    except NeedsApproval as wait:
        minutes = max(round(wait.seconds / 60), 1)
        st.info(
            f"Comparing and simulating the designs may take about {counted(minutes, 'minute')} here. To make"
            " it quicker, lower the restarts in the sidebar, or the replicates under Comparisons."
        )
        st.button("Run it", type="primary", on_click=setattr, args=(space, "approved_seconds", wait.seconds))


def _stands_in(work: Work, name: str) -> bool:
    """Shows what takes the page's place, if anything does: a question, a slide, or another's trial."""
    space = work.space
    if name == "network" and space.is_planning and not space.refused:
        what_you_have(space)
        return True
    if space.open_questions and name not in ("network", "learn"):
        st.page_link(navigation.page("network"), label="See how the file was read")
        return True
    if shows_slide(work, name) and not space.open_questions:
        with guarded(work):
            present(work, name)
        return True
    if name in ("overview", "design", "compare", "simulate") and (held := work.made_elsewhere()):
        with guarded(work):
            trial_made_elsewhere(work, held, name)
        return True
    return False


def _messages(space: Workspace, name: str) -> None:
    if space.problem:
        st.error(show.escape_markdown(space.problem))
        if space.refused and name != "network":
            st.page_link(navigation.page("network"), label="Choose how the file is read")
    if space.notice:
        st.info(show.escape_markdown(space.notice))
    if space.lost:
        st.warning(
            "The files uploaded at this address are gone, or were uploaded from another browser. You are"
            f" looking at {show.escape_markdown(space.network.name)}, not at your own data: upload"
            " it, or open your saved study, again."
        )
        st.button("Carry on with this network", on_click=partial(setattr, space, "lost", False))
    reading_questions(space)
    lock_notice(space)
