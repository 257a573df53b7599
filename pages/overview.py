"""What is this design, and is it good?"""

import streamlit as st

from netdesign_core.charts.network import network_picture
from netdesign_core.charts.planning import ranking_bars
from netdesign_core.text import cards, planning, verdicts
from netdesign_core.text.assignments import design_name
from pages.shared import navigation, shell
from pages.shared.panels.advice import adopt_button, even_out_button
from pages.shared.panels.criteria import balance_panel, bias_panel, tau_panel
from pages.shared.start import background
from pages.shared.state.study_work import design_key
from pages.shared.widgets import show

with shell.page("overview") as work:
    plan, names = work.settings.plan, work.settings.arm_names
    # Until long work is approved, the picture has the page to itself.
    alone = work.must_ask()
    with st.container(key="first_screen"):  # style.css fits it to the window.
        summary = st.container(key="summary")
        with st.container(key="panels"):
            panels = [st.container(key=f"panel_{place}") for place in range(1 if alone else 4)]
    below = st.container()

    with summary, shell.guarded(work):
        height = 520 if alone else 270  # It sets the size of the dots. The picture itself fills its panel.
        if background.is_running() and "has_drawn" not in st.session_state:
            # On a new install the layout goes first, while another process compiles the search.
            with panels[0]:
                show.heading("The network")
                plain = network_picture(work.network, work.layout(), height=height)
                show.chart(plain, "uncoloured", fills=True)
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
            show.shared_chart(lambda: work.picture(height=height), "network", key, fills=True)
            even_out_button(work.space, design)

        comparison = work.comparison(work.main_designs())
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            if work.follows_paper:
                show.lead(verdicts.about_published(design, comparison))
                st.page_link(
                    navigation.page("compare"), label="Caution: τ is not precision", icon=":material/info:"
                )
            else:
                alternatives = work.alternatives()
                show.lead(planning.about_own(alternatives))
        with panels[1]:
            balance_panel(work, work.main_designs(), fills=True)
        with panels[2]:
            if work.follows_paper:
                tau_panel(work, work.main_designs(), fills=True)
            else:
                title = f"Which design measures {planning.subject(alternatives)} best?"
                show.heading(title, "Effective sample size")
                ranking = work.ranking(work.main_designs())
                show.shared_chart(lambda: ranking_bars(ranking, 270), "ranking", key, fills=True)
        with panels[3]:
            bias_panel(work)
        if not work.follows_paper:
            with below:
                show.cards(cards.trade_offs(alternatives, work.warnings()))
                adopt_button(work.space, alternatives)
                show.notes([planning.assumption(alternatives)])
