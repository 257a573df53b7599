"""Why the draw must be random: trials in which nobody is treated."""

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
    piles, state = school_placebos(work), st.session_state
    count, most = state.setdefault("placebos", _AT_FIRST), len(piles["patches"])
    show.lead(narration.about_placebos(piles, count))
    dots, side = st.columns([3, 2], gap="medium")
    with dots:
        show.chart(placebo_dots(piles, count), "placebo")
    with side:
        rates = {name: pile["false_positive"][:count].mean() for name, pile in piles.items()}
        show.cards(
            Card(narration.PLACEBO_DESIGNS[name], f"{rate:.0%} false alarms", "It should be 5%", rate > 0.15)
            for name, rate in rates.items()
        )
        with st.container(horizontal=True, gap="xsmall"):
            for more in (1, 10, 100):
                total = min(count + more, most)
                st.button(
                    f"Run {more}",
                    on_click=state.__setitem__,
                    args=("placebos", total),
                    disabled=count == most,
                )
            st.button("Start again", on_click=state.__setitem__, args=("placebos", 1))
        show.notes(narration.WHY_RANDOM)
