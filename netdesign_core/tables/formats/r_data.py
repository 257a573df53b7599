"""The tables in R's .rds and .RData files."""

import io
import json
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from netdesign_core.errors import InputError
from netdesign_core.tables.cells import as_text
from netdesign_core.tables.formats.base import Part, TableFormat, check_extent, damage_explained
from netdesign_core.tables.formats.r_objects import NA_INTEGER, NULL, Kind, RObject, read_objects
from netdesign_core.tables.formats.variables import (
    DAYS_SINCE_1970,
    SECONDS_SINCE_1970,
    Variable,
    grid_of_variables,
    with_row_labels,
)
from netdesign_core.tables.grid import Grid

_KIND = "an R data file"
_VECTORS = {Kind.LOGICAL, Kind.INTEGER, Kind.DOUBLE, Kind.COMPLEX, Kind.TEXT, Kind.RAW}
# The Matrix package's classes: general, symmetric or triangular, and by column, row, triplet or in full.
_MATRIX_CLASS = re.compile(r"[dlni]([gst][CRT]|ge|sy|tr)Matrix")
_MOST_CELLS_SPELLED_OUT = 4_000_000


def _parts(data: bytes, name: str) -> list[Part]:
    """Returns the data frames and matrices, also from inside a list. A lone vector is one column."""
    with damage_explained(name, _KIND):
        objects = read_objects(data, name)
        objects.pop(".Random.seed", None)
        found = [item for label, value in objects.items() for item in _tables(label, value)]
        vectors = [(label, item) for label, item in objects.items() if _is_lone_column(item)]
    if not (found := found or vectors):
        raise InputError(
            f"{name} holds no data frame or matrix. For an igraph or network object, save its edge list, "
            "or write it as GraphML."
        )
    return [Part(label, partial(_load, value, name)) for label, value in found]


def _is_lone_column(item: RObject) -> bool:
    return item.kind in (Kind.TEXT, Kind.INTEGER, Kind.DOUBLE) and len(item.attribute("dim")) < 2


def _classes(item: RObject) -> list[str]:
    return _texts(item.attribute("class"))


def _tables(label: str, item: RObject, depth: int = 0) -> Iterator[tuple[str, RObject]]:
    classes = _classes(item)
    is_matrix = len(item.attribute("dim")) == 2 and item.kind in (*_VECTORS, Kind.LIST)
    if "data.frame" in classes or is_matrix or any(map(_MATRIX_CLASS.fullmatch, classes)):
        yield label, item
    elif item.kind == Kind.LIST and not classes and depth < 2:
        names = _texts(item.attribute("names")) or [""] * len(item)
        for place, (key, inner) in enumerate(zip(names, item.value, strict=True), 1):
            yield from _tables(f"{label}${key or place}".removeprefix("$"), inner, depth + 1)


def _numbers(item: RObject) -> np.ndarray:
    if isinstance(numbers := item.value, range):
        return np.arange(numbers.start, numbers.stop, numbers.step)
    return np.asarray(numbers.astype(numbers.dtype.newbyteorder("=")))


def _values(item: RObject) -> Any:
    """Returns a vector's values, with None or NaN for NA."""
    check_extent("A vector in the R file", len(item))
    if item.kind == Kind.LIST:  # A list column, such as each person's friends.
        return ["; ".join(filter(None, _texts(cell))) for cell in item.value]
    if item.kind not in _VECTORS:
        return []
    if item.kind == Kind.TEXT:
        return _numbers_as_text(item.value) if isinstance(item.value, RObject) else item.value
    numbers, classes = _numbers(item), _classes(item)
    if "factor" in classes:
        levels = np.array([None, *_values(item.attribute("levels"))], dtype=object)
        return levels[np.maximum(numbers, 0)]
    if "integer64" in classes:  # The bits of a whole number, kept in a double.
        whole = numbers.view(np.int64)
        return _with_blanks(whole, whole == np.iinfo(np.int64).min)
    if item.kind in (Kind.LOGICAL, Kind.INTEGER):
        return _with_blanks(numbers != 0 if item.kind == Kind.LOGICAL else numbers, numbers == NA_INTEGER)
    return numbers


def _with_blanks(values: np.ndarray, missing: np.ndarray) -> np.ndarray:
    if missing.any():
        values = values.astype(object)
        values[missing] = None
    return values


def _numbers_as_text(numbers: RObject) -> list[str | None]:
    """Like R's as.character, it keeps 15 digits."""
    values = _values(replace(numbers, attributes={}))
    return [None if pd.isna(value) else as_text(float(f"{value:.15g}")) for value in values]


def _texts(item: RObject) -> list[str]:
    return [as_text(value) for value in _values(item)]


def _cells(item: RObject) -> int:
    """Counts the values before any is built: 1:1e9 takes a few bytes in the file."""
    return len(item) + sum(map(_cells, item.value)) if item.kind == Kind.LIST else len(item)


def _variable(name: str, item: RObject) -> Variable:
    classes = _classes(item)
    clock = DAYS_SINCE_1970 if "Date" in classes else SECONDS_SINCE_1970 if "POSIXct" in classes else None
    # The rest is what haven keeps of a Stata or SPSS file.
    labels, span = item.attribute("labels"), tuple(_values(item.attribute("na_range")))
    missing = [(value, value) for value in _values(item.attribute("na_values"))]
    return Variable(
        name,
        _values(item),
        " ".join(_texts(item.attribute("label"))),
        dict(zip(_values(labels), _texts(labels.attribute("names")), strict=False)),
        [*missing, span] if span else missing,
        clock if item.kind != Kind.TEXT else None,
    )


