import networkx as nx
import numpy as np
import pytest

from netdesign_core import load_sample, read_network
from netdesign_core.effects.simulation.lesson import hand_trial, placebo_estimates
from netdesign_core.runner import Runner


def test_a_trial_by_hand_matches_counting_on_a_star():
    trial = hand_trial(read_network(nx.star_graph(3)), {0}, spillover=0.5)
    assert trial.received.tolist() == [0, 0.5, 0.5, 0.5]
    assert (trial.truth, trial.difference) == pytest.approx((2 + 0.5 * 6 / 4, 2 - 0.5))
    assert np.isnan(hand_trial(read_network(nx.star_graph(3)), set(), 0.5).difference)


def test_patches_keep_to_their_false_alarms_and_a_frozen_design_does_not():
    piles = placebo_estimates(load_sample("schools_synthetic"), Runner())
    assert 0.02 < piles["patches"]["false_positive"].mean() < 0.09
    assert piles["frozen"]["false_positive"].mean() > 0.25
