"""The cells of a sheet or a text file."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from netdesign_core.errors import InputError
from netdesign_core.tables.cells import as_text, clean_all, clean_cell, distinct, strings
from netdesign_core.tables.interning import intern
from netdesign_core.tables.numeric import to_numbers

Codes = NDArray[np.int32]
MAX_CELLS = 110_000_000  # A little more than the largest matrix that fits in an upload.
_CELLS_WORTH_COMPILING = 4_000_000


@dataclass(frozen=True, eq=False)
class Grid:
    """Rows of any length, stored end to end, so that one long row costs the others nothing."""

    words: pa.Array  # Each distinct text once. The first is always "", so a code of 0 is a blank cell.
    codes: Codes
    lengths: NDArray[np.int32]  # The cells in each row.
    rows: NDArray[np.int32]  # Row numbers in the file, from 1.
    separator: str | None = None
    has_names: bool = False  # Whether the format itself says that the first row names the columns.
    labels: tuple[str, ...] = ()  # Each column's longer description, such as a survey's question.
    notes: tuple[str, ...] = ()  # What the format's reader did to the cells.
    rounded: tuple[str, ...] = ()  # Numbers too long for the format to have held them exactly.
    coded: tuple[tuple[int, dict[str, str]], ...] = ()  # Columns shown by value labels, with each one's code.

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def starts(self) -> NDArray[np.int32]:
        return starts_of(self.lengths)

    @property
    def is_rectangle(self) -> bool:
        return len(self.codes) == len(self) * self.width

    def start(self, row: int) -> int:
        """Where the row begins in `codes`. A rectangle, as most large files are, needs no table for it."""
        return row * self.width if self.is_rectangle else int(self.starts[row])

    @cached_property
    def width(self) -> int:
        return int(self.lengths.max(initial=0))

    @cached_property
    def filled(self) -> NDArray[np.int32]:
        """The number of cells in each row that are not blank."""
        if self.codes.all():
            return self.lengths
        running = np.zeros(len(self.codes) + 1, dtype=np.int32)
        np.cumsum(self.codes > 0, out=running[1:])
        return np.diff(running[self.starts])

    def row(self, index: int) -> Codes:
        return self.codes[self.start(index) : self.start(index + 1)]

    def column(self, index: int) -> Codes:
        if index < self.width and self.is_rectangle:
            return self.codes[index :: self.width]
        column = np.zeros(len(self), dtype=np.int32)
        reaches = self.lengths > index
        column[reaches] = self.codes[self.starts[:-1][reaches] + index]
        return column

    def column_pair(self, first: int, second: int) -> Codes:
        if (first, second, self.width) == (0, 1, 2) and self.is_rectangle:
            return self.codes.reshape(-1, 2)
        return np.column_stack([self.column(first), self.column(second)])

    def cells(self, wanted: NDArray[np.bool_] | None = None) -> tuple[NDArray[Any], NDArray[Any], Codes]:
        """Row, column and code of each cell whose word is wanted: by default, all that are not blank."""
        places = np.flatnonzero(self.codes if wanted is None else wanted[self.codes])
        rows = np.searchsorted(self.starts, places, side="right") - 1
        return rows, places - self.starts[rows], self.codes[places]

    def texts(self, codes: NDArray[Any]) -> list[str]:
        return list(self.words.take(np.ascontiguousarray(codes)).to_pylist())

    def row_texts(self, index: int, most: int | None = None) -> list[str]:
        return self.texts(self.row(index)[:most])

    def present(self, codes: Codes) -> NDArray[np.bool_]:
        """Which words are among these codes, not counting the blank."""
        mask = np.zeros(len(self.words), dtype=bool)
        mask[codes] = True
        mask[0] = False
        return mask

    def mentioned(self, codes: Codes) -> pa.Array:
        """The words that are `present`."""
        return self.words.filter(self.present(codes))

    def numbers(self, codes: Codes) -> NDArray[np.float64]:
        present = self.present(codes)
        values = np.full(len(self.words), np.nan)
        values[present] = to_numbers(self.words.filter(present))
        return values[codes]

    def between(self, first: int, stop: int | None = None) -> Grid:
        stop = len(self) if stop is None else min(stop, len(self))
        first = min(first, stop)
        codes = self.codes[self.start(first) : self.start(stop)]
        return replace(self, codes=codes, lengths=self.lengths[first:stop], rows=self.rows[first:stop])

    def keep(self, rows: NDArray[np.bool_]) -> Grid:
        if rows.all():
            return self
        codes = self.codes[np.repeat(rows, self.lengths)]
        return replace(self, codes=codes, lengths=self.lengths[rows], rows=self.rows[rows])

    def without_margin(self) -> Grid:
        """The grid without the blank columns on its left."""
        if not len(self) or self.codes[0] or self.column(0).any() or not self.codes.any():
            return self
        margin = int(self.cells()[1].min())
        columns = np.arange(len(self.codes), dtype=np.int32) - np.repeat(self.starts[:-1], self.lengths)
        lengths = np.maximum(self.lengths - margin, 0)
        return replace(self, codes=self.codes[columns >= margin], lengths=lengths)

    def with_words(self, texts: pa.Array) -> tuple[Grid, Codes]:
        """Returns the grid with these texts among its words, and their codes. The old codes still hold."""
        words, codes = distinct(pa.concat_arrays([self.words, texts]))
        return replace(self, words=words), codes[len(self.words) :]

    def cleaned(self, clean: Callable[[str], str]) -> Grid:
        words = clean_all(self.words, clean)
        if words is self.words or words.equals(self.words):
            return self
        changed = np.asarray(pc.not_equal(words, self.words))
        if changed.sum() > 1000:
            words, moved = distinct(words)
            return replace(self, words=words, codes=moved[self.codes])
        # Often only the header has changed, and a million ids need not be hashed again for that.
        suspects = np.flatnonzero(pc.is_in(words, words.filter(changed)))
        kept, places = distinct(words.take(suspects))
        if len(kept) == len(suspects):
            return replace(self, words=words)
        same = np.arange(len(words))
        same[suspects] = suspects[np.unique(places, return_index=True)[1]][places]
        first = same == np.arange(len(words))
        moved = (np.cumsum(first) - 1).astype(np.int32)[same]
        return replace(self, words=words.filter(first), codes=moved[self.codes])


def starts_of(lengths: NDArray[Any]) -> NDArray[np.int32]:
    starts = np.zeros(len(lengths) + 1, dtype=np.int32)
    np.cumsum(lengths, out=starts[1:])
    return starts


def build_grid(cells: Sequence[pa.Array], lengths: NDArray[np.int32], separator: str | None = None) -> Grid:
    """A grid from its cells, which come in blocks, in reading order."""
    blocks, numbered = [strings([""]), *cells], None
    if sum(map(len, cells)) > _CELLS_WORTH_COMPILING:
        numbered = intern(blocks)
    if numbered is None:
        encoded = pc.dictionary_encode(pa.chunked_array(blocks))
        indices = np.concatenate([np.asarray(chunk.indices) for chunk in encoded.chunks])
        numbered = encoded.chunks[-1].dictionary, indices
    words, codes = numbered
    return Grid(words, codes[1:], lengths, np.arange(1, len(lengths) + 1, dtype=np.int32), separator)


def grid_of_rows(rows: Sequence[Sequence[Any]], first_row: int = 1) -> Grid:
    """Returns the grid of rows of Python values, each spelled as its owner would type it."""
    cells = strings(as_text(cell) for row in rows for cell in row)
    grid = build_grid([cells], np.array([len(row) for row in rows], dtype=np.int32))
    grid.rows[:] += first_row - 1
    return grid.cleaned(clean_cell)


def check_cells(name: str, cells: float, limit: int = MAX_CELLS) -> None:
    if cells > limit:
        raise InputError(
            f"{name} spans {cells:,.0f} cells, and the limit is {limit:,}. "
            "Remove the rows and columns that are not needed, or save the links as an edge list in CSV."
        )
