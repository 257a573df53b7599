"""Planning a real trial: the recommendation, its warnings, and power."""

import pytest

from netdesign_core import load_sample, optimize, power
from netdesign_core.text.planning import power_answer
from netdesign_core.wording import number
from pages.shared.state.work import Work
from tests.pages.visits import click, labelled, messages, pick, report_of, text, visit

SCHOOLS = "schools_synthetic"


def plan_of(app):
    return app.session_state["workspace"].settings.plan


def test_a_goal_gets_balanced_clusters_and_one_margin_of_error_on_every_page():
    app = pick(visit(network="geometric"), "want to learn", "The effect of treating everyone")
    assert plan_of(app).method == "patches"
    size = optimize(load_sample("geometric"), method="patches").expected_size["tte"]
    margin = f"±{number(1.96 * (4 / size) ** 0.5, 2)}"
    assert f"{margin} standard deviations, against" in text(app)
    assert f"{margin} SD" in text(app.switch_page("pages/compare.py").run())
    assert f"{margin} standard deviations, against" in report_of(app)


@pytest.mark.parametrize("page", ["design", "network"])
def test_a_frozen_design_is_warned_of_beside_its_download(page):
    app = visit(page, network="karate", goal="tte", effort="0.2")
    assert "is not random enough" in messages(app.warning)
    assert "is not random enough" in report_of(app)
    assert not click(app, "balanced clusters instead").warning


def test_strata_turn_a_search_into_patches_and_a_search_clears_them():
    app = visit("design", network=SCHOOLS)
    labelled(app.multiselect, "Randomise within").select("school").run()
    assert (plan_of(app).method, plan_of(app).strata) == ("patches", ("school",))
    assert 'within each "school"' in text(app)
    assert "were cleared" in text(pick(app, "want to learn", "τ-optimal (Lebbe and Dey)"))
    assert (plan_of(app).method, plan_of(app).strata) == ("exchange", ())


def test_whole_classes_can_be_assigned_and_the_column_stays_with_its_network():
    app = pick(visit("design", network=SCHOOLS, method="complete"), "whole groups", "By class")
    frame = Work(app.session_state["workspace"]).design().to_frame()
    assert frame.groupby("class")["arm"].nunique().max() == 1
    assert not pick(app, "Network", "Karate club").error
    assert plan_of(app).cluster_column is None


def test_power_answers_the_question_as_it_was_put():
    app = pick(visit("simulate", network="geometric", method="complete"), "The outcome is", "Yes or no")
    labelled(app.number_input, "Missing outcomes").set_value(10.0).run()
    expected = power(load_sample("geometric"), points=5, base_rate=0.3, lost=0.1, method="complete")
    assert power_answer(expected) in text(app)
    assert "5 points on a base rate of 30%" in text(app)
    assert "No design reaches 80% power" in text(app)


def test_a_measure_from_before_gives_a_placebo_check():
    app = pick(visit("simulate", network=SCHOOLS, method="complete"), "Placebo check on", "score")
    assert 'In a placebo check on "score", with no unit treated, this design\'s estimate was' in text(app)


def test_the_sample_trial_opens_with_its_design():
    shown = text(click(visit("analyse", method="complete"), "Example: Schools"))
    assert "assigned here, by balanced-cluster randomisation" in shown
    assert "not from a real trial" in shown


def test_the_effect_that_the_planner_gave_drives_every_tab_and_outlasts_a_new_number_of_groups():
    groups = {"network": "generate:groups:groups=12:size=5", "method": "cluster", "clusters": "group"}
    app = visit("simulate", effect="0.7", view="versus", **groups)
    assert "If the effect of treating everyone is 0.70 SD" in text(app)
    labelled(app.number_input, "Groups").set_value(16).run()
    assert "80 units" in text(app) and "(ICC) of 0.10" in text(app)
    assert plan_of(app).cluster_column == "group"
    assert "the true effect is 0.70 SD" in text(visit("simulate", effect="0.7", view="stress", **groups))


def test_the_recommended_design_can_be_whole_groups_and_keeps_the_goal():
    app = visit("simulate", network="generate:groups:groups=24:size=10", method="complete", goal="tte")
    assert 'use whole groups of "group"' in text(app)
    assert "recommended design" not in [button.label for button in click(app, "recommended design").button]
    assert (plan_of(app).cluster_column, plan_of(app).goal) == ("group", "tte")


@pytest.mark.parametrize("page", ["overview", "design", "compare", "simulate"])
def test_units_with_no_links_are_completely_randomised_on_every_page(page):
    app = visit(page, network="generate:groups:groups=60:size=1", view="stress", open="designs,draws")
    assert plan_of(app).method == "complete"
    assert not app.error and "on the design criterion" not in text(app)
