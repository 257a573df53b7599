"""From a file to a network."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from netdesign_core.errors import InputError, check_choice
from netdesign_core.network.model import Network
from netdesign_core.network.reading.assemble import UNUSABLE_WEIGHTS, assemble
from netdesign_core.network.reading.forms import FORMS, signed_form
from netdesign_core.network.reading.links import Links
from netdesign_core.network.reading.options import Reading, ReadOptions
from netdesign_core.network.reading.shapes.guess import guess_form, is_blank_edged_matrix, is_matrix
from netdesign_core.network.reading.shapes.notation import plain_rows
from netdesign_core.network.reading.sheets import best_reading, name_rank
from netdesign_core.network.reading.units import with_units
from netdesign_core.tables.body import drop_title, preview, split_header
from netdesign_core.tables.delimited.decoding import decode
from netdesign_core.tables.delimited.separator import SEPARATORS
from netdesign_core.tables.delimited.split import split_text
from netdesign_core.tables.formats.base import Part
from netdesign_core.tables.grid import Grid
from netdesign_core.tables.log import Log, quote
from netdesign_core.tables.table import Table, read_table
from netdesign_core.tables.unpack import find_part, load_file, unpack

if TYPE_CHECKING:
    import networkx as nx

_GUESS_ALL = ReadOptions()
_PEEKED_BYTES = 1 << 22
# Other XML, Graphviz, UCINET, GDF, DIMACS and VNA would otherwise pass for odd edge lists.
_OTHER_SYNTAX = re.compile(
    rb"\s*(<\?xml|(strict +)?(di)?graph\b[^\n,;]*\{|dl\s+n\s*=|nodedef>"
    rb"|(c\b.*\n)*p (edge|sp|col) \d|\*node data)",
    re.IGNORECASE,
)


def read_network(
    file: str | os.PathLike[str] | bytes | nx.Graph | Network,
    *,
    units: str | os.PathLike[str] | pd.DataFrame | None = None,
    weights: bool = False,
    direction: str = "ignore",
    form: str | None = None,
    sheet: str | None = None,
    header: bool | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    source: str | None = None,
    target: str | None = None,
    weight: str | None = None,
    keep_incomplete: bool = False,
    merge_similar: bool = False,
) -> Network:
    """Read a network from a file, from a file's bytes or from a NetworkX graph.

    Whatever is left as None is guessed. The result's `notes` say how the file was read, what was merged
    or dropped, and which guesses were doubtful.

    Parameters
    ----------
    file : path, bytes, NetworkX graph or Network
    units : path or DataFrame, optional
        A table with one row a unit. It adds the units that have no links, and attributes.
    weights : bool
        Whether links count by their weights.
    direction : {"ignore", "names", "reaches"}
        Whether A → B works both ways, means that B influences A, or means that A influences B.
    form : str, optional
        "edges", "matrix", "adjacency", "survey", "membership", "graphml", "gexf", "gml", "pajek",
        "matrixmarket" or "json". "membership" is never guessed.
    sheet : str, optional
        A workbook's sheet, or a zip file's member.
    header : bool, optional
        Whether the table's first row names its columns.
    separator, encoding : str, optional
        For text files, such as ";" and "cp1252".
    source, target, weight : str, optional
        Columns, by name or by number from 1. A weight of "none" reads no weights.
    keep_incomplete : bool
        Whether the one name in a half-empty row is kept, as a unit without links.
    merge_similar : bool
        Whether ids that differ only in case, spacing or a final dot are merged.

    Returns
    -------
    Network

    Raises
    ------
    InputError
        If the file cannot be read. The message gives the place, the cause and the cure.

    Examples
    --------
    >>> network = read_network(b"From;To\\nAnn;Bob\\nBob;007\\nBob;Ann\\n")
    >>> network.units.tolist(), network.n_edges
    (['Ann', 'Bob', '007'], 2)
    """
    options = ReadOptions(
        form, sheet, header, separator, encoding, source, target, weight, keep_incomplete, merge_similar
    )
    if isinstance(file, bytes | bytearray):
        network = read(bytes(file), "the data", options).network
    elif isinstance(file, str | os.PathLike):
        network = read(load_file(file), Path(file).name, options).network
    else:
        from netdesign_core.network.convert import as_network  # It imports this package.

        network = as_network(file)
    if units is not None:
        table = (
            Table.from_frame(units, "the table of units")
            if isinstance(units, pd.DataFrame)
            else read_table(units)
        )
        network = with_units(network, table)
    if weights and network.weights is None:
        for note in network.notes:
            if note.startswith(UNUSABLE_WEIGHTS):
                raise InputError(f"{network.name} cannot be used with weights. {note}")
    return network.using(weights=weights, direction=direction)


def read(data: bytes, name: str, options: ReadOptions = _GUESS_ALL) -> Reading:
    """Read a file's bytes. The name is only for messages: the content decides the form."""
    if options.form is not None:
        check_choice("The form", options.form, FORMS)
    parts = unpack(data, name)
    sheets = tuple(part.label for part in parts if part.label)
    if options.sheet is not None:
        parts = [find_part(parts, options.sheet, name)]
    return replace(best_reading(parts, name, lambda part: _read_part(part, name, options)), sheets=sheets)


