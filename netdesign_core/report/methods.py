"""The report's methods paragraph and its list of assumptions."""

import hashlib

from netdesign_core.design.goals import GOALS
from netdesign_core.design.methods import METHODS, options_of, without_unused_options
from netdesign_core.design.precision import EXPOSURES
from netdesign_core.effects.analysis.model import Analysis
from netdesign_core.effects.outcomes import SHAPES
from netdesign_core.options import format_value
from netdesign_core.resources import version
from netdesign_core.study.model import Study
from netdesign_core.tables.log import quoted
from netdesign_core.wording import counted

LIMITS = (
    (
        "Spillover is taken to reach direct neighbours only, and to grow in step with their number or share."
        " If it needs a threshold or saturates, the estimates can be far off, and their intervals will not"
        " show it."
    ),
    (
        "The network is taken to be complete and fixed. Missing links make the spillover and the total effect"
        " look smaller."
    ),
    (
        "Intervals by redrawing hold however much friends resemble each other, but only if the trial was"
        " assigned as described. A design with too few possible assignments gets none."
    ),
    (
        "Effective sample sizes rank designs, and leave out how much effects vary among units. The power"
        " figures take that in."
    ),
    "Bias and power come from simulated outcomes, and hold as far as that outcome model resembles yours.",
)


def _about_analysis(study: Study, analysis: Analysis | None) -> str:
    if study.trial is None or analysis is None:
        return (
            "Effects will be estimated by least squares on the arm, the degree, any strata and"
            " covariates, and"
            " the number and share of treated neighbours. The 95% intervals and p-values will come from"
            " redrawing this design."
        )
    options = study.trial.options
    adjusted = [name for name in (options.baseline, *options.covariates, *options.strata) if name]
    return (
        f'The outcome "{options.outcome}" was regressed by least squares on the arm ("{options.arm}"), the'
        f" degree and the exposure ({EXPOSURES[options.exposure].lower()})"
        + f", adjusting for {quoted(adjusted)}" * bool(adjusted)
        + f". {analysis.method}"
    )


def methods_paragraph(study: Study, analysis: Analysis | None = None) -> str:
    design, settings, model = study.design, study.settings, study.settings.model
    network, plan, method = design.network, without_unused_options(design.plan), METHODS[design.plan.method]
    links = ("weighted" if network.use_weights else "unweighted") + ", "
    links += "undirected" if network.direction == "ignore" else f'directed as "{network.direction}"'
    aim = f" {GOALS[plan.goal].aim}" if method.searches else ""
    told = ("method", "goal", "arms", "seed")
    options = {
        name.replace("_", " "): getattr(plan, name) for name in options_of(plan.method) if name not in told
    }
    options |= {"shares": plan.shares or "equal", "pins": len(plan.pins)}
    listed = "; ".join(f"{name} {format_value(value)}" for name, value in options.items())
    sizes = ", ".join(f"{name} {size:,}" for name, size in zip(settings.arm_names, design.sizes, strict=True))
    labelling = (
        " Labels were then shuffled among arms that are interchangeable, if any; the groups became arms"
        f" {format_value(design.labelling)}."
    )
    return (
        f"The network has {counted(network.n_units, 'unit')} and {counted(network.n_edges, 'link')} ({links};"
        f" SHA-256 fingerprint {network.fingerprint}). Units were assigned to {plan.arms} arms ({sizes}) with"
        f" netdesign {version()} by {method.phrase}{aim}, with seed {plan.seed} and these settings:"
        f" {listed}.{labelling * method.searches}"
        f" The assignment's SHA-256 fingerprint is {hashlib.sha256(design.arms.tobytes()).hexdigest()}."
        f" {_about_analysis(study, analysis)} Bias and power use the count"
        f" exposure with a baseline, over {settings.replicates} draws of each design, with these means (and"
        f" variances): baseline {model.baseline} ({model.baseline_variance}), direct effect"
        f" {format_value(model.direct)} ({model.direct_variance}), spillover per link"
        f" {format_value(model.spillover)}"
        f" ({model.spillover_variance}), noise {model.noise} ({model.noise_variance}). In the simulated"
        f" trials {SHAPES[model.shape].description}, and neighbours' similarity is {model.similarity}; power"
        " assumes the count shape and no similarity."
    )
