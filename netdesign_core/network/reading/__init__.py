"""Networks and tables, read from files as people save them.

Bytes are unpacked into parts (`unpack`). A part is a graph format, or else a `Grid` of cells whose header
and form are guessed. Each form's reader gives `Links`, which `assemble` turns into a network.
"""

from netdesign_core.network.reading.forms import FORMS, Form
from netdesign_core.network.reading.options import Reading, ReadOptions
from netdesign_core.network.reading.reader import peek, read, read_network
from netdesign_core.network.reading.units import match_units, with_units

__all__ = [
    "FORMS",
    "Form",
    "ReadOptions",
    "Reading",
    "match_units",
    "peek",
    "read",
    "read_network",
    "with_units",
]
