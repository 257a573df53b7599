"""The network cut in two, and each part in two again, down to single units."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from netdesign_core.design.arrays import Floats, Groups, Integers
from netdesign_core.design.randomised.balanced_clusters.bisection import (
    Cutting,
    cut_all,
    new_levels,
)
from netdesign_core.lazy import cached_property
from netdesign_core.runner import checkpoint, signal

_TOTAL_WEIGHT = 2**29  # Twice any sum of weights must fit in 32 bits.
_WEIGHT_STEPS, _MASS_STEPS = 256, 16
_LINKS_FOR_ONE_TRY = 400_000
_MOST_TRIES = 8


@dataclass(frozen=True, eq=False)
class Tree:
    """The units in a row, stratum by stratum, in which every part of every cut is one stretch."""

    order: Integers
    merits: Floats  # For each place, that of the cut just before it. Infinite where a stratum starts.

    def starts(self, size: int) -> Integers:
        """Where the clusters start, when the best cuts are made until the mean size is nearest `size`.

        Each stratum is cut at least once, since one cluster would leave nothing to chance.
        """
        bars, counts = self._ladder
        return np.flatnonzero(self._forced >= bars[counts == self.count(size)]).astype(np.int32)

    def count(self, size: int) -> int:
        """The number of those clusters."""
        counts = self._ladder[1]
        return int(counts[np.argmin(np.abs(counts * size - len(self.order)))])

    @cached_property
    def _forced(self) -> Floats:
        """The merits, with each stratum's first cut as infinite."""
        firsts = np.flatnonzero(np.isinf(self.merits))
        within = np.where(np.isinf(self.merits), 0, self.merits)
        roots = np.repeat(np.maximum.reduceat(within, firsts), np.diff(firsts, append=len(within)))
        return np.where(within == roots, np.inf, self.merits)

    @cached_property
    def _ladder(self) -> tuple[Floats, NDArray[np.int64]]:
        """Each merit, from the highest, and the number of clusters once all cuts that good are made."""
        values, counts = np.unique(self._forced, return_counts=True)
        return values[::-1], np.cumsum(counts[::-1])


def cut(ties: sparse.csr_array, strata: Groups) -> Tree:
    """One tree for each stratum. `ties` is symmetric. Nothing here depends on a seed or on the platform."""
    n_units = len(strata)
    order = np.argsort(strata, kind="stable").astype(np.int32)
    edges = np.flatnonzero(np.diff(strata[order], prepend=-1, append=-1))
    stops, merits = np.zeros(n_units, np.int32), np.zeros(n_units)
    stops[edges[:-1]], merits[edges[:-1]] = edges[1:], np.inf
    starts = ties.indptr.astype(np.int32, copy=False)
    weights = _whole_weights(ties.data)
    work = Cutting(
        starts,
        ties.indices.astype(np.int32, copy=False),
        weights,
        _masses(starts, weights),
        order,
        np.argsort(order).astype(np.int32),
        stops,
        merits,
        merits.copy(),
        max(int(weights.sum(dtype=np.int64)), 1) / max(len(weights), 1),
        np.zeros(n_units, np.int32),
    )
    tries = min(max(_LINKS_FOR_ONE_TRY // (ties.nnz + n_units), 1), _MOST_TRIES)
    cut_all(work, new_levels(n_units, ties.nnz), tries, signal())
    checkpoint()
    return Tree(order, merits)


def _whole_weights(weights: Floats) -> Integers:
    if not len(weights):
        return np.zeros(0, np.int32)
    steps = min(_WEIGHT_STEPS, _TOTAL_WEIGHT // len(weights))
    # Single precision forgets the last bits, in which platforms may differ.
    scaled = (weights * (steps / weights.mean())).astype(np.float32)
    return np.maximum(np.rint(scaled), 1).astype(np.int32)


def _masses(starts: Integers, weights: Integers) -> Integers:
    """Half for being a unit, and half for its links.

    Parts of equal size would leave all the hubs in one cluster, whose arm then sways every estimate.
    """
    sums = np.concatenate([[0], np.cumsum(weights, dtype=np.int64)])[starts]
    degrees, total = np.diff(sums), max(int(sums[-1]), 1)
    return (_MASS_STEPS + _MASS_STEPS * len(degrees) * degrees // total).astype(np.int32)
