"""From a file's bytes to a network."""

import re
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from netdesign_core.errors import InputError, check_choice, check_number, questions_first
from netdesign_core.network.reading.assemble import assemble
from netdesign_core.network.reading.forms import FORMS, signed_form
from netdesign_core.network.reading.links import Links
from netdesign_core.network.reading.options import NODES, Reading, ReadOptions
from netdesign_core.network.reading.relations import with_chosen_relations
from netdesign_core.network.reading.shapes.guess import (
    guess_form,
    is_blank_edged_matrix,
    is_matrix,
    is_triangle,
)
from netdesign_core.network.reading.shapes.notation import plain_rows
from netdesign_core.network.reading.shapes.roster import find_roster
from netdesign_core.network.reading.shapes.survey_columns import guess_person, naming_columns
from netdesign_core.network.reading.sheets import best_reading, name_rank
from netdesign_core.tables.body import MOST_COLUMNS, drop_title, find_columns, preview, split_header
from netdesign_core.tables.delimited.decoding import decode
from netdesign_core.tables.delimited.separator import SEPARATORS
from netdesign_core.tables.delimited.split import split_text
from netdesign_core.tables.formats.base import Part
from netdesign_core.tables.grid import Grid
from netdesign_core.tables.header import is_number
from netdesign_core.tables.log import Log, quote
from netdesign_core.tables.unpack import find_part, unpack
from netdesign_core.wording import listed

_GUESS_ALL = ReadOptions()
_Found = tuple[str, Links, tuple[str, ...], pd.DataFrame]  # The form, the links, the columns and a preview.
_LARGEST_RADIUS = 1e12
_PEEKED_BYTES = 1 << 22
# Other XML, Graphviz, GDF, DIMACS and VNA would otherwise pass for odd edge lists.
_OTHER_SYNTAX = re.compile(
    rb"\s*(<\?xml|(strict +)?(di)?graph\b[^\n,;]*\{|nodedef>"
    rb"|(c\b.*\n)*p (edge|sp|col) \d|\*node data)",
    re.IGNORECASE,
)


def no_effect(options: list[str], what: str) -> str:
    return f"{listed([f'--{name}'.replace('_', '-') for name in options], most=20)} had no effect on {what}."


def read(data: bytes, name: str, options: ReadOptions = _GUESS_ALL) -> Reading:
    """Read a file's bytes. The name is only for messages: the content decides the form."""
    if options.form is not None:
        check_choice("The form", options.form, FORMS)
    if options.nodes is not None:
        check_choice("The choice of nodes", options.nodes, NODES)
    if options.radius is not None:
        check_number("The radius", options.radius, 0, _LARGEST_RADIUS)
    parts = unpack(data, name)
    sheets = tuple(part.label for part in parts if part.label)
    if options.sheet is not None:
        parts = [find_part(parts, options.sheet, name)]
    return replace(best_reading(parts, name, lambda part: _read_part(part, name, options)), sheets=sheets)


def peek(data: bytes, name: str, options: ReadOptions = _GUESS_ALL) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """Returns the first rows and the sheets, for the user to choose from even if the file cannot be read."""
    rows, sheets = pd.DataFrame(), tuple[str, ...]()
    with suppress(InputError):
        parts, log = unpack(data, name), Log(name)
        sheets = tuple(part.label for part in parts if part.label)
        likeliest = min(parts, key=lambda part: (part.hidden, name_rank(part)))
        content = (likeliest if options.sheet is None else find_part(parts, options.sheet, name)).load()
        if isinstance(content, bytes):
            text = decode(content, options.encoding, log)
            if signed_form(text):
                return rows, sheets
            head = text[:_PEEKED_BYTES].decode(errors="ignore").encode()
            content = split_text(plain_rows(head), options.separator, log)
        body = split_header(drop_title(content, log), options.header, log)
        rows = preview(body.grid, body.names)
    return rows, sheets


