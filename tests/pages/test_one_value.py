"""A figure has one value on the page, in Present, in the downloads, and from the command line."""

import re

import pytest

from netdesign_core import Study
from netdesign_core.report.document import make_deck
from pages.shared.state.briefs import brief_of
from pages.shared.state.work import Work
from tests.pages.visits import click, labelled, report_of, text, upload, visit
from tests.report.school import planned, results, written
from tests.report.test_report import Page


def everywhere(app, folder, slides):
    """The text of Present's slides, of the dashboard's two files, and of the two that its study gives."""
    space = app.session_state["workspace"]
    Work(space).study().save(folder / "s.netdesign")
    saved = Study.open(folder / "s.netdesign")
    files = [Page(report_of(app)), Page(make_deck(brief_of(Work(space))))]
    files += [written(saved, folder), written(saved, folder, slides=True)]
    labelled(app.toggle, "Present").set_value(True).run()
    shown = []
    for name in slides:
        app.session_state["workspace"].show("slide", name)
        shown.append(text(app.run()))
    return [" ".join(shown), *(each.text for each in files)]


def values(pattern, texts):
    found = [set(re.findall(pattern, " ".join(each.split()))) for each in texts]
    assert all(found), (pattern, found)
    return set.union(*found)


def test_tau_and_the_bias_of_a_class(tmp_path):
    app = visit(network="karate", seed="2")
    texts = [text(app), *everywhere(app, tmp_path, ["criteria", "bias"])]
    assert len(values(r"scores (\d+%) higher", texts)) == 1
    digits = [re.sub(r"\s", "", each) for each in texts]
    assert len(values(r"Paper'sformula([⚠−–\d.,()]+)Paper'stable([⚠−–\d.,()]+)Regression", digits)) == 1


def test_the_power_and_the_size_needed_of_a_plan(tmp_path):
    app = visit("simulate", network="geometric", method="complete", effect="0.7", lost="0.1")
    texts = [text(app), *everywhere(app, tmp_path, ["power"])]
    assert len(values(r"(\d+%) power to detect a total effect of 0.7 SD", texts)) == 1
    assert len(values(r"need about (.*?) for 80% power", texts)) == 1
    (smallest,) = values(r"Minimum detectable effect ([\d.]+ SD)", texts)
    assert f"{smallest} for the effect of treating everyone" in texts[2]


def test_the_effect_of_a_finished_trial(tmp_path):
    (study := planned()).save(tmp_path / "planned.netdesign")
    app = upload(
        visit("analyse"), "upload your own", "s.netdesign", (tmp_path / "planned.netdesign").read_bytes()
    )
    app = click(upload(app, "trial's results", "r.csv", results(study).to_csv(index=False)), "really lost")
    texts = [text(app), *everywhere(app, tmp_path, ["analyse"])]
    pattern = r'Treating everyone raises "reading" by (\S+) \(95% confidence interval (\S+) to (\S+)\)'
    (shown,) = values(pattern, texts)
    total = study.analyze(results(study)).effects.iloc[0]
    assert list(map(float, shown)) == pytest.approx(total[["estimate", "low", "high"]].tolist(), rel=0.005)


def test_a_kept_run_is_in_the_report_of_a_class_as_it_is_on_compare():
    app = click(visit("compare", network="karate"), "Keep this run")
    labelled(app.number_input, "Seed").set_value(5).run()
    report = Page(report_of(app)).text
    assert len(values(r"The current run scores .*? the kept run", [text(app), report])) == 1
    assert "Kept run: τ-optimal, seed 0" in report
