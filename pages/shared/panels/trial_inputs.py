"""The results table, and which of its columns is which."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from netdesign_core.design.methods import METHODS
from netdesign_core.effects.analysis.arms import arm_labels, obvious_control
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.analysis.trial import Trial, simulated_trial
from netdesign_core.options import declared
from netdesign_core.tables import format_names, read_table
from pages.shared.state.held_trial import HeldTrial
from pages.shared.state.source import Upload
from pages.shared.state.work import Work, cache_key, design_key
from pages.shared.state.workspace import Workspace
from pages.shared.widgets import show
from pages.shared.widgets.controls import choice, control, uploader

_MOST_LABELS = 50


def trial_inputs(work: Work, messages: DeltaGenerator) -> Trial:
    """Until there are results, the page shows a simulated trial."""
    space = work.space
    uploader(
        "Your trial's results",
        partial(_receive, space),
        "results",
        help="The assignment with an outcome column added, or any table with a unit, an arm and an outcome,"
        f" as {format_names()}.",
    )
    trial = work.trial() or _simulated(work)
    held = space.results or HeldTrial(space.source, trial)
    if trial.simulated:
        if st.button("Fill in simulated outcomes", help=show.explain("Outcome model")):
            st.session_state["trial"] = st.session_state.get("trial", 0) + 1
            space.hold(HeldTrial(space.source, _simulated(work)))
            st.rerun()
        for other in space.set_aside:
            _offer(space, other, messages)
        messages.info(
            "These outcomes are simulated, not from a real trial. Upload your results to replace them."
        )
    else:
        st.button(f"Remove {show.escape_markdown(trial.table.name)}", on_click=space.hold, args=(None,))

    if held.unsure:
        messages.warning(
            show.escape_markdown(
                f'"{trial.options.arm}" as the arm and "{trial.options.outcome}" as the outcome are guesses.'
                " Check them on the right."
            )
        )
        messages.button("They are right", on_click=space.hold, args=(replace(held, unsure=False),))
    _columns(space, held)
    return trial


def _offer(space: Workspace, held: HeldTrial, messages: DeltaGenerator) -> None:
    name = held.trial.table.name
    messages.warning(
        show.escape_markdown(
            f"{name} was uploaded for another network ({held.source.network.name}), so it is set aside. It"
            " comes back with that network."
        )
    )
    messages.button(
        show.escape_markdown(f"Use {name} with this network"),
        key=f"use_{cache_key(held.trial.table)}",
        on_click=lambda: space.hold(held.moved_to(space.source)),
    )


def _simulated(work: Work) -> Trial:
    design, settings, number = work.design(), work.settings, st.session_state.get("trial", 0)
    return work.cached(
        "Making up outcomes",
        (design_key(design), settings.model, settings.arm_names, number),
        lambda _: simulated_trial(design, settings.model, settings.arm_names, number),
    )


def _receive(space: Workspace, upload: Upload) -> None:
    with space.attempt():
        space.hold(HeldTrial.guessed(space.source, read_table(upload.data, upload.name)))


def _columns(space: Workspace, held: HeldTrial) -> None:
    table, options, made_here = held.trial.table, held.trial.options, held.trial.design

    def choose(name: str, value: Any) -> None:
        changes = {name: value}
        if name == "arm":
            changes["control"] = obvious_control(arm_labels(table.column(value)))
        with space.attempt():
            trial = replace(held.trial, options=replace(options, **changes))
            space.hold(replace(held, trial=trial, unsure=False, edited=True))

    arms: dict[Any, str] = {label: label for label in arm_labels(table.column(options.arm))[:_MOST_LABELS]}
    menus: dict[str, dict[Any, str]] = {
        "control": ({} if options.control else {None: "(choose)"}) | arms,
        "design": {None: "(do not test)"} | {name: each.label for name, each in METHODS.items()},
    }
    idle = {
        "cluster": options.design != "cluster",
        "acceptance": options.design != "rerandomize"
        or (made_here and made_here.plan.method == options.design),
        "seed": True,
    }
    for name, option in declared(AnalysisOptions).items():
        value, on_change, key = getattr(options, name), partial(choose, name), f"trial_{name}"
        if name in menus:
            choice(
                option.label, {value: str(value)} | menus[name], value, on_change, key=key, help=option.help
            )
        elif not idle.get(name):
            control(option, value, on_change, table.frame.columns.tolist(), key=key)
