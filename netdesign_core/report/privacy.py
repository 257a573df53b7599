"""Keeps people's names out of a report that is to be passed on."""

import re

from netdesign_core.network.model import Network


def without_ids(note: str, network: Network) -> str:
    """The note, cut off where it begins to list units. Notes list them after a colon."""
    for colon in re.finditer(": ", note):
        rest = note[colon.end() :]
        firsts = (rest[: end.start()] for end in re.finditer(r", | and |\.", rest))
        if any(first in network.units or first.strip('"') in network.units for first in firsts):
            return f"{note[: colon.start()]}."
    return note
