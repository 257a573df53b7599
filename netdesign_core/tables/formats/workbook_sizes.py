"""Measures a workbook before it is opened.

A sheet is held as a full rectangle of separate strings, so a tiny file can ask for gigabytes.
"""

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from xml.parsers import expat

import numpy as np

from netdesign_core.errors import InputError
from netdesign_core.tables.formats.base import check_extent

_COLUMN = re.compile(rb"""r\s*=\s*["']([A-Za-z]{1,9})[0-9]""")
_ROW = re.compile(rb"""r\s*=\s*["'][A-Za-z]*([0-9]{4,18})""")
_SHARED = re.compile(rb"""t=["']s["'][^<]*<(?:\w+:)?v>([0-9]{1,9})<""")
# The records of the old binary format that matter here.
_START, _STRINGS, _CONTINUE, _DIMENSIONS, _SHARED_CELL, _NUMBER_RUN = 0x809, 0xFC, 0x3C, 0x200, 0xFD, 0xBD
_CELLS = {0x4, 0x6, 0xD6, 0x203, 0x204, 0x205, 0x27E, _SHARED_CELL, _NUMBER_RUN}


def check_xlsx(archive: zipfile.ZipFile, name: str) -> None:
    shared = [member for member in archive.namelist() if member.lower().endswith("sharedstrings.xml")]
    items = (item for member in shared for item in archive.read(member).split(b"si>")[1::2])
    sizes = np.array(list(map(len, items)) or [0])
    for member in archive.namelist():
        width = height = rows = text = 0
        with archive.open(member) as stream:
            while block := stream.read(1 << 22):
                block += stream.readline(200)
                if member in shared or b"r" not in block:
                    continue
                width = max([width, *map(column_number, set(_COLUMN.findall(block)))])
                height = max([height, *map(int, set(_ROW.findall(block)))])
                rows += block.count(b"<row")
                if sizes.max() > 200:
                    text += int(sizes.take(np.array(_SHARED.findall(block), dtype=int), mode="clip").sum())
                check_extent(name, width * max(height, rows), text)


def column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + letter - ord("A") + 1
    return number


def check_xls(data: bytes, name: str) -> None:
    """All the sheets of an .xls file are opened at once, so they count together."""
    cells = text = width = height = 0
    lengths, string_blocks = list[int](), list[bytes]()
    for kind, body in _xls_records(data):
        if kind == _STRINGS or (kind == _CONTINUE and string_blocks):
            string_blocks.append(body)
            continue
        if string_blocks:
            lengths, string_blocks = _string_lengths(string_blocks), []
        if kind == _START:
            cells, width, height = cells + width * height, 0, 0
        elif kind == _DIMENSIONS and len(body) >= 12:
            _, last_row, _, last_column = struct.unpack_from("<IIHH", body)
            check_extent(name, last_row * last_column)
        elif kind in _CELLS:
            row, column = struct.unpack_from("<HH", body)
            column += (len(body) - 12) // 6 if kind == _NUMBER_RUN else 0
            width, height = max(width, column + 1), max(height, row + 1)
            if kind == _SHARED_CELL and (place := struct.unpack_from("<I", body, 6)[0]) < len(lengths):
                text += lengths[place]
    check_extent(name, cells + width * height, text)


def _xls_records(data: bytes) -> Iterator[tuple[int, bytes]]:
    from olefile import OleFileIO

    with OleFileIO(io.BytesIO(data)) as container:
        member = "Workbook" if container.exists("Workbook") else "Book"
        if container.get_size(member) > len(data):
            raise ValueError("The stream is longer than its file.")
        stream = container.openstream(member).read()
    at = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _string_lengths(blocks: list[bytes]) -> list[int]:
    """Returns the length of each shared string. One that crosses blocks restates its width."""
    lengths, block, at = [], 0, 8
    while block < len(blocks):
        if at >= len(blocks[block]):
            block, at = block + 1, at - len(blocks[block])
            continue
        left, flags = struct.unpack_from("<HB", blocks[block], at)
        lengths.append(left)
        at, trailer = at + 3, 0
        for flag, layout, scale in ((8, "<H", 4), (4, "<I", 1)):  # Formatting runs, and phonetic text.
            if flags & flag:
                trailer += scale * struct.unpack_from(layout, blocks[block], at)[0]
                at += struct.calcsize(layout)
        while (room := (len(blocks[block]) - at) >> (flags & 1)) < left:
            block, at, left = block + 1, 1, left - room
            flags = blocks[block][0]
        at += (left << (flags & 1)) + trailer
    return lengths


def check_ods(archive: zipfile.ZipFile, name: str) -> None:
    """OpenDocument writes a run of equal rows or cells once, with a count. All sheets are opened at once."""
    extent, parser = _OdsExtent(name), expat.ParserCreate()

    def refuse_entities(*_: object) -> None:
        raise InputError(f"{name} defines XML entities, which can expand without limit. Save it again.")

    parser.StartElementHandler, parser.CharacterDataHandler = extent.open, extent.add_text
    parser.EntityDeclHandler = refuse_entities
    with archive.open("content.xml") as stream:
        parser.ParseFile(stream)


class _OdsExtent:
    def __init__(self, name: str) -> None:
        self.name = name
        self.cells = self.text = self.width = self.height = self.row = self.column = 0
        self.row_repeats = self.copies = 1

    def open(self, tag: str, attributes: dict[str, str]) -> None:
        def count(key: str) -> int:
            return max(int(attributes.get(key, 1)), 1)

        if tag == "table:table":
            self.cells += self.width * self.height
            self.width = self.height = self.row = 0
        elif tag == "table:table-row":
            self.row_repeats = count("table:number-rows-repeated")
            self.row, self.column = self.row + self.row_repeats, 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            repeats = count("table:number-columns-repeated")
            self.column, self.copies = self.column + repeats, repeats * self.row_repeats
            if any("value" in key or "formula" in key for key in attributes):
                self.width, self.height = max(self.width, self.column), self.row
                self.add_text(attributes.get("office:string-value", ""))
        elif tag == "text:s":
            self.text += count("text:c") * self.copies
            self.add_text("")

    def add_text(self, text: str) -> None:
        self.text += len(text) * self.copies
        check_extent(self.name, self.cells + self.width * self.height, self.text)
