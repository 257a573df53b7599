"""What a design method declares. Other code asks the method, and never branches on its name."""

from dataclasses import dataclass
from typing import Any, ClassVar, Protocol

import numpy as np

from netdesign_core.design.arrays import Arms, Floats, Integers, Seeds
from netdesign_core.design.clusters import BalancedClusters
from netdesign_core.design.constraints.balance import Covariates
from netdesign_core.design.constraints.model import Constraints
from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.parameters import Parameters
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner


@dataclass(frozen=True)
class Assignment:
    arms: Arms
    traces: tuple[Floats, ...] = ()  # Each restart's scores as it went.
    redraws: int = 0  # Draws thrown away for leaving an arm empty.
    clusters: Integers | None = None
    equals: Arms | None = None  # A sample of the designs that tie with this one, where all are known.
    notes: tuple[str, ...] = ()
    saturations: Floats | None = None  # The share that each unit's group was drawn, if there are two stages.


class Sampler(Protocol):
    """A design with all its shared work done, so that many draws cost little."""

    @property
    def groups(self) -> Integers | None:
        """Each unit's group, where groups are assigned whole."""

    def draw(self, seeds: Seeds) -> Arms:
        """Returns a row for each seed, which depends on that seed alone."""


@dataclass(frozen=True)
class Method:
    """A way to assign units, applied to one plan. It needs `run` or `sampler`, and the rest has defaults."""

    plan: Parameters
    constraints: Constraints

    label: ClassVar[str]
    phrase: ClassVar[str]  # Its name within a sentence.
    balance: ClassVar[float | None] = None  # The default tolerance.
    searches = False  # If not, it randomises.
    is_published = False  # It is the paper's search.
    progress_label = ""  # What the steps of a search's traces are.
    repeats_are_short = False  # `repeat` searches less than `run`, and so varies more.
    finds_all_ties = False
    chooses_clusters = False  # It has `BalancedClusters`, which a study must save.
    assigns_groups = False  # It assigns whole groups, which a column may name.
    keeps_chances = False  # Every unit has just the chance that the shares and the fixed assignments give it.
    can_be_permuted = False  # Given the arms' sizes, every arrangement that it allows is equally likely.

    @classmethod
    def needs_links(cls) -> bool:
        return cls.searches or cls.chooses_clusters

    def advice(self) -> str:
        """Returns what to do if the design is not random enough."""
        return "For a real trial, use balanced clusters (--method patches)."

    def run(self, network: Network, seed: int, runner: Runner) -> Assignment:
        raise NotImplementedError

    def repeat(self, network: Network, seed: int, count: int) -> Arms | None:
        """Returns many assignments, if it has a faster way than to call `run` for each."""
        return None

    def redraw(self, rng: np.random.Generator, count: int) -> Arms | None:
        """The same, for callers that need not keep the streams of earlier releases."""
        return None

    def choose_clusters(self, network: Network, covariates: Covariates | None) -> BalancedClusters | None:
        return None

    def sampler(self, network: Network, clusters: BalancedClusters | None) -> Sampler | None:
        """Returns what draws in place of `run`. It is asked for where there are columns or clusters."""
        return None

    def drawn(self, sampler: Sampler, seeds: Seeds) -> Assignment:
        """Returns the sampler's draw for one seed, with all that a design records of it."""
        return Assignment(sampler.draw(seeds)[0], clusters=sampler.groups)

    def network_covariates(self, network: Network) -> Floats:
        """Returns what it balances on beside the plan's covariates, a row each."""
        return np.empty((0, network.n_units))

    @property
    def fixes_sizes(self) -> bool:
        """Whether each arm gets its share. Fixed assignments then count against it."""
        return True

    @property
    def interchangeable_arms(self) -> list[list[int]]:
        """Sets of arms that neither the constraints nor the goal can tell apart."""
        return self.constraints.alike(GOALS[self.plan.goal].singles_out_control(self.plan.arms))

    def is_exchangeable(self, sampler: Sampler | None) -> bool:
        """Whether it `can_be_permuted` within the strata of this plan."""
        return self.can_be_permuted

    def is_cluster_trial(self, network: Network) -> bool:
        """Whether it assigns whole groups that hardly a link joins, so that only a total effect shows."""
        return False

    def first_stage(self, network: Network) -> Integers | None:
        """Returns each unit's group, if the design randomises groups and then the units within them."""
        return None

    def notes(self, network: Network, clusters: BalancedClusters | None) -> list[str]:
        """Returns what the user should know of how it treated this plan."""
        return []


class Search(Method):
    searches = True

    def new_state(self, network: Network) -> Any:
        """Returns what the kernels work on, for the plan's goal."""
        return GOALS[self.plan.goal].new_state(network, self.plan.arms, self.plan.theta)
