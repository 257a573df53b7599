"""Communities by the Louvain method (Blondel, Guillaume, Lambiotte and Lefebvre 2008)."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from netdesign_core.compiled import kernel
from netdesign_core.network.model import Network
from netdesign_core.runner import Progress

Ints = NDArray[np.int32]
Floats = NDArray[np.float64]

_LINKS_PER_CALL = 500_000  # Kernels return this often, so that a caller can report progress or cancel.
_MAX_SWEEPS = 30
# Louvain never splits a community, and at a resolution of 1 an early one can swallow several true ones.
_RESOLUTIONS = (2.0, 1.0)
# A sweep that adds less modularity than this ends its level. Large networks trade the last of it for time.
_SMALL_GAIN, _SMALL_GAIN_WHEN_LARGE = 1e-5, 3e-3
_LARGE_LINKS = 2_000_000


class _Graph(NamedTuple):
    """Communities of the level below as nodes. Links inside a node count only in its strength."""

    starts: Ints
    neighbours: Ints
    weights: Floats
    strengths: Floats


def communities(network: Network, seed: int = 0, progress: Progress | None = None) -> Ints:
    """Each unit's community, numbered from 0 by falling size. An isolated unit is a community of its own."""
    report = progress or (lambda _: None)
    rng = np.random.default_rng(seed)
    adjacency = network.adjacency
    units = _Graph(
        adjacency.indptr.astype(np.int32, copy=False),
        adjacency.indices.astype(np.int32, copy=False),
        adjacency.data,
        network.neighbour_counts.astype(float),
    )
    visited = 0

    def count_visits(links: int) -> None:
        nonlocal visited
        visited += links
        # The number of sweeps is not known ahead, so the fraction only approaches 1.
        report(1 - 0.9 ** (visited / adjacency.nnz))

    labels = np.arange(network.n_units, dtype=np.int32)
    graph = units
    for resolution in _RESOLUTIONS:
        while len(graph.neighbours):
            merged = _climb(graph, np.arange(len(graph.strengths)), resolution, rng, count_visits)
            if merged.max() + 1 == len(merged):
                break
            labels = merged[labels]
            graph = _collapse(graph, merged, count_visits)
    if len(units.neighbours):
        # A unit that joined the wrong community early has been carried along with it ever since.
        labels = _climb(units, labels, 1.0, rng, count_visits)
    report(1.0)
    return by_falling_size(labels)


def modularity(network: Network, labels: Ints) -> float:
    """The share of edges inside communities, less the share that chance would put there."""
    adjacency, degrees = network.adjacency, network.neighbour_counts
    inside = np.count_nonzero(np.repeat(labels, degrees) == labels[adjacency.indices])
    ends = max(adjacency.nnz, 1)
    return float(inside / ends - np.sum((np.bincount(labels, degrees) / ends) ** 2))


def by_falling_size(labels: NDArray[np.integer]) -> Ints:
    """The same groups, numbered from 0 with no gaps, the largest first."""
    sizes = np.bincount(labels)
    ranks = np.empty(len(sizes), dtype=np.int32)
    ranks[np.argsort(-sizes, kind="stable")] = np.arange(len(sizes))
    return ranks[labels]


def _climb(
    graph: _Graph,
    start: NDArray[np.integer],
    resolution: float,
    rng: np.random.Generator,
    count_visits: Callable[[int], None],
) -> Ints:
    size, total = len(graph.strengths), float(graph.strengths.sum())
    small_gain = _SMALL_GAIN_WHEN_LARGE if len(graph.neighbours) > _LARGE_LINKS else _SMALL_GAIN
    labels, totals = start.astype(np.int32), np.bincount(start, graph.strengths, size).astype(float)
    unsettled = np.ones(size, dtype=bool)
    tally, seen = np.zeros(size), np.empty(size, dtype=np.int32)
    batches = list(_batches(graph, _visiting_order(size, rng)))
    for _ in range(_MAX_SWEEPS):
        gain = 0.0
        for nodes, links in batches:
            gain += _move_nodes(graph, nodes, resolution / total, labels, totals, unsettled, tally, seen)
            count_visits(links)
        if 2 * gain / total < small_gain:
            break
    return by_falling_size(labels)


