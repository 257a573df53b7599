"""Intervals by redrawing for simulated trials, where the design's other replicates serve as the redraws."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from netdesign_core.design.arrays import Arms, Floats, Groups
from netdesign_core.design.criteria.effective_clusters import (
    FEWEST_CLUSTERS,
    count_clusters,
    draws_that_fit,
    unit_weights,
)
from netdesign_core.design.criteria.precision import EXPOSURES
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.design.diagnostics.expected_precision import sample_draws
from netdesign_core.design.draws import Draws
from netdesign_core.effects.intervals.redraw import invert, widened_residuals
from netdesign_core.effects.trials import Estimates, Fit
from netdesign_core.runner import Runner
from netdesign_core.seeds import child_seed

_FEWEST = 20  # And only multiples of it give a level of just 5%.
_SINGLE_PRECISION = 1e-5


@dataclass(frozen=True, eq=False)
class ByReplicates:
    weights: dict[str | None, NDArray[np.float32]]  # By exposure: `unit_weights` of the first replicates.
    effective_clusters: dict[str | None, Floats]
    groups: Groups | None = None  # Those of a two-stage trial.

    @classmethod
    def for_replicates(cls, draws: Draws, regression: Regression, runner: Runner) -> "ByReplicates":
        network, rule, arms = regression.network, draws.rule, draws.arms
        if len(arms) < _FEWEST:
            seed = child_seed(rule.plan.seed, "further replicates")
            arms = np.concatenate([arms, rule.draw(network, _FEWEST - len(arms), seed)[0]])
        arms = arms[: min(len(arms) - len(arms) % _FEWEST, draws_that_fit(network, rule.plan.arms))]
        sample = sample_draws(network, rule, runner) if rule.method.repeats_are_short else None
        regressions = [regression.with_exposure(each) for each in (None, *EXPOSURES)]
        return cls.of(arms, regressions, sample, rule.method.first_stage(network))

    @classmethod
    def of(
        cls, arms: Arms, regressions: Iterable[Regression], sample: Arms | None, groups: Groups | None
    ) -> "ByReplicates":
        """The effective number of clusters is counted on `sample`, or else on `arms`."""
        weights, clusters = {}, {}
        for regression in regressions:
            own = weights[regression.exposure] = unit_weights(regression, arms)
            clusters[regression.exposure] = count_clusters(
                own if sample is None else unit_weights(regression, sample)
            )
        return cls(weights, clusters, groups)

    def has_too_few_clusters(self, exposure: str) -> bool:
        """Whether an effect that has an estimate gets no interval."""
        clusters = self.effective_clusters[exposure]
        return bool(((clusters > 0) & (clusters < FEWEST_CLUSTERS)).any())

    def __call__(self, fits: Sequence[Fit]) -> list[Estimates]:
        return [self._for_fit(fit) for fit in fits]

    @np.errstate(divide="ignore", invalid="ignore")
    def _for_fit(self, fit: Fit) -> Estimates:
        others, length = self.weights[fit.regression.exposure], np.sqrt(fit.solved.variances)[..., None]
        n_trials, count = len(length), others.shape[2]
        residuals = fit.residuals if self.groups is None else widened_residuals(fit, self.groups)
        # Both at length 1, so that no size of outcome is beyond single precision.
        size = np.maximum(np.linalg.norm(residuals, axis=1, keepdims=True), 1e-300)
        vectors = np.empty((*others.shape[:2], 2 * n_trials, others.shape[3]), np.float32)
        vectors[:, :, :n_trials] = residuals / size
        own_weights = vectors[:, :, n_trials:].transpose(2, 0, 1, 3)
        np.divide(fit.solved.weights, length, out=own_weights, casting="same_kind")
        products = (others @ vectors.swapaxes(-1, -2)).transpose(3, 0, 1, 2)
        products = products.reshape(2, *length.shape[:3], count)
        # Each trial leaves out itself, or if it is not among them the last, so that all have as many redraws.
        trials = np.arange(n_trials)
        products[:, trials, :, :, np.minimum(fit.first + trials, count - 1)] = products[:, trials, :, :, -1]
        noise, cosines = products[..., :-1]
        result = invert(fit.values, noise * (length * size[:, None, None]), cosines, _SINGLE_PRECISION)
        return result.only_where(self.effective_clusters[fit.regression.exposure] >= FEWEST_CLUSTERS)
