"""How a trial was assigned and analysed, in the words of a paper's methods or a pre-registration."""

import hashlib
from collections.abc import Sequence

import numpy as np

from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.criteria.precision import DEFAULT_EXPOSURE, ESTIMANDS, EXPOSURES
from netdesign_core.design.model import Design
from netdesign_core.design.plan import options_of
from netdesign_core.effects.analysis.assignment.mechanism import is_cluster_design
from netdesign_core.effects.analysis.model import Analysis
from netdesign_core.effects.analysis.plan import AnalysisPlan
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.effects.outcomes import SHAPES, OutcomeModel
from netdesign_core.network.model import Network
from netdesign_core.options import format_value
from netdesign_core.study.origin import Origin
from netdesign_core.tables.log import quoted
from netdesign_core.text.assignments import about_rule
from netdesign_core.text.verdicts import about_outsiders
from netdesign_core.wording import counted, listed

_SETTING_NAMES = {"pins": "fixed assignments", "patch_size": "cluster size", "count": "clusters"}
_HOLM = "adjusted over the outcomes by Holm's method (Holm 1979)"


def fingerprint(design: Design) -> str:
    """SHA-256 of one byte for each unit, its arm's number, in the order of the assignment file."""
    return hashlib.sha256(design.arms.astype(np.int8).tobytes()).hexdigest()


def size_of(network: Network) -> str:
    links = counted(network.n_edges, "link") if network.n_edges else "no links"
    return f"{counted(network.n_units, 'unit')} and {links}"


def about_network(network: Network, origin: Origin) -> str:
    if not network.n_edges:
        return f"The list has {size_of(network)}."
    links = "weighted, " if network.use_weights else "unweighted, "
    links += "undirected" if network.direction == "ignore" else f'directed as "{network.direction}"'
    sentence = f"The network has {size_of(network)} ({links})."
    if (radius := dict(origin.options).get("radius")) is None:
        return sentence
    unit = "km" if network.places and network.places.unit == "km" else "(in the file's units)"
    return f"{sentence} Units within {radius:g} {unit} of each other were linked."


def arm_sizes(design: Design, arm_names: Sequence[str]) -> str:
    return ", ".join(f"{name} {size:,}" for name, size in zip(arm_names, design.sizes, strict=True))


def about_method(design: Design) -> str:
    """The method with its source, and every setting that it read."""
    plan, method = design.plan, design.plan.method_class
    goal = GOALS[plan.goal]
    aim = ""
    if "goal" in options_of(plan.method):
        aim = f" {(goal if method.searches else GOALS[goal.judged_on]).aim}"
    sentences = [
        f"Units were assigned to {plan.arms} arms by {method.phrase}{aim}{_source(design)}, with seed"
        f" {plan.seed} and these settings: {_settings(design)}.",
        about_rule(design),
    ]
    if design.patches and not design.patches.is_complete_randomisation:
        sentences.append("The clusters were drawn by the pivotal method (Deville and Tillé 1998).")
    if plan.covariates:
        sentences.append("The covariates were balanced by rerandomisation (Morgan and Rubin 2012).")
    if method.searches:
        sentences.append(
            "Labels were then shuffled among arms that are interchangeable, if any; the groups became arms"
            f" {format_value(design.labelling)}."
        )
    return " ".join(filter(None, sentences))


def _source(design: Design) -> str:
    plan = design.plan
    if plan.method_class.searches:
        return " (Lebbe and Dey)" if plan.goal == "tau" else ""
    if plan.cluster_column:
        return " (Hudgens and Halloran 2008)" if plan.saturations else ""
    return {"cluster": " (Ugander et al. 2013)", "rerandomize": " (Morgan and Rubin 2012)"}.get(
        plan.method, ""
    )


def _settings(design: Design) -> str:
    plan = design.plan
    named_elsewhere = ("method", "goal", "arms", "seed")
    options = {name: getattr(plan, name) for name in options_of(plan.method) if name not in named_elsewhere}
    options |= {"shares": plan.shares or "equal", "pins": len(plan.pins) or None}
    if not plan.method_class.searches:
        options.pop("theta", None)  # It only scores a drawn design.
    options |= design.patches.summary if design.patches else {}
    return "; ".join(
        f"{_SETTING_NAMES.get(name, name.replace('_', ' '))} {format_value(value)}"
        for name, value in options.items()
        if value is not None and value != ()
    )


def about_assignment(design: Design, arm_names: Sequence[str]) -> str:
    sizes = arm_sizes(design, arm_names)
    return f"{about_method(design)} The arms' sizes are: {sizes}.{about_outsiders(design)}"


