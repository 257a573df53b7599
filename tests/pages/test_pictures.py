import json

import networkx as nx
import numpy as np
import pandas as pd

from netdesign_core import optimize
from netdesign_core.charts.network import results_picture
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.network.layout import layout
from netdesign_core.network.samples import load_sample
from netdesign_core.tables import read_table
from netdesign_core.text import narration
from tests.pages.visits import pick, visit


def picture(app):
    assert not app.exception
    (chart,) = (each for each in app.get("plotly_chart") if each.proto.id.endswith(("_network", "_design")))
    return json.loads(chart.proto.spec)


def test_units_are_coloured_by_an_attribute_only_where_there_is_one():
    assert "Colour units by" not in [box.label for box in visit("network").selectbox]
    app = pick(visit("network", network="schools_synthetic", method="complete"), "Colour units by", "school")
    assert "Birch" in picture(app)["data"][-4]["name"]
    assert "school" not in [*app.query_params.values(), *app.query_params]
    names = [trace["name"] for trace in picture(app.switch_page("pages/design.py").run())["data"]]
    assert "Birch" in names[-6]
    assert names[-1] == "Treatment (300)"


def test_a_trial_made_elsewhere_names_the_groups_of_its_own_table():
    network = load_sample("blocks_balanced")
    blocks = np.arange(250) // 50
    rows = {
        "unit": network.units,
        "arm": blocks % 2,
        "outcome": np.arange(250),
        "Town": [f"T{n}" for n in blocks],
    }
    table = read_table(pd.DataFrame(rows)[::-1].to_csv(index=False).encode(), "results.csv")
    trial = Trial(network, table, AnalysisOptions(cluster="town"))
    figure = results_picture(trial.results, trial.options, layout(network))
    assert sorted(each.text for each in figure.layout.annotations[1:]) == ["T0", "T1", "T2", "T3", "T4"]
    assert sum(shape.path.count("Z") for shape in figure.layout.shapes) == 5


def test_the_caption_of_an_allocation_gives_its_cut():
    graph = nx.karate_club_graph()
    design = optimize(graph)
    share = nx.cut_size(graph, np.flatnonzero(design.arms).tolist()) / 78
    assert narration.about_allocation(design).startswith(f"{share:.0%} of the links join different arms")
