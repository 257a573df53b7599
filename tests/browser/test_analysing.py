import numpy as np

from netdesign_core import analyze, read_network
from netdesign_core.text.findings import findings
from tests.pages.files import UNITS, links, trial


def test_a_trial_made_elsewhere_is_questioned_and_then_analysed(server, visitor):
    blocks = np.arange(UNITS) % 2
    arms = (np.random.default_rng(0).permutation(UNITS // 2).repeat(2) < np.where(blocks, 26, 4)).astype(int)
    frame = trial().assign(arm=arms, block=blocks).rename(columns={"outcome": "result"})
    frame.loc[[3, 17, 40], "result"] = 999
    visitor.open(f"{server.url}/analyse").upload("upload your own", "links.csv", links(1).encode())
    visitor.upload("trial's results", "trial.csv", frame.to_csv(index=False).encode())
    for answer in ("They are right", "The share was fixed beforehand for each block", "It means no value"):
        assert "Treating everyone" not in visitor.text
        visitor.click(answer)
    expected = analyze(
        read_network(links(1).encode()), frame, outcome="result", strata=["block"], missing=[999]
    )
    assert visitor.page.locator(".nd-lead").inner_text() == findings(expected)[0]
    assert "Difference in means" in visitor.page.locator(".st-key-chart_effects").text_content()


def test_the_indian_trial_is_analysed_by_clicks_alone(server, visitor, shared_data):
    path = shared_data / "trials" / "india_insurance.csv"
    visitor.open(f"{server.url}/analyse").upload("trial's results", path)
    for answer in (
        "Link those who share a village",
        "They are right",
        "Each village's share was drawn at random",
    ):
        visitor.click(answer)
    visitor.pick("Take-up column", "enrolled")
    assert 'lower "spending" by 2,509' in visitor.page.locator(".nd-lead").inner_text()
    for estimate, error in (("907", "556"), ("−713", "492"), ("−1,729", "812"), ("1,991", "1,235")):
        assert f"{estimate}\t{error}" in visitor.text
    assert "Untreated" in visitor.page.locator(".st-key-chart_saturations").text_content()


def test_a_long_table_reaches_its_adjusted_result_by_clicks_alone(server, visitor, shared_data):
    case = shared_data.with_name("cases") / "long-format"
    visitor.open(f"{server.url}/analyse").upload("upload your own", case / "links.csv")
    visitor.upload("trial's results", case / "results.csv")
    assert "Which wave holds the outcome?" in visitor.text and "Treating everyone" not in visitor.text
    visitor.click('Use "endline", adjusted for "baseline"').unfold("More options")
    visitor.pick("Exposure", "Number of treated neighbours")
    assert 'raises "outcome" by 3.53' in visitor.page.locator(".nd-lead").inner_text()
