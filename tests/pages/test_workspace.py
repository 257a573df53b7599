"""What follows the user to another network, and what must not."""

import pytest

from netdesign_core.study.file import save_study
from netdesign_core.study.origin import Origin
from pages.shared.state.source import Upload
from pages.shared.state.work import Work
from pages.shared.state.workspace import Workspace
from tests.pages.files import links, outcomes
from tests.pages.visits import click, labelled, pick, text, upload, visit

OWN, RESULTS = "upload your own", "trial's results"


def space_of(app):
    return app.session_state["workspace"]


def saved_study(**changes):
    space = Workspace.fresh()
    space.load(Origin("sample", "karate"))
    space.change(**changes)
    return Upload("old.netdesign", save_study(Work(space).study()))


@pytest.mark.parametrize(("second", "kept"), [(links(1), True), (links(2), False)], ids=["same", "other"])
def test_pins_follow_the_people_and_not_the_files_name(second, kept):
    space = Workspace.fresh()
    space.read(Upload("pasted.txt", links(1).encode()))
    space.change(pins=(("7", 1),))
    space.read(Upload("pasted.txt", second.encode()))
    assert space.settings.pins == (("7", 1),) * kept
    assert (space.notice is None) == kept


def test_leaving_a_study_makes_the_address_public_and_the_study_stays_on_offer():
    space = Workspace.fresh()
    space.open(saved_study(seed=3))
    issued = Work(space).design()
    assert space.is_private
    space.load(Origin("sample", "florentine"))
    assert not space.is_private
    space.switch(space.set_aside[0])
    assert Work(space).design().arms is issued.arms


@pytest.mark.parametrize("ignored", [{"acceptance": 0.2}, {"effort": 5.0}, {"clusters": "modularity"}])
def test_a_setting_that_the_method_ignores_keeps_the_saved_assignment(ignored):
    space = Workspace.fresh()
    space.open(saved_study())
    issued = Work(space).design()
    space.change(**ignored)
    assert (Work(space).design().arms is issued.arms, space.problem) == (True, None)
    space.change(seed=1)
    assert Work(space).design().arms is issued.arms
    assert "Draw a new assignment" in space.problem


def test_results_are_set_aside_for_another_network_and_nothing_is_lost():
    app = upload(upload(visit("analyse"), OWN, "a.csv", links(1)), RESULTS, "trial.csv", outcomes())
    first = text(app)
    assert "simulated" not in first
    assert "Is b.csv a correction" in text(upload(app, OWN, "b.csv", links(2)))
    assert "trial.csv is set aside" in text(click(app, "Start another study"))
    assert "Upload your trial's results" in text(app)
    assert Work(space_of(app)).study().trial is None
    assert "Treating everyone" in text(click(app, "Use trial.csv with this network"))
    assert text(pick(app, "Network", "Locked: a.csv")) == first


@pytest.mark.parametrize("page", ["overview", "design", "compare", "simulate"])
def test_a_trial_made_elsewhere_shows_its_own_arms_and_no_design_of_ours(page):
    app = upload(upload(visit("analyse"), OWN, "a.csv", links(1)), RESULTS, "trial.csv", outcomes())
    shown = text(app.switch_page(f"pages/{page}.py").run())
    assert 'in netdesign. trial.csv has 30 in arm "0" and 30 in arm "1"' in shown
    assert "τ" not in shown
    assert "τ" not in text(labelled(app.toggle, "Present").set_value(True).run())


@pytest.mark.parametrize("prefix", ["", "p"])
def test_results_may_arrive_before_their_network(prefix):
    early = upload(visit("analyse"), RESULTS, "trial.csv", outcomes(prefix))
    assert "the right network" in text(early)
    upload(early, OWN, "a.csv", links(1, prefix))
    late = upload(visit("analyse"), OWN, "a.csv", links(1, prefix))
    assert text(early) == text(upload(late, RESULTS, "trial.csv", outcomes(prefix)))


def test_arms_coded_as_decimals_can_be_analysed():
    app = upload(visit("analyse"), OWN, "a.csv", links(1))
    upload(app, RESULTS, "trial.csv", outcomes(arms=("1.0", "2.0")))
    assert "Which arm is the control" in text(app)
    next(button for button in app.button if button.label == "1").click().run()
    assert not app.error
    assert "Treating everyone" in text(app)


def test_the_spillover_test_uses_the_acceptance_on_screen():
    app = upload(upload(visit("analyse"), OWN, "a.csv", links(1)), RESULTS, "trial.csv", outcomes())
    pick(app, "How it was assigned", "Rerandomisation")
    app.number_input(key="analyse:trial_acceptance").set_value(0.5).run()
    assert Work(space_of(app)).study().trial.options.acceptance == 0.5


def test_results_that_follow_the_design_on_screen_stay_tied_to_it():
    app = upload(visit("analyse", method="rerandomize", acceptance="0.3"), OWN, "a.csv", links(1))
    design = Work(space_of(app)).design()
    upload(app, RESULTS, "trial.csv", design.to_frame().assign(outcome=range(60)).to_csv(index=False))
    space_of(app).change(seed=9)
    assert Work(space_of(app)).study().trial.design is design
    assert "Upload your" in text(click(app, "Draw a new assignment"))
