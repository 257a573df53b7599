"""The file formats that hold tables. A file in none of them is read as text."""

from netdesign_core.tables.formats import workbook
from netdesign_core.tables.formats.base import TableFormat

FORMATS: list[TableFormat] = [
    workbook.EXCEL,
]


def format_names() -> str:
    """Returns the formats as they read in a help text, such as "CSV, text or Excel"."""
    *others, last = "CSV", "text", *(table_format.label for table_format in FORMATS)
    return f"{', '.join(others)} or {last}"
