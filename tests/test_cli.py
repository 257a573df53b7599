import io
import json
from contextlib import suppress
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from netdesign_core import load_sample, optimize, tau
from netdesign_core.cli import main
from netdesign_core.resources import SAMPLE_FOLDER
from netdesign_core.study.code import command_lines
from netdesign_core.study.file import open_study
from netdesign_core.study.origin import Origin
from netdesign_core.study.settings import Settings

KARATE = str(SAMPLE_FOLDER / "karate.graphml")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def as_json(*words):
        assert main([*map(str, words), "--json"]) == 0
        output = capsys.readouterr()
        result = json.loads(output.out, parse_constant=pytest.fail)
        questions = output.err.splitlines()
        assert result["notes"][: len(questions)] == questions
        assert all(isinstance(note, str) for note in result["notes"])
        return result

    return as_json


def test_inspect_counts_units_and_edges(run):
    result = run("inspect", KARATE)
    assert (result["units"], result["edges"]) == (34, 78)


def test_design_writes_what_it_reports_and_respects_pins(run, tmp_path):
    (tmp_path / "pins.csv").write_text("3,1\n4,0\n")
    result = run(
        "design", KARATE, "--out", "a.csv", "--shares", "0.75,0.25", "--balance", "0", "--pin", "pins.csv"
    )
    written = pd.read_csv("a.csv", dtype={"unit": str})
    arms = written.set_index("unit")["arm"]
    assert list(written.columns[:2]) == ["unit", "arm"]
    assert result["sizes"] in ([25, 9], [26, 8])
    assert (arms["3"], arms["4"]) == (1, 0)
    assert result["log_tau"] == pytest.approx(tau(load_sample("karate"), arms, log=True))


def test_simulate_gives_a_row_for_each_estimator_estimand_and_arm(run):
    rows = pd.DataFrame(run("simulate", KARATE, "--replicates", 20, "--direct", 2)["rows"])
    assert not rows.duplicated(["estimator", "estimand", "arm"]).any()
    assert {"published", "published_table", "regression"} < set(rows["estimator"])
    assert rows.query("estimand == 'ate'")["truth"].iloc[0] == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize(
    ("exposure", "total"), [("count", (0.143173, 0.036909)), ("both", (0.142719, 0.036948))]
)
def test_analyze_gives_the_insurance_trials_figures(run, shared_data, exposure, total):
    folder = shared_data / "experiment"
    columns = ["--unit", "household", "--arm", "intensive", "--outcome", "bought", "--exposure", exposure]
    columns += ["--errors", "hc3"]
    result = run(
        "analyze",
        folder / "insurance_nominations.csv",
        "--results",
        folder / "insurance_households.csv",
        *columns,
    )
    assert (result["effects"][0]["estimate"], result["effects"][0]["se"]) == pytest.approx(total, abs=1e-6)


def test_a_report_holds_the_results_and_can_leave_names_out(run, tmp_path):
    network = load_sample("les_miserables")
    frame = optimize(network).to_frame()
    frame.assign(outcome=network.degrees + frame["arm"])[frame["unit"] != "Valjean"].to_csv(
        "trial.csv", index=False
    )
    for flags, named in ((["--with-names"], True), (["--no-names"], False)):
        run(
            "report",
            "sample:les_miserables",
            "--out",
            "r.html",
            "--replicates",
            5,
            "--results",
            "trial.csv",
            *flags,
        )
        report = (tmp_path / "r.html").read_text(encoding="utf-8")
        assert network.fingerprint in report
        assert "Treating everyone" in report
        assert ("Valjean" in report) == named


def test_a_saved_study_stands_in_for_a_network_file(run, tmp_path):
    run("design", KARATE, "--out", "s.netdesign", "--seed", 4, "--arms", 3)
    run("design", "s.netdesign", "--out", "a.csv")
    assert (
        pd.read_csv("a.csv")["arm"].tolist() == optimize(load_sample("karate"), seed=4, arms=3).arms.tolist()
    )


