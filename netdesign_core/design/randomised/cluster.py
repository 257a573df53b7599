"""Graph-cluster randomisation (Ugander, Karrer, Backstrom and Kleinberg 2013)."""

from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from netdesign_core.compiled import kernel
from netdesign_core.design.arrays import Integers
from netdesign_core.design.assignment import Assignment, Sampler, new_seeds
from netdesign_core.design.clusters import BalancedClusters
from netdesign_core.design.constraints.model import Constraints
from netdesign_core.design.method import Method
from netdesign_core.design.parameters import Parameters
from netdesign_core.design.randomised.groups import GroupSampler, group_notes, named_groups
from netdesign_core.errors import InputError
from netdesign_core.network.communities import communities
from netdesign_core.network.model import Network, per_network
from netdesign_core.runner import Runner, checkpoint
from netdesign_core.seeds import stream

_MAX_DRAWS = 500
_communities = per_network(communities)


class ClusterRandomisation(Method):
    label = "Cluster"
    phrase = "graph-cluster randomisation"
    assigns_groups = True
    can_be_permuted = True

    def run(self, network: Network, plan: Parameters, constraints: Constraints, runner: Runner) -> Assignment:
        rng = stream(plan.seed, "cluster")
        most = 0
        for redraws in range(_MAX_DRAWS):
            clusters = three_net(network, rng) if plan.clusters == "3-net" else _communities(network)
            most = max(most, int(clusters.max()) + 1)
            if constraints.strata is not None:
                with suppress(InputError):
                    sampler = GroupSampler.of(clusters, constraints)
                    return Assignment(
                        sampler.draw(new_seeds(rng, 1))[0], redraws=redraws, clusters=sampler.groups
                    )
            elif (arms := constraints.independent(rng, clusters)) is not None:
                return Assignment(arms, redraws=redraws, clusters=clusters)
            checkpoint()
        raise InputError(
            f"{network.name} falls into at most {most} cluster{'s' * (most > 1)}, too few to fill {plan.arms}"
            " arms by cluster randomisation. Use fewer arms, the other clustering, or another design."
        )

    def sampler(
        self, network: Network, plan: Parameters, constraints: Constraints, clusters: BalancedClusters | None
    ) -> Sampler | None:
        if not plan.cluster_column:
            return None
        return GroupSampler.of(named_groups(network, plan.cluster_column), constraints)

    def fixes_sizes(self, plan: Parameters) -> bool:
        return bool(plan.cluster_column or plan.strata)

    def is_exchangeable(self, plan: Parameters, sampler: Sampler | None) -> bool:
        # Meeting a share makes a group's arm depend on its size.
        return sampler.has_equal_groups if isinstance(sampler, GroupSampler) else not self.fixes_sizes(plan)

    def notes(
        self, network: Network, plan: Parameters, constraints: Constraints, clusters: BalancedClusters | None
    ) -> list[str]:
        if plan.cluster_column:
            return group_notes(network, plan.cluster_column, constraints)
        return ["Clusters that crossed strata were split along them."] if plan.strata else []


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
