"""Nothing scrolls sideways or is cut off, on a phone, a laptop or a large screen."""

import pytest

SIZES = ((390, 844), (1920, 1080), (1366, 768))
TABS = {
    "Overview": (),
    "Network": (),
    "Design": (),
    "Compare": (),
    "Simulate": ("Against the usual way", "Sensitivity analysis", "All methods"),
    "Analyse": (),
    "Learn": ("Why randomise", "move by move", "Beat the optimiser"),
}
QUICK = "replicates=20&effort=0.01"
SCHOOLS = 'network=schools_synthetic&method=patches&goal=tte&strata=["school"]&arms=3'


def faults_at_every_size(visitor):
    faults = {}
    for width, height in SIZES:
        visitor.page.set_viewport_size({"width": width, "height": height})
        for _ in range(10):  # The charts follow a resize in their own time.
            visitor.page.wait_for_timeout(250)
            if not (found := visitor.clipped()):
                break
        faults |= {width: found} if found else {}
    return faults


@pytest.mark.parametrize(
    ("query", "pages"),
    [(QUICK, TABS), (f"{QUICK}&{SCHOOLS}", {"Overview": (), "Design": ()})],
    ids=["default", "three arms"],
)
def test_no_page_scrolls_sideways_or_clips_text(server, new_visitor, query, pages):
    visitor, faults = new_visitor(size=SIZES[-1]).open(f"{server.url}/?{query}"), {}
    for page, tabs in pages.items():
        faults[page] = faults_at_every_size(visitor.go(page))
        for tab in tabs:
            faults[tab] = faults_at_every_size(visitor.click(tab, "radio"))
    assert not {name: found for name, found in faults.items() if found}
    visitor.page.add_style_tag(content=".nd-lead { white-space: nowrap; font-size: 200px !important }")
    assert visitor.clipped()


def test_present_steps_through_slides_that_are_each_whole(server, new_visitor):
    visitor = new_visitor(size=(1366, 768)).open(f"{server.url}/network?{QUICK}")
    visitor.page.get_by_text("Present", exact=True).click()
    sentences, page = [], visitor.settle().page
    assert not page.get_by_test_id("stSidebar").is_visible()
    while True:
        sentences.append(page.locator(".nd-lead").inner_text())
        slide, bar = page.locator(".st-key-slide"), page.locator(".st-key-slide_bar").bounding_box()
        box = slide.bounding_box()
        assert box["y"] + box["height"] <= bar["y"] + 1 < 768 - bar["height"], sentences[-1]
        assert slide.evaluate("slide => slide.scrollHeight <= slide.clientHeight + 1"), sentences[-1]
        assert all(chart.bounding_box()["height"] > 400 for chart in slide.locator(".js-plotly-plot").all())
        assert not visitor.clipped()
        if page.get_by_role("button", name="Next").is_disabled():
            break
        visitor.click("Next")
    assert len(set(sentences)) == len(sentences) == 8
