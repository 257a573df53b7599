"""The exchange search, move by move."""

import time
from functools import partial

import streamlit as st

from netdesign_core.design.walkthrough import MAX_WALKTHROUGH_UNITS, WORKED_EXAMPLE_START, walkthrough
from netdesign_core.network.samples import shared_sample
from netdesign_core.study.settings import Settings
from netdesign_core.text import narration, tables
from pages.shared.lessons.small_network import small_network
from pages.shared.state.study_work import cache_key
from pages.shared.state.work import Work
from pages.shared.widgets import show

_SECONDS_A_MOVE = 1.5


def steps(work: Work) -> None:
    summary, bar = st.container(), st.container(horizontal=True, vertical_alignment="bottom")
    with bar:
        network = small_network(work, MAX_WALKTHROUGH_UNITS, "worked_example")
        is_example, settings = network is shared_sample("worked_example"), Settings()
        if not is_example:
            arms = st.number_input("Arms", 2, min(4, network.n_units), width=120, help=show.explain("Arm"))
            seed = st.number_input("Seed", 0, 9999, width=120, help=show.explain("Seed"))
            settings = Settings(arms=arms, seed=seed)
    lesson, key, names = work.on(network, settings), (cache_key(network), settings), settings.arm_names
    start = WORKED_EXAMPLE_START if is_example else None
    search = partial(walkthrough, network, settings.arms, settings.seed, start)
    moves = lesson.cached("Searching step by step", key, lambda runner: runner.call(search))

    def go(place: int, playing: bool = False) -> None:
        st.session_state["walk"] = (key, place, playing and place < len(moves) - 1)

    if st.session_state.get("walk", (None,))[0] != key:
        go(0)
    _, place, playing = st.session_state["walk"]
    at_end = place == len(moves) - 1
    with bar:
        button = partial(st.button, on_click=go)
        button("Back", icon=":material/skip_previous:", args=(place - 1,), disabled=place == 0)
        button("Next", icon=":material/skip_next:", args=(place + 1,), disabled=at_end, type="primary")
        label, icon = ("Pause", ":material/pause:") if playing else ("Play", ":material/play_arrow:")
        button(label, key="play", icon=icon, args=(0 if at_end else place, not playing))
        show.notes([f"Move {place} of {len(moves) - 1}"])

    step = moves[place]
    with summary:
        show.lead(narration.about_step(step, names, at_end))
    picture, numbers = st.columns(2, gap="medium")
    with picture:
        ringed = [] if step.unit is None else [step.unit]
        show.chart(lesson.picture(step.tried, height=380, highlight=ringed, labels=True), "walkthrough")
    with numbers:
        show.heading("Links between the arms", "τ")
        show.table(tables.links_between(step.tried, names), "links_between_arms")
        st.latex(narration.tau_filled_in(step.tried))
        show.notes([narration.HOW_TAU_READS])
    if playing:
        time.sleep(_SECONDS_A_MOVE)
        go(place + 1, True)
        st.rerun()
