"""The results table, which of its columns is which, and how the trial was assigned."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from netdesign_core.design.methods import METHODS
from netdesign_core.effects.analysis.inputs.arms import arm_labels, obvious_control
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.analysis.trial import Trial, simulated_trial
from netdesign_core.network.reading import ROW_ORDER
from netdesign_core.network.samples import SAMPLES
from netdesign_core.options import declared
from netdesign_core.study.samples import WITH_TRIALS
from netdesign_core.tables import format_names
from pages.shared.state.held_trial import HeldTrial
from pages.shared.state.progress import run_later
from pages.shared.state.study_work import design_key
from pages.shared.state.work import Work
from pages.shared.state.workspace import Workspace
from pages.shared.widgets import show
from pages.shared.widgets.controls import choice, control, section, uploader

_MOST_LABELS = 50
_IN_SIGHT = ("unit", "arm", "outcome", "control", "covariates")
_HOW_ASSIGNED = ("cluster", "strata", "design", "acceptance")
_OPTIONS = declared(AnalysisOptions)


def trial_inputs(work: Work) -> HeldTrial:
    """Until there are results, the page shows a simulated trial."""
    space = work.space
    uploader(
        "Your trial's results",
        "results",
        help="The assignment with an outcome column added, or any table with a unit, an arm and an outcome,"
        f" as {format_names()}.",
    )
    held = current_trial(work)
    trial = held.trial
    if not trial.simulated:
        st.button(f"Remove {show.escape_markdown(trial.table.name)}", on_click=space.hold, args=(None,))
    elif st.button("Fill in simulated outcomes", help=show.explain("Outcome model")):
        st.session_state["trial"] = st.session_state.get("trial", 0) + 1
        space.hold(HeldTrial(_simulated(work)))
        st.rerun()

    if trial.simulated:
        for key in WITH_TRIALS:
            st.button(
                f"Example: {SAMPLES[key].label}",
                on_click=run_later,
                args=("Opening the example", partial(space.open_sample_trial, key)),
                help=show.escape_markdown(SAMPLES[key].description),
            )

    rest = [name for name in _OPTIONS if name not in (*_IN_SIGHT, *_HOW_ASSIGNED)]
    if trial.simulated:
        rest = ["covariates", *rest]
    else:
        _controls(space, held, _IN_SIGHT)
    if made_here := trial.design_run:
        phrase = METHODS[made_here.plan.method].phrase
        show.notes([f"It was assigned here, by {phrase} with seed {made_here.plan.seed}."])
    else:
        _how_assigned(space, held)
        rest = ["design", "acceptance", *rest] if trial.options.design == "rerandomize" else ["design", *rest]
    with section("More options", "analysis"):
        _controls(space, held, rest)
    return held


def current_trial(work: Work) -> HeldTrial:
    """The user's results, or else a simulated trial of the design on screen."""
    return work.space.results or HeldTrial(_simulated(work))


def _simulated(work: Work) -> Trial:
    design, settings, number = work.design(), work.settings, st.session_state.get("trial", 0)
    return work.cached(
        "Making up outcomes",
        (design_key(design), settings.model, settings.arm_names, number),
        lambda _: simulated_trial(design, settings.model, settings.arm_names, number),
    )


def _earlier_columns(trial: Trial) -> list[str]:
    """Those of the results and of the network, but for the unit, the arm and the outcome."""
    options = trial.options
    names = {name.casefold(): name for name in (*trial.network.attributes, *trial.table.frame)}
    return [name for name in names.values() if name not in (options.unit, options.arm, options.outcome)]


def _how_assigned(space: Workspace, held: HeldTrial) -> None:
    options, columns = held.trial.options, _earlier_columns(held.trial)
    singly = options.design if options.design not in (None, "cluster") else "complete"
    # Each answer is a design and a cluster column.
    answers: dict[Any, str] = {(None, None): "Not sure", (singly, None): "No, one unit at a time"}
    answers |= {
        (None, name): f"Yes, by {name}" for name in dict.fromkeys([*columns, options.cluster]) if name
    }
    given = (
        (None, options.cluster) if options.cluster or options.design == "cluster" else (options.design, None)
    )
    choice(
        "Were whole groups assigned together?",
        answers,
        given,
        lambda answer: space.describe_trial(held, design=answer[0], cluster=answer[1]),
        key="trial_cluster",
        help="Such as classes or villages, with everyone in a group getting the same arm. If you are not"
        " sure, the assignment is checked against a plain draw by lot.",
    )
    control(
        _OPTIONS["strata"],
        options.strata,
        lambda strata: space.describe_trial(held, strata=strata),
        columns,
        label="Was it drawn within groups?",
        key="trial_strata",
        placeholder="No",
    )


def _controls(space: Workspace, held: HeldTrial, names: Sequence[str]) -> None:
    table, options = held.trial.table, held.trial.options

    def choose(name: str, value: Any) -> None:
        changes = {name: value}
        if name == "arm":
            changes["control"] = obvious_control(arm_labels(table.column(value)))
        space.describe_trial(held, **changes)

    for name in names:
        option, value, on_change = _OPTIONS[name], getattr(options, name), partial(choose, name)
        if name == "control":
            labels = arm_labels(table.column(options.arm))[:_MOST_LABELS]
            arms = {value: value or "(choose)"} | {label: label for label in labels}
            choice(option.label, arms, value, on_change, key="trial_control", help=option.help)
        else:
            columns = _earlier_columns(held.trial) if name in ("covariates", "take_up") else list(table.frame)
            if name == "unit":
                columns.append(ROW_ORDER)
            # The sidebar has a seed too, which is the design's.
            label = "Seed of the redraws" if name == "seed" else ""
            control(option, value, on_change, columns, label=label, key=f"trial_{name}")
