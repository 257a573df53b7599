"""Archives, workbooks, large files, the limits, and input that is no network at all."""

import contextlib
import csv
import gzip
import io

import networkx as nx
import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from netdesign_core.errors import InputError
from netdesign_core.network import limits as network_limits
from netdesign_core.network.reading import FORMS, ReadOptions, peek, read, read_network
from netdesign_core.tables import limits, read_table
from netdesign_core.tables.delimited import split as delimited
from netdesign_core.tables.interning import intern
from tests.files import with_member, workbook, zipped

EDGES = b"from,to\nAnn,Bob\nBob,Cat\n"


def test_gzip_and_zip_are_unpacked_and_clutter_is_passed_over():
    archive = zipped({"__MACOSX/._a.csv": b"\0\5", "README.txt": b"Some data of ours", "d/a.csv": EDGES})
    for data in (gzip.compress(EDGES), archive, zipped({"a.csv.gz": gzip.compress(EDGES)})):
        result = read(data, "f")
        assert (result.network.units.tolist(), result.question) == (["Ann", "Bob", "Cat"], None)


def test_a_workbook_is_read_from_the_sheet_with_links_and_whole_numbers_lose_their_point():
    rows = [[], [None, "from", "to"], [None, 7.0, "007"], [None, 8, 7], [None, 9]]
    result = read(workbook(Notes=[["Collected in May"]], Data=rows), "f.xlsx")
    assert (result.options.sheet, result.sheets, result.question) == ("Data", ("Notes", "Data"), None)
    assert result.network.units.tolist() == ["7", "007", "8"]
    assert "(row 5)" in " ".join(result.network.notes)


def test_two_sheets_of_links_prompt_a_question_and_either_can_be_chosen():
    data = workbook(May=[["from", "to"], ["a", "b"]], June=[["from", "to"], ["c", "d"]])
    assert "June" in read(data, "f.xlsx").question
    assert read_network(data, sheet="june").units.tolist() == ["c", "d"]
    assert read_network(zipped({"b.xlsx": data}), sheet="b.xlsx/May").units.tolist() == ["a", "b"]
    with pytest.raises(InputError, match='"May" and "June"'):
        read_network(data, sheet="July")


def test_quoted_cells_across_many_blocks_match_the_standard_csv_reader(monkeypatch):
    monkeypatch.setattr(delimited, "_BLOCK", 256)
    rng = np.random.default_rng(0)
    rows = rng.integers(0, 500, (600, 2)).astype(str).tolist()
    for place, odd in zip(
        range(9, 600, 70), ["007", "0", "a,b", 'q"', "x\ny\nz", "9" * 20, "-1"], strict=False
    ):
        rows[place][1] = odd
    stream = io.StringIO()
    csv.writer(stream).writerows([("from", "to"), *rows])
    network = read_network(stream.getvalue().encode())
    assert network.units.tolist() == list(dict.fromkeys(cell for row in rows for cell in row))
    found = set(zip(network.units[network.sources], network.units[network.targets], strict=True))
    assert found == {(a, b) for a, b in rows if a != b}


@pytest.mark.parametrize("separator", [",", " "])
@pytest.mark.parametrize("odd", ["5", "", "007", "x", "9" * 19])
def test_the_compiled_pass_for_large_files_agrees_with_plain_splitting(monkeypatch, separator, odd):
    monkeypatch.setattr(delimited, "_WORTH_COMPILING", 0)
    rng = np.random.default_rng(1)
    ids = np.concatenate([np.arange(300), rng.integers(0, 10**18, 300)])
    rows = [*rng.choice(ids, (900, 2)).astype(str).tolist(), ["1", odd], ["", ""], ["2", "0"]]
    result = read("\n".join(separator.join(row) for row in [["from", "to"], *rows]).encode(), "f")
    network, complete = result.network, [row for row in rows if all(row)]
    assert network.units.tolist() == list(dict.fromkeys(cell for row in complete for cell in row))
    found = set(zip(network.units[network.sources], network.units[network.targets], strict=True))
    assert found == {(a, b) for a, b in complete if a != b}
    assert ("(row 902)" in " ".join(network.notes)) == (not odd)


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(InputError, match="no file"):
        read_network(tmp_path / "gone.csv")
    with pytest.raises(InputError, match="folder"):
        read_network(tmp_path)


