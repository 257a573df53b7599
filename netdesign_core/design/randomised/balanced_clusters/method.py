"""The method patches."""

from netdesign_core.design.assignment import Sampler
from netdesign_core.design.clusters import BalancedClusters
from netdesign_core.design.constraints.model import Constraints
from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.criteria.precision import ESTIMANDS
from netdesign_core.design.method import Method
from netdesign_core.design.parameters import Parameters
from netdesign_core.design.randomised.balanced_clusters.choice import choose_clusters
from netdesign_core.design.randomised.balanced_clusters.pivotal import cluster_sampler
from netdesign_core.design.randomised.complete import CompleteSampler
from netdesign_core.network.model import Network


class BalancedClusterRandomisation(Method):
    label = "Patches"
    phrase = "the patches design"
    chooses_clusters = True
    keeps_chances = True
    advice = "Leave the cluster size unset, or use more units, fewer fixed assignments or fewer covariates."
    choose_clusters = staticmethod(choose_clusters)

    def sampler(
        self, network: Network, plan: Parameters, constraints: Constraints, clusters: BalancedClusters | None
    ) -> Sampler | None:
        return cluster_sampler(clusters, constraints) if clusters else None

    def pursued_goal(self, goal: str) -> str:
        return GOALS[goal].judged_on

    def is_exchangeable(self, plan: Parameters, sampler: Sampler | None) -> bool:
        return isinstance(sampler, CompleteSampler)

    def notes(
        self, network: Network, plan: Parameters, constraints: Constraints, clusters: BalancedClusters | None
    ) -> list[str]:
        if plan.patch_size or not (clusters and clusters.is_complete_randomisation):
            return []
        return [
            f"For {ESTIMANDS[plan.goal].phrase} on this network, no clusters that are numerous enough do"
            " clearly better than single units. So this is a complete randomisation."
        ]
