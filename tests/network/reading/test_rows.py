"""Which unit a row is about, for the table of units, the pins and the results."""

import json
import shlex

import numpy as np
import pandas as pd
import pytest

from netdesign_core import InputError, analyze, read_network
from netdesign_core.cli import main
from netdesign_core.design.constraints.pins import pins_from
from netdesign_core.effects.analysis.inputs.columns import guess_choices
from netdesign_core.network.reading import identify_rows
from netdesign_core.study.code import command_lines, python_code
from netdesign_core.study.file import open_study
from netdesign_core.tables import Table, read_table
from tests.surveys import NUMBERS, answered, as_csv, nominations, questions, ticks

SURVEY = as_csv(
    ["village", "id", "a1", "a2"], *([v, *row] for v in "123" for row in nominations(NUMBERS, "99"))
)
OPTIONS = {"within": "village", "missing": [99], "target": ["a1", "a2"]}
TRIAL = pd.DataFrame(
    [(v, n, (v + n) % 2, 10 * v + n) for v in (3, 1, 2) for n in range(1, 8)],
    columns=["village", "id", "arm", "outcome"],
)
MATRIX = as_csv(*(row[1:] for row in ticks(NUMBERS, 1, 0)))


@pytest.fixture(scope="module")
def villages():
    return read_network(SURVEY, **OPTIONS)


@pytest.mark.parametrize(
    "options", [{}, {"unit": "id"}, {"unit": "village,id"}, {"unit": "id", "within": "village"}]
)
def test_results_find_their_units_by_village_and_id(villages, options):
    results = analyze(villages, TRIAL, errors="hc3", **options).results
    assert results.outcomes[results.primary].tolist() == [
        int(unit.replace("_", "")) for unit in villages.units
    ]


def test_the_dashboards_guess_finds_the_pair_and_the_row_order(villages):
    pair = guess_choices(Table.from_frame(TRIAL, "t"), villages)[0]
    assert (pair.unit, pair.within, pair.arm, pair.outcome) == ("id", ("village",), "arm", "outcome")
    assert (
        guess_choices(Table.from_frame(TRIAL.iloc[:7, 2:], "t"), read_network(MATRIX))[0].unit == "row-order"
    )


def test_an_id_without_its_village_is_refused(villages):
    with pytest.raises(InputError, match='more than one "village"'):
        analyze(villages, TRIAL.drop(columns="village"), unit="id")


def test_pins_and_units_take_the_pair_too(villages):
    assert pins_from(read_table(b"village,id,arm\n2,5,1\n3,5,0\n"), villages) == {"2_5": 1, "3_5": 0}
    network = read_network(villages, units=pd.DataFrame({"Village": [2, 2], "id": [5, 8], "age": [30, 40]}))
    rows = network.attributes.set_axis(network.units).loc[["2_5", "2_8"]]
    assert rows.to_dict("list") == {"village": ["2", "2"], "id": ["5", "8"], "age": ["30", "40"]}


def test_a_table_with_a_row_for_each_unit_of_a_matrix_names_them_and_its_ages_are_not_ids():
    units = pd.DataFrame({"age": [3, 5, 5, 7, 30, 31, 2], "hhid": range(501, 508)})
    network = answered(MATRIX, units=units)
    assert (network.units[0], network.attributes["age"][6], network.n_units) == ("501", "2", 7)
    assert read_network(MATRIX, units=units, units_id="hhid").fingerprint == network.fingerprint


def test_row_k_is_unit_k_even_where_an_edge_list_meets_them_in_another_order():
    network = read_network(b"from,to\n3,1\n2,3\n")
    rows = identify_rows(network, read_table(b"arm,outcome\n0,7.5\n1,8.5\n0,9.5\n"))
    assert (rows.ids.tolist(), len(questions(rows))) == (["1", "2", "3"], 1)
    with pytest.raises(InputError, match="2 rows"):
        identify_rows(network, read_table(b"arm,outcome\n0,7\n1,8\n"), "row-order")


def test_qualtrics_results_lose_their_two_extra_header_rows():
    ids = [json.dumps({"ImportId": name}) for name in "abc"]
    table = read_table(
        as_csv(["unit", "arm", "outcome"], ["Who?", "Group", "Score"], ids, ["x", 0, 1], ["y", 1, 2])
    )
    assert table.frame.index.tolist() == [4, 5]


def test_results_in_another_case_are_asked_about():
    network = read_network(b"from,to\nAnn,Bob\nBob,Cy\nCy,Di\n")
    trial = pd.DataFrame({"unit": ["ANN", "Bob", "Cy", "Di"], "arm": [0, 1, 0, 1], "outcome": range(4)})
    assert any("ANN" in question for question in questions(analyze(network, trial)))


def test_reading_options_survive_the_study_file_and_the_shown_code(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "s.csv").write_bytes(SURVEY)
    TRIAL.assign(other=1).rename(columns={"id": "who"}).to_csv("u.csv", index=False)
    flags = "--within village --missing -1,99 --target a1,a2 --respondents-only --units u.csv --units-id who"
    flags += " --units-unused other"
    assert not main(shlex.split(f"design s.csv {flags} --method complete --out s.netdesign"))
    study = open_study((tmp_path / "s.netdesign").read_bytes(), "s")
    assert (study.design.network.n_units, capsys.readouterr().err) == (21, "")

    assert not main(shlex.split(command_lines(study.origin, study.settings).splitlines()[0])[1:])
    assert pd.read_csv("assignment.csv", dtype=str)["unit"].tolist() == study.design.network.units.tolist()
    assert list(study.design.network.attributes) == ["village", "id", "arm", "outcome"]
    names = {}
    exec(python_code(study.origin, study.settings).partition("design.to_frame")[0], names)
    assert names["network"].attributes.equals(study.design.network.attributes)
    np.testing.assert_array_equal(names["design"].arms, study.design.arms)


def test_a_code_for_no_outcome_does_not_remove_the_unit_of_that_id(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "n.csv").write_text("from,to\n1,2\n2,3\n3,99\n1,-9\n")
    (tmp_path / "r.csv").write_text("unit,arm,outcome\n1,0,1\n2,1,99\n3,0,2\n99,1,3\n")
    assert not main(shlex.split("analyze n.csv --results r.csv --missing 99,-9 --json"))
    notes = " ".join(json.loads(capsys.readouterr().out)["notes"])
    assert 'Read "-9" as naming nobody' in notes and "99 counted as missing" in notes
