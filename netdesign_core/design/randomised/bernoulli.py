"""Bernoulli randomisation: each unit draws its own arm."""

from netdesign_core.design.method import Assignment, Method
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner
from netdesign_core.seeds import stream


class Bernoulli(Method):
    label = "Bernoulli randomisation"
    phrase = "Bernoulli randomisation"
    can_be_permuted = True

    def run(self, network: Network, seed: int, runner: Runner) -> Assignment:
        arms, redraws = self.constraints.independent_and_full(stream(seed, "bernoulli"))
        return Assignment(arms, redraws=redraws)

    @property
    def fixes_sizes(self) -> bool:
        return False
