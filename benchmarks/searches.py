"""The speed of the searches."""

import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

from benchmarks.timing import medians, random_graph, report, seconds
from netdesign_core import load_sample, optimize, simulate, tau
from netdesign_core.design.constraints.model import Constraints
from netdesign_core.design.plan import Plan
from netdesign_core.design.searches.exchange import Exchange
from netdesign_core.network.convert import as_network
from netdesign_core.runner import Runner
from tests import reference


def against_literal(_: Path) -> None:
    network, rng = load_sample("blocks_balanced"), np.random.default_rng(0)
    edges = list(zip(network.sources.tolist(), network.targets.tolist(), [1] * network.n_edges, strict=True))
    slow = seconds(
        lambda: [reference.exchange(edges, rng.integers(2, size=250).tolist(), 2) for _ in range(20)]
    )
    (fast,) = medians(lambda: optimize(network), repeats=50)
    report(f"optimize, R = 20, against pure Python ({slow / fast:,.0f} times as fast)", fast, slow, 0.001)


def one_restart(_: Path) -> None:
    """Everything that a restart takes: its random start, its state, and the passes."""
    for units in (10**4, 10**5, 10**6):
        network, vector, repeats = (
            random_graph(units),
            np.random.default_rng(0).random(units),
            5 if units > 10**5 else 25,
        )
        search, seeds = Exchange(Plan(restarts=1), Constraints.of(network, Plan())), iter(range(99))

        def restart(network: Any = network, search: Any = search, seeds: Any = seeds) -> None:
            search.run(network, next(seeds), Runner())

        # Not in turns: the product is fastest when its matrix is still in the cache.
        (ours,) = medians(restart, repeats=repeats)
        (product,) = medians(partial(network.adjacency.dot, vector), repeats=repeats)
        report(f"{units:,} units, against one sparse product", ours, product, 40)


def against_dwave(_: Path) -> None:
    """One run on one thread on each side. Ours gets the least effort whose mean τ reaches theirs."""
    import dimod
    from dwave.samplers import SimulatedAnnealingSampler

    graph, seeds = nx.gnm_random_graph(10_000, 50_000, seed=0), range(8)
    network = as_network(graph)
    problem = dimod.BinaryQuadraticModel.from_ising(dict.fromkeys(graph, 0), dict.fromkeys(graph.edges, 1))

    sampling: list[float] = []  # Their annealing alone, without its set-up.

    def theirs(seed: int) -> list[int]:
        result = SimulatedAnnealingSampler().sample(problem, num_reads=1, num_sweeps=2000, seed=seed + 1)
        sampling.append(result.info["timing"]["sampling_ns"] / 1e9)
        spins = result.first.sample
        return [int(spins[unit] > 0) for unit in graph]

    def ours(effort: float, seed: int) -> Any:
        return optimize(network, method="anneal", restarts=1, effort=effort, seed=seed)

    goal = np.mean([tau(network, theirs(seed), log=True) for seed in seeds])
    for effort in (0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.1, 0.2, 0.5, 1):
        if (reached := np.mean([ours(effort, seed).log_tau for seed in seeds])) >= goal:
            break
    what = f"ln τ {reached:.4f} against {goal:.4f}, at effort {effort}"
    our_time, _whole_call = medians(lambda: ours(effort, 0), lambda: theirs(0))
    their_time = float(np.median(sampling))
    report(what, our_time, their_time, 0.5 if reached >= goal else 0)


def two_threads(_: Path) -> None:
    small, medium, large = load_sample("blocks_balanced"), random_graph(5000), random_graph(100_000)
    works = {
        "20 exchange restarts, 100,000 units": lambda pool: optimize(large, executor=pool).arms.tolist(),
        "20 annealing restarts, 250 units": lambda pool: optimize(
            small, goal="tte", executor=pool
        ).arms.tolist(),
        "100 replicates, 5,000 units": lambda pool: simulate(medium, executor=pool).table.to_csv(),
        "1,000 replicates, 250 units": lambda pool: simulate(
            small, replicates=1000, executor=pool
        ).table.to_csv(),
    }
    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(2) as two:
        for what, work in works.items():
            both, single = medians(partial(work, two), partial(work, one))
            same = "identical" if work(one) == work(two) else "DIFFERENT"
            report(f"{what} ({single / both:.2f} times as fast, {same})", both, single)


def ten_arms(_: Path) -> None:
    """In processor time. Ten arms run once, after a warm-up on a small network."""
    network, times = random_graph(100_000), []
    optimize(load_sample("karate"), arms=10)
    for arms in (2, 2, 2, 2, 10):
        began = time.process_time()
        optimize(network, arms=arms)
        times.append(time.process_time() - began)
    report("the exchange with 10 arms, 100,000 units, against two", times[-1], float(np.median(times[1:-1])))
