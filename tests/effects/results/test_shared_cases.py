"""Small tables whose answers were worked out with statsmodels."""

import json
import shlex

import pytest

from netdesign_core.cli import main

WORDED = "--outcome health,income,trust"
SCALES = "--scale poor,good --scale 'Strongly disagree,Disagree,Neutral,Agree,Strongly agree'"


@pytest.fixture
def run(shared_data, capsys):
    def run(case, network, results, flags):
        folder = shared_data.with_name("cases") / case
        words = ["analyze", str(folder / network), "--results", str(folder / results), "--json"]
        assert main([*words, *shlex.split(flags)]) == 0
        printed = capsys.readouterr()
        return json.loads(printed.out), printed.err

    return run


@pytest.mark.parametrize(
    ("case", "flags", "asks", "table", "estimates"),
    [
        ("long-format", "", "--where round=endline", "effects", [3.8674]),
        ("long-format", "--where round=endline --baseline-where round=baseline", "", "effects", [3.5289]),
        ("worded-outcomes", WORDED, "--scale poor,good", "difference", [0.5, 291.134, 1.0667]),
        ("worded-outcomes", f"{WORDED} {SCALES}", "", "difference", [0.5, 291.134, 1.0667]),
        ("zero-read-as-missing", "", "--zero None", "difference", [-0.4833]),
        ("zero-read-as-missing", "--zero None", "", "difference", [-0.4833]),
        ("results-sheet", "--unit serial --arm group --outcome score", "", "difference", [1.9995]),
    ],
)
def test_a_table_of_results_gives_its_known_estimate(run, case, flags, asks, table, estimates):
    results = "results.xlsx" if case == "results-sheet" else "results.csv"
    printed, asked = run(case, "links.csv", results, f"{flags} --exposure count --errors hc3")
    assert asks in asked if asks else not asked
    assert [row["estimate"] for row in printed[table]][: len(estimates)] == pytest.approx(estimates, abs=6e-5)


@pytest.mark.parametrize("name", ["header_capitalised", "percent_cells", "sheet_copied"])
def test_an_edited_field_workbook_loses_no_school(run, name):
    printed, asked = run("field-workbook-edits", "study.netdesign", f"{name}.xlsx", "--errors cluster")
    assert printed["effects"][0]["estimate"] == pytest.approx(10.3579, abs=6e-5) and not asked
    assert [row["analysed"] for row in printed["flow"]] == [300, 300]
