"""Networks, read from files as people save them.

A file is in one of the `graphs` formats, or holds a table in one of the `shapes`. Each form's reader gives
`Links`, which `assemble` turns into a network.
"""

from netdesign_core.network.reading.forms import FORMS, Form, describe_network_files
from netdesign_core.network.reading.options import Reading, ReadOptions
from netdesign_core.network.reading.reader import peek, read, read_network
from netdesign_core.network.reading.units import match_units, with_units

__all__ = [
    "FORMS",
    "Form",
    "ReadOptions",
    "Reading",
    "describe_network_files",
    "match_units",
    "peek",
    "read",
    "read_network",
    "with_units",
]