def _load(item: RObject, name: str) -> Grid | bytes:
    with damage_explained(name, _KIND):
        if "data.frame" in _classes(item):
            return _frame_grid(item, name)
        if item.kind == Kind.S4:
            return _from_matrix_package(item, name)
        check_extent(name, _cells(item))
        if len(item.attribute("dim")) == 2:
            height, width = map(int, _values(item.attribute("dim")))
            check_extent(name, max(height, 1) * width)
            cells = np.asarray(_values(item), dtype=object if item.kind in (Kind.TEXT, Kind.LIST) else None)
            return _matrix_grid(cells.reshape(width, height).T, *_labels(item.attribute("dimnames")), name)
        side = _texts(item.attribute("names"))
        return _without_header([*([Variable("", side)] if side else []), _variable("", item)], name)


def _without_header(variables: list[Variable], name: str) -> Grid:
    return replace(grid_of_variables(variables, name).between(1), has_names=False)


def _frame_grid(frame: RObject, name: str) -> Grid:
    check_extent(name, _cells(frame) - len(frame))
    rows = frame.attribute("row.names")
    # R stores 1, 2, … n as NA and n.
    is_counted = rows.kind == Kind.INTEGER and len(rows) == 2 and rows.value[0] == NA_INTEGER
    height = abs(int(rows.value[1])) if is_counted else len(rows) or max(map(len, frame.value), default=0)
    variables, left_out = [], []
    for key, column in zip(_texts(frame.attribute("names")), frame.value, strict=True):
        is_nested = bool({"data.frame", "POSIXlt"} & set(_classes(column)))
        if is_nested or len(column) != height or column.kind not in (*_VECTORS, Kind.LIST):
            left_out.append(key)
        else:
            variables.append(_variable(key, column))
    return grid_of_variables(
        with_row_labels(variables, [] if is_counted else _texts(rows), 1), name, left_out
    )


def _labels(dimnames: RObject) -> tuple[list[str], list[str]]:
    side, top = dimnames.value or (NULL, NULL)
    return _texts(side), _texts(top)


def _matrix_grid(cells: np.ndarray, side: list[str], top: list[str], name: str) -> Grid:
    height, width = cells.shape
    if height == width and not any(isinstance(cell, str) for cell in cells[:2].flat):
        top = top or side
    variables = list(map(Variable, top or [""] * width, cells.T))
    if top:
        return grid_of_variables(with_row_labels(variables, side, 1), name)
    return _without_header([Variable("", side), *variables] if side else variables, name)


def _from_matrix_package(item: RObject, name: str) -> Grid | bytes:
    height, width = map(int, _values(item.attribute("Dim")))
    check_extent(name, height + width + len(item.attribute("x")))
    matrix = _sparse_matrix(item, height, width)
    side, top = _labels(item.attribute("Dimnames"))
    if height == width:
        side, top = side or top, top or side
    if height * width <= _MOST_CELLS_SPELLED_OUT or height != width or side != top:
        check_extent(name, height * width)
        return _matrix_grid(matrix.toarray(), side, top, name)
    return _matrix_market(matrix, side)


def _sparse_matrix(item: RObject, height: int, width: int) -> sparse.csr_array:
    slots, shape = item.attributes, (height, width)
    places = {key: _numbers(slots[key]) for key in "ijp" if key in slots}
    if "x" in slots:
        values = np.array(_values(slots["x"]), dtype=float)
    else:
        values = np.ones(len(places["i" if "i" in places else "j"]))
    if not places:
        matrix = sparse.csr_array(values.reshape(width, height).T)
    elif "p" not in places:
        matrix = sparse.csr_array((values, (places["i"], places["j"])), shape)
    else:
        # Through triplets, whose places SciPy checks.
        runs = np.searchsorted(places["p"], np.arange(len(values)), side="right") - 1
        ends = (places["i"], runs) if "i" in places else (runs, places["j"])
        matrix = sparse.csr_array((values, ends), shape)
    if "uplo" in slots:
        is_upper = _texts(slots["uplo"]) == ["U"]
        matrix = sparse.triu(matrix) if is_upper else sparse.tril(matrix)
        if _classes(item)[0][1] == "s":
            matrix = matrix + (sparse.triu(matrix, 1) if is_upper else sparse.tril(matrix, -1)).T
    return sparse.csr_array(matrix)


def _matrix_market(matrix: sparse.csr_array, labels: list[str]) -> bytes:
    """A large sparse matrix has too many cells for a grid, and this text holds only those that are filled."""
    from scipy.io import mmwrite

    matrix.data = np.nan_to_num(matrix.data)
    stream, comment = io.BytesIO(), f"labels: {json.dumps(labels)}" if labels else ""
    mmwrite(stream, matrix, comment, symmetry="general")
    return stream.getvalue()


R_DATA = TableFormat("R", rb"(RDX[23]\n)?X\n\0\0\0[\x02\x03]", _parts)
