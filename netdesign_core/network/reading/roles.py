"""What each column of a table is, as shown on the preview, and the options that this amounts to."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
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
    "attribute": "Attribute",
    "unused": "Unused",
}


def role_labels(form: str | None) -> dict[str, str]:
    if form == "membership":
        labels = ROLES | {"target": "Group that links its members"}
        return {role: label for role, label in labels.items() if role not in ("ticks", "weight")}
    if form == "edges":
        return ROLES | {"source": "One end", "target": "Other end", "attribute": "Other"}
    return {role: label for role, label in ROLES.items() if role != "weight" or form is None}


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
    if not (listed["target"] or listed["ticks"]):
        raise InputError("No column links people. Say which columns name others, or are tick boxes.")
    form = settled.form
    if form != "membership" and (listed["ticks"] or len(listed["target"]) > 1 or len(listed["source"]) != 1):
        form = "survey"
    elif form not in ("survey", "membership"):
        form = "edges"
    source, within, target, ticks, weight, _, unused = (",".join(names) or None for names in listed.values())
    return replace(
        options,
        form=form,
        source=source or ROW_ORDER,
        within=within or ("none" if settled.within else None),
        target=target,
        ticks=ticks,
        weight=weight or ("none" if form == "edges" else None),
        unused=unused,
        relation=None if form == "survey" else options.relation,
    )


def units_roles(network: Network, table: Table, options: UnitsOptions) -> dict[str, str]:
    """Returns the role of each column of a table of units."""
    roles = column_roles(ReadOptions(unused=options.units_unused), list(table.frame.columns))
    used = replace(table, frame=table.frame[[name for name in roles if roles[name] != "unused"]])
    rows = identify_rows(network, used, options.units_id, options.within)
    person = {rows.column: "source"} if rows.column in roles else {}
    return roles | dict.fromkeys(rows.within, "within") | person
