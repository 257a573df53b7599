"""Works out a study's results, and hands them to the templates."""

from typing import Any

from netdesign_core.charts.analysis import effects_plot, outcome_by_exposure
from netdesign_core.charts.designs import balance_histograms, tau_by_design
from netdesign_core.charts.network import network_picture
from netdesign_core.charts.simulation import power_curves
from netdesign_core.design.compare import Comparison, make_comparison, role
from netdesign_core.design.model import Design
from netdesign_core.design.optimize import make_design
from netdesign_core.effects.analysis.analyze import make_analysis
from netdesign_core.effects.simulation.power import make_power
from netdesign_core.effects.simulation.simulate import run_trials
from netdesign_core.errors import InputError
from netdesign_core.network.layout import Layout, layout
from netdesign_core.report.methods import LIMITS, methods_paragraph
from netdesign_core.report.rendering import render
from netdesign_core.runner import Runner
from netdesign_core.study.model import Study
from netdesign_core.text import tables, verdicts
from netdesign_core.text.findings import all_findings


def make_report(
    study: Study,
    runner: Runner,
    show_names: bool = True,
    comparison: Comparison | None = None,
    places: Layout | None = None,
    aimed: Design | None = None,
) -> str:
    """A caller that already has the comparison, the layout or the aimed design can pass it in."""
    design, settings, names = study.design, study.settings, study.settings.arm_names
    network, own = design.network, role(design.plan)
    comparison = comparison or make_comparison(network, design.plan, settings.replicates, runner.part(0, 0.5))
    aimed = design if own == "aimed" else aimed or _aimed(design, comparison, runner.part(0.5, 0.7))
    simulation = run_trials(
        network, comparison, settings.model, runner.part(0.7, 0.8), tables.HEADLINE_ESTIMATORS
    )
    power = make_power(network, comparison, settings.model, runner.part(0.8, 0.9))
    picture = network_picture(
        network,
        places or layout(network, runner.part(0.9, 1).progress),
        design.arms,
        names,
        height=440,
        show_names=show_names,
    )
    goal = verdicts.goal_of(comparison)
    return render(
        title=f"Experiment design for {network.name}",
        advice=verdicts.advice(comparison, aimed),
        not_aimed=own != "aimed" and aimed is not None,
        caveats=verdicts.caveats(comparison, aimed, simulation),
        scores=tables.scores(comparison),
        about_scores=verdicts.about_scores(comparison),
        results=_results(study, show_names),
        about_design=[verdicts.about_design(design, names), *design.notes],
        picture=picture,
        balance=balance_histograms(comparison, names, 290),
        tau=tau_by_design(comparison, 290),
        bias=tables.headline_bias(simulation, comparison, names),
        about_bias=[tables.BIAS_KEY, *simulation.notes],
        power=[
            {
                "name": names[arm],
                "sentence": verdicts.about_power(power, own, goal, arm),
                "curves": power_curves(power, goal, arm, 320),
                "smallest": tables.smallest_effects(power, arm),
            }
            for arm in range(1, len(names))
        ],
        limits=LIMITS,
        methods=methods_paragraph(study),
        reading_notes=network.notes if show_names else (),  # They can quote ids.
    )


def _aimed(design: Design, comparison: Comparison, runner: Runner) -> Design | None:
    return (
        make_design(design.network, comparison.draws["aimed"].plan, runner)
        if "aimed" in comparison.draws
        else None
    )


def _results(study: Study, show_names: bool) -> dict[str, Any] | None:
    if (trial := study.trial) is None:
        return None
    try:
        analysis = make_analysis(trial)
    except InputError as error:
        return {"simulated": trial.simulated, "problem": str(error) if show_names else ""}
    sentences = all_findings(analysis)
    if not analysis.results.follows(study.design.arms):
        sentences.insert(0, "This trial did not use the assignment that the rest of this report describes.")
    used = f"{analysis.results.observed.sum():,} of {analysis.results.network.n_units:,} units were analysed."
    return {
        "simulated": trial.simulated,
        "findings": sentences,
        "plot": effects_plot(analysis, 240),
        "effects": tables.effects(analysis),
        "exposure": outcome_by_exposure(analysis, height=280),
        "notes": [used, *(analysis.notes if show_names else ())],
    }
