"""Bernoulli randomisation: each unit draws its own arm."""

from netdesign_core.design.assignment import Assignment
from netdesign_core.design.constraints.model import Constraints
from netdesign_core.design.method import Method
from netdesign_core.design.parameters import Parameters
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner
from netdesign_core.seeds import stream


class Bernoulli(Method):
    label = "Bernoulli"
    phrase = "a coin flip for each unit"
    can_be_permuted = True

    def run(self, network: Network, plan: Parameters, constraints: Constraints, runner: Runner) -> Assignment:
        arms, redraws = constraints.independent_and_full(stream(plan.seed, "bernoulli"))
        return Assignment(arms, redraws=redraws)

    def fixes_sizes(self, plan: Parameters) -> bool:
        return False
