"""Networks, read from files as people save them.

A file is in one of the `graphs` formats, or holds a table in one of the `shapes`. Each form's reader gives
`Links`, which `assemble` turns into a network.
"""

from netdesign_core.network.reading.forms import FORMS, describe_network_files
from netdesign_core.network.reading.opening import open_network, read_network
from netdesign_core.network.reading.options import ROW_ORDER, Radii, Reading, ReadOptions, UnitsOptions
from netdesign_core.network.reading.reader import peek, read
from netdesign_core.network.reading.rows import RowUnits, identify_rows, match_units
from netdesign_core.network.reading.units import with_units

__all__ = [
    "FORMS",
    "ROW_ORDER",
    "Radii",
    "ReadOptions",
    "Reading",
    "RowUnits",
    "UnitsOptions",
    "describe_network_files",
    "identify_rows",
    "match_units",
    "open_network",
    "peek",
    "read",
    "read_network",
    "with_units",
]
