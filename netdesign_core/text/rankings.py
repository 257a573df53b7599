"""Designs ranked on one effect, in sentences and tables."""

import pandas as pd

from netdesign_core.design.compare import DESIGN_LABELS, Comparison, role
from netdesign_core.design.criteria.precision import ESTIMANDS
from netdesign_core.design.ranking import ORDINARY, YOURS, DesignComparison
from netdesign_core.text.planning import NOTABLE, rounded_size, subject
from netdesign_core.wording import from_log


def ranking_label(ranking: DesignComparison, design: str) -> str:
    if design == ORDINARY:
        return "Ordinary"
    plan = ranking.plans[design]
    if plan.method != "complete":
        label = DESIGN_LABELS[role(plan)]
    elif plan.strata:
        label = "Complete, stratified"
    else:
        label = "Complete, balanced" if plan.covariates else "Complete (ordinary)"
    return f"{label} · yours" if design == YOURS else label


def size_text(ranking: DesignComparison, design: str) -> str:
    if not (size := ranking.size(design)):
        return "no estimate"
    return rounded_size(size) if ranking.has_interval(design) else f"{rounded_size(size)}, no interval"


def about_ranking(ranking: DesignComparison) -> str:
    best, phrase = ranking.ranked[0], subject(ranking)
    name = f'"{ranking_label(ranking, best)}"'
    if not ranking.has_interval(best):
        return f"No design here is random enough to give an interval for {phrase}."
    if not ranking.has_interval(YOURS):
        return f"Your design would get no interval for {phrase}; of those that would, {name} is the best."
    if best == YOURS:
        return f"Of the designs that would get an interval, yours measures {phrase} best."
    # A lead that is within the estimates' own error is no reason to name another design.
    as_good = [each for each in ranking.ranked if ranking.size(best) < NOTABLE * ranking.size(each)]
    if YOURS in as_good:
        return f"Your design measures {phrase} about as well as the best one here, {name}."
    if "patches" in as_good and ranking.has_interval("patches"):
        best = "patches"
    return (
        f'"{ranking_label(ranking, best)}" measures {phrase} better than your design: the units count as'
        f" about {rounded_size(ranking.size(best))}, against {rounded_size(ranking.size(YOURS))}."
    )


def ranking_table(ranking: DesignComparison, comparison: Comparison) -> pd.DataFrame:
    rows = []
    for design in ranking.ranked:
        row = {"Design": ranking_label(ranking, design)}
        for name, effect in ESTIMANDS.items():
            row[f"Counts as: {effect.label.lower()}"] = rounded_size(ranking.size(design, name))
        row["Coins"] = rounded_size(ranking.effective_clusters(design))
        drawn = role(ranking.plans[design])
        row["τ against complete"] = "–" if design == ORDINARY else from_log(comparison.log_tau_ratio(drawn))
        rows.append(row)
    return pd.DataFrame(rows)
