"""The flags that say how to read the network's file."""

import argparse
from dataclasses import fields
from typing import Any

from netdesign_core.network.reading import FORMS, ReadOptions


def add_reading_flags(group: Any) -> None:
    add = group.add_argument
    add("--units", metavar="FILE", help="a table of units: adds those with no links, and attributes")
    add("--form", choices=FORMS)
    add("--sheet", help="a workbook's sheet, or a zip file's member")
    add("--header", action=argparse.BooleanOptionalAction, help="whether the first row names the columns")
    add("--separator")
    add("--encoding")
    add("--source", metavar="COL", help="one end of a link, or the person; a name, or a number from 1")
    add("--target", metavar="COL", help="the other end, or the group")
    add("--weight", metavar="COL", help="the weight column, or none")
    add("--keep-incomplete", action="store_true", default=None, help="keep a half-empty row's name as a unit")
    add(
        "--merge-similar",
        action="store_true",
        default=None,
        help="merge ids that differ only in case, spacing or a final dot",
    )


def given_reading(arguments: argparse.Namespace) -> dict[str, Any]:
    values = {item.name: getattr(arguments, item.name, None) for item in fields(ReadOptions)}
    return {name: value for name, value in values.items() if value is not None}
