"""The results table, and which of its columns is which."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from netdesign_core.design.methods import METHODS
from netdesign_core.design.precision import EXPOSURES
from netdesign_core.effects.analysis.analyze import AnalysisOptions, simulated_results
from netdesign_core.effects.analysis.columns import guess_choices
from netdesign_core.effects.analysis.results import arm_labels, obvious_control
from netdesign_core.tables import Table, read_table
from pages.shared.state.work import Work, cache_key
from pages.shared.state.workspace import Upload, Workspace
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
    if space.results is None or space.simulated:
        if st.button("Fill in simulated outcomes", help=show.explain("Outcome model")):
            st.session_state["trial"] = st.session_state.get("trial", 0) + 1
            table = _simulated(work)
            _adopt(space, table, guess_choices(table, space.network)[0], simulated=True)
            st.rerun()
        messages.info(
            "These outcomes are simulated, not from a real trial. Upload your results to replace them."
        )
    else:
        st.button(
            f"Remove {show.escape_markdown(space.results.name)}", on_click=_adopt, args=(space, None, None)
        )

    table = space.results or _simulated(work)
    choices = space.choices or guess_choices(table, space.network)[0]
    if space.results and st.session_state.get("guessed_columns") == choices:
        messages.warning(
            show.escape_markdown(
                f'"{choices.arm}" as the arm and "{choices.outcome}" as the outcome are guesses. Check them'
                " on the right."
            )
        )
        messages.button("They are right", on_click=st.session_state.pop, args=("guessed_columns",))
    _columns(space, table, choices)
    return table, choices


def _simulated(work: Work) -> Table:
    design, settings, trial = work.design(), work.settings, st.session_state.get("trial", 0)
    key = (cache_key(design), settings.model, settings.arm_names, trial)
    return work.cached(
        "Making up outcomes",
        key,
        lambda _: simulated_results(design, settings.model, settings.arm_names, trial),
    )


def _adopt(
    space: Workspace, table: Table | None, choices: AnalysisOptions | None, simulated: bool = False
) -> None:
    space.results, space.choices, space.simulated = table, choices, simulated


def _receive(space: Workspace, upload: Upload) -> None:
    with space.attempt():
        table = read_table(upload.data, upload.name)
        choices, is_sure = guess_choices(table, space.network)
        st.session_state["guessed_columns"] = None if is_sure else choices
        _adopt(space, table, choices)


def _columns(space: Workspace, table: Table, choices: AnalysisOptions) -> None:
    def choose(name: str, value: Any) -> None:
        changes = {name: value, "acceptance": space.settings.acceptance}
        if name == "arm":
            changes["control"] = obvious_control(arm_labels(table.column(value)))
        _adopt(space, table, replace(choices, **changes), space.simulated or space.results is None)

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
