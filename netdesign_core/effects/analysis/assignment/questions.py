"""The questions that an assignment raises when it does not look like its description."""

from dataclasses import replace

import numpy as np
import pandas as pd

from netdesign_core.design.arrays import Arms, Groups, Mask
from netdesign_core.design.criteria.effective_clusters import FEWEST_CLUSTERS, count_clusters, unit_weights
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.effects.analysis.assignment.doubts import Doubt, columns_that_explain
from netdesign_core.effects.analysis.assignment.mechanism import AssignmentMechanism
from netdesign_core.effects.analysis.assignment.randomisation import Permutation
from netdesign_core.effects.analysis.inputs.results import Results
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.analysis.timing import OtherColumns
from netdesign_core.errors import Answers, Caution, Question
from netdesign_core.runner import Runner
from netdesign_core.seeds import stream
from netdesign_core.tables import Column
from netdesign_core.wording import counted, number

_ONE_BY_ONE = ("Units were randomised one by one", {"design": "complete"})
_FEWEST_GROUPS = 6  # With fewer, a two-stage trial would get no interval.
_STRATA_COST = "which gives up the comparison between the groups"


def as_groups(column: Column) -> Groups:
    """A unit with a blank is a group of its own."""
    return np.where(column.is_blank, len(column.labels) + np.arange(len(column.codes)), column.codes)


def is_nested(groups: Groups, labels: Groups) -> bool:
    return bool(pd.Series(labels).groupby(groups).nunique().max() == 1)


def usual_arms(described: Permutation, groups: Groups) -> Arms:
    """Returns for each unit the commonest arm in its group."""
    counts = np.zeros((groups.max() + 1, described.arms.max() + 1), int)
    np.add.at(counts, (groups[described.movable], described.arms[described.movable]), 1)
    return np.where(described.movable, counts.argmax(axis=1)[groups], described.arms).astype(np.int8)


def about_group_sizes(results: Results, whole_groups: Permutation) -> list[Caution]:
    """A permutation test of whether the groups are larger in one arm, at 1%."""
    members, group_of_unit = whole_groups.draws_as_one
    sizes, arms = np.bincount(group_of_unit), whole_groups.arms[members]
    draws = np.vstack([arms, arms[whole_groups.order(999, stream(0, "group sizes"))]])
    members_of = draws[:, None] == np.arange(len(results.arm_names))[:, None]
    if not members_of[0].any(axis=1).all():
        return []
    means = (members_of @ sizes) / members_of.sum(axis=2)
    gaps = np.ptp(means, axis=1)
    if (gaps >= gaps[0] - 1e-9).mean() > 0.01:
        return []
    largest, smallest = (
        f'{number(means[0, arm])} in arm "{results.arm_names[arm]}"'
        for arm in (means[0].argmax(), means[0].argmin())
    )
    return [
        Caution(
            f"The group sizes differ between the arms by more than chance allows: the mean size is {largest},"
            f" against {smallest}. If people were recruited after their group's arm was known, the arms may"
            " hold different kinds of people, which would bias the estimate."
        )
    ]


def about_links(mechanism: AssignmentMechanism, seen: float, usual: float) -> Question:
    fact = (
        f"{seen:.1%} of the links join two arms, which is too far from the {usual:.1%} of"
        f" {mechanism.description} to be chance."
    )
    if not mechanism.is_assumed:
        doubt = (
            f"Was it assigned as you describe? {fact} Arms that were changed, or rows that were copied,"
            f" do that too."
        )
        return Question(doubt, "Check --design, --cluster and --strata.")
    cure = (
        "Say how it was assigned: --cluster COL if whole groups were, with --saturation COL if each was"
        " drawn a share to treat, --strata COL if it was randomised within groups, or --design complete if"
        " none of these."
    )
    doubt = f"How was this trial assigned? {fact} If it was designed here, analyse its saved study."
    return Question(doubt, cure, (_ONE_BY_ONE,))


def about_moved(results: Results, options: AnalysisOptions, moved: Mask) -> str:
    fact = (
        f'Within "{options.cluster}", {counted(int(moved.sum()), "unit")} had another arm than the rest of'
        f" their group: {results.listed(moved)}. Their recorded arms were kept."
    )
    if options.arms_as_typed:
        return fact
    doubt = (
        f"Did some people move between groups after the draw? {fact} Someone who moved belongs to the group"
        " and the arm that they were assigned."
    )
    cure = "Correct the table, or if these are their assigned arms, give --arms-as-typed."
    return Question(doubt, cure, (("These are their assigned arms", {"arms_as_typed": True}),))


def about_mixed_groups(others: OtherColumns) -> Question:
    results, options, name = others.results, others.options, str(others.options.cluster)
    singly = Permutation(results.network, results.arms, results.in_trial)
    stages = _two_stages(columns_that_explain(singly, others.possible_causes), others)
    cure, answers = _offer_two_stages(stages)
    within = {"cluster": None, "design": None, "strata": (*options.strata, name)}
    return Question(
        f'How were the groups of "{name}" assigned? Many hold more than one arm, so they were not assigned'
        f" whole.",
        f"{cure} If the shares were fixed, and units were randomised within each group, give --strata"
        f' "{name}" in place of --cluster, {_STRATA_COST}.',
        (*answers, (f"Units were randomised within each {name}", within)),
    )


