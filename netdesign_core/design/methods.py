"""The table of design methods."""

from netdesign_core.design.method import Method
from netdesign_core.design.randomised.balanced_clusters.method import BalancedClusterRandomisation
from netdesign_core.design.randomised.bernoulli import Bernoulli
from netdesign_core.design.randomised.cluster import ClusterRandomisation
from netdesign_core.design.randomised.complete import CompleteRandomisation
from netdesign_core.design.randomised.rerandomize import Rerandomisation
from netdesign_core.design.searches.anneal import Annealing
from netdesign_core.design.searches.exact import ExactSearch
from netdesign_core.design.searches.exchange import Exchange

METHODS: dict[str, type[Method]] = {
    "exchange": Exchange,
    "anneal": Annealing,
    "exact": ExactSearch,
    "patches": BalancedClusterRandomisation,
    "rerandomize": Rerandomisation,
    "complete": CompleteRandomisation,
    "bernoulli": Bernoulli,
    "cluster": ClusterRandomisation,
}
