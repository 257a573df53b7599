"""The AssignmentMechanism type, and that of a trial that was designed here."""

from dataclasses import dataclass, replace

import numpy as np

from netdesign_core.design.arrays import Floats, Groups
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.design.model import Design
from netdesign_core.design.whole_groups import holds_its_links
from netdesign_core.effects.analysis.assignment.randomisation import OwnDesign, Permutation
from netdesign_core.effects.analysis.options import AnalysisOptions


@dataclass(frozen=True, eq=False)
class AssignmentMechanism:
    randomisation: OwnDesign | Permutation | None  # None if it cannot be redrawn.
    regression: Regression  # With the columns that this way of assigning calls for.
    description: (
        str  # Ends the sentence "The confidence intervals come from randomisation inference under …".
    )
    notes: tuple[str, ...] = ()
    clusters: Groups | None = None  # For cluster-robust errors, where the trial has groups of its own.
    is_known: bool = True  # If not, it is asked about, and cluster-robust errors stand in.
    is_assumed: bool = False
    rough_because: str = ""
    confounded_with: str = ""  # A column whose few groups were assigned whole.
    is_cluster_trial: bool = False  # Whole groups were assigned, and hardly a link joins two of them.
    saturations: Floats | None = None  # In a two-stage trial, the share that was drawn for each unit's group.

    @property
    def design(self) -> OwnDesign | None:
        return self.randomisation if isinstance(self.randomisation, OwnDesign) else None


def is_cluster_design(design: Design) -> bool:
    """Whether its trial will be analysed as a cluster trial."""
    if design.clusters is None or not design.plan.cluster_column or design.saturations is not None:
        return False
    return holds_its_links(design.network, design.eligible, design.clusters)


def mechanism_of_design(own: OwnDesign, options: AnalysisOptions) -> AssignmentMechanism:
    design, results, regression = own.design, own.results, own.regression()
    plan, method, notes = design.plan, design.rule.method, []
    if (
        options.design not in (None, plan.method)
        or options.saturation
        or (options.cluster and design.clusters is None)
    ):
        notes.append(
            f"The study's own design ({method.phrase}) was used, and any other description had no effect."
        )
    if options.errors == "hc3":  # These errors go with the plain regression.
        regression = Regression(results.network, plan.arms)
    if options.strata:
        named = results.groups(*options.strata)
        if regression.strata is not None:
            named = named * (int(regression.strata.max()) + 1) + regression.strata
        regression = replace(regression, strata=named)
    rough_because = ""
    if method.searches and plan.goal == "tau":
        rough_because = "On real outcomes, those of the τ-optimal design have missed the truth too often."
    elif method.repeats_are_short:
        rough_because = "The draws for an annealed design are shorter searches than the one that made it."
    clusters = own.as_permutation().clusters
    mechanism = AssignmentMechanism(
        own, regression, f"this design ({method.phrase})", tuple(notes), clusters, rough_because=rough_because
    )
    if design.saturations is not None:
        return replace(mechanism, saturations=own.placed(design.saturations, np.nan))
    if not is_cluster_design(design):
        return mechanism
    # The question about changed arms has been asked. Redrawing whole groups would not repeat such a trial.
    is_as_drawn = bool((own.arms == results.arms)[results.in_trial].all())
    return replace(mechanism, is_cluster_trial=True, is_known=is_as_drawn)
