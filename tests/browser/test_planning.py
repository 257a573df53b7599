import io

import numpy as np
import pandas as pd
import pytest


def test_a_school_survey_from_upload_to_an_interval(server, new_visitor, shared_data):
    survey = shared_data.parent / "cases" / "school" / "survey.xlsx"
    if not survey.is_file():
        pytest.skip(f"{survey} is missing")
    planner = new_visitor().open(f"{server.url}/design").upload("upload your own", survey)
    planner.add("Randomise within", "school").add("Balance on", "gender", "last year's score")
    assert "Each star is a patch" in planner.fill("% in Treatment", 30).text
    assignment = pd.read_csv(io.BytesIO(planner.download("Assignment")))
    assert assignment.groupby("school")["arm"].sum().tolist() == [30, 30, 30]
    study = planner.click("Save and share").download("Save the study")

    results = assignment.assign(outcome=np.random.default_rng(0).normal(size=300) + assignment["arm"])
    analyst = new_visitor().open(f"{server.url}/analyse").upload("upload your own", "s.netdesign", study)
    analyst.upload("trial's results", "results.csv", results.to_csv(index=False).encode())
    assert "(95% interval" in analyst.page.locator(".nd-lead").inner_text()
    assert "redraws of this design (the patches design)" in analyst.text
    assert "whole groups assigned" not in analyst.text
