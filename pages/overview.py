"""What is this design, and is it good?"""

import streamlit as st

from netdesign_core.cache import remember
from netdesign_core.charts.designs import balance_histograms, tau_by_design
from netdesign_core.charts.network import network_picture
from netdesign_core.charts.planning import ranking_bars
from netdesign_core.text import cards, planning, tables, verdicts
from netdesign_core.text.assignments import design_name
from pages.shared import shell
from pages.shared.panels.advice import adopt_button, even_out_button, honest_line
from pages.shared.start import background
from pages.shared.state.study_work import design_key
from pages.shared.widgets import show

with shell.page("overview") as work:
    plan, names = work.settings.plan, work.settings.arm_names
    summary = st.container(key="summary")
    # Until long work is approved, the picture has the page to itself.
    alone = work.must_ask()
    panels = [st.container()] if alone else [panel for _ in range(2) for panel in st.columns(2, border=True)]

    with summary, shell.guarded(work):
        height = 520 if alone else 270
        if background.is_running() and "has_drawn" not in st.session_state:
            # On a new install the search takes some seconds to compile, and the network need not wait for it.
            with panels[0]:
                show.heading("The network")
                show.chart(network_picture(work.network, work.layout(), height=height), "uncoloured")
            work.design()
            st.session_state["has_drawn"] = True
            st.rerun()
        design = work.design()
        key = design_key(design), work.settings, height
        work.layout()  # Here, so that a visitor who waits for another's layout can see progress and cancel.
        if alone:
            show.lead(verdicts.about_design(design, names))
        with panels[0]:
            show.heading(f"Who gets what: {design_name(plan)}", "Arm")
            show.shared_chart(lambda: work.picture(height=height), "network", key)
            even_out_button(work.space, design)

        comparison = work.comparison(work.main_designs())
        if work.follows_paper:
            show.lead(verdicts.about_published(design, comparison))
        else:
            alternatives = work.alternatives()
            show.lead(planning.about_own(alternatives))
            show.cards(cards.trade_offs(alternatives, work.warnings()))
            adopt_button(work.space, alternatives)
        with panels[1]:
            show.heading("Are the arms even? Each design, drawn many times", "Balance", "Replicates")
            show.shared_chart(lambda: balance_histograms(comparison, names, 270), "balance", key)
        with panels[2]:
            if work.follows_paper:
                show.heading("The published score τ, by design", "τ")
                show.shared_chart(lambda: tau_by_design(comparison, 290), "tau", key)
            else:
                show.heading(
                    f"Which design measures {planning.subject(alternatives)} best?",
                    "Effective sample size",
                    "Effective number of clusters",
                )
                ranking = work.ranking(work.main_designs())
                show.shared_chart(lambda: ranking_bars(ranking, 290), "ranking", key)

        simulation = work.headline_simulation()
        with panels[3], st.container(key="bias"):
            show.heading(
                "Bias in simulated trials",
                "Bias",
                "Total effect",
                "Direct effect",
                "Spillover",
                "Paper's formula and table",
            )
            bias = remember(("bias", key), lambda: tables.headline_bias(simulation, comparison, names))
            show.table(bias, "bias", 1, tables.bias_key(comparison))
        if work.follows_paper:
            honest_line(work)