def _read_part(part: Part, name: str, options: ReadOptions) -> Reading:
    log = Log(name, chosen={"sheet": part.label or None})
    form, links, columns, shown = _read_links(part, options, log)
    if form != "survey":  # There, a relation is a choice of columns.
        links = with_chosen_relations(links, options, log)
    # Only text has a separator and an encoding, and reading it settles them.
    heeded = {"form", "sheet", "merge_similar", *FORMS[form].uses, *log.chosen}
    if idle := [option for option in options.given if option not in heeded]:
        log.note(no_effect(idle, f"this file ({FORMS[form].label})"))
    network, counts = assemble(links, options, log)
    settled = replace(options, form=form, **log.chosen)
    network = replace(network, notes=questions_first([_summary(name, settled), *log.notes]))
    return Reading(network, settled, columns, (), shown, counts, log.layout_in_doubt, links.radii)


def _read_links(part: Part, options: ReadOptions, log: Log) -> _Found:
    content, form = part.load(), options.form
    if isinstance(content, Grid):
        if form and FORMS[form].takes == "text":
            raise InputError(f"{log.name} is a table, not {FORMS[form].label}. Choose another form.")
        return _read_grid(content, options, log)
    content = decode(content, options.encoding, log)
    form = form or signed_form(content)
    if form and FORMS[form].takes == "text":
        links = FORMS[form].read(content, options, log)
        if options.unused is not None:
            names = list(links.attributes.columns)
            unused = [names[column] for column in find_columns(names, options.unused, log.name)]
            links = replace(links, attributes=links.attributes.drop(columns=unused))
        return form, links, (), pd.DataFrame()
    if not form and _OTHER_SYNTAX.match(content[:500]):
        raise InputError(f"{log.name} is in a format that cannot be read here. Export it as GraphML or CSV.")
    grid = split_text(plain_rows(content), options.separator, log, one_column=form == "units")
    return _read_grid(grid, options, log)


def _read_grid(whole: Grid, options: ReadOptions, log: Log) -> _Found:
    # Places come as coordinates, as a list of distances or as a matrix of them, and the table tells which.
    grid, form = drop_title(whole, log), None if options.form == "places" else options.form
    columns = (options.source, options.target, options.ticks)
    names_columns = options.names_coordinates or any(column is not None for column in columns)
    guessed = not (form or names_columns) and (
        is_blank_edged_matrix(whole)
        or (options.expects_distances and is_triangle(grid))
        or is_matrix(grid, options.header, log)
    )
    if guessed and _is_survey(grid, options, log.name, bare_names=False):
        form = "survey"
    elif guessed or (form and FORMS[form].takes == "grid"):
        cells, notes = whole if is_blank_edged_matrix(whole) else grid, len(log.notes)
        try:
            return form or "matrix", FORMS[form or "matrix"].read(cells, options, log), (), preview(cells)
        except InputError:
            # A wide survey, all small numbers, looks like a matrix until its labels are compared.
            if form or not _is_survey(grid, options, log.name, bare_names=True):
                raise
            form, log.notes[notes:] = "survey", []
    body = split_header(grid, options.header, log)
    shown = preview(body.grid, body.names)
    if options.unused is not None:
        body = body.without(body.find_all(options.unused, log.name))
    form = form or guess_form(body, options, log)
    return form, FORMS[form].read(body, options, log), body.names, shown


def _is_survey(grid: Grid, options: ReadOptions, name: str, *, bare_names: bool) -> bool:
    """Whether a table that looks like a matrix has a roster's headings, or else columns of nominees."""
    if options.header is False or grid.width > MOST_COLUMNS or all(map(is_number, grid.row_texts(0, 60)[1:])):
        return False
    body = split_header(grid, True, Log(name))
    if roster := find_roster(body, bare_names=bare_names):
        return not bare_names or max(roster.person) > 0 or min(roster.boxes) > 1
    return bare_names and len(naming_columns(body, (guess_person(body),))) > 1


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
