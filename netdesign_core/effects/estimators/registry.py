"""The table of estimators, and the one way in which simulated trials are estimated."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

from netdesign_core.design.criteria.precision import DEFAULT_EXPOSURE, ESTIMANDS, EXPOSURES, LINEAR_EXPOSURE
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

    def takes(self, n_arms: int) -> bool:
        return n_arms == 2 or not self.two_arms_only


def _regression(exposure: str, with_baseline: bool) -> Estimator:
    return Estimator(
        f"Regression, {exposure}" if with_baseline else f"Regression, {exposure}, no baseline",
        partial(Fit.of, exposure=exposure, with_baseline=with_baseline),
        simulated_only=not with_baseline,
        headline=exposure == LINEAR_EXPOSURE and with_baseline,
    )


_published = partial(Estimator, two_arms_only=True, simulated_only=True)
_weighting = partial(Estimator, estimands=("tte",), needs_chances=True, headline=False)

REGRESSIONS = {name: exposure.estimator for name, exposure in EXPOSURES.items()}
DEFAULT_ESTIMATOR = REGRESSIONS[DEFAULT_EXPOSURE]
ESTIMATORS = {
    "published": _published("Paper's formula", published.as_defined),
    "published_table": _published("Paper's table", published.as_in_table),
    # One number, offered both as the total and as the direct effect: an A/B test cannot tell them apart.
    "difference": Estimator(
        "Difference in means", partial(Fit.of, exposure=None), ("tte", "ate"), headline=False
    ),
    **{name: _regression(exposure, True) for exposure, name in REGRESSIONS.items()},
    **{f"{name}_no_baseline": _regression(exposure, False) for exposure, name in REGRESSIONS.items()},
    "horvitz_thompson": _weighting("Horvitz–Thompson", weighting.horvitz_thompson),
    "hajek": _weighting("Hájek", weighting.hajek),
}


def estimate(trials: Trials, names: Iterable[str], interval: Interval | None) -> dict[str, Estimates]:
    results = {name: ESTIMATORS[name].estimate(trials) for name in names}
    fits = [result for result in results.values() if isinstance(result, Fit)]
    finished = iter(interval(fits) if interval else [Estimates.without_intervals(fit.values) for fit in fits])
    return {name: next(finished) if isinstance(result, Fit) else result for name, result in results.items()}
