"""Designs that leave some units outside the trial."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import netdesign_core as nd
from netdesign_core.cli import main
from netdesign_core.design.constraints.eligible import yes_no_columns
from netdesign_core.errors import InputError, Question
from tests.design.villages import villages

PLANS = [
    {},
    {"goal": "tte", "effort": 0.01},
    {"method": "complete", "arms": 3, "covariates": ["age"]},
    {"method": "bernoulli"},
    {"method": "rerandomize"},
    {"method": "cluster"},
    {"method": "cluster", "clusters": "village", "strata": ["district"]},
    {"method": "cluster", "clusters": "village", "saturations": [0, 0.5]},
    {"method": "patches", "patch_size": 5, "strata": ["district"]},
]


def is_poor(network):
    return (network.attributes["poor"] == "yes").to_numpy()


def poor_only(network):
    """The network of the eligible, made by way of NetworkX."""
    return as_graph(network, is_poor(network))


def as_graph(network, kept):
    graph = nx.Graph()
    graph.add_nodes_from(zip(network.units[kept], network.attributes[kept].to_dict("records"), strict=True))
    links = zip(network.units[network.sources], network.units[network.targets], strict=True)
    graph.add_edges_from(link for link in links if all(unit in graph for unit in link))
    return graph


@pytest.mark.parametrize("options", PLANS, ids=str)
def test_it_is_the_design_of_the_eligible_alone(options, tmp_path):
    network = villages()
    poor = is_poor(network)
    design, alone = (
        nd.optimize(network, eligible="poor", **options),
        nd.optimize(poor_only(network), **options),
    )
    assert (design.eligible == poor).all() and not design.arms[~poor].any()
    assert (design.arms[poor] == alone.arms).all() and design.sizes == alone.sizes
    assert design.log_tau == pytest.approx(alone.log_tau) and design.coins == pytest.approx(alone.coins)
    assert design.notes == alone.notes
    draws = design.redraw(3, 1)
    assert not draws[:, ~poor].any() and (draws[:, poor] == alone.redraw(3, 1)).all()

    nd.Study(design).save(tmp_path / "s.netdesign")
    opened = nd.Study.open(tmp_path / "s.netdesign").design
    pd.testing.assert_frame_equal(opened.to_frame(), design.to_frame())
    assert (opened.redraw(3, 1) == draws).all()


@pytest.mark.parametrize("seed", range(5))
def test_shares_and_strata_refer_to_the_eligible(seed):
    network = villages(10, seed)
    options = {"method": "complete", "shares": [0.7, 0.3], "strata": ["district"], "seed": seed}
    design = nd.optimize(network, eligible="poor", **options)
    frame = design.to_frame(["Control", "Cash"])
    assert set(frame.loc[frame["poor"] == "no", "arm_name"]) == {"Not in the trial"}
    treated = frame[frame["poor"] == "yes"].groupby("district")["arm"]
    assert (abs(treated.sum() - 0.3 * treated.size()) < 1).all()
    assert np.allclose(design.chances[1], 0.3 * is_poor(network))
    assert abs(design.redraw(2000, 0).mean(axis=0) - design.chances[1]).max() < 0.045


@pytest.mark.parametrize("weights", [False, True])
def test_the_regression_counts_only_neighbours_in_the_trial(weights):
    network = villages().using(weights=weights)
    design, poor = nd.optimize(network, method="complete", eligible="poor"), is_poor(network)
    matrix = network.influence.toarray() * poor
    degrees, outcomes = matrix.sum(axis=1), np.random.default_rng(0).normal(size=network.n_units)
    columns = np.column_stack([np.ones(len(poor)), degrees, design.arms, matrix @ design.arms])
    fit, contrast = sm.OLS(outcomes[poor], columns[poor]).fit(), np.array([0, 0, 1, degrees[poor].mean()])
    assert design.variances["tte"] == pytest.approx(contrast @ fit.normalized_cov_params @ contrast)
    solved = design.rule.regression(network).solve(design.arms[None])
    assert solved.estimates(outcomes[None, poor])[0, 0, 0] == pytest.approx(contrast @ fit.params)


def test_true_effects_and_power_are_those_of_the_eligible():
    network = villages(20)
    graph = poor_only(network)
    simulation = nd.simulate(network, method="complete", eligible="poor")
    mean_degree = 2 * graph.number_of_edges() / len(graph)
    assert simulation.true_value("tte") == pytest.approx(5 + 5 * mean_degree, rel=0.01)
    pd.testing.assert_frame_equal(simulation.table, nd.simulate(graph, method="complete").table)
    options = {"method": "complete", "lost": 0.1, "rehearse": "age"}
    answer, alone = nd.power(network, eligible="poor", **options), nd.power(graph, **options)
    pd.testing.assert_frame_equal(answer.table, alone.table)
    assert answer.rehearsals == alone.rehearsals and answer.alternatives.n_units == len(graph)


def test_an_outsider_keeps_its_groups_cluster_and_saturation():
    options = {"method": "cluster", "clusters": "village", "saturations": [0.2, 0.9]}
    frame = nd.optimize(villages(), eligible="poor", **options).to_frame()
    assert (frame.groupby("village")[["cluster", "saturation"]].nunique(dropna=False) == 1).all(axis=None)
    assert frame["cluster"].nunique() == 12
    assert set(frame.loc[frame["saturation"].isna(), "village"]) == {"v11"}


def test_a_column_of_all_yes_changes_no_arm():
    network = villages()
    network.attributes["all"] = 1
    design = nd.optimize(network, method="complete", eligible="all")
    assert (design.arms == nd.optimize(network, method="complete").arms).all()
    assert "nobody is outside" in design.remarks[0] and yes_no_columns(network) == ["poor"]


def test_blanks_get_a_question_and_other_values_an_error():
    network = villages()
    network.attributes.loc[:5, "poor"] = ["", "", "TRUE", "1", "N", "0"]
    design = nd.optimize(network, method="complete", eligible="Poor")
    assert design.eligible[:6].tolist() == [False, False, True, True, False, False]
    assert isinstance(design.notes[0], Question) and "blank for 2 units" in design.notes[0]
    with pytest.raises(InputError, match="cannot have a fixed assignment: p0"):
        nd.optimize(network, eligible="poor", pins={"p0": 1})
    network.attributes.loc[0, "poor"] = "perhaps"
    with pytest.raises(InputError, match='holds "perhaps"'):
        nd.optimize(network, eligible="poor")
    network.attributes["poor"] = "no"
    with pytest.raises(InputError, match="yes for 0 units"):
        nd.optimize(network, eligible="poor")


def test_a_report_finds_the_design_from_the_flags_that_drew_it(tmp_path):
    network = villages(6)
    graph, assignment, report = (str(tmp_path / name) for name in ("g.graphml", "a.csv", "r.html"))
    nx.write_graphml(as_graph(network, np.ones(network.n_units, dtype=bool)), graph)
    flags = [graph, "--method", "complete", "--eligible", "poor"]
    main(["design", *flags, "--out", assignment])
    results = pd.read_csv(assignment)
    results[["unit", "arm"]].assign(outcome=results["age"]).to_csv(assignment, index=False)
    main(["report", *flags, "--results", assignment, "--replicates", "4", "--out", report])
    assert "eligible poor" in (tmp_path / "r.html").read_text(encoding="utf-8")
