"""From the command to a drawn page, on a new install and later, and the first change of a setting."""

import os
import statistics
import tempfile
import time
from pathlib import Path
from typing import Any
from unittest import mock

from benchmarks.browser import chromium, processor_seconds, ready_made_command
from benchmarks.timing import report
from netdesign_core.design.criteria.goals import GOALS
from tests.browser.driver import Server, Visitor

_NETWORK = "document.querySelector('.st-key-panel_0 .js-plotly-plot .point')"
_DRAWN = """document.querySelector('[data-test-script-state=notRunning]')
  && [...document.querySelectorAll('.js-plotly-plot')].filter(c => c.querySelector('.trace')).length == 3"""
_CHANGES = {
    "arms": lambda visitor: visitor.fill("Arms", 3),
    "goal": lambda visitor: visitor.pick("What do you want to learn", GOALS["tte"].label),
    "method": lambda visitor: visitor.pick("Method", "Annealing"),
}


def _until(visitor: Any, condition: str, began: float) -> float:
    visitor.page.wait_for_function(f"() => {condition}", polling=50)
    return time.perf_counter() - began


def _start(browser: Any, *command: Any) -> tuple[float, float]:
    """Returns the seconds that passed, and those of the server's processor time."""
    visitor, began = Visitor(browser), time.perf_counter()
    with Server(*command) as server:
        visitor.page.goto(server.url, wait_until="commit")
        took = _until(visitor, _DRAWN, began), processor_seconds(server)
        visitor.context.close()
    return took


def _change(browser: Any, url: str, name: str, seed: int) -> float:
    """Each on a network of its own, so that the second change reuses no result of the first."""
    visitor = Visitor(browser).open(f"{url}?network=generate:blocks:seed={seed}&open=method")
    began = time.perf_counter()
    _CHANGES[name](visitor)
    took = time.perf_counter() - began
    visitor.context.close()
    return took


def starts(_: Path) -> None:
    """The compiled code is kept outside the install, as a read-only one keeps it."""
    with (
        ready_made_command() as command,
        tempfile.TemporaryDirectory() as cache,
        mock.patch.dict(os.environ, NUMBA_CACHE_DIR=cache, NETDESIGN_COMPILE_AHEAD="1"),
        chromium() as browser,
    ):
        visitor, began = Visitor(browser), time.perf_counter()
        with Server() as server:
            visitor.page.goto(server.url, wait_until="commit")
            network, whole = _until(visitor, _NETWORK, began), _until(visitor, _DRAWN, began)
            whole_work = processor_seconds(server)
            visitor.context.close()
            time.sleep(max(began + 60 - time.perf_counter(), 0))
            for number, name in enumerate(_CHANGES):
                first, second = (_change(browser, server.url, name, 2 * number + turn) for turn in (1, 2))
                report(f"the first change of {name} after a minute, against the second", first, second, 1.5)
            while not (marks := list(Path(cache).rglob("*.complete"))):
                assert time.perf_counter() - began < 1200, server.output()
                time.sleep(1)
            compiling = time.perf_counter() - began - (time.time() - marks[0].stat().st_mtime)
        times = [(*_start(browser), _start(browser, *command)[0]) for _ in range(3)]
    later, later_work, theirs = (statistics.median(column) for column in zip(*times, strict=True))
    report("a later start, against ready-made figures", later, theirs, 1.5)
    report("a new install until the network shows, against a later start", network, later, 2)
    report("a new install until Overview is whole, against a later start", whole, later, 2.5)
    report("the same in processor time, without the browser's", whole_work, later_work)
    print(f"  on the new install, all was compiled after {compiling:.0f} s")
