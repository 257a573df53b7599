"""Multilevel bisection: merge units into ever fewer nodes, split those, and refine on the way back.

Nodes are merged by label propagation with a size limit (Meyerhenke, Sanders and Schulz 2014), which copes
with hubs where matching pairs does not. Splits are improved by the moves of Fiduccia and Mattheyses (1982).
Weights are whole numbers, so that every platform finds the same split.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from netdesign_core.compiled import kernel, subroutine, wide
from netdesign_core.design.arrays import Integers
from netdesign_core.design.kernels.random import RandomState, random_below, shuffle
from netdesign_core.runner import STOP

_COARSEST = 24
_MOST_LEVELS = 40
_NODE_ROOM, _LINK_ROOM = 4, 6  # For all the levels, in multiples of the finest.
_PASSES = 6
_JUST_BELOW = 1 - 2.0**-30
# Per cent of the mass. Exact halves would cut through communities; looser bounds only peel off the fringe.
_SMALLER_SIDE = 45
_OUTSIDE, _MOVED = -1, -2


class Levels(NamedTuple):
    """A graph and its coarser versions, numbered on from each other, with room to work on them."""

    firsts: NDArray[np.int64]  # Each level's first node.
    starts: NDArray[np.int64]  # Each node's first link.
    ends: Integers
    weights: Integers
    masses: Integers
    parents: Integers  # The node of the next level that each is part of.
    sides: Integers
    kept: Integers  # The best sides so far.
    gains: Integers  # By how much moving the node would lighten the cut.
    places: Integers  # The node's place in its side's heap, or _OUTSIDE, or _MOVED.
    heaps: Integers  # A row a side: the nodes that may move, the greatest gain first.
    heap_sizes: NDArray[np.int64]
    queue: Integers
    totals: Integers
    tallies: Integers  # All zero between uses.
    rng: RandomState


def new_levels(n_units: int, n_links: int) -> Levels:
    nodes, links = _NODE_ROOM * n_units + 1, _LINK_ROOM * n_links + 1
    by_node = ("masses", "parents", "sides", "kept", "gains", "places", "queue", "totals", "tallies")
    return Levels(
        firsts=np.zeros(_MOST_LEVELS + 2, np.int64),
        starts=np.zeros(nodes + 1, np.int64),
        ends=np.empty(links, np.int32),
        weights=np.empty(links, np.int32),
        heaps=np.zeros((2, n_units), np.int32),
        heap_sizes=np.zeros(2, np.int64),
        rng=np.zeros(1, np.uint64),
        **{name: np.zeros(nodes, np.int32) for name in by_node},
    )


class Cutting(NamedTuple):
    """A network, and the row of its units in which each part is a stretch."""

    starts: Integers
    neighbours: Integers
    weights: Integers
    masses: Integers
    order: Integers
    places: Integers  # Where each unit is in `order`.
    stops: Integers  # Where the part that starts at this place ends.
    merits: NDArray[np.float64]  # Of the cut just before this place.
    ceilings: NDArray[np.float64]  # The merit of the cut that made the part that starts at this place.
    link: float  # The mean weight.
    best_sides: Integers


@kernel
def cut_all(work: Cutting, graph: Levels, tries: int, line: NDArray[np.float64]) -> None:
    """Bisect the first part that has two units or more, until none has."""
    order, places, stops = work.order, work.places, work.stops
    first = 0
    while first < len(order) and not line[STOP]:
        count = stops[first] - first
        if count == 1:
            first += 1
            continue
        filled = mass = wide(0)
        for node in range(count):
            unit = order[first + node]
            for link in range(work.starts[unit], work.starts[unit + 1]):
                other = places[work.neighbours[link]] - first
                if 0 <= other < count:
                    graph.ends[filled], graph.weights[filled] = other, work.weights[link]
                    filled += 1
            graph.starts[node + 1], graph.masses[node] = filled, work.masses[unit]
            mass += work.masses[unit]

        best = np.inf
        for _ in range(tries if count > _COARSEST else 1):
            cost = _bisect(graph, count, mass, mass * _SMALLER_SIDE // 100)
            if cost < best:
                best = cost
                for node in range(count):
                    work.best_sides[node] = graph.sides[node]

        middle = place = first
        for node in range(count):
            graph.queue[node] = order[first + node]
        for side in range(2):
            middle = place
            for node in range(count):
                if work.best_sides[node] == side:
                    order[place], places[graph.queue[node]] = graph.queue[node], place
                    place += 1
        stops[first], stops[middle] = middle, first + count

        across = part = 0
        for node in range(count):
            if work.best_sides[node]:
                part += graph.masses[node]
                for link in range(graph.starts[node], graph.starts[node + 1]):
                    across += graph.weights[link] * (1 - work.best_sides[graph.ends[link]])
        # Parting many units adds randomness, and cutting links loses precision. No cut outranks its parent.
        merit = min(
            part * (mass - part) / np.sqrt(across / work.link + 0.5), work.ceilings[first] * _JUST_BELOW
        )
        work.merits[middle] = work.ceilings[first] = work.ceilings[middle] = merit


@subroutine
def _bisect(graph: Levels, count: int, mass: int, least: int) -> float:
    """Split the first `count` nodes into `sides`, each of mass `least` or more. Returns the cost."""
    firsts = graph.firsts
    firsts[1], level = count, wide(0)
    while level < _MOST_LEVELS and _coarsen(graph, level, mass):
        level += 1

    first, end = firsts[level], firsts[level + 1]
    cost = np.inf
    for _ in range(min(1 + (end - first) // 4, 6)):
        for node in range(first, end):
            graph.sides[node] = 0
        # Mending the balance grows a side from this node.
        graph.sides[first + random_below(graph.rng, end - first)] = 1
        found = _improve(graph, first, end, mass, least)
        if found < cost:
            cost = found
            for node in range(first, end):
                graph.kept[node] = graph.sides[node]
    for node in range(first, end):
        graph.sides[node] = graph.kept[node]

    while level > 0:
        level -= 1
        for node in range(firsts[level], firsts[level + 1]):
            graph.sides[node] = graph.sides[graph.parents[node]]
        cost = _improve(graph, firsts[level], firsts[level + 1], mass, least)
    return cost


@subroutine
def _coarsen(graph: Levels, level: int, mass: int) -> bool:
    """Add a coarser level, unless this one is small enough, hardly shrinks or leaves no room."""
    first, end = graph.firsts[level], graph.firsts[level + 1]
    starts, count = graph.starts, end - first
    if count <= _COARSEST or end + count > len(graph.masses):
        return False
    if 2 * starts[end] - starts[first] > len(graph.ends):
        return False
    _group(graph, first, end, max(2, min(4 * mass // count, mass // 12)))

    # Each group's nodes, as a chain from `heads` through `following`.
    labels, heads, following, numbers = graph.sides, graph.places, graph.gains, graph.totals
    for node in range(first, end):
        numbers[node] = -1
    coarse_end = end
    for node in range(first, end):
        if numbers[labels[node]] < 0:
            numbers[labels[node]], heads[coarse_end] = coarse_end, -1
            coarse_end += 1
        parent = numbers[labels[node]]
        graph.parents[node], following[node], heads[parent] = parent, heads[parent], node
    if 10 * (coarse_end - end) > 9 * count:
        return False

    ends, weights, tallies, filled = graph.ends, graph.weights, graph.tallies, starts[end]
    for parent in range(end, coarse_end):
        graph.masses[parent], node = 0, heads[parent]
        while node >= 0:
            graph.masses[parent] += graph.masses[node]
            for link in range(starts[node], starts[node + 1]):
                other = graph.parents[ends[link]]
                if other != parent:
                    if tallies[other] == 0:
                        ends[filled] = other
                        filled += 1
                    tallies[other] += weights[link]
            node = following[node]
        starts[parent + 1] = filled
        for link in range(starts[parent], filled):
            weights[link], tallies[ends[link]] = tallies[ends[link]], 0
    graph.firsts[level + 2] = coarse_end
    return True


@subroutine
def _group(graph: Levels, first: int, end: int, most: int) -> None:
    """Label the nodes, in `sides`, with groups whose mass is at most `most`."""
    labels, totals, tallies, seen = graph.sides, graph.totals, graph.tallies, graph.gains
    favourites, waiting = graph.parents, graph.places
    for node in range(first, end):
        labels[node], totals[node], graph.queue[node], waiting[node] = node, graph.masses[node], node, -1
    waiting[end] = -1
    shuffle(graph.rng, graph.queue, first, end)
    for _ in range(2):
        for turn in range(first, end):
            node = graph.queue[turn]
            size, count = graph.masses[node], 0
            for link in range(graph.starts[node], graph.starts[node + 1]):
                label = labels[graph.ends[link]]
                if tallies[label] == 0:
                    seen[count] = label
                    count += 1
                tallies[label] += graph.weights[link]
            totals[labels[node]] -= size
            best, best_pull, strongest = labels[node], 0.0, 0
            favourites[node] = end
            for index in range(count):
                label = seen[index]
                pull = tallies[label] / np.sqrt(totals[label] + size)
                if pull > best_pull and totals[label] + size <= most:
                    best, best_pull = label, pull
                if tallies[label] > strongest:
                    favourites[node], strongest = label, tallies[label]
                tallies[label] = 0
            labels[node] = best
            totals[best] += size

    # The followers of a hub whose group is full join each other, as do nodes without links.
    groups = 0
    for node in range(first, end):
        groups += totals[node] > 0
    for node in range(first, end):
        label, size = labels[node], graph.masses[node]
        if totals[label] == size and 2 * groups > end - first:
            other = waiting[favourites[node]]
            if other >= 0 and totals[other] + size <= most:
                labels[node] = other
                totals[other] += size
                groups -= 1
            else:
                waiting[favourites[node]] = label


@subroutine
def _cost(cut: int, size: int, mass: int, least: int) -> float:
    """The cut's weight for each pair that it parts. Any split within the bounds beats any outside them."""
    short = least - min(size, mass - size)
    if short > 0:
        return short * 2.0**32 + cut
    return (cut + 0.5) / (np.float64(size) * (mass - size))


