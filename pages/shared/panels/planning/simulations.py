"""Simulated trials: against complete randomisation, in other scenarios, and among all methods."""

import streamlit as st

from netdesign_core.charts.simulation import estimates_around_truth, sensitivity_grid
from netdesign_core.design.compare import role
from netdesign_core.effects.estimators.registry import ESTIMATORS
from netdesign_core.effects.simulation.simulate import DEFAULT_SURROUNDED
from netdesign_core.text import cards, planning, tables, verdicts
from pages.shared.state.work import Work
from pages.shared.widgets import show
from pages.shared.widgets.controls import pick_arm, pick_effect, section

_BOXES = "Each box spans the estimates of many simulated trials. The dashed line is the true effect."
_A_B_TEST = (
    "A standard A/B test randomises completely and ignores spillover, so it can be precise but biased."
)


def about_outcomes(work: Work) -> str:
    """Says what drives these tabs."""
    settings = work.settings
    if not settings.is_planning:
        return (
            "These trials follow the paper's outcome model, in the sidebar, whose effects are far larger than"
            ' real ones. To plan a trial, set the effect to detect under "Power", and they will follow that.'
        )
    scenario = planning.about_scenario(settings.question, work.estimand, bool(work.network.n_edges))
    return f"{scenario} They assume {work.alternatives().assumed.in_full}."


def _subject(work: Work) -> tuple[str, int]:
    with st.container(horizontal=True, gap="medium", key="controls_subject"):
        return pick_effect(work.estimand), pick_arm(work.settings.arm_names)


def against_complete(work: Work) -> None:
    own, summary = role(work.settings.plan), st.container()
    estimand, arm = _subject(work)
    estimators = tables.PLANNED_ESTIMATORS if work.settings.is_planning else tables.PRACTICAL_ESTIMATORS
    simulation = work.simulation(estimators, (own, "complete"))
    rows = tables.yours_and_ordinary(work.settings.plan, estimand, simulation.main_estimator)
    with summary:
        show.lead(verdicts.about_versus(simulation, work.settings.plan, estimand, arm))
        show.cards(cards.misses(simulation, rows, estimand, arm))
    show.chart(estimates_around_truth(simulation, rows, estimand, arm), "estimates")
    show.notes([f"{_BOXES} {_A_B_TEST}", about_outcomes(work), *simulation.notes])


def sensitivity_analysis(work: Work) -> None:
    own, summary = role(work.settings.plan), st.container()
    estimand, arm = _subject(work)
    is_in_sds = work.settings.is_planning
    grid, inputs = st.columns([5, 2], gap="medium")
    with inputs.container(border=True, key="controls_stress"):
        similarity = st.slider(
            'Correlation, in "Correlated neighbours"',
            0.0,
            1.0,
            0.5,
            0.1,
            help=show.explain("Correlation between neighbours"),
        )
        help_text = "These links are hidden from the design and the analysis, but still carry spillover."
        missing = st.slider('Share hidden, in "Missing links"', 0.0, 0.9, 0.2, 0.05, help=help_text)
    scenarios = work.sensitivity(work.practical_designs(), similarity, missing)
    with summary:
        show.lead(verdicts.about_own_sensitivity(scenarios, own, estimand, arm, is_in_sds))
    with grid:
        show.chart(
            sensitivity_grid(tables.relative_errors(scenarios, own, estimand, arm)), "sensitivity_analysis"
        )
        show.notes([verdicts.SENSITIVITY_KEY, about_outcomes(work)])
    with section("What the scenarios are", "scenarios"):
        show.notes(verdicts.ABOUT_SCENARIOS)
    with section("Every design and estimator, with bias and coverage", "stress") as is_open:
        if is_open:
            scenarios = work.sensitivity((), similarity, missing)
            show.text(verdicts.about_sensitivity(scenarios, work.settings.plan, estimand, arm, is_in_sds))
            show.table(
                tables.sensitivity(scenarios, work.settings.plan, estimand, arm), "sensitivity_analysis", 3
            )


def all_methods(work: Work) -> None:
    own, summary = role(work.settings.plan), st.container()
    with st.container(horizontal=True, gap="medium", key="controls_methods"):
        estimand, arm = pick_effect(work.estimand), pick_arm(work.settings.arm_names)
        menu = st.container(width=300)
        label = "Exposure threshold (Horvitz–Thompson and Hájek)"
        surrounded = st.slider(
            label, 0.5, 1.0, DEFAULT_SURROUNDED, 0.05, help=show.explain("Exposure threshold"), width=380
        )
    simulation = work.simulation(surrounded=surrounded)
    names = list(dict.fromkeys(simulation.table.query("estimand == @estimand")["estimator"]))
    estimator = menu.selectbox(
        "Estimator in the chart",
        names,
        names.index(simulation.main_estimator),
        lambda name: ESTIMATORS[name].label,
        help=show.explain("Estimator"),
    )
    with summary:
        show.lead(verdicts.about_simulation(simulation, own, estimand, arm))
    rows = {
        simulation.labels[design]: (design, name)
        for design, name in simulation.deviations
        if name == estimator
    }
    show.chart(estimates_around_truth(simulation, rows, estimand, arm), "estimates")
    show.notes([_BOXES, about_outcomes(work)])
    show.heading("Every design against every estimator", "Estimator", "Bias", "RMSE", "Coverage")
    caption = (
        "Only trials that gave an estimate are counted. A dash under Coverage means that there is no"
        " confidence interval."
    )
    show.table(tables.accuracy(simulation.table, work.settings.plan, estimand, arm), "accuracy", 2, caption)
    show.notes(simulation.notes)
