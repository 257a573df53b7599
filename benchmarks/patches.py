"""The patches design: what it delivers, the quality of its cut, its time and its memory."""

import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.placebo import Case, cases
from benchmarks.timing import report
from netdesign_core import load_sample, optimize, read_network
from netdesign_core.cache import forget
from netdesign_core.design.criteria.precision import ESTIMANDS
from netdesign_core.design.model import Design
from netdesign_core.design.randomised.balanced_clusters.tree import cut
from netdesign_core.network.model import Network
from netdesign_core.network.samples import PAPER_NETWORKS

_FILES = (
    "ia-enron-only.edges",
    "facebook_combined.txt.gz",
    "lastfm_asia.csv",
    "socfb-Northwestern25.edges.gz",
)
_MILLION = """
from benchmarks.timing import random_graph, seconds
from netdesign_core import optimize
network = random_graph(10**6)
first, further = (seconds(lambda: optimize(network, method="patches", seed=seed)) for seed in (0, 1))
design = optimize(network, method="patches")
print(f"  {design.patches}: {first:.0f} s, and {further:.2f} s for a further seed", flush=True)
print(f"  coins, expected sizes and warnings: {seconds(lambda: design.notes):.0f} s")
"""


def _networks(data: Path) -> Iterator[tuple[str, Network]]:
    yield from ((key, load_sample(key)) for key in PAPER_NETWORKS)
    yield from ((file.parent.name, read_network(file)) for file in sorted(data.glob("outcomes/*/links.csv")))
    yield from ((name, read_network(data / "networks" / name)) for name in _FILES if data.exists())


def real_size(data: Path) -> None:
    """The placebo trials' real size, from the regression's weights alone. A blank counts as the mean."""
    for goal, shares in (("tte", None), ("tte", (0.7, 0.3)), ("aie", None)):
        table = pd.DataFrame({case.name: _sizes(case, goal, shares) for case in cases(data)}).T
        table.loc["geometric mean"] = np.exp(np.log(table).mean())
        print(f"\n  {goal}, shares {shares or 'even'}\n{table.round(2).to_string()}", flush=True)


def _sizes(case: Case, goal: str, shares: tuple[float, ...] | None) -> dict[str, float]:
    patches, complete = (
        optimize(case.network, method=method, goal=goal, shares=shares) for method in ("patches", "complete")
    )
    (ours, our_direct), (theirs, their_direct) = (
        _real(case, design, "both", [goal, "ate"]) for design in (patches, complete)
    )
    gains = {
        f"gain, {exposure}": _real(case, patches, exposure, [goal])[0]
        / _real(case, complete, exposure, [goal])[0]
        for exposure in ("count", "share")
    }
    return gains | {
        "gain, default": ours / theirs,
        "real": ours,
        "expected": patches.expected_size[goal],
        "if not alike": patches.expected_precision("none").expected_size[goal],
        "complete real": theirs,
        "complete expected": complete.expected_size[goal],
        "coins": patches.coins[goal],
        "direct, over complete": our_direct / their_direct,
    }


def _real(case: Case, design: Design, exposure: str, estimands: list[str]) -> list[float]:
    regression = design.rule.regression(case.network)
    regression = replace(regression, exposure=exposure)
    outcomes = case.outcomes.fillna(0).to_numpy().T
    outcomes = regression.fixed.remove_from(outcomes / outcomes.std(axis=1, keepdims=True))
    errors = np.concatenate(
        [regression.solve(design.redraw(20, seed)).weights_times(outcomes)[:, :, 0] for seed in range(50)]
    )
    sizes = np.exp(np.log(4 / np.square(errors).mean(axis=0)).mean(axis=1))
    return [sizes[list(ESTIMANDS).index(estimand)] for estimand in estimands]


def against_metis(data: Path) -> None:
    """Links cut, over the fewer of PyMetis's two methods for as many parts, at the chosen size and others."""
    for name, network in _networks(data):
        n, chosen = network.n_units, optimize(network, method="patches").patches
        assert chosen is not None
        tree, ratios = cut(network.ties, np.zeros(n, int)), {}
        for size in (size for size in (4, 8, 16, 32, 64, 128, 256, 512) if 8 * size <= n):
            labels = np.empty(n, int)
            labels[tree.order] = np.isin(np.arange(n), tree.starts(size)).cumsum() - 1
            ratios[size] = _over_metis(network, labels)
        worst, ratio = max(ratios, key=ratios.__getitem__), _over_metis(network, chosen.labels)
        print(
            f"  {name}: {ratio:.2f} at the chosen size of {chosen.size} (at most 1.1:"
            f" {'met' if ratio <= 1.1 else 'MISSED'}); at worst {ratios[worst]:.2f}, at size {worst}",
            flush=True,
        )


def _over_metis(network: Network, labels: Any) -> float:
    import pymetis

    graph = pymetis.CSRAdjacency(network.adjacency.indptr, network.adjacency.indices)
    theirs = min(pymetis.part_graph(int(labels.max()) + 1, graph, recursive=way)[0] for way in (True, False))
    links = network.adjacency.tocoo()
    return float((labels[links.row] != labels[links.col]).sum() / 2 / max(theirs, 1))


def _processor_seconds(network: Network, **options: Any) -> float:
    began = time.process_time()
    optimize(network, **options)
    return time.process_time() - began


def speed(data: Path) -> None:
    """In processor time, since annealing spreads over the cores and the choice of patches does not."""
    for method in ("patches", "anneal"):  # Compiles them.
        optimize(load_sample("karate"), method=method, goal="tte")
    for name, network in _networks(data):
        forget()
        first, further = (_processor_seconds(network, method="patches", seed=seed) for seed in (0, 1))
        annealing = _processor_seconds(network, goal="tte")
        report(f"{name}, choosing and drawing, against annealing", first, annealing, 2)
        report(f"{name}, a further seed, against the first", further, first, 0.1)


def million(_: Path) -> None:
    """In a process of its own, whose peak includes making the network."""
    import psutil

    child, peak = subprocess.Popen([sys.executable, "-c", _MILLION]), 0
    watched = psutil.Process(child.pid)
    while child.poll() is None:
        peak = max(peak, watched.memory_info().rss)
        time.sleep(0.02)
    verdict = "met" if peak < 2e9 and child.returncode == 0 else "MISSED"
    print(f"  peak memory: {peak / 1e9:.2f} GB (under 2: {verdict})")
