"""A report's tables as one Excel workbook, a sheet for each."""

import io
import math
from collections.abc import Iterable
from numbers import Real

from netdesign_core.report.blocks import Table
from netdesign_core.text.tables import Percent, cell

_NARROWEST, _WIDEST = 10, 90  # In characters.


def tables_workbook(tables: Iterable[Table]) -> bytes:
    """Numbers keep all their digits. Text is never a formula or a link."""
    from xlsxwriter import Workbook

    output = io.BytesIO()
    with Workbook(output, {"in_memory": True}) as workbook:
        heading = workbook.add_format({"bold": True, "bottom": 1})
        percent = workbook.add_format({"num_format": "0.0%"})
        words = workbook.add_format({"text_wrap": True, "valign": "top"})
        for table in tables:
            frame = table.frame if table.in_full is None else table.in_full
            sheet = workbook.add_worksheet(table.name)
            sheet.freeze_panes(1, 0)
            for place, (title, column) in enumerate(frame.items()):
                values = column.tolist()
                longest = max(len(cell(value)) for value in (title, *values))
                sheet.set_column(place, place, min(max(longest + 2, _NARROWEST), _WIDEST))
                sheet.write_string(0, place, str(title), heading)
                for row, value in enumerate(values, 1):
                    if not isinstance(value, Real):
                        sheet.write_string(row, place, str(value), words)
                    elif math.isfinite(value):
                        sheet.write_number(row, place, value, percent if isinstance(value, Percent) else None)
    return output.getvalue()
