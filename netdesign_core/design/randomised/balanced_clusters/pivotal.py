"""Lots drawn for whole patches by the pivotal method (Deville and Tillé 1998), up the tree.

Undecided patches trade expected units in a fair bet, until one of them has all or none. So each unit keeps
its chance, and the total never changes. Where the patches have leans, three trade at a time and keep the
total lean too, which is the cube method (Deville and Tillé 2004) with one variable.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from netdesign_core.compiled import kernel, subroutine, wide
from netdesign_core.design.arrays import Arms, Floats, Integers, Seeds
from netdesign_core.design.assignment import Sampler
from netdesign_core.design.clusters import BalancedClusters
from netdesign_core.design.constraints.model import FREE, Constraints
from netdesign_core.design.randomised.complete import CompleteSampler
from netdesign_core.design.randomised.dice import Dice, roll, shuffle, wins
from netdesign_core.design.randomised.rounding import Table, new_table, round_table

_DUST = 1e-7  # Of a unit: all that rounding can leave in a patch that is decided.


class Lots(NamedTuple):
    units: Integers  # The free units, patch by patch.
    starts: Integers  # Where each patch starts in `units`, and where the last ends.
    firsts: Integers  # Each stratum's first patch, and the number of patches.
    joins: Integers  # When each patch's branch meets the one before it: the lowest first.
    leans: Floats
    paired: bool
    traders: int  # 2, or 3 to keep the total lean.
    purity: int  # In hundredths.


class Room(NamedTuple):
    left: Integers  # The units without an arm yet, at the front of each patch's stretch.
    sizes: Integers  # How many of them each patch has.
    leaves: Integers
    undecided: Integers
    branch_joins: Integers
    branch_bases: Integers
    arms: Integers  # In the order in which they are drawn.
    expected: Floats  # The units that each patch can expect to give to the arm.
    shifts: Floats
    dice: Dice


def cluster_sampler(clusters: BalancedClusters, constraints: Constraints) -> Sampler:
    if clusters.is_complete_randomisation:
        return CompleteSampler.of(constraints)
    free = constraints.pinned[clusters.order] == FREE
    free_before = np.concatenate([[0], np.cumsum(free)])
    homes = constraints.stratum_of_each[clusters.order[clusters.starts]]
    lots = Lots(
        clusters.order[free],
        free_before[np.append(clusters.starts, len(free))].astype(np.int32),
        np.searchsorted(homes, np.arange(homes[-1] + 2)).astype(np.int32),
        clusters.joins,
        clusters.leans.astype(float),
        clusters.paired,
        3 if clusters.leans.any() else 2,
        round(100 * clusters.purity),
    )
    return _ClusterSampler(constraints, lots)


@dataclass(frozen=True, eq=False)
class _ClusterSampler:
    constraints: Constraints
    lots: Lots
    groups = None  # Meeting the shares exactly may split a cluster.

    def draw(self, seeds: Seeds) -> Arms:
        draws = np.tile(np.maximum(self.constraints.pinned, 0), (len(seeds), 1))
        table = new_table(self.constraints.quotas)
        draw_lots(self.lots, table, new_room(self.lots, len(self.constraints.shares)), seeds, draws)
        return draws


def new_room(lots: Lots, n_arms: int) -> Room:
    count = len(lots.joins)
    by_patch = ("sizes", "leaves", "undecided", "branch_joins", "branch_bases")
    return Room(
        left=np.empty_like(lots.units),
        arms=np.empty(n_arms, np.int32),
        expected=np.empty(count),
        shifts=np.empty(3),
        dice=np.empty(1, np.uint64),
        **{name: np.empty(count, np.int32) for name in by_patch},
    )


@kernel
def draw_lots(lots: Lots, table: Table, room: Room, seeds: NDArray[np.uint64], draws: Arms) -> None:
    """Fill a row of `draws` for each seed. The rows arrive with the pins, and with 0 for the free units."""
    for row in range(len(seeds)):
        room.dice[0] = seeds[row]
        round_table(table, room.dice)
        for turn in range(len(room.arms)):
            room.arms[turn] = len(room.arms) - 1 - turn
        if len(room.arms) > 2:  # Or the last arm would always get what the others leave.
            shuffle(room.dice, room.arms, wide(0), len(room.arms))
        for place in range(len(lots.units)):
            room.left[place] = lots.units[place]
        for patch in range(len(lots.joins)):
            room.sizes[patch], room.leaves[patch] = lots.starts[patch + 1] - lots.starts[patch], patch
        for stratum in range(len(lots.firsts) - 1):
            first, end = wide(lots.firsts[stratum]), wide(lots.firsts[stratum + 1])
            available = wide(lots.starts[end] - lots.starts[first])
            for arm in room.arms:
                wanted = table.counts[stratum, arm]
                if wanted > 0 and not (arm == 0 and wanted == available):
                    if not lots.paired:
                        shuffle(room.dice, room.leaves, first, end)
                    _climb(lots, room, first, end, wanted / available)
                    _hand_out(lots, room, first, end, wanted, available, draws, row, wide(arm))
                available -= wanted


@subroutine
def _climb(lots: Lots, room: Room, first: int, end: int, chance: float) -> None:
    """Decide all the patches of a stratum but one. Each branch sends its undecided ones up the tree."""
    count = branches = wide(0)
    for leaf in range(first, end):
        patch = room.leaves[leaf]
        room.branch_joins[branches], room.branch_bases[branches] = lots.joins[leaf], count
        branches += 1
        room.expected[patch] = chance * room.sizes[patch]
        if _is_undecided(room, patch):
            room.undecided[count] = patch
            count += 1
        while branches > 1 and (
            leaf + 1 == end or not lots.paired or room.branch_joins[branches - 1] <= lots.joins[leaf + 1]
        ):
            branches -= 1
            while count - room.branch_bases[branches - 1] >= lots.traders:
                count = _trade(room, lots.leans, count - lots.traders, count)
    if count == 2:
        _trade(room, lots.leans, count - 2, count)


@subroutine
def _is_undecided(room: Room, patch: int) -> bool:
    return _DUST < room.expected[patch] < room.sizes[patch] - _DUST


@subroutine
def _trade(room: Room, leans: Floats, first: int, end: int) -> int:
    """One bet among the last two or three undecided patches. Returns how many are undecided after it."""
    undecided, shifts, expected = room.undecided, room.shifts, room.expected
    shifts[0], shifts[1], shifts[2] = 1.0, -1.0, 0.0
    if end - first == 3 and leans[undecided[first]] != leans[undecided[first + 1]]:
        for index in range(3):
            shifts[index] = (
                leans[undecided[first + (index + 1) % 3]] - leans[undecided[first + (index + 2) % 3]]
            )
    up = down = np.inf
    for index in range(end - first):
        patch, shift = undecided[first + index], shifts[index]
        if shift != 0:
            space, stock = (room.sizes[patch] - expected[patch]) / abs(shift), expected[patch] / abs(shift)
            up, down = min(up, space if shift > 0 else stock), min(down, stock if shift > 0 else space)
    step = up if wins(room.dice, down, up) else -down
    count = first
    for index in range(end - first):
        patch = undecided[first + index]
        expected[patch] += step * shifts[index]
        if _is_undecided(room, patch):
            undecided[count] = patch
            count += 1
    return count


@subroutine
def _hand_out(
    lots: Lots, room: Room, first: int, end: int, wanted: int, available: int, draws: Arms, row: int, arm: int
) -> None:
    """Give each patch's units to the arm, carrying any fraction of a unit on to the next patch."""
    left, whole = room.left, 100 * available
    carried = roll(room.dice, whole)
    for leaf in range(first, end):
        patch = room.leaves[leaf]
        start, size = wide(lots.starts[patch]), wide(room.sizes[patch])
        carried += (100 - lots.purity) * size * wanted
        carried += lots.purity * wide(room.expected[patch] + 0.5) * available
        if carried < whole:
            continue
        taken = carried // whole
        carried -= taken * whole
        if lots.purity < 100:
            shuffle(room.dice, left, start, start + size)
        # A stretch from a random place, round the end if need be: fair to each unit, and friends stay
        # together.
        turn = roll(room.dice, size) if taken < size else 0
        kept = start
        for index in range(size):
            if 0 <= index - turn < taken or index + size - turn < taken:
                draws[row, left[start + index]] = arm
            else:
                left[kept] = left[start + index]
                kept += 1
        room.sizes[patch] = kept - start
