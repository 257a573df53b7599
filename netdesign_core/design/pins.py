"""Pins from a table of units and arms."""

from collections.abc import Sequence

from netdesign_core.design.tau import MAX_ARMS
from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.network.reading import match_units
from netdesign_core.tables import Table, parse_numbers
from netdesign_core.wording import listed


def pins_from(table: Table, network: Network, arm_names: Sequence[str] = ()) -> dict[str, int]:
    """The columns `unit` and `arm`, or else the first two. A blank arm leaves the unit free."""
    if table.frame.shape[1] < 2:
        raise InputError(f"{table.name} needs two columns: the unit, and the arm that it must get.")
    named = {"unit", "arm"} <= {str(name).casefold() for name in table.frame.columns}
    ids, arms = (table.column(name) for name in (("unit", "arm") if named else table.frame.columns[:2]))
    ids, arms = ids[arms != ""], arms[arms != ""]
    positions = match_units(network, ids)
    if (positions < 0).any():
        raise InputError(
            f"These units of {table.name} are not in {network.name}: {listed(ids[positions < 0].tolist())}. "
            "Correct them, or delete their rows."
        )
    by_name = {name.casefold(): arm for arm, name in enumerate(arm_names)}
    pins: dict[str, int] = {}
    for (row, text), value, unit in zip(
        arms.items(), parse_numbers(arms), network.units[positions], strict=True
    ):
        arm = int(value) if value in range(len(arm_names) or MAX_ARMS) else by_name.get(text.casefold())
        if arm is None:
            raise InputError(
                f'Row {row} of {table.name} pins "{unit}" to "{text}", which is not an arm. '
                "Arms are numbered from 0, which is control."
            )
        if pins.setdefault(unit, arm) != arm:
            raise InputError(f'{table.name} pins "{unit}" to two different arms (see row {row}). Keep one.')
    return pins
