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
    _five_networks(work)
    show.heading("The paper's table of biases, recomputed", "Bias")
    table = work.cached("Repeating the paper's 500 trials", None, bias_table)
    show.text(narration.about_paper(table))
    with st.container(key="paper"):
        caption = (
            "Each cell is the bias, with its standard error, over 100 newly generated networks. Each"
            " search has 20 restarts."
        )
        show.table(tables.paper_bias(table), "paper_bias", 2, caption)
    show.heading("Where we had to interpret the paper")
    show.notes(narration.READINGS)

    keys = [*PAPER_NETWORKS, "housing_synthetic", "facebook_synthetic"]
    key = st.selectbox(
        "Show the paper's figures for",
        keys,
        format_func=lambda name: SAMPLES[name].label,
        width=360,
        help="The paper does not say which parts of two real networks it used, so synthetic look-alikes"
        " stand in. The Network page can fetch the whole of each, under Samples.",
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


def _five_networks(work: Work) -> None:
    lessons = {key: work.on(shared_sample(key), Settings()) for key in PAPER_NETWORKS}
    designs = {key: lesson.design() for key, lesson in lessons.items()}
    show.lead(narration.about_topologies(list(designs.values())))
    for panel, (key, lesson) in zip(st.columns(len(lessons), border=True), lessons.items(), strict=True):
        with panel:
            show.heading(SAMPLES[key].label)
            show.chart(lesson.picture(height=160, legend=False, light=True), f"paper_{key}")
            show.notes([narration.about_allocation(designs[key])])
    show.notes([narration.about_topology_key(list(designs.values()))])
