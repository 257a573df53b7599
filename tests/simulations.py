"""Simulations that the tests run briefly, and the benchmarks at length."""

from contextlib import suppress

import numpy as np

from netdesign_core import InputError, OutcomeModel, load_sample, optimize
from netdesign_core.design.precision import Exposed
from netdesign_core.effects.analysis.randomisation import Permutation
from netdesign_core.effects.analysis.spillover_test import spillover_test
from netdesign_core.effects.estimators.registry import estimate
from netdesign_core.effects.intervals.hc3 import hc3
from netdesign_core.effects.outcomes import draw_outcomes
from netdesign_core.effects.trials import Trials


def rejection_rate(method, trials, spillover, **options):
    """Of the randomisation test, when there is a direct effect and outcomes curve up with the degree."""
    network, rejected = options.pop("network", None) or load_sample("geometric"), 0
    options = {"acceptance": 0.5} | options
    for seed in range(trials):
        design = optimize(network, method=method, seed=seed, **options)
        noise = np.random.default_rng(seed).normal(size=network.n_units)
        outcomes = (
            network.degrees**2 / 8 + 5 * design.arms + spillover * (network.adjacency @ design.arms) + noise
        )
        constraints = design.rule.constraints
        drawn = _Brief(network, design.arms, constraints.pinned < 0, design.clusters, constraints.strata)
        acceptance = options["acceptance"] if method == "rerandomize" else 1
        with suppress(InputError):  # All of the redrawn clusters are in one arm, so nothing can be rejected.
            test = spillover_test(drawn, design.rule.regression(network), outcomes, seed, acceptance)
            rejected += test.p_value <= 0.05
    return rejected / trials


class _Brief(Permutation):
    redraws = 99


def detection_rate(network, comparison, design, effect, estimator="regression"):
    """How often the 95% interval for a total effect of this size leaves out zero."""
    exposed = Exposed.of(network, comparison.draws[design].arms, 2)
    outcomes = draw_outcomes(exposed, OutcomeModel(direct=effect, spillover=0), np.random.default_rng(0))
    estimates = estimate(Trials(exposed, outcomes.values, outcomes.baselines), [estimator], hc3)[estimator]
    return np.mean(estimates.p[:, 0, 0] < 0.05)
