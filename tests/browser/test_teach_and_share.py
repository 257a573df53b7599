import re

from netdesign_core import load_sample, optimize
from tests.browser.driver import Server
from tests.browser.test_main_job import FRIENDS, HOSTILE, HOSTILE_FILE, assignment


def test_the_worked_example_steps_forward_back_and_plays(server, visitor):
    visitor.open(f"{server.url}/learn?lesson=steps")
    assert "starts at τ = 69.03" in visitor.text
    assert "moving a to Control takes τ from 69.03" in visitor.click("Next").text
    assert "Move 0 of" in visitor.click("Back").text
    visitor.page.get_by_role("button", name="Play").click()
    visitor.page.get_by_text(re.compile("Move [2-9] of")).wait_for()
    assert "Play" in visitor.click("Pause").text


def test_clicking_a_unit_changes_tau(server, visitor):
    visitor.open(f"{server.url}/learn?lesson=game")
    assert "100% of the best τ" in visitor.click("Show the best τ").text
    seen = [visitor.page.get_by_test_id("stMetricValue").first.inner_text()]
    for _ in range(2):
        visitor.point_at_unit("game", click=True)
        seen.append(visitor.page.get_by_test_id("stMetricValue").first.inner_text())
    assert len(set(seen)) == 3


def test_a_shared_link_gives_the_same_design(server, new_visitor):
    teacher = new_visitor().open(f"{server.url}/network").click("Generate a random network")
    teacher.go("Design").fill("Seed", 41).fill("% in Treatment", 30)
    student = new_visitor().open(teacher.page.url)
    assert assignment(student).equals(assignment(teacher))
    assert assignment(student)["arm"].mean() < 0.33
    student.open(f"{server.url}/design?network=karate&arms=99")
    assert "from 2 to 10" in student.text


def test_a_reload_brings_an_upload_back_but_only_to_its_own_browser(server, new_visitor):
    owner = (
        new_visitor()
        .open(f"{server.url}/design")
        .upload("upload your own", "secret.csv", FRIENDS)
        .fill("Seed", 7)
    )
    before = assignment(owner)
    assert "secret.csv · 34 units" in owner.open(owner.page.url).text
    assert assignment(owner).equals(before)
    stranger = new_visitor().open(owner.page.url)
    assert "not at your own data" in stranger.text
    assert "secret" not in stranger.page.content()


def test_a_saved_study_survives_a_restart_of_the_server(visitor):
    server = Server()
    with server:
        visitor.open(f"{server.url}/design").upload("upload your own", "friends.csv", FRIENDS).fill("Seed", 5)
        before = assignment(visitor)
        saved = visitor.click("Downloads").download("Save the study")
    with server:
        assert "not at your own data" in visitor.open(visitor.page.url).text
        visitor.upload("upload your own", "old.netdesign", saved[:-40])
        assert "damaged" in visitor.text
        visitor.click("Downloads").upload("Open a saved study", "old.netdesign", saved)
        visitor.page.keyboard.press("Escape")
        assert "friends.csv · 34 units" in visitor.text
        assert assignment(visitor).equals(before)


def test_the_report_draws_offline_and_keeps_names_as_text(server, new_visitor, tmp_path):
    analyst = (
        new_visitor()
        .open(f"{server.url}/design?replicates=4")
        .upload("upload your own", "friends.csv", HOSTILE_FILE)
    )
    analyst.click("Downloads").page.get_by_text("Put names and personal").click()
    analyst.settle().page.keyboard.press("Escape")
    analyst.unfold("Arm names")
    (tmp_path / "report.html").write_bytes(analyst.fill("Arm 1", "</script><i>x</i>").download("Report"))
    page, errors = new_visitor(offline=True).page, []
    page.on("pageerror", lambda error: errors.append(error))
    page.goto((tmp_path / "report.html").as_uri())
    page.wait_for_function(
        "document.querySelectorAll('.js-plotly-plot .cartesianlayer .subplot').length == 6"
    )
    assert "in </script><i>x</i>" in page.inner_text("body")
    hovered = page.evaluate(
        """() => {
          const chart = document.querySelector('.chart[data-name=network]');
          return chart._fullData.flatMap((trace, curveNumber) => Array.from(trace.x, (_, pointNumber) => {
            Plotly.Fx.hover(chart, [{curveNumber, pointNumber}]);
            Plotly.Fx.unhover(chart);
            Plotly.Fx.hover(chart, [{curveNumber, pointNumber}]);
            return chart.querySelector('.hovertext')?.textContent;
          }));
        }"""
    )
    assert any(HOSTILE in (text or "") for text in hovered)
    assert page.locator('i, a[*|href="x"]').count() == 0
    assert not errors
    with page.expect_download() as download:
        page.locator('[data-title="Save as SVG"]').first.click(force=True)
    assert download.value.path().read_bytes().startswith(b"<svg")


def test_charts_save_in_both_formats(server, visitor):
    visitor.open(f"{server.url}/design?network=karate")
    assert assignment(visitor)["arm"].tolist() == optimize(load_sample("karate")).arms.tolist()
    for name, magic in (("PNG", b"\x89PNG"), ("SVG", b"<svg")):
        visitor.click("Downloads").pick("The camera", name).page.locator(".nd-title").click()
        visitor.page.locator(".st-key-chart_design").hover()
        assert visitor.download("Download plot").startswith(magic)


def test_long_work_asks_first_and_can_be_cancelled(server, visitor):
    visitor.open(
        f"{server.url}/compare?network=generate:erdos_renyi:n=5000:p=0.002&replicates=10000&restarts=200"
    )
    assert "may take about" in visitor.text
    visitor.page.get_by_role("button", name="Run it").click()
    assert "Cancelled" in visitor.click("Cancel").text
