"""Typed columns, and the numbers that they export as."""

import io

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest

from netdesign_core import InputError, read_network
from netdesign_core.network.writing import network_gexf, network_graphml
from netdesign_core.tables import table_excel, typed_column, with_numbers

UNITS = pd.DataFrame(
    {"unit": ["1", "2", "3"], "Age": ["9", "", "11"], "kg": ["30,5", "NA", "41"], "code": ["007", "8", "9"]}
)


def network():
    return read_network(b"from,to\n1,2\n2,3\n", units=UNITS)


@pytest.mark.parametrize(
    ("name", "texts", "kind", "codes"),
    [
        ("village", ["10", "2", "", "2.0"], "number", [1, 0, -1, 0]),
        ("kg", ["1,5", "NA", "-2", ".a"], "number", [1, -1, 0, -1]),
        ("sex", ["m", "f", "", "m"], "category", [1, 0, -1, 1]),
        ("class", ["01", "1", "01", "1"], "category", [0, 1, 0, 1]),
        ("school_id", ["10", "9", "10", "9"], "category", [1, 0, 1, 0]),
        ("card", ["12345678901234567", "12345678901234568", "3"], "text", [0, 1, 2]),
        ("remark", ["c", "3", "a"], "text", [2, 0, 1]),
        ("empty", ["", ""], "category", [-1, -1]),
    ],
)
def test_the_type_follows_from_the_text(name, texts, kind, codes):
    column = typed_column(pd.Series(texts, name=name))
    assert (column.kind, column.codes.tolist()) == (kind, codes)


def test_a_network_finds_a_column_in_any_case_and_keeps_its_text():
    np.testing.assert_array_equal(network().column("age").numbers, [9, np.nan, 11])
    assert network().attributes["kg"].tolist() == ["30,5", "NA", "41"]
    with pytest.raises(InputError, match='"Age", "kg" and "code"'):
        network().column("height")


def test_the_digest_changes_with_any_value_or_their_order():
    columns = (["a", "b"], ["b", "a"], ["a", "c"], ["a", ""], ["a", "b"])
    assert len({typed_column(pd.Series(texts)).digest for texts in columns}) == 4


@pytest.mark.parametrize(
    ("write", "parse"), [(network_graphml, nx.read_graphml), (network_gexf, nx.read_gexf)]
)
def test_networkx_gets_numbers_as_numbers(write, parse):
    nodes = parse(io.BytesIO(write(network()))).nodes
    assert [nodes["1"][name] for name in ("Age", "kg", "code")] == [9, 30.5, "007"]
    assert "Age" not in nodes["2"]


def test_excel_gets_numbers_as_numbers_and_ids_as_text():
    sheet = openpyxl.load_workbook(io.BytesIO(table_excel(with_numbers(UNITS, ["unit"])))).active
    assert list(sheet.values)[1:3] == [("1", 9, 30.5, "007"), ("2", None, None, "8")]
