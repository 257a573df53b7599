"""The pictures in the README and the tutorial."""

from pathlib import Path

from benchmarks.browser import chromium
from tests.browser.driver import Server, Visitor

_FOLDER = Path("docs/pictures")


def screenshots(_: Path) -> None:
    with chromium() as browser, Server() as server:

        def visit() -> Visitor:
            return Visitor(browser, (1366, 768)).open(server.url)

        teacher = visit()
        _save(teacher, "overview")
        _save(teacher.click("Keep this run").fill("Restarts", 1).go("Compare"), "kept_run")
        planner = visit().click("Plan a trial").click("Only numbers", "radio")
        _save(planner, "what_you_have")
        planner.click("How many do I need?").fill("Effect to detect", 0.3).fill("Intraclass", 0.15)
        _save(planner, "power")
        _save(visit().click("Analyse a trial").click("Example: Schools"), "analysis")


def _save(visitor: Visitor, name: str) -> None:
    visitor.page.mouse.move(0, 0)
    visitor.page.evaluate("document.activeElement.blur()")
    visitor.page.wait_for_timeout(1000)
    visitor.page.screenshot(path=_FOLDER / f"{name}.png")
    print(f"  written to {_FOLDER / name}.png")
