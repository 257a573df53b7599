"""The table of estimators, and the one way in which real and simulated trials are estimated."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

from netdesign_core.design.criteria.precision import ESTIMANDS
from netdesign_core.effects.estimators import published, weighting
from netdesign_core.effects.trials import Estimates, Fit, Interval, Trials


@dataclass(frozen=True)
class Estimator:
    label: str
    estimate: Callable[[Trials], Estimates | Fit]  # A Fit gets whichever kind of interval is in use.
    estimands: tuple[str, ...] = tuple(ESTIMANDS)
    two_arms_only: bool = False
    needs_chances: bool = False
    simulated_only: bool = False  # It needs the true baselines, or differs from another only in having them.
    headline: bool = True  # Whether Overview and the report show it.

    @property
    def suits_real_trials(self) -> bool:
        return not (self.simulated_only or self.needs_chances)

    def takes(self, n_arms: int) -> bool:
        return n_arms == 2 or not self.two_arms_only


def _fit(trials: Trials, exposure: str | None, with_baseline: bool) -> Fit:
    return Fit.of(trials, exposure, trials.baselines if with_baseline else None)


def _regression(exposure: str, with_baseline: bool) -> Estimator:
    return Estimator(
        f"Regression, {exposure}" + ("" if with_baseline else ", no baseline"),
        partial(_fit, exposure=exposure, with_baseline=with_baseline),
        simulated_only=not with_baseline,
        headline=exposure == "count" and with_baseline,
    )


_published = partial(Estimator, two_arms_only=True, simulated_only=True)
_weighting = partial(Estimator, estimands=("tte",), needs_chances=True, headline=False)

ESTIMATORS = {
    "published": _published("Published, as defined", published.as_defined),
    "published_table": _published("Published, as in its table", published.as_in_table),
    # One number, offered both as the total and as the direct effect: an A/B test cannot tell them apart.
    "difference": Estimator(
        "Plain A/B difference",
        partial(_fit, exposure=None, with_baseline=False),
        ("tte", "ate"),
        headline=False,
    ),
    "regression": _regression("count", True),
    "regression_share": _regression("share", True),
    "regression_both": _regression("both", True),
    "regression_no_baseline": _regression("count", False),
    "regression_share_no_baseline": _regression("share", False),
    "regression_both_no_baseline": _regression("both", False),
    "horvitz_thompson": _weighting("Horvitz–Thompson", weighting.horvitz_thompson),
    "hajek": _weighting("Hájek", weighting.hajek),
}
REGRESSIONS = {"count": "regression", "share": "regression_share", "both": "regression_both"}


def estimate(trials: Trials, names: Iterable[str], interval: Interval | None) -> dict[str, Estimates]:
    results = {name: ESTIMATORS[name].estimate(trials) for name in names}
    fits = [result for result in results.values() if isinstance(result, Fit)]
    finished = iter(interval(fits) if interval else [Estimates.without_intervals(fit.values) for fit in fits])
    return {name: next(finished) if isinstance(result, Fit) else result for name, result in results.items()}
