"""A study stays what it was, in Python and on the command line."""

import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import netdesign_core as nd
from netdesign_core.cli import main
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.errors import Question
from netdesign_core.study.field_workbook import field_workbook
from netdesign_core.tables import Table, read_table
from tests.report.test_report import Page
from tests.study.school import LATER_TABLES, LINKS, ROSTER, SCORES, filled, results_of

NETWORK = nd.read_network(LINKS.encode(), units=ROSTER.astype(str))
DESIGN = nd.optimize(NETWORK, method="patches", strata=["school"], covariates=["score"], seed=3)
RESULTS = results_of(DESIGN)
FILES = "links.csv --units roster.csv"
FLAGS = "--method patches --strata school --covariates score --seed 3"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("links.csv").write_text(LINKS)
    for name, table in {"roster": ROSTER, "results": RESULTS, **LATER_TABLES}.items():
        table.to_csv(f"{name}.csv", index=False)

    def command(line):
        assert main([*line.split(), "--json"]) == 0, capsys.readouterr().err
        return json.loads(capsys.readouterr().out)

    command(f"design {FILES} {FLAGS} --out s.netdesign")
    return command


def estimates(analysis):
    return analysis.effects["estimate"].tolist()


def questions(analysis):
    return [note for note in analysis.notes if isinstance(note, Question)]


@pytest.mark.parametrize(
    ("arms", "control", "verdict", "is_swapped"),
    [
        (DESIGN.arms, None, "same", False),
        (np.where(DESIGN.arms, "treatment", "control"), "treatment", "same", False),
        (DESIGN.arms + 1, "1", "relabelled", False),
        (DESIGN.arms + 1, "2", "relabelled", True),
        (1 - DESIGN.arms, None, "relabelled", True),
        (np.where(DESIGN.arms, "Control", "Treatment"), None, "relabelled", True),
        (DESIGN.arms ^ (np.arange(48) < 3), None, "partly changed", False),
        (np.arange(48) % 2, None, "foreign", False),
    ],
)
def test_one_function_says_how_a_tables_arms_stand_to_the_design(arms, control, verdict, is_swapped):
    table = Table.from_frame(RESULTS.assign(arm=arms), "results")
    match = Trial(NETWORK, table, AnalysisOptions(control=control), DESIGN).match
    assert (match.verdict, match.is_swapped) == (verdict, is_swapped)


def test_swapped_arms_are_asked_about_and_each_answer_gives_its_own_result():
    swapped = RESULTS.assign(arm=1 - RESULTS["arm"])
    asked = nd.Study(DESIGN).analyze(swapped)
    assert "swapped" in asked.notes[0]
    assert estimates(asked) == pytest.approx(estimates(nd.Study(DESIGN).analyze(RESULTS)))
    ((_, answer),) = asked.notes[0].answers
    answered = nd.Study(DESIGN).analyze(swapped, **answer)
    assert not questions(answered)
    assert answered.difference["estimate"][0] == pytest.approx(-asked.difference["estimate"][0])


def test_two_treatments_that_changed_labels_go_back_to_their_own():
    design = nd.optimize(NETWORK, method="complete", arms=3)
    results = results_of(design)
    analysis = nd.Study(design).analyze(results.assign(arm=np.array([0, 2, 1])[design.arms]))
    assert "swapped" in analysis.notes[0]
    assert analysis.arms["mean"].tolist() == pytest.approx(results.groupby("arm")["outcome"].mean().tolist())


def test_the_analysis_follows_the_plan_and_says_where_it_departs():
    study = nd.Study(DESIGN, outcome="score", exposure="count")
    again = RESULTS.rename(columns={"outcome": "score"})  # The covariate's name, measured after the trial.
    planned = study.analyze(again)
    by_hand = nd.analyze(NETWORK, RESULTS, design=DESIGN, covariates=["score"], exposure="count")
    assert estimates(planned) == pytest.approx(estimates(by_hand))
    assert not [note for note in planned.notes if "departs" in note]
    (note,) = [
        note for note in study.analyze(again, covariates=[], exposure="share").notes if "departs" in note
    ]
    assert 'does not adjust for "score"' in note and '"share" in place of "count"' in note
    assert estimates(study.analyze(**note.answers[0][1])) == pytest.approx(estimates(planned))


def test_an_earlier_study_keeps_its_figures_and_says_so(tmp_path):
    study = nd.Study.open(Path(__file__).parent / "saved" / "version_2.netdesign")
    study.save(tmp_path / "again.netdesign")
    analysis = nd.Study.open(tmp_path / "again.netdesign").analyze()
    assert [note for note in analysis.notes if "before studies held an analysis plan" in note]


