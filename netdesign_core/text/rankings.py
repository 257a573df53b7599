"""Designs ranked on one effect, in sentences and tables."""

import pandas as pd

from netdesign_core.design.compare import Comparison, design_label, role
from netdesign_core.design.criteria.precision import ESTIMANDS
from netdesign_core.design.ranking import ORDINARY, RECOMMENDED, YOURS, DesignComparison
from netdesign_core.text.planning import NOTABLE, margin_text, rounded_size, subject
from netdesign_core.text.verdicts import complete_name
from netdesign_core.wording import from_log


def ranking_label(ranking: DesignComparison, design: str) -> str:
    plan = ranking.plans[design]
    is_complete = plan.method == "complete"
    label = complete_name(plan).capitalize() if is_complete else design_label(role(plan), plan)
    return f"{label} · yours" if design == YOURS else label


def size_text(ranking: DesignComparison, design: str) -> str:
    if not (size := ranking.size(design)):
        return "no estimate"
    return rounded_size(size) if ranking.has_interval(design) else f"{rounded_size(size)}, no interval"


def _about_groups(ranking: DesignComparison, column: str) -> str:
    """The user has a reason to randomise these groups, so no design that splits them is called better."""
    sentence = f"Your design gives no confidence interval for {subject(ranking)}."
    if ranking.has_interval(YOURS):
        margin = margin_text(ranking, YOURS, unit=" standard deviations")
        sentence = f"Your design's margin of error for {subject(ranking)} is {margin}."
    return f'{sentence} The other designs can split a "{column}" between the arms.'


def about_ranking(ranking: DesignComparison) -> str:
    if column := ranking.plans[YOURS].cluster_column:
        return _about_groups(ranking, column)
    best, phrase = ranking.ranked[0], subject(ranking)
    name = f'"{ranking_label(ranking, best)}"'
    if not ranking.has_interval(best):
        return f"No design here is random enough to give a confidence interval for {phrase}."
    if not ranking.has_interval(YOURS):
        return (
            f"Your design gives no confidence interval for {phrase}. Of the designs that do, {name} is"
            f" the most precise."
        )
    if best == YOURS:
        return f"Of the designs that give a confidence interval, yours estimates {phrase} most precisely."
    # A lead that is within the estimates' own error is no reason to name another design.
    as_good = [each for each in ranking.ranked if ranking.size(best) < NOTABLE * ranking.size(each)]
    if YOURS in as_good:
        return f"Your design estimates {phrase} about as precisely as the best one here, {name}."
    if "patches" in as_good and ranking.has_interval("patches"):
        best = "patches"
    return (
        f'"{ranking_label(ranking, best)}" estimates {phrase} more precisely than your design: its margin of'
        f" error is {margin_text(ranking, best, unit=' standard deviations')}, against"
        f" {margin_text(ranking, YOURS, unit='')}."
    )


def ranking_table(ranking: DesignComparison, comparison: Comparison) -> pd.DataFrame:
    rows = []
    for design in ranking.ranked:
        row = {"Design": ranking_label(ranking, design)}
        for name, effect in ESTIMANDS.items():
            row[f"Effective sample size: {effect.label.lower()}"] = rounded_size(ranking.size(design, name))
        row["Effective number of clusters"] = rounded_size(ranking.effective_clusters(design))
        drawn = role(ranking.plans[design])
        row["Relative τ"] = (
            "–" if design in (ORDINARY, RECOMMENDED) else from_log(comparison.log_tau_ratio(drawn))
        )
        rows.append(row)
    return pd.DataFrame(rows)
