"""What R, pandas, Stata and SPSS really write. The files in from_r/ come from R itself, by its make.R."""

import contextlib
import datetime
import gzip
import io
import uuid
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyreadstat
import pytest
from pyarrow import parquet

from netdesign_core import InputError, analyze, read_network
from netdesign_core.tables import read_table
from netdesign_core.tables.unpack import find_part, unpack
from tests.surveys import questions

FROM_R = Path(__file__).parent / "from_r"
RING = {("101", "205"): 1, ("205", "307"): 2, ("307", "412"): 3, ("412", "101"): 4}


def links(network):
    ends = zip(network.units[network.sources], network.units[network.targets], strict=True)
    weights = np.ones(len(network.sources)) if network.weights is None else network.weights
    return {
        pair if network.directed else frozenset(pair): weight
        for pair, weight in zip(ends, weights, strict=True)
    }


def r_columns(sheet):
    grid = find_part(unpack((FROM_R / "frames.rds").read_bytes(), "f"), sheet, "f").load()
    columns = [grid.texts(grid.column(place)) for place in range(grid.width)]
    return {name: cells for name, *cells in columns}, " ".join(grid.notes)


def as_parquet(**columns):
    stream = io.BytesIO()
    parquet.write_table(pa.table(columns), stream, row_group_size=2)
    return stream.getvalue()


def cells(data):
    return read_table(data).frame.to_dict("list")


@pytest.mark.parametrize(
    ("sheets", "expected"),
    [
        ("rows_named frame by_column by_row triplets full", RING),
        ("upper lower full_symmetric", {frozenset(pair): weight for pair, weight in RING.items()}),
        ("pattern logical", dict.fromkeys(RING, 1)),
    ],
)
def test_each_kind_of_r_matrix_keeps_its_names_weights_and_lone_units(sheets, expected):
    for sheet in sheets.split():
        network = read_network(FROM_R / "matrices.rds", sheet=sheet)
        assert network.units.tolist() == ["101", "205", "307", "412", "518"], sheet
        assert (links(network), questions(network)) == (expected, []), sheet


def test_a_sparse_matrix_may_have_more_cells_than_a_sheet():
    network = read_network(FROM_R / "large_sparse.rds")
    assert links(network) == {frozenset(('Zoë "Z"', "u2")): 0.5, frozenset(("u2", "u6000")): 2}
    assert (network.n_units, questions(network)) == (6000, [])


def test_r_columns_read_as_r_prints_them():
    columns, notes = r_columns("columns")
    assert columns == {
        "down": ["3", "2", "1"],
        "across_zero": ["1", "0", "-1"],
        "long": ["3000000002", "3000000001", "3000000000"],
        "deferred": ["7", "", "9"],
        "decimals": ["0.3", "", "2"],
        "text": ["NA", "", "Zoë"],
        "yes": ["True", "", "False"],
        "level": ["b", "", "a"],
        "sorted": ["1", "2.5", "3"],
        "day": ["2022-01-08", "", ""],
        "friends": ["a; b", "y; x", ""],
    }
    assert 'Left out "inner"' in notes and '"1000000000"' in notes
    assert r_columns("text_matrix")[0] == {"": ["x", ""], "from": ["a", "b"], "to": ["", "c"]}


def test_row_names_are_kept_and_never_displace_a_tables_own_ids():
    assert r_columns("ids_as_row_names")[0][""] == ["101", "205", "307"]
    assert list(r_columns("filtered")[0]) == ["code", "arm", "row"]
    network = read_network(FROM_R / "frames.rds", sheet="filtered_links")
    assert (sorted(map(int, network.units)), network.n_edges) == (list(range(11, 17)), 6)
    assert network.weights is None and not questions(network)


def test_a_workspaces_other_objects_are_passed_over():
    assert links(read_network(FROM_R / "workspace.RData")) == {("a", "b"): 1, ("b", "c"): 1}


@pytest.mark.parametrize("file", ["workspace.RData", "matrices.rds", "frames.rds"])
def test_an_r_file_is_damaged_when_cut_short_and_never_crashes_the_reader(file):
    data, rng = gzip.decompress((FROM_R / file).read_bytes()), np.random.default_rng(0)
    for at in rng.integers(30, len(data), 25):
        with pytest.raises(InputError, match="damaged"):
            unpack(data[:at], file)
        with contextlib.suppress(InputError):
            for part in unpack(data[:at] + rng.bytes(1) + data[at + 1 :], file):
                part.load()


def test_a_blank_in_a_parquet_list_costs_only_itself():
    data = as_parquet(
        words=[["a", None, "b"], None, [None], ["c"]],
        floats=[[1.0, np.nan], [], [None, 123456789012.0], None],
        pairs=pa.array([[1, 2], [None, 3], [4, 5], [6, None]], pa.list_(pa.int64(), 2)),
        raw=[[b"a", None], [b"b", b"c"], [], None],
    )
    assert cells(data) == {
        "words": ["a; b", "", "", "c"],
        "floats": ["1", "", "123456789012", ""],
        "pairs": ["1; 2", "3", "4; 5", "6"],
        "raw": ["a", "b; c", "", ""],
    }


