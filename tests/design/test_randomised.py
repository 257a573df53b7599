import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import mahalanobis

from netdesign_core import compare, optimize
from netdesign_core.design.randomised.cluster import three_net
from netdesign_core.design.randomised.rerandomize import covariates, imbalance
from netdesign_core.network.convert import as_network
from netdesign_core.network.samples import PAPER_NETWORKS, load_sample


def test_the_three_net_matches_a_literal_one():
    graph = nx.gnp_random_graph(80, 0.03, seed=2)
    hops, centres = dict(nx.all_pairs_shortest_path_length(graph, 2)), []
    for unit in np.random.default_rng(5).permutation(80).tolist():
        if not any(unit in hops[centre] for centre in centres):
            centres.append(unit)
    nearest = [np.argmin([hops[centre].get(unit, 9) for centre in centres]) for unit in graph]
    assert three_net(as_network(graph), np.random.default_rng(5)).tolist() == nearest


@pytest.mark.parametrize("clusters", ["3-net", "modularity"])
def test_a_cluster_shares_one_arm(clusters):
    frame = optimize(load_sample("geometric"), method="cluster", clusters=clusters, arms=3).to_frame()
    assert frame.groupby("cluster")["arm"].nunique().max() == 1
    assert frame["arm"].nunique() == 3


def test_covariates_and_distance_match_networkx_and_scipy():
    graph = nx.Graph(nx.karate_club_graph().edges)
    values = np.array(
        [
            list(dict(each).values())
            for each in (graph.degree, nx.average_neighbor_degree(graph), nx.clustering(graph))
        ]
    ).T
    network, arms = as_network(graph), (np.arange(34) < 12).astype(np.int8)
    assert covariates(network) == pytest.approx(values)
    distance = mahalanobis(
        values[:12].mean(axis=0), values[12:].mean(axis=0), np.linalg.inv(np.cov(values.T))
    )
    assert imbalance(network, arms, 2) == pytest.approx(distance**2 * 12 * 22 / 34)


def test_rerandomised_draws_are_among_the_best_tenth_of_complete_ones():
    network = load_sample("erdos_renyi")
    draws = compare(network, designs=["rerandomize", "complete"], replicates=600, arms=3).draws
    accepted, plain = ([imbalance(network, arms, 3) for arms in each.arms] for each in draws.values())
    assert np.mean(np.array(plain) <= max(accepted)) == pytest.approx(0.1, abs=0.05)


@pytest.mark.parametrize("method", ["bernoulli", "complete", "rerandomize", "cluster"])
def test_randomised_designs_follow_shares_and_pins(method):
    options = {"designs": [method], "shares": [0.8, 0.2], "pins": {"7": 1, "8": 0}}
    draws = compare(load_sample("geometric"), **options).draws[method]
    assert draws.shares[:, 1].mean() == pytest.approx(0.2, abs=0.03)
    assert (draws.arms[:, [7, 8]] == [1, 0]).all()


@pytest.mark.parametrize("name", PAPER_NETWORKS)
def test_the_designs_rank_on_tau_and_balance_as_expected(name):
    table = compare(load_sample(name), replicates=200).table
    tau, spread = table["log_tau"], table["share_sd"]
    assert tau["published"] > max(tau["rerandomize"], tau["bernoulli"])
    assert tau["rerandomize"] == pytest.approx(tau["bernoulli"], abs=0.04)
    assert min(tau["rerandomize"], tau["bernoulli"]) > tau["cluster"]
    assert 0 == spread["rerandomize"] < spread["published"] < spread["bernoulli"] < spread["cluster"]


def test_a_design_that_the_network_does_not_allow_is_left_out_with_its_reason():
    comparison = compare(nx.complete_graph(8), replicates=5)
    assert set(comparison.left_out) == {"aimed", "cluster"}
    assert "too few" in comparison.left_out["cluster"]
