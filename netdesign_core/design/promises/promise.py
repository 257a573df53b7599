"""A design's coins, and its expected size: that of an equally precise trial without spillover or likeness."""

from dataclasses import dataclass, replace

import numpy as np

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.design.criteria import coins
from netdesign_core.design.criteria.precision import ESTIMANDS, batch_size, effective_size
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.design.promises.noise import LIKENESSES, affordable, shared_noise
from netdesign_core.design.rule import Rule
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner, batches, checkpoint
from netdesign_core.seeds import stream

_OUTCOMES = 100


@dataclass(frozen=True)
class Promise:
    """By estimand. Both are 0 for an effect that the design cannot estimate."""

    coins: dict[str, float]  # Of the treated arm that has the fewest.
    expected_size: dict[str, float]


def promise_of(network: Network, rule: Rule, runner: Runner, likeness: str = "usual") -> Promise:
    """Returns the promise of a rule that is ready to repeat, for the default analysis and any seed."""

    def compute() -> Promise:
        draws = coins.sample_draws(network, rule, runner)
        return runner.call(
            lambda: promise(replace(rule.regression(network), exposure="both"), draws, likeness)
        )

    return rule.remember(network, ("promise", likeness), compute)


def promise(regression: Regression, draws: Arms, likeness: str = "usual") -> Promise:
    """Returns what a design with these draws will deliver under realistic noise, analysed by `regression`."""
    network = regression.network
    noise = shared_noise(network, stream(0, "promise"), affordable(network, _OUTCOMES), likeness)
    errors = squared_errors(regression, draws, noise, LIKENESSES[likeness].own)
    sizes = np.array([size_from(errors[:, index], regression.n_arms) for index in range(len(ESTIMANDS))])
    tosses = coins.coins(coins.unit_weights(regression, draws)).min(axis=1) * (sizes > 0)
    return Promise(*(dict(zip(ESTIMANDS, values.tolist(), strict=True)) for values in (tosses, sizes)))


def squared_errors(regression: Regression, draws: Arms, outcomes: Floats, own: float = 0) -> Floats:
    """The mean of (w·y)² over the outcomes and the treated arms, by draw and estimand. NaN if there is no w.

    `outcomes` has a row for each y. To each, independent noise of variance `own` is taken to be added.
    """
    left, parts = regression.fixed.remove_from(regression.on_rows(outcomes)), []
    for batch in batches(len(draws), batch_size(regression.network, regression.n_arms)):
        solved = regression.solve(draws[batch])
        parts.append(
            (own * solved.variances + np.square(solved.weights_times(left)).mean(axis=3)).mean(axis=2)
        )
        checkpoint()
    return np.concatenate(parts)


def size_from(errors: Floats, n_arms: int) -> float:
    """From one estimand's squared errors, over the draws that have an estimate; 0 if fewer than half do."""
    known = np.isfinite(errors)
    return effective_size(errors[known].mean(), n_arms) if known.mean() >= 0.5 else 0.0
