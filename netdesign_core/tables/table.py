"""Tables with a header: units, fixed assignments and trial results."""

from __future__ import annotations

import math
import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from netdesign_core.errors import InputError
from netdesign_core.lazy import cached_property
from netdesign_core.tables import vocabulary
from netdesign_core.tables.body import MOST_COLUMNS, drop_title, find_column, refuse_long_rows, split_header
from netdesign_core.tables.cells import as_text, clean_all, clean_cell, distinct_names, loose_text, strings
from netdesign_core.tables.delimited.decoding import decode
from netdesign_core.tables.delimited.split import split_text
from netdesign_core.tables.formats.base import Part
from netdesign_core.tables.grid import Grid, check_cells
from netdesign_core.tables.header import FirstRows, is_number
from netdesign_core.tables.log import Log, quote, quoted
from netdesign_core.tables.unpack import load_file, unpack

RECORD_SHEET = "About this netdesign study"  # A title, and then the record in pieces, down the first column.
_MOST_TRIED = 12


@dataclass(frozen=True, eq=False)
class Table:
    frame: pd.DataFrame  # All text, with "" for blank. The index holds the row numbers in the file.
    name: str
    notes: tuple[str, ...] = ()
    has_header: bool = True  # If not, the columns are "Column 1", "Column 2" and so on.
    record: str = ""  # What a field workbook says of the study that made it.
    left_out: tuple[tuple[str, int], ...] = ()  # The file's other rows: each reason, with its count.
    sheets: tuple[Sheet, ...] = ()  # All of the file's, from which the results are chosen.
    sheet_starts: tuple[tuple[str, int], ...] = ()  # Those that were read, and where their rows count from.

    @classmethod
    def from_frame(cls, frame: pd.DataFrame, name: str) -> Table:
        """Any frame as text. A named index becomes a column, and rows count from 2, as under a header."""
        if any(level is not None and level not in frame.columns for level in frame.index.names):
            frame = frame.reset_index(allow_duplicates=True)
        names = distinct_names(clean_cell(as_text(label)) for label in frame.columns)
        columns = {label: text_column(frame.iloc[:, place]).array for place, label in enumerate(names)}
        return cls(pd.DataFrame(columns, index=pd.RangeIndex(2, len(frame) + 2)), name)

    @classmethod
    def stacked(cls, tables: dict[str, Table]) -> Table:
        """Returns these sheets, one under another. Their headers match in any case and spacing."""
        first, *others = tables.values()
        if not others:
            return replace(first, sheet_starts=((next(iter(tables)), 0),))
        step = 10 ** len(str(max(table.frame.index.max() for table in tables.values())))
        starts = {label: step * place for place, label in enumerate(tables, 1)}
        spellings: dict[str, str] = {}
        frames = []
        for label, table in tables.items():
            names = distinct_names(spellings.setdefault(loose_text(name), name) for name in table.frame)
            frames.append(table.frame.set_axis(names, axis=1).set_axis(table.frame.index + starts[label]))
        check_cells(first.name, sum(map(len, frames)) * len(spellings))
        note = (
            f"Read {len(tables)} sheets of {first.name} together: {quoted(list(tables))}. In messages, row"
            f" {2 * step + 5} is row 5 of the second."
        )
        notes = dict.fromkeys([note, *(note for table in tables.values() for note in table.notes)])
        frame = pd.concat(frames).fillna("").astype("str")
        return cls(frame, first.name, tuple(notes), sheet_starts=tuple(starts.items()))

    @property
    def row_sheets(self) -> pd.Series:
        """The sheet that each row came from."""
        labels, starts = zip(*self.sheet_starts or [("", 0)], strict=True)
        places = np.searchsorted(starts, self.frame.index, side="right") - 1
        return pd.Series(np.array(labels, dtype=object)[places], self.frame.index)

    def has(self, name: str | None) -> bool:
        """Whether `column` would find it."""
        try:
            return name is not None and find_column(list(self.frame.columns), name, self.name) >= 0
        except InputError:
            return False

    def with_header_as_row(self) -> Table:
        """The table as it should have been read, when its header turns out to be data."""
        names = self.frame.columns
        top = pd.DataFrame([list(names)], columns=names, index=self.frame.index[:1] - 1)
        frame = pd.concat([top, self.frame]).set_axis(list(distinct_names([""] * top.shape[1])), axis=1)
        note = f"{self.name} has no header, so its first row was read as data."
        return replace(self, frame=frame, notes=(note,), has_header=False)

    def without(self, rows: pd.Series | np.ndarray, reason: str) -> Table:
        """The table without these rows, which are counted under the reason."""
        if not rows.any():
            return self
        return replace(self, frame=self.frame[~rows], left_out=(*self.left_out, (reason, int(rows.sum()))))

    def column(self, name: str) -> pd.Series:
        """A column by its name, in any case and spacing, or by its number from 1."""
        return self.frame.iloc[:, find_column(list(self.frame.columns), name, self.name)]


@dataclass(frozen=True, eq=False)
class Sheet:
    """One table of a file, with its percentages as they are shown. It is read when it is first wanted."""

    label: str
    hidden: bool
    load: Callable[[], Table]

    @cached_property
    def content(self) -> Table | str:
        """The table, or why there is none."""
        try:
            return self.load()
        except InputError as error:
            return str(error)


def code_column(name: str) -> str:
    """Returns the name of the column that holds the codes behind a column of value labels."""
    return f"{name} (code)"


