"""What a trial showed: a sentence, a few cards, a chart, and the rest on request."""

import pandas as pd
import streamlit as st

from netdesign_core.charts.analysis import (
    effects_by_exposure,
    effects_plot,
    outcome_by_exposure,
    outcome_by_saturation,
)
from netdesign_core.effects.analysis.model import Analysis
from netdesign_core.text import trial_tables
from netdesign_core.text.findings import about_rows, findings, further_findings
from pages.shared.panels.trial.questions import cautions
from pages.shared.state.held_trial import HeldTrial
from pages.shared.state.workspace import Workspace
from pages.shared.widgets import show
from pages.shared.widgets.controls import pick_arm, section


def trial_findings(space: Workspace, held: HeldTrial, analysis: Analysis) -> None:
    lead = st.container()
    arm = pick_arm(analysis.results.arm_names)
    headline, *others = findings(analysis, arm)
    with lead:
        show.lead(headline)
    show.cards(trial_tables.effect_cards(analysis, arm))
    cautions(space, held, analysis)
    for sentence in further_findings(analysis, arm):
        show.text(sentence)
    show.chart(effects_plot(analysis, 230 if analysis.has_split else 170), "effects")
    has_several = len(analysis.results.outcomes) > 1
    if has_several:
        _table(trial_tables.effects(analysis), "effects")
    for name, (title, table) in trial_tables.further_tables(analysis).items():
        show.heading(title)
        if name == "saturations":
            show.chart(outcome_by_saturation(analysis), "saturations")
        _table(table, name)
    show.table(trial_tables.arms(analysis), "arms", caption=about_rows(analysis))
    show.notes(note for note in analysis.notes if note not in analysis.warnings)

    with section(
        "Every estimate, in words" if has_several else "Every estimate, in words and as a table", "estimates"
    ) as is_open:
        if is_open:
            for sentence in others:
                show.text(sentence)
            if not has_several:
                _table(trial_tables.effects(analysis), "effects")
    if analysis.has_split:
        with section("Does the model fit the spillover?", "fit") as is_open:
            if is_open:
                _fit(analysis, arm)


def _table(table: pd.DataFrame, name: str) -> None:
    show.table(table, name, trial_tables.text_columns(table))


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
        show.notes(["If the number and the share disagree, prefer the model that has both."])
