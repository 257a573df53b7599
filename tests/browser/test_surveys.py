"""From a raw survey to the right network, by clicks alone."""

import networkx as nx

from tests.surveys import NUMBERS, as_csv, nominations

NETWORK = "who is linked"
UNITS = as_csv(["pupil", "code"], *([n + 2, n] for n in range(1, 8)))


def test_the_korean_survey(visitor, server, shared_data):
    visitor.open(f"{server.url}/network").upload(NETWORK, shared_data / "formats" / "kfamily.rdata")
    visitor.click('Use "net1"').click('Tell them apart by "village"')
    assert "1,283 units · 2,543 links" in visitor.text
    visitor.page.get_by_text("Keep respondents only", exact=True).click()
    assert "1,047 units · 2,161 links" in visitor.settle().text


def test_other_pages_wait_for_the_answer_and_a_column_can_be_given_another_role(visitor, server):
    survey = as_csv(["id", "friend1", "friend2"], *nominations(NUMBERS, "999"))
    visitor.open(f"{server.url}/network").upload(NETWORK, "s.csv", survey)
    assert "This design puts" not in visitor.go("Design").text
    assert "This design puts" in visitor.click("It means nobody").text
    visitor.go("Network").pick("friend2", "Unused").click("Read it this way")
    assert "7 units · 5 links" in visitor.text

    visitor.click("Table of units", "radio").upload("A table with one row for each unit", "u.csv", UNITS)
    assert "9 units · 5 links" in visitor.text
    visitor.page.get_by_text("What each column of u.csv is").click()
    visitor.pick("pupil", "Attribute").pick("code", "The person")
    visitor.page.get_by_role("button", name="Read it this way").last.click()
    assert "7 units · 5 links" in visitor.settle().text


def test_results_with_no_ids_are_matched_by_their_order_once_the_user_agrees(visitor, server):
    trial = as_csv(["group", "score"], *([n % 2, 10 + n * n % 7] for n in range(34)))
    visitor.open(f"{server.url}/network").upload(
        NETWORK, "m.csv", as_csv(*nx.to_numpy_array(nx.karate_club_graph(), weight=None, dtype=int))
    )
    visitor.go("Analyse").upload("Your trial's results", "t.csv", trial)
    assert "Treating everyone" not in visitor.text
    assert "matched to units by their order" in visitor.click("Read it this way").text
