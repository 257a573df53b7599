"""What a visitor waits for, measured in Chromium."""

import json
import statistics
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import networkx as nx
import psutil
from playwright.sync_api import sync_playwright

from benchmarks.timing import report, seconds
from netdesign_core import compare, load_sample, optimize
from netdesign_core.charts.designs import balance_histograms, tau_by_design
from netdesign_core.charts.network import network_picture
from netdesign_core.effects.outcomes import OutcomeModel
from netdesign_core.effects.simulation.simulate import run_trials
from netdesign_core.network.layout import layout
from netdesign_core.runner import Runner
from netdesign_core.text import tables
from tests.browser.driver import Server, Visitor, launch

_SEEDS = 10
_STREAMLIT = (
    sys.executable,
    "-m",
    "streamlit",
    "run",
    "--server.headless=true",
    "--server.address=localhost",
    "--browser.gatherUsageStats=false",
)
# From the key press until the script has ended and all three charts have new data on screen.
_TIME_A_RERUN = """() => {
  const charts = () => [...document.querySelectorAll('.js-plotly-plot')];
  const old = new Set(charts().map(chart => chart.data));
  window.elapsed = new Promise(resolve => document.addEventListener('keydown', () => {
    const began = performance.now();
    const check = () => {
      const drawn = charts().filter(chart => !old.has(chart.data) && chart.querySelector('.trace'));
      const done = drawn.length == 3 && document.querySelector('[data-test-script-state=notRunning]');
      requestAnimationFrame(done ? () => resolve((performance.now() - began) / 1000) : check);
    };
    check();
  }, {once: true, capture: true}));
}"""


@contextmanager
def chromium() -> Iterator[Any]:
    with sync_playwright() as playwright:
        yield launch(playwright)


def processor_seconds(server: Any) -> float:
    """What the server and the processes that it started have used so far. The browser is left out."""
    process = psutil.Process(server.process.pid)
    total = sum(process.cpu_times()[:4])  # The last two are for children that have ended.
    for child in process.children():
        with suppress(psutil.NoSuchProcess):
            total += sum(child.cpu_times()[:2])
    return float(total)


def _seed_changes(visitor: Any) -> float:
    times = []
    for seed in range(1, _SEEDS):
        box = visitor.page.locator('input[aria-label*="Seed"]')
        box.fill(str(seed))
        visitor.page.evaluate(_TIME_A_RERUN)
        box.press("Enter")
        times.append(visitor.page.evaluate("window.elapsed"))
        visitor.settle()
    visitor.context.close()
    return float(statistics.median(times))


@contextmanager
def ready_made_command() -> Iterator[tuple[list[str], str]]:
    """The arguments of a `Server` for the page of ready-made figures."""
    network, names, panels = load_sample("blocks_balanced"), ("Control", "Treatment"), []
    for seed in range(_SEEDS):
        comparison = compare(
            network, seed=seed, designs=["published", "rerandomize", "complete", "bernoulli", "cluster"]
        )
        picture = network_picture(
            network, layout(network), optimize(network, seed=seed).arms, names, height=270
        )
        figures = [picture, balance_histograms(comparison, names, 270), tau_by_design(comparison, 290)]
        table = tables.headline_bias(
            run_trials(network, comparison, OutcomeModel(), Runner()), comparison, names
        )
        panels.append(([figure.to_json() for figure in figures], tables.as_html(table)))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "panels.json").write_text(json.dumps(panels), encoding="utf-8")
        script = [str(Path(__file__).with_name("ready_made.py")), f"{folder}/panels.json"]
        yield [*_STREAMLIT, "--runner.postScriptGC=false", *script], "--server.port"


def new_seed(_: Path) -> None:
    with ready_made_command() as command, chromium() as browser:
        with Server() as server:
            ours = _seed_changes(Visitor(browser).open(server.url))
        with Server(*command) as server:
            theirs = _seed_changes(Visitor(browser).open(server.url))
    report("a new seed on Overview, against ready-made figures", ours, theirs, 2)


def upload(data: Path) -> None:
    path = data / "networks" / "facebook_combined.txt.gz"
    if not path.is_file():
        print(f"  skipped: {path} is missing")
        return
    painted = """() => [...document.querySelectorAll('.st-key-chart_network .scatterlayer')]
      .some(layer => layer.checkVisibility() && layer.querySelectorAll('.point').length == 4039)"""
    times = []
    with chromium() as browser:
        for _ in range(3):
            with Server() as server:
                visitor = Visitor(browser).open(server.url)

                def send(page: Any = visitor.page, box: Any = visitor.file_input("upload your own")) -> None:  # noqa: B008
                    box.set_input_files(path)
                    page.wait_for_function(painted)
                    page.evaluate(
                        "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"
                    )

                times.append(seconds(send))
                visitor.context.close()
    graph = nx.read_edgelist(path)
    report(
        "ego-Facebook until its picture shows, against spring_layout",
        statistics.median(times),
        seconds(lambda: nx.spring_layout(graph, seed=0)),
        0.1,
    )
