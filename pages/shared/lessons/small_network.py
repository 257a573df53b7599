"""Picks a network that is small enough for a lesson."""

import streamlit as st

from netdesign_core.network.model import Network
from netdesign_core.network.samples import shared_sample
from pages.shared.state.work import Work

_SMALL_SAMPLES = ("worked_example", "florentine", "davis", "karate")


def small_network(work: Work, most_units: int, first: str) -> Network:
    networks = [shared_sample(key) for key in dict.fromkeys((first, *_SMALL_SAMPLES))] + [work.network]
    offered = {network.name: network for network in networks[::-1] if network.n_units <= most_units}
    names = list(dict.fromkeys(network.name for network in networks if network.name in offered))
    help_text = f"Your own network is offered too, if it has up to {most_units} units."
    return offered[st.selectbox("Network", names, width=260, help=help_text)]
