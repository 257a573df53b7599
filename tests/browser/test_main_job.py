import io
import re

import networkx as nx
import pandas as pd
import pytest

from netdesign_core import optimize, read_network
from tests.browser.driver import Server

LINKS = "".join(f"p{a},p{b}\n" for a, b in nx.karate_club_graph().edges)
FRIENDS = f"source,target\n{LINKS}".encode()
HOSTILE = '<a href="x">a</a> **b**'
HOSTILE_FILE = (
    FRIENDS + "".join(f'"{HOSTILE.replace(chr(34), chr(34) * 2)}",p{unit}\n' for unit in range(3)).encode()
)
OPENINGS = {
    "": "The optimised assignment",
    "network": "has 250 units",
    "design": "This design puts",
    "compare": "design criterion τ",
    "simulate": "This trial is too small",
    "analyse": "Upload your trial's results",
    "learn": "Treating the whole club",
}


def assignment(visitor):
    return pd.read_csv(io.BytesIO(visitor.download("Assignment")), dtype={"unit": str})


@pytest.mark.parametrize("path", OPENINGS)
def test_each_page_works_as_a_fresh_servers_first(visitor, path):
    with Server() as fresh:
        hosts = set()
        visitor.page.on("request", lambda request: hosts.add(request.url.split("/")[2]))
        visitor.open(f"{fresh.url}/{path}?replicates=10&restarts=2&effort=0.01")
        assert OPENINGS[path] in visitor.page.locator(".nd-lead").inner_text()
        assert visitor.page.get_by_test_id("stTopNavLink").filter(visible=True).count() == 7
        assert visitor.page.get_by_test_id("stSidebarNav").count() == 0
        assert hosts - {""} == {fresh.url.split("/")[2]}


def test_upload_three_arms_every_page_and_download(server, visitor):
    visitor.open(f"{server.url}/?replicates=10&effort=0.01").upload("upload your own", "friends.csv", FRIENDS)
    assert visitor.page.locator(".js-plotly-plot").count() == 3
    assert "s table" in visitor.page.locator("table.results").inner_text()
    assert "s table" not in visitor.fill("Arms", 3).page.locator("table.results").inner_text()
    for name in ("Network", "Compare", "Simulate", "Analyse", "Learn", "Design"):
        assert "friends.csv · 34 units · 78 links" in visitor.go(name).text
    assert "in Treatment B" in visitor.text
    expected = optimize(read_network(FRIENDS), arms=3).to_frame()
    assert assignment(visitor)[["unit", "arm"]].to_numpy().tolist() == expected.to_numpy().tolist()


def test_bad_input_gets_a_sentence_and_the_network_stays(server, visitor):
    visitor.open(f"{server.url}/network").upload("who is linked", "three.csv", b"source,target\na,b\nb,c\n")
    lonely = "\n".join(nx.generate_graphml(nx.empty_graph(3))).encode()
    for name, content, cause in (
        ("empty.csv", b"", "empty"),
        ("cat.png", visitor.page.screenshot(), "picture"),
        ("lonely.graphml", lonely, "no links"),
    ):
        message = (
            visitor.upload("who is linked", name, content)
            .page.get_by_test_id("stAlertContentError")
            .inner_text()
        )
        assert cause in message.replace(name, "")
        assert "three.csv · 3 units" in visitor.text
    assert "too few for 4 arms" in visitor.go("Design").fill("Arms", 4).text
    assert "three.csv · 3 units" in visitor.text


def test_a_guess_can_be_overruled_and_similar_ids_merged(server, visitor):
    rooms = b"person,room\nAnn,1\nBob,1\nCy,1\nann,2\nDee,2\n"
    visitor.open(f"{server.url}/network").upload("who is linked", "rooms.csv", rooms)
    if not visitor.page.get_by_text("First row", exact=True).is_visible():
        visitor.page.get_by_text("Change how it is read").click()
    assert "rooms.csv · 5 units · 4 links" in visitor.pick("Form", "Membership table").text
    assert "rooms.csv · 4 units · 4 links" in visitor.click("Merge them").text
    assert "This design puts" in visitor.go("Design").text


