"""R's .rds and .RData files. They are parsed as data: no R code is run."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from netdesign_core.errors import InputError
from netdesign_core.tables import limits
from netdesign_core.tables.cells import as_text
from netdesign_core.tables.formats.base import Part, TableFormat, check_extent, damage_explained
from netdesign_core.tables.formats.variables import Variable, grid_of_variables
from netdesign_core.tables.grid import Grid

_KIND = "an R data file"


def _parts(data: bytes, name: str) -> list[Part]:
    """Returns the data frames and matrices, also from inside a list. A lone vector is one column."""
    with damage_explained(name, _KIND):
        is_workspace = data.startswith(b"RD")
        root = _parse(memoryview(data)[len(b"RDX3\nX\n" if is_workspace else b"X\n") :], name)
        objects = _pairs(root) if is_workspace else {"": root}
        found = [item for label, value in objects.items() for item in _tables(label, value)]
        vectors = [item for item in objects.items() if item[1].info.type.name in ("STR", "INT", "REAL")]
    if not (found := found or vectors):
        raise InputError(
            f"{name} holds no data frame or matrix. For an igraph or network object, save its edge list, "
            "or write it as GraphML."
        )
    return [Part(label, partial(_grid, value, name)) for label, value in found]


def _parse(data: memoryview, name: str) -> Any:
    """Each vector is counted as its length is read, before any of it is built."""
    from rdata.parser import DEFAULT_ALTREP_MAP
    from rdata.parser._xdr import ParserXDR

    spent = {"cells": 0, "objects": 0}

    def charge(kind: str, count: float) -> None:
        spent[kind] += max(int(count), 0)
        check_extent(name, spent["cells"])
        if spent["objects"] > limits.MAX_R_TEXTS:
            raise InputError(
                f"{name} has more texts than the limit of {limits.MAX_R_TEXTS:,}. Save it as CSV."
            )

    def counted(key: bytes, expand: Callable[[Any], Any], state: Any) -> Any:
        if key.startswith(b"compact"):  # Such as 1:1e9, which takes a few bytes in the file.
            charge("cells", state.value[0])
        elif key == b"deferred_string":
            charge("objects", len(state.value[0].value))
        return expand(state)

    class CountingParser(ParserXDR):
        def next_length(self) -> int:
            length = self.parse_int()
            self.file.seek(-4, 1)
            return length

        def _parse_array(self, dtype: Any) -> Any:
            charge("cells", self.next_length())
            return super()._parse_array(dtype)

        def _parse_vector_value(self, *arguments: Any, **options: Any) -> Any:
            charge("objects", self.next_length())
            return super()._parse_vector_value(*arguments, **options)

    expanders: Any = {key: partial(counted, key, expand) for key, expand in DEFAULT_ALTREP_MAP.items()}
    return CountingParser(data, expand_altrep=True, altrep_constructor_dict=expanders).parse_all().object


def _resolved(item: Any) -> Any:
    return item.referenced_object or item


def _pairs(item: Any) -> dict[str, Any]:
    """Returns one of R's tagged lists, such as an object's attributes."""
    pairs = {}
    while item is not None and item.info.type.name == "LIST":
        pairs[_text(_resolved(item.tag).value) or ""] = _resolved(item.value[0])
        item = item.value[1]
    return pairs


def _text(item: Any) -> str | None:
    if item.value is None:
        return None
    try:
        return str(item.value.decode())
    except UnicodeDecodeError:
        return str(item.value.decode("cp1252", "replace"))


def _plain(item: Any) -> Any:
    """Returns a vector's values, with None or NaN for NA."""
    if item is None or item.value is None:
        return []
    if item.info.type.name == "STR":
        return [_text(cell) for cell in item.value]
    if item.info.type.name == "VEC":  # A list column, such as each person's friends.
        return ["; ".join(as_text(value) for value in _plain(cell)) for cell in item.value]
    if np.ma.is_masked(item.value):
        return np.where(item.value.mask, None, item.value.data.astype(object))
    return np.asarray(item.value)


def _tables(label: str, item: Any, depth: int = 0) -> Iterator[tuple[str, Any]]:
    attributes = _pairs(item.attributes)
    classes = _plain(attributes.get("class"))
    if "data.frame" in classes or len(_plain(attributes.get("dim"))) == 2:
        yield label, item
    elif item.info.type.name == "VEC" and not classes and depth < 2:
        names = _plain(attributes.get("names")) or [""] * len(item.value)
        for place, (key, inner) in enumerate(zip(names, item.value, strict=True), 1):
            yield from _tables(f"{label}${key or place}".removeprefix("$"), inner, depth + 1)


def _variable(name: str, item: Any) -> Variable:
    attributes, values = _pairs(item.attributes), _plain(item)
    classes = _plain(attributes.get("class"))
    if "factor" in classes:
        places = np.ma.filled(item.value, 0)
        values = np.array([None, *_plain(attributes["levels"])], dtype=object)[places]
    elif "Date" in classes or "POSIXct" in classes:
        unit = "D" if "Date" in classes else "s"
        values = pd.to_datetime(pd.to_numeric(values), unit=unit, errors="coerce")
    elif "integer64" in classes:  # The bits of a whole number, kept in a double.
        whole = np.asarray(item.value).view(np.int64)
        values = pd.arrays.IntegerArray(whole, whole == np.iinfo(np.int64).min)
    labels = attributes.get("labels")  # These three are what haven keeps of a Stata or SPSS file.
    missing = [(value, value) for value in _plain(attributes.get("na_values"))]
    span = tuple(_plain(attributes.get("na_range")))
    label = " ".join(map(as_text, _plain(attributes.get("label"))))
    texts = _plain(_pairs(labels.attributes).get("names")) if labels else []
    value_labels = dict(zip(_plain(labels), texts, strict=False))
    return Variable(name, values, label, value_labels, [*missing, span] if span else missing)


def _grid(item: Any, name: str) -> Grid:
    with damage_explained(name, _KIND):
        attributes = _pairs(item.attributes)
        if "data.frame" in _plain(attributes.get("class")):
            names, side = _plain(attributes["names"]), _plain(attributes.get("row.names"))
            variables = [_variable(key or "", column) for key, column in zip(names, item.value, strict=True)]
            if len({len(variable.values) for variable in variables}) > 1:
                raise InputError(
                    f"A column of {name} is itself a table or a matrix. Save it without that column."
                )
        elif "dim" in attributes:
            height, width = map(int, _plain(attributes["dim"]))
            check_extent(name, max(height, 1) * width)
            labels = attributes.get("dimnames")
            side, names = map(_plain, labels.value) if labels else ([], [])
            columns = np.asarray(_plain(item)).reshape(width, height)
            variables = list(map(Variable, names or [""] * width, columns))
        else:
            side, names, variables = [], [], [_variable("", item)]
        # Row names are ids or a matrix's labels, unless they only count the rows.
        if isinstance(side, list) and side and (side == names or not all(map(str.isdigit, side))):
            variables.insert(0, Variable("", side))
        grid = grid_of_variables(variables, name)
    return replace(grid if names else grid.between(1), has_names=bool(names))


R_DATA = TableFormat("R", rb"(RDX[23]\n)?X\n\0\0\0[\x02\x03]", _parts)
