"""The chance that a two-sided 5% test by regression detects an effect."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.design.compare import Comparison
from netdesign_core.design.precision import ESTIMANDS, Exposed, batch_size
from netdesign_core.design.regression import Regression
from netdesign_core.effects.outcomes import OutcomeModel, treated_squares
from netdesign_core.effects.trials import Z_95
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner, batches

TARGET_POWER = 0.8


@dataclass(frozen=True, eq=False)
class Power:
    """For each design: by draw, estimand and arm, the estimate's true and usual HC3 standard errors."""

    deviations: dict[str, Floats]

    def chance(self, design: str, estimand: str, effects: Floats, arm: int = 1) -> Floats:
        """Averaged over the design's draws. One that cannot estimate the effect never detects it."""
        actual, reported = np.maximum(
            self.deviations[design][:, list(ESTIMANDS).index(estimand), arm - 1].T, 1e-100
        )
        distance, bar = np.abs(effects)[:, None] / actual, Z_95 * reported / actual
        return np.nan_to_num(special.ndtr(distance - bar) + special.ndtr(-distance - bar)).mean(axis=1)

    def smallest_effect(self, design: str, estimand: str, arm: int = 1) -> float:
        """The effect that is detected 80% of the time, or infinity if none is."""
        low, high = 1e-12, 1e12
        for _ in range(40):
            middle = np.sqrt(low * high)
            enough = self.chance(design, estimand, np.array([middle]), arm)[0] >= TARGET_POWER
            low, high = (low, middle) if enough else (middle, high)
        return np.inf if high == 1e12 else float(round(high, 11))

    def curves(self, estimand: str, arm: int = 1) -> tuple[Floats, dict[str, Floats]]:
        smallest = [self.smallest_effect(design, estimand, arm) for design in self.deviations]
        effects = np.linspace(0, 1.4 * max([size for size in smallest if 0 < size < np.inf], default=1), 81)
        return effects, {design: self.chance(design, estimand, effects, arm) for design in self.deviations}


def make_power(
    network: Network, comparison: Comparison, model: OutcomeModel, runner: Runner, with_baseline: bool = True
) -> Power:
    """Takes in the variation of β and γ, unlike c'(X'X)⁻¹c. Assumes the count shape and independent noise."""
    n_arms, deviations = comparison.plan.arms, {}
    for done, (design, draws) in enumerate(comparison.draws.items()):
        groups = batches(len(draws.arms), batch_size(network, n_arms))
        tasks = [(draws.arms[group], n_arms, model, with_baseline) for group in groups]
        part = runner.step(done, len(comparison.draws))
        deviations[design] = np.concatenate(part.map(_deviations, network, tasks))
    return Power(deviations)


def _deviations(network: Network, task: tuple[Arms, int, OutcomeModel, bool]) -> Floats:
    arms, n_arms, model, with_baseline = task
    exposed = Exposed.of(network, arms, n_arms)
    varying = model.direct_variance * exposed.treated + model.spillover_variance * treated_squares(exposed)[0]
    by_unit = model.noise_variance + (0 if with_baseline else model.baseline_variance) + varying.sum(axis=1)
    solved = Regression(network, n_arms).solve(exposed)
    # HC3 errs on the safe side where a few units carry the estimate, and that costs power.
    fixed = np.broadcast_to(solved.fixed.dense, (len(arms), *solved.fixed.dense.shape))
    basis, leverage = np.concatenate([solved.basis, fixed], axis=1), solved.leverage
    borrowed = (((basis * by_unit[:, None]) @ basis.transpose(0, 2, 1)) @ basis * basis).sum(axis=1)
    inflated = np.maximum(by_unit * (1 - 2 * leverage) + borrowed, 0) / np.square(
        np.maximum(1 - leverage, 1e-4)
    )
    return np.sqrt(np.einsum("beau,kbu->beak", np.square(solved.weights), np.array([by_unit, inflated])))
