"""What a design must keep to: shares, groups, balance and fixed assignments."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from netdesign_core.design.constraints.eligible import yes_no_columns
from netdesign_core.design.methods import METHODS
from netdesign_core.effects.analysis.plan import AnalysisPlan
from netdesign_core.errors import InputError
from netdesign_core.options import Texts, parse_number
from netdesign_core.study.settings import SETTINGS
from netdesign_core.tables import format_names
from netdesign_core.text.assignments import about_plan
from netdesign_core.wording import counted, listed
from pages.shared.state.workspace import Workspace
from pages.shared.widgets import show
from pages.shared.widgets.controls import bound, choice, control, section, setting, uploader


def constraints(space: Workspace) -> None:
    plan, names = space.settings.plan, space.settings.arm_names
    grid = st.columns(2)
    shares = plan.shares or (1 / plan.arms,) * plan.arms
    for arm in () if plan.saturations else range(1, plan.arms):  # Saturations decide the shares.
        with grid[(arm - 1) % 2]:
            limits = {"min_value": 0.0, "max_value": 100.0, "step": 5.0, "format": "%.3g"}
            bound(
                st.number_input,
                f"% in {show.escape_markdown(names[arm])}",
                100 * shares[arm],
                partial(_set_share, space, shares, arm),
                f"share{arm}",
                help=show.explain("Shares"),
                **limits,
            )

    if METHODS[plan.method].searches:
        with grid[(plan.arms - 1) % 2]:
            _tolerance(space)
    _groups(space)

    with section(f"Fixed assignments ({len(plan.pins)})", "pins"):
        uploader(
            "A table with the columns unit and arm",
            "pins",
            help=f"{show.explain('Fixed assignment')} The table can be {format_names()}.",
        )
        if plan.pins:
            show.notes([listed([f"{unit} → {names[arm]}" for unit, arm in plan.pins], most=10)])
            st.button("Remove all fixed assignments", on_click=space.change, kwargs={"pins": ()})


def analysis_plan(space: Workspace) -> None:
    settings = space.settings
    with section("Analysis plan", "plan"):
        if space.current.is_locked:
            show.notes([about_plan(space.current.issued.plan if space.current.issued else AnalysisPlan())])
            return
        names = replace(SETTINGS["outcome"], kind=Texts())
        control(
            names, settings.outcome, lambda new: space.change(outcome=new), placeholder="score, attendance"
        )
        setting("exposure")
        show.notes([about_plan(AnalysisPlan(settings.outcome, settings.covariates, settings.exposure))])


def _tolerance(space: Workspace) -> None:
    balance = space.settings.plan.balance
    tolerances: dict[Any, str] = {None: "No limit", 0: "Exact"}
    tolerances |= {
        value: f"Within {100 * value:g}%" for value in sorted({0.01, 0.05, 0.1, 0.2, balance or 0.05})
    }
    choice(
        "Arm sizes", tolerances, balance, lambda new: space.change(balance=new), help=show.explain("Balance")
    )


def _groups(space: Workspace) -> None:
    network, plan = space.network, space.settings.plan
    columns = [network.column(name) for name in network.attributes]
    if not columns:
        show.notes(
            [
                "To randomise within schools or to balance on a score, add a table of units on the Network"
                " page."
            ]
        )
        return
    groups = [column.name for column in columns if 1 < len(column.labels) <= network.n_units // 2]
    measures = [column.name for column in columns if column.kind != "text"]
    if (answers := yes_no_columns(network)) or plan.eligible:
        choice(
            SETTINGS["eligible"].label,
            {None: "Everyone"}
            | {name: f"Those with yes in {name}" for name in (*answers, plan.eligible) if name},
            plan.eligible,
            lambda name: space.change(eligible=name),
            help=SETTINGS["eligible"].help,
        )
    control(SETTINGS["strata"], plan.strata, lambda names: space.change(strata=names), groups)
    control(SETTINGS["covariates"], plan.covariates, lambda names: space.change(covariates=names), measures)

    def assign_whole(name: str | None) -> None:
        space.change(**({"method": "cluster", "clusters": name} if name else {"method": "patches"}))

    choice(
        "Assign whole groups",
        {None: "No"} | {name: f"By {name}" for name in (*groups, plan.cluster_column) if name},
        plan.cluster_column,
        assign_whole,
        help="Use this when everyone in a group, such as a class or a village, must be in the same arm, or"
        " to vary the share treated from group to group.",
    )
    if plan.cluster_column and plan.arms == 2:
        bound(
            st.text_input,
            "Saturations: % to treat within the groups",
            ", ".join(f"{100 * share:.10g}" for share in plan.saturations or ()),
            partial(_set_saturations, space),
            placeholder="All or none. For two stages: 40, 80",
            help="Leave it empty to give each group one arm. For a two-stage design, give two or more"
            " percentages. Each group is randomised to one of them, and then that share of its units is"
            " treated at random.",
        )


def _set_saturations(space: Workspace, text: str) -> None:
    with space.attempt("The setting was not changed."):
        percents = [parse_number("Each saturation", part) for part in re.findall(r"[^\s,;%]+", text)]
        if not all(0 <= percent <= 100 for percent in percents) or 0 < max(percents, default=0) <= 1:
            raise InputError("Give the saturations as percentages from 0 to 100, such as 40, 80.")
        space.change(saturations=tuple(round(percent / 100, 12) for percent in percents) or None, shares=None)


def _set_share(space: Workspace, shares: tuple[float, ...], arm: int, percent: float) -> None:
    treated = [round(percent / 100, 9) if other == arm else shares[other] for other in range(1, len(shares))]
    with space.attempt():
        if sum(treated) >= 1 or percent <= 0:
            raise InputError(
                "Control gets what the other arms leave. Give each of them more than 0%, and less than 100%"
                " in all."
            )
        new = (round(1 - sum(treated), 9), *treated)
        balance = "auto" if space.settings.balance is None else space.settings.balance
        space.change(shares=None if max(new) - min(new) < 1e-3 else new, balance=balance)


def pin_selection(space: Workspace, positions: list[int]) -> None:
    units = [space.network.units[position] for position in positions if position < space.network.n_units]
    with st.container(horizontal=True, vertical_alignment="center", key="controls_pin"):
        if not units:
            show.notes(
                ["To fix the arm of some units, click them or lasso them. Fixed units get a red ring."]
            )
            return
        show.text(f"{counted(len(units), 'unit')} selected: {listed(units, most=3)}")
        for arm, name in enumerate(space.settings.arm_names):
            pins = tuple((dict(space.settings.pins) | dict.fromkeys(units, arm)).items())
            st.button(
                f"Fix in {show.escape_markdown(name)}",
                key=f"pin{arm}",
                on_click=space.change,
                kwargs={"pins": pins},
            )
