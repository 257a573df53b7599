"""The table of kinds of interval, and which one a trial gets."""

from dataclasses import dataclass

import numpy as np

from netdesign_core.effects.analysis.assignment.mechanism import AssignmentMechanism
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.intervals.clustered import ByClusters
from netdesign_core.effects.intervals.hc3 import hc3
from netdesign_core.effects.intervals.redraw import ByRedrawing
from netdesign_core.effects.trials import Fit, RealInterval
from netdesign_core.errors import InputError
from netdesign_core.network.communities import communities
from netdesign_core.runner import Runner


@dataclass(frozen=True)
class Uncertainty:
    interval: RealInterval
    method: str  # A sentence.
    rough_because: str = ""


def _by_redrawing(
    mechanism: AssignmentMechanism, _fit: Fit, options: AnalysisOptions, runner: Runner
) -> Uncertainty:
    if mechanism.randomisation is None:
        raise InputError(
            "Randomisation inference cannot repeat this trial as it is described."
            f" {mechanism.notes[0]} Or choose another kind of interval (--errors)."
        )
    # Holm's method multiplies the smallest p-value by the number of outcomes, and it must still reach 0.05.
    count = max(mechanism.randomisation.redraws, 40 * len(options.outcomes) - 1)
    method = (
        f"The confidence intervals come from randomisation inference ({count:,} draws) under"
        f" {mechanism.description}."
    )
    if mechanism.is_assumed:
        method += " That design was assumed" + (
            ", as the assignment looks like it." if mechanism.is_known else "."
        )
    groups = None if mechanism.saturations is None else mechanism.clusters
    interval = ByRedrawing(mechanism.randomisation, options.seed, runner, count, groups)
    return Uncertainty(interval, method, mechanism.rough_because)


def _by_clusters(
    mechanism: AssignmentMechanism, fit: Fit, _options: AnalysisOptions, _runner: Runner
) -> Uncertainty:
    own = mechanism.clusters
    over = "the network's communities" if own is None else "the trial's groups"
    return Uncertainty(
        ByClusters(communities(fit.regression.network) if own is None else own),
        f"The confidence intervals come from cluster-robust errors over {over}.",
        "They can be far too narrow if the clusters are not independent.",
    )


def _by_hc3(
    mechanism: AssignmentMechanism, fit: Fit, _options: AnalysisOptions, _runner: Runner
) -> Uncertainty:
    is_plain = mechanism.is_known and mechanism.clusters is None and not mechanism.rough_because
    method = "The confidence intervals come from HC3 errors, which take each unit's noise to be independent."
    if is_plain and not _alike(fit):
        return Uncertainty(hc3, method)
    doubt = "neighbours' outcomes are correlated" if is_plain else "the arms were not drawn unit by unit"
    advice = f"Here {doubt}, so they are probably too narrow: prefer randomisation inference."
    return Uncertainty(hc3, method, advice)


def _alike(fit: Fit) -> bool:
    """Whether linked units' residuals go together, by Moran's statistic at about one chance in twenty."""
    residuals, links = np.zeros(fit.regression.network.n_units), fit.regression.network.adjacency
    residuals[fit.regression.on_rows(np.arange(len(residuals)))] = fit.residuals[0]
    squares = np.square(residuals)
    return bool(residuals @ (links @ residuals) > 1.645 * np.sqrt(2 * squares @ (links @ squares)))


# For each key of `options.ERRORS`. Each takes the main regression's fit.
INTERVALS = {"redraw": _by_redrawing, "cluster": _by_clusters, "hc3": _by_hc3}
