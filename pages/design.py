"""Who gets what?"""

import streamlit as st

from netdesign_core.charts.designs import search_progress
from netdesign_core.charts.network import network_picture
from netdesign_core.design.likeness import likeness
from netdesign_core.study.exports import EXPORTS
from netdesign_core.text import tables, verdicts
from pages.shared import shell
from pages.shared.panels.constraints import constraints, pin_selection
from pages.shared.panels.downloads import assignment
from pages.shared.state.work import design_key
from pages.shared.widgets import show

with shell.page("design") as work:
    network, names = work.network, work.settings.arm_names
    summary = st.container()
    picture, details = st.columns([3, 2], gap="medium")
    downloads = details.container(horizontal=True, key="controls_downloads")
    with details.container(border=True, key="controls_constraints"):
        constraints(work.space)

    with summary, shell.guarded(work):
        design = work.design()
        show.lead(verdicts.about_design(design, names))
        show.notes(design.notes)
        with downloads:
            for suffix, export in EXPORTS.items():
                assignment(work, suffix, export.label, type="primary" if suffix == ".csv" else "secondary")

        with picture:
            with st.container(key="controls_find"):
                query = st.text_input(
                    "Find a unit",
                    placeholder="Find a unit by its name",
                    label_visibility="collapsed",
                    icon=":material/search:",
                )
            found = tables.find_units(design, names, query)
            ringed = (
                found.index if query else network.units.get_indexer([unit for unit, _ in design.plan.pins])
            )
            if query:
                show.notes([verdicts.about_found(found, query)])
            figure = network_picture(
                network,
                work.layout(),
                design.arms,
                names,
                height=560,
                highlight=ringed.tolist(),
                labels=network.n_units <= 20,
            )
            show.chart(figure, "design", on_select="rerun")
            pin_selection(work.space, show.selected_units("design"))
            if design.traces:
                show.heading("How the search went", "Restarts")
                show.chart(search_progress(design), "search")

        with details:
            show.heading("Links between the arms", "τ", "θ")
            show.table(
                tables.links_between(design, names), "links_between_arms", caption=verdicts.about_tau(design)
            )
            show.heading("Are the arms alike?", "Seed")
            alike = work.cached(
                "Comparing the arms", (design_key(design), names), lambda _: likeness(design, names)
            )
            show.table(tables.labelled(alike), "arms_compared", caption=verdicts.about_draw(design))
