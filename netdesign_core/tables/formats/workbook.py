"""Excel workbooks."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from netdesign_core.errors import InputError
from netdesign_core.tables.formats.archives import ZIP, open_zip
from netdesign_core.tables.formats.base import Part, TableFormat
from netdesign_core.tables.grid import Grid, check_cells, grid_of_rows
from netdesign_core.tables.limits import MAX_UNPACKED_BYTES

MAX_SHEET_CELLS = 30_000_000
_COLUMN = re.compile(rb"""r\s*=\s*["']([A-Za-z]{1,9})[0-9]""")
_ROW = re.compile(rb"""r\s*=\s*["'][A-Za-z]*([0-9]{4,18})""")
_SHARED = re.compile(rb"""t=["']s["'][^<]*<(?:\w+:)?v>([0-9]{1,9})<""")


@contextmanager
def _damage_explained(name: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in the Rust reader is not an Exception.
        raise InputError(
            f"{name} cannot be opened as a workbook: it is damaged or has a password. "
            "Save it again as .xlsx or CSV."
        ) from None


def _sheets(data: bytes, name: str) -> list[Part]:
    """Returns the sheets that hold cells, with the hidden ones last."""
    with _damage_explained(name):
        if data.startswith(ZIP):
            _refuse_oversized(open_zip(data, name), name)
        sheets = CalamineWorkbook.from_filelike(io.BytesIO(data)).sheets_metadata
    sheets = [sheet for sheet in sheets if sheet.typ == SheetTypeEnum.WorkSheet]
    if not sheets:
        raise InputError(f"{name} has no sheet with cells. Save it again.")
    sheets.sort(key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
    return [Part(sheet.name, partial(_read_sheet, data, sheet.name, name)) for sheet in sheets]


def _read_sheet(data: bytes, sheet: str, name: str) -> Grid:
    with _damage_explained(name):
        found = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name(sheet)
        rows = found.to_python()
        first_row = found.start[0] if found.start else 0
    return grid_of_rows(rows, first_row + 1)


def _refuse_oversized(archive: zipfile.ZipFile, name: str) -> None:
    """A sheet is held as a full rectangle of separate strings, so a tiny file can ask for gigabytes."""
    shared = [member for member in archive.namelist() if member.lower().endswith("sharedstrings.xml")]
    sizes = np.array(
        [len(item) for member in shared for item in archive.read(member).split(b"si>")[1::2]] or [0]
    )
    for member in archive.namelist():
        width = height = rows = text = 0
        with archive.open(member) as stream:
            while block := stream.read(1 << 22):
                block += stream.readline(200)
                if member in shared or b"r" not in block:
                    continue
                width = max([width, *map(_column_number, set(_COLUMN.findall(block)))])
                height = max([height, *map(int, set(_ROW.findall(block)))])
                rows += block.count(b"<row")
                if sizes.max() > 200:
                    text += int(sizes.take(np.array(_SHARED.findall(block), dtype=int), mode="clip").sum())
                check_cells(name, width * max(height, rows), MAX_SHEET_CELLS)
                if text > MAX_UNPACKED_BYTES:
                    raise InputError(
                        f"The text in {name} comes to over 1 GB, which is the limit. Use a smaller file."
                    )


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + letter - ord("A") + 1
    return number


EXCEL = TableFormat("Excel", rb"\xd0\xcf\x11\xe0|PK\x03\x04", _sheets, zip_member="xl/workbook.xml")
