"""A kept run beside the current one, in sentences and cards."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from netdesign_core.design.compare import Comparison
from netdesign_core.design.criteria.precision import ESTIMANDS
from netdesign_core.design.model import Design
from netdesign_core.design.ranking import YOURS, DesignComparison
from netdesign_core.text.cards import Card
from netdesign_core.text.planning import rounded_size
from netdesign_core.wording import from_log, number

_SAME_LOG_TAU = 1e-9


class Difference(NamedTuple):
    setting: str
    kept: str
    current: str


@dataclass(frozen=True)
class Run:
    design: Design
    comparison: Comparison  # It includes complete randomisation.
    arm_names: tuple[str, ...]
    precision: DesignComparison | None = None  # Given if either run is meant to measure an effect.

    @property
    def log_gain(self) -> float:
        """The logarithm of τ over the mean τ of complete randomisation."""
        return self.design.log_tau - self.comparison.draws["complete"].log_mean_tau


def about_runs(kept: Run, current: Run, differences: Sequence[Difference]) -> str:
    if not differences:
        return "This run is kept. Change a setting in the sidebar, and the new run appears beside it."
    if kept.precision and current.precision:
        estimand = current.precision.estimand
        old, new = (rounded_size(each.size(YOURS, estimand)) for each in (kept.precision, current.precision))
        return (
            f"For the {ESTIMANDS[estimand].label.lower()}, the effective sample size is {old} in the kept run"
            f" and {new} in the current run."
        )
    if not (math.isfinite(kept.log_gain) and math.isfinite(current.log_gain)):
        return "The two runs cannot be ranked on the design criterion τ, because it is zero in one of them."
    if not _share_a_scale(kept.design, current.design):
        return (
            f"The design criterion τ is {_times(kept.log_gain)} times that of complete randomisation in the"
            f" kept run, and {_times(current.log_gain)} times in the current run."
        )
    change = current.design.log_tau - kept.design.log_tau
    if abs(change) < _SAME_LOG_TAU:
        return "The current run scores the same on the design criterion τ as the kept run."
    if abs(change) > math.log(2):
        return (
            f"The current run scores {_times(change)} times as much on the design criterion τ as the kept"
            f" run."
        )
    percent, direction = number(100 * abs(math.expm1(change)), 2), "higher" if change > 0 else "lower"
    return f"The current run scores {percent}% {direction} on the design criterion τ than the kept run."


def _share_a_scale(first: Design, second: Design) -> bool:
    """τ changes by orders of magnitude with the network, the number of arms and θ."""
    scales = {(each.network.fingerprint, each.plan.arms, each.plan.theta) for each in (first, second)}
    return len(scales) == 1


def _times(log_ratio: float) -> str:
    return number(math.exp(log_ratio)) if abs(log_ratio) < 9 else from_log(log_ratio)


def differences_table(differences: Sequence[Difference]) -> pd.DataFrame:
    return pd.DataFrame(differences, columns=["What differs", "Kept run", "Current run"])


def run_cards(run: Run, estimand: str) -> list[Card]:
    """`estimand` is the effect on which both runs are judged."""
    gain = f"{_times(run.log_gain)} times complete randomisation's" if math.isfinite(run.log_gain) else ""
    sizes = " / ".join(f"{size:,}" for size in run.design.sizes)
    cards = [
        Card("Design criterion τ", from_log(run.design.log_tau), gain),
        Card("Arm sizes", sizes, " / ".join(run.arm_names)),
    ]
    if run.precision:
        note = f"For the {ESTIMANDS[estimand].label.lower()}"
        has_interval = run.precision.has_interval(YOURS)
        if not has_interval:
            note += "; not random enough for a confidence interval"
        size = rounded_size(run.precision.size(YOURS, estimand))
        cards.append(Card("Effective sample size", size, note, warns=not has_interval))
    return cards
