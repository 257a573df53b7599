import networkx as nx

import netdesign_core as nd
from netdesign_core.design.diagnostics import remarks


def test_a_design_keeps_its_columns_when_the_networks_are_edited():
    network = nd.load_sample("karate")
    design = nd.optimize(network, method="complete", strata="club")
    before = design.to_frame()
    network.attributes["club"] = "merged"
    assert design.to_frame().equals(before)
    assert design.network.column("club").labels.size == 2


def test_a_designs_notes_say_when_numpy_draws_other_numbers(monkeypatch):
    assert nd.optimize(nx.karate_club_graph(), method="complete").notes == ()
    monkeypatch.setattr(remarks, "stream_warning", lambda: "NumPy has changed.")
    assert nd.optimize(nx.karate_club_graph(), method="complete").notes == ("NumPy has changed.",)


def test_a_notebook_shows_a_designs_method_and_sizes_with_the_networks_name_as_text():
    graph = nx.cycle_graph(30)
    graph.name = "<b>ring</b>"
    html = nd.optimize(graph, method="complete", shares=[0.7, 0.3])._repr_html_()
    for cell in ("&lt;b&gt;ring&lt;/b&gt;", "Complete randomisation", 21, 9):
        assert f"<td>{cell}</td>" in html
