"""What a search can aim at."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from netdesign_core.design.arrays import Floats
from netdesign_core.design.criteria.precision import ESTIMANDS
from netdesign_core.design.kernels import tau_any, tau_two, variance_any, variance_two
from netdesign_core.network.model import Network


@dataclass(frozen=True)
class Goal:
    label: str
    aim: str  # Ends the sentence "found by annealing …".
    new_state: Callable[[Network, int, float], Any]  # Takes the network, the number of arms and θ.
    reported: Callable[[Floats, float], Floats]  # Turns a kernel's scores into `measure`, given θ.
    measure: str
    higher_is_better: bool = True
    estimand: str | None = None  # The effect whose variance it minimises, if it does that.
    has_lopsided_peaks: bool = False
    sweeps: int = 30_000  # Of annealing, on a small network.

    @property
    def judged_on(self) -> str:
        """The effect that the verdicts on such a design speak of."""
        return self.estimand or "tte"

    def singles_out_control(self, n_arms: int) -> bool:
        """Whether the score depends on which arm is control, as a variance does with several others."""
        return self.estimand is not None and n_arms > 2


def _tau_state(network: Network, n_arms: int, theta: float) -> Any:
    if n_arms == 2 and theta == 0:
        return tau_two.new_state(network)
    return tau_any.new_state(network, n_arms, theta)


def _variance_state(estimand: str, network: Network, n_arms: int, _theta: float) -> Any:
    contrast = (ESTIMANDS[estimand].direct, ESTIMANDS[estimand].spillover * float(network.degrees.mean()))
    if n_arms == 2:
        return variance_two.new_state(network, contrast)
    return variance_any.new_state(network, n_arms, contrast)


@np.errstate(divide="ignore")
def _log_tau(scores: Floats, theta: float) -> Floats:
    return scores if theta else np.log(scores)


@np.errstate(divide="ignore")
def _variance(scores: Floats, _theta: float) -> Floats:
    return 1 / scores


def _variance_goal(estimand: str) -> Goal:
    phrase = ESTIMANDS[estimand].phrase
    return Goal(
        phrase.capitalize(),
        f"to measure {phrase}",
        partial(_variance_state, estimand),
        _variance,
        "Variance (lower is better)",
        higher_is_better=False,
        estimand=estimand,
    )


GOALS = {
    "tau": Goal(
        "τ-optimal (Lebbe and Dey)",
        "for the highest τ",
        _tau_state,
        _log_tau,
        "ln τ (higher is better)",
        has_lopsided_peaks=True,
        sweeps=120_000,  # τ has many more peaks than a variance, and its sweeps cost less.
    ),
    "tte": _variance_goal("tte"),
    "ate": _variance_goal("ate"),
    "aie": _variance_goal("aie"),
}
