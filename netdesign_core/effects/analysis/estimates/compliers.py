"""The complier effect: the effect of the offer on the outcome, over its effect f on take-up D.

Its interval is θ̂ + (the interval for the effect on y − θ̂·D) / f.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from netdesign_core.design.arrays import Floats, Mask
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.effects.analysis.estimates.fits import PLACES, Request, TrialFits
from netdesign_core.effects.analysis.estimates.saturations import Saturations

_FEWEST_ERRORS = 3.2  # A first-stage F of about 10.
ROUGH_BELOW = 0.3
_TOO_WEAK = "The offer changed take-up too little to estimate its effect on compliers."


@dataclass(frozen=True, eq=False)
class ComplierEffect:
    on_outcome: Request
    on_take_up: Request
    on_remainder: Request

    @classmethod
    def of(
        cls, fits: TrialFits, regression: Regression, taken: Floats, rows: Mask, like: Request
    ) -> "ComplierEffect":
        """`like` gives the contrast, the arm and the labels."""
        outcome, rows = fits.results.outcomes[like.labels["outcome"]], rows & np.isfinite(taken)

        def on(numbers: Floats) -> Request:
            return replace(like, fit=fits.fit(regression, numbers, rows))

        on_outcome, on_take_up = on(outcome), on(taken)
        ratio = on_outcome.value / on_take_up.value if abs(on_take_up.value) > 1e-9 else 0
        return cls(on_outcome, on_take_up, on(outcome - ratio * taken))

    @property
    def requests(self) -> tuple[Request, ...]:
        return self.on_outcome, self.on_take_up, self.on_remainder

    def row(self, answers: dict[Request, dict[str, Any]]) -> dict[str, Any]:
        offer, first_stage, remainder = (answers[request] for request in self.requests)
        gain = first_stage["estimate"]
        row = offer | {"take_up": gain, "rough": bool(abs(gain) < ROUGH_BELOW)}
        if not abs(gain) > max(_FEWEST_ERRORS * first_stage["se"], 1e-9):
            blank = dict.fromkeys(("estimate", "se", "low", "high", "p"), np.nan)
            return row | blank | {"reason": first_stage["reason"] or _TOO_WEAK}
        estimate = offer["estimate"] / gain
        low, high = np.sort([estimate + remainder[end] / gain for end in ("low", "high")])
        return row | {"estimate": estimate, "se": remainder["se"] / abs(gain), "low": low, "high": high}


def overall(fits: TrialFits, taken: Floats, outcome: str) -> list[ComplierEffect]:
    """There is none for the regression's total effect, whose f is too noisy for the interval to hold."""
    regressions = {"ate": fits.for_effects, "difference": fits.for_difference}
    if fits.has_no_split:
        regressions = {"difference": fits.for_effects}
    found = []
    for arm in fits.treated_arms:
        for estimand, regression in regressions.items():
            like = Request(
                None, PLACES["ate"], arm, {"estimand": estimand, "outcome": outcome, "share": None}
            )
            found.append(ComplierEffect.of(fits, regression, taken, fits.results.rows(outcome), like))
    return found


def by_saturation(saturations: Saturations, taken: Floats, outcome: str) -> list[ComplierEffect]:
    found = []
    for request in saturations.requests(outcome):
        if request.labels["effect"] == "direct":
            like = replace(
                request, labels={"estimand": "ate", "outcome": outcome, "share": request.labels["share"]}
            )
            found.append(
                ComplierEffect.of(
                    saturations.fits, saturations.regression, taken, saturations.rows(outcome), like
                )
            )
    return found