@pytest.mark.parametrize("later", LATER_TABLES)
def test_a_later_table_changes_no_arm_and_the_study_opens_again(run, later):
    study = nd.Study.open("s.netdesign")
    expected = study.analyze("results.csv").effects["estimate"].tolist()
    study.save("s.netdesign")
    assert "No unit's arm has changed" in " ".join(
        run(f"design s.netdesign --units {later}.csv --out t.netdesign")["notes"]
    )
    back = nd.Study.open("t.netdesign")
    assert back.design.to_frame().to_dict() == DESIGN.to_frame().to_dict()
    assert set(LATER_TABLES[later]["id"]) <= set(back.network.units)
    assert set(LATER_TABLES[later].columns[1:]) <= set(back.network.attributes)
    assert back.analyze().effects["estimate"].tolist() == pytest.approx(expected)


def test_flags_that_redrew_a_study_still_do_with_a_note(run):
    assert "drew a new assignment" in run("design s.netdesign --seed 4 --out new.csv")["notes"][0]
    anew = nd.optimize(NETWORK, method="patches", strata=["school"], covariates=["score"], seed=4)
    assert pd.read_csv("new.csv")["arm"].tolist() == anew.arms.tolist()
    assert "drew a new" not in " ".join(run("design s.netdesign --seed 3 --out same.csv")["notes"])


def test_the_workbook_restores_its_design_from_the_original_files_and_otherwise_asks(run):
    outcomes = RESULTS.set_index("unit")["outcome"]
    Path("book.xlsx").write_bytes(filled(field_workbook(nd.Study(DESIGN), DESIGN), outcomes))
    with_study = run("analyze s.netdesign --results book.xlsx")["effects"]
    assert run(f"analyze {FILES} --results book.xlsx")["effects"] == with_study
    assert nd.analyze(NETWORK, "book.xlsx").effects["low"].tolist() == [row["low"] for row in with_study]
    for other in ("links.csv", "links.csv --units moved.csv"):
        assert "Where is the study" in run(f"analyze {other} --results book.xlsx")["notes"][0]
    record = read_table("book.xlsx").record
    assert "patches" in record and "p1" not in record and str(SCORES[0]) not in record


@pytest.mark.parametrize("flags", [FLAGS, "--method patches --strata school --seed 3"])
def test_a_report_owns_the_trial_that_its_flags_made(run, flags):
    run(f"design {FILES} {flags} --out own.netdesign")
    results_of(nd.Study.open("own.netdesign").design).to_csv("own.csv", index=False)
    run(f"report {FILES} {flags} --results own.csv --replicates 4 --out r.html")
    shown = Page(Path("r.html").read_text("utf-8")).text
    assert "this design" in shown and "elsewhere" not in shown


def test_one_file_holds_the_study_the_workbook_and_the_report(run):
    run("design links.csv --method complete --outcome reading,maths --out all.zip")
    with zipfile.ZipFile("all.zip") as bundle:
        study, workbook, report = map(bundle.read, bundle.namelist())
    Path("inner.netdesign").write_bytes(study)
    assert nd.Study.open("all.zip").plan == nd.Study.open("inner.netdesign").plan
    assert nd.Study.open("inner.netdesign").plan.outcomes == ("reading", "maths")
    assert pd.read_excel(io.BytesIO(workbook), engine="calamine").columns[-2:].tolist() == [
        "reading",
        "maths",
    ]
    assert 'Effects on "reading" and "maths" will be estimated' in Page(report.decode()).text


def test_hc3_gives_units_with_no_row_their_assigned_arms():
    design = nd.optimize(NETWORK, method="complete", seed=1)
    results, treated = results_of(design), NETWORK.adjacency @ design.arms
    analysis = nd.analyze(NETWORK, results[12:], design=design, errors="hc3", exposure="count")
    columns = np.column_stack([np.ones(48), NETWORK.degrees, design.arms, treated])
    peer = sm.OLS(results["outcome"][12:].to_numpy(), columns[12:]).fit(cov_type="HC3")
    direct = analysis.effects.set_index("estimand").loc["ate"]
    assert (direct["estimate"], direct["se"]) == pytest.approx((peer.params[2], peer.bse[2]))


def test_a_saved_question_comes_back_as_a_question_with_its_answers(tmp_path):
    network = nd.read_network(b"from,to\nAnn,Bob\nann,Cy\nBob,Cy\nCy,Di\n")
    nd.Study(nd.optimize(network, method="complete")).save(tmp_path / "s.netdesign")
    asked, back = network.notes[0], nd.Study.open(tmp_path / "s.netdesign").network.notes[0]
    assert isinstance(asked, Question) and asked.answers
    assert (type(back), back, back.doubt, back.answers) == (Question, asked, asked.doubt, asked.answers)


def test_a_huge_study_is_refused_by_its_size_alone(tmp_path, monkeypatch):
    with open(tmp_path / "huge.netdesign", "wb") as file:
        file.truncate(201 * 2**20)
    monkeypatch.setattr("builtins.open", None)
    with pytest.raises(nd.InputError, match="over the limit"):
        nd.Study.open(tmp_path / "huge.netdesign")


def test_editing_a_studys_network_does_not_reach_its_design():
    study = nd.Study(DESIGN)
    study.network.attributes["school"] = "East"
    assert set(study.design.to_frame()["school"]) == {"North", "South"}
    assert "<table" in study._repr_html_() and "<table" in study.analyze(RESULTS)._repr_html_()
