"""The graph formats, checked against files that NetworkX and SciPy write, and against public data."""

import csv
import io
import json

import networkx as nx
import pytest
import scipy.io

from netdesign_core.errors import InputError
from netdesign_core.network.reading import ReadOptions, read, read_network


def weighted_links(network):
    ends = zip(network.units[network.sources], network.units[network.targets], strict=True)
    pairs = [pair if network.directed else frozenset(pair) for pair in ends]
    return dict(zip(pairs, network.weights.tolist(), strict=True))


def write_json(graph, stream):
    stream.write(json.dumps(nx.node_link_data(graph)).encode())


WRITERS = {
    "graphml": nx.write_graphml,
    "gexf": nx.write_gexf,
    "gml": nx.write_gml,
    "pajek": nx.write_pajek,
    "json": write_json,
}


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("form", WRITERS)
def test_what_networkx_writes_is_read_with_its_weights_and_directions(form, kind):
    graph, stream = kind(), io.BytesIO()
    graph.add_weighted_edges_from([("Zoë & co", "007", 0.5), ("007", "<b>", 2), ("<b>", "Zoë & co", 3)])
    graph.add_node("alone")
    WRITERS[form](graph, stream)
    result = read(stream.getvalue(), "no-extension")
    key = tuple if graph.is_directed() else frozenset
    assert (result.options.form, result.question) == (form, None)
    assert result.network.units.tolist() == list(graph)
    assert weighted_links(result.network) == {key((a, b)): w for a, b, w in graph.edges(data="weight")}


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("directed", [False, True])
def test_what_scipy_writes_as_matrix_market_is_read(dense, directed):
    graph, stream = nx.gnm_random_graph(9, 14, seed=1, directed=directed), io.BytesIO()
    matrix = nx.to_scipy_sparse_array(graph) * 1.5
    scipy.io.mmwrite(stream, matrix.toarray() if dense else matrix)
    key = tuple if directed else frozenset
    expected = {key((str(a + 1), str(b + 1))): 1.5 for a, b in graph.edges}
    assert weighted_links(read_network(stream.getvalue())) == expected


@pytest.mark.parametrize(
    "text",
    [
        '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1}]}',
        '{"elements": {"nodes": [{"data": {"id": "a"}}, {"data": {"id": "b"}}],'
        ' "edges": [{"data": {"source": "a", "target": "b"}}]}}',
        '[{"from": "a", "to": "b"}]',
        '*Network x\n*Vertices 2\n1 "a"\n2 b\n*Matrix\n0 1\n0 0\n',
        '<graphml><key id="k" for="node" attr.name="name"/><graph><node id="n0"><data key="k">a</data></node>'
        '<node id="n1"><data key="k">b</data></node><edge source="n0" target="n1"/></graph></graphml>',
    ],
)
def test_other_programs_dialects_name_the_units_as_their_users_did(text):
    network = read_network(text.encode())
    assert (network.units.tolist(), network.n_edges) == (["a", "b"], 1)


def test_repeated_labels_do_not_merge_nodes():
    text = 'graph [ node [ id 1 label "Ann" ] node [ id 2 label "Ann" ] edge [ source 1 target 2 ] ]'
    network = read_network(text.encode())
    assert (network.units.tolist(), network.attributes["label"].tolist()) == (["1", "2"], ["Ann", "Ann"])


def test_xml_is_read_in_the_encoding_that_it_declares():
    text = '<?xml version="1.0" encoding="ISO-8859-2"?><graphml><edge source="Łódź" target="b"/></graphml>'
    assert read_network(text.encode("iso-8859-2")).units.tolist() == ["Łódź", "b"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<graphml><graph><edge source="a" target="b"/>', "well-formed"),
        ("graph [ node [ id 1 ] edge [ source 1", "cut short"),
        ("*Vertices 2\n*Edges\n1 2\n1 3\n", "Line 4"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n", "promises 2"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 1\n1 4\n", "Row 3"),
        ('{"links": [', "Line 1"),
        ('{"a": 1}', "node-link"),
    ],
)
def test_a_broken_graph_file_is_refused_with_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        read_network(text.encode())


def test_every_public_file_gives_its_known_counts_with_no_options_and_no_question(shared_data):
    with open(shared_data / "expected.csv", encoding="utf-8") as stream:
        for row in csv.DictReader(stream):
            result = read((shared_data / row["file"]).read_bytes(), row["file"], ReadOptions())
            found = (result.network.n_units, result.network.n_edges, result.question)
            assert found == (int(row["units"]), int(row["edges"]), None), row["file"]
