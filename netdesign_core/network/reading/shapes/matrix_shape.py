"""Where a matrix's labels and values lie in a grid."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from netdesign_core.tables import vocabulary
from netdesign_core.tables.cells import loose_text, matches
from netdesign_core.tables.grid import Codes, Grid
from netdesign_core.tables.numeric import to_numbers

_MOST_ASIDE = 100
_PREFIXED = re.compile(r"([^0-9]{1,20})[0-9]+")
_TICK = r"(?i)^(x|y|yes|true|✓|✔)$"
_NO_LINK = r"(?i)^(|n|no|false|-+|–|—|\.)$"


@dataclass(frozen=True)
class Shape:
    rows: Grid  # Without the row of labels.
    columns: list[int]  # The grid's columns that hold values.
    row_labels: list[str] | None = None
    column_labels: list[str] | None = None
    aside: tuple[int, ...] = ()  # The grid's columns that hold labels, totals or remarks.
    skipped: tuple[str, ...] = ()  # The rows and columns that were set aside, other than the labels.


def cell_values(words: pa.Array) -> NDArray[np.float64]:
    values = to_numbers(words)
    values[matches(words, _TICK)] = 1
    values[matches(words, _NO_LINK) | matches(words, vocabulary.MISSING_VALUE)] = 0
    return values


def label_key(label: str) -> str:
    """What the labels of a row and its column share. R puts X before a number, and dots for spaces."""
    key = loose_text(label).removesuffix(".0")
    return key[1:] if key[:1] in ("x", "v") and key[1:].isdigit() else key.replace(".", "")


def same_labels(top: list[str], side: list[str]) -> bool:
    top, side = [label for label in top if label], [label for label in side if label]
    across, down = set(map(label_key, top)), set(map(label_key, side))
    apart = len(set(side)) >= 0.7 * len(side) and len(set(top)) >= 0.7 * len(top)
    return apart and len(across & down) >= max(2, 0.6 * min(len(across), len(down)), 0.3 * len(down))


def _without_prefix(top: list[str], grid: Grid) -> list[str]:
    """A column's name cannot be a number in Stata, SPSS or R, so the row 4101 gets a column such as n4101."""
    parts = [_PREFIXED.fullmatch(label) for label in top[:5000]]
    prefixes = Counter(found[1] for found in parts if found)
    if not prefixes or (prefix := prefixes.most_common(1)[0])[1] < max(2, 0.6 * len(top)):
        return top
    bare = [label.removeprefix(prefix[0]) or label for label in top]
    for column in range(min(3, grid.width)):
        side = grid.texts(grid.column(column)[1 : 2 * len(top) + 2])
        rows = set(map(label_key, side))
        # A survey's columns friend1 to friend5 match five of its ids too, but not all of them.
        is_square = len(rows) == len(side) and len(rows & set(map(label_key, bare))) >= 0.9 * len(rows)
        if is_square and not same_labels(top, side) and _has_even_diagonal(grid, side, bare):
            return bare
    return top


def _has_even_diagonal(grid: Grid, side: list[str], top: list[str]) -> bool:
    """Every unit has the same link to itself, whereas answers to q1, q2 and q3 differ."""
    columns = {label_key(label): column for column, label in enumerate(top)}
    shift = grid.width > len(top)  # The corner cell may be left out.
    keys = enumerate(map(label_key, side[:50]), 1)
    cells = [grid.row(row)[columns[key] + shift :][:1].tolist() for row, key in keys if key in columns]
    return len({code for cell in cells for code in cell}) <= 1


def find_shape(grid: Grid, header: bool | None) -> Shape:
    top = grid.row_texts(0)
    while len(top) > 1 and not top[-1]:
        top.pop()
    if header is not False and (bare := _without_prefix(top, grid)) is not top:
        return _labelled_shape(grid.between(1), bare)
    if _top_is_labels(grid, top) if header is None else header:
        return _labelled_shape(grid.between(1), top)
    side = grid.texts(grid.column(0))
    has_extra_column = grid.width == len(grid) + 1
    numbered = has_extra_column and len(set(side)) == len(side) > 2 and grid.column(len(grid)).any()
    if numbered or _are_words(grid, grid.column(0)):
        return Shape(grid, list(range(1, min(grid.width, len(grid) + 1))), side, aside=(0,))
    padded = has_extra_column and not grid.column(len(grid)).any()
    return Shape(grid, list(range(len(grid) if padded else grid.width)))


