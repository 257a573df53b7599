"""Cluster standard errors, for a trial whose design is not known.

With sums over each cluster Z_c = Σ w_i·e_i/(1 − h_i) and q_c = Σ w_i², the variance is (1 + 1/ν)·Σ Z_c², on
ν = max(1, (Σ q_c)²/Σ q_c² − 1) degrees of freedom.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from netdesign_core.design.arrays import Floats, Groups
from netdesign_core.effects.intervals.hc3 import inflated_residuals
from netdesign_core.effects.trials import AnyFit, Estimates, Fit


@dataclass(frozen=True)
class ByClusters:
    clusters: Groups

    def __call__(self, fits: Sequence[AnyFit]) -> list[Estimates]:
        return [self._for_fit(fit) for fit in fits]

    @np.errstate(divide="ignore", invalid="ignore")
    def _for_fit(self, fit: AnyFit) -> Estimates:
        parts = [self._by_cluster(part, sign) for sign, part in fit.parts]
        sums, loads, unknown = (np.sum(each, axis=0) for each in zip(*parts, strict=True))
        freedom = np.maximum(np.square(loads.sum(axis=0)) / np.square(loads).sum(axis=0) - 1, 1)
        errors = np.sqrt((1 + 1 / freedom) * np.square(sums).sum(axis=0)) + unknown
        # Residuals sum to nothing within a lone cluster, which would pass for certainty.
        several = (loads > 1e-12 * loads.sum(axis=0)).sum(axis=0) > 2
        return Estimates.symmetric(fit.values, errors, freedom).only_where(several)

    def _by_cluster(self, fit: Fit, sign: int) -> tuple[Floats, Floats, Floats]:
        """Returns Z_c and q_c, and NaN for an estimate whose noise is unknown."""
        clusters, weights = fit.regression.on_rows(self.clusters), sign * fit.solved.weights
        shape = (self.clusters.max() + 1, len(clusters))
        members = sparse.csr_array((np.ones(len(clusters)), (clusters, np.arange(len(clusters)))), shape)
        inflated, unknown = inflated_residuals(fit)
        sums, loads = (
            (members @ values.reshape(-1, len(clusters)).T).reshape(-1, *values.shape[:-1])
            for values in (weights * inflated[:, None, None], np.square(weights))
        )
        return sums, loads, unknown
