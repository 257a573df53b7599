"""A small planned trial with known losses, for the tests of reports."""

import networkx as nx
import numpy as np
import pandas as pd

import netdesign_core as nd
from tests.report.test_report import Page

PUPILS = [f"Pupil {chr(65 + place // 26)}{chr(97 + place % 26)}" for place in range(80)]


def planned(arms=2, outcome=("reading",), **options):
    rng = np.random.default_rng(0)
    graph = nx.relabel_nodes(nx.connected_watts_strogatz_graph(80, 4, 0.3, seed=1), dict(enumerate(PUPILS)))
    columns = {"class": np.repeat(list("ABCDEFGH"), 10), "age": rng.integers(8, 12, 80)}
    units = pd.DataFrame({"unit": PUPILS, "ailment": rng.choice(["asthma", "eczema"], 80)} | columns)
    options = {"method": "complete", "seed": 7, "arms": arms} | options
    return nd.Study(nd.optimize(nd.read_network(graph, units=units), **options), outcome=outcome)


def results(study):
    """Two pupils in control have no row, three treated ones have no outcome, and one row is there twice."""
    rows = study.design.to_frame()[["unit", "arm"]]
    rng = np.random.default_rng(1)
    for name in study.plan.outcomes:
        rows[name] = (40 + 9 * (rows["arm"] > 0) + rng.normal(size=len(rows))).round(2)
    rows.loc[rows.index[rows["arm"] == 1][:3], study.plan.outcomes[0]] = np.nan
    rows = rows.drop(rows.index[rows["arm"] == 0][:2])
    return pd.concat([rows, rows.tail(1)])


def written(study, folder, **options):
    study.report(folder / "out.html", **options)
    return Page((folder / "out.html").read_text("utf-8"))
