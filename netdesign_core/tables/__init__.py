"""Tables, read from and written to files. Nothing here knows of networks."""

from netdesign_core.tables.numeric import parse_numbers
from netdesign_core.tables.table import Table, read_table
from netdesign_core.tables.writing import EXCEL_ROWS, table_csv, table_excel

__all__ = ["EXCEL_ROWS", "Table", "parse_numbers", "read_table", "table_csv", "table_excel"]
