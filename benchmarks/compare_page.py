"""Opening Compare on the insurance network, against opening Design."""

import itertools
import random
import statistics
import time
from pathlib import Path
from typing import Any

from benchmarks.browser import chromium, processor_seconds
from benchmarks.timing import report
from tests.browser.driver import Server, Visitor

_ROUNDS = 3
# The keys of a part that only that page has, and of its main chart.
_PARTS = {"Design": ["controls_find", "chart_design"], "Compare": ["ranking_choices", "chart_ranking"]}
_STARTS = {
    "from Overview": "/",
    "from Overview, with balanced clusters": "/?goal=tte&method=patches",
    "from Network, before Overview has drawn any design": "/network",
}
_DRAWN = """([own, chart]) => document.querySelector(`.st-key-${own}`)
  && document.querySelector('[data-test-script-state=notRunning]')
  && document.querySelector(`.st-key-${chart} .trace`)"""


def _shuffled(links: Path, seed: int) -> bytes:
    """In another order it is a new network to the server, which can then reuse no result."""
    header, *rows = links.read_bytes().splitlines()
    random.Random(seed).shuffle(rows)
    return b"\n".join([header, *rows])


def _open(visitor: Any, server: Any, name: str) -> tuple[float, float]:
    """Returns the seconds that passed, and those of the server's processor time."""
    work, began = processor_seconds(server), time.perf_counter()
    visitor.page.get_by_test_id("stTopNavLink").filter(has_text=name).first.click()
    visitor.page.wait_for_function(_DRAWN, arg=_PARTS[name], polling=20)
    visitor.page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return time.perf_counter() - began, processor_seconds(server) - work


def opening(data: Path) -> None:
    links, seeds = data / "outcomes" / "insurance" / "links.csv", itertools.count()
    if not links.is_file():
        print(f"  skipped: {links} is missing")
        return
    with chromium() as browser, Server() as server:
        visitor: Any = Visitor(browser).open(f"{server.url}/compare")  # Loads the compiled code.

        def first_visit(start: str, name: str) -> tuple[float, float]:
            uploader = "who is linked to whom" if start == "/network" else "upload your own"
            visitor.open(server.url + start).upload(uploader, links, _shuffled(links, next(seeds)))
            return _open(visitor, server, name)

        for label, start in _STARTS.items():
            rounds = [(*first_visit(start, "Compare"), *first_visit(start, "Design")) for _ in range(_ROUNDS)]
            compare, compare_work, design, design_work = map(statistics.median, zip(*rounds, strict=True))
            report(f"opening Compare {label}, against Design", compare, design, 2)
            report("  the same in the server's processor time", compare_work, design_work)