def test_weights_that_cannot_be_used_are_refused_by_row():
    with pytest.raises(InputError, match="row 3"):
        read_network(b"from,to,weight\na,b,1\nb,c,lots\n", weights=True)


@pytest.mark.parametrize(
    ("limit", "data"),
    [
        ("MAX_FILE_BYTES", EDGES * 100),
        ("MAX_UNPACKED_BYTES", gzip.compress(EDGES * 100)),
        ("MAX_UNPACKED_BYTES", zipped({"a.csv": EDGES * 100})),
        ("MAX_UNITS", "".join(f"{n},{n + 1}\n" for n in range(1000)).encode()),
        ("MAX_ROWS", b"1,2\n" * 2000),
    ],
    ids=["file", "gzip", "zip", "units", "rows"],
)
def test_each_limit_is_enforced(monkeypatch, limit, data):
    monkeypatch.setattr(network_limits if limit == "MAX_UNITS" else limits, limit, 1000)
    with pytest.raises(InputError, match="limit"):
        read_network(data)


SHEET = "xl/worksheets/sheet1.xml"
SMALL_BOOK = workbook(Links=[["from", "to"], ["a", "b"]])
OVERSIZED = {
    "Pajek": b"*Vertices 999999999999\n*Edges\n1 2\n",
    "Matrix Market units": b"%%MatrixMarket matrix coordinate pattern general\n3000000 3000000 1\n1 2\n",
    "Matrix Market entries": b"%%MatrixMarket matrix array real general\n90000 90000\n1\n",
    "XML entities": b'<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>',
    "far cell": with_member(SMALL_BOOK, SHEET, lambda xml: xml.replace(b'r="B2"', b'r="XFD1048576"')),
    "repeated text": with_member(
        with_member(
            SMALL_BOOK, "xl/sharedStrings.xml", lambda _: b"<sst><si><t>%b</t></si></sst>" % (b"a" * 10**6)
        ),
        SHEET,
        lambda xml: xml.replace(b"</row>", b'<c t="s"><v>0</v></c>' * 600 + b"</row>"),
    ),
}


@pytest.mark.parametrize("case", OVERSIZED)
def test_a_small_file_that_asks_for_vast_memory_is_refused(case):
    with pytest.raises(InputError, match="limit"):
        read_network(OVERSIZED[case])


def test_a_group_whose_clique_passes_the_limit_is_named():
    text = "person,room\n" + "".join(f"p{number},hall\n" for number in range(7000))
    with pytest.raises(InputError, match=r'24,496,500 links.*"hall"'):
        read_network(text.encode(), form="membership")


SEEDS = [
    EDGES,
    b"# a\n1 2 0.5\n2 3 1\n3 1 2\n",
    b",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0\n",
    b"0 1 1 0\n1 0 0 1\n1 0 0 0\n0 1 0 0\n",
    b'name,friend 1,friend 2\na,b,c\nb,"a; c",\nc,,\n',
    b"a b c\nb c\nc\n",
    b'<graphml><key id="w" attr.name="weight"/><graph><node id="a"/>'
    b'<edge source="a" target="b"/></graph></graphml>',
    b'<gexf><graph><node id="a" label="x"/><node id="b"/>'
    b'<edge source="a" target="b" weight="2"/></graph></gexf>',
    b'graph [ node [ id 1 label "a" ] node [ id 2 ] edge [ source 1 target 2 value 3 ] ]',
    b'*Vertices 3\n1 "a"\n*Arcs\n1 2 1\n*Edgeslist\n1 2 3\n*Matrix\n0 1 0\n',
    b"%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 1\n3 1 2\n",
    b'{"nodes": [{"id": "a"}, {"id": 1}], "links": [{"source": "a", "target": 1, "weight": 2}]}',
    b"village,id,net1,net2\n1,1,2,3\n1,2,3,0\n1,3,1,99\n2,1,2,\n2,2,3,\n2,3,1,\n",
    b"name,q [a],q [b],q [c]\na,0,1,1\nb,1,0,0\nc,0,1,0\n",
    b"dl n=3 format=edgelist1\nlabels:\na,b,c\ndata:\n1 2\n2 3 4\n",
    b'*Vertices 3 2\n*Arcs :1 "a"\n1 3\n2 3\n*Edges :2 "b"\n1 2\n',
    gzip.compress(EDGES, mtime=0),
    zipped({"a.csv": EDGES}),
    SMALL_BOOK,
]
PIECES = [
    b"",
    b",",
    b"\n",
    b" ",
    b"\t",
    b";",
    b'"',
    b"#",
    b"0",
    b"1",
    b"-1",
    b"a",
    b"1e999",
    b"\xe9",
    b"[",
    b"Total",
]


