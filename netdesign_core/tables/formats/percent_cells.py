"""Finds the cells of an .xlsx workbook that show 0.85 as 85%. The reader of cells knows no formats."""

import posixpath
import re
import zipfile
from xml.etree import ElementTree

from netdesign_core.tables.formats.workbook_sizes import column_number

_BUILT_IN = {"9", "10"}
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')  # A sign that is only printed does not scale the number.
_CELL = re.compile(rb"""<(?:\w+:)?c(?=[^<>]*\ss=["'](\d{1,9}))(?=[^<>]*\sr=["']([A-Z]{1,3})(\d{1,7}))\s""")


def percent_cells(archive: zipfile.ZipFile, sheet: str) -> list[tuple[int, int]]:
    """Returns the row and the column of each, counted from 0."""
    try:
        styles = _percent_styles(ElementTree.fromstring(archive.read("xl/styles.xml")))
        cells = _CELL.findall(archive.read(_member(archive, sheet))) if styles else []
    except (LookupError, ElementTree.ParseError):  # The cells can be read without their formats.
        return []
    return [(int(row) - 1, column_number(column) - 1) for style, column, row in cells if int(style) in styles]


def _percent_styles(styles: ElementTree.Element) -> set[int]:
    formats = _BUILT_IN | {
        each.attrib["numFmtId"]
        for each in styles.iterfind("{*}numFmts/*")
        if "%" in _LITERAL.sub("", each.attrib["formatCode"])
    }
    return {
        place
        for place, style in enumerate(styles.iterfind("{*}cellXfs/*"))
        if style.get("numFmtId") in formats
    }


def _member(archive: zipfile.ZipFile, sheet: str) -> str:
    book, links = (
        ElementTree.fromstring(archive.read(f"xl/{name}"))
        for name in ("workbook.xml", "_rels/workbook.xml.rels")
    )
    ids = {
        each.get("name"): value
        for each in book.iterfind("{*}sheets/*")
        for key, value in each.attrib.items()
        if key.endswith("}id")
    }
    targets = {link.get("Id"): link.attrib["Target"] for link in links}
    return posixpath.join("xl", targets[ids[sheet]]).lstrip("/")
