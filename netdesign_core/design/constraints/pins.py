"""Fixed assignments (the option `pins`) from a table of units and arms."""

from collections.abc import Sequence

from netdesign_core.design.criteria.tau import MAX_ARMS
from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.network.reading.rows import id_columns, identify_rows
from netdesign_core.tables import Table, parse_numbers
from netdesign_core.tables.table import code_column
from netdesign_core.wording import listed


def pins_from(
    table: Table, network: Network, arm_names: Sequence[str] = (), within: str | None = None
) -> dict[str, int]:
    """The columns `unit` and `arm`, or else the first two. A blank arm leaves the unit free.

    Where ids are unique only within a group, the table may have the group and the id in place of `unit`.
    """
    if table.frame.shape[1] < 2:
        raise InputError(f"{table.name} needs two columns: the unit, and the arm that it must get.")
    names = [str(name).casefold() for name in table.frame.columns]
    unit: str | None
    if {"unit", "arm"} <= set(names):
        unit, arms = "unit", table.column("arm")
    elif "arm" in names and len(names) > 2 and id_columns(network):
        unit, arms = None, table.column("arm")
    else:
        unit, arms = table.frame.columns[0], table.frame.iloc[:, 1]
    rows = identify_rows(network, table, unit, within, taken=(str(arms.name),))
    pinned = (arms != "").to_numpy()
    ids, arms, positions = rows.ids[pinned], arms[pinned], rows.positions[pinned]
    if code_column(str(arms.name)) in table.frame and not set(arms) <= set(arm_names):
        arms = table.frame[code_column(str(arms.name))][pinned]
    if (positions < 0).any():
        raise InputError(
            f"These units of {table.name} are not in {network.name}: {listed(ids[positions < 0].tolist())}. "
            "Correct them, or delete their rows."
        )
    by_name = {name.casefold(): arm for arm, name in enumerate(arm_names)}
    pins: dict[str, int] = {}
    for (row, text), value, name in zip(
        arms.items(), parse_numbers(arms), network.units[positions], strict=True
    ):
        arm = int(value) if value in range(len(arm_names) or MAX_ARMS) else by_name.get(text.casefold())
        if arm is None:
            raise InputError(
                f'Row {row} of {table.name} assigns "{name}" to "{text}", which is not an arm. '
                "Arms are numbered from 0, which is control."
            )
        if pins.setdefault(name, arm) != arm:
            raise InputError(f'{table.name} assigns "{name}" to two arms (see row {row}). Keep one of them.')
    return pins
