"""Text split into a grid of cells.

CSV libraries want rows of one length, which titles, comments and adjacency lists are not. So the
boundaries are found with NumPy, a block at a time, and Arrow takes the cells between them.
"""

import re
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from netdesign_core.errors import InputError
from netdesign_core.tables import limits
from netdesign_core.tables.cells import clean_field
from netdesign_core.tables.delimited.comments import drop_comments
from netdesign_core.tables.delimited.digits import continue_grid
from netdesign_core.tables.delimited.separator import check_separator, guess_separator, sample_lines
from netdesign_core.tables.grid import MAX_CELLS, Grid, build_grid, check_cells
from netdesign_core.tables.log import Log

_HEAD, _BLOCK, _WORTH_COMPILING = 1 << 12, 1 << 18, 30_000_000
_ROWS_BESIDE_LINKS = 100
_LONGEST_ROW = 64 << 20
_NEWLINE, _QUOTE, _TAB = b'\n"\t'
_EXCEL_HINT = re.compile(rb'"?sep=([ -~\t])"?[,;\t]*(?=\n)', re.IGNORECASE)


def split_text(text: bytes, separator: str | None, log: Log, *, one_column: bool = False) -> Grid:
    """Returns the cells of UTF-8 text. With `one_column`, a lone column of names is not split at spaces."""
    if hint := _EXCEL_HINT.match(text):
        text, separator = text[hint.end() :], separator or hint[1].decode()
    separator = check_separator(separator or guess_separator(sample_lines(text), one_column=one_column))
    log.chosen["separator"] = separator
    if len(text) > MAX_CELLS:  # A shorter text is cheap enough to be refused while it is split.
        _check_rows(log.name, rows := text.count(b"\n"))
        tabs = text.count(b"\t") if separator == " " else 0
        check_cells(log.name, rows + text.count(separator.encode()) + tabs)
    grid = _split_numbers(text, separator, log.name) if len(text) > _WORTH_COMPILING else None
    if grid is None:
        grid = build_grid(*_split_blocks(text, separator, log.name), separator)
    if separator == "|" or any(mark in text for mark in (b"#", b"%", b"`", b"/")):
        grid = drop_comments(grid, log)
    return grid.cleaned(clean_field)


def _check_rows(name: str, rows: int) -> None:
    if rows > limits.MAX_ROWS + _ROWS_BESIDE_LINKS:
        raise InputError(
            f"{name} has too many rows: the limit is {limits.MAX_ROWS:,}. Use a smaller network."
        )


def _split_numbers(text: bytes, separator: str, name: str) -> Grid | None:
    """The grid, if all below the first few rows is whole numbers: those need no hashing as text."""
    cut = text.find(b"\n", _HEAD) + 1
    has_other_text = text[cut : cut + _HEAD].strip(b"0123456789\n\t" + separator.encode())
    if not 0 < cut < min(_BLOCK, len(text)) or has_other_text:
        return None
    head = build_grid(*_split_blocks(text[:cut], separator, name), separator)
    grid = continue_grid(head, memoryview(text)[cut:], separator)
    _check_rows(name, 0 if grid is None else len(grid))
    return grid


def _split_blocks(text: bytes, separator: str, name: str) -> tuple[list[pa.Array], NDArray[np.int32]]:
    cells, lengths = [], []
    start, size, rows = 0, _BLOCK, 0
    while start < len(text):
        block = text[start : start + size]
        last = start + size >= len(text)
        if last and not block.endswith(b"\n"):
            block += b"\n"
        data = np.frombuffer(block, dtype=np.uint8)
        ends = _cell_ends(block, separator, last)
        row_ends = np.flatnonzero(data[ends] == _NEWLINE)
        if not len(row_ends):
            if size >= _LONGEST_ROW:
                raise InputError(f"{name} has a row of over 64 MB. Save it with one link a row.")
            size *= 4
            continue
        _check_rows(name, rows := rows + len(row_ends))
        ends = ends[: row_ends[-1] + 1]
        found, totals = _texts(data[: ends[-1] + 1], ends, row_ends + 1, skip_empty=separator == " ")
        cells.append(found)
        lengths.append(np.diff(totals, prepend=0).astype(np.int32))
        start, size = start + int(ends[-1]) + 1, _BLOCK
    return cells, np.concatenate([np.zeros(0, dtype=np.int32), *lengths])


def _cell_ends(block: bytes, separator: str, last: bool) -> NDArray[np.intp]:
    data = np.frombuffer(block, dtype=np.uint8)
    is_end = np.equal(data, ord(separator)) | np.equal(data, _NEWLINE)
    if separator == " ":
        is_end |= np.equal(data, _TAB)
    ends = np.flatnonzero(is_end)
    if b'"' not in block:
        return ends
    return ends[np.searchsorted(_quotes(block, separator, last), ends) % 2 == 0]


def _quotes(block: bytes, separator: str, last: bool) -> NDArray[Any]:
    """Where quoted stretches open and close, in turn. A quote inside a bare cell is only a character."""
    data = np.frombuffer(block + b"\n", dtype=np.uint8)
    quotes = np.flatnonzero(data == _QUOTE)
    borders = np.zeros(256, dtype=bool)
    borders[list(f'{separator}\n" \t'.encode())] = True
    if (
        (len(quotes) % 2 == 0 or (not last and len(block) - quotes[-1] < _BLOCK // 2))
        and borders[data[quotes[0::2] - 1]].all()
        and borders[data[quotes[1::2] + 1]].all()
    ):
        return quotes
    marks = re.escape(separator.encode()) + (rb"\t\n" if separator == " " else rb"\n")
    cell = re.compile(rb'(?<![^%b]) ?("[^"]*+(?:""[^"]*+)*+")(?= *[%b])' % (marks, marks))
    spans = [at for found in cell.finditer(block) for at in (found.start(1), found.end(1) - 1)]
    # A cell that the block's end has cut in two must wait for the next block.
    tail = max([len(block) - _BLOCK // 2, *spans[-1:]]) + 1
    open_cell = re.compile(rb'(?<![^%b]) ?"[^"]*+(?:""[^"]*+)*+"? *\Z' % marks)
    unfinished = None if last else open_cell.search(block, tail)
    return np.array([*spans, unfinished.start()] if unfinished else spans, dtype=int)


def _texts(
    data: NDArray[np.uint8], ends: NDArray[np.intp], totals: NDArray[np.intp], *, skip_empty: bool
) -> tuple[pa.Array, NDArray[np.intp]]:
    """The cells, and how many there are up to the end of each row."""
    inside = np.ones(len(data), dtype=bool)
    inside[ends] = False
    offsets = np.append(0, ends - np.arange(len(ends))).astype(np.int64, copy=False)
    used = np.greater(offsets[1:], offsets[:-1])
    if skip_empty and not used.all():
        offsets, totals = offsets[np.append(True, used)], np.cumsum(used)[totals - 1]
    buffers = pa.py_buffer(offsets), pa.py_buffer(data[inside])
    return pa.LargeStringArray.from_buffers(len(offsets) - 1, *buffers), totals
