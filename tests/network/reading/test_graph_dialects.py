"""Two-mode, nested and many-relation graph files, JSON dialects and UCINET's DL."""

import io
import json

import networkx as nx
import pytest

from netdesign_core import InputError, read_network
from netdesign_core.network.writing import network_graphml
from tests.surveys import answered, links_of, questions

NODES = [{"id": name} for name in "abc"]
EDGES = [{"source": "a", "target": "b"}, {"source": "b", "target": "c"}]
XML_EDGES = '<edge source="a" target="b"/><edge source="b" target="c"/>'
# Each is the path a–b–c, with whether it is directed.
PATHS = {
    "Pajek, two modes": (False, "*Vertices 5 3\n1 a\n2 b\n3 c\n4 x\n5 y\n*Arcs\n1 4\n4 2\n2 5\n3 5\n"),
    "Pajek, two-mode matrix": (False, "*Vertices 5 3\n1 a\n2 b\n3 c\n4 x\n5 y\n*Matrix\n1 0\n1 1\n0 1\n"),
    "GEXF, nested": (
        False,
        f'<gexf><graph><node id="g"><nodes><node id="a"/></nodes></node><node id="h"/><node id="b"'
        f' pid="h"/><node id="c"/>{XML_EDGES}</graph></gexf>',
    ),
    "GEXF, over time": (
        False,
        '<gexf><graph mode="dynamic"><edge source="a" target="b"><attvalues><attvalue for="weight"'
        ' value="2"/><attvalue for="weight" value="0"/></attvalues></edge><edge source="b"'
        ' target="c"/></graph></gexf>',
    ),
    "GraphML, nested": (
        True,
        f'<graphml><graph edgedefault="directed"><node id="a"/><node id="g"><graph'
        f' edgedefault="undirected"><node id="b"/><node id="c"/></graph></node>{XML_EDGES}</graph></graphml>',
    ),
    "GML, grouped": (
        False,
        'graph [ node [ id 9 label "a" isGroup 1 ] node [ id 1 label "a" gid 9 ] node [ id 2 label "b" ]'
        ' node [ id 3 label "c" ] edge [ source 1 target 2 ] edge [ source 2 target 3 ] ]',
    ),
    "Cytoscape, flat and compound": (
        True,
        json.dumps([{"data": d} for d in [{"id": "g"}, *(n | {"parent": "g"} for n in NODES), *EDGES]]),
    ),
    "Graphology": (
        False,
        json.dumps(
            {
                "options": {"type": "mixed"},
                "nodes": [{"key": k, "attributes": {"id": 1}} for k in "abc"],
                "edges": [e | {"undirected": True} for e in EDGES],
            }
        ),
    ),
    "JSON Graph Format": (
        False,
        json.dumps({"graphs": [{"directed": False, "nodes": {k: {} for k in "abc"}, "edges": EDGES}]}),
    ),
    "DL, matrix": (False, "dl n=3\nlabels:\na,b,c\ndata:\n0 1 0\n1 0 1\n0 1 0\n"),
    "DL, embedded labels": (
        True,
        "DL N = 3 FORMAT=FULLMATRIX\nLABELS EMBEDDED\nDATA:\na b c\na 0 1 0\nb 0 0 1\nc 0 0 0\n",
    ),
    "DL, half": (False, 'dl n=3 format=lowerhalf diagonal=absent\nlabels:\n"a"\n"b"\n"c"\ndata:\n1\n0 1\n'),
    "DL, edge list": (True, "dl n=3, format=edgelist1\nlabels embedded:\ndata:\na b 2\nb c\n"),
    "DL, node list": (True, "dl n=3 format=nodelist1\nlabels:\na b c\ndata:\n2 1 3\n"),
    "DL, two modes": (
        False,
        "dl nr=3, nc=2\nrow labels:\na,b,c\ncolumn labels:\nx,y\ndata:\n1 0\n1 1\n0 1\n",
    ),
    "DL, a square of two modes": (
        False,
        "dl nr=3 nc=3 format=edgelist2\nrow labels:\na b c\ndata:\n1 3\n2 3\n2 1\n3 1\n",
    ),
    "DL, two modes that share a label": (
        False,
        "dl nr=3 nc=2 format=nodelist2\nlabels embedded\ndata:\na a\nb a x\nc x\n",
    ),
    "DL, two modes in one list of labels": (False, "dl nr=3 nc=2\nlabels:\na b c x y\ndata:\n1 0 1 1 0 1"),
    "DL, one mode with its columns in another order": (
        False,
        "dl nr=3 nc=3\nlabels embedded\ndata:\nc a b\na 0 0 1\nb 1 1 0\nc 0 0 1\n",
    ),
    "DL, one mode labelled twice": (
        False,
        "dl nr=3 nc=3\nrow labels:\na b c\ncol labels:\nb a c\ndata:\n1 0 0\n0 1 1\n1 0 0\n",
    ),
    "DL, a list of one mode": (True, "dl nr=3 nc=3 format=edgelist1\nlabels embedded\ndata:\na b\nb c\n"),
}
PATH = {frozenset("ab"), frozenset("bc")}