def test_a_hostile_name_shows_as_typed(server, visitor):
    visitor.open(f"{server.url}/network").upload(
        "who is linked", "**x**.csv", b"source,target\n" + HOSTILE_FILE.splitlines(True)[-1]
    )
    assert "**x**.csv has 2 units" in visitor.text
    assert HOSTILE in visitor.page.locator("table.results").last.inner_text()
    visitor.go("Design").unfold("Arm names")
    visitor.fill("Arm 1", HOSTILE).fill("Find a unit", "href")
    assert f"{HOSTILE} is in" in visitor.text
    assert f"% in {HOSTILE}" in visitor.text
    assert HOSTILE in visitor.page.locator(".legend").first.text_content()
    visitor.point_at_unit("design", trace=1)
    assert HOSTILE in visitor.page.locator(".hovertext").text_content()
    assert HOSTILE in assignment(visitor)["unit"].tolist()
    visitor.unfold("Fixed assignments (0)")
    assert (
        f"{HOSTILE}!"
        in visitor.upload("columns unit and arm", "pins.csv", f"unit,arm\n{HOSTILE}!,1\n".encode()).text
    )
    assert visitor.page.locator('a[href="x"], a[*|href="x"]').count() == 0


def test_one_click_adopts_the_recommended_design_and_a_clicked_unit_can_be_pinned(server, visitor):
    visitor.open(f"{server.url}/?network=geometric&replicates=10").click("τ is not precision", "link")
    promise = re.search(r"against (±[\d.]+) with balanced clusters", visitor.text)[1]
    assert (
        f"is {promise} standard deviations" in visitor.click("Use the recommended design").go("Overview").text
    )
    visitor.go("Design").point_at_unit("design", trace=0, click=True)
    unit = visitor.page.get_by_text("1 unit selected").inner_text().split(": ")[1]
    assert "Fixed assignments (1)" in visitor.click("Fix in Treatment").text
    assert assignment(visitor).set_index("unit")["arm"][unit] == 1


def test_the_insurance_trial_from_the_page(server, visitor, shared_data):
    folder = shared_data / "experiment"
    visitor.open(f"{server.url}/analyse").upload("trial's results", folder / "insurance_households.csv")
    assert "the right network" in visitor.text
    assert "the right columns" in visitor.upload("upload your own", folder / "insurance_nominations.csv").text
    visitor.click("They are right").unfold("More options").pick("Kind of interval", "HC3 errors")
    if "Carry on as it is" in visitor.text:
        visitor.click("Carry on as it is")
    visitor.unfold("Every estimate")
    for exposure, total in (
        ("Both number and share", (14.2719, 3.6948)),
        ("Number of treated neighbours", (14.3173, 3.6909)),
    ):
        visitor.pick("Exposure", exposure)
        row = pd.read_csv(io.BytesIO(visitor.download("CSV", within="controls_save_effects"))).iloc[0]
        assert row.iloc[1:3].tolist() == pytest.approx(total, abs=1e-4)


def test_pasted_links_take_a_table_of_units_whose_attributes_come_back(server, visitor):
    visitor.open(f"{server.url}/network").click("Paste", "radio")
    visitor.page.get_by_label("one link on each line").and_(visitor.page.locator("textarea")).fill(LINKS)
    assert "34 units" in visitor.click("Read it").text
    visitor.click("Table of units", "radio").upload(
        "one row for each unit", "people.csv", b"id,age\np0,41\np1,35\nnew,20\n"
    )
    assert "35 units" in visitor.text
    assert assignment(visitor).set_index("unit")["age"][["p0", "new"]].tolist() == [41, 20]
    visitor.click("Downloads").click("Show the code")
    assert (
        "--units people.csv"
        in visitor.page.get_by_role("dialog").filter(has_text="The code behind").inner_text()
    )
