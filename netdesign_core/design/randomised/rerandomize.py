"""Complete randomisation, drawn again until the arms are alike on network covariates (after Zhang 2025)."""

import numpy as np
from numpy.typing import NDArray
from scipy import special

from netdesign_core.compiled import kernel
from netdesign_core.design.arrays import Arms, Floats, Integers
from netdesign_core.design.clusters import BalancedClusters
from netdesign_core.design.method import Assignment, Method, Sampler
from netdesign_core.design.randomised.complete import CompleteSampler
from netdesign_core.network.model import Network, per_network
from netdesign_core.runner import Runner, checkpoint
from netdesign_core.seeds import stream

# In multiples of the expected number of draws: an attainable bar is missed once in half a billion.
_PATIENCE = 20


class Rerandomisation(Method):
    label = "Rerandomisation"
    phrase = "rerandomisation"
    can_be_permuted = True

    def run(self, network: Network, seed: int, runner: Runner) -> Assignment:
        plan, constraints, rng = self.plan, self.constraints, stream(seed, "rerandomize")
        bar = acceptance_bar(network, plan.arms, plan.acceptance)
        arms = constraints.shuffled(rng)
        movable = arms[constraints.free].astype(np.intp)  # NumPy shuffles pointer-sized items fastest.
        closest, least = arms, np.inf
        for _ in range(round(_PATIENCE / plan.acceptance)):
            distance = imbalance(network, arms, plan.arms)
            if distance <= bar:
                return Assignment(arms)
            if distance < least:
                closest, least = arms.copy(), distance
            rng.shuffle(movable)
            arms[constraints.free] = movable
            checkpoint()
        note = "No draw balanced the arms as well as was asked, so this is the best of them."
        return Assignment(closest, notes=(note,))

    def sampler(self, network: Network, clusters: BalancedClusters | None) -> Sampler:
        return CompleteSampler.of(self.constraints)

    def network_covariates(self, network: Network) -> Floats:
        return covariates(network).T

    def is_exchangeable(self, sampler: Sampler | None) -> bool:
        return not self.plan.strata


def imbalance(network: Network, arms: Arms, n_arms: int) -> float:
    """The Mahalanobis distance of the arms' means from the overall mean, weighted by the arms' sizes."""
    return _imbalance(_whitened(network), arms, n_arms)


def acceptance_bar(network: Network, n_arms: int, acceptance: float) -> float:
    """The quantile of χ², which the distance approximately follows under complete randomisation."""
    freedom = _whitened(network).shape[1] * (n_arms - 1)
    return float(special.chdtri(freedom, 1 - acceptance)) if freedom else np.inf


def covariates(network: Network) -> Floats:
    """Each unit's degree, its neighbours' mean degree, and its clustering coefficient."""
    graph, degrees = network.adjacency, network.neighbour_counts.astype(float)
    # Arrows up the ranking by degree: no unit has many, so hubs do not make the count quadratic.
    rank = np.argsort(np.argsort(degrees, kind="stable"))
    upward = np.repeat(rank, network.neighbour_counts) < rank[graph.indices]
    starts = np.concatenate([[0], np.cumsum(upward)])[graph.indptr]
    triangles = np.zeros(network.n_units)
    _count_triangles(starts, graph.indices[upward], np.full(network.n_units, -1), triangles)
    pairs = degrees * (degrees - 1) / 2
    return np.column_stack(
        [network.degrees, graph @ degrees / np.maximum(degrees, 1), triangles / np.maximum(pairs, 1)]
    )


@per_network
def _whitened(network: Network) -> Floats:
    """Uncorrelated, with variance 1. Covariates that are constant or repeat others drop out."""
    values = covariates(network)
    centred = (values - values.mean(axis=0)) / np.maximum(np.abs(values).max(axis=0), 1e-300)
    variances, axes = np.linalg.eigh(np.cov(centred.T))
    live = variances > 1e-14
    return np.ascontiguousarray(centred @ (axes[:, live] / np.sqrt(variances[live])))


@kernel
def _imbalance(values: Floats, arms: Arms, n_arms: int) -> float:
    sums, sizes = np.zeros((n_arms, values.shape[1])), np.zeros((n_arms, 1))
    for unit in range(len(arms)):
        sizes[arms[unit], 0] += 1
        for column in range(values.shape[1]):
            sums[arms[unit], column] += values[unit, column]
    total = 0.0
    for arm in range(n_arms):
        for column in range(values.shape[1]):
            total += sums[arm, column] ** 2 / sizes[arm, 0]
    return total


@kernel
def _count_triangles(
    starts: NDArray[np.int64], above: Integers, marks: NDArray[np.int64], triangles: Floats
) -> None:
    for low in range(len(marks)):
        for link in range(starts[low], starts[low + 1]):
            marks[above[link]] = low
        for link in range(starts[low], starts[low + 1]):
            middle = above[link]
            for onward in range(starts[middle], starts[middle + 1]):
                if marks[above[onward]] == low:
                    triangles[low] += 1
                    triangles[middle] += 1
                    triangles[above[onward]] += 1
