"""Complete randomisation: each arm gets its share of the units, within any strata."""

from dataclasses import dataclass

import numpy as np

from netdesign_core.compiled import kernel
from netdesign_core.design.arrays import Arms, Integers, Seeds
from netdesign_core.design.clusters import BalancedClusters
from netdesign_core.design.constraints.model import Constraints
from netdesign_core.design.kernels.random import RandomState, random_below
from netdesign_core.design.method import Assignment, Method, Sampler
from netdesign_core.design.randomised.rounding import Table, new_table, round_table
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner
from netdesign_core.seeds import stream


class CompleteRandomisation(Method):
    label = "Complete randomisation"
    phrase = "complete randomisation"
    keeps_chances = True
    can_be_permuted = True

    def advice(self) -> str:
        return "No design can do better with so few units to randomise."

    def run(self, network: Network, seed: int, runner: Runner) -> Assignment:
        return Assignment(self.constraints.shuffled(stream(seed, "complete")))

    def redraw(self, rng: np.random.Generator, count: int) -> Arms | None:
        if self.plan.columns:
            return None
        return np.stack([self.constraints.shuffled(rng) for _ in range(count)])

    def sampler(self, network: Network, clusters: BalancedClusters | None) -> Sampler:
        return CompleteSampler.of(self.constraints)


@dataclass(frozen=True, eq=False)
class CompleteSampler:
    constraints: Constraints
    units: Integers  # The free units, stratum by stratum.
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
def _draw(table: Table, units: Integers, rng: RandomState, seeds: Seeds, draws: Arms) -> None:
    for row in range(len(seeds)):
        rng[0], place = seeds[row], 0
        round_table(table, rng)
        for stratum in range(len(table.counts) - 1):
            first = place
            for arm in range(table.counts.shape[1]):
                for _ in range(table.counts[stratum, arm]):
                    other = units[first + random_below(rng, place + 1 - first)]
                    draws[row, units[place]] = draws[row, other]
                    draws[row, other] = arm
                    place += 1
