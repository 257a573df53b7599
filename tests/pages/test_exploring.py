"""The sidebar's controls, and what a kept run says."""

import math

import pytest

from netdesign_core import generate, load_sample, optimize
from netdesign_core.wording import number
from tests.pages.files import links
from tests.pages.visits import click, labelled, pick, text, upload, visit


def sidebar_boxes(app):
    return {box.key.partition(":")[2] for box in app.sidebar.number_input}


@pytest.mark.parametrize(
    ("page", "view", "expected"),
    [
        ("network", "power", set()),
        ("learn", "power", set()),
        ("analyse", "power", set()),
        ("design", "power", {"restarts"}),
        ("simulate", "power", {"restarts"}),
        ("simulate", "versus", {"restarts", "direct0"}),
    ],
)
def test_a_page_shows_only_the_controls_that_affect_it(page, view, expected):
    assert sidebar_boxes(visit(page, network="karate", view=view)) & {"restarts", "direct0"} == expected


def test_simulated_outcomes_follow_the_effect_to_detect():
    app = click(visit("analyse", network="karate", method="complete"), "simulated outcomes")
    before = text(app)
    labelled(app.number_input, "Effect to detect").set_value(2.0).run()
    assert "simulated, not from a real trial" in text(app)
    assert text(app) != before


def test_the_network_follows_the_generator_and_a_kept_run_names_the_parameter():
    app = pick(click(visit(restarts="1"), "Generate a random"), "Kind of network", "Small world")
    labelled(app.number_input, "Units").set_value(30).run()
    click(app, "Keep this run")
    labelled(app.number_input, "Neighbours").set_value(5).run()
    assert "must be even" in text(app)
    labelled(app.number_input, "Neighbours").set_value(4).run()
    expected = generate("small_world", n=30, neighbours=4)
    assert app.session_state["workspace"].network.fingerprint == expected.fingerprint
    assert "Current run Neighbours 6 4" in " ".join(text(app.switch_page("pages/compare.py").run()).split())


def test_more_restarts_are_said_to_raise_tau_by_what_they_do():
    app = click(visit("compare", network="les_miserables", restarts="1"), "Keep this run")
    labelled(app.number_input, "Restarts").set_value(20).run()
    few, many = (optimize(load_sample("les_miserables"), restarts=count).log_tau for count in (1, 20))
    assert f"scores {number(100 * math.expm1(many - few), 2)}% higher" in text(app)


def test_a_kept_upload_stays_out_of_the_address():
    app = click(upload(visit("design"), "upload your own", "secret.csv", links(1)), "Keep this run")
    pick(app, "Network", "Karate club").switch_page("pages/compare.py").run()
    assert "secret.csv (60 units" in text(app)
    assert "kept" not in app.query_params
    assert "private" in app.query_params
