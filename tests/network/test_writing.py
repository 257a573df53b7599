import csv
import io
import unicodedata

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.network.reading import read_network
from netdesign_core.network.writing import network_gexf, network_graphml
from netdesign_core.tables import read_table, table_csv, table_excel

AWKWARD = [
    "=1+1", "@ann", "+1", "-x", "-5", "'=1", "#tag", "007", "NA", 'a,"b"', "a\nb", "a;b", "Zoë", "Total",
    "<r>a</r>", '<a href="x">a</a> **b**', "http://example.org", "_x000D_", "unit", "{=1}",
]  # fmt: skip
# The readers trim ids, compose their accents and write 7.0 as 7; those are the only changes allowed.
ANY_ID = st.sampled_from(AWKWARD) | st.text(
    st.characters(exclude_categories=["C"], exclude_characters="."), min_size=1, max_size=8
).map(lambda text: unicodedata.normalize("NFC", text).strip()).filter(bool)
IDS = st.lists(ANY_ID, min_size=2, max_size=8, unique=True)


@pytest.mark.parametrize("write", [table_csv, table_excel])
@given(IDS)
def test_an_assignment_is_read_back_as_written(write, units):
    frame = pd.DataFrame({"unit": units, "arm": np.arange(len(units)) % 2, "=note": units[::-1]})
    assert read_table(write(frame)).frame.to_dict("list") == frame.astype(str).to_dict("list")
    assert read_table(write(frame[["unit", "arm"]])).column("unit").tolist() == units


@pytest.mark.parametrize("write", [table_csv, table_excel])
@given(IDS)
def test_an_edge_list_is_read_back_as_written(write, units):
    network = read_network(write(pd.DataFrame({"source": units[:-1], "target": units[1:]})))
    assert (network.units.tolist(), network.n_edges) == (units, len(units) - 1)


@pytest.mark.parametrize(
    ("write", "other_reader"), [(network_graphml, nx.read_graphml), (network_gexf, nx.read_gexf)]
)
@given(IDS, st.booleans(), st.floats(1e-9, 1e9))
def test_a_network_is_read_back_by_us_and_by_networkx(write, other_reader, units, directed, weight):
    texts = [f"of {unit}" for unit in units]
    attributes = pd.DataFrame({"a <b>": texts})
    network = Network.from_links(units, [1], [0], [weight], directed=directed, attributes=attributes)
    data = write(network, pd.DataFrame({"arm": range(len(units))}))
    ours, theirs = read_network(data), other_reader(io.BytesIO(data))
    assert (ours.fingerprint, ours.directed, ours.weights.tolist()) == (
        network.fingerprint,
        directed,
        [weight],
    )
    assert ours.attributes["a <b>"].tolist() == texts
    assert list(theirs.nodes(data="arm")) == list(zip(units, range(len(units)), strict=True))
    assert theirs[units[1]][units[0]]["weight"] == weight


def test_no_csv_cell_starts_a_formula_and_numbers_are_left_alone():
    frame = pd.DataFrame({"=h": ["=1+1", "@ann", "+a", "-a", "\t=1"], "n": [-1.5, 2, np.nan, 1e-20, 0]})
    rows = list(csv.reader(io.StringIO(table_csv(frame).decode())))
    assert all(row[0].startswith("'") for row in rows)
    assert [row[1] for row in rows] == ["n", "-1.5", "2", "", "1e-20", "0"]


def test_only_a_csv_with_other_letters_has_the_mark_that_excel_needs():
    assert table_csv(pd.DataFrame({"unit": ["a"], "arm": [0]})) == b"unit,arm\na,0\n"
    assert table_csv(pd.DataFrame({"unit": ["é"]})) == "\ufeffunit\né\n".encode()


def test_a_workbook_holds_text_as_text_and_numbers_as_numbers():
    data = table_excel(pd.DataFrame({"=h": ["=1+1", "007"], "n": [1.5, 2], "long": [1, 10**17]}))
    cells = [
        (cell.value, cell.data_type)
        for row in openpyxl.load_workbook(io.BytesIO(data)).active
        for cell in row
    ]
    assert cells[0] == ("=h", "s")
    assert cells[3:] == [("=1+1", "s"), (1.5, "n"), (1, "n"), ("007", "s"), (2, "n"), (str(10**17), "s")]


def test_gaps_and_mixed_columns_reach_a_workbook_as_they_are():
    frame = pd.DataFrame({"a": [np.nan, np.inf, 0.1], "b": [1, "<x>", None], "c": pd.array([None, 2, 3])})
    sheet = openpyxl.load_workbook(io.BytesIO(table_excel(frame)), read_only=True).active
    assert list(sheet.values)[1:] == [(None, 1, None), ("inf", "<x>", 2), (0.1, None, 3)]
    assert openpyxl.load_workbook(io.BytesIO(table_excel(pd.DataFrame()))).active.max_row == 1


def test_a_table_too_long_for_excel_is_refused():
    with pytest.raises(InputError, match="CSV"):
        table_excel(pd.DataFrame({"arm": np.zeros(1_048_576)}))
