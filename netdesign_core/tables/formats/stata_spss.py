"""Stata's .dta and SPSS's .sav files."""

import io
import re
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from netdesign_core.tables import limits
from netdesign_core.tables.formats.base import Part, TableFormat, check_extent, damage_explained
from netdesign_core.tables.formats.variables import Clock, Variable, grid_of_variables
from netdesign_core.tables.grid import Grid

_STATA_START, _SPSS_START = datetime(1960, 1, 1), datetime(1582, 10, 14)
_CLOCKS = {  # By the variable's display format.
    r"%td|%d|%tdD_m_Y|%tdCCYY-NN-DD": Clock(_STATA_START, timedelta(days=1), "date"),
    r"%t[cC]": Clock(_STATA_START, timedelta(milliseconds=1)),
    r"%tcHH:MM(:SS)?": Clock(_STATA_START, timedelta(milliseconds=1), "time"),
    r"[AEJS]?DATE[\d.]*": Clock(_SPSS_START, timedelta(seconds=1), "date"),
    r"(DATETIME|YMDHMS)[\d.]*": Clock(_SPSS_START, timedelta(seconds=1)),
    r"D?TIME[\d.]*": Clock(_SPSS_START, timedelta(seconds=1), "time"),
}


def _parts(data: bytes, name: str) -> list[Part]:
    return [Part("", partial(_read, data, name))]


def _read(data: bytes, name: str) -> Grid:
    import pyreadstat  # Slow to import, and seldom needed.

    spss = data.startswith(b"$FL")
    # SPSS's declared values are blanked later, with a note. Stata's .a to .z arrive as blanks.
    read: Any = partial(pyreadstat.read_sav, user_missing=True) if spss else pyreadstat.read_dta
    read = partial(read, disable_datetime_conversion=True)  # Its own fails on one date out of range.
    with damage_explained(name, "an SPSS file" if spss else "a Stata file"):
        try:
            return _grid(read, data, name)
        except (UnicodeDecodeError, pyreadstat.ReadstatError):  # A file that is damaged fails again.
            grid = _grid(partial(read, encoding="WINDOWS-1252"), data, name)
    note = f"The text of {name} is not in the encoding that it declares, and was read as Western European."
    return replace(grid, notes=(note, *grid.notes))


def _grid(read: Any, data: bytes, name: str) -> Grid:
    about = read(io.BytesIO(data), metadataonly=True)[1]
    columns, rows = max(about.number_columns, 1), max(about.number_rows or 0, 0)
    texts = [key for key, kind in about.readstat_variable_types.items() if kind == "string"]
    longest = _longest_shared_text(data)
    row_bytes = 1 + sum(about.variable_storage_width[key] or longest for key in texts)
    check_extent(name, rows * columns, rows * row_bytes)
    # A file need not say how many rows it has.
    most = min(limits.MAX_SHEET_CELLS // columns, limits.MAX_UNPACKED_BYTES // row_bytes) + 1
    frame, about = read(io.BytesIO(data), row_limit=0 if rows else most)
    check_extent(name, frame.size, len(frame) * row_bytes)
    variables = [
        Variable(
            key,
            values.astype(np.float32) if _is_single(about, key, values) else values,
            about.column_names_to_labels.get(key) or "",
            about.variable_value_labels.get(key, {}),
            [(span["lo"], span["hi"]) for span in about.missing_ranges.get(key, ())],
            None if key in texts else _clock(about.original_variable_types.get(key) or ""),
        )
        for key, values in frame.items()
    ]
    return grid_of_variables(variables, name)


def _clock(display_format: str) -> Clock | None:
    return next((clock for pattern, clock in _CLOCKS.items() if re.fullmatch(pattern, display_format)), None)


def _is_single(about: Any, key: str, values: Any) -> bool:
    """Stata's default number has seven digits, so its 0.1 would otherwise be spelled 0.10000000149."""
    return bool(about.readstat_variable_types[key] == "float" and values.dtype == np.float64)


def _longest_shared_text(data: bytes) -> int:
    """Stata keeps a long text once, however many cells hold it."""
    start, stop = data.find(b"<strls>"), data.rfind(b"</strls>")
    if start < 0:
        return 0
    marks = [found.start() for found in re.compile(b"GSO").finditer(data, start, stop)]
    return max((after - before for before, after in pairwise([*marks, stop])), default=0)


STATA = TableFormat("Stata", rb"<stata_dta>|[\x68\x69\x6c\x6e-\x73][\x01\x02]\x01\0", _parts)
SPSS = TableFormat("SPSS", rb"\$FL[23]@", _parts)
