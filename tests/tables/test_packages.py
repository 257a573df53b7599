"""Stata, SPSS, R, Parquet and workbooks, as other libraries write them."""

import bz2
import contextlib
import io
import lzma
import struct

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
import rdata
import xlwt

from netdesign_core import InputError, analyze, read_network
from netdesign_core.tables import limits, read_table
from tests.files import workbook, zipped
from tests.surveys import NAMES, NUMBERS, is_the_network, nominations, questions

SURVEY = pd.DataFrame(nominations(list(range(1, 8)), np.nan), columns=["id", "friend1", "friend2"])


def ods(rows):
    table = f'<table:table table:name="S">{rows}</table:table>'
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text")
    )
    body = f"<office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>"
    content = f"<office:document-content {spaces}>{body}</office:document-content>"
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def ods_cell(value, extra=""):
    return f'<table:table-cell office:value-type="string" {extra}><text:p>{value}</text:p></table:table-cell>'


def write_ods(frame, path):
    rows = [frame.columns, *frame.astype(object).fillna("").values]
    path.write_bytes(
        ods("".join(f"<table:table-row>{''.join(map(ods_cell, row))}</table:table-row>" for row in rows))
    )


def write_xls(frame, path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("S")
    for row, cells in enumerate([frame.columns, *frame.astype(object).fillna("").values]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(path)


def for_r(frame):
    return (
        frame.astype({name: object for name in frame if frame[name].dtype == "str"})
        .rename(columns=str)
        .set_axis(pd.RangeIndex(1, len(frame) + 1))
    )


WRITERS = {
    "dta": pyreadstat.write_dta,
    "old dta": lambda frame, path: frame.to_stata(path, write_index=False, version=114),
    "sav": pyreadstat.write_sav,
    "zsav": lambda frame, path: pyreadstat.write_sav(frame, path, compress=True),
    "rds": lambda frame, path: rdata.write_rds(path, for_r(frame), compression="xz"),
    "rdata": lambda frame, path: rdata.write_rda(path, {"n": 1.0, "d": for_r(frame)}, compression="bzip2"),
    "parquet": lambda frame, path: frame.to_parquet(path),
    "ods": write_ods,
    "xls": write_xls,
}


@pytest.fixture
def written(tmp_path):
    def write(writer, frame, **options):
        writer(frame, tmp_path / "file", **options)
        return (tmp_path / "file").read_bytes()

    return write


@pytest.mark.parametrize("kind", WRITERS)
def test_each_format_holds_a_network_or_a_table(written, kind):
    data = written(WRITERS[kind], SURVEY)
    for packed in (data, zipped({"a": data})):
        network = read_network(packed)
        assert is_the_network(network, NUMBERS) and not questions(network)
    frame = pd.DataFrame({"who": ["Zoë", "007"], "kg": [0.1, np.nan]})
    assert read_table(written(WRITERS[kind], frame)).frame.to_dict("list") == {
        "who": ["Zoë", "007"],
        "kg": ["0.1", ""],
    }


@pytest.mark.parametrize("kind", WRITERS)
def test_the_limit_on_cells_holds_for_each_format(written, monkeypatch, kind):
    data = written(WRITERS[kind], SURVEY)
    monkeypatch.setattr(limits, *(("MAX_ROWS", 5) if kind == "parquet" else ("MAX_SHEET_CELLS", 15)))
    with pytest.raises(InputError, match="limit"):
        read_table(data)


@pytest.mark.parametrize("kind", ["dta", "sav", "parquet", "xls"])
def test_a_text_that_many_cells_share_counts_each_time(written, monkeypatch, kind):
    data = written(WRITERS[kind], pd.DataFrame({"a": ["é" * 9000, "b" * 9000] * 50}))
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 800_000)
    with pytest.raises(InputError, match="limit"):
        read_table(data)


@pytest.mark.parametrize("kind", WRITERS)
def test_a_damaged_file_gives_a_table_or_our_own_error(written, kind):
    data, rng = written(WRITERS[kind], SURVEY), np.random.default_rng(0)
    for at in rng.integers(8, len(data), 15):
        for damaged in (data[:at], data[:at] + rng.bytes(2) + data[at + 2 :]):
            with contextlib.suppress(InputError):
                assert len(read_table(damaged).frame)


WIDE_CELL = ods_cell(1, 'table:number-columns-repeated="999"')
R_START = b"X\n" + struct.pack(">3i", 2, 0x40000, 0x20300)


@pytest.mark.parametrize(
    "data",
    [
        R_START + struct.pack(">2i", 14, 2_000_000_000),
        R_START + struct.pack(">2i", 16, 50_000_000),
        ods(f"""<table:table-row table:number-rows-repeated="1000000">{WIDE_CELL}</table:table-row>"""),
    ],
    ids=["R numbers", "R texts", "repeated cells"],
)
def test_a_few_bytes_that_promise_a_vast_table_are_refused(data):
    with pytest.raises(InputError, match="limit"):
        read_table(data)


@pytest.mark.parametrize("compress", [bz2.compress, lzma.compress])
def test_every_compression_is_measured_before_it_is_kept(monkeypatch, compress):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="limit"):
        read_table(compress(b"a,b\n" * 1000))


