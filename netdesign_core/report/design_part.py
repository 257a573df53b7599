"""What the report says of a design: its precision and risks, and then the evidence."""

from typing import Any

from netdesign_core.charts.designs import balance_histograms, tau_by_design
from netdesign_core.charts.network import design_picture
from netdesign_core.charts.planning import power_curves
from netdesign_core.charts.simulation import sensitivity_grid
from netdesign_core.design.compare import make_comparison, plans_to_compare, role
from netdesign_core.design.model import Design
from netdesign_core.design.ranking import DesignComparison, compare_alternatives
from netdesign_core.effects.planning.power import make_power
from netdesign_core.effects.simulation.sensitivity import sensitivity_analysis
from netdesign_core.effects.simulation.simulate import run_trials
from netdesign_core.network.layout import Layout, layout
from netdesign_core.report.privacy import for_readers, with_design_columns_only
from netdesign_core.runner import Runner
from netdesign_core.study.settings import Settings
from netdesign_core.text import assignments, cards, planning, rankings, tables, verdicts

_MOST_STRATA = 40
_RISKS = (
    "The margins of error and the power above are estimates, and are often off by half in either direction."
    " They assume that neighbours resemble each other as they do in real data.",
    "The analysis assumes that each treated neighbour adds about the same spillover, and that no link is"
    " missing from the data. If not, the estimate can be off by more than its confidence interval shows: see"
    " the sensitivity analysis.",
)


def design_part(
    design: Design, settings: Settings, runner: Runner, show_names: bool, places: Layout | None
) -> dict[str, Any]:
    network, plan, names, options = design.network, design.plan, settings.arm_names, settings.power_options
    correlation = options.neighbour_correlation()
    alternatives = compare_alternatives(network, plan, runner.part(0, 0.2), correlation, design.rule)
    power = make_power(network, plan, options, runner.part(0.2, 0.4), design.rule)
    notes = {note: for_readers(note, network, show_names) for note in design.notes}
    warnings = [notes.pop(note) for note in design.warnings]
    strata = assignments.by_stratum(design, names) if plan.strata else None
    places = places or layout(network, runner.part(0.4, 0.5).progress)
    return {
        "assignment": f"{assignments.in_plain_words(design, names)} {assignments.about_rule(design)}",
        "recommendation": planning.recommendation(alternatives),
        "is_recommended": alternatives.is_recommended,
        "about_own": planning.about_own(alternatives),
        "cards": cards.trade_offs(alternatives, warnings),
        "power": [each.replace(" SD", " standard deviations") for each in planning.about_power(power)],
        "curves": power_curves(power, 230),
        "warnings": warnings,
        "risks": list(filter(None, [planning.limits(alternatives), *_RISKS])),
        "balance": assignments.balance(design if show_names else with_design_columns_only(design), names),
        "hides_columns": not show_names and network.attributes.shape[1] > len(set(plan.columns)),
        "strata": strata if strata is not None and len(strata) <= _MOST_STRATA else None,
        "notes": list(notes.values()),
        "picture": design_picture(design, places, names, height=400, show_names=show_names),
    } | _evidence(design, settings, alternatives, runner.part(0.5, 1))


def _evidence(
    design: Design, settings: Settings, alternatives: DesignComparison, runner: Runner
) -> dict[str, Any]:
    """From many draws of the design and of the others."""
    network, own, names, model = design.network, role(design.plan), settings.arm_names, settings.model
    others = [name for name in plans_to_compare(design.plan) if name == own or name != "aimed"]
    comparison = make_comparison(network, design.plan, settings.replicates, runner.part(0, 0.3), others)
    correlation = settings.power_options.neighbour_correlation()
    ranking = comparison.with_precision(network, runner.part(0.3, 0.4), correlation).ranking(alternatives)
    practical, pair = comparison.only(own, "patches", "complete"), comparison.only(own, "complete")
    scenarios = sensitivity_analysis(network, practical, model, runner.part(0.4, 0.9))
    estimators = tables.HEADLINE_ESTIMATORS if design.plan.goal == "tau" else tables.PRACTICAL_ESTIMATORS
    simulation = run_trials(network, pair, model, runner.part(0.9, 1), estimators, intervals=False)
    which_arm = f" The effect is that of {names[1]}." if len(names) > 2 else ""
    return {
        "about_sensitivity": verdicts.about_own_sensitivity(scenarios, own, ranking.estimand),
        "sensitivity": sensitivity_grid(tables.relative_errors(scenarios, own, ranking.estimand), 360),
        "scenarios": verdicts.ABOUT_SCENARIOS,
        "sensitivity_key": verdicts.SENSITIVITY_KEY + which_arm,
        "about_ranking": rankings.about_ranking(ranking),
        "ranking": rankings.ranking_table(ranking, comparison),
        "histograms": balance_histograms(comparison, names, 250),
        "tau": tau_by_design(comparison, 250),
        "bias": tables.headline_bias(simulation, comparison, names),
        "bias_key": tables.bias_key(comparison),
    }
