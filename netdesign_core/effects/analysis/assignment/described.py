"""The mechanism of a trial made elsewhere, as the user describes it, and checked against its arms."""

from dataclasses import replace

import numpy as np
import pandas as pd

from netdesign_core.design.arrays import Mask
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.design.methods import METHODS
from netdesign_core.design.whole_groups import holds_its_links
from netdesign_core.effects.analysis.assignment import doubts, questions
from netdesign_core.effects.analysis.assignment.mechanism import AssignmentMechanism
from netdesign_core.effects.analysis.assignment.randomisation import Permutation, TwoStage
from netdesign_core.effects.analysis.inputs.results import Results
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.analysis.timing import OtherColumns
from netdesign_core.errors import InputError, Question
from netdesign_core.tables import typed_column
from netdesign_core.tables.log import quoted

_DOUBTED = "The assignment does not look like its description."
_MOST_MOVED = 0.1


def mechanism_from_options(others: OtherColumns) -> AssignmentMechanism:
    results, options = others.results, others.options
    described, n_arms = _as_described(results, options), len(results.arm_names)
    chances = None if described.strata is None else described.chances(n_arms)
    mechanism = AssignmentMechanism(
        described,
        Regression(results.network, n_arms, strata=described.strata, chances=chances),
        _description(options),
        clusters=described.clusters,
        is_assumed=not (options.design or options.cluster or options.strata),
        saturations=described.shares if isinstance(described, TwoStage) else None,
    )
    moved = None if options.saturation else _moved(described)
    if described.clusters is not None and moved is not None:
        as_drawn = replace(described, arms=questions.usual_arms(described, described.clusters))
        is_cluster_trial = holds_its_links(results.network, results.in_trial, described.clusters)
        mechanism = replace(
            mechanism,
            is_cluster_trial=is_cluster_trial,
            notes=tuple(questions.about_group_sizes(results, as_drawn)),
        )
    if (obstacles := _why_not_redrawable(described, others, moved)) is None:
        return _checked(mechanism, described, others)

    mechanism = replace(mechanism, randomisation=None, is_known=False, notes=(*obstacles, *mechanism.notes))
    # Whatever drew the arms, a column that all but decides them is the first thing to know.
    singly = Permutation(results.network, results.arms, results.in_trial)
    named = [typed_column(results.texts(options.cluster))] if options.cluster else others.possible_causes
    for doubt in doubts.columns_that_explain(singly, named)[:1]:
        if (doubted := questions.about_column(mechanism, singly, [doubt], others)).confounded_with:
            return doubted
    return mechanism


def _description(options: AnalysisOptions) -> str:
    how = "complete randomisation"
    if options.cluster:
        kind = "two-stage randomisation" if options.saturation else "cluster randomisation"
        how = f'{kind} by "{options.cluster}"'
    return f"{how} within {quoted(options.strata)}" if options.strata else how


def _as_described(results: Results, options: AnalysisOptions) -> Permutation:
    strata = results.groups(*options.strata) if options.strata else None
    clusters = questions.as_groups(typed_column(results.texts(options.cluster))) if options.cluster else None
    parts = (results.network, results.arms, results.in_trial, clusters, strata)
    if options.saturation is None:
        return Permutation(*parts)
    if clusters is None:
        raise InputError(
            "A two-stage trial draws a share for each group. Name the groups' column too (--cluster)."
        )
    if len(results.arm_names) > 2:
        raise InputError(
            f'A two-stage trial has two arms, and "{options.arm}" has {len(results.arm_names)}. Merge the'
            f" treatments, or leave out the saturation (--saturation)."
        )
    column, inside = typed_column(results.texts(options.saturation)), results.in_trial
    if column.is_blank[inside].any():
        raise InputError(
            f'"{column.name}" is blank for {results.listed(column.is_blank & inside)}. Fill it in.'
        )
    if not questions.is_nested(clusters[inside], column.codes[inside]):
        raise InputError(
            f'"{column.name}" differs within some groups of "{options.cluster}", so it is not their'
            " saturation. Pick the column that gives each group's share, or give groups of one name"
            " different names."
        )
    shares = pd.Series(results.arms[inside]).groupby(column.codes[inside]).mean()
    return TwoStage(*parts, shares=np.where(inside, shares.reindex(column.codes), np.nan))


def _moved(described: Permutation) -> Mask | None:
    """The few units with another arm than their group. None unless whole groups were plainly assigned."""
    if described.clusters is None:
        return None
    usual, inside = questions.usual_arms(described, described.clusters), described.movable
    moved, has_every_arm = usual != described.arms, set(usual[inside]) == set(described.arms[inside])
    return moved if has_every_arm and moved[inside].mean() <= _MOST_MOVED else None


def _why_not_redrawable(described: Permutation, others: OtherColumns, moved: Mask | None) -> list[str] | None:
    """Returns None if it can be redrawn, and otherwise what to say."""
    results, options = others.results, others.options
    method = METHODS.get(options.design or "")
    if method and not method.can_be_permuted:
        doubt = f"Where is the study that made this trial? Without it, {method.phrase} cannot be repeated."
        return [Question(doubt, "Analyse the saved study (STUDY.netdesign) in place of the network's file.")]
    if described.clusters is None:
        asked = Question("Which groups were assigned whole?", "Name their column with --cluster.")
        return [asked] if method and method.assigns_groups else None
    if not options.saturation and not described.keeps_clusters_whole:
        if moved is None:
            return [questions.about_mixed_groups(others)]
        return [questions.about_moved(results, options, moved)]
    if len(described.draws_as_one[0]) > len(set(described.clusters[described.movable])):
        raise InputError(
            f'Some groups of "{options.cluster}" lie in more than one stratum. A group that was randomised'
            " belongs to one: give groups in different strata different names, or drop --strata."
        )
    return None


def _checked(
    mechanism: AssignmentMechanism, described: Permutation, others: OtherColumns
) -> AssignmentMechanism:
    options, columns = others.options, others.possible_causes
    if options.saturation:  # Lost rows make the groups' shares vary more than any draw would.
        given = others.results.found(options.cluster, options.saturation)
        columns = [column for column in columns if column.name not in given]
    checks_links = others.results.network.n_edges and not (options.saturation or mechanism.is_cluster_trial)
    if explaining := doubts.columns_that_explain(described, columns):
        mechanism = questions.about_column(mechanism, described, explaining, others)
    elif checks_links and (links := doubts.links_look_unusual(described, mechanism.is_assumed)):
        mechanism = replace(mechanism, notes=(questions.about_links(mechanism, *links), *mechanism.notes))
    else:
        return mechanism
    return replace(mechanism, is_known=not mechanism.is_assumed, rough_because=_DOUBTED)
