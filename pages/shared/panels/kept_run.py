"""Keep this run, and the kept run beside the current one."""

from dataclasses import replace

import streamlit as st

from netdesign_core.report.kept_run import compared_runs
from netdesign_core.text import runs, tables
from netdesign_core.text.assignments import design_name
from pages.shared import navigation
from pages.shared.panels.criteria import bias_panel
from pages.shared.state.open_study import OpenStudy
from pages.shared.state.study_work import design_key
from pages.shared.state.work import Work
from pages.shared.widgets import show

_PICTURE_HEIGHT = 220


def keep_button(work: Work, page: str) -> None:
    space = work.space
    if space.kept and page != "compare":
        st.page_link(navigation.page("compare"), label="Compare with the kept run")
    is_kept = space.kept is not None and (space.kept.network, space.kept.settings) == (
        work.network,
        work.settings,
    )
    st.button(
        "This run is kept" if is_kept else "Keep this run",
        key="keep_run",
        icon=":material/bookmark_added:" if is_kept else ":material/bookmark:",
        disabled=is_kept or not work.can_design(),
        on_click=space.keep_run,
        help="Holds this result, in place of any that was kept before. Change a setting, and Compare shows"
        " the two side by side.",
    )


def beside_kept_run(work: Work, kept: OpenStudy) -> None:
    space, old = work.space, replace(work, space=replace(work.space, current=kept))
    # Before any work, so that a kept run that is slow to repeat can be discarded.
    with st.container(horizontal=True, vertical_alignment="center"):
        summary = st.container()
        st.button("Discard the kept run", on_click=setattr, args=(space, "kept", None))
    kept_run, current_run, differences = compared_runs(old, work)
    with summary:
        show.lead(runs.about_runs(kept_run, current_run, differences))
    if differences:
        with st.container(key="differences"):
            st.html(f'<div class="nd-table">{tables.as_html(runs.differences_table(differences), 3)}</div>')
    left, right = st.columns(2, border=True)
    with left:
        _panel("kept", old, kept_run, work.estimand)
    with right:
        _panel("current", work, current_run, work.estimand)


def _panel(name: str, work: Work, run: runs.Run, estimand: str) -> None:
    with st.container(key=f"run_{name}"):
        show.heading(f"{name.capitalize()} run: {design_name(work.settings.plan)}", "τ", "Arm")
        work.layout()
        key = design_key(run.design), run.arm_names
        show.shared_chart(lambda: work.picture(height=_PICTURE_HEIGHT), f"{name}_run", key)
        show.cards(runs.run_cards(run, estimand))
        bias_panel(work, f"bias_{name}")
