"""Tables, read from and written to files. Nothing here knows of networks.

`unpack` opens a file into parts, by the list in `formats`. A part is text, which `delimited` splits, or is
cells already: either way a `Grid`. `header` and `body` find the table in it, and `columns` gives the types.
"""

from netdesign_core.tables.columns import Column, typed_column, with_numbers
from netdesign_core.tables.formats import format_names
from netdesign_core.tables.numeric import parse_numbers
from netdesign_core.tables.table import Table, read_table
from netdesign_core.tables.writing import EXCEL_ROWS, table_csv, table_excel

__all__ = [
    "EXCEL_ROWS",
    "Column",
    "Table",
    "format_names",
    "parse_numbers",
    "read_table",
    "table_csv",
    "table_excel",
    "typed_column",
    "with_numbers",
]
