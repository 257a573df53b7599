"""The rule by which a plan assigns a network's units. It can be drawn from any number of times."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.design.assignment import Assignment
from netdesign_core.design.constraints import Constraints
from netdesign_core.design.goals import GOALS
from netdesign_core.design.methods import METHODS, Method, without_unused_options
from netdesign_core.design.plan import Plan
from netdesign_core.design.randomised.complete import CompleteLottery
from netdesign_core.design.randomised.lottery import Lottery, new_seeds
from netdesign_core.design.randomised.simple import complete
from netdesign_core.design.regression import Regression
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner, checkpoint
from netdesign_core.seeds import MAX_SEED, stream


@dataclass(frozen=True, eq=False)
class Rule:
    """It holds no network, so that it travels cheaply to workers, which have their own copy."""

    plan: Plan  # Without the options that the method ignores.
    constraints: Constraints
    ties: Arms | None = None  # Where the best assignments are known, drawing is picking one of them.

    @classmethod
    def of(cls, network: Network, plan: Plan) -> "Rule":
        plan = without_unused_options(plan)
        return cls(plan, Constraints.of(network, plan))

    @property
    def method(self) -> Method:
        return METHODS[self.plan.method]

    @property
    def interchangeable_arms(self) -> list[list[int]]:
        """Sets of arms that neither the constraints nor the goal can tell apart."""
        return self.constraints.alike(GOALS[self.plan.goal].singles_out_control(self.plan.arms))

    def ready_to_repeat(self, network: Network, runner: Runner) -> "Rule":
        """Does once the work that all draws share."""
        if not self.method.finds_all_ties or self.ties is not None:
            return self
        return replace(self, ties=self.method.run(network, self.plan, self.constraints, runner).equals)

    @cached_property
    def lottery(self) -> Lottery | None:
        return CompleteLottery.of(self.constraints) if self.plan.strata else None

    def assign(self, network: Network) -> Assignment:
        """The draw that the plan's seed gives, for a randomised design."""
        if self.lottery is None:
            return self.method.run(network, self.plan, self.constraints, Runner())
        return Assignment(self.lottery.draw(new_seeds(stream(self.plan.seed, "lots"), 1))[0])

    def draw(self, network: Network, count: int, seed: int, in_full: bool = False) -> tuple[Arms, int]:
        """Independent assignments, and the number of draws thrown away for leaving an arm empty."""
        plan, rng, discarded = replace(self.plan, seed=seed), stream(seed), 0
        if self.ties is not None:
            groups = rng.choice(self.ties, count)
        elif self.lottery is not None:
            groups = self.lottery.draw(new_seeds(rng, count))
        elif self.method.repeat and not (in_full and self.method.repeats_are_short):
            groups = self.method.repeat(network, plan, self.constraints, count)
        else:
            plans = [replace(plan, seed=each) for each in rng.integers(MAX_SEED, size=count).tolist()]
            found = [self.method.run(network, each, self.constraints, Runner()) for each in plans]
            groups, discarded = np.stack([each.arms for each in found]), sum(each.redraws for each in found)
        checkpoint()
        if self.method.searches:
            groups = np.take_along_axis(self.labellings(count, seed), groups, axis=1)
        return groups, discarded

    def redraw(self, network: Network, count: int, seed: int) -> Arms:
        """As `draw`, but free to be quicker, since no released result rests on its stream."""
        if self.method.run is complete and self.lottery is None:
            rng = stream(seed)
            return np.stack([self.constraints.shuffled(rng) for _ in range(count)])
        return self.draw(network, count, seed)[0]

    def labellings(self, count: int, seed: int) -> Arms:
        """For each of `count` assignments, the arm that each of the search's groups becomes."""
        labels = np.tile(np.arange(self.plan.arms, dtype=np.int8), (count, 1))
        if self.method.searches:
            # The goal cannot tell these arms apart: without this the search's habits would decide who is
            # treated.
            rng = stream(seed, "labelling")
            for group in self.interchangeable_arms:
                labels[:, group] = rng.permuted(labels[:, group], axis=1)
        return labels

    @property
    def intended_chances(self) -> Floats:
        """By arm and unit: the chances that the shares and the pins ask for."""
        return self.constraints.chances(fixed_sizes=self.method.fixes_sizes)

    def regression(self, network: Network) -> Regression:
        """The columns that a trial of this design is analysed with, whatever the exposure."""
        return Regression(
            network, self.plan.arms, strata=self.constraints.strata, chances=self.intended_chances
        )

    @property
    def keeps_intended_chances(self) -> bool:
        return self.method.keeps_chances or len(self.interchangeable_arms) == 1
