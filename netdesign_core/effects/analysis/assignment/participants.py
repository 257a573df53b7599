"""Who was randomised, and to which arm: by the issued design, or else by the table of results."""

from dataclasses import replace

import numpy as np

from netdesign_core.effects.analysis.arm_match import with_issued_labels
from netdesign_core.effects.analysis.assignment.randomisation import OwnDesign
from netdesign_core.effects.analysis.inputs.results import Results
from netdesign_core.effects.analysis.inputs.unit_rows import MOST_LISTED
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.errors import Answers, Question
from netdesign_core.tables import Table
from netdesign_core.tables.log import quoted
from netdesign_core.wording import counted, listed


def as_assigned(trial: Trial, notes: list[str]) -> OwnDesign | None:
    """Returns the trial's design with the results that follow it, and asks about any arms that do not."""
    design, match, results, column = trial.design, trial.match, trial.results, trial.options.arm
    if design is None or match is None:
        notes += missing_study(trial.table)
        return None
    if match.verdict == "foreign":
        doubt = (
            f'Are these the results of this study? The arms in "{column}" are not those of its saved'
            " assignment, so the trial was analysed as one made elsewhere."
        )
        notes.append(Question(doubt, "Check the study, and the column named by --arm."))
        return None
    numbers = match.numbers
    if match.is_swapped and not trial.options.arms_as_typed:
        names = trial.design_arm_names
        pairs = [f'"{results.labels[own]}" for {name}' for own, name in zip(numbers, names, strict=True)]
        doubt = (
            f'Are the labels in "{column}" swapped? Against the study, the table has'
            f" {listed(pairs, most=10)}. The study's own assignment was used."
        )
        cure = "If the treatments really were given as the table says, give --arms-as-typed."
        notes.append(Question(doubt, cure, (("They were given as the table says", {"arms_as_typed": True}),)))
        results, numbers = with_issued_labels(results, match, names), np.sort(numbers)
    if len(match.changed):
        units = listed(results.network.units[match.changed].tolist(), most=MOST_LISTED)
        doubt = (
            f"Were arms changed after the draw? {counted(len(match.changed), 'unit')} had another arm in the"
            f" saved assignment: {units}. The table's arms were used, but people who did not take their"
            " treatment belong in their assigned arm."
        )
        notes.append(Question(doubt, "Put it back, or name the column that holds it with --arm."))
    own = OwnDesign(design, results, match.places, numbers)
    return replace(own, results=_with_issued_arms(own, notes))


def _with_issued_arms(own: OwnDesign, notes: list[str]) -> Results:
    """The design says who was randomised, and gives an arm to those for whom the table has none."""
    results, randomised = own.results, own.placed(own.design.eligible, False)
    late, unlisted = results.in_trial & ~own.covers, randomised & ~results.in_trial
    in_trial = randomised | late
    for units, fact in (
        (late, "had an arm that the design did not draw, which was held fixed"),
        (unlisted & ~results.has_row, "of the network had no row, and keep their assigned arms"),
        (unlisted & results.has_row, "had no arm in the table, and keep their assigned arms"),
        (~in_trial & ~own.covers, "joined after the draw, and count as outside the trial"),
    ):
        if units.any():
            notes.append(f"{counted(int(units.sum()), 'unit')} {fact}: {results.listed(units)}.")
    if (treated := ~in_trial & (results.arms != own.numbers[0]) & results.in_trial).any():
        doubt = (
            f"Was anyone treated outside the trial? The design left out {counted(int(treated.sum()), 'unit')}"
            f" with a treatment in the table: {results.listed(treated)}. They were counted as untreated."
        )
        notes.append(Question(doubt, "Check the column named by --arm."))
    arms = (np.where(results.in_trial, results.arms, own.arms) * in_trial).astype(np.int8)
    return replace(results, network=results.network.with_eligible(in_trial), in_trial=in_trial, arms=arms)


def as_recorded(results: Results, options: AnalysisOptions, notes: list[str]) -> Results:
    """For a trial made elsewhere, in which a unit with no arm is outside the trial."""
    outside = ~results.in_trial
    if not outside.any():
        return results
    lost = "If they were randomised and then lost, add their rows, with their arms and blank outcomes."
    if results.said_eligible is None:
        named = f", or had {quoted(results.outside_labels)} for one" if results.outside_labels else ""
        doubt = (
            "Were the units with no arm never randomised, or were they lost? They were taken to be outside"
            f" the trial. {lost} In {results.table.name}, {counted(int(outside.sum()), 'unit')} of the"
            f" network had no row or no arm{named}: {results.listed(outside, most=8)}."
        )
        cure = f'If they were never randomised, give --eligible "{options.arm}", or a yes or no column.'
        answers: Answers = (("They were never randomised", {"eligible": options.arm}),)
        if results.outside_labels:
            cure += " If that label is an arm of its own, give --arms-as-typed."
            answers += ((f"{results.outside_labels[0]} is an arm of its own", {"arms_as_typed": True}),)
        notes.append(Question(doubt, cure, answers))
    elif (unknown := outside & results.said_eligible).any():
        doubt = (
            "Which arms did the missing units get? They were taken to be outside the trial, which biases the"
            f' spillover. {lost} By "{options.eligible}", {counted(int(unknown.sum()), "unit")} with no arm'
            f" were in the trial: {results.listed(unknown)}."
        )
        notes.append(Question(doubt, "Or correct the column named by --eligible."))
    else:
        notes.append(
            f"{counted(int(outside.sum()), 'unit')} were outside the trial, and passed no treatment on."
        )
    return replace(results, network=results.network.with_eligible(results.in_trial))


def missing_study(table: Table) -> list[Question]:
    """Returns the question for a field workbook that has come without the design that it records."""
    if not table.record:
        return []
    doubt = (
        f"Where is the study that made {table.name}? It is a field workbook, which holds no links, and"
        " this network does not give its assignment. Open the saved study, or the network file and any table"
        " of units exactly as they were when it was drawn."
    )
    return [Question(doubt, "Give STUDY.netdesign in place of the network's file.")]
