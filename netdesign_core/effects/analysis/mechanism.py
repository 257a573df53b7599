"""How a trial was assigned: by its design, by the user's description, or by an assumption that is checked."""

from dataclasses import dataclass, replace

import numpy as np

from netdesign_core.design.arrays import Groups
from netdesign_core.design.criteria.effective_clusters import FEWEST_CLUSTERS, count_clusters, unit_weights
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.design.methods import METHODS
from netdesign_core.effects.analysis import doubts
from netdesign_core.effects.analysis.arm_match import with_issued_labels
from netdesign_core.effects.analysis.inputs.results import MOST_LISTED, Results
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.analysis.randomisation import OwnDesign, Permutation
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.errors import Answers, InputError, Question
from netdesign_core.runner import Runner
from netdesign_core.tables import Column, Table, typed_column
from netdesign_core.tables.log import quoted
from netdesign_core.wording import counted, listed

_HOW_TO_ANSWER = (
    "Say how it was assigned: --cluster COL if whole groups were, --strata COL if it was drawn within groups,"
    " or --design complete if neither."
)
_ONE_BY_ONE = ("Each unit was drawn by lot", {"design": "complete"})
_DOUBTED = "The assignment does not look like the design that was redrawn."


@dataclass(frozen=True, eq=False)
class AssignmentMechanism:
    randomisation: OwnDesign | Permutation | None  # None if it cannot be redrawn.
    regression: Regression  # With the columns that this way of assigning calls for.
    description: str  # Ends the sentence "The intervals come from 999 redraws of …".
    notes: tuple[str, ...] = ()
    clusters: Groups | None = None  # For cluster errors, where the trial has groups of its own.
    is_known: bool = True  # If not, it is asked about, and cluster errors stand in.
    is_assumed: bool = False
    rough_because: str = ""
    confounded_with: str = ""  # A column whose few groups were assigned whole.

    @property
    def design(self) -> OwnDesign | None:
        return self.randomisation if isinstance(self.randomisation, OwnDesign) else None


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
            f" {listed(pairs, most=10)}."
            " The study's own assignment was used."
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
    if (late := results.in_trial & ~own.covers).any():
        units = listed(results.network.units[late].tolist(), most=MOST_LISTED)
        notes.append(f"The design did not randomise {counted(int(late.sum()), 'unit')} with a row: {units}.")
    return replace(own, results=replace(results, arms=np.where(results.in_trial, results.arms, own.arms)))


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


def mechanism_of_design(own: OwnDesign, options: AnalysisOptions) -> AssignmentMechanism:
    plan, method, regression = own.design.plan, own.design.rule.method, own.regression()
    notes = []
    if options.design not in (None, plan.method) or (options.cluster and own.design.clusters is None):
        notes.append(
            f"The study's own design ({method.phrase}) was redrawn, so --design and --cluster had no effect."
        )
    if options.errors == "hc3":  # These errors go with the plain regression.
        regression = Regression(own.results.network, plan.arms)
    if options.strata:
        named = own.results.groups(*options.strata)
        both = (
            named
            if regression.strata is None
            else named * (int(regression.strata.max()) + 1) + regression.strata
        )
        regression = replace(regression, strata=both)
    rough_because = ""
    if method.searches and plan.goal == "tau":
        rough_because = "On real outcomes, those of the τ design have missed the truth too often."
    elif method.repeats_are_short:
        rough_because = "The redraws of an annealed design are shorter searches than the one that made it."
    clusters = own.as_permutation().clusters
    return AssignmentMechanism(
        own, regression, f"this design ({method.phrase})", tuple(notes), clusters, rough_because=rough_because
    )


def mechanism_from_options(
    results: Results, options: AnalysisOptions, columns: list[Column]
) -> AssignmentMechanism:
    """`columns` are those that the assignment could have depended on."""
    network, n_arms = results.network, len(results.arm_names)
    strata = results.groups(*options.strata) if options.strata else None
    clusters = _clusters(results, options.cluster) if options.cluster else None
    described = Permutation(network, results.arms, results.in_trial, clusters, strata)
    chances = None if strata is None else described.chances(n_arms)
    within = f" within {quoted(options.strata)}" if options.strata else ""
    mechanism = AssignmentMechanism(
        described,
        Regression(network, n_arms, strata=strata, chances=chances),
        (f'whole groups of "{options.cluster}"' if options.cluster else "complete randomisation") + within,
        clusters=clusters,
        is_assumed=not (options.design or options.cluster or options.strata),
    )
    if obstacle := _why_not_redrawable(described, options):
        mechanism = replace(mechanism, randomisation=None, is_known=False, notes=(obstacle,))
        # Whatever drew the arms, a column that all but decides them is the first thing to know.
        singly = Permutation(network, results.arms, results.in_trial)
        named = [typed_column(results.texts(options.cluster))] if options.cluster else []
        for doubt in doubts.columns_that_explain(singly, named or columns)[:1]:
            if (doubted := _doubted_by_column(mechanism, singly, doubt, results)).confounded_with:
                return replace(doubted, notes=(*doubted.notes, *mechanism.notes))
        return mechanism

    explaining = doubts.columns_that_explain(described, columns)
    if explaining:
        mechanism = _doubted_by_column(mechanism, described, explaining[0], results, options.strata)
    elif links := doubts.links_look_unusual(described, mechanism.is_assumed):
        fact = (
            f"{links[0]:.1%} of the links join two arms, which is too far from the {links[1]:.1%} of"
            f" {mechanism.description} to be chance."
        )
        question = Question(
            f"Was it assigned as you describe? {fact} Arms that were changed, or rows that were copied,"
            f" do that too.",
            "Check --design, --cluster and --strata.",
        )
        if mechanism.is_assumed:
            asked = f"How was this trial assigned? {fact} If it was designed here, analyse its saved study."
            question = Question(asked, _HOW_TO_ANSWER, (_ONE_BY_ONE,))
        mechanism = replace(mechanism, notes=(question,))
    else:
        return mechanism
    if mechanism.is_assumed:
        return replace(mechanism, is_known=False, rough_because=_DOUBTED)
    return replace(mechanism, rough_because=_DOUBTED)


