import pickle

import networkx as nx
import numpy as np
import pytest

import netdesign_core as nd
from netdesign_core.errors import InputError
from netdesign_core.network import limits
from netdesign_core.network.model import Network


@pytest.fixture
def arrows():
    return Network.from_links(list("abc"), [0, 0, 1, 1, 2], [1, 1, 0, 2, 2], [1, 1, 1, 3, 9], directed=True)


def test_the_adjacency_matrix_is_that_of_the_simple_graph_in_networkx():
    sources, targets = np.random.default_rng(0).integers(0, 12, (2, 60))
    graph = nx.empty_graph(12)
    graph.add_edges_from((a, b) for a, b in zip(sources, targets, strict=True) if a != b)
    for directed in (False, True):
        network = Network.from_links([str(node) for node in graph], sources, targets, directed=directed)
        np.testing.assert_array_equal(network.adjacency.toarray(), nx.to_numpy_array(graph))
        assert network.n_edges == graph.number_of_edges()
        assert network.degrees.tolist() == [degree for _, degree in graph.degree]


def test_repeats_add_their_weights_and_self_loops_go(arrows):
    assert list(zip(arrows.sources, arrows.targets, arrows.weights, strict=True)) == [
        (0, 1, 2),
        (1, 0, 1),
        (1, 2, 3),
    ]


def test_influence_follows_the_chosen_direction_and_has_a_mean_of_one(arrows):
    names = np.array([[0, 2, 0], [1, 0, 3], [0, 0, 0]]) / 2
    np.testing.assert_allclose(arrows.using(weights=True, direction="names").influence.toarray(), names)
    np.testing.assert_allclose(arrows.using(weights=True, direction="reaches").influence.toarray(), names.T)
    np.testing.assert_allclose(arrows.using(weights=True).influence.toarray(), (names + names.T) / 1.5)


def test_weights_and_directions_cannot_be_used_where_there_are_none():
    network = Network.from_links(["a", "b"], [0], [1])
    with pytest.raises(InputError, match="no weights"):
        network.using(weights=True)
    with pytest.raises(InputError, match="no direction"):
        network.using(direction="names")


def test_the_fingerprint_follows_the_links_as_they_are_used(arrows):
    assert arrows.fingerprint == Network.from_links(list("abc"), [2, 1], [1, 0]).fingerprint
    assert arrows.fingerprint != arrows.using(direction="names").fingerprint


def test_a_pickled_network_leaves_its_matrices_behind(arrows):
    size = len(pickle.dumps(arrows))
    assert arrows.n_edges == 2
    copy = pickle.loads(pickle.dumps(arrows))
    assert len(pickle.dumps(arrows)) == size
    assert copy.fingerprint == arrows.fingerprint


def test_too_many_units_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNITS", 1)
    with pytest.raises(InputError, match="2 units"):
        Network.from_links(["a", "b"], [0], [1])


def test_strata_follow_an_edit_of_the_attributes():
    network = nd.load_sample("schools_synthetic")
    before = nd.optimize(network, method="complete", strata=["school"])
    network.attributes["school"] = np.arange(600) // 2
    after = nd.optimize(network, method="complete", strata=["school"])
    assert (after.arms[::2] != after.arms[1::2]).all()
    assert (before.arms[::2] == before.arms[1::2]).any()


def test_a_column_follows_an_edit_of_one_cell():
    network = nd.load_sample("karate")
    assert network.column("club") is network.column("club")
    network.attributes.loc[0, "club"] = "Neither"
    network.attributes.loc[1, "club"] = None
    assert network.column("club").labels.tolist() == ["Mr. Hi", "Neither", "Officer"]
    assert np.flatnonzero(network.column("club").is_blank).tolist() == [1]


def test_a_snapshot_shares_the_links_and_keeps_its_attributes():
    network = nd.load_sample("karate")
    network.attributes["age"] = np.arange(34.0)
    snapshot = network.snapshot()
    network.attributes.loc[0, "club"] = "Neither"
    assert len(network.column("club").labels) == 3
    assert len(snapshot.column("club").labels) == 2
    assert snapshot.attributes.loc[0].tolist() == ["Mr. Hi", "0"]
    assert snapshot.adjacency is network.adjacency


def test_an_edit_reaches_neither_a_later_sample_nor_a_weighted_network():
    network = nd.load_sample("les_miserables")
    weighted = nd.read_network(network, weights=True)
    network.attributes["mine"] = "x"
    network.adjacency.data[:] = 0
    network.weights[:] = 1
    later = nd.load_sample("les_miserables")
    assert "mine" not in later.attributes and "mine" not in weighted.attributes
    assert later.adjacency.sum() == 2 * 254 and later.weights.max() == 31


def test_attributes_with_a_row_too_many_are_refused():
    network = nd.load_sample("karate")
    network.attributes.loc[34] = "Officer"
    with pytest.raises(InputError, match="in the units' order"):
        nd.optimize(network, method="complete", strata=["club"])
