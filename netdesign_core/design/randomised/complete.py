"""Complete randomisation within strata."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from netdesign_core.compiled import kernel
from netdesign_core.design.arrays import Arms
from netdesign_core.design.constraints.model import Constraints
from netdesign_core.design.randomised.dice import Dice, roll
from netdesign_core.design.randomised.rounding import Table, new_table, round_table
from netdesign_core.design.randomised.sampler import Seeds


@dataclass(frozen=True, eq=False)
class CompleteSampler:
    constraints: Constraints
    units: NDArray[np.int32]  # The free units, stratum by stratum.

    @classmethod
    def of(cls, constraints: Constraints) -> "CompleteSampler":
        free = constraints.free.astype(np.int32)
        return cls(constraints, free[np.argsort(constraints.stratum_of_each[free], kind="stable")])

    def draw(self, seeds: Seeds) -> Arms:
        draws = np.tile(self.constraints.pinned, (len(seeds), 1))
        _draw(new_table(self.constraints.quotas), self.units, np.empty(1, np.uint64), seeds, draws)
        return draws


@kernel
def _draw(table: Table, units: NDArray[np.int32], dice: Dice, seeds: Seeds, draws: Arms) -> None:
    for row in range(len(seeds)):
        dice[0], place = seeds[row], 0
        round_table(table, dice)
        for stratum in range(len(table.counts) - 1):
            first = place
            for arm in range(table.counts.shape[1]):
                for _ in range(table.counts[stratum, arm]):
                    other = units[first + roll(dice, place + 1 - first)]
                    draws[row, units[place]] = draws[row, other]
                    draws[row, other] = arm
                    place += 1
