"""For a board: what changed, for whom, and how surely."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from netdesign_core.charts.analysis import effects_plot, outcome_by_saturation
from netdesign_core.effects.analysis.model import Analysis
from netdesign_core.report.blocks import Block, Bullets, Cards, Chart, Section, Table, Text, notes
from netdesign_core.report.brief import Brief
from netdesign_core.report.sections.participants import about_participants
from netdesign_core.text import findings, trial_tables
from netdesign_core.wording import counted

_MOST_HEADLINES, _MOST_WARNINGS = 3, 2
_ABOUT = {
    "compliers": findings.about_compliers,
    "subgroups": findings.about_subgroups,
    "outsiders": findings.about_outsiders,
}


def treated_arms(analysis: Analysis) -> range:
    return range(1, len(analysis.results.arm_names))


def estimates_table(brief: Brief, name: str, frame: pd.DataFrame) -> Table:
    """A slide has no room for standard errors, nor for a column that says the same in every row."""
    if brief.on_slides:
        words = frame.columns[: trial_tables.text_columns(frame)]
        alike = [column for column in words if frame[column].nunique() == 1 < len(frame)]
        frame = frame.drop(columns=[*alike, "Standard error"])
    return Table(name, frame, trial_tables.text_columns(frame))


def warnings(brief: Brief) -> list[str]:
    """All that could undo the result."""
    analysis, design = brief.analysis, brief.trial.design_run
    found = list(analysis.warnings)
    if analysis.results.matches_poorly and analysis.results.network.n_edges and not brief.trial.simulated:
        found.insert(0, "Over a quarter of the units in the results have no link.")
    if design:  # After its first sentence, each warning is advice for before the trial.
        found += [re.split(r"(?<=\.) (?=[A-Z])", warning)[0] for warning in brief.figures.warnings()]
    return [brief.for_readers(note) for note in found]


def what_changed(brief: Brief) -> Section:
    analysis, arms = brief.analysis, treated_arms(brief.analysis)
    doubts = warnings(brief)
    if len(doubts) > _MOST_WARNINGS + 1:
        more = counted(len(doubts) - _MOST_WARNINGS, "more caution")
        doubts[_MOST_WARNINGS:] = [f'The report has {more}, under "Limits and cautions".']
    blocks: list[Block] = []
    if len(arms) > _MOST_HEADLINES:
        lead = f'{len(arms)} treatments were compared with control on "{analysis.results.primary}".'
        rows = findings.all_effects(analysis)
        is_planned = (rows["estimand"] == analysis.estimand) & (rows["outcome"] == analysis.results.primary)
        blocks.append(estimates_table(brief, "Planned effect", trial_tables.effects(analysis)[is_planned]))
    else:
        lead = " ".join(findings.headline(analysis, arm) for arm in arms)
        if len(arms) == 1 and brief.has_spillover:
            blocks.append(Cards(trial_tables.effect_cards(analysis)))
        blocks.append(
            Chart("effects", effects_plot(analysis, brief.height(200 if brief.has_spillover else 130, 340)))
        )
    title = "What changed (simulated, not from a real trial)" if brief.trial.simulated else "What changed"
    return Section(title, lead, blocks, warnings=doubts)


def for_whom(brief: Brief) -> Section:
    analysis, arms = brief.analysis, treated_arms(brief.analysis)
    about = (findings.about_outcomes, *_ABOUT.values()) if len(arms) <= _MOST_HEADLINES else ()
    sentences = [sentence for each in about for arm in arms if (sentence := each(analysis, arm))]
    counts = {"Arm": brief.arm_labels, "Randomised": analysis.flow["randomised"].tolist()}
    means = trial_tables.arms(analysis).drop(columns=["Arm", "Units", "Randomised"], errors="ignore")
    table = pd.concat([pd.DataFrame(counts, dtype=object), means], axis=1)
    blocks: list[Block] = [Text(about_participants(brief)), Table("Arms", table)]
    return Section("For whom", "", [*blocks, Bullets(sentences)] if sentences else blocks)


def how_surely(brief: Brief) -> Section:
    analysis, design = brief.analysis, brief.trial.design_run
    planned = analysis.effects[analysis.effects["estimand"] == analysis.estimand]
    items = ["This trial gives no confidence interval for its planned effect, so chance cannot be ruled out."]
    if planned["low"].notna().any():
        items = [
            "A 95% confidence interval holds the effects that fit the data. Where it includes 0, the result"
            " is not statistically significant, which does not show that there is no effect."
        ]
    if design is None:
        items.append("The arms were assigned elsewhere, so the result holds only if they were random.")
    elif design.plan.method_class.searches:
        items.append("A computer search chose the arms, so they may have differed before the trial.")
    else:
        items.append(f"The arms were drawn by {design.plan.method_class.phrase}.")
    if brief.has_spillover:
        items.append(
            "The total effect and the spillover come from a model, in which spillover grows in step with the"
            " treated neighbours. The difference in means needs no such model."
        )
    shares = analysis.estimation.mechanism.saturations
    if shares is not None and (np.nanmin(shares) > 0 or np.nanmax(shares) < 1):
        items.append("The total effect extrapolates beyond the shares of each group that were treated.")
    return Section("How surely", "", [Bullets(items)])


def further(name: str, brief: Brief) -> Section:
    """One of the tables of `trial_tables.further_tables`. A slide keeps to the primary outcome."""
    analysis = brief.analysis
    title, frame = trial_tables.further_tables(analysis)[name]
    rows = getattr(analysis, name).loc[frame.index]
    is_shown = (rows["outcome"] == analysis.results.primary) | (not brief.on_slides)
    key = ""
    if name == "subgroups" and rows["estimand"].nunique() > 1:
        is_shown &= rows["estimand"] == analysis.estimand
        key = f"This is the {findings.EFFECT_LABELS[analysis.estimand].lower()}. The workbook has the others."
    table = replace(estimates_table(brief, name.capitalize(), frame[is_shown]), in_full=frame)
    if name == "saturations":
        chart = Chart(name, outcome_by_saturation(analysis, brief.height(220, 280)))
        return Section(title, "", [chart, table])
    sentence = _ABOUT[name](analysis, 1) if len(treated_arms(analysis)) == 1 else ""
    return Section(title, sentence, [table, *notes(key)])


def every_outcome(brief: Brief) -> Section:
    analysis = brief.analysis
    frame, arms = trial_tables.effects(analysis), treated_arms(analysis)
    if brief.on_slides:
        rows = findings.all_effects(analysis)
        frame = frame[rows["estimand"] == analysis.estimand]
    lead = " ".join(filter(None, (findings.about_outcomes(analysis, arm) for arm in arms[:_MOST_HEADLINES])))
    sentences = findings.findings(analysis)[1:]
    details = [Bullets(sentences)] if sentences and len(arms) == 1 else []
    return Section(
        "Every outcome",
        lead,
        [estimates_table(brief, "Effects", frame)],
        [*details, *notes(findings.about_test(analysis))],
    )
