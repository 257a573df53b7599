"""The links of small random networks, drawn number for number as NetworkX 3.6 draws them.

The paper's networks, and people's links, are known by their seeds there. Later versions of NetworkX draw
differently, so the order of the draws is fixed here, and must never change.
"""

import math
from collections.abc import Sequence
from itertools import accumulate, combinations, combinations_with_replacement, pairwise
from random import Random

Pairs = list[tuple[int, int]]


def erdos_renyi(rng: Random, n: int, p: float) -> Pairs:
    return [pair for pair in combinations(range(n), 2) if rng.random() < p]


def geometric(rng: Random, n: int, radius: float) -> Pairs:
    places = [(rng.random(), rng.random()) for _ in range(n)]
    return [(i, k) for i, k in combinations(range(n), 2) if math.dist(places[i], places[k]) <= radius]


def preferential(rng: Random, n: int, links: int) -> Pairs:
    """Grows from a star. A unit is in the urn once for each of its links."""
    pairs = [(0, leaf) for leaf in range(1, links + 1)]
    urn = [0] * links + list(range(1, links + 1))
    for newcomer in range(links + 1, n):
        chosen: set[int] = set()
        while len(chosen) < links:
            chosen.add(rng.choice(urn))
        pairs += [(unit, newcomer) for unit in chosen]
        urn += [*chosen, *[newcomer] * links]
    return pairs


def blocks(rng: Random, sizes: Sequence[int], within: float, between: float) -> Pairs:
    # Through a set, whose order is the one that the seeds stand for.
    members = [list(set(range(start, end))) for start, end in pairwise([0, *accumulate(sizes)])]
    pairs = []
    for first, second in combinations_with_replacement(members, 2):
        if first is second:
            pairs += [pair for pair in combinations(first, 2) if rng.random() < within]
            _successes(rng, 0, within)  # Finds none, but uses up a number.
        else:
            for place in _successes(rng, len(first) * len(second), between):
                row, column = divmod(place, len(second))
                pairs.append((first[row], second[column]))
    return pairs


def small_world(rng: Random, n: int, neighbours: int, rewire: float) -> Pairs:
    side = neighbours // 2
    adjacent = [{(unit + step) % n for step in range(-side, side + 1) if step} for unit in range(n)]
    for step in range(1, side + 1):
        for unit in range(n):
            if rng.random() < rewire and (new := _non_neighbour(rng, unit, adjacent)) is not None:
                for other in ((unit + step) % n, new):  # One link goes, and the other comes.
                    adjacent[unit] ^= {other}
                    adjacent[other] ^= {unit}
    return [(unit, other) for unit, own in enumerate(adjacent) for other in own if unit < other]


def _non_neighbour(rng: Random, unit: int, adjacent: list[set[int]]) -> int | None:
    everyone = range(len(adjacent))
    if len(adjacent[unit]) == len(adjacent) - 1:  # There is none, and it takes two numbers to give up.
        rng.choice(everyone), rng.choice(everyone)
        return None
    while (other := rng.choice(everyone)) == unit or other in adjacent[unit]:
        pass
    return other


def _successes(rng: Random, trials: int, chance: float) -> list[int]:
    """Which of many independent trials succeed, by drawing the gaps between successes."""
    if chance == 1 or 1 - chance == 1:
        return list(range(trials)) if chance == 1 else []
    found, last = [], -1
    while (last := last + 1 + math.floor(math.log(rng.random()) / math.log(1 - chance))) < trials:
        found.append(last)
    return found
