"""The one loop that simulates trials: take assignments, give each its outcomes, and estimate the effects."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.design.criteria.precision import Exposed, batch_size
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.effects.estimators.registry import DEFAULT_ESTIMATOR, estimate
from netdesign_core.effects.outcomes import Outcomes
from netdesign_core.effects.trials import Chances, Estimates, Interval, Trials
from netdesign_core.runner import Runner, batches


@dataclass(frozen=True, eq=False)
class Replication:
    regression: Regression  # Its network is the one that the estimators see.
    arms: Arms  # A row a trial.
    outcomes: Callable[[Exposed, range], Outcomes]  # For a batch of the trials.
    interval: Interval | None = None
    estimators: Sequence[str] = (DEFAULT_ESTIMATOR,)
    chances: Chances | None = None

    def run(self, runner: Runner, batch_factor: int = 1) -> tuple[dict[str, Estimates], Floats]:
        """Returns each estimator's estimates and the true effects, by trial, estimand and treated arm."""
        size = batch_factor * batch_size(self.regression.network, self.regression.n_arms)
        parts, truths = zip(*runner.map(Replication._batch, self, batches(len(self.arms), size)), strict=True)
        estimates = {name: Estimates.joined([part[name] for part in parts]) for name in self.estimators}
        return estimates, np.concatenate(truths)

    def _batch(self, batch: range) -> tuple[dict[str, Estimates], Floats]:
        exposed = Exposed.of(self.regression.network, self.arms[batch], self.regression.n_arms)
        outcomes = self.outcomes(exposed, batch)
        trials = Trials(self.regression, exposed, outcomes.values, outcomes.baselines, self.chances, batch[0])
        estimates = estimate(trials, self.estimators, self.interval)
        return estimates, np.broadcast_to(outcomes.truth, estimates[self.estimators[0]].values.shape)
