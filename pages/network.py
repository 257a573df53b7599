"""Did it read my data right?"""

import streamlit as st

from netdesign_core.charts.network import degree_histogram
from netdesign_core.network.fetch import credit_for
from netdesign_core.network.samples import SAMPLES
from netdesign_core.text import verdicts
from pages.shared import shell
from pages.shared.panels.column_roles import roles_on_preview
from pages.shared.panels.reading_report import first_rows, radius_choice, reading_report
from pages.shared.panels.sources import sources, weights_and_directions
from pages.shared.widgets import show
from pages.shared.widgets.colour_menu import colour_menu

with shell.page("network") as work:
    space, network = work.space, work.space.current.latest
    work = work.on(network, work.settings)
    show.lead(verdicts.about_network(network.name, work.summary()))
    with st.container():  # Always there, so that the tabs below keep their place and their state.
        radius_choice(space)
        roles_on_preview(space)
    inputs, picture = st.columns(2, gap="medium")
    with inputs:
        with st.container(border=True, key="controls_sources"):
            sources(space)
        reading_report(space)
        weights_and_directions(space)
    with picture:
        with st.container(key="controls_colour"):
            colour_by = colour_menu(network, "nothing")
        show.chart(work.picture_without_arms(height=430, colour_by=colour_by), "network")
        if space.source.origin.kind == "sample":
            show.notes([SAMPLES[space.source.origin.name].description])
        else:
            show.notes([credit_for(space.source.origin.name)])
    if network.n_edges:
        with inputs:
            show.heading("How many neighbours units have", "Link")
            show.chart(degree_histogram(network, 220), "neighbours")
    first_rows(space)
