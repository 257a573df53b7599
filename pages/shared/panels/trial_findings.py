"""What a trial showed: a sentence, three cards, a chart, and the rest on request."""

import streamlit as st

from netdesign_core.charts.analysis import effects_by_exposure, effects_plot, outcome_by_exposure
from netdesign_core.effects.analysis.model import Analysis
from netdesign_core.text import cards, tables
from netdesign_core.text.findings import about_test, findings
from pages.shared.widgets import show
from pages.shared.widgets.controls import pick_arm, section


def trial_findings(analysis: Analysis) -> None:
    headline = st.container()
    arm = pick_arm(analysis.results.arm_names)
    total, *others = findings(analysis, arm)
    with headline:
        show.lead(total)
    show.cards(cards.effects(analysis, arm))
    show.chart(effects_plot(analysis, 230), "effects")
    show.table(tables.arms(analysis), "arms")
    if analysis.test:
        show.text(about_test(analysis.test))
    show.notes(note for note in analysis.notes if note not in analysis.warnings)

    with section("Every estimate, in words and as a table", "estimates") as is_open:
        if is_open:
            for sentence in others:
                show.text(sentence)
            show.table(tables.effects(analysis), "effects", 2)
    with section("Does the model fit the spillover?", "fit") as is_open:
        if is_open:
            _fit(analysis, arm)


def _fit(analysis: Analysis, arm: int) -> None:
    shape, models = st.columns(2)
    with shape:
        by_share = st.toggle(
            "Against the share of neighbours", analysis.exposure == "share", help=show.explain("Exposure")
        )
        figure = outcome_by_exposure(analysis, arm, "share" if by_share else "count", 280)
        show.chart(figure, "outcome_by_exposure")
        show.notes(["Dots that leave their line (the model) warn of a wrong shape."])
    with models:
        show.heading("Does the choice of exposure matter?", "Exposure")
        show.chart(effects_by_exposure(analysis, arm, 290), "effects_by_exposure")
        show.notes(["If count and share disagree, prefer both."])
