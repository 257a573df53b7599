import json
import math
from pathlib import Path
from random import Random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

from netdesign_core.errors import InputError
from netdesign_core.network import random_links, small_links
from netdesign_core.network.generators import FAMILIES, generate
from netdesign_core.study.origin import Origin

RELEASED = json.loads(Path(__file__).with_name("released_recipes.json").read_text())
LARGE = {
    "erdos_renyi": {"n": 3000, "p": 0.004},
    "geometric": {"n": 3000, "radius": 0.03},
    "preferential": {"n": 3000, "links": 3},
    "blocks": {"sizes": (1500, 1000, 500), "within": 0.01, "between": 0.001},
    "small_world": {"n": 3000, "neighbours": 8, "rewire": 0.2},
    "groups": {"groups": 100, "size": 30, "friends": 6},
}


def pairs(network):
    return set(zip(network.sources.tolist(), network.targets.tolist(), strict=True))


def is_binomial(count, trials, chance):
    return abs(count - trials * chance) < 4 * math.sqrt(trials * chance * (1 - chance))


@pytest.mark.parametrize(
    ("family", "seed", "edges"),
    [("erdos_renyi", 58, 583), ("geometric", 138, 910), ("preferential", 7, 249), ("blocks", 80, 2137)],
)
def test_the_defaults_give_the_papers_edge_counts(family, seed, edges):
    network = generate(family, seed=seed)
    assert list(network.units) == [str(unit) for unit in range(250)]
    assert network.n_edges == edges


@pytest.mark.parametrize("recipe", RELEASED)
def test_every_recipe_gives_the_released_network(recipe):
    assert Origin.from_recipe(recipe).build().fingerprint[:16] == RELEASED[recipe]


@pytest.mark.skipif(
    not nx.__version__.startswith("3.6"), reason="later versions of NetworkX draw differently"
)
@given(st.integers(0, 2**64 - 1), st.integers(6, 70), st.sampled_from([0.1, 0.5, 1.0]), st.integers(1, 5))
def test_a_small_network_is_the_one_that_networkx_draws(seed, n, chance, links):
    sizes, between = [n, links, 9], links % 3 / 2
    chances = np.where(np.eye(3), chance, between).tolist()
    for ours, theirs in (
        (small_links.erdos_renyi(Random(seed), n, chance), nx.gnp_random_graph(n, chance, seed)),
        (small_links.geometric(Random(seed), n, chance), nx.random_geometric_graph(n, chance, seed=seed)),
        (small_links.preferential(Random(seed), n, links), nx.barabasi_albert_graph(n, links, seed)),
        (
            small_links.blocks(Random(seed), sizes, chance, between),
            nx.stochastic_block_model(sizes, chances, seed=seed),
        ),
        (
            small_links.small_world(Random(seed), links + 4, 4, chance),
            nx.watts_strogatz_graph(links + 4, 4, chance, seed),
        ),
    ):
        assert sorted(map(sorted, ours)) == sorted(map(sorted, theirs.edges))


@pytest.mark.parametrize("family", FAMILIES)
def test_the_seed_decides_a_large_network(family):
    first, again, other = (pairs(generate(family, seed=seed, **LARGE[family])) for seed in (1, 1, 2))
    assert first == again != other


def test_every_pair_is_equally_likely():
    rng, counts = np.random.default_rng(0), np.zeros((6, 6))
    for _ in range(2000):
        np.add.at(counts, random_links.erdos_renyi(rng, 6, 0.3), 1)
    assert not np.tril(counts).any()
    assert all(is_binomial(count, 2000, 0.3) for count in counts[np.triu_indices(6, 1)])


def test_pairs_stay_in_range_at_the_largest_size():
    lower, higher = random_links.erdos_renyi(np.random.default_rng(0), 2_000_000, 1e-8)
    assert np.all((lower >= 0) & (lower < higher) & (higher < 2_000_000))
    assert is_binomial(len(lower), math.comb(2_000_000, 2), 1e-8)


def test_certain_links_give_complete_graphs():
    assert generate("erdos_renyi", n=600, p=1).n_edges == math.comb(600, 2)
    assert generate("blocks", sizes=[500, 101], within=0, between=1).n_edges == 500 * 101


def test_large_blocks_have_their_chances_within_and_between():
    network, sizes = generate("blocks", **LARGE["blocks"]), LARGE["blocks"]["sizes"]
    block, counts = np.repeat(range(3), sizes), np.zeros((3, 3))
    np.add.at(counts, (block[network.sources], block[network.targets]), 1)
    for one in range(3):
        assert is_binomial(counts[one, one], math.comb(sizes[one], 2), 0.01)
        for other in range(one):
            assert is_binomial(counts[other, one], sizes[one] * sizes[other], 0.001)


def test_a_large_geometric_network_links_exactly_the_close_pairs():
    close = pdist(np.random.default_rng(4).random((700, 2))) <= 0.05
    expected = set(map(tuple, np.transpose(np.triu_indices(700, 1))[close].tolist()))
    assert pairs(generate("geometric", seed=4, n=700, radius=0.05)) == expected


def test_large_preferential_attachment_follows_the_known_degree_law():
    network = generate("preferential", n=20_000, links=3)
    assert network.n_edges == 3 * (20_000 - 3)
    for degree in (3, 4, 8):
        law = 2 * 3 * 4 / (degree * (degree + 1) * (degree + 2))
        assert np.mean(network.neighbour_counts == degree) == pytest.approx(law, abs=0.01)


def test_a_large_small_world_rewires_its_share_of_the_ring():
    network = generate("small_world", **LARGE["small_world"])
    apart = network.targets - network.sources
    assert is_binomial(np.sum(np.minimum(apart, 3000 - apart) > 4), 12_000, 0.2)


@pytest.mark.parametrize(("n", "neighbours"), [(3000, 8), (501, 400), (501, 500), (502, 500)])
def test_rewiring_loses_no_link(n, neighbours):
    assert generate("small_world", n=n, neighbours=neighbours, rewire=1).n_edges == n * neighbours // 2


@pytest.mark.parametrize(
    ("family", "settings", "words"),
    [
        ("lattice", {}, "The family must be one of"),
        ("erdos_renyi", {"radius": 0.1}, "must be one of n, p"),
        ("erdos_renyi", {"n": 2.5}, "whole number"),
        ("erdos_renyi", {"p": math.nan}, "from 0 to 1"),
        ("erdos_renyi", {"seed": -1}, "The seed"),
        ("erdos_renyi", {"p": 0}, "no links"),
        ("erdos_renyi", {"n": 1000, "p": 5e-324}, "no links"),
        ("erdos_renyi", {"n": 10**6}, "the limit is"),
        ("geometric", {"n": 10**6}, "the limit is"),
        ("geometric", {"n": 1000, "radius": 0}, "no links"),
        ("preferential", {"n": 5, "links": 5}, "fewer links"),
        ("blocks", {"sizes": "50,50"}, "must be a list"),
        ("blocks", {"sizes": []}, "must be a list"),
        ("blocks", {"sizes": [5, 0]}, "whole number"),
        ("blocks", {"sizes": [2 * 10**6] * 2, "within": 0, "between": 0}, "units, and the limit"),
        ("small_world", {"neighbours": 5}, "even"),
        ("small_world", {"n": 6}, "among 6 units"),
    ],
)
def test_bad_settings_get_a_sentence(family, settings, words):
    with pytest.raises(InputError, match=words):
        generate(family, **settings)
