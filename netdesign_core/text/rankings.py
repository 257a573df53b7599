"""Designs ranked on one effect, by what they would deliver in a real trial."""

from dataclasses import dataclass

import pandas as pd

from netdesign_core.design.compare import DESIGN_LABELS, Comparison, role
from netdesign_core.design.criteria.effective_clusters import FEWEST_CLUSTERS
from netdesign_core.design.criteria.precision import ESTIMANDS
from netdesign_core.design.diagnostics.expected_precision import ExpectedPrecision
from netdesign_core.effects.planning.rivals import ORDINARY, YOURS, DesignComparison
from netdesign_core.text.planning import NOTABLE, rounded_size
from netdesign_core.wording import from_log


@dataclass(frozen=True)
class Ranked:
    design: str  # A key of DESIGN_LABELS, or ORDINARY where that is not among them.
    label: str
    promise: ExpectedPrecision
    estimand: str
    is_yours: bool = False

    @property
    def size(self) -> float:
        return self.promise.expected_size[self.estimand]

    @property
    def is_random_enough(self) -> bool:
        return self.promise.coins[self.estimand] >= FEWEST_CLUSTERS

    @property
    def shown(self) -> str:
        if not self.size:
            return "no estimate"
        return rounded_size(self.size) + ", no interval" * (not self.is_random_enough)


def ranking(comparison: Comparison, outlook: DesignComparison, estimand: str | None = None) -> list[Ranked]:
    """The best first, and those that would get no interval last. The comparison must have its promises."""
    own, estimand = role(comparison.plan), estimand or outlook.estimand
    # The outlook knows a saved design's own patches, and its figures are the ones in the sentences.
    promises = comparison.promises | {own: outlook.promises[YOURS]}
    labels = dict(DESIGN_LABELS)
    if comparison.plan.strata or comparison.plan.covariates:
        promises[ORDINARY], labels[ORDINARY] = outlook.promises[ORDINARY], "Ordinary"
        labels["complete"] = "Complete, stratified" if comparison.plan.strata else "Complete, balanced"
    else:
        labels["complete"] = "Complete (ordinary)"
    rows = [
        Ranked(name, labels[name] + " · yours" * (name == own), promise, estimand, name == own)
        for name, promise in promises.items()
    ]
    return sorted(rows, key=lambda row: (not row.is_random_enough, -row.size))


def about_ranking(rows: list[Ranked]) -> str:
    best, yours = rows[0], next(row for row in rows if row.is_yours)
    phrase, name = ESTIMANDS[best.estimand].phrase, f'"{best.label}"'
    if not best.is_random_enough:
        return f"No design here is random enough to give an interval for {phrase}."
    if not yours.is_random_enough:
        return f"Your design would get no interval for {phrase}; of those that would, {name} is the best."
    if yours is best:
        return f"Of the designs that would get an interval, yours measures {phrase} best."
    if best.size < NOTABLE * yours.size:
        return f"Your design measures {phrase} about as well as the best one here, {name}."
    for row in rows:  # A lead that is within the estimates' own error is no reason to name another design.
        if row.design == "patches" and row.is_random_enough and best.size < NOTABLE * row.size:
            best, name = row, f'"{row.label}"'
    return (
        f"{name} measures {phrase} better than your design: the units count as about"
        f" {rounded_size(best.size)}, against {rounded_size(yours.size)}."
    )


def ranking_table(rows: list[Ranked], comparison: Comparison) -> pd.DataFrame:
    def against_complete(design: str) -> str:
        return from_log(comparison.log_tau_ratio(design)) if design in comparison.draws else "–"

    return pd.DataFrame(
        {"Design": row.label}
        | {
            f"Counts as: {effect.label.lower()}": rounded_size(row.promise.expected_size[name])
            for name, effect in ESTIMANDS.items()
        }
        | {"Coins": rounded_size(row.promise.coins[row.estimand])}
        | {"τ against complete": against_complete(row.design)}
        for row in rows
    )
