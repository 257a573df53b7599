"""The results table, and which of its columns is which."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from netdesign_core.design.methods import METHODS
from netdesign_core.design.precision import EXPOSURES
from netdesign_core.effects.analysis.analyze import AnalysisOptions, simulated_results
from netdesign_core.effects.analysis.results import arm_labels, obvious_control
from netdesign_core.tables import Table, read_table
from pages.shared.state.results import HeldResults
from pages.shared.state.source import Upload
from pages.shared.state.work import Work, cache_key
from pages.shared.state.workspace import Workspace
from pages.shared.widgets import show
from pages.shared.widgets.controls import choice, uploader

_MOST_LABELS = 50


def trial_inputs(work: Work, messages: DeltaGenerator) -> tuple[Table, AnalysisOptions]:
    """Until there are results, the page shows a simulated trial."""
    space = work.space
    uploader(
        "Your trial's results",
        partial(_receive, space),
        "results",
        help="The assignment with an outcome column added, or any table with a unit, an arm and an outcome.",
    )
    held = space.results
    if held is None or held.simulated:
        if st.button("Fill in simulated outcomes", help=show.explain("Outcome model")):
            st.session_state["trial"] = st.session_state.get("trial", 0) + 1
            space.hold(HeldResults.guessed(space.source, _simulated(work), simulated=True))
            st.rerun()
        for other in space.set_aside:
            _offer(space, other, messages)
        messages.info(
            "These outcomes are simulated, not from a real trial. Upload your results to replace them."
        )
    else:
        st.button(f"Remove {show.escape_markdown(held.table.name)}", on_click=space.hold, args=(None,))

    held = held or HeldResults.guessed(space.source, _simulated(work), simulated=True)
    choices = held.choices
    if held.unsure:
        messages.warning(
            show.escape_markdown(
                f'"{choices.arm}" as the arm and "{choices.outcome}" as the outcome are guesses. Check them'
                " on the right."
            )
        )
        messages.button("They are right", on_click=space.hold, args=(replace(held, unsure=False),))
    _columns(space, held)
    return held.table, space.options_of(held)


def _offer(space: Workspace, held: HeldResults, messages: DeltaGenerator) -> None:
    name = held.table.name
    messages.warning(
        show.escape_markdown(
            f"{name} was uploaded for another network ({held.source.network.name}), so it is set aside. It"
            " comes back with that network."
        )
    )
    messages.button(
        show.escape_markdown(f"Use {name} with this network"),
        key=f"use_{cache_key(held.table)}",
        on_click=lambda: space.hold(held.moved_to(space.source)),
    )


def _simulated(work: Work) -> Table:
    design, settings, trial = work.design(), work.settings, st.session_state.get("trial", 0)
    key = (cache_key(design), settings.model, settings.arm_names, trial)
    return work.cached(
        "Making up outcomes",
        key,
        lambda _: simulated_results(design, settings.model, settings.arm_names, trial),
    )


def _receive(space: Workspace, upload: Upload) -> None:
    with space.attempt():
        space.hold(HeldResults.guessed(space.source, read_table(upload.data, upload.name)))


def _columns(space: Workspace, held: HeldResults) -> None:
    table, choices = held.table, held.choices

    def choose(name: str, value: Any) -> None:
        changes = {name: value}
        if name == "arm":
            changes["control"] = obvious_control(arm_labels(table.column(value)))
        space.hold(replace(held, choices=replace(choices, **changes), unsure=False, edited=True))

    columns: dict[Any, str] = {name: name for name in table.frame.columns}
    arms: dict[Any, str] = {label: label for label in arm_labels(table.column(choices.arm))[:_MOST_LABELS]}
    menus: list[tuple[str, str, dict[Any, str], str]] = [
        ("unit", "Unit column", columns, show.explain("Unit")),
        ("arm", "Arm column", columns, show.explain("Arm")),
        (
            "control",
            "Control arm",
            ({} if choices.control else {None: "(choose)"}) | arms,
            show.explain("Arm"),
        ),
        (
            "outcome",
            "Outcome column",
            columns,
            "A number, or yes and no. Leave it blank where it is missing.",
        ),
        ("baseline", "Baseline column", {None: "(none)"} | columns, show.explain("Baseline")),
        ("exposure", "Exposure", EXPOSURES, show.explain("Exposure")),
        (
            "design",
            "How it was assigned",
            {None: "(do not test)"} | {name: each.label for name, each in METHODS.items()},
            show.explain("Randomisation test"),
        ),
    ]
    if choices.design == "cluster":
        menus.append(
            ("cluster", "Cluster column", {None: "(choose)"} | columns, show.explain("Cluster randomisation"))
        )
    for name, label, labels, help_text in menus:
        value = getattr(choices, name)
        choice(
            label,
            {value: str(value)} | labels,
            value,
            partial(choose, name),
            key=f"trial_{name}",
            help=help_text,
        )
