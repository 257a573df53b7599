"""What a design method declares. Other code asks the method, and never branches on its name."""

import numpy as np

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.design.assignment import Assignment, Sampler
from netdesign_core.design.clusters import BalancedClusters
from netdesign_core.design.constraints.balance import Covariates
from netdesign_core.design.constraints.model import Constraints
from netdesign_core.design.parameters import Parameters
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner


class Method:
    """A way to assign units. It needs `run`, or `sampler`, or both; the rest has defaults."""

    label: str
    phrase: str  # Its name within a sentence.
    searches = False  # If not, it randomises.
    balance: float | None = None  # The default tolerance.
    is_published = False  # It is the paper's search.
    progress_label = ""  # What the steps of a search's traces are.
    repeats_are_short = False  # `repeat` searches less than `run`, and so varies more.
    finds_all_ties = False
    chooses_clusters = False  # It has `BalancedClusters`, which a study must save.
    assigns_groups = False  # It assigns whole groups, which a column may name.
    keeps_chances = False  # Every unit has just the chance that the shares and the fixed assignments give it.
    can_be_permuted = False  # Given the arms' sizes, every arrangement that it allows is equally likely.
    advice = "For a real trial, use balanced clusters (the method patches)."  # If it is not random enough.

    def run(self, network: Network, plan: Parameters, constraints: Constraints, runner: Runner) -> Assignment:
        """Returns the assignment that the plan's seed gives, where there is no sampler."""
        raise NotImplementedError

    def repeat(self, network: Network, plan: Parameters, constraints: Constraints, count: int) -> Arms | None:
        """Returns many assignments, if that is faster than calling `run` for each."""
        return None

    def redraw(self, constraints: Constraints, count: int, rng: np.random.Generator) -> Arms | None:
        """The same for a plan that reads no columns, where the released streams need not be kept."""
        return None

    def choose_clusters(
        self, network: Network, plan: Parameters, constraints: Constraints, covariates: Covariates | None
    ) -> BalancedClusters | None:
        return None

    def sampler(
        self, network: Network, plan: Parameters, constraints: Constraints, clusters: BalancedClusters | None
    ) -> Sampler | None:
        """Returns what draws in place of `run`. It is asked for if the plan has columns or clusters."""
        return None

    def network_covariates(self, network: Network) -> Floats:
        """Returns what it balances on beside the plan's covariates, a row each."""
        return np.empty((0, network.n_units))

    def pursued_goal(self, goal: str) -> str:
        return goal

    def fixes_sizes(self, plan: Parameters) -> bool:
        """Whether each arm gets its share. Fixed assignments then count against it."""
        return True

    def is_exchangeable(self, plan: Parameters, sampler: Sampler | None) -> bool:
        """`can_be_permuted`, within the strata of this plan."""
        return self.can_be_permuted

    def notes(
        self, network: Network, plan: Parameters, constraints: Constraints, clusters: BalancedClusters | None
    ) -> list[str]:
        """Returns what the user should know of how it treated this plan."""
        return []
