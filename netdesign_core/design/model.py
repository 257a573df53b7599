"""The Design type."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netdesign_core.design.arrays import Arms, Floats, Integers
from netdesign_core.design.clusters import BalancedClusters
from netdesign_core.design.constraints.eligible import NOT_IN_TRIAL, eligible_units, placed
from netdesign_core.design.criteria import precision, regression, tau
from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.criteria.noise import CORRELATIONS
from netdesign_core.design.diagnostics.cautions import far_apart, range_of_chances, too_few_clusters
from netdesign_core.design.diagnostics.expected_precision import (
    ExpectedPrecision,
    effective_clusters_of,
    expected_precision,
)
from netdesign_core.design.methods import METHODS
from netdesign_core.design.plan import Plan
from netdesign_core.design.rule import Rule
from netdesign_core.errors import check_choice, questions_first
from netdesign_core.lazy import cached_property
from netdesign_core.network.model import Network
from netdesign_core.notebook import html_table
from netdesign_core.runner import Runner


def default_arm_names(n_arms: int) -> tuple[str, ...]:
    if n_arms == 2:
        return ("Control", "Treatment")
    return ("Control", *(f"Treatment {letter}" for letter in "ABCDEFGHI"[: n_arms - 1]))


@dataclass(frozen=True, eq=False, repr=False)
class Design:
    """Who gets which arm, and how that was decided."""

    network: Network
    plan: Plan
    arms: Arms  # In the network's order, with 0 as control.
    labelling: tuple[int, ...]  # The search's group j became arm `labelling[j]`, by a random draw.
    traces: tuple[Floats, ...] = ()  # For each restart, the goal's measure as the search went.
    clusters: Integers | None = None
    remarks: tuple[str, ...] = ()  # The notes that were known when it was made.
    known_rule: Rule | None = None  # With the work that making it has already done, or its saved clusters.
    # In a two-stage design, the share that each unit's group was drawn. NaN if none of it is in the trial.
    saturations: Floats | None = None

    @cached_property
    def eligible(self) -> NDArray[np.bool_]:
        """The units that were randomised. The others are outside the trial, and have arm 0."""
        return eligible_units(self.network, self.plan.eligible)

    @property
    def n_outside(self) -> int:
        return int((~self.eligible).sum())

    @property
    def in_trial(self) -> "Design":
        """The design of the units in the trial alone, on their own network. It has the same figures."""
        return self if self.plan.eligible is None else self._among_eligible

    @cached_property
    def _among_eligible(self) -> "Design":
        eligible = self.eligible
        return replace(
            self,
            network=self.network.among(eligible),
            plan=replace(self.plan, eligible=None),
            arms=self.arms[eligible],
            clusters=None if self.clusters is None else self.clusters[eligible],
            saturations=None if self.saturations is None else self.saturations[eligible],
            known_rule=self.known_rule and self.known_rule.in_trial,
        )

    @property
    def sizes(self) -> list[int]:
        """The number of units in each arm, without those outside the trial."""
        return list(tau.arm_sizes(self.arms[self.eligible], self.plan.arms).tolist())

    @property
    def proven_best(self) -> bool:
        return METHODS[self.plan.method].finds_all_ties

    @cached_property
    def log_tau(self) -> float:
        own = self.in_trial
        return float(tau.log_tau(own.network, own.arms[None], self.plan.arms, self.plan.theta)[0])

    @cached_property
    def variances(self) -> dict[str, float]:
        """c'(X'X)⁻¹c for "tte", "ate" and "aie". Infinite where the effect cannot be estimated."""
        values = regression.variances(self.in_trial.network, self.in_trial.arms[None], self.plan.arms)[0]
        return dict(zip(precision.ESTIMANDS, values.tolist(), strict=True))

    @cached_property
    def fitted_theta(self) -> float:
        """The maximum-likelihood θ of the paper's edge model, given this design."""
        return tau.fit_theta(self.in_trial.network, self.in_trial.arms, self.plan.arms)

    @cached_property
    def _edges_between(self) -> Floats:
        counts = tau.edges_between(self.in_trial.network, self.in_trial.arms[None], self.plan.arms)[0]
        return counts if self.network.use_weights else counts.astype(int)

    @cached_property
    def rule(self) -> Rule:
        rule = self.known_rule or Rule.of(self.network, self.plan)
        return rule.ready_to_repeat(self.network, Runner())

    @property
    def patches(self) -> BalancedClusters | None:
        """The balanced clusters that were randomised, if the method has them. They hold no outsiders."""
        return self.known_rule.clusters if self.known_rule else None

    @property
    def patch_labels(self) -> Integers | None:
        """Each unit's balanced cluster. An outsider has −1."""
        return None if self.patches is None else placed(self.patches.labels, self.eligible, -1)

    def redraw(self, count: int, seed: int) -> Arms:
        """Other assignments that this design could have given, a row each."""
        return self.rule.redraw(self.network, count, seed)

    @cached_property
    def chances(self) -> Floats:
        """Each unit's chance of each arm, by arm and unit. Counted over redraws, unless the rule fixes it."""
        return self.rule.chances(self.network)

    def expected_precision(self, correlation: str = "usual") -> ExpectedPrecision:
        """Returns the precision where neighbours are as correlated as this key of CORRELATIONS says."""
        check_choice("The correlation between neighbours", correlation, CORRELATIONS)
        return expected_precision(self.network, self.rule, Runner(), correlation)

    @property
    def coins(self) -> dict[str, float]:
        """For "tte", "ate" and "aie": the effective number of clusters that the estimate rests on."""
        return dict(effective_clusters_of(self.network, self.rule, Runner()))

    @property
    def expected_size(self) -> dict[str, float]:
        """For each effect: the effective sample size, where neighbours' outcomes are correlated."""
        return dict(self.expected_precision().expected_size)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Reasons not to run this design as it is. Finding them redraws it, so it waits until asked."""
        # The rule has dropped the goal if its method ignores it, but the user still wants that effect.
        too_few = too_few_clusters(self.rule.method, GOALS[self.plan.goal].judged_on, self.coins)
        return (*too_few, *far_apart(self.in_trial.network, self.rule.in_trial, self.in_trial.arms))

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """All that the user should read, the warnings included."""
        balanced = self.plan.covariates and self.rule.in_trial.balance
        chances = [range_of_chances(self.rule, self.chances)] if balanced else []
        return questions_first([*self.remarks, *chances, *self.warnings])

    def effective_size(self, estimand: str = "tte") -> float:
        """How many units a trial without spillover would need to be as precise, for "tte" or "ate"."""
        return precision.effective_size(self.variances[estimand], self.plan.arms)

    def edges_between_arms(self, arm_names: Sequence[str] = ()) -> pd.DataFrame:
        names = list(arm_names or default_arm_names(self.plan.arms))
        return pd.DataFrame(self._edges_between, index=names, columns=names)

    def marking_outsiders(self, arms: Arms) -> Arms:
        """Returns a draw with −1 for those outside the trial, as pictures take it."""
        return np.where(self.eligible, arms, -1)

    def named_arms(self, arm_names: Sequence[str]) -> pd.Index:
        """The name of each unit's arm, or for an outsider "Not in the trial"."""
        return pd.Index(arm_names).take(self.arms).where(self.eligible, NOT_IN_TRIAL)

    def to_frame(self, arm_names: Sequence[str] = ()) -> pd.DataFrame:
        """The assignment: `unit` and `arm`, then the arms' names, the clusters and the attributes."""
        frame = pd.DataFrame({"unit": self.network.units, "arm": self.arms.astype(np.int64)})
        if arm_names:
            frame["arm_name"] = self.named_arms(arm_names)
        if self.clusters is not None:
            frame["cluster"] = self.clusters
        if self.saturations is not None:
            frame["saturation"] = self.saturations
        if (patches := self.patch_labels) is not None:
            frame["patch"] = pd.arrays.IntegerArray(patches, ~self.eligible) if self.n_outside else patches
        for name, values in self.network.attributes.items():
            while name.casefold() in {taken.casefold() for taken in frame.columns}:
                name += "_given"
            frame[name] = values
        return frame

    def __repr__(self) -> str:
        split = "/".join(map(str, self.sizes))
        return f"Design({self.plan.method} on {self.network.name!r}: {split}, ln τ = {self.log_tau:.3f})"

    def _repr_html_(self) -> str:
        """Without the warnings, which can take long to find."""
        summary = {"Network": self.network.name, "Method": self.plan.method_label, "Seed": self.plan.seed}
        sizes = dict(zip(default_arm_names(self.plan.arms), self.sizes, strict=True))
        if self.n_outside:
            sizes[NOT_IN_TRIAL] = self.n_outside
        return html_table(pd.DataFrame([summary | sizes | {"ln τ": self.log_tau}]), self.remarks)
