import re

from tests.report.school import planned, results


def pages(pdf):
    return len(re.findall(rb"/Type /Page\b", pdf))


def test_a_crowded_first_page_prints_as_one_and_a_deck_as_a_page_for_each_slide(new_visitor, tmp_path):
    long = "reading age at the end of the summer term, as measured by the class teacher"
    study = planned(arms=3, outcome=(long, "maths", "writing"))
    study.analyze(results(study), by="ailment", exposure="count")
    page = new_visitor(size=(1366, 768), offline=True).page

    study.report(tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    page.wait_for_selector("body[data-drawn]")
    assert page.locator(".one-page").evaluate("e => e.style.getPropertyValue('--scale')"), "Not crowded"
    page.add_style_tag(content=".part:not(.one-page) { display: none; }")
    assert [pages(page.pdf(format=paper)) for paper in ("Letter", "A4")] == [1, 1]

    study.report(tmp_path / "deck.html", slides=True)
    page.goto((tmp_path / "deck.html").as_uri())
    page.wait_for_selector("body[data-drawn]")
    count = page.locator(".slide").count()
    for place in range(1, count + 1):
        assert f"{place} of {count}" in page.locator(".slide:visible").inner_text()
        assert page.locator(".slide:visible .contents").evaluate("e => e.scrollHeight <= e.clientHeight")
        page.keyboard.press("ArrowRight")
    assert pages(page.pdf(format="A4")) == count > 4