def about_column(
    mechanism: AssignmentMechanism, described: Permutation, explaining: list[Doubt], others: OtherColumns
) -> AssignmentMechanism:
    """Asks about the first of the columns that explain the arms."""
    doubt = explaining[0]
    if doubt.is_banded or not doubt.whole:
        return replace(mechanism, notes=(_about_shares(mechanism, explaining, others), *mechanism.notes))
    name, results, usual = doubt.column.name, others.results, usual_arms(described, doubt.groups)
    as_whole = Permutation(results.network, usual, described.movable, doubt.groups)
    plain = Regression(results.network, len(results.arm_names), None)
    too_few = count_clusters(unit_weights(plain, as_whole.sample(Runner()))).max() < FEWEST_CLUSTERS
    almost = "almost " if (usual != described.arms).any() else ""
    fact = f"its {doubt.shares.shape[1]:,} groups have {almost}one arm each"
    opening = f'Were whole groups of "{name}" assigned? In this trial {fact}.'
    cure = f'If so, say so with --cluster "{name}".'
    answers: Answers = ((f"Each {name} was assigned whole", {"cluster": name}),)
    if too_few:
        opening = (
            f'The arm and "{name}" cannot be told apart: {fact}, so whatever else differs between them looks'
            " like an effect. Were they assigned whole?"
        )
        later, if_later = others.if_later(doubt.column)
        cure, answers = f"{cure} {later}", (*answers, *if_later)
    notes = (Question(opening, cure, answers), *mechanism.notes)
    return replace(mechanism, notes=notes, clusters=doubt.groups, confounded_with=name if too_few else "")


def _about_shares(mechanism: AssignmentMechanism, explaining: list[Doubt], others: OtherColumns) -> Question:
    results, options = others.results, others.options
    stages = None if options.cluster else _two_stages(explaining, others)
    doubt = stages[1] if stages else explaining[0]
    name, arm = doubt.column.name, 1 + int(np.ptp(doubt.shares[1:], axis=1).argmax())
    fact = (
        f"Among its {'bands' if doubt.is_banded else 'groups'}, {doubt.shares[arm].min():.0%} to"
        f' {doubt.shares[arm].max():.0%} are in arm "{results.arm_names[arm]}", which chance does not'
        f" explain."
    )
    later, answers = ("", ()) if stages else others.if_later(doubt.column)
    opening, cures = f'Did the chance of treatment depend on "{name}"? {fact}', [later]
    said = None if stages else others.yes_or_no(doubt.column)
    if later:
        opening = f'When was "{name}" measured, and did the chance of treatment depend on it? {fact}'
    if stages:
        opening = (
            f'Were the shares treated drawn at random for each "{stages[0]}", as in a two-stage trial?'
            f' The share differs by "{name}". {fact} Fixed shares make them strata, {_STRATA_COST}.'
        )
    if doubt.is_banded:
        cures.append("Only if it was known before the draw, give --strata a column of those bands.")
    else:
        if not options.cluster and (said is None or not later):
            offer, two_stages = _offer_two_stages(stages)
            cures, answers = [*cures, offer], (*answers, *two_stages)
        cures.append(
            f'Only if each had its share fixed before the draw, give --strata "{name}", {_STRATA_COST}.'
        )
        answers += ((f"The share was fixed beforehand for each {name}", {"strata": (*options.strata, name)}),)
    if said is not None and not results.arms[said == 0].any():
        cures.append(f'If it says who was in the trial, give --eligible "{name}".')
        answers = ((f"{name} says who was in the trial", {"eligible": name}), *answers)
    if mechanism.is_assumed:
        cures.append("If units were simply randomised one by one, give --design complete.")
        answers = (*answers, _ONE_BY_ONE)
    else:
        opening = f"Was it assigned as you describe? {opening}"
    return Question(opening, " ".join(filter(None, cures)), answers)


def _two_stages(explaining: list[Doubt], others: OtherColumns) -> tuple[str, Doubt] | None:
    """Returns the column of groups and the column of saturations that a two-stage trial could have had."""
    inside, named = others.results.in_trial, others.results.found(others.options.cluster)
    counts = {column: len(np.unique(as_groups(column)[inside])) for column in others.possible_causes}
    groupings = [
        column
        for column in sorted(counts, key=counts.__getitem__)
        if _FEWEST_GROUPS <= counts[column] <= inside.sum() / 2 and (not named or column.name in named)
    ]
    if len(others.results.arm_names) > 2:
        return None
    labels = sorted(
        (doubt for doubt in explaining if not doubt.is_banded), key=lambda doubt: doubt.shares.shape[1]
    )
    for doubt in labels:
        for column in groupings:
            is_finer = counts[column] >= 2 * doubt.shares.shape[1]
            if is_finer and is_nested(as_groups(column)[inside], doubt.groups[inside]):
                return column.name, doubt
    # With no column of saturations, each group's own share stands for its saturation.
    return next(((doubt.column.name, doubt) for doubt in labels if doubt.column in groupings), None)


def _offer_two_stages(stages: tuple[str, Doubt] | None) -> tuple[str, Answers]:
    if stages is None:
        return (
            "If groups were drawn their shares at random, name both columns with --cluster and --saturation.",
            (),
        )
    groups, saturation = stages[0], stages[1].column.name
    cure = f'If the shares were drawn at random, give --cluster "{groups}" --saturation "{saturation}".'
    label = f"Each {groups}'s share was drawn at random"
    return cure, ((label, {"cluster": groups, "saturation": saturation, "design": None}),)
