import io
import zipfile

import numpy as np
import pandas as pd
import pytest

from netdesign_core import generate, power
from tests.study.school import filled


def test_a_school_trial_is_planned_and_gives_the_same_figures_by_either_way_back(
    server, new_visitor, shared_data
):
    survey = shared_data.parent / "cases" / "school" / "survey.xlsx"
    if not survey.is_file():
        pytest.skip(f"{survey} is missing")
    planner = new_visitor().open(f"{server.url}/design").upload("upload your own", survey)
    planner.add("Randomise within", "school").add("Balance on", "gender", "last year's score")
    assert "balanced clusters" in planner.fill("% in Treatment", 30).text
    assignment = pd.read_csv(io.BytesIO(planner.download("Assignment")))
    assert assignment.groupby("school")["arm"].sum().tolist() == [30, 30, 30]
    with zipfile.ZipFile(
        io.BytesIO(planner.click("Downloads").download("Study, workbook and report"))
    ) as bundle:
        study, workbook, _ = map(bundle.read, bundle.namelist())
    planner.context.close()
    outcomes = np.random.default_rng(0).normal(size=300) + assignment.set_index("unit")["arm"]
    workbook = filled(workbook, outcomes)

    with_study = new_visitor().open(f"{server.url}/analyse").upload("upload your own", "s.netdesign", study)
    with_study.upload("trial's results", "filled.xlsx", workbook)
    with_survey = (
        new_visitor().open(f"{server.url}/analyse").upload("trial's results", "filled.xlsx", workbook)
    )
    assert "Where is the study" in with_survey.text
    with_survey.upload("upload your own", survey)

    first, second = (
        each.page.locator(".nd-lead, .nd-cards").all_inner_texts() for each in (with_study, with_survey)
    )
    assert first == second
    assert "95%" in first[0]
    for analyst in (with_study, with_survey):
        assert "this design" in analyst.text
        assert "groups randomised" not in analyst.text
        assert "departs" not in analyst.text
        assert pd.read_csv(io.BytesIO(analyst.download("Assignment"))).equals(assignment)


def test_three_clicks_lead_from_a_fresh_visit_to_the_classes_needed(server, visitor):
    visitor.open(server.url).click("Plan a trial").click("Only numbers", "radio").fill("Groups", 30)
    visitor.click("How many do I need?").fill("Effect to detect", 0.4)
    expected = power(generate("groups", groups=30), 0.4, icc=0.1, method="cluster", clusters="group")
    assert f"assuming an ICC of 0.10. About {expected.groups_needed} groups" in visitor.text
    assert not visitor.clipped()
