"""The Analyse page asks before it answers, and then gives what `analyze` gives."""

import numpy as np
import pytest

from netdesign_core import analyze, read_network
from netdesign_core.text.findings import findings
from pages.shared.state.work import Work
from tests.pages.files import UNITS, links, trial
from tests.pages.visits import click, labelled, pick, text, upload, visit

HEADLINE = "Treating everyone"


def analysed(frame):
    app = upload(visit("analyse"), "upload your own", "links.csv", links(1))
    return upload(app, "trial's results", "trial.csv", frame.to_csv(index=False))


def headline(frame, **options):
    return findings(analyze(read_network(links(1).encode()), frame, **options))[0]


def test_a_clean_file_gets_no_question_and_shows_each_arm():
    frame = trial().assign(
        arm_name=lambda rows: rows["arm"], attended=lambda rows: rows["arm"] * (np.arange(UNITS) % 3 > 0)
    )
    shown = text(analysed(frame))
    assert headline(frame) in shown
    assert "(999 draws) under complete randomisation" in shown
    assert "stay in their assigned arm" in shown
    treated = frame[frame["arm"] == 1]
    assert f"30 30 {treated['outcome'].mean():.1f} {treated['attended'].mean():.0%}" in " ".join(
        shown.split()
    )


def test_guessed_columns_wait_for_a_yes():
    frame = trial().rename(columns={"arm": "treated", "outcome": "score"})
    app = analysed(frame.assign(age_group=np.arange(UNITS) % 2)[["unit", "age_group", "treated", "score"]])
    assert '"treated" as the arm and "score" as the outcome' in text(app)
    assert HEADLINE not in text(app)
    assert headline(frame, arm="treated", outcome="score") in text(click(app, "They are right"))


@pytest.mark.parametrize(("answer", "missing"), [("It means no value", ["-99"]), ("Carry on as it is", [])])
def test_a_repeated_outlier_is_asked_about(answer, missing):
    frame = trial()
    frame.loc[[3, 17, 40], "outcome"] = -99
    app = analysed(frame)
    assert "Does -99" in text(app)
    assert HEADLINE not in text(app)
    assert "--missing" not in text(app)
    assert headline(frame, missing=missing) in text(click(app, answer))
    assert ("Does -99" in text(app)) == (not missing)


def test_a_slip_in_an_arm_is_a_question_and_not_a_third_arm():
    frame = trial().assign(arm=lambda rows: np.where(rows["arm"], "treatment", "control"))
    slipped = frame.copy()
    slipped.loc[frame["arm"].eq("treatment").idxmax(), "arm"] = "treatment."
    app = analysed(slipped)
    assert 'a slip for "treatment"' in text(app)
    assert headline(frame) in text(click(app, "Carry on as it is"))


def test_the_plain_questions_change_the_intervals():
    classes = np.arange(UNITS) // 3
    frame = trial().assign(arm=np.random.default_rng(0).permutation(20)[classes] % 2, room=classes)
    app = analysed(frame.assign(floor=classes // 10))
    assert 'Were whole groups of "room" assigned?' in text(app)
    assert headline(frame, cluster="room") in text(pick(app, "Were groups randomised", "Yes, by room"))
    labelled(app.multiselect, "within strata").select("floor").run()
    assert 'by "room" within "floor"' in text(app)


def test_uneven_loss_is_pointed_out_and_yes_no_is_in_points():
    frame = trial().assign(outcome=lambda rows: np.where(rows["outcome"] > 11, "yes", "no"))
    frame.loc[frame.index[frame["arm"] == 1][:14], "outcome"] = ""
    app = click(analysed(frame), "They were really lost")
    assert "missing more in one arm" in text(app)
    assert "percentage points" in text(app)


def test_a_frozen_design_gets_an_estimate_and_the_reason_for_no_interval():
    app = click(visit("analyse", network="karate", goal="tte", effort="0.2"), "simulated outcomes")
    assert "There is no interval" in text(app)
    assert "No interval" in text(app)


def test_a_trial_designed_here_is_not_asked_how_it_was_assigned():
    app = upload(visit("analyse", method="complete", seed="4"), "upload your own", "links.csv", links(1))
    frame = Work(app.session_state["workspace"]).design().to_frame().assign(outcome=trial()["outcome"])
    upload(app, "trial's results", "trial.csv", frame.to_csv(index=False))
    assert "under this design (complete randomisation)" in text(app)
    assert not [box for box in app.selectbox if "groups randomised" in box.label]


def test_the_page_opens_on_what_to_upload_and_shows_only_controls_that_a_column_could_serve():
    assert "Upload your trial's results" in text(visit("analyse"))
    plain = analysed(trial())
    rich = analysed(trial().assign(girl=np.arange(UNITS) % 2, second=np.arange(UNITS) % 7))
    for label in ("Subgroups", "Take-up", "Who was in the trial", "Further outcomes"):
        shown = [
            any(label in box.label for box in (*app.selectbox, *app.multiselect)) for app in (plain, rich)
        ]
        assert shown == [False, True], label
    labelled(pick(rich, "Subgroups", "girl").multiselect, "Further outcomes").select("second").run()
    assert "Holm's adjustment for 2 outcomes" in text(rich)
    assert 'Between the subgroups of "girl"' in text(rich)
