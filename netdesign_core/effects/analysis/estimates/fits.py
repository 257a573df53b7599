"""The regressions of one real trial, and the rows of estimates that are asked of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from netdesign_core.design.arrays import Floats, Mask
from netdesign_core.design.criteria.effective_clusters import FEWEST_CLUSTERS
from netdesign_core.design.criteria.precision import DEFAULT_EXPOSURE, ESTIMANDS, Exposed
from netdesign_core.design.criteria.regression import Regression, Solved
from netdesign_core.effects.analysis.inputs.results import Results
from netdesign_core.effects.trials import AnyFit, Estimates, Fit, RealInterval
from netdesign_core.lazy import cached_property

PLACES = {estimand: place for place, estimand in enumerate(ESTIMANDS)}
COLUMNS = ["arm", "arm_name", "estimate", "se", "low", "high", "reason", "p", "coins", "outcome"]


@dataclass(frozen=True, eq=False)
class TrialFits:
    results: Results
    regression: Regression  # The one for the three effects, with no choice of rows.
    is_cluster_trial: bool
    _solved: dict[tuple[Any, ...], tuple[Regression, Solved]] = field(default_factory=dict, init=False)
    _of_subgroups: dict[bytes, Regression] = field(default_factory=dict, init=False)

    def adjusted_for(self, covariates: Floats | None) -> "TrialFits":
        if covariates is self.regression.covariates:
            return self
        return replace(self, regression=replace(self.regression, covariates=covariates))

    @cached_property
    def exposed(self) -> Exposed:
        return Exposed.of(self.results.network, self.results.arms[None], self.regression.n_arms)

    @property
    def has_no_split(self) -> bool:
        """Whether the total effect is estimated alone. Naming an exposure asks for the split all the same."""
        is_by_default = self.is_cluster_trial and self.regression.exposure == DEFAULT_EXPOSURE
        return is_by_default or not self.results.network.n_edges

    @cached_property
    def for_difference(self) -> Regression:
        return self.regression.with_exposure(None)

    @cached_property
    def for_effects(self) -> Regression:
        if not self.has_no_split:
            return self.regression
        covariates = self.regression.covariates
        return (
            self.for_difference if covariates is None else replace(self.for_difference, covariates=covariates)
        )

    def in_subgroup(self, units: Mask) -> Regression:
        """It is kept, so that the outcomes share its factorisation."""
        if (key := units.tobytes()) not in self._of_subgroups:
            contrasts = self.for_effects.effect_contrasts(units)
            self._of_subgroups[key] = replace(self.for_effects, contrasts=contrasts)
        return self._of_subgroups[key]

    @property
    def treated_arms(self) -> range:
        return range(1, self.regression.n_arms)

    def fit(self, regression: Regression, outcome: Floats, rows: Mask) -> Fit | None:
        """Outcomes with the same rows share one factorisation. None if there are no rows."""
        if not rows.any():
            return None
        key = (regression, rows.tobytes())
        if key not in self._solved:
            on_rows = replace(regression, rows=rows)
            self._solved[key] = on_rows, on_rows.solve(self.exposed)
        return Fit.to(outcome[None], *self._solved[key])


@dataclass(frozen=True, eq=False)
class Request:
    """One row of a table of estimates."""

    fit: AnyFit | None
    contrast: int
    arm: int
    labels: dict[str, Any]  # The row's other cells, its outcome among them.
    no_estimate: str = ""  # Why there is none, if that is known already.
    no_interval: str = ""

    @property
    def place(self) -> tuple[int, int, int]:
        return 0, self.contrast, self.arm - 1

    @property
    def value(self) -> float:
        return np.nan if self.fit is None or self.no_estimate else float(self.fit.values[self.place])


def answer(
    requests: Sequence[Request], interval: RealInterval, results: Results, confounded_with: str
) -> dict[Request, dict[str, Any]]:
    """Returns each request's row."""
    fits = list(dict.fromkeys(request.fit for request in requests if request.fit))
    estimates = dict(zip(fits, interval(fits), strict=True)) if fits else {}
    return {
        request: _row(request, estimates[request.fit] if request.fit else None, results, confounded_with)
        for request in requests
    }


def _row(
    request: Request, estimates: Estimates | None, results: Results, confounded_with: str
) -> dict[str, Any]:
    row = dict.fromkeys(COLUMNS, np.nan) | {"arm": request.arm, "arm_name": results.arm_names[request.arm]}
    row = dict.fromkeys(request.labels.keys() & {"estimand"}) | row | request.labels
    if estimates is None or np.isnan(request.value):
        return row | {"reason": request.no_estimate or _why_no_estimate(request, results)}
    place, counts = request.place, estimates.effective_clusters
    row |= {"estimate": request.value, "coins": np.nan if counts is None else counts[place]}
    if reason := request.no_interval or _why_no_interval(estimates, place, confounded_with):
        return row | {"reason": reason}
    parts = {"se": estimates.standard_errors, "low": estimates.low, "high": estimates.high, "p": estimates.p}
    return row | {name: part[place] for name, part in parts.items()} | {"reason": ""}


def _why_no_estimate(request: Request, results: Results) -> str:
    if request.fit is None:
        return "No unit has an outcome."
    for _, fit in request.fit.parts:
        regression = fit.regression
        arms = regression.on_rows(results.arms)
        is_inside = regression.on_rows(results.in_trial).any()
        if is_inside and (empty := [arm for arm in (0, request.arm) if arm not in arms]):
            return f'No unit in arm "{results.arm_names[empty[0]]}" has an outcome.'
        left = regression.fixed.remove_from((arms == request.arm).astype(float))
        if is_inside and (np.abs(left).max() < 1e-6 or regression.exposure is None):
            return "The arm cannot be told apart from the strata, the covariates or the number of links."
    return (
        "The number of treated neighbours cannot be told apart from a unit's own arm and its number of links."
    )


def _why_no_interval(estimates: Estimates, place: tuple[int, int, int], confounded_with: str) -> str:
    counts = estimates.effective_clusters
    if confounded_with:
        return f'There is no interval: the arm cannot be told apart from "{confounded_with}".'
    if counts is not None and counts[place] < FEWEST_CLUSTERS:
        return (
            "There is no interval: the effective number of clusters is only"
            f" {max(int(counts[place] + 0.05), 1)}, and it takes {FEWEST_CLUSTERS} to tell an effect from"
            " whatever else differs between the arms."
        )
    if np.isfinite(estimates.low[place]):
        return ""
    if counts is None:
        return "It rests on a single unit or cluster, so its uncertainty cannot be measured."
    return "There is no interval: too many draws repeat this assignment, or give no estimate."
