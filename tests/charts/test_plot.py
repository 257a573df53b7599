import networkx as nx
import numpy as np
import pytest

import netdesign_core as nd
from netdesign_core.charts.plot import plot

KARATE = nx.karate_club_graph()


def test_a_network_shows_every_unit():
    (units,) = plot(KARATE).data
    assert sorted(units.customdata) == list(range(34))


def test_a_comparison_shows_its_table_and_its_designs_best_first():
    result = nd.compare(
        KARATE, designs=["bernoulli", "complete"], replicates=4, method="complete", goal="ate"
    )
    assert list(plot(result).data[0].x) == sorted(result.table["expected_size_ate"], reverse=True)
    assert "<th>bernoulli</th>" in result._repr_html_()


def test_a_power_curve_passes_through_the_power():
    result = nd.power(nx.cycle_graph(100), 0.6, method="complete", goal="ate")
    yours = plot(result).data[0]
    assert np.interp(0.6, yours.x, yours.y) == pytest.approx(result.power, abs=0.03)
    assert f"<td>{result.power:.4g}</td>" in result._repr_html_()


def test_a_simulation_shows_each_estimators_estimates():
    result = nd.simulate(KARATE, method="complete", replicates=5, estimators=["regression", "difference"])
    rows = result.table.query("estimand == 'tte'")
    assert [np.mean(box.x) for box in plot(result).data] == pytest.approx(list(rows["truth"] + rows["bias"]))
    assert result._repr_html_().count("<td>difference</td>") == 2


def test_an_analysis_shows_its_effects():
    design = nd.optimize(KARATE, method="complete")
    trial = design.to_frame().assign(outcome=np.random.default_rng(0).normal(size=34))
    result = nd.analyze(KARATE, trial, design=design, errors="hc3")
    assert list(plot(result).data[0].x[:3]) == result.effects["estimate"].tolist()


def test_anything_else_is_refused_by_name():
    with pytest.raises(nd.InputError, match="of type list"):
        plot([1, 2])
