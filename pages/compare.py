"""Is this better than what I'd have done?"""

import streamlit as st

from netdesign_core.charts.designs import balance_histograms, tau_by_design
from netdesign_core.charts.network import network_picture
from netdesign_core.charts.planning import ranking_bars
from netdesign_core.design.compare import role
from netdesign_core.text import cards, planning, rankings, verdicts
from pages.shared import shell
from pages.shared.panels.advice import adopt_button
from pages.shared.widgets import show
from pages.shared.widgets.controls import pick_effect, section

with shell.page("compare") as work:
    names, design = work.settings.arm_names, work.design()
    comparison, alternatives = work.comparison(), work.alternatives()
    summary = st.container()
    ranking = work.ranking(estimand=pick_effect(alternatives.estimand))
    with summary:
        show.lead(rankings.about_ranking(ranking))
        show.cards(cards.trade_offs(alternatives, work.warnings()))
    show.chart(ranking_bars(ranking, 320), "ranking")
    show.notes([planning.ASSUMPTION])
    adopt_button(work.space, alternatives)

    with section("Every design and effect, as a table", "designs") as is_open:
        if is_open:
            show.table(rankings.ranking_table(ranking, comparison), "designs")
            show.notes(comparison.notes)
    with section("The paper's criteria: τ, and even arms", "criteria") as is_open:
        if is_open:
            left, right = st.columns(2)
            with left:
                show.chart(tau_by_design(comparison, 300), "tau")
            with right:
                show.chart(balance_histograms(comparison, names, 300), "balance")
    with section("One draw of each design, on the same layout", "draws") as is_open:
        if is_open:
            panels = [panel for _ in range(0, len(comparison.draws), 3) for panel in st.columns(3)]
            for panel, (name, draws) in zip(panels, comparison.draws.items(), strict=False):
                with panel:
                    show.text(verdicts.yours(name, comparison))
                    arms = design.marking_outsiders(
                        design.arms if name == role(design.plan) else draws.arms[0]
                    )
                    figure = network_picture(work.network, work.layout(), arms, names, height=270, light=True)
                    show.chart(figure, f"network_{name}")