@st.composite
def damaged_files(draw):
    data = draw(st.sampled_from(SEEDS))
    for _ in range(draw(st.integers(0, 4))):
        at = draw(st.integers(0, len(data)))
        piece = draw(st.sampled_from(PIECES) | st.binary(max_size=2))
        data = data[:at] + piece + data[at + draw(st.integers(0, 6)) :]
    return data


ANY_BYTES = damaged_files() | st.binary() | st.lists(st.sampled_from(PIECES), max_size=40).map(b"".join)
ANY_OPTIONS = st.just(ReadOptions()) | st.builds(
    ReadOptions,
    form=st.sampled_from([None, *FORMS]),
    header=st.sampled_from([None, True, False]),
    separator=st.sampled_from([None, None, ",", " "]),
    encoding=st.sampled_from([None, None, None, "cp1252", "utf-16", "hex"]),
    source=st.sampled_from([None, None, "2"]),
    weight=st.sampled_from([None, None, "3", "none"]),
    keep_incomplete=st.booleans(),
    merge_similar=st.booleans(),
    target=st.sampled_from([None, None, None, "3", "2,3"]),
    within=st.sampled_from([None, None, None, "1", "3"]),
    missing=st.sampled_from([None, ("1", "c")]),
    ticks=st.sampled_from([None, None, None, "3"]),
    unused=st.sampled_from([None, None, None, "1"]),
    nodes=st.sampled_from([None, "groups"]),
    fix_spelling=st.booleans(),
    respondents_only=st.booleans(),
)


@settings(max_examples=500)
@given(ANY_BYTES, ANY_OPTIONS)
def test_any_bytes_give_a_network_that_its_options_reproduce_or_our_own_error(data, options):
    peek(data, "f", options)
    with contextlib.suppress(InputError):
        read_table(data)
    try:
        result = read(data, "f", options)
    except InputError:
        return
    network = result.network
    assert network.n_edges and network.units.is_unique and "" not in network.units
    assert read(data, "f", result.options).network.fingerprint == network.fingerprint


@given(st.lists(st.lists(st.text("ab0é ", max_size=20), max_size=30), max_size=4))
def test_the_compiled_numbering_of_cells_agrees_with_a_dictionary(blocks):
    cells = ["", *(cell for block in blocks for cell in block)]
    words, codes = intern([pa.array(block, pa.large_string()) for block in [[""], *blocks]])
    assert words.to_pylist() == list(dict.fromkeys(cells))
    assert words.take(codes).to_pylist() == cells


def test_a_multi_line_adjacency_list_is_refused_rather_than_misread():
    text = "\n".join(nx.generate_multiline_adjlist(nx.karate_club_graph()))
    with pytest.raises(InputError, match="multi-line"):
        read(text.encode(), "club.txt")


def test_an_id_with_a_stray_full_stop_is_pointed_out():
    assert '"Bob" / "Bob."' in read(b"source,target\nAnn,Bob\nBob.,Cy\n", "f.csv").question
