"""The table of estimators."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from netdesign_core.design.precision import ESTIMANDS
from netdesign_core.effects.estimators import published, weighting
from netdesign_core.effects.estimators.difference import difference
from netdesign_core.effects.estimators.regression import regression
from netdesign_core.effects.trials import Estimates, Trials


@dataclass(frozen=True)
class Estimator:
    label: str
    estimate: Callable[[Trials], Estimates]
    estimands: tuple[str, ...] = tuple(ESTIMANDS)
    two_arms_only: bool = False
    needs_chances: bool = False


def _regression(exposure: str, with_baseline: bool) -> Estimator:
    label = f"Regression, {exposure}" + ("" if with_baseline else ", no baseline")
    return Estimator(label, partial(regression, exposure=exposure, with_baseline=with_baseline))


ESTIMATORS = {
    "published": Estimator("Published, as defined", published.as_defined, two_arms_only=True),
    "published_table": Estimator("Published, as in its table", published.as_in_table, two_arms_only=True),
    "difference": Estimator("Plain A/B difference", difference, ("tte", "ate")),
    "regression": _regression("count", True),
    "regression_share": _regression("share", True),
    "regression_both": _regression("both", True),
    "regression_no_baseline": _regression("count", False),
    "regression_share_no_baseline": _regression("share", False),
    "regression_both_no_baseline": _regression("both", False),
    "horvitz_thompson": Estimator(
        "Horvitz–Thompson", weighting.horvitz_thompson, ("tte",), needs_chances=True
    ),
    "hajek": Estimator("Hájek", weighting.hajek, ("tte",), needs_chances=True),
}
