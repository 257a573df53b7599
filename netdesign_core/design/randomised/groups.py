"""Whole groups, such as classes, randomised so that each arm gets its share to within one group."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netdesign_core.compiled import kernel, subroutine, wide
from netdesign_core.design.arrays import Arms, Floats, Groups, Integers, Seeds
from netdesign_core.design.constraints.model import FREE, Constraints
from netdesign_core.design.constraints.strata import crossed
from netdesign_core.design.criteria.intraclass import named_groups
from netdesign_core.design.kernels.random import RandomState, shuffle, wins
from netdesign_core.errors import InputError, Question
from netdesign_core.network.model import Network
from netdesign_core.wording import counted

_DUST = 1e-7
_MOST_TRIES = 2000


class _Layout(NamedTuple):
    sizes: Floats  # Each group's free units.
    groups: Integers  # Stratum by stratum.
    firsts: Integers  # Where each stratum starts in `groups`, and where the last ends.
    chances: Floats  # stratum, arm
    least: Floats  # The bounds on each arm's free units.
    most: Floats


class _Room(NamedTuple):
    groups: Integers
    strata: Integers
    arms: Integers
    expected: Floats
    rng: RandomState


@dataclass(frozen=True, eq=False)
class GroupSampler:
    groups: Integers  # Each unit's.
    pinned: Arms
    layout: _Layout

    @classmethod
    def of(cls, groups: Groups, constraints: Constraints) -> "GroupSampler":
        """A group that lies in several strata counts as one in each."""
        strata = constraints.stratum_of_each
        groups = crossed(groups, strata)
        sizes = np.bincount(groups, constraints.pinned == FREE).astype(float)
        homes = strata[np.unique(groups, return_index=True)[1]]
        order = np.argsort(homes, kind="stable").astype(np.int32)
        firsts = np.searchsorted(homes[order], np.arange(len(constraints.quotas) + 1)).astype(np.int32)
        chances = constraints.quotas / np.maximum(constraints.by_stratum[:, -1:], 1)
        totals, slack = constraints.quotas.sum(axis=0), sizes.max() + _DUST
        least = np.maximum(totals - slack, constraints.pinned_sizes == 0)
        layout = _Layout(sizes, order, firsts, chances, least, totals + slack)
        return cls(groups, constraints.pinned, layout)

    @property
    def has_equal_groups(self) -> bool:
        return bool(np.ptp(self.layout.sizes) == 0)

    def draw(self, seeds: Seeds) -> Arms:
        (n_strata, n_arms), n_groups = self.layout.chances.shape, len(self.layout.sizes)
        groups, strata, arms = (np.empty(count, np.int32) for count in (n_groups, n_strata, n_arms))
        room = _Room(groups, strata, arms, np.empty(n_groups), np.empty(1, np.uint64))
        by_group = np.empty((len(seeds), n_groups), np.int8)
        if not _draw(self.layout, room, seeds, by_group):
            raise InputError(
                f"{counted(n_groups, 'group')} cannot fill {n_arms} arms with these shares. Use smaller"
                " groups, fewer arms or more even shares."
            )
        return np.where(self.pinned == FREE, by_group[:, self.groups], self.pinned)


def group_notes(network: Network, name: str, constraints: Constraints) -> list[str]:
    column, groups, notes = network.column(name).as_groups, crossed(named_groups(network, name)), []
    if blanks := int(column.is_blank.sum()):
        notes.append(f'"{column.name}" is blank for {counted(blanks, "unit")}. Each is a group of its own.')
    if crossed(groups, constraints.stratum_of_each).max() > groups.max():
        notes.append(
            Question(
                f'Some values of "{column.name}" occur in more than one stratum. They were taken as different'
                " groups, as two schools may each have a class 7A, and may get different arms. Are they one"
                " group? Then give --strata only columns that a whole group shares."
            )
        )
    if crossed(groups, constraints.pinned).max() > groups.max():
        notes.append(
            "A fixed assignment holds for its own unit only. To keep a group whole, fix all of its units."
        )
    return notes


@kernel
def _draw(layout: _Layout, room: _Room, seeds: Seeds, draws: Arms) -> bool:
    """Draws again where an arm is empty or, as can happen with three or more, off by more than a group."""
    for row in range(len(seeds)):
        room.rng[0], fits, tries = seeds[row], False, 0
        while not fits:
            if tries == _MOST_TRIES:
                return False
            _in_random_order(room.rng, room.arms)
            for group in range(len(layout.sizes)):
                draws[row, group], room.groups[group] = FREE, layout.groups[group]
            fits, tries = True, tries + 1
            for turn in range(len(room.arms)):
                size = _draw_arm(layout, room, turn, draws, row)
                fits = fits and layout.least[room.arms[turn]] <= size <= layout.most[room.arms[turn]]
    return True


@subroutine
def _in_random_order(rng: RandomState, values: Integers) -> None:
    for index in range(len(values)):
        values[index] = index
    shuffle(rng, values, wide(0), len(values))


@subroutine
def _draw_arm(layout: _Layout, room: _Room, turn: int, draws: Arms, row: int) -> float:
    """The pivotal method within each stratum, and then among the strata's undecided groups."""
    arm, last = room.arms[turn], wide(-1)
    _in_random_order(room.rng, room.strata)
    for stratum in room.strata:
        rest, undecided = 0.0, wide(-1)
        for later in range(turn, len(room.arms)):
            rest += layout.chances[stratum, room.arms[later]]
        chance = layout.chances[stratum, arm] / rest if rest > 0 else 1.0
        shuffle(room.rng, room.groups, wide(layout.firsts[stratum]), wide(layout.firsts[stratum + 1]))
        for place in range(layout.firsts[stratum], layout.firsts[stratum + 1]):
            group = wide(room.groups[place])
            if draws[row, group] == FREE:
                room.expected[group] = chance * layout.sizes[group]
                undecided = _meet(layout.sizes, room, undecided, group)
        last = _meet(layout.sizes, room, last, undecided)
    if last >= 0:
        stake = room.expected[last]
        room.expected[last] = layout.sizes[last] * wins(room.rng, stake, layout.sizes[last] - stake)
    size = 0.0
    for group in range(len(layout.sizes)):
        if draws[row, group] == FREE and 2 * room.expected[group] >= layout.sizes[group]:
            draws[row, group] = arm
            size += layout.sizes[group]
    return size


@subroutine
def _meet(sizes: Floats, room: _Room, first: int, second: int) -> int:
    """Two groups trade expected units in a fair bet. Returns the one still undecided. −1 stands for none."""
    expected = room.expected
    if first >= 0 and second >= 0:
        up = min(sizes[first] - expected[first], expected[second])
        down = min(expected[first], sizes[second] - expected[second])
        shift = up if wins(room.rng, down, up) else -down
        expected[first] += shift
        expected[second] -= shift
    if first >= 0 and _DUST < expected[first] < sizes[first] - _DUST:
        return first
    return second if second >= 0 and _DUST < expected[second] < sizes[second] - _DUST else -1
