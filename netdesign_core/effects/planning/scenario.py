"""The outcomes of simulated trials for a planner: the user's effect, in SDs of the outcome."""

from dataclasses import dataclass

import numpy as np

from netdesign_core.design.arrays import Floats
from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.criteria.noise import realistic_noise
from netdesign_core.design.plan import Plan
from netdesign_core.effects.outcomes import OutcomeModel
from netdesign_core.effects.planning.options import PowerOptions
from netdesign_core.network.model import Network


@dataclass(frozen=True)
class Scenario(OutcomeModel):
    """An outcome model with the few variations that planning and the sensitivity analysis need."""

    question: PowerOptions | None = None  # If given, the noise is correlated as it says,
    plan: Plan | None = None  # for this plan.
    is_per_unit: bool = False  # `spillover` is what the average unit gets when all are treated.
    grows_with_degree: bool = False

    @classmethod
    def planned(cls, question: PowerOptions, plan: Plan) -> "Scenario":
        direct, spillover = question.effects(GOALS[plan.goal].judged_on)
        explained = question.baseline_correlation**2
        return cls(
            baseline=0.0,
            baseline_variance=explained,
            direct=direct,
            direct_variance=0.0,
            spillover=spillover,
            spillover_variance=0.0,
            noise_variance=1 - explained,
            question=question,
            plan=plan,
            is_per_unit=True,
        )

    def standard_noise(self, network: Network, rng: np.random.Generator, n_trials: int) -> Floats:
        if self.question is None:
            return super().standard_noise(network, rng, n_trials)
        return realistic_noise(
            network, rng, n_trials, self.question.correlation(network, self.plan or Plan())
        )

    def effects(self, network: Network, n_treated: int) -> tuple[Floats, Floats]:
        direct, spillover = super().effects(network, n_treated)
        degrees = network.degrees
        mean_degree = (degrees if network.eligible is None else degrees[network.eligible]).mean()
        if not mean_degree:  # Nothing can spill over, so the whole effect is direct.
            return (direct + spillover if self.is_per_unit else direct), spillover
        if self.grows_with_degree:
            direct = direct * degrees / mean_degree
        return direct, spillover / mean_degree if self.is_per_unit else spillover
