import networkx as nx
import pytest

from benchmarks.make_samples import as_graphml, sample_graphs
from netdesign_core.errors import InputError
from netdesign_core.network.generators import generate
from netdesign_core.network.samples import PAPER_NETWORKS, SAMPLES, load_sample
from netdesign_core.resources import SAMPLE_FOLDER

SIZES = {
    "worked_example": (5, 6),
    "erdos_renyi": (250, 583),
    "geometric": (250, 910),
    "preferential": (250, 249),
    "blocks_balanced": (250, 2137),
    "blocks_unbalanced": (250, 2541),
    "karate": (34, 78),
    "les_miserables": (77, 254),
    "florentine": (15, 20),
    "davis": (32, 89),
    "housing_synthetic": (278, 1193),
    "facebook_synthetic": (220, 576),
    "schools_synthetic": (600, 1537),
}


@pytest.mark.parametrize("key", SAMPLES)
def test_a_sample_has_its_published_size_and_is_what_networkx_reads(key):
    network, graph = load_sample(key), nx.read_graphml(SAMPLE_FOLDER / f"{key}.graphml")
    assert (network.n_units, network.n_edges) == SIZES[key]
    assert network.name == SAMPLES[key].label
    assert list(network.units) == list(graph)
    assert (network.adjacency != nx.to_scipy_sparse_array(graph, weight=None)).nnz == 0
    assert ("synthetic" in key) == ("synthetic" in network.name)


def test_the_worked_example_is_the_papers():
    network = load_sample("worked_example")
    assert "".join(network.units) == "abcde"
    edges = network.units[network.sources] + network.units[network.targets]
    assert list(edges) == ["ab", "ad", "bc", "cd", "ce", "de"]


@pytest.mark.parametrize("key", PAPER_NETWORKS)
def test_a_paper_network_is_what_its_recipe_generates(key):
    recipe = PAPER_NETWORKS[key]
    generated = generate(recipe.family, seed=recipe.seed, **recipe.parameters)
    assert generated.fingerprint == load_sample(key).fingerprint


def test_the_files_are_what_the_script_writes_and_each_is_credited():
    written = {f"{key}.graphml": as_graphml(graph) for key, graph in sample_graphs().items()}
    assert {file.name: file.read_text("utf-8") for file in SAMPLE_FOLDER.glob("*.graphml")} == written
    readme = (SAMPLE_FOLDER / "README.md").read_text("utf-8")
    assert all(f"`{name}`" in readme for name in written)


def test_an_unknown_sample_is_refused():
    with pytest.raises(InputError, match="must be one of worked_example"):
        load_sample("dolphins")
