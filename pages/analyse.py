"""The trial is over. What did it show?"""

import streamlit as st

from netdesign_core.charts.analysis import effects_by_exposure, effects_plot, outcome_by_exposure
from netdesign_core.errors import InputError
from netdesign_core.text import tables
from netdesign_core.text.findings import about_test, findings
from pages.shared import shell
from pages.shared.panels.trial_inputs import trial_inputs
from pages.shared.widgets import show
from pages.shared.widgets.controls import pick_arm

with shell.page("analyse") as work:
    summary = st.container()
    results, inputs = st.columns([5, 2], gap="medium")
    with inputs.container(border=True, key="controls_trial"):
        trial = trial_inputs(work, summary)
    table = trial.table

    with summary, shell.guarded(work):
        try:
            analysis = work.analysis(trial)
        except InputError:
            with results:
                show.table(
                    table.frame.head(8), "first_rows", table.frame.shape[1], "The first rows, as read."
                )
            raise
        with results:
            arm = pick_arm(analysis.results.arm_names)
        total, *others = findings(analysis, arm)
        show.lead(total)
        if analysis.results.matches_poorly:
            st.warning(
                show.escape_markdown(
                    f"Over a quarter of the units have no row in {table.name}, or no link. Is this the right"
                    " network?"
                )
            )

        with results:
            for sentence in [*others, *([about_test(analysis.test)] if analysis.test else [])]:
                show.text(sentence)
            show.chart(effects_plot(analysis, 250), "effects")
            show.notes(analysis.notes)
            shape, models = st.columns(2, border=True)
            with shape:
                show.heading("Does the model fit the spillover?", "Exposure", "Shape")
                by_share = st.toggle(
                    "Against the share of neighbours",
                    trial.options.exposure == "share",
                    help=show.explain("Exposure"),
                )
                figure = outcome_by_exposure(analysis, arm, "share" if by_share else "count", 280)
                show.chart(figure, "outcome_by_exposure")
                show.notes(["Dots that leave their line (the model) warn of a wrong shape."])
            with models:
                show.heading("Does the choice of exposure matter?", "Exposure")
                show.chart(effects_by_exposure(analysis, arm, 310), "effects_by_exposure")
                show.notes(["If count and share disagree, prefer both."])
            show.table(tables.effects(analysis), "effects", 2)
