"""Which effects one design can find, from placebo trials under realistic noise.

An effect that follows the regression shifts the estimate and both ends of its interval by its own size. So
one set of placebo trials gives the power at every size.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from netdesign_core.design.arrays import Floats
from netdesign_core.design.constraints.eligible import trial_network
from netdesign_core.design.criteria.effective_clusters import FEWEST_CLUSTERS
from netdesign_core.design.criteria.noise import Correlation, realistic_noise
from netdesign_core.design.criteria.precision import ESTIMANDS, Exposed
from netdesign_core.design.diagnostics.expected_precision import (
    ExpectedPrecision,
    effective_sizes,
    expected_precision,
    sample_draws,
)
from netdesign_core.design.rule import Rule
from netdesign_core.effects.outcomes import Outcomes
from netdesign_core.effects.planning.placebo import Placebo, placebo_trials
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner
from netdesign_core.seeds import stream

TARGET_POWER = 0.8
_ROUNDS, _ROUND_UNITS = 4, 5_000
_DRAWS_FOR_SPILLOVER = 40


@dataclass(frozen=True)
class Conditions:
    correlation: Correlation = "usual"
    lost: float = 0
    baseline_correlation: float = 0

    def outcomes(self, network: Network, rng: np.random.Generator, count: int) -> Outcomes:
        noise = realistic_noise(network, rng, count, self.correlation)
        if not (correlation := self.baseline_correlation):
            return Outcomes(noise)
        before = realistic_noise(network, rng, count, self.correlation)
        return Outcomes(correlation * before + np.sqrt(1 - correlation**2) * noise, before)

    def placebo(self, network: Network) -> Placebo:
        rounds = int(np.clip(_ROUND_UNITS // network.n_units, 2, _ROUNDS))
        return Placebo(self.outcomes, lost=self.lost, rounds=rounds)


@dataclass(frozen=True, eq=False)
class PowerCurve:
    precision: ExpectedPrecision  # Under these conditions.
    # By estimand, for each trial and sign, in order: the least effect that its interval would tell from 0.
    thresholds: dict[str, Floats]

    def power(self, estimand: str, effects: ArrayLike) -> Floats:
        """The chance that the 95% interval leaves out 0. A trial without an interval detects nothing."""
        return _share_detected(self.thresholds[estimand], effects)

    def detectable_effect(self, estimand: str) -> float:
        """The minimum detectable effect at 80% power, in SDs. Infinite if there is none."""
        own = self.thresholds[estimand]
        return float(own[int(TARGET_POWER * len(own))])


def _share_detected(thresholds: Floats, effects: ArrayLike) -> Floats:
    sizes = np.abs(effects)
    return (np.searchsorted(thresholds, sizes) + np.searchsorted(thresholds, -sizes)) / len(thresholds)


def power_curve(network: Network, rule: Rule, conditions: Conditions, runner: Runner) -> PowerCurve:
    """For a rule that is ready to repeat. With several treated arms, it is that of the smallest ones."""
    network, rule = trial_network(network, rule.plan), rule.in_trial
    return rule.remember(network, ("power", conditions), partial(_curve, network, rule, conditions, runner))


def _curve(network: Network, rule: Rule, conditions: Conditions, runner: Runner) -> PowerCurve:
    placebo = conditions.placebo(network)
    precision = _precision(network, rule, conditions, placebo, runner.part(0, 0.4))
    if max(precision.effective_clusters.values()) < FEWEST_CLUSTERS:
        return PowerCurve(precision, dict.fromkeys(ESTIMANDS, np.array([np.inf])))
    return PowerCurve(precision, _thresholds(network, rule, placebo, runner.part(0.4, 1)))


def _thresholds(network: Network, rule: Rule, placebo: Placebo, runner: Runner) -> dict[str, Floats]:
    trials, shares = placebo_trials(network, rule, placebo, runner), rule.constraints.shares[1:]
    # The noise is as likely with its sign turned, which makes two trials of each.
    ends = np.concatenate([-trials.low, trials.high])[..., np.isclose(shares, shares.min())]
    ends[np.isnan(ends)] = np.inf
    return {name: np.sort(ends[:, i], axis=None) for i, name in enumerate(ESTIMANDS)}


@dataclass(frozen=True, eq=False)
class DifferenceCurve:
    """The power of the difference in means, which sees the direct effect but only part of the spillover."""

    thresholds: Floats
    spillover_seen: float  # From about 0 under complete randomisation, to 1 in a cluster trial.

    def power(self, direct: float, spillover: float) -> float:
        return float(_share_detected(self.thresholds, direct + self.spillover_seen * spillover))


def difference_curve(network: Network, rule: Rule, conditions: Conditions, runner: Runner) -> DifferenceCurve:
    network, rule = trial_network(network, rule.plan), rule.in_trial

    def compute() -> DifferenceCurve:
        placebo = replace(conditions.placebo(network), estimator="difference")
        thresholds = _thresholds(network, rule, placebo, runner)["ate"]
        if not network.n_edges:  # The whole effect is then direct.
            return DifferenceCurve(thresholds, 1.0)
        regression, seen = rule.regression(network).with_exposure(None), []
        for draw in sample_draws(network, rule, runner.part(1, 1))[:_DRAWS_FOR_SPILLOVER]:
            exposed = Exposed.of(network, draw[None], rule.plan.arms)
            seen.append(regression.solve(exposed).estimates(exposed.count[:, 0])[0, 1, 0])
        return DifferenceCurve(thresholds, float(np.nan_to_num(seen).mean() / network.degrees.mean()))

    return rule.remember(network, ("difference", conditions), compute)


def _precision(
    network: Network, rule: Rule, conditions: Conditions, placebo: Placebo, runner: Runner
) -> ExpectedPrecision:
    correlation = conditions.correlation
    precision = expected_precision(network, rule, runner, correlation)
    sizes = precision.expected_size
    if conditions.lost:
        regression = placebo.regression(network, rule, stream(0, "lost"))
        sizes = effective_sizes(regression, sample_draws(network, rule, runner), correlation)
    gain = 1 / (1 - conditions.baseline_correlation**2)
    return replace(precision, expected_size={name: gain * size for name, size in sizes.items()})
