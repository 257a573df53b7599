"""Randomisation of balanced clusters, the method `patches`."""

from netdesign_core.design.clusters import BalancedClusters
from netdesign_core.design.constraints.balance import Covariates
from netdesign_core.design.criteria.precision import ESTIMANDS
from netdesign_core.design.method import Method, Sampler
from netdesign_core.design.randomised.balanced_clusters.choice import choose_clusters
from netdesign_core.design.randomised.balanced_clusters.pivotal import cluster_sampler
from netdesign_core.design.randomised.complete import CompleteSampler
from netdesign_core.network.model import Network


class BalancedClusterRandomisation(Method):
    label = "Balanced clusters"
    phrase = "balanced-cluster randomisation"
    chooses_clusters = True
    keeps_chances = True

    def advice(self) -> str:
        options = {
            'leave "Cluster size" unset (--patch-size)': self.plan.patch_size,
            "fix fewer assignments": self.plan.pins,
            "balance on fewer columns": self.plan.covariates,
        }
        cures = [*(cure for cure, applies in options.items() if applies), "use more units"]
        return f"To make it more random, {', or '.join(cures)}."

    def choose_clusters(self, network: Network, covariates: Covariates | None) -> BalancedClusters:
        return choose_clusters(network, self.plan, self.constraints, covariates)

    def sampler(self, network: Network, clusters: BalancedClusters | None) -> Sampler | None:
        return cluster_sampler(clusters, self.constraints) if clusters else None

    def is_exchangeable(self, sampler: Sampler | None) -> bool:
        return isinstance(sampler, CompleteSampler)

    def notes(self, network: Network, clusters: BalancedClusters | None) -> list[str]:
        if self.plan.patch_size or not (clusters and clusters.is_complete_randomisation):
            return []
        return [
            f"For {ESTIMANDS[self.plan.goal].phrase} on this network, no clusters that are numerous enough"
            " are clearly more precise than single units. So the design is a complete randomisation."
        ]
