"""Parquet files."""

from functools import partial
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from netdesign_core.errors import InputError
from netdesign_core.tables import limits
from netdesign_core.tables.formats.base import Part, TableFormat, check_extent, damage_explained
from netdesign_core.tables.formats.variables import Variable, grid_of_variables
from netdesign_core.tables.grid import Grid, check_cells
from netdesign_core.tables.log import quote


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
        table = parquet.ParquetFile(pa.BufferReader(data), read_dictionary=texts).read()
        text_bytes = sum(_text_bytes(chunk) for column in table.columns for chunk in column.chunks)
        check_extent(name, text_bytes=text_bytes)
        # The unnamed index that pandas saves only numbers the rows.
        variables = [
            Variable(key, _values(column, key, name))
            for key, column in zip(table.column_names, table.columns, strict=True)
            if not (key.startswith("__index_level_") and pa.types.is_integer(column.type))
        ]
        return grid_of_variables(variables, name)


def _is_list(kind: pa.DataType) -> bool:
    return bool(pa.types.is_list(kind) or pa.types.is_large_list(kind))


def _text_bytes(chunk: pa.Array) -> int:
    chunk = chunk.flatten() if _is_list(chunk.type) else chunk
    if not pa.types.is_dictionary(chunk.type) or pa.types.is_primitive(chunk.type.value_type):
        return 0
    return int(pc.sum(pc.binary_length(chunk.dictionary).take(chunk.indices)).as_py() or 0)


def _values(column: pa.ChunkedArray, key: str, name: str) -> Any:
    if _is_list(column.type):  # Such as each person's friends.
        column = pc.binary_join(column.cast(pa.list_(pa.string())), "; ")
    elif pa.types.is_nested(column.type):
        raise InputError(f"The column {quote(key)} of {name} holds records. Save the table without it.")
    elif pa.types.is_integer(column.type):  # With a blank among them, they would become floats.
        column = column.combine_chunks().dictionary_encode()
    return column.to_pandas()


PARQUET = TableFormat(
    "Parquet", rb"PAR1[\x00-\x08\x0e-\x1f]", lambda data, name: [Part("", partial(_read, data, name))]
)