@subroutine
def _improve(graph: Levels, first: int, end: int, mass: int, least: int) -> float:
    """Move each node at most once a pass, the best first, and undo the moves after the best split seen."""
    sides, gains, places, masses = graph.sides, graph.gains, graph.places, graph.masses
    heaps, heap_sizes = graph.heaps, graph.heap_sizes
    patience = min(max((end - first) // 8, 8), 200)
    best = np.inf
    for _ in range(_PASSES):
        size = cut = wide(0)
        for node in range(first, end):
            size += sides[node] * masses[node]
        lopsided = min(size, mass - size) < least
        heap_sizes[0] = heap_sizes[1] = 0
        for node in range(first, end):
            across = total = 0
            for link in range(graph.starts[node], graph.starts[node + 1]):
                across += graph.weights[link] * (sides[graph.ends[link]] ^ sides[node])
                total += graph.weights[link]
            gains[node], places[node] = 2 * across - total, _OUTSIDE
            cut += across * sides[node]
            if across > 0 or lopsided:
                _settle(graph, wide(node))

        best = _cost(cut, size, mass, least)
        moves = kept = 0
        while moves - kept < patience:
            side = wide(2 * size > mass)  # The larger side gives, unless the smaller can do better.
            if heap_sizes[1 - side] > 0:
                rival = heaps[1 - side, 0]
                spare = min(size, mass - size) - least >= masses[rival]
                if spare and (heap_sizes[side] == 0 or gains[rival] > gains[heaps[side, 0]]):
                    side = 1 - side
            if heap_sizes[side] == 0:
                break
            node = heaps[side, 0]
            heap_sizes[side] -= 1
            if heap_sizes[side] > 0:
                last = heaps[side, heap_sizes[side]]
                places[last] = 0
                _settle(graph, wide(last))
            places[node], sides[node] = _MOVED, 1 - side
            size += (1 - 2 * side) * masses[node]
            cut -= gains[node]
            for link in range(graph.starts[node], graph.starts[node + 1]):
                other = graph.ends[link]
                if places[other] != _MOVED:
                    gains[other] += (2 if sides[other] == side else -2) * graph.weights[link]
                    _settle(graph, wide(other))
            graph.queue[moves] = node
            moves += 1
            cost = _cost(cut, size, mass, least)
            if cost < best:
                best, kept = cost, moves
        for move in range(kept, moves):
            sides[graph.queue[move]] ^= 1
        if kept == 0:
            break
    return best


@subroutine
def _settle(graph: Levels, node: int) -> None:
    """Put the node where its gain belongs in its side's heap."""
    heaps, places, gains, side = graph.heaps, graph.places, graph.gains, graph.sides[node]
    place, gain = wide(places[node]), gains[node]
    if place == _OUTSIDE:
        place = graph.heap_sizes[side]
        graph.heap_sizes[side] += 1
    count = graph.heap_sizes[side]
    while True:
        target = (place - 1) >> 1
        if place == 0 or gains[heaps[side, target]] >= gain:
            target = 2 * place + 1
            if target + 1 < count and gains[heaps[side, target + 1]] > gains[heaps[side, target]]:
                target += 1
            if target >= count or gains[heaps[side, target]] <= gain:
                break
        heaps[side, place] = heaps[side, target]
        places[heaps[side, place]] = place
        heaps[side, target], place = node, target
    heaps[side, place], places[node] = node, place
