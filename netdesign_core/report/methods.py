"""The report's methods paragraph and its list of assumptions."""

import hashlib
from collections.abc import Sequence

from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.criteria.noise import CORRELATIONS
from netdesign_core.design.criteria.precision import DEFAULT_EXPOSURE, EXPOSURES
from netdesign_core.design.model import Design
from netdesign_core.design.plan import options_of
from netdesign_core.effects.analysis.assignment.mechanism import is_cluster_design
from netdesign_core.effects.analysis.model import Analysis
from netdesign_core.effects.outcomes import SHAPES
from netdesign_core.options import format_value
from netdesign_core.resources import version
from netdesign_core.study.model import StudyRecord
from netdesign_core.study.settings import Settings
from netdesign_core.tables.log import quoted
from netdesign_core.text.verdicts import about_outsiders
from netdesign_core.wording import counted, listed

LIMITS = (
    (
        "Spillover is assumed to come from direct neighbours only, in proportion to the number or share that"
        " are treated. If it needs a threshold or saturates, the estimates can be far off, and their"
        " confidence intervals will not show it."
    ),
    (
        "The network is assumed to be complete and fixed. Missing links make the spillover and the total"
        " effect look smaller."
    ),
    (
        "Confidence intervals from randomisation inference are valid however correlated neighbours are, but"
        " only if the trial was assigned as described. A design with too few possible assignments gets none."
    ),
    "Margins of error, effective sample sizes and power come from simulated outcomes, and hold as far as"
    " those resemble yours.",
)
_SETTING_NAMES = {"pins": "fixed assignments", "patch_size": "cluster size", "count": "clusters"}


def _about_analysis(study: StudyRecord, analysis: Analysis | None) -> str:
    if study.trial is None or analysis is None:
        plan = study.plan
        outcome = f"Effects on {quoted(plan.outcomes)}" if plan.outcomes else "Effects"
        columns = ["the arm", "the degree", f"the exposure ({EXPOSURES[plan.exposure].label.lower()})"]
        if study.design and is_cluster_design(study.design) and plan.exposure == DEFAULT_EXPOSURE:
            columns = ["the arm"]
        if study.design and study.design.plan.strata:
            columns.append("the strata")
        if plan.is_recorded:
            columns += [f'"{name}"' for name in plan.covariates]
        return (
            f"{outcome} will be estimated by least squares on {listed(columns, most=len(columns))}. The 95%"
            " confidence intervals and p-values will come from randomisation inference under this design."
        )
    options = study.trial.options
    adjusted = [name for name in (options.baseline, *options.covariates, *options.strata) if name]
    adjustment = f", adjusting for {quoted(adjusted)}" if adjusted else ""
    terms = f'the arm ("{options.arm}")'
    if analysis.has_split:
        terms += f", the degree and the exposure ({EXPOSURES[options.exposure].label.lower()})"
    sentences = [f"Least squares was used to regress {quoted(options.outcomes)} on {terms}{adjustment}."]
    if len(options.outcomes) > 1:
        sentences.append("The first outcome is the primary one, and p-values were adjusted by Holm's method.")
    if not analysis.results.in_trial.all():
        sentences.append("Only neighbours who were in the trial count towards the degree and the exposure.")
    return " ".join([*sentences, analysis.method])


def methods_paragraphs(study: StudyRecord, design: Design | None, analysis: Analysis | None) -> list[str]:
    """`design` is the one that the report describes. A trial that was assigned elsewhere has none."""
    network = study.network
    links = "weighted, " if network.use_weights else "unweighted, "
    links += "undirected" if network.direction == "ignore" else f'directed as "{network.direction}"'
    paragraphs = [
        f"The network has {counted(network.n_units, 'unit')} and {counted(network.n_edges, 'link')} ({links};"
        f" SHA-256 fingerprint {network.fingerprint}). This report was made with netdesign {version()}.",
        _about_assignment(design, study.settings.arm_names)
        if design
        else "The arms were assigned elsewhere.",
        _about_analysis(study, analysis),
    ]
    if study.design and (design is None or (design.arms.tolist() != study.design.arms.tolist())):
        paragraphs[1] += " The trial did not use the assignment that the study's present settings give."
    return [*paragraphs, _about_simulations(study.settings)] if design else paragraphs


def _about_assignment(design: Design, arm_names: Sequence[str]) -> str:
    plan, method = design.plan, design.plan.method_class
    used = options_of(plan.method)
    options = {name: getattr(plan, name) for name in used if name not in ("method", "goal", "arms", "seed")}
    options |= {"shares": plan.shares or "equal", "pins": len(plan.pins) or None}
    if not method.searches:
        options.pop("theta", None)  # It only scores a drawn design.
    options |= design.patches.summary if design.patches else {}
    settings = "; ".join(
        f"{_SETTING_NAMES.get(name, name.replace('_', ' '))} {format_value(value)}"
        for name, value in options.items()
        if value is not None and value != ()
    )
    sizes = ", ".join(f"{name} {size:,}" for name, size in zip(arm_names, design.sizes, strict=True))
    goal = GOALS[plan.goal]
    aim = f" {(goal if method.searches else GOALS[goal.judged_on]).aim}" if "goal" in used else ""
    labelling = (
        " Labels were then shuffled among arms that are interchangeable, if any; the groups became arms"
        f" {format_value(design.labelling)}."
    )
    return (
        f"Units were assigned to {plan.arms} arms ({sizes}) by {method.phrase}{aim}, with seed {plan.seed}"
        f" and these settings: {settings}.{labelling if method.searches else ''}{about_outsiders(design)}"
        f" The assignment's SHA-256 fingerprint is {hashlib.sha256(design.arms.tobytes()).hexdigest()}."
    )


def _about_simulations(settings: Settings) -> str:
    model, noise = settings.model, CORRELATIONS[settings.power_options.neighbour_correlation()]
    return (
        f"Margins of error, effective sample sizes and power assume that neighbours share"
        f" {noise.neighbours:.0%} of the outcome's variance, and regions {noise.region:.0%}. The sensitivity"
        f" analysis and the bias table use {settings.replicates} draws of each design, with these means (and"
        f" variances): baseline {model.baseline} ({model.baseline_variance}), direct effect"
        f" {format_value(model.direct)} ({model.direct_variance}), spillover per link"
        f" {format_value(model.spillover)} ({model.spillover_variance}), noise {model.noise}"
        f" ({model.noise_variance}). For the bias table {SHAPES[model.shape].description}, and the"
        f" correlation between neighbours is {model.similarity}."
    )