@pytest.mark.parametrize(
    ("flags", "same_assignment"),
    [("--acceptance 0.2", True), ("--effort 3 --clusters modularity", True), ("--seed 8", False)],
)
def test_changing_a_studys_settings_keeps_what_they_do_not_touch(run, tmp_path, flags, same_assignment):
    path = Path(__file__).parent / "study" / "saved" / "version_1.netdesign"
    run("design", path, "--out", "again.netdesign", *flags.split())
    old, new = (open_study(each.read_bytes(), "a") for each in (path, tmp_path / "again.netdesign"))
    assert (new.design.arms.tolist() == old.design.arms.tolist()) == same_assignment
    assert new.trial.table.frame.equals(old.trial.table.frame)
    assert new.trial.design.arms.tolist() == old.design.arms.tolist()


def test_attributes_that_are_numbers_reach_a_workbook_as_numbers(run, tmp_path):
    (tmp_path / "ages.csv").write_text("id,age,code\n1,20,007\n2,30.5,010\n")
    run("design", "sample:karate", "--units", "ages.csv", "--out", "a.xlsx")
    rows = {row[0]: row[-2:] for row in openpyxl.load_workbook(tmp_path / "a.xlsx").active.values}
    assert (rows["1"], rows["2"]) == ((20, "007"), (30.5, "010"))


@pytest.mark.parametrize(
    "words", ["--help", "report --help", "design sample:karate --out a.csv --names 甲,乙", "inspect τ.csv"]
)
def test_a_windows_code_page_gets_every_message(monkeypatch, tmp_path, words):
    monkeypatch.chdir(tmp_path)
    console = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    monkeypatch.setattr("sys.stdout", console)
    monkeypatch.setattr("sys.stderr", console)
    with suppress(SystemExit):
        main(words.split())
    assert (b"usage" if words == "--help" else b"tau") in console.buffer.getvalue()


def test_the_shown_command_is_quoted_for_powershell_too():
    origin, settings = Origin("file", "Ann's $list.csv"), Settings(shares=(0.7, 0.3))
    assert command_lines(origin, settings, shell="powershell").splitlines()[0] == (
        "netdesign design 'Ann''s $list.csv' --shares '0.7,0.3' --seed 0 --out assignment.csv"
    )


def test_a_sample_remembers_its_table_of_units(run, tmp_path):
    (tmp_path / "ages.csv").write_text("id,age\n1,20\n2,30\n")
    run("design", "sample:karate", "--units", "ages.csv", "--out", "s.netdesign")
    study = open_study((tmp_path / "s.netdesign").read_bytes(), "s")
    assert "--units ages.csv" in command_lines(study.origin, study.settings)
    assert not study.origin.is_public


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["inspect", "nowhere.csv"], "nowhere.csv"),
        (["inspect", "sample:nothing"], "karate"),
        (["inspect", "generate:erdos_renyi:n=1000000:p=0.5"], "limit"),
        (["design", KARATE], "--out"),
        (["design", KARATE, "--out", KARATE], "overwritten"),
        (["design", KARATE, "--out", "no/folder.csv"], "folder that exists"),
        (["design", KARATE, "--out", "a.csv", "--balance", "tight"], "not a number"),
        (["design", KARATE, "--out", "a.csv", "--method", "exact"], "annealing"),
        (["simulate", KARATE, "--replicates", "0"], "replicates"),
        (["--port", "70000"], "port"),
    ],
)
def test_bad_input_exits_with_2_and_one_sentence(capsys, tmp_path, monkeypatch, words, cause):
    monkeypatch.chdir(tmp_path)
    assert main(words) == 2
    output = capsys.readouterr()
    assert cause in output.err
    assert (output.out, output.err.count("\n"), list(tmp_path.iterdir())) == ("", 1, [])


@pytest.mark.parametrize(("seed", "differs"), [(0, False), (1, True)])
def test_a_report_says_when_the_trial_used_another_assignment(run, tmp_path, seed, differs):
    frame = optimize(load_sample("karate"), method="complete", seed=seed).to_frame()
    frame.assign(outcome=range(34)).to_csv("trial.csv", index=False)
    run("report", KARATE, "--method=complete", "--out=r.html", "--replicates=5", "--results=trial.csv")
    assert ("did not use the assignment" in (tmp_path / "r.html").read_text(encoding="utf-8")) == differs
