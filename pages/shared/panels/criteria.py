"""The paper's three measures of a design: the balance of its arms, τ, and the bias of its estimates."""

from collections.abc import Sequence

import streamlit as st

from netdesign_core.charts.designs import balance_histograms, tau_by_design
from netdesign_core.text import tables
from pages.shared.state.work import Work
from pages.shared.widgets import show

_HEIGHT = 270


def balance_panel(work: Work, designs: Sequence[str] = (), fills: bool = False) -> None:
    comparison, names = work.comparison(designs), work.settings.arm_names
    title = f"Balance: arm sizes in {work.settings.replicates:,} draws of each design"
    show.heading(title, "Arm", "Replicates")
    key = work.comparison_key(designs), names
    show.shared_chart(lambda: balance_histograms(comparison, names, _HEIGHT), "balance", key, fills)


def tau_panel(work: Work, designs: Sequence[str] = (), fills: bool = False) -> None:
    comparison = work.comparison(designs)
    show.heading("The paper's design criterion τ, for each design", "τ")
    show.shared_chart(lambda: tau_by_design(comparison, _HEIGHT), "tau", work.comparison_key(designs), fills)


def bias_panel(work: Work, name: str = "bias") -> None:
    bias = work.headline_bias()
    show.heading("Bias in simulated trials", "Bias", "TTE, ATE and AIE", "Paper's formula and table")
    key = tables.bias_key(work.comparison(work.headline_designs()), not work.follows_paper)
    with st.container(key=name):
        show.table(bias, name, 1, key)
