"""The list of table formats."""

import gzip
import json

import pytest

from netdesign_core import InputError, read_network
from netdesign_core.network.reading import describe_network_files
from netdesign_core.tables import read_table
from netdesign_core.tables.formats import FORMATS
from netdesign_core.tables.formats.base import Part, TableFormat
from netdesign_core.tables.grid import grid_of_rows
from tests.files import zipped

MAGIC = b"\x01\x02\x03TOY"


def test_one_entry_in_the_list_makes_a_binary_format_readable_everywhere():
    data = MAGIC + json.dumps([["from", "to"], ["a", 7.0], [7, "c"]]).encode()
    with pytest.raises(InputError, match="not text"):
        read_table(data)
    FORMATS.append(
        TableFormat("Toy", MAGIC, lambda data, _: [Part("", lambda: grid_of_rows(json.loads(data[6:])))])
    )
    try:
        for packed in (
            data,
            gzip.compress(data),
            zipped({"a.bin": data}),
            zipped({"a": gzip.compress(data)}),
        ):
            assert read_network(packed).units.tolist() == ["a", "7", "c"]
            assert read_table(packed).column("to").tolist() == ["7", "c"]
        assert "Toy" in describe_network_files()
    finally:
        FORMATS.pop()
