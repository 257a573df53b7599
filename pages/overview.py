"""What should I do, and why?"""

import streamlit as st

from netdesign_core.charts.designs import balance_histograms, tau_by_design
from netdesign_core.charts.network import network_picture
from netdesign_core.design.compare import DESIGN_LABELS, role
from netdesign_core.text import tables, verdicts
from pages.shared import navigation, shell
from pages.shared.widgets import show

with shell.page("overview") as work:
    settings, names, own = work.settings, work.settings.arm_names, role(work.settings.plan)
    advice = st.container(key="advice")
    # Until long work is approved, the picture has the page to itself.
    alone = work.must_ask()
    panels = [st.container()] if alone else [panel for _ in range(2) for panel in st.columns(2, border=True)]

    with advice, shell.guarded(work):
        design = work.design()
        if alone:
            show.lead(verdicts.about_design(design, names))
        with panels[0]:
            with st.container(
                horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"
            ):
                show.heading(f"Who gets what · {DESIGN_LABELS[own]}", "Arm")
                peek = own != "aimed" and not alone and st.toggle("Preview aimed", help=show.explain("Goal"))
            shown = (peek and work.aimed()) or design
            show.chart(
                network_picture(work.network, work.layout(), shown.arms, names, height=520 if alone else 300),
                "network",
            )
            show.notes(shown.notes)

        comparison = work.comparison()
        with panels[1]:
            show.heading("Are the arms even? Each design, drawn many times", "Balance", "Replicates")
            show.chart(balance_histograms(comparison, names, 300), "balance")
        with panels[2]:
            show.heading("The published score τ, by design", "τ")
            show.chart(tau_by_design(comparison, 310), "tau")

        simulation = work.simulation(
            tables.HEADLINE_ESTIMATORS, (own, "published", "aimed", "complete"), intervals=False
        )
        with panels[3], st.container(key="bias"):
            show.heading("Bias in simulated trials", "Bias", "Total effect", "Direct effect", "Spillover")
            show.notes(simulation.notes[:1])
            show.table(
                tables.headline_bias(simulation, comparison, names),
                "bias",
                2 + (len(names) > 2),
                tables.BIAS_KEY,
            )

        aimed = work.aimed()
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            show.lead(verdicts.advice(comparison, aimed))
            if aimed and own != "aimed":
                adopted = {
                    "goal": aimed.plan.goal,
                    "method": None,
                    "balance": "auto" if settings.balance is None else settings.balance,
                }
                st.button(
                    "Use the aimed design",
                    type="primary",
                    on_click=work.space.change,
                    kwargs=adopted,
                    help=show.explain("Effective sample size"),
                )
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            show.notes([verdicts.caveats(comparison, aimed, simulation)])
            st.page_link(
                navigation.page("simulate"),
                label="Test that assumption",
                icon=":material/science:",
                query_params={"view": "stress"},
            )
