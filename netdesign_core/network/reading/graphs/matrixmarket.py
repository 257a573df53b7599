"""Matrix Market files, in coordinate or array form."""

import json
import re
from contextlib import suppress

import numpy as np
import pyarrow as pa

from netdesign_core.errors import InputError
from netdesign_core.network.limits import check_size
from netdesign_core.network.reading.links import Links
from netdesign_core.network.reading.options import ReadOptions
from netdesign_core.network.reading.shapes.matrix import orient
from netdesign_core.tables.cells import clean_all, numerals, strings
from netdesign_core.tables.delimited.split import split_text
from netdesign_core.tables.grid import Grid
from netdesign_core.tables.log import Log

_SIZES = re.compile(rb"^[ \t]*(\d{1,18})[ \t]+(\d{1,18})(?:[ \t]+(\d{1,18}))?[ \t]*$", re.MULTILINE)
_LABELS = re.compile(rb"^% ?labels: (\[.*\])$", re.MULTILINE)  # As a large sparse matrix from R brings them.


def read_matrixmarket(text: bytes, options: ReadOptions, log: Log) -> Links:
    banner = text[:300].lstrip().partition(b"\n")[0].lower()
    sizes = _SIZES.search(text)
    if not sizes or sizes[1] != sizes[2] or b"complex" in banner:
        raise InputError(
            f"{log.name} is not a square Matrix Market matrix of real numbers. Export the links again."
        )
    size, symmetric, dense = int(sizes[1]), b"symmetric" in banner, b"array" in banner
    skew = int(b"skew" in banner)  # Its diagonal is all zeros, and is left out.
    entries = (size * (size + 1 - 2 * skew) // 2 if symmetric else size**2) if dense else int(sizes[3] or 0)
    check_size(log.name, units=size, edges=entries)
    grid = split_text(_LABELS.sub(b"%", text, 1), " ", Log(log.name))
    grid = grid.keep(grid.filled > 0).between(1)
    if len(grid) != entries:
        raise InputError(f"{log.name} promises {entries:,} entries but has {len(grid):,}. Export it again.")
    weights: np.ndarray | None
    if dense:
        values = grid.numbers(grid.column(0))
        places = np.flatnonzero(values)
        if symmetric:
            targets, sources = (side[places] for side in np.triu_indices(size, skew))
        else:
            targets, sources = np.divmod(places, max(size, 1))
        weights, rows = values[places], grid.rows[places]
    else:
        sources, targets = (_positions(grid, column, size, log.name) for column in (0, 1))
        weights, rows = grid.numbers(grid.column(2)) if grid.width > 2 else None, grid.rows
    keep, directed = np.ones(len(rows), dtype=bool), False
    if not symmetric:
        values = np.ones(len(rows)) if weights is None else weights
        keep, directed = orient(sources, targets, values, size)
        directed |= bool(keep.all())  # The file says "general", so a lone triangle is not half of a symmetry.
    elif skew and weights is not None:
        weights = np.abs(weights)
    weights = None if weights is None or options.without_weights else weights[keep]
    return Links(_units(text, size, log), sources[keep], targets[keep], weights, directed, rows[keep])


def _units(text: bytes, size: int, log: Log) -> pa.Array:
    if found := _LABELS.search(text):
        with suppress(ValueError, RecursionError):
            labels = clean_all(strings(map(str, json.loads(found[1]))))
            if len(set(labels.to_pylist()) - {""}) == len(labels) == size:
                return labels
        log.note(f"Some labels are missing or repeated, so the units are numbered 1 to {size:,}.")
    return numerals(1, size)


def _positions(grid: Grid, column: int, size: int, name: str) -> np.ndarray:
    numbers = grid.numbers(grid.column(column))
    if (bad := ~((numbers >= 1) & (numbers <= size) & (numbers == np.floor(numbers)))).any():
        raise InputError(
            f"Row {grid.rows[bad][0]} of {name} needs two whole numbers from 1 to {size:,}. Mend it."
        )
    return numbers.astype(np.int32) - 1
