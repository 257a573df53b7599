"""What a lecturer does on a laptop: the first screen, a kept run, the arrow keys and Back."""

import pytest

from netdesign_core import load_sample, optimize

LAPTOP = (1366, 768)
QUICK = "replicates=20&effort=0.01"
_PANEL_FAULTS = """() => [...document.querySelectorAll('[class*=st-key-panel_]')].map(panel => {
  const frame = panel.getBoundingClientRect();
  const content = panel.querySelector('.main-svg, table')?.getBoundingClientRect();
  if (!content || (content.height < 200 && !panel.querySelector('td'))) return 'empty';
  if (frame.bottom > innerHeight || frame.right > innerWidth) return 'outside the window';
  return panel.scrollHeight > panel.clientHeight + 1 || content.bottom > frame.bottom ? 'cut off' : '';
})"""


@pytest.mark.parametrize("goal", ["goal=tau", "goal=tte&method=patches"])
def test_the_four_panels_are_whole_with_two_arms_and_with_three(server, new_visitor, goal):
    visitor = new_visitor(size=LAPTOP).open(f"{server.url}/?{QUICK}&{goal}")
    assert visitor.page.get_by_text("netdesign", exact=True).is_visible()
    for arms in (2, 3):
        visitor.fill("Arms", arms).page.wait_for_timeout(
            400
        )  # The charts follow their panels a moment later.
        assert visitor.page.evaluate(_PANEL_FAULTS) == [""] * 4
        assert not visitor.clipped()
    visitor.page.set_viewport_size({"width": 1366, "height": 400})
    assert any(visitor.page.evaluate(_PANEL_FAULTS))


def test_a_kept_run_stands_beside_the_current_one_and_travels_in_the_link(server, new_visitor):
    teacher = new_visitor(size=LAPTOP).open(f"{server.url}/?{QUICK}&network=karate&restarts=1")
    teacher.click("Keep this run").fill("Restarts", 20).fill("Arms", 3).click("with the kept run", "link")
    student = new_visitor().open(teacher.page.url)
    for page in (teacher.page, student.page):
        rows = page.locator(".st-key-differences td").all_inner_texts()
        assert rows == ["Arms", "2", "3", "Restarts (R)", "1", "20"]
        for side, options in (("kept", {"restarts": 1}), ("current", {"arms": 3})):
            panel, design = page.locator(f".st-key-run_{side}"), optimize(load_sample("karate"), **options)
            assert " / ".join(map(str, design.sizes)) in panel.inner_text()
            assert "TTE" in panel.locator("table").inner_text()
            panel.locator(".scatterlayer .point").first.wait_for()
    assert "Kept run" not in teacher.click("Discard the kept run").text


def test_present_starts_at_the_first_slide_and_takes_the_arrow_keys_at_once(server, visitor):
    visitor.open(f"{server.url}/design?{QUICK}&network=karate").page.get_by_text(
        "Present", exact=True
    ).click()
    assert "1 of 8" in visitor.settle().text
    for key, place in (("ArrowRight", 2), ("ArrowRight", 3), ("ArrowLeft", 2)):
        visitor.page.keyboard.press(key)
        assert f"{place} of 8" in visitor.settle().text


def test_back_takes_one_press_and_keeps_the_settings(server, visitor):
    page = visitor.open(f"{server.url}/network?network=karate&from=mail").page
    visitor.go("Design").fill("Seed", 4).unfold("Arm names")
    page.go_back()
    page.wait_for_function("document.title.startsWith('Network')")
    assert "seed=4" in visitor.settle().page.url
    page.go_back()
    assert page.url == "about:blank"
