"""The effects that a trial can measure, the exposures that they rest on, and what a variance is worth."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.lazy import cached_property
from netdesign_core.network.model import Network


@dataclass(frozen=True)
class Estimand:
    label: str
    phrase: str
    direct: float  # Whether it includes the unit's own treatment,
    spillover: float  # and whether it includes that of all the others.


ESTIMANDS = {
    "tte": Estimand("Total effect", "the effect of treating everyone", 1.0, 1.0),
    "ate": Estimand("Direct effect", "the direct effect", 1.0, 0.0),
    "aie": Estimand("Spillover", "the spillover", 0.0, 1.0),
}


@dataclass(frozen=True)
class Exposed:
    """Who is treated, and how much of their neighbourhood. Axes: design, treated arm, unit."""

    network: Network
    treated: Floats

    @classmethod
    def of(cls, network: Network, draws: Arms, n_arms: int) -> "Exposed":
        treated = (draws[:, None, :] == np.arange(1, n_arms, dtype=np.int8)[:, None]).astype(float)
        return cls(network, treated)

    @cached_property
    def count(self) -> Floats:
        return spread(self.network.influence, self.treated)

    @cached_property
    def share(self) -> Floats:
        return self.count / np.where(self.network.degrees > 0, self.network.degrees, 1)


@dataclass(frozen=True)
class ExposureColumn:
    """One measure of how far a unit's neighbours are treated."""

    values: Callable[[Exposed], Floats]
    if_all_treated: Callable[[Floats], Floats]  # From the degrees. Its mean is the spillover's contrast.


@dataclass(frozen=True)
class Exposure:
    """A model of spillover: the columns that the regression has for it."""

    label: str
    columns: tuple[ExposureColumn, ...]
    estimator: str  # The name of its regression among the estimators.


_COUNT = ExposureColumn(lambda exposed: exposed.count, lambda degrees: degrees)
_SHARE = ExposureColumn(lambda exposed: exposed.share, np.sign)
EXPOSURES = {
    "count": Exposure("Number of treated neighbours", (_COUNT,), "regression"),
    "share": Exposure("Share of neighbours treated", (_SHARE,), "regression_share"),
    "both": Exposure("Both number and share", (_COUNT, _SHARE), "regression_both"),
}
DEFAULT_EXPOSURE = "both"  # That of an analysis, and so of all that predicts one.
LINEAR_EXPOSURE = "count"  # The paper's model, by which designs are scored.


def spread(matrix: sparse.csr_array, values: Floats) -> Floats:
    """The sparse matrix times each vector along the last axis."""
    flat = values.reshape(-1, values.shape[-1])
    return np.ascontiguousarray((matrix @ flat.T).T).reshape(*values.shape[:-1], matrix.shape[0])


def effective_size(variance: float, n_arms: int) -> float:
    """The size of the trial without spillover that is as precise: 4/variance for two arms. At most n."""
    return float((1 + np.sqrt(n_arms - 1)) ** 2 / variance)


def batch_size(network: Network, n_arms: int) -> int:
    """How many designs to hold at once: enough to keep NumPy busy, few enough to stay in the cache."""
    return max(1, min(125, 40_000 // (network.n_units * (n_arms - 1))))
