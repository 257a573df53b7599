"""The links of small random networks, drawn number for number as NetworkX 3.6 draws them.

The paper's networks, and people's links, are known by their seeds there. Later versions of NetworkX draw
differently, so the order of the draws is fixed here, and must never change.
"""

import math
from collections.abc import Sequence
from itertools import accumulate, combinations, combinations_with_replacement, pairwise
from random import Random

Pairs = list[tuple[int, int]]


def erdos_renyi(dice: Random, n: int, p: float) -> Pairs:
    return [pair for pair in combinations(range(n), 2) if dice.random() < p]


def geometric(dice: Random, n: int, radius: float) -> Pairs:
    places = [(dice.random(), dice.random()) for _ in range(n)]
    return [(i, k) for i, k in combinations(range(n), 2) if math.dist(places[i], places[k]) <= radius]


def preferential(dice: Random, n: int, links: int) -> Pairs:
    """Grows from a star. A unit is in the urn once for each of its links."""
    pairs = [(0, leaf) for leaf in range(1, links + 1)]
    urn = [0] * links + list(range(1, links + 1))
    for newcomer in range(links + 1, n):
        chosen: set[int] = set()
        while len(chosen) < links:
            chosen.add(dice.choice(urn))
        pairs += [(unit, newcomer) for unit in chosen]
        urn += [*chosen, *[newcomer] * links]
    return pairs


def blocks(dice: Random, sizes: Sequence[int], within: float, between: float) -> Pairs:
    # Through a set, whose order is the one that the seeds stand for.
    members = [list(set(range(start, end))) for start, end in pairwise([0, *accumulate(sizes)])]
    pairs = []
    for first, second in combinations_with_replacement(members, 2):
        if first is second:
            pairs += [pair for pair in combinations(first, 2) if dice.random() < within]
            _successes(dice, 0, within)  # Finds none, but uses up a number.
        else:
            places = (
                divmod(each, len(second)) for each in _successes(dice, len(first) * len(second), between)
            )
            pairs += [(first[row], second[column]) for row, column in places]
    return pairs


def small_world(dice: Random, n: int, neighbours: int, rewire: float) -> Pairs:
    side = neighbours // 2
    friends = [{(unit + step) % n for step in range(-side, side + 1) if step} for unit in range(n)]
    for step in range(1, side + 1):
        for unit in range(n):
            if dice.random() < rewire and (new := _stranger(dice, unit, friends)) is not None:
                for other in ((unit + step) % n, new):  # One link goes, and the other comes.
                    friends[unit] ^= {other}
                    friends[other] ^= {unit}
    return [(unit, other) for unit, own in enumerate(friends) for other in own if unit < other]


def _stranger(dice: Random, unit: int, friends: list[set[int]]) -> int | None:
    everyone = range(len(friends))
    if len(friends[unit]) == len(friends) - 1:  # There is none, and it takes two numbers to give up.
        dice.choice(everyone), dice.choice(everyone)
        return None
    while (other := dice.choice(everyone)) == unit or other in friends[unit]:
        pass
    return other


def _successes(dice: Random, trials: int, chance: float) -> list[int]:
    """Which of many independent trials succeed, by drawing the gaps between successes."""
    if chance == 1 or 1 - chance == 1:
        return list(range(trials)) if chance == 1 else []
    found, last = [], -1
    while (last := last + 1 + math.floor(math.log(dice.random()) / math.log(1 - chance))) < trials:
        found.append(last)
    return found
