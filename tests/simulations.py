"""Simulations that the tests run briefly, and the benchmarks at length."""

from contextlib import suppress

import numpy as np

from netdesign_core import InputError, OutcomeModel, load_sample, optimize
from netdesign_core.design.precision import Exposed
from netdesign_core.effects.analysis.results import Results
from netdesign_core.effects.analysis.spillover_test import spillover_test
from netdesign_core.effects.estimators.registry import estimate
from netdesign_core.effects.intervals.hc3 import hc3
from netdesign_core.effects.outcomes import draw_outcomes
from netdesign_core.effects.trials import Trials


def rejection_rate(method, trials, spillover, acceptance=0.5, redraws=99):
    """Of the randomisation test, when there is a direct effect and outcomes rise with the degree."""
    network, rejected = load_sample("geometric"), 0
    for seed in range(trials):
        design = optimize(network, method=method, seed=seed, acceptance=acceptance)
        noise = np.random.default_rng(seed).normal(size=250)
        outcomes = network.degrees + 5 * design.arms + spillover * (network.adjacency @ design.arms) + noise
        results = Results(
            network, design.arms, ("0", "1"), outcomes, None, np.ones(250, bool), design.clusters, False, ()
        )
        with suppress(InputError):  # All of the redrawn clusters are in one arm, so nothing can be rejected.
            rejected += spillover_test(results, method, seed, acceptance, redraws).p_value <= 0.05
    return rejected / trials


def detection_rate(network, comparison, design, effect, estimator="regression"):
    """How often the 95% interval for a total effect of this size leaves out zero."""
    exposed = Exposed.of(network, comparison.draws[design].arms, 2)
    outcomes = draw_outcomes(exposed, OutcomeModel(direct=effect, spillover=0), np.random.default_rng(0))
    estimates = estimate(Trials(exposed, outcomes.values, outcomes.baselines), [estimator], hc3)[estimator]
    return np.mean(estimates.p[:, 0, 0] < 0.05)
