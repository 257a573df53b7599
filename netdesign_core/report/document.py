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
from netdesign_core.effects.analysis.model import Analysis
from netdesign_core.effects.simulation.power import make_power
from netdesign_core.effects.simulation.simulate import run_trials
from netdesign_core.errors import InputError
from netdesign_core.network.layout import Layout, layout
from netdesign_core.report.methods import LIMITS, methods_paragraph
from netdesign_core.report.privacy import without_ids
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
        network,
        comparison,
        settings.model,
        runner.part(0.7, 0.8),
        tables.HEADLINE_ESTIMATORS,
        intervals=False,
    )
    power = make_power(network, comparison, settings.model, runner.part(0.8, 0.85))
    analysis = _analysis(study, runner.part(0.85, 0.9))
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
        results=_results(study, analysis, show_names),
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
        methods=methods_paragraph(study, analysis if isinstance(analysis, Analysis) else None),
        reading_notes=network.notes if show_names else (),  # They can quote ids.
    )


def _aimed(design: Design, comparison: Comparison, runner: Runner) -> Design | None:
    return (
        make_design(design.network, comparison.draws["aimed"].plan, runner)
        if "aimed" in comparison.draws
        else None
    )


def _analysis(study: Study, runner: Runner) -> Analysis | InputError | None:
    try:
        return make_analysis(study.trial, runner) if study.trial else None
    except InputError as error:
        return error


def _results(study: Study, analysis: Analysis | InputError | None, show_names: bool) -> dict[str, Any] | None:
    if study.trial is None or analysis is None:
        return None
    if isinstance(analysis, InputError):  # Its message can quote a row.
        return {"simulated": study.trial.simulated, "problem": str(analysis) if show_names else ""}

    def shown(note: str) -> str:
        note = getattr(note, "doubt", note)  # A reader cannot use the flag that would answer it.
        return note if show_names else without_ids(note, analysis.results.network)

    warnings = [shown(note) for note in analysis.warnings]
    if not analysis.results.follows(study.design.arms):
        warnings.append("This trial did not use the assignment that the rest of this report describes.")
    return {
        "simulated": study.trial.simulated,
        "warnings": warnings,
        "findings": all_findings(analysis),
        "plot": effects_plot(analysis, 240),
        "arms": tables.arms(analysis),
        "effects": tables.effects(analysis),
        "exposure": outcome_by_exposure(analysis, height=280),
        "notes": [shown(note) for note in analysis.notes if note not in analysis.warnings],
    }
