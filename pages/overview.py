"""What is this design, and is it good?"""

import streamlit as st

from netdesign_core.charts.designs import balance_histograms, tau_by_design
from netdesign_core.charts.planning import ranking_bars
from netdesign_core.design.compare import role
from netdesign_core.text import cards, promises, tables, verdicts
from netdesign_core.text.assignments import design_name
from pages.shared import shell
from pages.shared.panels.advice import adopt_button, even_out_button, honest_line
from pages.shared.widgets import show

with shell.page("overview") as work:
    plan, names = work.settings.plan, work.settings.arm_names
    summary = st.container(key="summary")
    # Until long work is approved, the picture has the page to itself.
    alone = work.must_ask()
    panels = [st.container()] if alone else [panel for _ in range(2) for panel in st.columns(2, border=True)]

    with summary, shell.guarded(work):
        design = work.design()
        if alone:
            show.lead(verdicts.about_design(design, names))
        with panels[0]:
            show.heading(f"Who gets what: {design_name(plan)}", "Arm")
            show.chart(work.picture(height=520 if alone else 270), "network")
            even_out_button(work.space, design)

        comparison = work.comparison(work.main_rivals())
        if work.follows_paper:
            show.lead(verdicts.about_published(design, comparison))
        else:
            outlook = work.outlook()
            show.lead(promises.about_own(outlook))
            show.cards(cards.promise(outlook, work.warnings()))
            adopt_button(work.space, outlook)
        with panels[1]:
            show.heading("Are the arms even? Each design, drawn many times", "Balance", "Replicates")
            show.chart(balance_histograms(comparison, names, 270), "balance")
        with panels[2]:
            if work.follows_paper:
                show.heading("The published score τ, by design", "τ")
                show.chart(tau_by_design(comparison, 290), "tau")
            else:
                show.heading(
                    f"Which design measures {promises.subject(outlook)} best?", "Expected size", "Coins"
                )
                show.chart(ranking_bars(work.ranking(work.main_rivals()), 290), "ranking")

        estimators = tables.HEADLINE_ESTIMATORS if work.follows_paper else tables.PRACTICAL_ESTIMATORS
        simulation = work.simulation(estimators, (role(plan), "complete"), intervals=False)
        with panels[3], st.container(key="bias"):
            show.heading(
                "Bias in simulated trials",
                "Bias",
                "Total effect",
                "Direct effect",
                "Spillover",
                "Two readings",
            )
            show.table(
                tables.headline_bias(simulation, comparison, names),
                "bias",
                2 + (len(names) > 2),
                tables.bias_key(comparison),
            )
        if work.follows_paper:
            honest_line(work)
