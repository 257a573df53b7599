"""Complete randomisation: each arm gets its share of the units, within any strata."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from netdesign_core.compiled import kernel
from netdesign_core.design.arrays import Arms, Seeds
from netdesign_core.design.assignment import Assignment, Sampler
from netdesign_core.design.clusters import BalancedClusters
from netdesign_core.design.constraints.model import Constraints
from netdesign_core.design.method import Method
from netdesign_core.design.parameters import Parameters
from netdesign_core.design.randomised.dice import Dice, roll
from netdesign_core.design.randomised.rounding import Table, new_table, round_table
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner
from netdesign_core.seeds import stream


class CompleteRandomisation(Method):
    label = "Complete"
    phrase = "complete randomisation"
    keeps_chances = True
    can_be_permuted = True
    advice = "No design can do better with so few units to randomise."

    def run(self, network: Network, plan: Parameters, constraints: Constraints, runner: Runner) -> Assignment:
        return Assignment(constraints.shuffled(stream(plan.seed, "complete")))

    def redraw(self, constraints: Constraints, count: int, rng: np.random.Generator) -> Arms:
        return np.stack([constraints.shuffled(rng) for _ in range(count)])

    def sampler(
        self, network: Network, plan: Parameters, constraints: Constraints, clusters: BalancedClusters | None
    ) -> Sampler:
        return CompleteSampler.of(constraints)


@dataclass(frozen=True, eq=False)
class CompleteSampler:
    constraints: Constraints
    units: NDArray[np.int32]  # The free units, stratum by stratum.
    groups = None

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
