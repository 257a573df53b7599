"""The three effects and the difference in means: overall, in subgroups, and on those outside the trial."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from netdesign_core.design.arrays import Floats, Mask
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.effects.analysis.estimates.fits import PLACES, Request, TrialFits
from netdesign_core.effects.analysis.inputs.results import Results
from netdesign_core.effects.trials import AnyFit, FitDifference

_NO_LINKS = (
    "The units have no links, so the total effect is the direct one, and no spillover can be measured."
)
_WHOLE_GROUPS = (
    "Whole groups were assigned and few links join them, so this trial cannot separate the direct effect from"
    " the spillover."
)
_TOO_FEW = "There is no interval: too few units have an outcome."


def why_no_split(fits: TrialFits) -> str:
    return _WHOLE_GROUPS if fits.results.network.n_edges else _NO_LINKS


def effects(fits: TrialFits, outcome: str) -> list[Request]:
    results = fits.results
    return _three(fits, fits.fit(fits.for_effects, results.outcomes[outcome], results.rows(outcome)), outcome)


def _three(
    fits: TrialFits, fit: AnyFit | None, outcome: str, no_interval: str = "", **labels: Any
) -> list[Request]:
    rows = []
    for arm in fits.treated_arms:
        for estimand, place in PLACES.items():
            no_estimate = why_no_split(fits) if fits.has_no_split and estimand != "tte" else ""
            cells = {"estimand": estimand, "outcome": outcome} | labels
            rows.append(Request(fit, place, arm, cells, no_estimate, no_interval))
    return rows


def difference(fits: TrialFits, outcome: str) -> list[Request]:
    fit = fits.fit(fits.for_difference, fits.results.outcomes[outcome], fits.results.rows(outcome))
    return [Request(fit, PLACES["ate"], arm, {"outcome": outcome}) for arm in fits.treated_arms]


def by_subgroup(subgroups: dict[str, Mask], fits: TrialFits, outcome: str) -> list[Request]:
    """Each subgroup's effects, from its own rows and mean degree, and how each differs from the first."""
    results = fits.results
    fitted = {
        label: fits.fit(fits.in_subgroup(units), results.outcomes[outcome], results.rows(outcome) & units)
        for label, units in subgroups.items()
    }
    rows = []
    for label, fit in fitted.items():
        rows += _three(fits, fit, outcome, _too_few(fit), group=label, versus=None)
    for label, fit in list(fitted.items())[1:]:
        first, versus = next(iter(fitted.items()))
        both = FitDifference(fit, versus) if fit and versus else None
        rows += _three(fits, both, outcome, _too_few(both), group=label, versus=first)
    return rows


def on_outsiders(fits: TrialFits, outcome: str) -> list[Request]:
    """The spillover to those outside the trial, from a regression on their rows alone."""
    results, usual = fits.results, fits.regression
    rows = results.measured(outcome) & ~results.in_trial
    if not results.network.degrees[rows].any():
        return []
    regression = Regression(results.network, usual.n_arms, usual.exposure, chances=usual.chances)
    fit = fits.fit(
        replace(regression, contrasts=regression.effect_contrasts(rows)), results.outcomes[outcome], rows
    )
    labels = {"estimand": "aie", "outcome": outcome, "units": int(rows.sum())}
    return [Request(fit, PLACES["aie"], arm, labels, no_interval=_too_few(fit)) for arm in fits.treated_arms]


def _too_few(fit: AnyFit | None) -> str:
    """With under twice as many rows as columns, the residuals are much smaller than the noise."""
    return _TOO_FEW if fit and any(part.solved.leverage.mean() > 0.5 for _, part in fit.parts) else ""


def with_adjustments(table: pd.DataFrame, results: Results) -> pd.DataFrame:
    """Adds Holm's p-values over the outcomes, and each estimate in SDs of the control arm's outcome."""
    in_control, spreads = results.arms == 0, {}
    for name, numbers in results.outcomes.items():
        control = numbers[results.rows(name) & in_control]
        spreads[name] = control.std(ddof=1) if len(control) > 1 and np.ptp(control) else np.nan
    # Each outcome has the same rows, so a row of this matrix holds one effect's p-values.
    by_effect = table["p"].to_numpy().reshape(len(spreads), -1).T
    adjusted = np.array([holm(p) for p in by_effect]).T.ravel()
    spread = np.array([spreads[name] for name in table["outcome"]])
    return table.assign(p_adjusted=adjusted, standardised=table["estimate"].to_numpy() / spread)


def holm(p: Floats) -> Floats:
    """Returns Holm's (1979) adjusted p-values. A test with no p-value does not count.

    >>> holm(np.array([0.04, 0.01, np.nan, 0.03])).round(2).tolist()
    [0.06, 0.03, nan, 0.06]
    """
    order, adjusted = np.argsort(p)[: np.isfinite(p).sum()], p.copy()
    adjusted[order] = np.minimum(np.maximum.accumulate(p[order] * np.arange(len(order), 0, -1)), 1)
    return adjusted
