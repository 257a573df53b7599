"""Tables written as CSV or Excel."""

import codecs
import io
import os
import re
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pandas.api.types import is_float, is_float_dtype, is_integer, is_integer_dtype

from netdesign_core.errors import InputError
from netdesign_core.tables.cells import as_text, joined, matches, numerals, rewrite, strings

EXCEL_ROWS, EXCEL_COLUMNS, EXCEL_CELL_LENGTH = 1_048_576, 16_384, 32_767
_ROWS_AT_A_TIME = 20_000
NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
XML_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\n": "&#10;", "\r": "&#13;", "\t": "&#9;"}
)


def write_file(path: str | os.PathLike[str], content: bytes) -> None:
    try:
        Path(path).write_bytes(content)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror}. Close it if it is open, or choose another place."
        ) from None


def table_csv(frame: pd.DataFrame) -> bytes:
    """CSV in UTF-8, with an apostrophe before any text that a spreadsheet would run as a formula."""
    header = ",".join(_csv_fields(strings(map(as_text, frame.columns))).to_pylist())
    columns = [_csv_fields(column_texts(column)) for _, column in frame.items()]
    rows = joined(*columns, joiner=",").to_pylist() if columns else []
    text = "\n".join([header, *rows, ""])
    # Excel needs the mark to see UTF-8, and other programs are happier without it.
    return text.encode() if text.isascii() else codecs.BOM_UTF8 + text.encode()


def table_excel(frame: pd.DataFrame) -> bytes:
    """An .xlsx workbook in which numbers are numbers and all else is text, never a formula or a link."""
    from xlsxwriter import Workbook
    from xlsxwriter.utility import xl_rowcol_to_cell

    if len(frame) >= EXCEL_ROWS or len(frame.columns) > EXCEL_COLUMNS:
        raise InputError(
            f"The table has {len(frame):,} rows and {len(frame.columns):,} columns, and Excel holds at most "
            f"{EXCEL_ROWS - 1:,} and {EXCEL_COLUMNS:,}. Save it as CSV."
        )
    # XlsxWriter makes the empty workbook. Filling it a cell at a time would take several times as long.
    empty, output = io.BytesIO(), io.BytesIO()
    with Workbook(empty, {"in_memory": True}) as workbook:
        workbook.add_worksheet().freeze_panes(1, 0)
    with ZipFile(empty) as template, ZipFile(output, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for member in template.namelist():
            with archive.open(member, "w") as stream:
                before, found, after = template.read(member).partition(b"<sheetData/>")
                if not found:
                    stream.write(before)
                    continue
                corner = xl_rowcol_to_cell(len(frame), max(len(frame.columns) - 1, 0))
                stream.write(before.replace(b'<dimension ref="A1"', f'<dimension ref="A1:{corner}"'.encode()))
                stream.write(
                    b"<sheetData>" + _sheet_rows(pd.DataFrame([list(map(as_text, frame.columns))]), 1)
                )
                for start in range(0, len(frame), _ROWS_AT_A_TIME):
                    stream.write(_sheet_rows(frame.iloc[start : start + _ROWS_AT_A_TIME], start + 2))
                stream.write(b"</sheetData>" + after)
    return output.getvalue()


def column_texts(column: pd.Series) -> pa.Array:
    if is_integer_dtype(column) or is_float_dtype(column) or isinstance(column.dtype, pd.StringDtype):
        array = pa.array(column, from_pandas=True)
        array = array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
        return array.cast(pa.large_string()).fill_null("")
    return strings(
        "" if gone else as_text(cell) for cell, gone in zip(column.tolist(), column.isna(), strict=True)
    )


def _csv_fields(texts: pa.Array) -> pa.Array:
    negative_number = matches(texts, r"^-([0-9]+\.?[0-9]*([eE][+-]?[0-9]+)?)$")
    formula = matches(texts, r"^'*[=+\-@\t\r]|^\s+[=+\-@]") & ~negative_number
    texts = rewrite(texts, formula, lambda text: "'" + text.lstrip(" "))
    # Quotes also keep a text from being taken for a comment, or for a hint of another separator.
    needs_quotes = matches(texts, r'[",;|\t\r\n]|^\s*(#|%|//|```|(?i:sep=))')
    return rewrite(texts, needs_quotes, lambda text: '"' + text.replace('"', '""') + '"')


def _sheet_rows(frame: pd.DataFrame, first_row: int) -> bytes:
    from xlsxwriter.utility import xl_col_to_name

    rows, cells = numerals(first_row, len(frame)), []
    for place, (_, column) in enumerate(frame.items()):
        texts, start = column_texts(column), joined(f'<c r="{xl_col_to_name(place)}', rows)
        if (too_long := np.asarray(pc.utf8_length(texts)) > EXCEL_CELL_LENGTH).any():
            raise InputError(
                f"Row {first_row + too_long.argmax()} has a text too long for Excel. Save it as CSV."
            )
        escaped = rewrite(texts, matches(texts, r"[&<>\x00-\x1f\x{FFFE}\x{FFFF}]|_x"), _escape_for_excel)
        as_words = joined(start, '" t="inlineStr"><is><t xml:space="preserve">', escaped, "</t></is></c>")
        cell = pc.if_else(_are_numbers(column), joined(start, '"><v>', texts, "</v></c>"), as_words)
        cells.append(pc.if_else(pc.equal(texts, ""), texts, cell))
    return "".join(joined('<row r="', rows, '">', *cells, "</row>").to_pylist()).encode()


def _are_numbers(column: pd.Series) -> np.ndarray:
    # Excel keeps 15 digits, so a longer whole number is safe only as text.
    if is_integer_dtype(column) or is_float_dtype(column):
        sizes = np.abs(column.to_numpy(dtype=float, na_value=np.nan))
        return sizes < (1e15 if is_integer_dtype(column) else np.inf)
    if isinstance(column.dtype, pd.StringDtype):
        return np.zeros(len(column), dtype=bool)
    return np.array(
        [(is_float(cell) or is_integer(cell)) and abs(cell) < 1e15 for cell in column], dtype=bool
    )


def _escape_for_excel(text: str) -> str:
    """Excel spells a control character as _x001F_, so a text that looks like that needs escaping too."""
    text = re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", text)
    return NOT_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", text).translate(XML_ESCAPES)
