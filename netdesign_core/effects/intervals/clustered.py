"""Cluster standard errors, for a trial whose design is not known.

With sums over each cluster Z_c = Σ w_i·e_i/(1 − h_i) and q_c = Σ w_i², the variance is (1 + 1/ν)·Σ Z_c², on
ν = max(1, (Σ q_c)²/Σ q_c² − 1) degrees of freedom.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from netdesign_core.design.arrays import Groups
from netdesign_core.effects.intervals.hc3 import inflated_residuals
from netdesign_core.effects.trials import Estimates, Fit


@dataclass(frozen=True)
class ByClusters:
    clusters: Groups

    def __call__(self, fits: Sequence[Fit]) -> list[Estimates]:
        return [self._for_fit(fit) for fit in fits]

    @np.errstate(divide="ignore", invalid="ignore")
    def _for_fit(self, fit: Fit) -> Estimates:
        clusters, weights = fit.regression.on_rows(self.clusters), fit.solved.weights
        members = sparse.csr_array((np.ones(len(clusters)), (clusters, range(len(clusters)))))
        inflated, unknown = inflated_residuals(fit)
        sums, loads = (
            (members @ values.reshape(-1, len(clusters)).T).reshape(-1, *values.shape[:-1])
            for values in (weights * inflated[:, None, None], np.square(weights))
        )
        freedom = np.maximum(np.square(loads.sum(axis=0)) / np.square(loads).sum(axis=0) - 1, 1)
        errors = np.sqrt((1 + 1 / freedom) * np.square(sums).sum(axis=0)) + unknown
        # Residuals sum to nothing within a lone cluster, which would pass for certainty.
        several = (loads > 1e-12 * loads.sum(axis=0)).sum(axis=0) > 2
        return Estimates.symmetric(fit.values, errors, freedom).only_where(several)
