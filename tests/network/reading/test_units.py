"""Second tables: their text, their numbers, and how their ids meet the network's."""

import numpy as np
import pandas as pd
import pytest

from netdesign_core.errors import InputError
from netdesign_core.network.reading import match_units, read_network, with_units
from netdesign_core.tables import Table, parse_numbers, read_table

NAN = np.nan


@pytest.mark.parametrize(
    ("texts", "numbers"),
    [
        (["1.5", "1,200.5", "1,200", "-2e3", "+4", ".5"], [1.5, 1200.5, 1200, -2000, 4, 0.5]),
        (["1,5", "1.200,5", "1.200", "1\xa0200,5", "1,200"], [1.5, 1200.5, 1200, 1200.5, 1.2]),
        (["0,125", "1,250"], [0.125, 1.25]),
        (["１２", "−3", " 7 "], [12, -3, 7]),
        (["", "n/a", "inf", "1e999", "about 3", "1,2,3", "1_0"], [NAN] * 7),
        ([], []),
    ],
)
def test_each_column_decides_its_own_decimal_mark(texts, numbers):
    np.testing.assert_array_equal(parse_numbers(pd.Series(texts, dtype="str")), numbers)


def test_a_table_is_text_with_distinct_columns_and_the_files_row_numbers():
    table = read_table(b"Results\n\nUnit;Score;Score;\n007;1,5;NA;x\n\n8;;2;y\n", "r.csv")
    assert table.frame.to_dict("split") == {
        "index": [4, 6],
        "columns": ["Unit", "Score", "Score (2)", "Column 4"],
        "data": [["007", "1,5", "NA", "x"], ["8", "", "2", "y"]],
    }
    assert table.column(" unit").tolist() == ["007", "8"]
    with pytest.raises(InputError, match='"Unit", "Score"'):
        table.column("arm")


@pytest.mark.parametrize(
    "text", ["Ann,0\nBob,1\n", "3,0\n5,1\n", "Ann,1\n", "Ann,control\nBob,treated\nCat,control\n"]
)
def test_a_table_with_no_header_keeps_its_first_row(text):
    table = read_table(text.encode())
    assert table.frame.values.tolist() == [line.split(",") for line in text.split()]
    assert not table.has_header
    assert "no header" in table.notes[0]


def test_one_column_of_full_names_is_not_split_at_spaces():
    assert read_table(b"Full name\nAnn Lee\nBob Ray\n").column("full name").tolist() == ["Ann Lee", "Bob Ray"]


def test_any_frame_becomes_text():
    frame = pd.DataFrame({"id": [7.0, NAN], 3: pd.array([None, 2**60], dtype="Int64"), "t": [" a", None]})
    assert Table.from_frame(frame, "t").frame.to_dict("list") == {
        "id": ["7", ""], "3": ["", str(2**60)], "t": ["a", ""],
    }  # fmt: skip


def test_ids_are_matched_as_the_readers_spell_them():
    network = read_network("from,to\n7,007\nJosé,7\n".encode())
    assert match_units(network, pd.Series(["007", "7.0", " Jose\u0301", "07", ""])).tolist() == [
        1,
        0,
        2,
        -1,
        -1,
    ]


def test_a_table_of_units_adds_the_unlinked_at_the_end_and_finds_its_own_id_column():
    table = read_table(b"age,who\n9,Cat\n8,Bob\n7,Dan\n6,Bob\n5,\n4,ann\n", "u.csv")
    network = with_units(read_network(b"from,to\nAnn,Bob\nBob,Cat\n"), table)
    assert network.units.tolist() == ["Ann", "Bob", "Cat", "Dan", "ann"]
    assert network.attributes.to_dict("list") == {"age": ["", "8", "9", "7", "4"]}
    assert network.neighbour_counts.tolist() == [1, 2, 1, 0, 0]
    notes = " ".join(network.notes)
    assert all(part in notes for part in ("again (row 5)", "row 6", "case or spacing"))


def test_a_bare_list_of_units_keeps_its_first_name():
    network = read_network(b"from,to\nAnn,Bob\nBob,Cat\n")
    for text in (b"Ann\nDan\nBob\n", b"Dan\nAnn\nBob\n"):
        assert with_units(network, read_table(text)).units.tolist() == ["Ann", "Bob", "Cat", "Dan"]


def test_a_table_of_other_ids_is_refused():
    with pytest.raises(InputError, match="same ids"):
        read_network(b"from,to\nAnn,Bob\n", units=pd.DataFrame({"id": [1, 2]}))


def test_the_insurance_trial_has_its_published_households(shared_data):
    folder = shared_data / "experiment"
    network = read_network(folder / "insurance_nominations.csv", units=folder / "insurance_households.csv")
    assert (network.n_units, int((network.attributes["bought"] == "").sum())) == (4777, 155)


def test_ids_match_across_odd_spaces_and_a_final_point_zero():
    network = read_network("from,to\nAnn Lee,5\nBob\xa0Ray,5\n".encode())
    ids = ["Ann\xa0Lee", "Ann  Lee", "Ann \u200bLee", "Bob Ray", "5", "5.0", "AnnLee"]
    assert match_units(network, pd.Series(ids)).tolist() == [0, 0, 0, 2, 1, 1, -1]


def test_a_remark_under_a_blank_last_header_cell_is_a_column_of_its_own():
    table = read_table(b"unit,arm,outcome,\na,1,2,\nb,0,3,moved class\nc,0,4,\n")
    assert table.frame.values[:, 2:].tolist() == [["2", ""], ["3", "moved class"], ["4", ""]]
    with pytest.raises(InputError, match="Row 3"):
        read_table(b"unit,arm,outcome,\na,1,2,\nLee, B,0,3,\nc,0,4,\n")
