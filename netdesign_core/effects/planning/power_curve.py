"""Which effects one design can find, from placebo trials under realistic noise.

An effect that follows the regression shifts the estimate and both ends of its interval by its own size. So
one set of placebo trials gives the power at every size.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from netdesign_core.design.arrays import Floats
from netdesign_core.design.criteria.effective_clusters import FEWEST_CLUSTERS
from netdesign_core.design.criteria.noise import realistic_noise
from netdesign_core.design.criteria.precision import DEFAULT_EXPOSURE, ESTIMANDS
from netdesign_core.design.diagnostics.expected_precision import (
    ExpectedPrecision,
    expected_precision,
    sample_draws,
)
from netdesign_core.design.diagnostics.expected_precision import promise as promise_for
from netdesign_core.design.rule import Rule
from netdesign_core.effects.planning.placebo import Placebo, Sample, placebo_trials
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner
from netdesign_core.seeds import stream

TARGET_POWER = 0.8
_ROUNDS, _ROUND_UNITS = 4, 5_000


@dataclass(frozen=True)
class Conditions:
    likeness: str = "usual"
    lost: float = 0
    baseline_correlation: float = 0


@dataclass(frozen=True, eq=False)
class PowerCurve:
    promise: ExpectedPrecision  # With the expected sizes for these conditions.
    # By estimand: for each trial and sign, in order, the least effect that its interval would have told
    # from 0.
    thresholds: dict[str, Floats]

    def chance(self, estimand: str, effects: ArrayLike) -> Floats:
        """That the 95% interval leaves out 0, on either side. A trial without an interval finds nothing."""
        own, sizes = self.thresholds[estimand], np.abs(effects)
        return (np.searchsorted(own, sizes) + np.searchsorted(own, -sizes)) / len(own)

    def smallest_effect(self, estimand: str) -> float:
        """The effect, in SDs, that is found four times in five. Infinite if none is."""
        own = self.thresholds[estimand]
        return float(own[int(TARGET_POWER * len(own))])


def power_curve(network: Network, rule: Rule, conditions: Conditions, runner: Runner) -> PowerCurve:
    """For a rule that is ready to repeat. With several treated arms, it is that of the smallest ones."""
    return rule.remember(network, ("reach", conditions), partial(_reach, network, rule, conditions, runner))


def _reach(network: Network, rule: Rule, conditions: Conditions, runner: Runner) -> PowerCurve:
    promise = expected_precision(network, rule, runner.part(0, 0.4), conditions.likeness)
    thresholds = dict.fromkeys(ESTIMANDS, np.array([np.inf]))
    if max(promise.coins.values()) >= FEWEST_CLUSTERS:
        rounds = int(np.clip(_ROUND_UNITS // network.n_units, 2, _ROUNDS))
        placebo = Placebo(partial(_noise, conditions), partial(_kept, conditions), rounds)
        trials, shares = (
            placebo_trials(network, rule, placebo, runner.part(0.4, 1)),
            rule.constraints.shares[1:],
        )
        # The noise is as likely with its sign turned, which makes two trials of each.
        ends = np.concatenate([-trials.low, trials.high])[..., np.isclose(shares, shares.min())]
        for index, estimand in enumerate(ESTIMANDS):
            thresholds[estimand] = np.sort(
                np.where(np.isnan(ends[:, index]), np.inf, ends[:, index]), axis=None
            )
    return PowerCurve(_under(conditions, promise, network, rule, runner.part(1, 1)), thresholds)


def _under(
    conditions: Conditions, promise: ExpectedPrecision, network: Network, rule: Rule, runner: Runner
) -> ExpectedPrecision:
    if conditions.lost:
        regression = replace(
            rule.regression(network),
            exposure=DEFAULT_EXPOSURE,
            rows=_kept(conditions, network, stream(0, "lost")),
        )
        sizes = promise_for(
            regression, sample_draws(network, rule, runner), conditions.likeness
        ).expected_size
        promise = ExpectedPrecision(promise.coins, sizes)
    gain = 1 / (1 - conditions.baseline_correlation**2)
    return ExpectedPrecision(
        promise.coins, {name: gain * size for name, size in promise.expected_size.items()}
    )


def _kept(conditions: Conditions, network: Network, rng: np.random.Generator) -> NDArray[np.bool_] | None:
    lost = min(round(conditions.lost * network.n_units), network.n_units - 1)
    return rng.permutation(network.n_units) >= lost if lost else None


def _noise(conditions: Conditions, network: Network, rng: np.random.Generator, count: int) -> Sample:
    noise, correlation = (
        realistic_noise(network, rng, count, conditions.likeness),
        conditions.baseline_correlation,
    )
    if not correlation:
        return Sample(noise)
    before = realistic_noise(network, rng, count, conditions.likeness)
    return Sample(correlation * before + np.sqrt(1 - correlation**2) * noise, before)