def text_column(values: pd.Series) -> pd.Series:
    if isinstance(values.dtype, pd.StringDtype):
        texts = strings(values.fillna("").tolist())
    elif values.dtype in (np.int64, np.float64):  # Each value is spelled once, however often it occurs.
        places, distinct = pd.factorize(values, use_na_sentinel=False)
        texts = strings("" if math.isnan(cell) else as_text(cell) for cell in distinct.tolist()).take(places)
    else:
        cells = values.to_numpy() if values.dtype == np.float32 else values.tolist()
        texts = strings(
            "" if gone else as_text(cell) for cell, gone in zip(cells, values.isna(), strict=True)
        )
    return pd.Series(clean_all(texts), dtype="str")


def read_table(source: str | os.PathLike[str] | bytes, name: str | None = None) -> Table:
    """Read a table in any known format. A first row that is plainly data is kept, and a note says so."""
    if isinstance(source, bytes):
        data, name = source, name or "the table"
    elif isinstance(source, str | os.PathLike):
        data, name = load_file(source), name or Path(source).name
    else:
        raise InputError(f"A table must be a file or a DataFrame, not {type(source).__name__}.")
    parts = unpack(data, name)
    records = [part for part in parts if part.label == RECORD_SHEET]
    parts = [part for part in parts if part not in records] or parts
    table, tables = _best_table(parts, name)
    if len(parts) > 1 or parts[0].load_as_shown:
        sheets = (
            Sheet(part.label, part.hidden, partial(_as_shown, part, name, tables.get(part))) for part in parts
        )
        table = replace(table, sheets=tuple(sheets))
    if records and isinstance(grid := records[0].load(), Grid):
        return replace(table, record="".join(grid.texts(grid.column(0))[1:]))
    return table


def _as_shown(part: Part, name: str, known: Table | None) -> Table:
    if part.load_as_shown and (grid := part.load_as_shown()) is not None:
        return _read_content(grid, name)
    return known or _read_content(part.load(), name)


def _best_table(parts: list[Part], name: str) -> tuple[Table, dict[Part, Table]]:
    """Also returns all that were read on the way."""
    tables: dict[Part, Table] = {}
    refusals = []
    for place, part in enumerate(parts):
        if (part.hidden and tables) or (place >= _MOST_TRIED and not any(map(_lists_arms, tables.values()))):
            break
        try:
            tables[part] = _read_content(part.load(), name)
        except InputError as error:
            refusals.append(error)
    if not tables:
        raise refusals[0]
    if len(with_arms := _sheets_of_arms(tables)) > 1:
        return Table.stacked(with_arms), tables
    best = max(tables, key=lambda part: _likeness_to_units(tables[part]))
    notes = [f"Read the sheet {quote(best.label)} of {name}."] if len(parts) > 1 else []
    return replace(tables[best], notes=(*notes, *tables[best].notes)), tables


def _lists_arms(table: Table) -> bool:
    return table.has("unit") and table.has("arm")


def _sheets_of_arms(tables: dict[Part, Table]) -> dict[str, Table]:
    """Those of a field workbook, without any that lists the same units again."""
    found, listed = {}, set[str]()
    for part, table in tables.items():
        units = set(table.column("unit").tolist()) if _lists_arms(table) else set()
        if len(units - listed) > len(units) / 2:
            found[part.label] = table
            listed |= units
    return found


def _likeness_to_units(table: Table) -> tuple[bool, bool, bool]:
    """Ranks a table of units above a sheet of links, and both above a sheet of notes."""
    names = list(table.frame.columns)
    has_ids = table.has_header and any(vocabulary.means(name, vocabulary.PERSON) for name in names)
    return has_ids, len(names) > 1 and len(table.frame) > 2, vocabulary.named_ends(names) is None


def _read_content(content: bytes | Grid, name: str) -> Table:
    log = Log(name, has_options=False)
    if isinstance(content, bytes):
        content = split_text(decode(content, None, log), None, log, one_column=True)
    grid = drop_title(content, log)
    has_header = _has_header(grid, log)
    body = split_header(grid, has_header, log)
    refuse_long_rows(body, name)
    if not len(body.grid):
        raise InputError(f"{name} has a header but no rows. Fill it in, or choose another file.")
    if len(body.names) == MOST_COLUMNS < grid.width:
        log.note(f"Only the first {MOST_COLUMNS:,} columns of {name} were read.")
    check_cells(name, len(body.grid) * len(body.names))
    columns = {
        label: pd.Series(grid.words.take(np.ascontiguousarray(body.column(place))), dtype="str").array
        for place, label in enumerate(body.names)
    }
    frame = pd.DataFrame(columns, index=body.grid.rows.astype(int))
    for place, codes in grid.coded:  # A labelled scale may be wanted as numbers, and labelled ids as codes.
        if place < len(body.names) and (label := code_column(body.names[place])) not in frame:
            frame[label] = frame[body.names[place]].map(codes).fillna("").astype("str")
    return Table(frame, name, tuple(log.notes), has_header=has_header)


def _has_header(grid: Grid, log: Log) -> bool:
    if grid.has_names:
        return True
    first = grid.row_texts(0, 60)
    if vocabulary.is_known(first[0]) and not any(map(str.isdigit, first[0])):
        return True
    guess, sure = FirstRows(grid).has_header(0)
    if len(grid) == 1:
        guess = not any(map(is_number, first))
    elif not sure and grid.width > 1:
        guess = True
    if not guess:
        log.note(f"{log.name} has no header, so row {grid.rows[0]} was read as data.")
    elif not sure:
        log.note(f"Row {grid.rows[0]} of {log.name} ({quoted(first, 3)}) was read as its header.")
    return guess
