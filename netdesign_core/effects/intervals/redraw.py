"""Intervals by redrawing the design: a randomisation test, inverted (after Fisher; Borusyak and Hull 2023).

With the fit's weights w and residuals e, and each redraw's weights w_b scaled to the length of w::

    a_b = w_b·e        r_b = w_b·w / w·w

A value θ is rejected when, with δ = θ̂ − θ, at most 5% of the draws (the real one among them) have
|a_b + δ·r_b| ≥ |δ|. That assumes nothing about how outcomes are correlated.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from netdesign_core.design.arrays import Arms, Floats, Groups
from netdesign_core.design.criteria.effective_clusters import FEWEST_CLUSTERS, count_clusters, unit_weights
from netdesign_core.design.criteria.precision import spread
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.effects.intervals.redrawn_fits import Randomisation, redrawn_products
from netdesign_core.effects.trials import AnyFit, Estimates, Fit
from netdesign_core.runner import Runner

REDRAWS, FEWER_REDRAWS = 999, 199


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
    errors = np.sqrt(np.square(np.where(known, noise, 0)).sum(axis=-1) / known.sum(axis=-1))
    result = Estimates(
        values, errors, values - ends[0], values + ends[1], (1 + as_far.sum(axis=-1)) / (count + 1)
    )
    return result.only_where(np.isfinite(values + ends[0] + ends[1]))


@dataclass(frozen=True)
class ByRedrawing:
    """For one real trial. All fits and outcomes share the redraws, each of which leaves a few numbers."""

    randomisation: Randomisation
    seed: int
    runner: Runner
    count: int | None = None  # How many draws, if more are needed than the randomisation would make.
    groups: Groups | None = None  # Those of a two-stage trial.

    def __call__(self, fits: Sequence[AnyFit]) -> list[Estimates]:
        parts = list(dict.fromkeys(part for fit in fits for _, part in fit.parts))
        sample = self.randomisation.sample(self.runner.part(0, 0.2))
        regressions = dict.fromkeys(part.regression for part in parts)
        counted = _effective_clusters(list(regressions), sample)
        clusters = [np.min([counted[part.regression] for _, part in fit.parts], axis=0) for fit in fits]
        if max(each.max() for each in clusters) < FEWEST_CLUSTERS:
            results = [Estimates.without_intervals(fit.values) for fit in fits]
        else:
            residuals = {
                part: part.residuals if self.groups is None else widened_residuals(part, self.groups)
                for part in parts
            }
            count, runner = self.count or self.randomisation.redraws, self.runner.part(0.2, 1)
            products = redrawn_products(residuals, self.randomisation, count, self.seed, runner)
            results = [_inverted(fit, products) for fit in fits]
        return [
            replace(result, effective_clusters=own).only_where(own >= FEWEST_CLUSTERS)
            for result, own in zip(results, clusters, strict=True)
        ]


def _effective_clusters(regressions: list[Regression], sample: Arms) -> dict[Regression, Floats]:
    """Counting is slow, so a count far above the limit also serves outcomes with much the same rows."""
    counted: dict[Regression, Floats] = {}
    plentiful: list[Regression] = []
    for regression in regressions:
        if like := next((other for other in plentiful if _is_much_the_same(regression, other)), None):
            counted[regression] = counted[like]
            continue
        counted[regression] = own = count_clusters(unit_weights(regression, sample))[None]
        if own[own > 0].min(initial=np.inf) >= 5 * FEWEST_CLUSTERS:
            plentiful.append(regression)
    return counted


def _is_much_the_same(first: Regression, second: Regression) -> bool:
    if first.rows is None or second.rows is None or first.blocks != second.blocks:
        return False
    is_one_model = all(
        getattr(first, name) is getattr(second, name) for name in ("covariates", "strata", "contrasts")
    )
    return is_one_model and (first.rows & second.rows).sum() >= 0.75 * (first.rows | second.rows).sum()


@np.errstate(divide="ignore", invalid="ignore")
def _inverted(fit: AnyFit, products: dict[Fit, Floats]) -> Estimates:
    squares, overlaps = np.sum([products[part][:2] for _, part in fit.parts], axis=0)
    noise = np.sum([sign * products[part][2:] for sign, part in fit.parts], axis=0)
    length = np.sqrt(np.sum([part.solved.variances for _, part in fit.parts], axis=0))[..., None]
    return invert(fit.values, noise * length / np.sqrt(squares), overlaps / length / np.sqrt(squares))


def widened_residuals(fit: Fit, groups: Groups) -> Floats:
    """With few groups the fit takes up much of each group's mean residual ē_g, so that is put back.

    Each residual gains ē_g·((1 − h_g)^−½ − 1), where h_g = 1_g'H·1_g / n_g and H is the hat matrix.
    """
    fixed = fit.regression.fixed
    _, codes, sizes = np.unique(fit.regression.on_rows(groups), return_inverse=True, return_counts=True)
    members = sparse.csr_array((np.ones(len(codes)), (codes, np.arange(len(codes)))))
    taken = np.square(spread(members, fixed.dense)).sum(axis=0)
    taken = taken + np.square(spread(members, fit.solved.basis)).sum(axis=1)
    if fixed.strata is not None:
        taken += (members @ fixed.strata.T).power(2).sum(axis=1)
    room = 1 - taken / sizes
    gains = (np.where(room > 1e-8, room, 1) ** -0.5 - 1) * spread(members, fit.residuals) / sizes
    return fixed.remove_from(fit.residuals + gains[:, codes])
