"""Is this better than what I'd have done?"""

import streamlit as st

from netdesign_core.charts.designs import balance_histograms, precision_bars, tau_by_design
from netdesign_core.charts.network import network_picture
from netdesign_core.design.compare import role
from netdesign_core.design.precision import ESTIMANDS
from netdesign_core.text import tables, verdicts
from pages.shared import shell
from pages.shared.widgets import show

with shell.page("compare") as work:
    names, design = work.settings.arm_names, work.design()
    comparison = work.comparison()
    show.lead(verdicts.about_comparison(comparison))
    show.table(
        tables.scores(comparison),
        "designs",
        caption=verdicts.about_scores(comparison),
    )

    for panel, (estimand, effect) in zip(st.columns(3, border=True), ESTIMANDS.items(), strict=True):
        with panel:
            show.heading(f"Precision: {effect.label.lower()}", effect.label, "Effective sample size")
            show.chart(precision_bars(comparison, estimand, 250), f"precision_{estimand}")
    left, right = st.columns(2, border=True)
    with left:
        show.heading("The published score τ", "τ")
        show.chart(tau_by_design(comparison, 280), "tau")
    with right:
        show.heading("Are the arms even?", "Balance")
        show.chart(balance_histograms(comparison, names, 280), "balance")
    show.notes(comparison.notes)

    show.heading(
        "One draw of each design, on the same layout",
        "Complete randomisation",
        "Cluster randomisation",
        "Rerandomisation",
    )
    panels = [panel for _ in range(0, len(comparison.draws), 3) for panel in st.columns(3)]
    for panel, (name, draws) in zip(panels, comparison.draws.items(), strict=False):
        with panel:
            show.text(verdicts.yours(name, comparison))
            arms = design.arms if name == role(design.plan) else draws.arms[0]
            show.chart(
                network_picture(work.network, work.layout(), arms, names, height=270, light=True),
                f"network_{name}",
            )