def about_fingerprints(network: Network, design: Design | None) -> str:
    of_assignment = f" The assignment's is {fingerprint(design)}." if design else ""
    return f"The data's SHA-256 fingerprint is {network.fingerprint}.{of_assignment}"


def will_split(design: Design, plan: AnalysisPlan) -> bool:
    """Whether the planned analysis separates the direct effect from the spillover."""
    is_cluster_trial = is_cluster_design(design) and plan.exposure == DEFAULT_EXPOSURE
    return bool(design.network.n_edges) and not is_cluster_trial


def _exposure_terms(exposure: str) -> list[str]:
    return ["the number of neighbours", f"the exposure ({EXPOSURES[exposure].label.lower()})"]


def planned_analysis(design: Design, plan: AnalysisPlan) -> str:
    terms, estimand = ["the arm"], "tte"
    if will_split(design, plan):
        terms, estimand = [*terms, *_exposure_terms(plan.exposure)], GOALS[design.plan.goal].judged_on
    if design.plan.strata:
        terms.append("the strata")
    if plan.is_recorded:
        terms += [f'"{name}"' for name in plan.covariates]
    subject = f"Effects on {quoted(plan.outcomes)}" if plan.outcomes else "Effects"
    sentences = [
        f"{subject} will be estimated by least squares on {listed(terms, most=len(terms))}, with each unit in"
        " its assigned arm (intention to treat).",
        f"The primary estimand is {ESTIMANDS[estimand].phrase}.",
        "Two-sided p-values and 95% confidence intervals will come from randomisation inference under this"
        " design (Borusyak and Hull 2023).",
    ]
    if design.saturations is not None:
        sentences.append("Each saturation's effects will be given too, with cluster-robust errors by group.")
    if len(plan.outcomes) > 1:
        sentences.append(f"The p-values will be {_HOLM}.")
    return " ".join([*sentences, "Units without an outcome will be left out."])


def about_analysis(trial: Trial, analysis: Analysis) -> str:
    options, results = trial.options, analysis.results
    strata = trial.design_run.plan.strata if trial.design_run and analysis.errors != "hc3" else ()
    has_exposure = analysis.has_split and results.network.n_edges > 0
    adjusted = list(dict.fromkeys([*options.covariates, *strata, *options.strata]))
    terms = [
        f'the arm ("{options.arm}")',
        *(_exposure_terms(analysis.exposure) if has_exposure else ()),
    ]
    if results.baselines is not None:
        terms.append(f'the baseline ("{options.baseline}")' if options.baseline else "its own baseline")
    adjustment = f", adjusting for {quoted(adjusted)}" if adjusted else ""
    outcomes = listed([f'"{name}"' for name in results.outcomes], most=len(results.outcomes))
    sentences = [f"Least squares was used to regress {outcomes} on {listed(terms)}{adjustment}."]
    if options.where:
        sentences.append(f"The outcomes are those of the rows where {options.where}.")
    if options.baseline_where:
        sentences.append(f"The baseline is the same measure where {options.baseline_where}.")
    for name, labels in results.scales.items():
        scores = "0 and 1" if len(labels) == 2 else f"from 1 to {len(labels)}"
        sentences.append(f'"{name}" was scored {scores}, in the order {", ".join(labels)}.')
    if has_exposure and not results.in_trial.all():
        sentences.append("Only neighbours who were in the trial count towards the exposure.")
    sentences.append(analysis.method)
    if analysis.errors == "redraw":
        sentences.append("Each interval inverts a randomisation test (Borusyak and Hull 2023).")
    if len(results.outcomes) > 1:
        sentences.append(f"The first outcome is the primary one, and the p-values were {_HOLM}.")
    if len(analysis.saturations):
        sentences.append("The arms were also compared at each saturation (Hudgens and Halloran 2008).")
    if len(analysis.compliers):
        sentences.append(
            "Complier effects use the offer as an instrument for take-up (Angrist, Imbens and Rubin 1996)."
        )
    if analysis.test:
        sentences.append("Spillover was also tested by randomisation (Athey, Eckles and Imbens 2018).")
    return " ".join(sentences)


def about_model(model: OutcomeModel, replicates: int) -> str:
    return (
        f"The table uses {replicates:,} draws of each design, in the paper's outcome model. Its means (and"
        " variances) are: baseline"
        f" {model.baseline:g} ({model.baseline_variance:g}), direct effect {format_value(model.direct)}"
        f" ({model.direct_variance:g}), spillover per link {format_value(model.spillover)}"
        f" ({model.spillover_variance:g}), noise {model.noise:g} ({model.noise_variance:g}). In it"
        f" {SHAPES[model.shape].description}, and the correlation between neighbours is {model.similarity:g}."
    )