def test_binary_ids_are_text_uuids_or_hexadecimal():
    ids = [uuid.UUID(int=2**127 + number) for number in range(3)]
    packed = pa.array([one.bytes for one in ids], pa.binary(16))
    data = as_parquet(
        text=["Zoë".encode(), None, b"007"], other=[b"\xff\0", b"a", None], a=packed, b=packed.cast(pa.uuid())
    )
    spelled = list(map(str, ids))
    assert cells(data) == {
        "text": ["Zoë", "", "007"],
        "other": ["ff00", "61", ""],
        "a": spelled,
        "b": spelled,
    }


def test_parquet_records_and_impossible_dates_do_not_spoil_the_table():
    table = read_table(
        as_parquet(
            day=pa.array([19000, 2**30, None], pa.date32()),
            moment=pa.array([1000, 2**60, None], pa.timestamp("ms")),
            records=[[{"a": 1}], [], None],
        )
    )
    assert table.frame.to_dict("list") == {
        "day": ["2022-01-08", "", ""],
        "moment": ["1970-01-01 00:00:01", "", ""],
    }
    assert len(table.notes) == 3


@pytest.mark.parametrize(
    ("index", "expected"),
    [
        (pd.RangeIndex(105, 99, -2, name="unit"), {"unit": ["105", "103", "101"]}),
        (pd.RangeIndex(3, name="unit"), {"unit": ["0", "1", "2"]}),
        (pd.RangeIndex(101, 104), {"Column 1": ["101", "102", "103"]}),
        (pd.Index([7, 3, 50]), {"Column 1": ["7", "3", "50"]}),
        (pd.Index(list("abc")), {"Column 1": list("abc")}),
        (
            pd.MultiIndex.from_arrays([list("xxy"), list("abc")], names=list("vp")),
            {"v": [*"xxy"], "p": [*"abc"]},
        ),
        (pd.RangeIndex(3), {}),
        (pd.Index([0, 1, 0]), {}),
    ],
)
def test_ids_in_a_pandas_index_come_first(index, expected):
    found = cells(pd.DataFrame({"arm": [0, 1, 1]}, index=index).to_parquet())
    assert list(found.items()) == [*expected.items(), ("arm", ["0", "1", "1"])]


@pytest.mark.parametrize("names", [["from", "to"], ["user1", "user2"], ["i", "j"], ["winner", "loser"]])
def test_a_filtered_edge_list_reads_as_it_does_without_its_index(names):
    frame = pd.DataFrame(np.random.default_rng(0).integers(0, 20, (60, 2)), columns=names)
    frame = frame[frame[names[0]] < frame[names[1]]]
    kept, dropped = (read_network(frame.to_parquet(index=index)) for index in (None, False))
    assert (links(kept), questions(kept)) == (links(dropped), questions(dropped))


@pytest.mark.parametrize(
    ("write", "formats", "origin", "ticks_a_day"),
    [
        (pyreadstat.write_dta, ("%td", "%tc"), datetime.date(1960, 1, 1), (1, 86_400_000)),
        (pyreadstat.write_sav, ("ADATE10", "DATETIME20"), datetime.date(1582, 10, 14), (86_400, 86_400)),
    ],
)
def test_a_date_out_of_range_is_blank_and_the_others_are_read(tmp_path, write, formats, origin, ticks_a_day):
    days = np.array([(datetime.date(2020, 2, 29) - origin).days + 0.5, -999_999, 1e12, np.nan])
    frame = pd.DataFrame({"day": days * ticks_a_day[0], "moment": days * ticks_a_day[1]})
    write(frame, tmp_path / "file", variable_format=dict(zip(frame, formats, strict=True)))
    table = read_table(tmp_path / "file")
    assert table.frame.to_dict("list") == {
        "day": ["2020-02-29", "", "", ""],
        "moment": ["2020-02-29 12:00:00", "", "", ""],
    }
    assert all("no such date" in note for note in table.notes) and len(table.notes) == 2


@pytest.mark.parametrize("write", [pyreadstat.write_dta, pyreadstat.write_sav])
def test_text_in_another_encoding_than_declared_is_not_damage(tmp_path, write):
    write(pd.DataFrame({"who": ["Zo_ Ray", "Bo"]}), tmp_path / "file")
    data = (tmp_path / "file").read_bytes().replace(b"Zo_", "Zoë".encode("cp1252"))
    assert cells(data) == {"who": ["Zoë Ray", "Bo"]}


@pytest.mark.parametrize(
    ("file", "units", "edges"),
    [
        ("parquet-quirks/list_with_null.parquet", 16, 40),
        ("r-quirks/descending.rds", 7, 6),
        ("r-quirks/row_names.rds", ["101", "205", "307"], 2),
        ("r-quirks/raw_vector.RData", 3, 2),
        ("r-sparse-matrix/friends.RData", 9, 10),
        ("dl-modes/two_modes.dl", 3, 1),
        ("dl-modes/one_mode.dl", list("abcd"), 3),
        ("dates-out-of-range/links.dta", 4, 4),
    ],
)
def test_each_shared_case_gives_its_counts_with_no_question(shared_data, file, units, edges):
    network = read_network(shared_data.parent / "cases" / file)
    assert units in (network.n_units, network.units.tolist())
    assert (network.n_edges, questions(network)) == (edges, [])


def test_results_with_ids_in_the_index_give_the_same_estimates(shared_data):
    folder = shared_data.parent / "cases" / "parquet-quirks"
    network = read_network(folder / "links.csv")
    found, expected = (
        analyze(network, folder / file, errors="hc3").effects
        for file in ("ids_in_index.parquet", "results.csv")
    )
    pd.testing.assert_frame_equal(found, expected)
