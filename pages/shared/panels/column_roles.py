"""What each column is: of the network's file, of the table of units, and of the results."""

from dataclasses import replace
from functools import partial

import streamlit as st

from netdesign_core.effects.analysis.inputs.arms import arm_labels, obvious_control
from netdesign_core.network.reading import ROW_ORDER, UnitsOptions
from netdesign_core.network.reading.roles import (
    ROLES,
    column_roles,
    group_role,
    role_labels,
    units_roles,
    with_roles,
)
from netdesign_core.tables import Table
from netdesign_core.tables.log import quote
from pages.shared.panels.reading_report import asks_radius, peeked
from pages.shared.state.held_trial import HeldTrial
from pages.shared.state.progress import run_later
from pages.shared.state.source import Upload
from pages.shared.state.workspace import Workspace
from pages.shared.widgets.role_menus import role_menus
from pages.shared.widgets.show import escape_markdown

_MOST_GROUPS = 8
_RESULTS = {
    "unit": ROLES["source"],
    "within": ROLES["within"],
    "arm": "Arm",
    "outcome": "Outcome",
    "covariates": "Adjust for it",
    "other": "Other",
}


def roles_on_preview(space: Workspace) -> None:
    if upload := space.refused or space.source.upload:
        _network_file(space, upload)
    if space.source.units:
        _table_of_units(space, space.source.units)


def _network_file(space: Workspace, upload: Upload) -> None:
    reading = space.source.reading
    if space.refused:
        rows, settled = peeked(upload)[0], upload.options
    elif reading and reading.columns and reading.options.form != "adjacency":
        rows, settled = reading.preview, reading.options
    else:
        return
    if rows.shape[1] < 2:
        return

    def apply(roles: dict[str, str]) -> None:
        with space.attempt("The file was not read again."):
            options = with_roles(upload.options, settled, roles)
            run_later("Reading again", partial(space.read, replace(upload, options=options)))

    is_in_doubt = space.open_questions and not asks_radius(space)
    is_open = bool(space.refused or settled.form not in ("edges", "places") or is_in_doubt)
    with st.expander(f"What each column of {escape_markdown(upload.name)} is", expanded=is_open):
        role_menus(
            rows, column_roles(settled, rows.columns.tolist()), role_labels(settled.form), apply, "file"
        )


def _table_of_units(space: Workspace, table: Table) -> None:
    source = space.source

    def apply(roles: dict[str, str]) -> None:
        ids, groups, unused = (
            [n for n in roles if roles[n] == role] for role in ("source", "within", "unused")
        )
        keys = [name + role for name, role in roles.items() if role not in ROLES]
        choices = {
            "units_id": ",".join(keys or groups + ids) if keys or ids else ROW_ORDER,
            "units_unused": ",".join(unused) or None,
        }
        with space.attempt("The table was not read again."):
            space.join_table(table, **choices)

    network = source.without_units or source.network
    roles = units_roles(network, table, UnitsOptions(**source.units_choices))
    labels = {role: ROLES[role] for role in ("source", "within", "attribute", "unused")}
    for place, name in enumerate(network.attributes):
        if place < _MOST_GROUPS or group_role(name) in roles.values():
            labels[group_role(name)] = f"The group in {quote(name)}"
    with st.expander(
        f"What each column of {escape_markdown(table.name)} is", expanded=bool(space.open_questions)
    ):
        role_menus(table.frame, roles, labels, apply, "units")


def results_roles(space: Workspace, held: HeldTrial) -> None:
    table, options = held.trial.table, held.trial.options
    named = {name: role for role in _RESULTS for name in _as_names(getattr(options, role, None))}
    roles = {name: named.get(name, "other") for name in table.frame.columns}

    def apply(chosen: dict[str, str]) -> None:
        listed = {role: tuple(name for name in chosen if chosen[name] == role) for role in _RESULTS}
        if len(listed["arm"]) != 1 or not listed["outcome"] or len(listed["unit"]) > 1:
            space.problem = (
                "Choose one column for the arm, at least one for the outcome, and at most one for the unit."
            )
            return
        (arm,), kept = listed["arm"], [name for name in options.outcomes if name in listed["outcome"]]
        attributes = tuple(name for name in options.covariates if name not in chosen)
        space.describe_trial(
            replace(held, unsure=False),
            unit=(*listed["unit"], ROW_ORDER)[0],
            within=listed["within"],
            arm=arm,
            outcome=(*kept, *listed["outcome"]),  # The primary one stays first.
            covariates=listed["covariates"] + attributes,
            control=options.control if arm == options.arm else obvious_control(arm_labels(table.column(arm))),
        )

    with st.expander(f"What each column of {escape_markdown(table.name)} is", expanded=held.unsure):
        role_menus(table.frame, roles, _RESULTS, apply, "results", across=4)


def _as_names(value: str | tuple[str, ...] | None) -> tuple[str, ...]:
    return (value,) if isinstance(value, str) else value or ()