def _clusters(results: Results, name: str) -> Groups:
    """A unit with a blank is a cluster of its own."""
    column = typed_column(results.texts(name))
    return np.where(column.is_blank, len(column.labels) + np.arange(len(column.codes)), column.codes)


def _why_not_redrawable(described: Permutation, options: AnalysisOptions) -> Question | None:
    method = METHODS.get(options.design or "")
    if method and not method.can_be_permuted:
        return Question(
            f"Where is the study that made this trial? Without it, {method.phrase} cannot be redrawn.",
            "Analyse the saved study (STUDY.netdesign) in place of the network's file.",
        )
    if options.design == "cluster" and not options.cluster:
        return Question("Which groups were assigned whole?", "Name their column with --cluster.")
    if not described.keeps_clusters_whole:
        within = {"cluster": None, "design": None, "strata": (*options.strata, options.cluster)}
        return Question(
            f'Were whole groups of "{options.cluster}" assigned? Some hold more than one arm.',
            "Check the column named by --cluster; if the trial was drawn within its groups, name it with"
            " --strata.",
            ((f"It was drawn within each {options.cluster}", within),),
        )
    if described.clusters is not None and len(described.lots[0]) > len(
        set(described.clusters[described.movable])
    ):
        raise InputError(
            f'Some groups of "{options.cluster}" lie in more than one stratum. A group that was assigned'
            " whole belongs to one: give groups in different strata different names, or drop --strata."
        )
    return None


def _doubted_by_column(
    mechanism: AssignmentMechanism,
    described: Permutation,
    doubt: doubts.Doubt,
    results: Results,
    strata: tuple[str, ...] = (),
) -> AssignmentMechanism:
    name, count = doubt.column.name, doubt.shares.shape[1]
    if doubt.whole and not doubt.is_banded:
        usual = np.where(described.movable, doubt.shares.argmax(axis=0)[doubt.groups], described.arms)
        as_whole = replace(described, arms=usual.astype(np.int8), clusters=doubt.groups, strata=None)
        plain = Regression(results.network, len(results.arm_names), None)
        too_few = count_clusters(unit_weights(plain, as_whole.sample(Runner()))).max() < FEWEST_CLUSTERS
        almost = "almost " if (usual != described.arms).any() else ""
        fact = f"its {count:,} groups have {almost}one arm each"
        opening = (
            f'The arm and "{name}" cannot be told apart: {fact}, so whatever else differs between them looks'
            " like an effect. Were they assigned whole?"
            if too_few
            else f'Were whole groups of "{name}" assigned? In this trial {fact}.'
        )
        whole = ((f"Each {name} was assigned whole", {"cluster": name}),)
        question = Question(opening, f'If so, say so with --cluster "{name}".', whole)
        return replace(
            mechanism, notes=(question,), clusters=doubt.groups, confounded_with=name if too_few else ""
        )
    arm = 1 + int(np.ptp(doubt.shares[1:], axis=1).argmax())
    shares, parts = doubt.shares[arm], "bands" if doubt.is_banded else "groups"
    cure = "give --strata a column of those bands" if doubt.is_banded else f'say so with --strata "{name}"'
    answers: Answers = ()
    if not doubt.is_banded:
        answers += ((f"It was drawn within each {name}", {"strata": (*strata, name)}),)
    if mechanism.is_assumed:
        answers += (_ONE_BY_ONE,)
    question = Question(
        f'Did the chance of treatment depend on "{name}"? Among its {parts}, {shares.min():.0%} to'
        f' {shares.max():.0%} are in arm "{results.arm_names[arm]}", which chance does not explain.',
        f"If so, {cure}. If it was measured after the draw, take it out of the table, or name the --design.",
        answers,
    )
    return replace(mechanism, notes=(question,))
