"""Intervals by redrawing the design: a randomisation test, inverted (after Fisher; Borusyak and Hull 2023).

With the fit's weights w and residuals e, and each redraw's weights w_b scaled to the length of w::

    a_b = w_b·e        r_b = w_b·w / w·w

A value θ is rejected when, with δ = θ̂ − θ, at most 5% of the draws (the real one among them) have
|a_b + δ·r_b| ≥ |δ|. That assumes nothing about how outcomes are correlated.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.design.criteria.effective_clusters import FEWEST_CLUSTERS, count_clusters, unit_weights
from netdesign_core.design.criteria.precision import Exposed, batch_size
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.effects.trials import Estimates, Fit
from netdesign_core.runner import Runner, batches, checkpoint
from netdesign_core.seeds import child_seed

REDRAWS, FEWER_REDRAWS = 999, 199
_REDRAWS_PER_TASK = 125


class Randomisation(Protocol):
    """How a trial's arms came about."""

    @property
    def redraws(self) -> int:
        """How many an interval can afford."""

    def redraw(self, count: int, seed: int) -> Arms: ...

    def sample(self, runner: Runner) -> Arms:
        """The draws to count the effective number of clusters on."""


@np.errstate(divide="ignore", invalid="ignore")
def invert(values: Floats, noise: Floats, cosines: np.ndarray, tolerance: float = 1e-9) -> Estimates:
    """The closed form. `noise` is a and `cosines` is r, with the redraws on a last axis.

    A draw that repeats or mirrors the real one, or has no estimate, rejects no value.
    """
    count = noise.shape[-1]
    place = count - (count + 1) // 20
    blind = ~(np.abs(cosines) < 1 - tolerance)
    ends = []
    for sign in (1, -1):
        limit = np.maximum(sign * noise / (1 - cosines), -sign * noise / (1 + cosines))
        ends.append(np.partition(np.where(blind, np.inf, limit), place, axis=-1)[..., place])
    distance = values[..., None]
    as_far = blind | (np.abs(noise + distance * cosines) >= np.abs(distance) * (1 - tolerance))
    known = np.isfinite(noise)
    spread = np.sqrt(np.square(np.where(known, noise, 0)).sum(axis=-1) / known.sum(axis=-1))
    result = Estimates(
        values, spread, values - ends[0], values + ends[1], (1 + as_far.sum(axis=-1)) / (count + 1)
    )
    return result.only_where(np.isfinite(values + ends[0] + ends[1]))


@dataclass(frozen=True)
class ByRedrawing:
    """For one real trial. All fits and outcomes share the redraws, each of which leaves a few numbers."""

    randomisation: Randomisation
    seed: int
    runner: Runner

    def __call__(self, fits: Sequence[Fit]) -> list[Estimates]:
        sample = self.randomisation.sample(self.runner.part(0, 0.2))
        clusters = [count_clusters(unit_weights(fit.regression, sample))[None] for fit in fits]
        if max(each.max() for each in clusters) < FEWEST_CLUSTERS:
            results = [Estimates.without_intervals(fit.values) for fit in fits]
        else:
            results = self._redrawn(fits)
        return [
            replace(result, effective_clusters=own).only_where(own >= FEWEST_CLUSTERS)
            for result, own in zip(results, clusters, strict=True)
        ]

    def _redrawn(self, fits: Sequence[Fit]) -> list[Estimates]:
        targets = [(fit.regression, _residuals_and_weights(fit)) for fit in fits]
        tasks = [(part, self.seed) for part in batches(self.randomisation.redraws, _REDRAWS_PER_TASK)]
        parts = self.runner.part(0.2, 1).map(_products, (self.randomisation, targets), tasks)
        results = []
        for index, fit in enumerate(fits):
            products = np.concatenate([part[index] for part in parts], axis=-1)
            length = np.sqrt(fit.solved.variances)[..., None]
            with np.errstate(divide="ignore", invalid="ignore"):
                results.append(invert(fit.values, products[:-1] * length, products[-1:] / length))
        return results


def _residuals_and_weights(fit: Fit) -> Floats:
    weights = np.nan_to_num(fit.solved.weights[0])
    return np.concatenate([fit.residuals, weights.reshape(-1, weights.shape[-1])])


def _products(
    shared: tuple[Randomisation, list[tuple[Regression, Floats]]], task: tuple[range, int]
) -> list[Floats]:
    """For each fit, each outcome's u_b·e and then u_b·w, by estimand, arm and redraw. u_b = w_b/‖w_b‖."""
    (randomisation, targets), (part, seed) = shared, task
    network, n_arms = targets[0][0].network, targets[0][0].n_arms
    found: list[list[Floats]] = [[] for _ in targets]
    for batch in batches(len(part), 2 * batch_size(network, n_arms)):
        draws = randomisation.redraw(len(batch), child_seed(seed, "redraw", part.start + batch.start))
        exposed = Exposed.of(network, draws, n_arms)
        for own, (regression, vectors) in zip(found, targets, strict=True):
            solved = regression.solve(exposed)
            with np.errstate(divide="ignore", invalid="ignore"):
                products = solved.weights_times(vectors) / np.sqrt(solved.variances)[..., None]
            effects = products.shape[1:3]
            noise, overlaps = np.split(products, [len(vectors) - np.prod(effects)], axis=-1)
            same_effect = np.einsum("beaea->eab", overlaps.reshape(len(draws), *effects, *effects))
            own.append(np.concatenate([noise.transpose(3, 1, 2, 0), same_effect[None]]))
        checkpoint()
    return [np.concatenate(own, axis=-1) for own in found]