def _are_words(grid: Grid, codes: Codes) -> bool:
    codes = codes[codes > 0][:200]
    return bool(len(codes)) and bool(np.isnan(cell_values(grid.words.take(codes))).mean() >= 0.5)


def _top_is_labels(grid: Grid, top: list[str]) -> bool:
    if _are_words(grid, grid.row(0)[1:]):
        return True
    side = grid.texts(grid.column(0)[1 : 2 * len(top) + 2])
    if len(set(top[1:])) < 0.9 * len(top[1:]):
        return False
    if (not top[0] or _are_words(grid, grid.row(0)[:1])) and all(top[1:]) and same_labels(top[1:], side):
        return True
    # All is numbers, so labels look like values. The cells that they would label have to tell.
    for labels, skip in ((top[1:], 1), (top, 1), (top, 0)):
        fits = len(set(labels)) == len(labels) == len(grid) - 1 > 2 and grid.width == len(labels) + skip
        if not fits or (skip and list(map(label_key, labels)) != list(map(label_key, side))):
            continue
        rows = grid.between(1, 51)
        codes = np.column_stack([rows.column(skip + column) for column in range(len(rows))])
        values = cell_values(grid.words.take(codes.ravel())).reshape(codes.shape)
        ticks, hollow = bool(np.isin(values, (0, 1)).all()), not np.diagonal(values).any()
        if len(labels) == len(top):
            return ticks or hollow
        # An unlabelled symmetric matrix also starts like this, with a row that matches its first column.
        counts_off = labels == [str(number + 1) for number in range(len(labels))]
        return (ticks and (counts_off or len(labels) > 4)) or (hollow and counts_off and len(labels) > 4)
    return False


def _label_column(rows: Grid, top: list[str]) -> int | None:
    if not len(rows):
        return None
    near_edges = [column for column in (0, 1, 2, rows.width - 1, rows.width - 2) if 0 <= column < rows.width]
    sides = {column: rows.texts(rows.column(column)) for column in near_edges}
    for column, side in sides.items():
        if same_labels(top, side) and (len(set(side)) > 2 or _are_words(rows, rows.column(column))):
            return column
    one_more = rows.width > len(top) == len(rows) == len(set(sides[0])) and rows.column(len(top)).any()
    return 0 if not top[0] or one_more or _are_words(rows, rows.column(0)) else None


def _labelled_shape(rows: Grid, top: list[str]) -> Shape:
    label_column = _label_column(rows, top)
    if label_column is None:
        return Shape(rows, list(range(len(top))), None, top)
    side = rows.texts(rows.column(label_column))
    keep = np.ones(len(rows), dtype=bool)
    keep[-1] = not vocabulary.TOTAL.fullmatch(side[-1])
    for row in np.flatnonzero(rows.column(label_column) == 0)[:10]:
        keep[row] = bool(np.nan_to_num(cell_values(rows.words.take(rows.row(row)))).any())
    skipped = [f"row {row}" for row in rows.rows[~keep]]
    rows, side = rows.keep(keep), [label for label, kept in zip(side, keep, strict=True) if kept]

    keys = set(map(label_key, side))
    # R and MATLAB leave out the corner cell, so the labels stand one column to the left.
    longer = len(top) == len(side) and rows.column(len(top)).any()
    if label_column == 0 and top[0] and (longer or (label_key(top[0]) in keys and top[0] not in top[1:])):
        top = ["", *top]
    columns, aside, strangers = [], [label_column], 0
    for column, label in enumerate(top):
        if column == label_column:
            continue
        is_unit = bool(label) and label_key(label) in keys
        strangers += not is_unit
        if is_unit or strangers > _MOST_ASIDE or not _is_aside(rows, column, label):
            columns.append(column)
        else:
            aside.append(column)
            skipped += [f'the column "{label}"'] if label else []
    return Shape(rows, columns, side, [top[column] for column in columns], tuple(aside), tuple(skipped))


def _is_aside(rows: Grid, column: int, label: str) -> bool:
    codes = rows.column(column)
    describes_units = vocabulary.means(label, vocabulary.GROUP | vocabulary.OTHER | vocabulary.COUNTER)
    blank = not label and not codes.any()
    return blank or describes_units or bool(vocabulary.TOTAL.fullmatch(label)) or _are_words(rows, codes)
