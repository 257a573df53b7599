"""The balanced clusters of a design: all that a later release needs to draw it again."""

from dataclasses import dataclass

import numpy as np

from netdesign_core.design.arrays import Groups, Integers
from netdesign_core.lazy import cached_property
from netdesign_core.network.model import Network

_OTHER_DEGREES = 0.05


@dataclass(frozen=True, eq=False, repr=False)
class BalancedClusters:
    size: int  # The mean number of units that was aimed at.
    paired: bool  # Whether clusters that are neighbours in the tree are randomised against each other.
    purity: float  # At 1, a cluster is wholly in one arm. Below, only most of its units are.
    order: Integers  # The units, stratum by stratum and cluster by cluster.
    starts: Integers  # Where each cluster starts in `order`.
    joins: Integers  # When each cluster's branch meets the one before it: the lowest first.
    scores: Integers  # Each cluster's balancing variable, whose total the arms share equally. Or zeros.

    @property
    def count(self) -> int:
        return len(self.starts)

    @property
    def is_complete_randomisation(self) -> bool:
        return self.count == len(self.order) and not self.paired and not self.scores.any()

    @property
    def summary(self) -> dict[str, float | str]:
        pairing = "paired" if self.paired else "unpaired"
        return {"count": self.count, "patch_size": self.size, "pairing": pairing, "purity": self.purity}

    @cached_property
    def labels(self) -> Integers:
        """Each unit's cluster, in the network's order."""
        labels = np.empty_like(self.order)
        labels[self.order] = np.repeat(np.arange(self.count), np.diff(self.starts, append=len(self.order)))
        return labels

    def fits(self, strata: Groups) -> bool:
        """Whether these can be the clusters of units in such strata, as stored ones must before any draw."""
        n_units = len(strata)
        return bool(
            np.array_equal(np.sort(self.order), np.arange(n_units))
            and self.starts.shape == self.joins.shape == self.scores.shape == (self.count,)
            and (np.diff(self.starts, append=n_units) > 0).all()
            and (self.starts >= 0).all()
            and (np.diff(strata[self.order]) >= 0).all()
            and np.isin(np.flatnonzero(np.diff(strata[self.order], prepend=-1)), self.starts).all()
            and 0 < self.purity <= 1
        )

    def __repr__(self) -> str:
        pairing = self.summary["pairing"]
        return f"BalancedClusters({self.count:,} of size {self.size:,}, {pairing}, purity {self.purity:g})"


def degrees_vary(network: Network) -> bool:
    """Whether to fit t·(d − d̄). Where nearly all have one degree, the few others could void the estimate."""
    degrees = network.degrees
    return bool((~np.isclose(degrees, np.median(degrees))).mean() >= _OTHER_DEGREES)
