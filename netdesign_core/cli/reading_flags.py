"""The flags that say how to read the network's file."""

import argparse
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from netdesign_core.errors import InputError
from netdesign_core.network.reading import FORMS, ROW_ORDER, ReadOptions
from netdesign_core.network.reading.options import NODES
from netdesign_core.options import Codes
from netdesign_core.study.file import SUFFIX
from netdesign_core.tables import read_table

_COLUMNS = "COL[,COL]"
_JOINERS = {"within": ",", "ticks": ",", "unused": ",", "relation": ",", "rename": ";"}


def add_reading_flags(group: Any) -> None:
    add = group.add_argument

    def switch(flag: str, text: str) -> None:
        add(flag, action="store_true", default=None, help=text)

    def several(flag: str, metavar: str, text: str) -> None:
        add(flag, action="append", metavar=metavar, help=text)

    several("--units", "FILE", "a table of units, or of groups: adds attributes, and units with no links")
    add("--units-id", metavar=_COLUMNS, help=f"the first such table's column of ids, a pair, or {ROW_ORDER}")
    add("--units-unused", metavar=_COLUMNS, help="that table's columns to leave out")
    add("--form", choices=FORMS, help="places have coordinates or distances; units is a list with no links")
    radius = "link the places within this distance: km for degrees, or else the file's own units"
    add("--radius", type=float, metavar="R", help=radius)
    add("--latitude", metavar="COL", help="the column of latitudes, or of whole points")
    add("--longitude", metavar="COL", help="the column of longitudes")
    add("--xy", metavar="COL,COL", help="the columns of positions on a plane")
    add("--distance", metavar="COL", help="the column of distances in a list of pairs, or none")
    add("--sheet", help="a workbook's sheet, a zip file's member, or an R file's object")
    add("--header", action=argparse.BooleanOptionalAction, help="whether the first row names the columns")
    add("--separator")
    add("--encoding")
    source = f"one end of a link, or the person: a name, a number from 1, or {ROW_ORDER}"
    add("--source", metavar="COL", help=source)
    add("--target", metavar=_COLUMNS, help="the other end, a survey's columns that name others, or the group")
    several("--ticks", _COLUMNS, "columns that are each one person's tick box; 'Q2_*' matches several")
    several("--within", _COLUMNS, "ids are unique only within this column, in every table; or none")
    several("--unused", _COLUMNS, "columns to leave out")
    add("--weight", metavar="COL", help="the weight column, or none")
    several("--missing", "CODE[,CODE]", "codes for nobody and, in the results, for no value, such as 999")
    several("--relation", "NAME[,NAME]", "the kinds of link to keep, or all but the negative ones")
    add("--nodes", choices=NODES, help="which nodes are units, in a two-mode or nested graph file")
    several("--rename", "OLD=NEW", "the respondent whom a misspelt nominee stands for")
    switch("--fix-spelling", "take a nominee who is spelled nearly like one respondent for that respondent")
    switch("--respondents-only", "leave out those who are named but have no row of their own")
    switch("--keep-incomplete", "keep a half-empty row's name as a unit")
    switch("--merge-similar", "merge ids that differ only in case, spacing or a final dot")


def given_reading(arguments: argparse.Namespace) -> ReadOptions:
    values = {item.name: getattr(arguments, item.name) for item in fields(ReadOptions)}
    values |= {
        name: mark.join(dict.fromkeys(values[name])) for name, mark in _JOINERS.items() if values[name]
    }
    if values["missing"]:
        values["missing"] = tuple(dict.fromkeys(Codes().parse("The codes", ",".join(values["missing"]))))
    options = ReadOptions(**{name: value for name, value in values.items() if value is not None})
    return _shared_with_results(options, arguments) if "results" in arguments else options


def _shared_with_results(options: ReadOptions, arguments: argparse.Namespace) -> ReadOptions:
    """--missing and --within serve the results too, so they may not be meant for the network at all."""
    is_study = Path(arguments.file).suffix.lower() == SUFFIX
    if is_study or (arguments.results and arguments.file.startswith(("sample:", "generate:"))):
        return replace(options, missing=None, within=options.within if arguments.units else None)
    if options.missing and arguments.results:
        with suppress(InputError):  # An outcome of 99 must not remove the unit 99.
            ids = set(read_table(arguments.results).column((arguments.unit or ["unit"])[-1]))
            return replace(
                options, missing=tuple(code for code in options.missing if code not in ids) or None
            )
    return options
