"""Can I trust the answer, and is the trial big enough?"""

import streamlit as st

from netdesign_core.charts.simulation import estimates_around_truth, power_curves, stress_grid
from netdesign_core.design.compare import role
from netdesign_core.effects.outcomes import SHAPES
from netdesign_core.effects.simulation.simulate import DEFAULT_SURROUNDED
from netdesign_core.text import tables, verdicts
from pages.shared import shell
from pages.shared.widgets import show
from pages.shared.widgets.controls import pick_arm, pick_effect

VIEWS = {"accuracy": "Bias and error", "stress": "Stress test", "power": "Power"}
if st.query_params.get("view") in VIEWS:
    st.session_state["view"] = st.query_params["view"]
st.session_state.setdefault("view", "accuracy")

with shell.page("simulate") as work:
    work.design()
    comparison, own = work.comparison(), role(work.settings.plan)
    summary = st.container()
    with st.container(horizontal=True, gap="medium"):
        view = st.segmented_control(
            "Question",
            list(VIEWS),
            key="view",
            required=True,
            format_func=VIEWS.__getitem__,
            help=show.explain("Outcome model"),
        )
        estimand, arm = pick_effect(verdicts.goal_of(comparison)), pick_arm(work.settings.arm_names)

    if view == "accuracy":
        results = st.container()
        with st.container(width=420, key="controls_surrounded"):
            label = "For Horvitz–Thompson and Hájek: share of neighbours alike"
            surrounded = st.slider(label, 0.5, 1.0, DEFAULT_SURROUNDED, 0.05, help=show.explain("Surrounded"))
        simulation = work.simulation(surrounded=surrounded)
        with summary:
            show.lead(verdicts.about_simulation(simulation, own, estimand, arm))
        with results:
            show.notes(
                ["Where the estimates land. The dashed line is the truth; each panel has its own scale."]
            )
            show.chart(estimates_around_truth(simulation, estimand, arm), "estimates")
            show.heading(
                "Every design against every estimator", "Estimator", "Bias", "Typical error", "Coverage"
            )
            caption = "A dash under Coverage: this estimator gives no interval."
            show.table(tables.accuracy(simulation.table, estimand, arm), "accuracy", 2, caption)
            show.notes(simulation.notes)

    elif view == "stress":
        with st.container(horizontal=True, gap="large", key="controls_stress"):
            similarity = st.slider(
                "How alike neighbours are", 0.0, 1.0, 0.5, 0.1, help=show.explain("Similarity")
            )
            missing = st.slider(
                "Share of links missing",
                0.0,
                0.9,
                0.2,
                0.05,
                help="Hidden from the design and the analysis, but still carrying spillover.",
            )
        stress = work.stress(similarity, missing)
        with summary:
            show.lead(verdicts.about_stress(stress, estimand, arm))
        show.heading(
            "Typical error (and coverage) in six different worlds. Blue holds up; orange fails.",
            "Typical error",
            "Coverage",
            "Shape",
        )
        show.chart(stress_grid(stress, estimand, arm), "stress_test")
        show.notes(f"{shape.label}: {shape.description}." for shape in SHAPES.values())
        with st.expander("As a table, with bias"):
            show.table(tables.stress(stress, estimand, arm), "stress_test", 3)

    else:
        with_baseline = st.toggle(
            "The outcome is also measured before the trial", True, help=show.explain("Baseline")
        )
        power = work.power(with_baseline)
        with summary:
            show.lead(verdicts.about_power(power, own, estimand, arm))
        curves, smallest = st.columns([3, 2], gap="medium")
        with curves:
            show.chart(power_curves(power, estimand, arm, 420), "power")
        with smallest:
            show.heading("The smallest effect detected 80% of the time", "Power")
            show.table(tables.smallest_effects(power, arm), "smallest_effects")
            show.notes(
                [
                    verdicts.ASSUMPTION,
                    "Set the variances under Simulated outcomes, in the sidebar, to match your outcome.",
                ]
            )
