"""Who was in the trial, and what became of them: a CONSORT-style flow."""

import numpy as np

from netdesign_core.report.blocks import Flow, Section, Table, notes
from netdesign_core.report.brief import Brief
from netdesign_core.wording import counted

_MOST_BRANCHES, _MOST_SATURATIONS = 4, 5
_COLUMNS = {
    "randomised": "Randomised",
    "with_row": "With a row in the results",
    "with_outcome": "With the primary outcome",
    "analysed": "Analysed",
}


def _groups(brief: Brief) -> tuple[str, np.ndarray] | None:
    """The column whose groups were randomised, and each unit's group."""
    design, clusters = brief.trial.design_run, brief.analysis.estimation.mechanism.clusters
    column = design.plan.cluster_column if design else brief.trial.options.cluster
    return (column, clusters) if column and clusters is not None else None


def _in_groups(brief: Brief, units: np.ndarray) -> str:
    if (groups := _groups(brief)) is None:
        return ""
    return f", in {counted(len(np.unique(groups[1][units])), 'group')}"


def _by_saturation(brief: Brief) -> list[str]:
    """The first stage of a two-stage trial, whose groups are then in both arms."""
    analysis, shares = brief.analysis, brief.analysis.estimation.mechanism.saturations
    if shares is None:
        return []
    if len(drawn := np.unique(shares[analysis.results.in_trial])) > _MOST_SATURATIONS:
        return ["Each group was drawn a share to treat"]
    members = {share: analysis.results.in_trial & (shares == share) for share in drawn}
    return [
        f"With {share:.0%} treated: {units.sum():,}{_in_groups(brief, units)}"
        for share, units in members.items()
    ]


def about_participants(brief: Brief) -> str:
    results, counts = brief.analysis.results, brief.analysis.flow
    randomised, analysed = (int(counts[name].sum()) for name in ("randomised", "analysed"))
    groups = _groups(brief)
    within = f'{_in_groups(brief, results.in_trial)} of "{groups[0]}"' if groups else ""
    how_many = "All of the units" if analysed == randomised else f"Of those, {analysed:,}"
    size = f"The trial had {counted(randomised, 'unit')}{within}."
    return f'{size} {how_many} were analysed for "{results.primary}".'


def flow(brief: Brief) -> Section:
    analysis = brief.analysis
    results, counts = analysis.results, analysis.flow
    labels, randomised = brief.arm_labels, int(counts["randomised"].sum())
    frame = counts[list(_COLUMNS)].rename(columns=_COLUMNS).astype(object)
    frame.insert(0, "Arm", labels)
    table = Table("Participants", frame)
    stem = [[f"Randomised: {randomised:,}{_in_groups(brief, results.in_trial)}"]]
    if outside := results.network.n_units - randomised:
        stem.insert(0, [f"In the data: {results.network.n_units:,}", f"Not in the trial: {outside:,}"])
    by_saturation = _by_saturation(brief)
    stem[-1] += by_saturation
    branches = []
    for row, label in zip(counts.itertuples(), labels, strict=True):
        members = results.in_trial & (results.arms == row.arm)
        losses = {
            "No row in the results": row.randomised - row.with_row,
            "No outcome": row.with_row - row.with_outcome,
            "No baseline": row.with_outcome - row.analysed,
        }
        allocated, analysed = (
            "" if by_saturation else _in_groups(brief, units)
            for units in (members, members & results.observed)
        )
        reasons = [f"{reason}: {count:,}" for reason, count in losses.items() if count]
        branches.append(
            [
                [label, f"Allocated: {row.randomised:,}{allocated}"],
                [f"Lost or left out: {row.randomised - row.analysed:,}", *reasons],
                [f"Analysed: {row.analysed:,}{analysed}"],
            ]
        )
    left_out = "; ".join(f"{reason} ({count:,})" for reason, count in analysis.left_out.items())
    details = notes(f"Rows of the results were left out for these reasons: {left_out}.") if left_out else []
    diagram = Flow(stem, branches, table) if len(branches) <= _MOST_BRANCHES else table
    return Section("Flow of participants", about_participants(brief), [diagram], details)
