"""The study's stage chooses what a report and a deck hold."""

import hashlib
import json
import re
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

import netdesign_core as nd
from netdesign_core.cli import main
from netdesign_core.report.privacy import Redactor
from tests.report.school import planned, results, written
from tests.report.test_report import Page


@pytest.fixture(scope="module")
def finished():
    study = planned()
    study.analyze(results(study), accept_losses=True)
    return study


def command(tmp_path, *words):
    assert main(["report", *map(str, words), f"--out={tmp_path / 'out.html'}"]) == 0
    return Page((tmp_path / "out.html").read_text("utf-8")).text


def test_a_class_gets_tau_and_the_bias_table_and_power_only_for_an_effect(tmp_path):
    slides = command(tmp_path, "sample:karate", "--replicates=4", "--slides")
    assert "AIE (spillover)" in slides and "Where τ stops being a guide" in slides
    assert "power" not in slides
    product = re.search(r"Here τ = (\d+) × (\d+) × ([\d,]+)", slides).groups()
    club = nd.load_sample("karate")
    tau = nd.tau(club, nd.optimize(club).arms)
    assert pd.Series([int(each.replace(",", "")) for each in product]).prod() == pytest.approx(tau, rel=1e-4)
    assert "Size and power" in command(tmp_path, "sample:karate", "--replicates=4", "--effect=0.2")


def test_a_registry_can_check_the_fingerprint_and_the_clusters_against_the_assignment_file(tmp_path):
    study = planned(method="cluster", clusters="class")
    rows, text = study.design.to_frame(), written(study, tmp_path).text
    assert hashlib.sha256(bytes(rows["arm"].tolist())).hexdigest() in text
    assert rows.groupby("class")["arm"].first().sum() == 4
    assert "8 clusters of 10 units each. By arm: 4 in Control and 4 in Treatment." in text
    assert "Bias" not in text and "τ" not in text


def test_a_board_gets_no_power_or_simulation_unless_a_flag_asks(finished, tmp_path):
    text = written(finished, tmp_path).text
    assert not re.search("power|simulat", text, re.IGNORECASE)
    finished.save(tmp_path / "s.netdesign")
    asked = command(tmp_path, tmp_path / "s.netdesign", "--effect=0.2", "--direct=3", "--replicates=4")
    assert "power to detect a total effect of 0.2 SD" in asked and "too small" not in asked
    assert "direct effect 3" in asked and "Sensitivity analysis" in asked


def test_the_flow_counts_every_pupil_and_notes_on_reading_come_last(finished, tmp_path):
    text = " ".join(written(finished, tmp_path).text.split())
    assert "Allocated: 40 Lost or left out: 2 No row in the results: 2 Analysed: 38" in text
    assert "Allocated: 40 Lost or left out: 3 No outcome: 3 Analysed: 37" in text
    assert text.index("For a referee") < text.index("Appendix") < text.index("counted once")
    slides = written(finished, tmp_path, slides=True).text
    assert slides.index('raises "reading"') < slides.index("1 of ")


def test_departures_are_listed_only_when_there_are_some(finished, tmp_path):
    assert "None: the arms are those that were assigned" in written(finished, tmp_path).text
    study, rows = replace(finished), results(finished).drop_duplicates()
    rows.iloc[-1, 1] = 1 - rows.iloc[-1, 1]
    study.analyze(rows, covariates=["age"])
    departures = written(study, tmp_path).text.partition("Departures from the plan")[2].partition("Limits")[0]
    assert 'also adjusts for "age"' in departures and "1 unit in another arm" in departures
    assert "None:" not in departures


def test_the_baseline_table_has_each_outcome_before_the_trial(tmp_path):
    study = planned(outcome=("reading", "maths"))
    after = study.design.to_frame()[["unit", "arm"]].assign(
        wave="after", reading=range(80), maths=range(80, 0, -1)
    )
    before = after.assign(wave="before", reading=after["reading"] % 7, maths=after["maths"] % 9)
    study.analyze(pd.concat([before, after]), where="wave=after", baseline_where="wave=before", errors="hc3")
    study.report(tmp_path / "tables.xlsx")
    rows = {row[0]: row[1:3] for row in openpyxl.load_workbook(tmp_path / "tables.xlsx")["Baseline"].values}
    for name in ("reading", "maths"):
        means = before.groupby("arm")[name].mean().tolist()
        assert rows[f"{name} at baseline (mean)"] == pytest.approx(means, abs=0.0051)


def test_the_workbook_has_the_figures_in_full_and_no_formula(tmp_path):
    study = planned(outcome=("=1+1", "maths"))
    rows = results(study)
    study.analyze(rows)
    study.report(tmp_path / "tables.xlsx")
    book = openpyxl.load_workbook(tmp_path / "tables.xlsx")
    assert {"Participants", "Baseline", "Effects"} <= set(book.sheetnames)
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    estimates = {row[:2]: row[2] for row in book["Effects"].values}
    means = rows.drop_duplicates().groupby("arm")["=1+1"].mean()
    assert estimates["=1+1", "Difference in means"] == pytest.approx(means[1] - means[0], abs=1e-9)


@pytest.mark.parametrize(("audience", "slides"), [("funder", True), ("board", False)])
def test_names_and_attributes_stay_out_unless_asked_for(finished, tmp_path, audience, slides):
    for asked in (False, True):
        page = written(finished, tmp_path, audience=audience, slides=slides, with_names=asked)
        seen = page.text + json.dumps(page.charts)
        assert ("asthma" in seen) == asked
        assert ("Pupil" in seen) == asked


@pytest.mark.parametrize(
    ("note", "redacted"),
    [
        (
            "2 units had no row: J. Smith and Will. They keep their arms.",
            "2 units had no row. They keep their arms.",
        ),
        ("ANN LEE and Will match the network's ids.", "… and … match the network's ids."),
        ('Is "Anne Lea" in "score" a slip? It will count.', 'Is "…" in "score" a slip? It will count.'),
        ("The sizes differ: 12, against 7.", "The sizes differ: 12, against 7."),
    ],
)
def test_a_note_loses_names_wherever_they_stand_and_keeps_the_rest(note, redacted):
    assert Redactor(frozenset({"j. smith", "will", "ann lee"}), frozenset({"score"})).redact(note) == redacted


def test_an_audience_that_the_study_has_nothing_for_is_refused(tmp_path):
    with pytest.raises(nd.InputError, match="needs the trial's results"):
        planned().report(tmp_path / "r.html", audience="board")
    with pytest.raises(nd.InputError, match="class, funder, board"):
        planned().report(tmp_path / "r.html", audience="press")
    assert not list(tmp_path.iterdir())


def test_a_report_tells_how_far_it_has_got(tmp_path):
    seen = []
    planned().report(tmp_path / "r.html", progress=seen.append)
    assert seen and min(seen) >= 0 and max(seen) <= 1
    assert seen[0] < seen[-1]