def test_declared_and_labelled_missing_values_name_nobody(written):
    coded, columns = SURVEY.fillna(99), ("friend1", "friend2")
    declared = written(
        pyreadstat.write_sav, coded, missing_ranges={c: [{"lo": 90, "hi": 99}] for c in columns}
    )
    labelled = written(
        pyreadstat.write_dta, coded, variable_value_labels={c: {99: "Don't know"} for c in columns}
    )
    for data in (declared, labelled):
        assert is_the_network(read_network(data), NUMBERS)


def test_value_labels_name_the_units_only_if_the_respondents_have_them_too(written):
    names = dict(enumerate(NAMES, 1))
    for columns, ids in ((SURVEY.columns, NAMES), (SURVEY.columns[1:], NUMBERS)):
        data = written(pyreadstat.write_sav, SURVEY, variable_value_labels=dict.fromkeys(columns, names))
        assert is_the_network(read_network(data), ids)


def test_labelled_arms_keep_their_names_and_a_labelled_scale_its_numbers(written, tmp_path):
    trial = pd.DataFrame(
        {"unit": range(1, 8), "arm": [0, 1, 0, 1, 1, 0, 1], "outcome": [1, 3, 2, 3, 2, 1, 9]}
    )
    labels = {
        "arm": {0: "Usual care", 1: "Coaching"},
        "outcome": {1: "Low", 2: "Fair", 3: "High", 9: "Refused"},
    }
    network = read_network(written(pyreadstat.write_dta, SURVEY))
    analysis = analyze(
        network, written(pyreadstat.write_dta, trial, variable_value_labels=labels), errors="hc3"
    )
    assert analysis.results.arm_names == ("Usual care", "Coaching")
    assert sorted(analysis.results.outcomes[analysis.results.primary][analysis.results.observed]) == [
        1,
        1,
        2,
        2,
        3,
        3,
    ]


def test_r_factors_and_matrices(written):
    edges = for_r(pd.DataFrame({"from": pd.Categorical(["b", "a"]), "to": pd.Categorical(["c", "b"])}))
    assert read_network(
        written(lambda value, path: rdata.write_rds(path, value), edges)
    ).units.tolist() == list("bca")
    matrix = np.array([[0, 1, 0, 0], [0, 0, 1, 1], [1, 0, 0, 0], [0, 0, 0, 0]], dtype=float)
    network = read_network(written(lambda value, path: rdata.write_rds(path, value), matrix))
    assert list(zip(network.sources, network.targets, strict=True)) == list(
        zip(*matrix.nonzero(), strict=True)
    )


def test_parquet_keeps_long_ids_and_lists(written):
    ids = [2**60 + 1, 2**60 + 2, 2**60 + 3]
    frame = pd.DataFrame(
        {"id": ids, "friends": [ids[1:], [], None], "boss": pd.array([None, *ids[:2]], "Int64")}
    )
    table = read_table(written(WRITERS["parquet"], frame)).frame
    assert table["friends"].tolist() == [f"{ids[1]}; {ids[2]}", "", ""]
    assert table["boss"].tolist() == ["", str(ids[0]), str(ids[1])]


def test_a_hidden_sheet_is_passed_over_and_a_merged_cell_fills_its_rows():
    links = [["from", "to"], ["a", "b"], [None, "c"], ["c", "d"]]
    book, stream = (
        openpyxl.load_workbook(io.BytesIO(workbook(edges=[["id", "to"], *[["x", "y"]] * 4], Now=links))),
        io.BytesIO(),
    )
    book["edges"].sheet_state = "hidden"
    book["Now"].merge_cells("A2:A3")
    book.save(stream)
    network = read_network(stream.getvalue())
    assert (network.units.tolist(), network.n_edges, questions(network)) == (list("abcd"), 3, [])
    assert read_table(stream.getvalue()).column("from").tolist() == list("aac")
    assert read_network(stream.getvalue(), sheet="edges").units.tolist() == list("xy")


def test_a_long_number_in_a_workbook_gains_no_digits():
    network = read_network(workbook(S=[["from", "to"], [7.65432109876543e18, 1234567890123456]]))
    assert network.units.tolist() == ["7654321098765430000", "1234567890123456"]
    assert "rounded" in questions(network)[0]
