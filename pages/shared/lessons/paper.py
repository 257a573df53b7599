"""The paper's comparisons and its bias table, recomputed."""

import streamlit as st

from netdesign_core.charts.designs import balance_histograms, tau_by_design
from netdesign_core.effects.simulation.paper import bias_table
from netdesign_core.network.samples import PAPER_NETWORKS, SAMPLES, shared_sample
from netdesign_core.study.settings import Settings
from netdesign_core.text import narration, tables
from pages.shared.state.work import Work
from pages.shared.widgets import show


def paper(work: Work) -> None:
    table = work.cached("Repeating the paper's 500 trials", None, bias_table)
    show.lead(narration.about_paper(table))
    with st.container(key="paper"):
        caption = "Bias (standard error) over 100 fresh networks, with 20 restarts each."
        show.table(tables.paper_bias(table), "paper_bias", 2, caption)
    show.heading("The readings that we had to choose")
    show.notes(narration.READINGS)

    keys = [*PAPER_NETWORKS, "housing_synthetic", "facebook_synthetic"]
    key = st.selectbox(
        "The paper's figures, for",
        keys,
        format_func=lambda name: SAMPLES[name].label,
        width=360,
        help="Its two real networks are not public, so look-alikes stand in.",
    )
    two, three = (work.on(shared_sample(key), Settings(arms=arms)) for arms in (2, 3))
    comparison = two.comparison(two.main_designs())
    show.text(narration.about_ordering(comparison))
    left, right = st.columns(2)
    with left:
        show.chart(tau_by_design(comparison, 280), "paper_tau")
    with right:
        show.chart(balance_histograms(comparison, two.settings.arm_names, 280), "paper_balance")
    for panel, lesson in ((left, two), (right, three)):
        with panel:
            show.chart(lesson.picture(height=320), f"paper_{lesson.settings.arms}_arms")
            show.notes(lesson.design().remarks)
