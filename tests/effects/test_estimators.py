import itertools

import networkx as nx
import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from netdesign_core import compare
from netdesign_core.design.criteria.precision import ESTIMANDS, Exposed
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.effects.estimators.registry import ESTIMATORS, estimate
from netdesign_core.effects.estimators.weighting import exposure_chances
from netdesign_core.effects.intervals.hc3 import hc3
from netdesign_core.effects.trials import Trials
from netdesign_core.network.convert import as_network
from netdesign_core.network.samples import load_sample
from netdesign_core.runner import Runner
from tests import reference
from tests.graphs import random_network


@given(
    seed=st.integers(0, 10**6),
    n_arms=st.integers(2, 4),
    exposure=st.sampled_from(["count", "share", "both"]),
    with_baseline=st.booleans(),
    weights=st.booleans(),
    direction=st.sampled_from(["ignore", "names", "reaches"]),
)
def test_regression_agrees_with_statsmodels(seed, n_arms, exposure, with_baseline, weights, direction):
    network, influence, _ = random_network(seed, 70, 0.05, weights, direction)
    rng = np.random.default_rng(seed)
    arms, (outcomes, baselines) = rng.permutation(70) % n_arms, rng.normal(3, 2, (2, 70))
    trials = Trials(
        Regression(network, n_arms), Exposed.of(network, arms[None], n_arms), outcomes[None], baselines[None]
    )
    name = "regression" + f"_{exposure}" * (exposure != "count") + "_no_baseline" * (not with_baseline)
    ours = estimate(trials, [name], hc3)[name]

    matrix, contrasts = reference.design_matrix(influence, arms, n_arms, exposure)
    fitted = sm.OLS(outcomes, np.column_stack([matrix, baselines]) if with_baseline else matrix).fit(
        cov_type="HC3"
    )
    for (estimand, arm), contrast in contrasts.items():
        theirs = fitted.t_test(np.append(contrast, [0] * with_baseline))
        place = 0, list(ESTIMANDS).index(estimand), arm - 1
        assert (ours.values[place], ours.standard_errors[place]) == pytest.approx(
            (theirs.effect.item(), theirs.sd.item())
        )


@pytest.mark.parametrize("n_arms", [2, 3])
def test_horvitz_thompson_is_exactly_unbiased_over_all_assignments(n_arms):
    graph = nx.lollipop_graph(3, 3)
    network, linked = as_network(graph), nx.to_numpy_array(graph)
    draws = np.array(list(itertools.product(range(n_arms), repeat=6)), np.int8)
    own = np.random.default_rng(0).normal(size=6)

    def outcomes(arms):
        return own * (1 + arms) + (linked @ arms) ** 2

    trials = Trials(
        Regression(network, n_arms),
        Exposed.of(network, draws, n_arms),
        np.array([outcomes(arms) for arms in draws]),
        None,
        exposure_chances(network, draws, n_arms, 1.0, Runner()),
    )
    truth = [(outcomes(np.full(6, arm)) - outcomes(np.zeros(6))).mean() for arm in range(1, n_arms)]
    assert ESTIMATORS["horvitz_thompson"].estimate(trials).values[:, 0].mean(axis=0) == pytest.approx(truth)


def test_hajek_is_a_difference_of_weighted_means():
    network = load_sample("erdos_renyi")
    draws = compare(network, designs=["cluster"], replicates=50).draws["cluster"].arms
    outcomes, linked = np.random.default_rng(1).normal(size=250), network.adjacency.toarray()
    means = []
    for arm in (0, 1):
        inside = (draws == arm) & ((draws == arm) @ linked >= 0.75 * linked.sum(axis=0))
        means.append(np.average(outcomes[inside[0]], weights=1 / inside.mean(axis=0)[inside[0]]))
    trials = Trials(
        Regression(network, 2),
        Exposed.of(network, draws[:1], 2),
        outcomes[None],
        None,
        exposure_chances(network, draws, 2, 0.75, Runner()),
    )
    assert ESTIMATORS["hajek"].estimate(trials).values[0, 0, 0] == pytest.approx(means[1] - means[0])


def test_the_difference_in_means_is_welchs():
    arms, outcomes = np.arange(34) % 3, np.random.default_rng(2).normal(size=34)
    network = load_sample("karate")
    trials = Trials(Regression(network, 3), Exposed.of(network, arms[None], 3), outcomes[None])
    ours = estimate(trials, ["difference"], hc3)["difference"]
    theirs = stats.ttest_ind(outcomes[arms == 2], outcomes[arms == 0], equal_var=False)
    assert ours.values[0, 0, 1] / ours.standard_errors[0, 0, 1] == pytest.approx(theirs.statistic)
