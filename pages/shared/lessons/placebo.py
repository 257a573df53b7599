"""Why the assignment must be random: trials in which nobody is treated."""

from functools import partial

import pandas as pd
import streamlit as st

from netdesign_core.charts.lessons import placebo_dots
from netdesign_core.effects.simulation.lesson import placebo_estimates
from netdesign_core.network.samples import shared_sample
from netdesign_core.text import narration
from netdesign_core.text.cards import Card
from pages.shared.state.work import Work
from pages.shared.widgets import show

_AT_FIRST = 20


def school_placebos(work: Work) -> dict[str, pd.DataFrame]:
    network = shared_sample("schools_synthetic")
    return work.cached("Running placebo trials", None, lambda runner: placebo_estimates(network, runner))


def placebo(work: Work) -> None:
    trials, state = school_placebos(work), st.session_state
    count, most = state.setdefault("placebos", _AT_FIRST), len(trials["patches"])
    show.lead(narration.about_placebos(trials, count))
    dots, side = st.columns([3, 2], gap="medium")
    with dots:
        show.chart(placebo_dots(trials, count), "placebo")
    with side:
        rates = {name: own["false_positive"][:count].mean() for name, own in trials.items()}
        show.cards(
            Card(
                narration.PLACEBO_DESIGNS[name],
                f"{rate:.0%} false positives",
                "The rate should be 5%",
                rate > 0.15,
            )
            for name, rate in rates.items()
        )
        with st.container(horizontal=True, gap="xsmall"):
            button = partial(st.button, on_click=state.__setitem__)
            for more in (1, 10, 100):
                button(f"Run {more}", args=("placebos", min(count + more, most)), disabled=count == most)
            button("Start again", args=("placebos", 1))
        show.notes(narration.WHY_RANDOM)
