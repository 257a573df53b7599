"""Opening Compare on the insurance network, against opening Design."""

import statistics
import time
from pathlib import Path
from typing import Any

from benchmarks.browser import chromium, processor_seconds
from benchmarks.timing import report
from tests.browser.driver import Server, Visitor

_ROUNDS = 3
_CHARTS = {"Design": "design", "Compare": "ranking"}
_STARTS = {
    "from Overview": "/",
    "from Overview, with balanced clusters": "/?goal=tte&method=patches",
    "from Network, with no design drawn yet": "/network",
}
_DRAWN = """chart => document.querySelector('[data-test-script-state=notRunning]')
  && document.querySelector(`.st-key-chart_${chart} .trace`)"""


def _open(browser: Any, start: str, links: Path, name: str) -> tuple[float, float]:
    """Returns the seconds that passed, and those of the server's processor time.

    Each has a server of its own, with its compiled code loaded and no result for this network.
    """
    with Server() as server:
        visitor = Visitor(browser).open(f"{server.url}/compare?{start.partition('?')[2]}")
        visitor.open(server.url + start).upload("upload your own", links)
        work, began = processor_seconds(server), time.perf_counter()
        visitor.page.get_by_test_id("stTopNavLink").filter(has_text=name).first.click()
        visitor.page.wait_for_function("name => document.title.startsWith(name)", arg=name, polling=20)
        visitor.page.wait_for_function(_DRAWN, arg=_CHARTS[name], polling=20)
        visitor.page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
        took = time.perf_counter() - began, processor_seconds(server) - work
        visitor.context.close()
    return took


def opening(data: Path) -> None:
    links = data / "outcomes" / "insurance" / "links.csv"
    if not links.is_file():
        print(f"  skipped: {links} is missing")
        return
    with chromium() as browser:
        for label, start in _STARTS.items():
            rounds = [
                (*_open(browser, start, links, "Compare"), *_open(browser, start, links, "Design"))
                for _ in range(_ROUNDS)
            ]
            compare, compare_work, design, design_work = map(statistics.median, zip(*rounds, strict=True))
            report(f"opening Compare {label}, against Design", compare, design, 2)
            report("  the same in the server's processor time", compare_work, design_work)
