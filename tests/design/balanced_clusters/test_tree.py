from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from netdesign_core.design.randomised.balanced_clusters.tree import cut
from netdesign_core.network.convert import as_network


def patches_of(network, size, strata=None):
    tree = cut(network.ties, np.zeros(network.n_units, int) if strata is None else strata)
    labels = np.empty(network.n_units, int)
    labels[tree.order] = np.isin(np.arange(network.n_units), tree.starts(size)).cumsum()
    return labels


def links_cut(network, labels):
    return int((labels[network.sources] != labels[network.targets]).sum())


def shuffled(graph):
    mixed = nx.Graph()
    mixed.add_nodes_from(np.random.default_rng(0).permutation(len(graph)).tolist())
    mixed.add_edges_from(nx.convert_node_labels_to_integers(graph).edges(data=True))
    return as_network(mixed)


@pytest.mark.parametrize("seed", range(8))
def test_the_first_cut_of_a_small_graph_is_within_a_link_of_the_best_even_one(seed):
    network = as_network(nx.random_regular_graph(3, 14, seed=seed))
    sides = (np.isin(np.arange(14), half) for half in combinations(range(14), 7))
    labels = patches_of(network, 7)
    assert np.bincount(labels)[1:].tolist() == [7, 7]
    assert links_cut(network, labels) <= min(links_cut(network, side) for side in sides) + 1


def test_a_ring_of_cliques_is_cut_between_its_cliques():
    network = shuffled(nx.ring_of_cliques(32, 9))
    assert links_cut(network, patches_of(network, 9)) == 32


def test_a_grid_is_cut_nearly_as_well_as_into_squares():
    network = shuffled(nx.grid_2d_graph(48, 48))
    labels = patches_of(network, 144)
    assert labels.max() == 16
    assert links_cut(network, labels) <= 1.15 * 6 * 48


def test_separate_villages_stay_whole():
    villages = [nx.connected_watts_strogatz_graph(size, 4, 0.3, seed=0) for size in [20, 22, 24, 26] * 8]
    network = shuffled(nx.disjoint_union_all(villages))
    assert links_cut(network, patches_of(network, 46)) == 0


def test_heavy_links_are_kept_in_preference_to_light_ones():
    graph = nx.circular_ladder_graph(16)
    nx.set_edge_attributes(graph, {(a, b): 1 if abs(a - b) == 16 else 50 for a, b in graph.edges}, "weight")
    network = as_network(graph)
    assert links_cut(network, patches_of(network, 16)) == 4
    assert links_cut(network, patches_of(network.using(weights=True), 16)) == 16


AWKWARD = {
    "pair": nx.path_graph(2),
    "star": nx.star_graph(3000),
    "complete": nx.complete_graph(70),
    "isolated": nx.compose(nx.empty_graph(2000), nx.path_graph(3)),
    "hubs": nx.barabasi_albert_graph(2000, 1, seed=0),
    "path": nx.path_graph(1500),
}


@pytest.mark.parametrize("name", AWKWARD)
def test_every_size_is_a_refinement_of_the_larger_ones_and_has_about_its_mean(name):
    network = as_network(AWKWARD[name])
    n = network.n_units
    tree = cut(network.ties, np.zeros(n, int))
    assert sorted(tree.order) == list(range(n))
    assert tree.count(1) == n
    for size in (size for size in (2, 8, 32) if 4 * size < n):
        assert set(tree.starts(2 * size)) <= set(tree.starts(size))
        assert n / size / 1.5 <= len(tree.starts(size)) <= 1.5 * n / size


def test_no_patch_crosses_strata_and_each_stratum_has_two():
    network = as_network(nx.cycle_graph(90))
    strata = np.random.default_rng(0).permutation(np.repeat([0, 1, 2, 3], [60, 25, 4, 1]))
    labels = patches_of(network, 45, strata)
    assert [len(set(labels[strata == each])) for each in range(4)] == [2, 2, 2, 1]
    assert labels.max() == 7
