"""What is redrawn: the design itself for a trial made here, and otherwise the observed arms, permuted."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from netdesign_core.design.arrays import Arms, Floats, Groups
from netdesign_core.design.constraints.model import FREE
from netdesign_core.design.criteria.effective_clusters import draws_that_fit
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.design.diagnostics.expected_precision import sample_draws
from netdesign_core.design.model import Design
from netdesign_core.design.randomised.within_groups import treat_within_groups
from netdesign_core.effects.analysis.inputs.results import Results
from netdesign_core.effects.intervals.redraw import FEWER_REDRAWS, REDRAWS
from netdesign_core.lazy import cached_property
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner
from netdesign_core.seeds import child_seed, stream

# In units and links, above which a draw is slow enough to make do with fewer.
_LARGE, _LARGE_FOR_A_SEARCH = 1_000_000, 5_000


def _redraws(network: Network, large: int) -> int:
    return REDRAWS if network.n_units + network.n_edges <= large else FEWER_REDRAWS


@dataclass(frozen=True, eq=False)
class Permutation:
    """The arms change places among the movable units, or among their clusters, within each stratum."""

    network: Network
    arms: Arms
    movable: NDArray[np.bool_]
    clusters: Groups | None = None
    strata: Groups | None = None

    @cached_property
    def draws_as_one(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Returns a member of each cluster, stratum by stratum, and each movable unit's cluster."""
        units = np.flatnonzero(self.movable)
        keys = units if self.clusters is None else self.clusters[units].astype(np.int64)
        if self.strata is not None:
            keys = keys + self.strata[units].astype(np.int64) * (keys.max(initial=0) + 1)
        _, first, cluster_of_unit = np.unique(keys, return_index=True, return_inverse=True)
        return units[first], cluster_of_unit

    @property
    def keeps_clusters_whole(self) -> bool:
        members, cluster_of_unit = self.draws_as_one
        return bool((self.arms[members][cluster_of_unit] == self.arms[self.movable]).all())

    @property
    def redraws(self) -> int:
        return _redraws(self.network, _LARGE)

    def order(self, count: int, rng: np.random.Generator) -> NDArray[np.intp]:
        """Returns permutations of the clusters that keep each within its stratum."""
        members, _ = self.draws_as_one
        if self.strata is None:
            return rng.permuted(np.tile(np.arange(len(members)), (count, 1)), axis=1)
        return np.argsort(self.strata[members] + rng.random((count, len(members))), axis=1)

    def redraw(self, count: int, seed: int) -> Arms:
        (members, cluster_of_unit), order = self.draws_as_one, self.order(count, stream(seed))
        choices = np.concatenate([self.arms[members][order], np.tile(self.arms, (count, 1))], axis=1)
        source = np.arange(len(self.arms)) + len(members)
        source[self.movable] = cluster_of_unit
        return np.take(choices, source, axis=1)

    def sample(self, _runner: Runner) -> Arms:
        return self.redraw(draws_that_fit(self.network, int(self.arms.max()) + 1), child_seed(0, "coins"))

    def chances(self, n_arms: int) -> Floats:
        """By arm and unit."""
        members, _ = self.draws_as_one
        strata = np.zeros(len(self.arms), int) if self.strata is None else self.strata
        counts = np.zeros((n_arms, strata.max() + 1))
        np.add.at(counts, (self.arms[members], strata[members]), 1)
        shares = counts / np.maximum(counts.sum(axis=0), 1)
        return np.where(self.movable, shares[:, strata], self.arms == np.arange(n_arms)[:, None])


@dataclass(frozen=True, eq=False, kw_only=True)
class TwoStage(Permutation):
    """The clusters' saturations change places, and then each cluster's share of its units is treated."""

    shares: Floats  # Each unit's saturation.

    def redraw(self, count: int, seed: int) -> Arms:
        (members, cluster_of_unit), rng = self.draws_as_one, stream(seed)
        shares, draws = self.shares[members][self.order(count, rng)], np.tile(self.arms, (count, 1))
        draws[:, self.movable] = treat_within_groups(cluster_of_unit, shares, rng)
        return draws

    def chances(self, n_arms: int) -> Floats:
        members, _ = self.draws_as_one
        strata = np.zeros(len(self.arms), int) if self.strata is None else self.strata
        totals, counts = (
            np.bincount(strata[members], each, strata.max() + 1) for each in (self.shares[members], None)
        )
        treated = (totals / np.maximum(counts, 1))[strata]
        return np.array([1 - treated, treated])


@dataclass(frozen=True, eq=False)
class OwnDesign:
    """A design, in the terms of its results: their order of the units, and their numbers for the arms."""

    design: Design
    results: Results
    places: NDArray[np.intp]  # Where the results have each of the design's units; -1 if nowhere.
    numbers: Arms  # The results' number for each of the design's arms.

    def placed(self, values: NDArray, elsewhere: NDArray | float) -> NDArray:
        """From the design's order to the results', along the last axis."""
        whole = np.empty((*values.shape[:-1], self.results.network.n_units), values.dtype)
        whole[...] = elsewhere
        whole[..., self.places[self.places >= 0]] = values[..., self.places >= 0]
        return whole

    @cached_property
    def arms(self) -> Arms:
        """As assigned."""
        return self._translated(self.design.arms)

    @cached_property
    def covers(self) -> NDArray[np.bool_]:
        return self.placed(np.ones(len(self.places), dtype=bool), False)

    @property
    def redraws(self) -> int:
        return _redraws(
            self.design.network, _LARGE_FOR_A_SEARCH if self.design.rule.method.searches else _LARGE
        )

    def redraw(self, count: int, seed: int) -> Arms:
        return self._translated(self.design.redraw(count, seed))

    def sample(self, runner: Runner) -> Arms:
        return self._translated(sample_draws(self.design.network, self.design.rule, runner))

    def _translated(self, draws: Arms) -> Arms:
        return self.placed(self.numbers[draws], self.results.arms)

    def regression(self) -> Regression:
        own = self.design.rule.regression(self.design.network)
        chances = None if own.chances is None else own.chances[np.argsort(self.numbers)]
        return replace(
            own,
            network=self.results.network,
            rows=None,
            strata=self._groups(own.strata),
            chances=None
            if chances is None
            else self.placed(chances, chances[:, self.design.eligible].mean(axis=1, keepdims=True)),
        )

    def as_permutation(self) -> Permutation:
        """Its clusters, strata and fixed assignments, for designs whose arrangements are equally likely."""
        constraints = self.design.rule.constraints
        movable = self.placed((constraints.pinned == FREE) & self.design.eligible, False)
        clusters, strata = self._groups(self.design.clusters), self._groups(constraints.strata)
        return Permutation(self.results.network, self.results.arms, movable, clusters, strata)

    def _groups(self, groups: Groups | None) -> Groups | None:
        return None if groups is None else self.placed(groups, groups.max() + 1)
