"""The two ways to randomise that ignore the network."""

from netdesign_core.design.assignment import Assignment
from netdesign_core.design.constraints.model import Constraints
from netdesign_core.design.plan import Plan
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner
from netdesign_core.seeds import stream


def bernoulli(_network: Network, plan: Plan, constraints: Constraints, _runner: Runner) -> Assignment:
    arms, redraws = constraints.independent_and_full(stream(plan.seed, "bernoulli"))
    return Assignment(arms, redraws=redraws)


def complete(_network: Network, plan: Plan, constraints: Constraints, _runner: Runner) -> Assignment:
    return Assignment(constraints.shuffled(stream(plan.seed, "complete")))
