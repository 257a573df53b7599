"""The controls for balance, shares and pins."""

from functools import partial
from typing import Any

import streamlit as st

from netdesign_core.design.methods import METHODS
from netdesign_core.design.pins import pins_from
from netdesign_core.errors import InputError
from netdesign_core.tables import format_names, read_table
from netdesign_core.wording import counted, listed
from pages.shared.state.source import Upload
from pages.shared.state.workspace import Workspace
from pages.shared.widgets import show
from pages.shared.widgets.controls import bound, choice, uploader


def constraints(space: Workspace) -> None:
    plan, names = space.settings.plan, space.settings.arm_names
    grid = st.columns(2)
    tolerances: dict[Any, str] = {None: "Off", 0: "Exact sizes"}
    tolerances |= {
        value: f"Within {100 * value:g}%" for value in sorted({0.01, 0.05, 0.1, 0.2, plan.balance or 0.05})
    }
    with grid[0]:
        unused = not METHODS[plan.method].searches
        choice(
            "Balance",
            tolerances,
            plan.balance,
            lambda balance: space.change(balance=balance),
            help=show.explain("Balance"),
            disabled=unused,
        )
    shares = plan.shares or (1 / plan.arms,) * plan.arms
    for arm in range(1, plan.arms):
        with grid[arm % 2]:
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

    with st.expander(f"Pins ({len(plan.pins)})"):
        uploader(
            "A table with the columns unit and arm",
            partial(_pin_table, space),
            "pins",
            help=f"{show.explain('Pin')} The table can be {format_names()}.",
        )
        if plan.pins:
            show.notes([listed([f"{unit} → {names[arm]}" for unit, arm in plan.pins], most=10)])
            st.button("Remove all pins", on_click=space.change, kwargs={"pins": ()})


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


def _pin_table(space: Workspace, upload: Upload) -> None:
    with space.attempt():
        pins = pins_from(read_table(upload.data, upload.name), space.network, space.settings.arm_names)
        space.change(pins=tuple(pins.items()))


def pin_selection(space: Workspace, positions: list[int]) -> None:
    units = [space.network.units[position] for position in positions if position < space.network.n_units]
    with st.container(horizontal=True, vertical_alignment="center", key="controls_pin"):
        if not units:
            show.notes(["To pin units to an arm, click them or lasso them. Pinned units get a ring."])
            return
        show.text(f"{counted(len(units), 'unit')} selected: {listed(units, most=3)}")
        for arm, name in enumerate(space.settings.arm_names):
            pins = tuple((dict(space.settings.pins) | dict.fromkeys(units, arm)).items())
            st.button(
                f"Pin to {show.escape_markdown(name)}",
                key=f"pin{arm}",
                on_click=space.change,
                kwargs={"pins": pins},
            )
