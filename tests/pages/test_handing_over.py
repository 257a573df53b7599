"""What the link and the report give away, and what they keep."""

import json

from pages.shared.state.work import Work
from tests.pages.files import UNITS, links, outcomes
from tests.pages.visits import click, labelled, report_of, text, upload, visit
from tests.report.test_report import Page

ROSTER = "name,secret\n" + "".join(f"pupil{unit},ailment{unit % 2}\n" for unit in range(UNITS))


def with_pupils():
    app = upload(
        visit("network", source="units", method="complete"),
        "one row for each unit",
        "a.csv",
        links(1, "pupil"),
    )
    return upload(click(app, "Use it as a network"), "one row for each unit", "roster.csv", ROSTER)


def test_the_report_has_no_names_or_attributes_unless_asked():
    app = with_pupils()
    for asked in (False, True):
        labelled(app.checkbox, "names and personal attributes").set_value(asked).run()
        page = Page(report_of(app))
        seen = page.text + json.dumps(page.charts)
        assert [word in seen for word in ("pupil7", "ailment1")] == [asked] * 2


def test_the_reports_first_page_has_the_users_title_and_no_symbol():
    app = visit(network="karate", audience="funder")
    labelled(app.text_input, "title").set_value("Reading <b>buddies</b>").run()
    labelled(app.text_input, "date").set_value("Spring term").run()
    first = Page(report_of(app).partition("<h2>Text for a pre-registration")[0])
    assert len(first.charts) == 1
    for part in ("Reading <b>buddies</b>", "Spring term", "The design", "Size and power", "Risks"):
        assert part in first.text
    assert not set("τθ⁰¹²³⁴⁵⁶⁷⁸⁹") & set(first.text + json.dumps(first.charts[0], ensure_ascii=False))


def test_a_trial_made_elsewhere_is_not_said_to_have_the_design_on_screen():
    app = upload(visit("analyse", goal="tte"), "upload your own", "a.csv", links(1))
    page = Page(report_of(upload(app, "trial's results", "trial.csv", outcomes())))
    assert "The arms were assigned elsewhere" in page.text
    assert "anneal" not in page.text.lower()


def test_an_upload_is_followed_by_the_question_of_what_to_learn():
    app = upload(visit("design"), "upload your own", "a.csv", links(1))
    assert "What do you want to learn?" in text(app)
    assert "What do you want to learn?" not in text(click(app, "The spillover"))
    assert app.session_state["workspace"].settings.plan.goal == "aie"


def test_uneven_arms_come_with_their_button():
    app = visit("design", network="les_miserables")
    assert "The arms are uneven" in text(app)
    sizes = Work(click(app, "Even out the arms").session_state["workspace"]).design().sizes
    assert max(sizes) <= 1.05 * sum(sizes) / 2 + 1


def test_tabs_and_open_sections_come_from_the_link_and_stay_in_it():
    app = visit("compare", network="karate", effect="ate", open="designs", view="stress")
    assert "the direct effect" in text(app)
    assert "Effective sample size: spillover" in text(app)
    app.switch_page("pages/network.py").run()
    assert {"network", "estimand", "open", "view"} <= set(app.query_params)
