import networkx as nx
import numpy as np
import pytest

import netdesign_core as nd
from netdesign_core.design.diagnostics.recommend import recommended_plan
from netdesign_core.design.plan import assign_alike, make_plan
from netdesign_core.network.convert import as_network
from netdesign_core.runner import Runner


def gain(network, goal="tte", **options):
    design = nd.optimize(network, method="patches", goal=goal, **options)
    assert design.coins[goal] >= 8
    return design.expected_size[goal] / nd.optimize(network, method="complete", **options).expected_size[goal]


@pytest.mark.parametrize(
    ("sample", "options"),
    [
        ("geometric", {}),
        ("geometric", {"goal": "aie"}),
        ("housing_synthetic", {"arms": 3}),
        (
            "schools_synthetic",
            {"shares": [0.7, 0.3], "strata": ["school"], "covariates": ["gender", "score"]},
        ),
    ],
)
def test_the_chosen_patches_have_enough_coins_and_beat_complete_randomisation(sample, options):
    assert gain(nd.load_sample(sample), **options) > 1.5


def test_the_choice_is_nearly_the_best_of_a_grid_of_settings():
    network = nd.load_sample("geometric")
    designs = [
        nd.optimize(network, method="patches", patch_size=size, pairing=pairing)
        for size in (4, 8, 16, 32)
        for pairing in ("paired", "unpaired")
    ]
    best = max(design.expected_size["tte"] for design in designs if design.coins["tte"] >= 8)
    assert nd.optimize(network, method="patches").expected_size["tte"] > 0.85 * best


@pytest.mark.parametrize("direction", ["names", "reaches"])
def test_patches_help_where_nearly_everyone_names_as_many_friends(direction):
    graph = nx.DiGraph((unit, (unit + step) % 300) for unit in range(300) for step in (1, 2, 3))
    graph.remove_edges_from((unit, unit + 1) for unit in range(0, 300, 40))
    assert gain(as_network(graph).using(direction=direction)) > 2


def test_the_goal_tau_means_the_total_effect():
    network = nd.load_sample("geometric")
    design = nd.optimize(network, method="patches")
    assert (design.arms == nd.optimize(network, method="patches", goal="tte").arms).all()
    assert assign_alike(design.plan, make_plan(method="patches", goal="tte"))


@pytest.mark.parametrize(
    ("sample", "goal", "method"),
    [("geometric", "tau", "patches"), ("geometric", "ate", "complete"), ("florentine", "tte", "complete")],
)
def test_complete_randomisation_is_recommended_for_the_direct_effect_and_on_tiny_networks(
    sample, goal, method
):
    plan = make_plan(goal=goal, shares=[0.6, 0.4], seed=3)
    found = recommended_plan(nd.load_sample(sample), plan, Runner())
    assert (found.method, found.shares, found.seed, found.balance) == (method, (0.6, 0.4), 3, None)


@pytest.mark.parametrize("graph", [nx.path_graph(2), nx.complete_graph(40), nx.star_graph(100)])
def test_a_network_that_cannot_show_the_effect_gets_a_complete_randomisation_and_says_so(graph):
    design = nd.optimize(graph, method="patches", goal="tte")
    assert design.patches.is_complete_randomisation
    assert np.ptp(design.sizes) <= 1
    assert design.expected_size["tte"] == 0
    assert "cannot estimate" in design.warnings[0]


def test_given_settings_are_kept_even_with_too_few_effective_clusters():
    design = nd.optimize(nd.load_sample("geometric"), method="patches", patch_size=125, pairing="paired")
    assert design.patches.summary == {"count": 2, "patch_size": 125, "pairing": "paired", "purity": 1}
    assert 'leave "Cluster size"' in design.warnings[0]
    with pytest.raises(nd.InputError, match="at most 125"):
        nd.optimize(nd.load_sample("geometric"), method="patches", patch_size=126)
