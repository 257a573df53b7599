"""The three ways in, each from a fresh visit to its end, and what is handed over."""

import io
import json
import zipfile

import networkx as nx
import openpyxl
import pandas as pd

from netdesign_core import load_sample, optimize
from tests.pages.files import links, outcomes


def test_exploring_the_published_method(server, new_visitor):
    visitor = new_visitor(permissions=["clipboard-read", "clipboard-write"]).open(server.url)
    assert "the τ-optimal design of Lebbe and Dey" in visitor.text
    assert "millionth" not in visitor.text
    assert "starts at τ = 69.03" in visitor.click("Explore the published method").text
    assert "with 1 treated" in visitor.click("Why A/B tests mislead", "radio").text
    visitor.point_at_unit("club", click=True)
    assert "with 2 treated" in visitor.text
    assert "In 120 trials" in visitor.click("Why randomise", "radio").click("Run 100").text

    visitor.go("Design").unfold("Arm names").go("Network").go("Learn").click("Copy link")
    student = new_visitor().open(visitor.page.evaluate("navigator.clipboard.readText()"))
    assert "where nobody was treated" in student.text
    assert student.go("Design").page.locator('input[aria-label="Arm 1"]').is_visible()


def test_planning_a_trial_and_reading_the_field_workbook_back(server, visitor):
    visitor.open(f"{server.url}/?replicates=10").click("Plan a trial")
    assert "What do you want to learn?" in visitor.click("Try it on an example").text
    assert "balanced-cluster randomisation" in visitor.click("The effect of treating everyone").text
    workbook = openpyxl.load_workbook(
        io.BytesIO(visitor.add("Randomise within", "school").download("Field workbook"))
    )
    assert (
        "power to detect"
        in visitor.click("is the trial big enough", "link").page.locator(".nd-lead").inner_text()
    )
    assert b"Plan for a trial: Schools" in visitor.download("Report")

    for sheet in workbook.worksheets[:-1]:
        for place, (*_, arm, _name, attended, outcome) in enumerate(sheet.iter_rows(min_row=2)):
            attended.value, outcome.value = "yes" if arm.value else "no", 10 * arm.value + place % 7
    workbook.save(filled := io.BytesIO())
    visitor.go("Analyse").upload("trial's results", "filled.xlsx", filled.getvalue())
    assert "Treating everyone raises" in visitor.text
    assert "under this design (balanced-cluster randomisation)" in visitor.text


def test_analysing_a_trial_whose_files_go_on_the_wrong_uploaders(server, visitor):
    visitor.open(server.url).click("Analyse a trial").upload(
        "trial's results", "links.csv", links(1).encode()
    )
    assert "links.csv · 60 units" in visitor.click("Use it as a network").text
    visitor.upload("upload your own", "trial.csv", outcomes().encode())
    assert "links.csv · 60 units" in visitor.text
    assert "(95% confidence interval" in visitor.click("Use it as a trial's results").text
    assert "simulated" not in visitor.text
    assert b"Results of a trial: links.csv" in visitor.download("Report")


def _graph_arms(read):
    return lambda data: [int(arm) for _, arm in read(io.BytesIO(data)).nodes(data="arm")]


def test_a_click_straight_after_typing_a_seed_gives_that_seeds_file(server, visitor):
    page = visitor.open(f"{server.url}/design?network=karate&method=complete&replicates=4").page
    network = load_sample("karate")

    def in_workbook(data):
        return (
            pd.read_excel(io.BytesIO(data), dtype={"unit": str}, engine="openpyxl")
            .set_index("unit")["arm"][network.units]
            .tolist()
        )

    def in_study(data):
        return json.loads(zipfile.ZipFile(io.BytesIO(data)).read("study.json"))["settings"]["seed"]

    readers = {
        "design_workbook": in_workbook,
        "assignment_csv": lambda data: pd.read_csv(io.BytesIO(data))["arm"].tolist(),
        "assignment_xlsx": in_workbook,
        "field_workbook": in_workbook,
        "assignment_graphml": _graph_arms(nx.read_graphml),
        "assignment_gexf": _graph_arms(nx.read_gexf),
        "report": lambda data: int(data.partition(b"with seed ")[2].split()[0]),
        "study": in_study,
        "controls_save_arms_compared": lambda data: pd.read_csv(io.BytesIO(data))["Treatment"][0],
    }
    for seed, (key, read) in enumerate(readers.items(), 11):
        page.locator('input[aria-label*="Seed"]').fill(str(seed))
        if not key.startswith(("design", "controls")):
            page.get_by_role("button", name="Downloads").click()
        with page.expect_download() as download:
            page.locator(f".st-key-{key} button").filter(visible=True).click()
        arms = optimize(network, method="complete", seed=seed).arms
        found = read(download.value.path().read_bytes())
        if key.startswith("controls"):
            assert found == round(network.degrees[arms == 1].mean(), 2)
        else:
            assert found == (seed if key in ("report", "study") else arms.tolist()), key
            assert f"complete-randomisation-seed-{seed}." in download.value.suggested_filename
        page.locator(".nd-title").click()
        page.get_by_test_id("stPopoverBody").wait_for(state="hidden")
        visitor.settle()
