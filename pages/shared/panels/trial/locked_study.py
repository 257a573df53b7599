"""A study that is locked: its notice, and the trial that was run, if no design here made it."""

import streamlit as st

from netdesign_core.charts.analysis import effects_plot
from netdesign_core.charts.network import results_picture
from netdesign_core.charts.style import Figure
from netdesign_core.errors import InputError
from netdesign_core.text import assignments, trial_tables
from netdesign_core.text.findings import findings
from pages.shared import navigation
from pages.shared.panels.trial.questions import cautions, settled_analysis
from pages.shared.state.held_trial import HeldTrial
from pages.shared.state.open_study import UNLOCK
from pages.shared.state.work import Work
from pages.shared.state.workspace import Workspace
from pages.shared.widgets import show


def lock_notice(space: Workspace) -> None:
    if source := space.arrived:

        def take(as_correction: bool) -> None:
            with space.attempt("Nothing was changed."):
                (space.revise if as_correction else space.start)(source)

        show.question(
            f"Is {source.network.name} a correction to this study's network, or the start of another study?"
            " A correction is used in the analysis, and changes nobody's arm."
        )
        with st.container(horizontal=True, gap="xsmall"):
            st.button("It is a correction", on_click=take, args=(True,))
            st.button("Start another study", on_click=take, args=(False,))
            st.button("Never mind", key="drop_arrived", on_click=setattr, args=(space, "arrived", None))


def real_arms(work: Work, held: HeldTrial, height: int) -> tuple[str, Figure]:
    """Returns a sentence on the arms in the table of results, and their picture."""
    results = held.trial.results
    shown = work.on(results.network, work.settings)
    figure = results_picture(results, held.trial.options, shown.layout(), height=height)
    return assignments.about_real_arms(results), figure


def trial_made_elsewhere(work: Work, held: HeldTrial, page: str) -> None:
    try:
        real = None if held.unsure or work.space.current.awaits_network else real_arms(work, held, 430)
    except InputError:
        real = None
    if real is None:
        settled_analysis(work, held)
        st.page_link(navigation.page("analyse"), label="Say how to read the results")
        return
    show.lead(real[0])
    picture, details = st.columns(2, gap="medium")
    with picture:
        show.chart(real[1], "network")
    with details:
        if page != "overview":
            show.heading("Are the arms alike?", "Standardised difference")
            show.table(assignments.real_balance(held.trial.results), "arms_compared")
            show.notes([f'To design, compare or simulate another trial on this network, choose "{UNLOCK}".'])
        elif analysis := settled_analysis(work, held):
            show.text(findings(analysis)[0])
            cautions(work.space, held, analysis)
            show.chart(effects_plot(analysis, 230), "effects")
            show.table(trial_tables.arms(analysis), "arms")
