"""Spillover itself, and why it misleads an ordinary A/B test."""

import streamlit as st

from netdesign_core.charts.lessons import spillover_picture, truth_and_estimate
from netdesign_core.charts.simulation import drifting_estimate
from netdesign_core.effects.simulation.lesson import DIRECT_EFFECT, SPILLOVERS, TRIALS, drift, hand_trial
from netdesign_core.network.samples import shared_sample
from netdesign_core.study.settings import Settings
from netdesign_core.text import narration
from pages.shared.state.work import Work
from pages.shared.widgets import show
from pages.shared.widgets.controls import section

FIRST_TREATED = frozenset({0})
_ABOUT_TREATMENT = (
    f"The treatment raises a person's outcome by {DIRECT_EFFECT:g}, and each of their friends' by the"
    " spillover. So the controls gain too, and comparing the arms cancels the spillover out."
)
_ABOUT_DRIFT = (
    f"The network is Zachary's karate club, with half of its members treated at random. Each"
    f" estimate is the mean of {TRIALS} trials."
)


def karate_club(work: Work) -> Work:
    return work.on(shared_sample("karate"), Settings(method="complete"))


def spillover(work: Work) -> None:
    club, state = karate_club(work), st.session_state
    treated = state.setdefault("treated", FIRST_TREATED)
    half = frozenset(club.design().arms.nonzero()[0].tolist())
    summary = st.container()
    picture, side = st.columns([3, 2], gap="medium")
    with side:
        bars = st.container()
        strength = st.select_slider(
            "Spillover from each treated friend",
            SPILLOVERS,
            1.0,
            key="spillover_strength",
            help=show.explain("Exposure"),
            persist_state="session",
        )
        with st.container(horizontal=True):
            for label, chosen in (("Treat half at random", half), ("Treat nobody", frozenset())):
                st.button(label, on_click=state.__setitem__, args=("treated", chosen))
        show.notes([_ABOUT_TREATMENT])
    trial = hand_trial(club.network, treated, strength)
    with summary:
        show.lead(narration.about_hand_trial(trial))
        show.text("Click someone to treat them. The darker a person is, the more spillover they receive.")
    with bars:
        show.chart(truth_and_estimate(trial), "truth")
    with picture:
        show.chart(
            spillover_picture(club.network, club.layout(), trial),
            "club",
            on_select=lambda: state.update(treated=treated ^ frozenset(show.selected_units("club"))),
            modes=("points",),
        )
    with section("Over many trials, as the spillover grows", "drift") as is_open:
        if is_open:
            answers = club.cached("Simulating the club", None, lambda runner: drift(club.network, runner))
            show.chart(drifting_estimate(answers, strength, 340), "drift")
            show.notes([_ABOUT_DRIFT])