@pytest.mark.parametrize("case", PATHS)
def test_each_dialect_gives_the_people_and_their_links(case):
    directed, text = PATHS[case]
    network = read_network(text.encode())
    assert (network.units.tolist(), links_of(network), network.directed) == (list("abc"), PATH, directed)
    assert not questions(network)


@pytest.mark.parametrize(
    "text",
    [
        '*Vertices 3\n1 a\n2 b\n3 c\n*Arcs :1 "enemy"\n1 3\n*Arcs :2 "helps"\n1 2\n2 3\n',
        "dl n=3 nm=2\nlabels:\na b c\nmatrix labels:\nlike dislike\ndata:\n0 1 0 0 0 1 0 0 0\n0 0 1 0 0 0"
        " 0 0 0",
        json.dumps(
            [*(e | {"type": "friend"} for e in EDGES), {"source": "a", "target": "c", "type": "rival"}]
        ),
    ],
)
def test_a_negative_relation_is_left_out_with_a_question(text):
    assert links_of(read_network(text.encode())) == links_of(answered(text.encode())) == PATH


def test_a_marked_two_mode_graph_is_projected_as_networkx_does():
    graph, stream = nx.davis_southern_women_graph(), io.BytesIO()
    women, events = graph.graph.pop("top"), graph.graph.pop("bottom")
    nx.write_graphml(graph, stream)
    for mode, network in (
        (women, answered(stream.getvalue())),
        (events, read_network(stream.getvalue(), nodes="groups")),
    ):
        expected = nx.bipartite.weighted_projected_graph(graph, mode)
        assert links_of(network) == set(map(frozenset, expected.edges))
        assert network.weights.sum() == expected.size("weight")


def test_graphs_whose_ids_restart_stay_apart():
    graphs = "".join(
        f'<graph nc:caseId="{c}"><node id="1"/><node id="2"/><edge source="1" target="2"/></graph>'
        for c in "pq"
    )
    network = read_network(f'<graphml xmlns:nc="urn:nc">{graphs}</graphml>'.encode())
    assert links_of(network) == {frozenset(("p_1", "p_2")), frozenset(("q_1", "q_2"))}


def test_numbers_in_d3_links_are_places_when_the_nodes_have_only_names():
    network = read_network(
        json.dumps({"nodes": [{"name": n} for n in "123"], "links": [{"source": 1, "target": 2}]}).encode()
    )
    assert (links_of(network), len(questions(network))) == ({frozenset("23")}, 1)


def test_matrix_market_says_whether_a_triangle_is_directed():
    assert read_network(b"%%MatrixMarket matrix coordinate pattern general\n3 3 1\n3 1\n").directed
    skew = read_network(b"%%MatrixMarket matrix array real skew-symmetric\n3 3\n0\n-4\n2\n")
    assert (links_of(skew), skew.weights.tolist()) == ({frozenset("13"), frozenset("23")}, [4, 2])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("*Vertices 2\n*Matrix\n0 1\n1\n", "3 cells"),
        ("dl n=2\ndata:\n0 1 1", "the end"),
        ("dl n=2 format=edgelist1\ndata:\n1 3", "do not fit"),
        ("dl n=99999999\ndata:\n0", "limit"),
    ],
)
def test_data_that_do_not_fit_their_header_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        read_network(text.encode())


def test_graphml_has_no_attribute_that_igraph_would_take_for_the_ids():
    network = read_network("\n".join(nx.generate_gml(nx.path_graph("abc"))).encode())
    assert nx.read_graphml(io.BytesIO(network_graphml(network))).nodes["b"] == {"id_given": "1"}
