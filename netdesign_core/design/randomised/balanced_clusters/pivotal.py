"""Whole clusters randomised by the pivotal method (Deville and Tillé 1998), up the tree.

Undecided clusters trade expected units in a fair bet, until one of them has all or none. So each unit keeps
its chance, and the total never changes. Where the clusters have a balancing variable, three trade at a time
and keep its total too, which is the cube method (Deville and Tillé 2004) with one variable.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netdesign_core.compiled import kernel, subroutine, wide
from netdesign_core.design.arrays import Arms, Floats, Integers, Seeds
from netdesign_core.design.clusters import BalancedClusters
from netdesign_core.design.constraints.model import FREE, Constraints
from netdesign_core.design.kernels.random import RandomState, random_below, shuffle, wins
from netdesign_core.design.method import Sampler
from netdesign_core.design.randomised.complete import CompleteSampler
from netdesign_core.design.randomised.rounding import Table, new_table, round_table

_DUST = 1e-7  # Of a unit: all that rounding can leave in a cluster that is decided.


class _Layout(NamedTuple):
    units: Integers  # The free units, cluster by cluster.
    starts: Integers  # Where each cluster starts in `units`, and where the last ends.
    firsts: Integers  # Each stratum's first cluster, and the number of clusters.
    joins: Integers  # When each cluster's branch meets the one before it: the lowest first.
    scores: Floats  # The balancing variable.
    paired: bool
    traders: int  # 2, or 3 to keep the total of the balancing variable.
    purity: int  # In hundredths.


class _Room(NamedTuple):
    left: Integers  # The units without an arm yet, at the front of each cluster's stretch.
    sizes: Integers  # How many of them each cluster has.
    leaves: Integers
    undecided: Integers
    branch_joins: Integers
    branch_bases: Integers
    arms: Integers  # In the order in which they are drawn.
    expected: Floats  # The units that each cluster can expect to give to the arm.
    shifts: Floats
    rng: RandomState


def cluster_sampler(clusters: BalancedClusters, constraints: Constraints) -> Sampler:
    if clusters.is_complete_randomisation:
        return CompleteSampler.of(constraints)
    free = constraints.pinned[clusters.order] == FREE
    free_before = np.concatenate([[0], np.cumsum(free)])
    homes = constraints.stratum_of_each[clusters.order[clusters.starts]]
    layout = _Layout(
        clusters.order[free],
        free_before[np.append(clusters.starts, len(free))].astype(np.int32),
        np.searchsorted(homes, np.arange(homes[-1] + 2)).astype(np.int32),
        clusters.joins,
        clusters.scores.astype(float),
        clusters.paired,
        3 if clusters.scores.any() else 2,
        round(100 * clusters.purity),
    )
    return _ClusterSampler(constraints, layout)


@dataclass(frozen=True, eq=False)
class _ClusterSampler:
    constraints: Constraints
    layout: _Layout
    groups = None  # Meeting the shares exactly may split a cluster.

    def draw(self, seeds: Seeds) -> Arms:
        draws = np.tile(np.maximum(self.constraints.pinned, 0), (len(seeds), 1))
        table = new_table(self.constraints.quotas)
        _draw(self.layout, table, _new_room(self.layout, len(self.constraints.shares)), seeds, draws)
        return draws


def _new_room(layout: _Layout, n_arms: int) -> _Room:
    count = len(layout.joins)
    by_cluster = ("sizes", "leaves", "undecided", "branch_joins", "branch_bases")
    return _Room(
        left=np.empty_like(layout.units),
        arms=np.empty(n_arms, np.int32),
        expected=np.empty(count),
        shifts=np.empty(3),
        rng=np.empty(1, np.uint64),
        **{name: np.empty(count, np.int32) for name in by_cluster},
    )


@kernel
def _draw(layout: _Layout, table: Table, room: _Room, seeds: Seeds, draws: Arms) -> None:
    """Fill a row of `draws` for each seed. The rows arrive with the fixed arms, and 0 elsewhere."""
    for row in range(len(seeds)):
        room.rng[0] = seeds[row]
        round_table(table, room.rng)
        for turn in range(len(room.arms)):
            room.arms[turn] = len(room.arms) - 1 - turn
        if len(room.arms) > 2:  # Or the last arm would always get what the others leave.
            shuffle(room.rng, room.arms, wide(0), len(room.arms))
        for place in range(len(layout.units)):
            room.left[place] = layout.units[place]
        for cluster in range(len(layout.joins)):
            room.sizes[cluster], room.leaves[cluster] = (
                layout.starts[cluster + 1] - layout.starts[cluster],
                cluster,
            )
        for stratum in range(len(layout.firsts) - 1):
            first, end = wide(layout.firsts[stratum]), wide(layout.firsts[stratum + 1])
            available = wide(layout.starts[end] - layout.starts[first])
            for arm in room.arms:
                wanted = table.counts[stratum, arm]
                if wanted > 0 and not (arm == 0 and wanted == available):
                    if not layout.paired:
                        shuffle(room.rng, room.leaves, first, end)
                    _climb(layout, room, first, end, wanted / available)
                    _hand_out(layout, room, first, end, wanted, available, draws, row, wide(arm))
                available -= wanted


@subroutine
def _climb(layout: _Layout, room: _Room, first: int, end: int, chance: float) -> None:
    """Decide all the clusters of a stratum but one. Each branch sends its undecided ones up the tree."""
    count = branches = wide(0)
    for leaf in range(first, end):
        cluster = room.leaves[leaf]
        room.branch_joins[branches], room.branch_bases[branches] = layout.joins[leaf], count
        branches += 1
        room.expected[cluster] = chance * room.sizes[cluster]
        if _is_undecided(room, cluster):
            room.undecided[count] = cluster
            count += 1
        while branches > 1 and (
            leaf + 1 == end or not layout.paired or room.branch_joins[branches - 1] <= layout.joins[leaf + 1]
        ):
            branches -= 1
            while count - room.branch_bases[branches - 1] >= layout.traders:
                count = _trade(room, layout.scores, count - layout.traders, count)
    if count == 2:
        _trade(room, layout.scores, count - 2, count)


@subroutine
def _is_undecided(room: _Room, cluster: int) -> bool:
    return _DUST < room.expected[cluster] < room.sizes[cluster] - _DUST


@subroutine
def _trade(room: _Room, scores: Floats, first: int, end: int) -> int:
    """One bet among the last two or three undecided clusters. Returns how many are undecided after it."""
    undecided, shifts, expected = room.undecided, room.shifts, room.expected
    shifts[0], shifts[1], shifts[2] = 1.0, -1.0, 0.0
    if end - first == 3 and scores[undecided[first]] != scores[undecided[first + 1]]:
        for index in range(3):
            shifts[index] = (
                scores[undecided[first + (index + 1) % 3]] - scores[undecided[first + (index + 2) % 3]]
            )
    up = down = np.inf
    for index in range(end - first):
        cluster, shift = undecided[first + index], shifts[index]
        if shift != 0:
            space, stock = (
                (room.sizes[cluster] - expected[cluster]) / abs(shift),
                expected[cluster] / abs(shift),
            )
            up, down = min(up, space if shift > 0 else stock), min(down, stock if shift > 0 else space)
    step = up if wins(room.rng, down, up) else -down
    count = first
    for index in range(end - first):
        cluster = undecided[first + index]
        expected[cluster] += step * shifts[index]
        if _is_undecided(room, cluster):
            undecided[count] = cluster
            count += 1
    return count


@subroutine
def _hand_out(
    layout: _Layout,
    room: _Room,
    first: int,
    end: int,
    wanted: int,
    available: int,
    draws: Arms,
    row: int,
    arm: int,
) -> None:
    """Give each cluster's units to the arm, carrying any fraction of a unit on to the next."""
    left, whole = room.left, 100 * available
    carried = random_below(room.rng, whole)
    for leaf in range(first, end):
        cluster = room.leaves[leaf]
        start, size = wide(layout.starts[cluster]), wide(room.sizes[cluster])
        carried += (100 - layout.purity) * size * wanted
        carried += layout.purity * wide(room.expected[cluster] + 0.5) * available
        if carried < whole:
            continue
        taken = carried // whole
        carried -= taken * whole
        if layout.purity < 100:
            shuffle(room.rng, left, start, start + size)
        # A stretch from a random place, round the end if need be: fair to each unit, and neighbours
        # stay together.
        turn = random_below(room.rng, size) if taken < size else 0
        kept = start
        for index in range(size):
            if 0 <= index - turn < taken or index + size - turn < taken:
                draws[row, left[start + index]] = arm
            else:
                left[kept] = left[start + index]
                kept += 1
        room.sizes[cluster] = kept - start