def peek(
    data: bytes, name: str, options: ReadOptions = _GUESS_ALL
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The columns and the sheets that the user can choose from, even if the file cannot be read."""
    columns: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()
    with suppress(InputError):
        parts, log = unpack(data, name), Log(name)
        sheets = tuple(part.label for part in parts if part.label)
        part = min(parts, key=name_rank) if options.sheet is None else find_part(parts, options.sheet, name)
        content = part.load()
        if isinstance(content, bytes):
            text = decode(content, options.encoding, log)
            if signed_form(text):
                return (), sheets
            head = text[:_PEEKED_BYTES].decode(errors="ignore").encode()
            content = split_text(plain_rows(head), options.separator, log)
        columns = split_header(drop_title(content, log), options.header, log).names
    return columns, sheets


def _read_part(part: Part, name: str, options: ReadOptions) -> Reading:
    log = Log(name, chosen={"sheet": part.label or None})
    form, links, columns, shown = _read_links(part, options, log)
    network, counts, similar = assemble(links, options.merge_similar, log)
    settled = replace(options, form=form, **log.chosen)
    return Reading(
        replace(network, notes=(_summary(name, settled), *log.notes)),
        settled,
        columns,
        (),
        shown,
        counts,
        similar,
        " ".join(log.questions) or None,
    )


def _read_links(
    part: Part, options: ReadOptions, log: Log
) -> tuple[str, Links, tuple[str, ...], pd.DataFrame]:
    content, form = part.load(), options.form
    if isinstance(content, Grid):
        if form and FORMS[form].takes == "text":
            raise InputError(f"{log.name} is a table, not {FORMS[form].label}. Choose another form.")
    else:
        content = decode(content, options.encoding, log)
        form = form or signed_form(content)
        if form and FORMS[form].takes == "text":
            return form, FORMS[form].read(content, options, log), (), pd.DataFrame()
        if not form and _OTHER_SYNTAX.match(content[:500]):
            raise InputError(
                f"{log.name} is in a format that cannot be read here. Export it as GraphML or CSV."
            )
        content = split_text(plain_rows(content), options.separator, log)
    whole, grid = content, drop_title(content, log)
    names_columns = options.source is not None or options.target is not None
    if not (form or names_columns) and (is_blank_edged_matrix(whole) or is_matrix(grid, options.header, log)):
        form = "matrix"
    if form and FORMS[form].takes == "grid":
        grid = whole if is_blank_edged_matrix(whole) else grid
        return form, FORMS[form].read(grid, options, log), (), preview(grid)
    body = split_header(grid, options.header, log)
    form = form or ("edges" if options.target is not None else guess_form(body, log))
    return form, FORMS[form].read(body, options, log), body.names, preview(body.grid, body.names)


def _summary(name: str, options: ReadOptions) -> str:
    details = [FORMS[options.form or "edges"].label]
    if options.sheet:
        details.append(f"from {quote(options.sheet)}")
    if options.header is not None:
        details.append("with a header" if options.header else "with no header")
    if options.separator:
        words = {mark: f"{word}s" for word, mark in SEPARATORS.items()}
        details.append(f"split at {words.get(options.separator, quote(options.separator))}")
    if options.encoding not in (None, "utf-8"):
        details.append(f"in the encoding {options.encoding}")
    return f"Read {name} as: {', '.join(details)}."
