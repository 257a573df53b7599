"""Why an ordinary A/B test misleads."""

import streamlit as st

from netdesign_core.charts.network import network_picture
from netdesign_core.charts.simulation import drifting_estimate
from netdesign_core.effects.simulation.lesson import DIRECT_EFFECT, NAIVE, SPILLOVERS, TRIALS, TRUTH, drift
from netdesign_core.network.samples import load_sample
from netdesign_core.study.settings import Settings
from pages.shared.state.work import Work
from pages.shared.widgets import show


def misleads(work: Work) -> None:
    club = work.on(load_sample("karate"), Settings(method="complete"))
    summary = st.container()
    spillover = st.select_slider(
        "Spillover from each treated friend", SPILLOVERS, 1.0, help=show.explain("Exposure")
    )
    answers = club.cached("Simulating the club", None, lambda runner: drift(club.network, runner))
    row = answers.loc[spillover]
    with summary:
        show.lead(
            f"Treating the whole club would raise the outcome by {row[TRUTH]:.1f}; an ordinary A/B test"
            f" reports {row[NAIVE]:.1f}."
        )
        show.text(
            f"The treatment gives {DIRECT_EFFECT:g} to whoever gets it, and a little to each of their"
            " friends. Treated and control have about as many treated friends, so comparing the two cancels"
            " the spillover out. Move the slider."
        )
    picture, lines = st.columns(2)
    with picture:
        show.chart(
            network_picture(
                club.network, club.layout(), club.design().arms, club.settings.arm_names, height=340
            ),
            "club",
        )
    with lines:
        show.chart(drifting_estimate(answers, spillover, 340), "drift")
    show.notes(
        [
            "Zachary's karate club, with half of its members treated at random. Each line is the mean of"
            f" {TRIALS} simulated trials."
        ]
    )
