"""Who gets what, and are the arms alike?"""

import streamlit as st

from netdesign_core.charts.designs import search_progress
from netdesign_core.text import assignments, tables, verdicts
from pages.shared import navigation, shell
from pages.shared.panels.advice import design_warnings, even_out_button
from pages.shared.panels.constraints import analysis_plan, constraints, pin_selection
from pages.shared.panels.downloads import assignment_files
from pages.shared.widgets import show
from pages.shared.widgets.colour_menu import colour_menu
from pages.shared.widgets.controls import section

with shell.page("design") as work:
    network, names = work.network, work.settings.arm_names
    summary = st.container()
    picture, details = st.columns([3, 2], gap="medium")
    with details.container(border=True, key="controls_constraints"):
        if not work.space.current.is_locked:
            constraints(work.space)
        analysis_plan(work.space)

    with summary, shell.guarded(work):
        design = work.design()
        show.lead(verdicts.about_design(design, names))

        with picture:
            chart = st.container()
            with st.container(key="controls_find", horizontal=True, vertical_alignment="bottom"):
                colour_by = colour_menu(network, "arm")
                query = st.text_input(
                    "Find a unit",
                    placeholder="Find a unit by its name",
                    label_visibility="collapsed",
                    icon=":material/search:",
                )
            found = tables.find_units(design, names, query)
            pinned = network.units.get_indexer([unit for unit, _ in design.plan.pins])
            if query:
                show.notes([verdicts.about_found(found, query)])
            with chart:
                ringed = (found.index if query else pinned).tolist()
                figure = work.picture(height=430, highlight=ringed, colour_by=colour_by)
                show.chart(figure, "design", on_select="rerun")
            if not work.space.current.is_locked:
                pin_selection(work.space, show.selected_units("design"))

        with details:
            warnings = st.container()
            assignment_files(work)
            with st.container(key="controls_next"):
                st.page_link(
                    navigation.page("simulate"),
                    label="Next: is the trial big enough?",
                    icon=":material/arrow_forward:",
                )
        with picture:
            show.heading("Are the arms alike?", "Standardised difference")
            show.table(work.balance(), "arms_compared")
        with details:
            if design.plan.strata:
                show.table(assignments.by_stratum(design, names), "strata")
            if network.n_edges:
                with section("Links between the arms, and the criterion τ", "links") as is_open:
                    if is_open:
                        show.table(tables.links_between(design, names), "links_between_arms")
                        show.notes([verdicts.about_tau(design), verdicts.about_draw(design)])
            if design.traces:
                with section("Progress of the search", "search_progress") as is_open:
                    if is_open:
                        show.chart(search_progress(design), "search")

        show.notes([assignments.about_rule(design), *map(assignments.without_flags, work.remarks())])
        with warnings:
            design_warnings(work)
            even_out_button(work.space, design)
