"""Keeps people's names out of a report that is to be passed on."""

import re
from dataclasses import replace

from netdesign_core.design.model import Design
from netdesign_core.network.model import Network
from netdesign_core.text.assignments import without_flags


def for_readers(note: str, network: Network, show_names: bool) -> str:
    """The note without the flags that would answer it, and unless names are shown, without ids."""
    note = without_flags(note)
    return note if show_names else without_ids(note, network)


def with_design_columns_only(design: Design) -> Design:
    """Its arms can then be compared on what was randomised within or balanced on, and on nothing else."""
    network = design.network
    used = list(dict.fromkeys(network.column(name).name for name in design.plan.columns))
    return replace(design, network=replace(network, attributes=network.attributes[used]))


def without_ids(note: str, network: Network) -> str:
    """The note, cut off where it begins to list units. Notes list them after a colon."""
    for colon in re.finditer(": ", note):
        rest = note[colon.end() :]
        firsts = (rest[: end.start()] for end in re.finditer(r", | and |\.", rest))
        if any(first in network.units or first.strip('"') in network.units for first in firsts):
            return f"{note[: colon.start()]}."
    return note
