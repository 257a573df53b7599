"""Timing two things in the same run."""

import statistics
import time
from collections.abc import Callable

from netdesign_core import generate
from netdesign_core.network.model import Network


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def medians(*works: Callable[[], object], repeats: int = 5) -> list[float]:
    """After a warm-up, and taking turns, so that a busy spell hits both sides."""
    times = [[seconds(work) for work in works] for _ in range(repeats + 1)][1:]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def report(what: str, ours: float, theirs: float, at_most: float | None = None) -> None:
    line = f"  {what}: {ours:.4g} s against {theirs:.4g} s, ratio {ours / theirs:.3g}"
    if at_most is not None:
        line += f" (at most {at_most:.3g}: {'met' if ours / theirs <= at_most else 'MISSED'})"
    print(line, flush=True)


def random_graph(units: int) -> Network:
    """Mean degree 10."""
    return generate("erdos_renyi", n=units, p=10 / (units - 1))
