"""Excel and OpenDocument workbooks."""

import io
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from netdesign_core.errors import InputError
from netdesign_core.tables import vocabulary
from netdesign_core.tables.cells import as_text, spell_long_numbers
from netdesign_core.tables.formats.archives import ZIP, open_zip
from netdesign_core.tables.formats.base import Part, TableFormat, check_extent, damage_explained
from netdesign_core.tables.formats.percent_cells import percent_cells
from netdesign_core.tables.formats.workbook_sizes import check_ods, check_xls, check_xlsx
from netdesign_core.tables.grid import Grid, grid_of_rows
from netdesign_core.tables.log import row_list


def _sheets(data: bytes, name: str) -> list[Part]:
    """Returns the sheets that hold cells, with the hidden ones last."""
    with damage_explained(name, "a workbook"):
        if not data.startswith(ZIP):
            check_xls(data, name)
        else:
            members = (archive := open_zip(data, name)).namelist()
            if "content.xml" in members:
                check_ods(archive, name)
            if "xl/workbook.xml" in members:
                check_xlsx(archive, name)
        sheets = CalamineWorkbook.from_filelike(io.BytesIO(data)).sheets_metadata
    shown = SheetVisibleEnum.Visible
    parts = [
        Part(
            sheet.name,
            partial(_read_sheet, data, sheet.name, name),
            sheet.visible != shown,
            partial(_with_percentages, data, sheet.name, name),
        )
        for sheet in sheets
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]
    if not parts:
        raise InputError(f"{name} has no sheet with cells. Save it again.")
    return sorted(parts, key=lambda part: part.hidden)


def _with_percentages(data: bytes, sheet: str, name: str) -> Grid | None:
    with damage_explained(name, "a workbook"):
        cells = percent_cells(open_zip(data, name), sheet) if data.startswith(ZIP) else []
    return _read_sheet(data, sheet, name, cells) if cells else None


def _read_sheet(data: bytes, sheet: str, name: str, percentages: Sequence[tuple[int, int]] = ()) -> Grid:
    with damage_explained(name, "a workbook"):
        found = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name(sheet)
        rows: list[list[Any]] = found.to_python()
        top, left = found.start or (0, 0)
        merged = [
            (first - top, min(last - top, len(rows) - 1), column - left)
            for (first, column), (last, _) in found.merged_cell_ranges or ()
        ]
    for row, column in percentages:
        cells, place = rows[row - top] if 0 <= row - top < len(rows) else [], column - left
        if 0 <= place < len(cells) and type(cells[place]) in (int, float):
            cells[place] = f"{100 * cells[place]:.13g}%"
    check_extent(name, sum(max(last - first, 0) for first, last, _ in merged))
    filled = sorted({top + row + 1 for span in merged for row in _fill_down(rows, *span)})
    if long := spell_long_numbers(chain.from_iterable(rows)):
        rows = [[long.get(cell, cell) for cell in row] for row in rows]
    notes = [f"A merged cell was read in every row that it spans ({row_list(filled)})."] if filled else []
    return replace(grid_of_rows(rows, top + 1), notes=tuple(notes), rounded=tuple(long.values()))


def _fill_down(rows: list[list[Any]], first: int, last: int, column: int) -> list[int]:
    """Copy a merged cell's value into the rows of data that it spans, and return those rows."""
    if not (0 <= first < last and 0 <= column < len(rows[first])):
        return []
    value = rows[first][column]
    if value == "" or (first == 0 and vocabulary.is_header(list(map(as_text, rows[0])))):
        return []
    spanned = [row for row in range(first + 1, last + 1) if any(cell != "" for cell in rows[row])]
    for row in spanned:
        rows[row][column] = value
    return spanned


EXCEL = TableFormat("Excel", rb"\xd0\xcf\x11\xe0|PK\x03\x04", _sheets, zip_member="xl/workbook.xml")
OPEN_DOCUMENT = TableFormat("OpenDocument", rb"PK\x03\x04", _sheets, zip_member="content.xml")
