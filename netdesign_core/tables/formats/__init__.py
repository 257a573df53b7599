"""The file formats that hold tables. A file in none of them is read as text."""

from netdesign_core.tables.formats import parquet, r_data, stata_spss, workbook
from netdesign_core.tables.formats.base import TableFormat

FORMATS: list[TableFormat] = [
    workbook.EXCEL,
    workbook.OPEN_DOCUMENT,
    stata_spss.STATA,
    stata_spss.SPSS,
    r_data.R_DATA,
    parquet.PARQUET,
]


def format_names() -> str:
    """Returns the formats as they read in a help text, such as "CSV, text, Excel or Stata"."""
    *others, last = "CSV", "text", *(table_format.label for table_format in FORMATS)
    return f"{', '.join(others)} or {last}"
