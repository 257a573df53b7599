"""Parquet files."""

from dataclasses import replace
from datetime import timedelta
from functools import partial
from uuid import UUID

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from netdesign_core.errors import InputError
from netdesign_core.tables import limits
from netdesign_core.tables.cells import as_text, strings
from netdesign_core.tables.formats.base import Part, TableFormat, check_extent, damage_explained
from netdesign_core.tables.formats.variables import (
    DAYS_SINCE_1970,
    Variable,
    grid_of_variables,
    with_row_labels,
)
from netdesign_core.tables.grid import Grid, check_cells

_UNNAMED = ("__index_level_", "__null_dask_index__")
_CLOCKS = {
    "ms": replace(DAYS_SINCE_1970, tick=timedelta(milliseconds=1)),
    "us": replace(DAYS_SINCE_1970, tick=timedelta(microseconds=1)),
}


def _read(data: bytes, name: str) -> Grid:
    from pyarrow import parquet

    with damage_explained(name, "a Parquet file"):
        about = parquet.read_metadata(pa.BufferReader(data))
        groups = [about.row_group(group) for group in range(about.num_row_groups)]
        chunks = [group.column(column) for group in groups for column in range(about.num_columns)]
        if about.num_rows > limits.MAX_ROWS:
            raise InputError(
                f"{name} has too many rows: the limit is {limits.MAX_ROWS:,}. Use a smaller file."
            )
        check_cells(name, sum(chunk.num_values for chunk in chunks))
        check_extent(name, text_bytes=sum(chunk.total_uncompressed_size for chunk in chunks))
        # As dictionaries, so that a text which a million rows share is held once.
        texts = list({chunk.path_in_schema for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"})
        file = parquet.ParquetFile(pa.BufferReader(data), read_dictionary=texts)
        # Group by group, since Arrow cannot read a list of such texts across them.
        table = pa.concat_tables(map(file.read_row_group, range(len(groups)))) if groups else file.read()
        text_bytes = sum(_text_bytes(chunk) for column in table.columns for chunk in column.chunks)
        check_extent(name, text_bytes=text_bytes)
        columns = list(zip(table.column_names, table.columns, strict=True))
        plain = [_variable(key, column) for key, column in columns if not _holds_records(column.type)]
        left_out = [key for key, column in columns if _holds_records(column.type)]
        return grid_of_variables(_with_index_first(plain, table), name, left_out)


def _with_index_first(variables: list[Variable], table: pa.Table) -> list[Variable]:
    """pandas saves its index last, or only in the metadata if it is a range."""
    saved = (table.schema.pandas_metadata or {}).get("index_columns", [])
    others = [item for item in variables if item.name not in saved and not item.name.startswith(_UNNAMED)]
    index = [item for item in variables if item not in others]
    for level in saved:
        if isinstance(level, dict):
            numbers = range(level["start"], level["stop"], level["step"])
            # Other programs may drop rows and keep the metadata.
            if len(numbers) == table.num_rows and (level["name"] or numbers != range(len(numbers))):
                index.append(Variable(as_text(level["name"]), numbers))
    taken = {item.name for item in others}
    for level in reversed(index):
        if not level.name or level.name.startswith(_UNNAMED):
            others = with_row_labels(others, pd.Series(level.values).tolist(), 0)
        elif level.name not in taken:
            others = [level, *others]
    return others


def _is_list(kind: pa.DataType) -> bool:
    return isinstance(kind, pa.ListType | pa.LargeListType | pa.FixedSizeListType)


def _holds_records(kind: pa.DataType) -> bool:
    kind = getattr(kind, "storage_type", kind)
    return bool(pa.types.is_nested(kind.value_type if _is_list(kind) else kind))


def _text_bytes(chunk: pa.Array) -> int:
    if _is_list(chunk.type):
        return _text_bytes(chunk.flatten())
    if not pa.types.is_dictionary(chunk.type) or pa.types.is_primitive(chunk.type.value_type):
        return 0
    return int(pc.sum(pc.binary_length(chunk.dictionary).take(chunk.indices)).as_py() or 0)


def _variable(key: str, column: pa.ChunkedArray) -> Variable:
    if _is_list(column.type):  # Such as each person's friends.
        return Variable(key, pa.chunked_array(map(_joined, column.chunks), pa.large_string()).to_pandas())
    values = column.combine_chunks()
    if pa.types.is_date(values.type):
        return Variable(key, values.cast(pa.date32()).cast(pa.int32()).to_pandas(), clock=DAYS_SINCE_1970)
    if pa.types.is_timestamp(values.type) and not _within_calendar(values):
        return Variable(key, values.cast(pa.int64()).to_pandas(), clock=_CLOCKS[values.type.unit])
    if isinstance(values, pa.ExtensionArray) and _holds_bytes(values.storage.type):  # A UUID.
        values = values.storage
    if _holds_bytes(values.type):
        values = _bytes_as_text(values)
    elif pa.types.is_integer(values.type):  # With a blank among them, they would become floats.
        values = values.dictionary_encode()
    return Variable(key, values.to_pandas())


def _within_calendar(moments: pa.Array) -> bool:
    ends = pc.min_max(moments.cast(pa.int64())).as_py().values()
    clock = _CLOCKS.get(moments.type.unit)  # In nanoseconds, every moment is.
    return clock is None or all(end is None or clock.spell(end) for end in ends)


def _joined(lists: pa.Array) -> pa.Array:
    """Returns each list as one text, without its blanks."""
    items = lists.flatten()
    items = items.storage if isinstance(items, pa.ExtensionArray) else items
    filled = ~np.asarray(items.is_null(nan_is_null=True))
    if pa.types.is_floating(items.type):  # Arrow would write a long id with an exponent.
        items = strings(map(as_text, items.to_pylist()))
    texts = _bytes_as_text(items) if _holds_bytes(items.type) else items
    rows = np.repeat(np.arange(len(lists)), np.asarray(lists.value_lengths().fill_null(0)))
    starts = np.searchsorted(rows[filled], np.arange(len(lists) + 1))
    kept = pa.LargeListArray.from_arrays(starts, texts.filter(filled).cast(pa.large_string()))
    return pc.binary_join(kept, pa.scalar("; ", pa.large_string()))


def _holds_bytes(kind: pa.DataType) -> bool:
    kind = kind.value_type if pa.types.is_dictionary(kind) else kind
    return kind in (pa.binary(), pa.large_binary(), pa.binary_view()) or pa.types.is_fixed_size_binary(kind)


def _bytes_as_text(values: pa.Array) -> pa.Array:
    """Older programs save text as bytes. Other bytes are spelled as a UUID, or else in hexadecimal."""
    coded = values.dictionary_encode()
    distinct = coded.dictionary.to_pylist()
    texts = [value.decode(errors="surrogateescape") for value in distinct]
    if not all("".join(text.split()).isprintable() for text in texts):
        are_uuids = all(len(value) == 16 for value in distinct)
        texts = [str(UUID(bytes=value)) if are_uuids else value.hex() for value in distinct]
    return pa.DictionaryArray.from_arrays(coded.indices, strings(texts))


PARQUET = TableFormat(
    "Parquet", rb"PAR1[\x00-\x08\x0e-\x1f]", lambda data, name: [Part("", partial(_read, data, name))]
)
