"""Cluster randomisation: of graph clusters (Ugander, Karrer, Backstrom and Kleinberg 2013), or of groups."""

from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from netdesign_core.compiled import kernel
from netdesign_core.design.arrays import Integers
from netdesign_core.design.clusters import BalancedClusters
from netdesign_core.design.criteria.intraclass import named_groups
from netdesign_core.design.kernels.random import new_seeds
from netdesign_core.design.method import Assignment, Method, Sampler
from netdesign_core.design.randomised.groups import GroupSampler, group_notes
from netdesign_core.errors import InputError
from netdesign_core.network.communities import communities
from netdesign_core.network.model import Network, per_network
from netdesign_core.runner import Runner, checkpoint
from netdesign_core.seeds import stream
from netdesign_core.wording import counted

_MAX_DRAWS = 500
_communities = per_network(communities)


class ClusterRandomisation(Method):
    label = "Graph clusters"
    phrase = "cluster randomisation"
    assigns_groups = True
    can_be_permuted = True

    def run(self, network: Network, seed: int, runner: Runner) -> Assignment:
        rng = stream(seed, "cluster")
        most = 0
        for redraws in range(_MAX_DRAWS):
            clusters = three_net(network, rng) if self.plan.clusters == "3-net" else _communities(network)
            most = max(most, int(clusters.max()) + 1)
            if self.constraints.strata is not None:
                with suppress(InputError):
                    sampler = GroupSampler.of(clusters, self.constraints)
                    (drawn,) = sampler.draw(new_seeds(rng, 1))
                    return Assignment(drawn, redraws=redraws, clusters=sampler.groups)
            elif (arms := self.constraints.independent(rng, clusters)) is not None:
                return Assignment(arms, redraws=redraws, clusters=clusters)
            checkpoint()
        raise InputError(
            f"{network.name} falls into at most {counted(most, 'cluster')}, too few to fill {self.plan.arms}"
            " arms by cluster randomisation. Use fewer arms, the other clustering, or another design."
        )

    def sampler(self, network: Network, clusters: BalancedClusters | None) -> Sampler | None:
        if not self.plan.cluster_column:
            return None
        return GroupSampler.of(named_groups(network, self.plan.cluster_column), self.constraints)

    @property
    def fixes_sizes(self) -> bool:
        return bool(self.plan.cluster_column or self.plan.strata)

    def is_exchangeable(self, sampler: Sampler | None) -> bool:
        # Meeting a share makes a group's arm depend on its size.
        return sampler.has_equal_groups if isinstance(sampler, GroupSampler) else not self.fixes_sizes

    def notes(self, network: Network, clusters: BalancedClusters | None) -> list[str]:
        if self.plan.cluster_column:
            return group_notes(network, self.plan.cluster_column, self.constraints)
        return ["Clusters that crossed strata were split along them."] if self.plan.strata else []


def three_net(network: Network, rng: np.random.Generator) -> Integers:
    """Centres at least three hops apart, with each unit joined to the nearest, or the earliest of those."""
    n, graph = network.n_units, network.adjacency
    clusters = np.zeros(n, np.int32)
    _cover(graph.indptr, graph.indices, rng.permutation(n), np.full(n, 3, np.int8), clusters)
    return clusters


@kernel
def _cover(
    starts: Integers,
    neighbours: Integers,
    order: NDArray[np.int64],
    hops: NDArray[np.int8],
    clusters: Integers,
) -> None:
    count = 0
    for centre in order:
        if hops[centre] < 3:
            continue
        hops[centre], clusters[centre] = 0, count
        for link in range(starts[centre], starts[centre + 1]):
            near = neighbours[link]
            hops[near], clusters[near] = 1, count
            for onward in range(starts[near], starts[near + 1]):
                far = neighbours[onward]
                if hops[far] == 3:
                    hops[far], clusters[far] = 2, count
        count += 1
