"""What each column of a table is, as shown on the preview, and the options that this amounts to."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.network.reading.group_table import group_key
from netdesign_core.network.reading.options import ROW_ORDER, ReadOptions, UnitsOptions, is_none
from netdesign_core.network.reading.rows import identify_rows
from netdesign_core.tables import Table
from netdesign_core.tables.body import find_columns

# But for "attribute", each is the option that lists its columns.
ROLES = {
    "source": "The person",
    "within": "Ids restart in each",
    "target": "Names others",
    "ticks": "One person's tick box",
    "weight": "Weight",
    "distance": "Distance",
    "latitude": "Latitude",
    "longitude": "Longitude",
    "xy": "x or y on a grid",
    "attribute": "Attribute",
    "unused": "Unused",
}


_COORDINATES = ("latitude", "longitude", "xy")
# The roles that a form has besides those of all, and its own words for any.
_OWN_ROLES: dict[str | None, tuple[tuple[str, ...], dict[str, str]]] = {
    None: (tuple(ROLES), {}),
    "membership": (("target",), {"target": "The linking group"}),
    "edges": (
        ("target", "ticks", "weight", "distance"),
        {"source": "One end", "target": "Other end", "attribute": "Other"},
    ),
    "places": (_COORDINATES, {"source": "The place"}),
    "units": (("target", *_COORDINATES), {"source": "The unit", "target": "The linking group"}),
}


def role_labels(form: str | None) -> dict[str, str]:
    own, words = _OWN_ROLES.get(form, (("target", "ticks"), {}))
    roles = {"source", "within", "attribute", "unused", *own}
    return {role: words.get(role, label) for role, label in ROLES.items() if role in roles}


def column_roles(options: ReadOptions, columns: Sequence[str]) -> dict[str, str]:
    roles = dict.fromkeys(columns, "attribute")
    for role in reversed(role_labels(options.form)):
        if (listed := getattr(options, role, None)) is not None and not is_none(listed):
            with suppress(InputError):  # The row order, or a column that a refused file lacks.
                roles |= {columns[place]: role for place in find_columns(columns, listed, "")}
    return roles


def with_roles(options: ReadOptions, settled: ReadOptions, roles: Mapping[str, str]) -> ReadOptions:
    """Returns the options that give each column its role. With no person, each row is one.

    `settled` are the options, guesses included, that the roles were first filled in from.
    """
    listed = {role: [name for name, own in roles.items() if own == role] for role in ROLES}
    form = _form_for(listed, settled.form)
    unsaid = {"source": ROW_ORDER, "within": "none" if settled.within else None}
    if form == "edges":
        unsaid |= {"weight": "none", "distance": "none" if settled.distance else None}
    chosen: dict[str, Any] = {role: ",".join(names) or unsaid.get(role) for role, names in listed.items()}
    del chosen["attribute"]
    return replace(
        options,
        form=form,
        relation=None if form == "survey" else options.relation,
        radius=options.radius if form == "places" or listed["distance"] else None,
        **chosen,
    )


def _form_for(listed: Mapping[str, list[str]], form: str | None) -> str:
    if any(listed[role] for role in _COORDINATES):
        return "places"
    if not (listed["target"] or listed["ticks"]):
        if form in ("places", "units", "membership"):
            return "units"
        raise InputError("No column links people. Say which columns name others, or are tick boxes.")
    if form in ("membership", "units"):
        return "membership"
    is_survey = form == "survey" or listed["ticks"] or len(listed["target"]) > 1 or len(listed["source"]) != 1
    return "survey" if is_survey else "edges"


def group_role(attribute: str) -> str:
    """Returns the role of a column that names the groups of this attribute. Its name ends the option."""
    return f"={attribute}"


def units_roles(network: Network, table: Table, options: UnitsOptions) -> dict[str, str]:
    """Returns the role of each column of a table of units."""
    roles = column_roles(ReadOptions(unused=options.units_unused), list(table.frame.columns))
    used = replace(table, frame=table.frame[[name for name in roles if roles[name] != "unused"]])
    if key := group_key(network, used, options.units_id):
        return roles | {own: group_role(theirs) for own, theirs in key.columns.items()}
    rows = identify_rows(network, used, options.units_id, options.within)
    person = {rows.column: "source"} if rows.column in roles else {}
    return roles | dict.fromkeys(rows.within, "within") | person
