"""For a referee: whether the plan was followed, the limits, and the methods. Then the appendix."""

from netdesign_core.charts.analysis import outcome_by_exposure
from netdesign_core.report import methods
from netdesign_core.report.audiences import BOARD
from netdesign_core.report.blocks import Block, Bullets, Chart, Columns, Section, Text, notes
from netdesign_core.report.brief import Brief
from netdesign_core.report.privacy import HIDDEN
from netdesign_core.report.references import cited_in
from netdesign_core.report.sections import results
from netdesign_core.resources import version
from netdesign_core.wording import counted

_MODEL_LIMITS = (
    "Spillover is assumed to come from direct neighbours only, in proportion to the number or share that are"
    " treated. If it needs a threshold or saturates, the estimates can be far off, and their confidence"
    " intervals will not show it.",
    "The network is assumed to be complete and fixed. Missing links make the spillover and the total effect"
    " look smaller.",
)
_INFERENCE_LIMIT = (
    "Confidence intervals from randomisation inference are valid however correlated the outcomes are, but"
    " only if the trial was assigned as described."
)


def _plan_notes(brief: Brief) -> list[str]:
    trial = brief.trial
    return trial.plan.departures(trial.options, trial.table) if trial.plan and trial.design_run else []


def departures(brief: Brief) -> Section:
    trial, study, title = brief.trial, brief.study, "Departures from the plan"
    design, options = trial.design_run, trial.options
    items = []
    if study.design and (design is None or design.arms.tolist() != study.design.arms.tolist()):
        items.append("The trial did not use the assignment that the study's present settings give.")
    if design is None or trial.plan is None:
        why = "The outcomes are simulated" if trial.simulated else "The trial was not planned in netdesign"
        return Section(
            title, "", [Bullets([f"{why}, so there is no plan to check the analysis against.", *items])]
        )
    items += [
        brief.for_readers(note).removesuffix(" Say so when you report it.") for note in _plan_notes(brief)
    ]
    if trial.plan.is_recorded and not trial.plan.outcomes:
        primary = brief.analysis.results.primary
        items.append(f'The plan named no outcome, so "{primary}" was chosen as the primary one afterwards.')
    if trial.match and len(trial.match.changed):
        items.append(
            f"The results put {counted(len(trial.match.changed), 'unit')} in another arm than was assigned."
        )
    if trial.match and trial.match.is_swapped:
        used = "the labels of the results were used" if options.arms_as_typed else "the assignment was used"
        items.append(f"The arms' labels in the results are swapped against the assignment, and {used}.")
    if brief.analysis.errors != "redraw":
        items.append("The confidence intervals do not come from randomisation inference, as was planned.")
    if options.by:
        items.append(f'The subgroups of "{options.by}" are not part of the saved plan.')
    if len(brief.analysis.compliers):
        items.append("The complier effects are not part of the saved plan.")
    none = "None: the arms are those that were assigned, and the analysis follows the study's plan."
    return Section(title, "", [Bullets(items or [none])])


def limits(brief: Brief) -> Section:
    analysis = brief.analysis
    elsewhere = {*analysis.warnings, *analysis.reading_notes, *_plan_notes(brief), analysis.method}
    items = [brief.for_readers(note) for note in analysis.notes if note not in elsewhere]
    if brief.has_spillover:
        items += _MODEL_LIMITS
    if analysis.errors == "redraw":
        items.append(_INFERENCE_LIMIT)
    return Section("Limits and cautions", "", [Bullets(items)], warnings=results.warnings(brief))


def certainty(brief: Brief) -> Section:
    """The last slide."""
    parts = (results.how_surely(brief), departures(brief))
    sides = [[Text(each.title, "label"), *each.blocks] for each in parts]
    return Section("How far to trust it", "", [Columns(sides)])


def model_fit(brief: Brief) -> Section:
    chart = Chart("exposure", outcome_by_exposure(brief.analysis, height=230))
    key = "Dots that leave their line (the model) warn of a wrong shape."
    return Section("Does the model fit the spillover?", "", [chart, *notes(key)])


def methods_and_references(brief: Brief) -> Section:
    study, design = brief.study, brief.study.design_run
    has_results = brief.audience == BOARD
    network = study.network if has_results or design is None else design.network
    sentences = [methods.about_network(network, study.origin)]
    if design:
        sentences.append(methods.about_assignment(design, brief.settings.arm_names))
    else:
        sentences.append("The arms were assigned elsewhere.")
    if has_results:
        sentences.append(methods.about_analysis(brief.trial, brief.analysis))
    sentences.append(f"The figures were computed with netdesign {version()}.")
    references = cited_in(sentences)
    details: list[Block] = [Text("References", "label"), Bullets(references)] if references else []
    fingerprints = notes(methods.about_fingerprints(network, design))
    return Section("Methods", "", [Text(" ".join(sentences)), *fingerprints], details)


def reading_notes(brief: Brief) -> list[str]:
    of_results = brief.analysis.reading_notes if brief.audience == BOARD else ()
    return list(dict.fromkeys([*brief.study.network.notes, *of_results]))


def appendix(brief: Brief) -> Section:
    items = [brief.for_readers(note) for note in reading_notes(brief)]
    # Without what it quoted, a note that counts nothing has nothing left to say.
    shown = [item for item in items if HIDDEN not in item or any(map(str.isdigit, item))]
    hidden = "" if brief.show_names else "Names, and anything quoted from the files, are left out."
    return Section("Appendix: how the files were read", "", [Bullets(shown), *notes(hidden)])
