import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import netdesign_core as nd
from benchmarks.make_samples import schools_results
from netdesign_core.cli import main
from netdesign_core.design.criteria.noise import realistic_noise
from netdesign_core.network.convert import as_network
from netdesign_core.resources import SAMPLE_FOLDER


def literal_covariance(network, friends, region):
    n = network.n_units
    average = (network.influence.toarray() + np.eye(n)) / (network.degrees[:, None] + 1)
    total = (1 - friends - region) * np.eye(n)
    for share, steps in ((friends, 1), (region, 16)):
        centred = (np.eye(n) - 1 / n) @ np.linalg.matrix_power(average, steps)
        centred /= np.linalg.norm(centred, axis=1, keepdims=True)
        total += share * centred @ centred.T
    return total


@pytest.mark.parametrize(
    ("likeness", "shares"), [("none", (0, 0)), ("usual", (0.23, 0.07)), ("stronger", (0.46, 0.14))]
)
def test_the_noise_has_the_covariance_of_its_formula(likeness, shares):
    network = nd.load_sample("karate").using(weights=True)
    noise = realistic_noise(network, np.random.default_rng(0), 20_000, likeness)
    assert np.cov(noise.T) == pytest.approx(literal_covariance(network, *shares), abs=0.035)


def test_where_everyone_is_everyones_friend_rounding_does_not_become_noise():
    noise = realistic_noise(as_network(nx.complete_graph(30)), np.random.default_rng(0), 2000)
    assert noise.var() == pytest.approx(0.7, abs=0.02)


@pytest.mark.parametrize(("method", "arms"), [("complete", 2), ("patches", 2), ("patches", 3)])
def test_the_promise_matches_weights_from_a_pseudo_inverse_and_the_exact_covariance(method, arms):
    network = nd.load_sample("geometric")
    design, d, weights = nd.optimize(network, method=method, arms=arms), network.degrees, []
    for draw in design.redraw(300, 5):
        columns, contrast = [np.ones(250), d], [0, 0]
        for arm in range(1, arms):
            count = network.adjacency @ (draw == arm)
            columns += [
                draw == arm,
                count,
                count / np.maximum(d, 1),
                (draw == arm) * (d - d.mean()) * (method == "patches"),
            ]
            contrast += [value * (arm == 1) for value in (1, d.mean(), (d > 0).mean(), 0)]
        weights.append(contrast @ np.linalg.pinv(np.column_stack(columns)))
    weights = np.array(weights)
    variance = ((weights @ literal_covariance(network, 0.23, 0.07)) * weights).sum(axis=1).mean()
    assert design.expected_size["tte"] == pytest.approx((1 + (arms - 1) ** 0.5) ** 2 / variance, rel=0.15)
    directions = weights / np.linalg.norm(weights, axis=1, keepdims=True)
    cosines = (directions @ directions.T)[np.triu_indices(300, 1)]
    assert design.coins["tte"] == pytest.approx(1 / np.square(cosines).mean(), rel=0.15)


def test_more_likeness_promises_less():
    design = nd.optimize(nd.load_sample("geometric"), method="patches")
    sizes = [
        design.expected_precision(each).expected_size["tte"]
        for each in ("none", "weaker", "usual", "stronger")
    ]
    assert 250 > sizes[0] > sizes[1] > sizes[2] > sizes[3]


def test_a_search_that_treats_one_whole_school_gets_both_warnings():
    graph = nx.disjoint_union_all(nx.gnm_random_graph(size, 3 * size, seed=0) for size in (30, 70))
    nx.set_node_attributes(graph, {unit: "small" if unit < 30 else "large" for unit in graph}, "school")
    design = nd.optimize(graph, goal="tte", shares=[0.7, 0.3], balance=0.1, effort=0.2)
    too_few, apart = design.warnings
    assert "not random enough" in too_few and "patches" in too_few
    assert 'far apart on "school"' in apart
    assert design.notes[-2:] == design.warnings


@pytest.mark.parametrize("method", ["patches", "complete"])
def test_a_sound_design_gets_no_warning(method):
    network = nd.load_sample("schools_synthetic")
    assert not any(
        nd.optimize(network, method=method, strata="school", seed=seed).warnings for seed in range(10)
    )


def test_the_command_gives_each_school_its_share_and_reports_the_expected_precision(tmp_path, capsys):
    flags = "--method patches --shares 0.7,0.3 --strata school --covariates gender,score --json --out"
    main(["design", "sample:schools_synthetic", *flags.split(), str(tmp_path / "arms.csv")])
    result, table = json.loads(capsys.readouterr().out), pd.read_csv(tmp_path / "arms.csv")
    assert table.groupby("school")["arm"].sum().tolist() == [36] * 5
    assert table["patch"].nunique() == result["patches"]["count"]
    assert list(result["coins"]) == list(result["expected_size"]) == ["tte", "ate", "aie"]
    assert any("After balancing" in note for note in result["notes"])
    assert table["arm"].equals(pd.read_csv(SAMPLE_FOLDER / "schools_synthetic_results.csv")["arm"])


def test_the_samples_results_are_what_the_script_writes():
    assert (SAMPLE_FOLDER / "schools_synthetic_results.csv").read_text("utf-8") == schools_results()


def test_whole_classes_without_links_between_them_are_warned_only_of_the_effect_that_they_hide():
    graph = nx.disjoint_union_all(nx.cycle_graph(5) for _ in range(40))
    nx.set_node_attributes(graph, {unit: f"class {unit // 5}" for unit in graph}, "class")
    total, direct = (nd.optimize(graph, method="cluster", clusters="class", goal=g) for g in ("tte", "ate"))
    assert total.warnings == ()
    assert "cannot estimate the direct effect" in direct.warnings[0]