def _visiting_order(size: int, rng: np.random.Generator) -> Ints:
    """Random, but on a large graph in short runs of nodes that lie together in memory."""
    run = 1 + min(size // 20_000, 31)
    order = (rng.permutation(-(-size // run))[:, None] * run + np.arange(run)).ravel()
    return order[order < size].astype(np.int32)


def _batches(graph: _Graph, nodes: Ints, labels: Ints | None = None) -> Iterator[tuple[Ints, int]]:
    """Cut `nodes` into stretches with about equally many links. Sorted `labels` are never cut in two."""
    before = np.concatenate([[0], np.cumsum(np.diff(graph.starts)[nodes])])
    cuts = np.searchsorted(before[:-1], np.arange(0, before[-1], _LINKS_PER_CALL), side="right") - 1
    if labels is not None:
        cuts = np.searchsorted(labels, labels[cuts])
    for start, end in pairwise(sorted({0, *cuts.tolist(), len(nodes)})):
        yield nodes[start:end], int(before[end] - before[start])


def _collapse(graph: _Graph, labels: Ints, count_visits: Callable[[int], None]) -> _Graph:
    strengths = np.bincount(labels, graph.strengths).astype(float, copy=False)
    members = np.argsort(labels, kind="stable").astype(np.int32)
    starts = np.zeros(len(strengths) + 1, dtype=np.int32)
    neighbours, weights = np.empty_like(graph.neighbours), np.empty_like(graph.weights)
    merged, tally = _Graph(starts, neighbours, weights, strengths), np.zeros(len(strengths))
    for nodes, links in _batches(graph, members, labels[members]):
        _merge_rows(graph, nodes, labels, tally, merged)
        count_visits(links)
    return _Graph(starts, neighbours[: starts[-1]], weights[: starts[-1]], strengths)


@kernel
def _move_nodes(
    graph: _Graph,
    nodes: Ints,
    penalty: float,
    labels: Ints,
    totals: Floats,
    unsettled: NDArray[np.bool_],
    tally: Floats,
    seen: Ints,
) -> float:
    """Move each node to the community that adds most modularity. Returns the gain, in edges."""
    starts, neighbours, weights, strengths = graph
    gain = 0.0
    for node in nodes:
        if not unsettled[node]:
            continue
        unsettled[node] = False
        count = 0
        for link in range(starts[node], starts[node + 1]):
            label = labels[neighbours[link]]
            if tally[label] == 0:
                seen[count] = label
                count += 1
            tally[label] += weights[link]
        home = best = labels[node]
        share = strengths[node] * penalty
        totals[home] -= strengths[node]
        home_score = best_score = tally[home] - share * totals[home]
        for place in range(count):
            label = seen[place]
            score = tally[label] - share * totals[label]
            tally[label] = 0
            if score > best_score + 1e-9:
                best, best_score = label, score
        totals[best] += strengths[node]
        if best != home:
            labels[node] = best
            gain += best_score - home_score
            for link in range(starts[node], starts[node + 1]):
                if labels[neighbours[link]] != best:
                    unsettled[neighbours[link]] = True
    return gain


@kernel
def _merge_rows(graph: _Graph, nodes: Ints, labels: Ints, tally: Floats, merged: _Graph) -> None:
    """Add up the rows of each community's members. `nodes` holds whole communities, in order."""
    starts, neighbours, weights, _ = graph
    new_starts, new_neighbours, new_weights, _ = merged
    filled = int(new_starts[labels[nodes[0]]])
    for place in range(len(nodes)):
        node = nodes[place]
        home = labels[node]
        for link in range(starts[node], starts[node + 1]):
            label = labels[neighbours[link]]
            if label != home:
                if tally[label] == 0:
                    new_neighbours[filled] = label
                    filled += 1
                tally[label] += weights[link]
        if place + 1 == len(nodes) or labels[nodes[place + 1]] != home:
            new_starts[home + 1] = filled
            for link in range(new_starts[home], filled):
                new_weights[link] = tally[new_neighbours[link]]
                tally[new_neighbours[link]] = 0
