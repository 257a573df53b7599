"""Lists with one row a unit: plain ones, which have no links, and those of places."""

from collections.abc import Collection

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netdesign_core.errors import InputError
from netdesign_core.network.reading import within
from netdesign_core.network.reading.links import Links, attributes_of, number_units
from netdesign_core.network.reading.options import ROW_ORDER, ReadOptions
from netdesign_core.network.reading.places.coordinate_columns import choose_axes
from netdesign_core.network.reading.places.coordinates import link_by_coordinates
from netdesign_core.network.reading.shapes.edge_columns import is_time, may_hold_ids
from netdesign_core.network.reading.shapes.roster import name_parts, person_codes
from netdesign_core.tables import vocabulary
from netdesign_core.tables.body import Body, refuse_long_rows
from netdesign_core.tables.grid import Codes
from netdesign_core.tables.log import Answer, Log, quote, quoted, row_list

_ID_WORDS = frozenset({"id", "code", "name", "key", "uuid", "number", "no", "nr", "fid"})
_EACH_ROW = Answer("Each row is a unit of its own", source=ROW_ORDER)


def read_plain_list(body: Body, options: ReadOptions, log: Log) -> Links:
    links = list_units(body, options, log)[0]
    log.note("The units have no links, so spillover between them cannot be estimated.")
    return links


def read_places(body: Body, options: ReadOptions, log: Log) -> Links:
    if body.grid.separator == "," and body.header and body.grid.filled.max(initial=0) > body.header_cells + 1:
        raise InputError(
            f"Rows of {log.name} have more cells than its header, as if decimal commas had split the"
            " coordinates. Write decimal points, or save the file with semicolons between its columns."
        )
    axes = choose_axes(body, options, log)
    links, first_rows = list_units(body, options, log, taken=(axes.east, axes.north))
    return link_by_coordinates(links, first_rows, body, axes, options, log)


def list_units(
    body: Body, options: ReadOptions, log: Log, taken: Collection[int] = ()
) -> tuple[Links, NDArray[np.intp]]:
    """Returns the units with their attributes, and the first row of each. `taken` columns hold no ids."""
    refuse_long_rows(body, log.name)
    if options.source is None:
        own = guess_ids(body, taken)
    elif options.source == ROW_ORDER and ROW_ORDER not in body.names:
        own = ()
    else:
        own = tuple(body.find_all(options.source, log.name))
    names = [body.names[column] for column in own]
    log.chosen["source"] = ",".join(names) or ROW_ORDER
    log.note(f"The units are named by {quoted(names)}." if own else "The units are numbered by their rows.")
    grid, ids = person_codes(body, own)
    scope, outer = None, within.within_columns(body, options, own, log)
    if options.within is None:
        outer = _restarts_within(body, ids, (*own, *taken), log)
    if outer:
        scope = within.ScopedIds(body, grid, outer, np.arange(len(grid)), ids, log)
        grid, ids = scope.grid, scope.codes
    units, places = number_units(grid, ids, log.name)
    if len(units) < 2:
        raise InputError(f"{log.name} lists fewer than two units. Give it one row for each, under a header.")
    if not ids.all():
        log.ask_about_content(
            f"{quoted(names)} is blank in {row_list(grid.rows[ids == 0])}, so no unit was read there. Is that"
            " right? If not, fill it in.",
            _EACH_ROW,
        )
    is_first = ~pd.Index(ids).duplicated() & (ids > 0)
    others = [c for c in range(len(body.names)) if c not in outer and (c not in own or len(own) > 1)]
    if (again := ~is_first & (ids > 0)).any():
        others = _despite_repeats(body, ids, others, again, log)
    attributes = attributes_of(body, others, np.where(is_first, places[ids], -1), len(units))
    if scope:
        attributes = scope.with_ids(attributes, places, len(units), names[0] if len(own) == 1 else "id")
    nobody = np.empty(0, dtype=np.int32)
    links = Links(units, nobody, nobody, directed=False, attributes=attributes, may_be_empty=True)
    return links, np.flatnonzero(is_first)


def distinct_share(body: Body, column: int) -> float:
    """Returns the column's different values as a share of the rows."""
    return np.count_nonzero(body.grid.present(body.column(column))) / max(len(body.grid), 1)


def guess_ids(body: Body, taken: Collection[int] = ()) -> tuple[int, ...]:
    """Returns the column that names the rows, or a first name and a last name, or none."""
    columns = [c for c in range(min(len(body.names), 60)) if c not in taken and may_hold_ids(body, c)]
    shares = {column: distinct_share(body, column) for column in columns}

    def rank(column: int) -> int:
        name = body.names[column] if body.header else ""
        if vocabulary.means(name, vocabulary.PERSON - {"people"}):
            return 0
        if vocabulary.mentions(name, _ID_WORDS) or vocabulary.means(name, vocabulary.PLACE):
            return 1
        # Other numbers, such as a population, may differ in every row by chance.
        return 2 if column == 0 or not body.is_numeric(column) else 3

    fitting = [column for column in columns if shares[column] >= 0.75 and rank(column) < 3]
    best = min(fitting, key=lambda c: (shares[c] < 0.9, rank(c), -shares[c]), default=None)
    if best is not None and rank(best) == 0:
        return (best,)
    if parts := name_parts(body):
        return parts
    # Ids repeat where they restart in each group, or where a unit has a row for each wave.
    repeating = [c for c in columns if rank(c) == 0 or (rank(c) == 1 and _explains_repeats(body, c))]
    if best is None and repeating:
        return (max(repeating, key=lambda column: (rank(column) == 0, shares[column])),)
    return () if best is None else (best,)


def _explains_repeats(body: Body, column: int) -> bool:
    others = [c for c in range(min(len(body.header), 60)) if within.is_place(body, c) or _is_round(body, c)]
    return any(within.count_pairs(body.column(c), body.column(column)) == len(body.grid) for c in others)


def _is_round(body: Body, column: int) -> bool:
    return is_time(body, column) or vocabulary.mentions(body.names[column], vocabulary.ROUND)


def _restarts_within(body: Body, ids: Codes, taken: Collection[int], log: Log) -> list[int]:
    """Returns the group that tells apart the rows which share an id, if one does."""
    named = ids > 0
    if len(pd.unique(ids[named])) == named.sum():
        return []
    for column in within.possible_groups(body, taken)[:12]:
        groups = body.column(column)[named]
        if within.is_place(body, column) and within.count_pairs(groups, ids[named]) == named.sum():
            name = body.names[column]
            log.ask_about_content(
                f"Some ids repeat, but never within one {quote(name)}, so each row was read as a different"
                " unit. Is that right?",
                Answer(f"Tell them apart by {quote(name)}", within=name),
                within.SAME_PERSON,
            )
            return [column]
    return []


def _despite_repeats(
    body: Body, ids: Codes, columns: list[int], again: NDArray[np.bool_], log: Log
) -> list[int]:
    """Says what became of the rows that repeat an id, and returns the columns that are still attributes."""
    units, where = len(pd.unique(ids)), row_list(body.grid.rows[again])
    varying = [column for column in columns if within.count_pairs(body.column(column), ids) > units]
    rounds = [column for column in varying if _is_round(body, column)]
    if rounds and again.mean() > 0.25:
        log.note(f"A unit has a row for each {quote(body.names[rounds[0]])}, and counts once.")
        return [column for column in columns if column not in varying]
    if varying:
        log.ask_about_content(
            f"An earlier id comes again in {where}, with another {quote(body.names[varying[0]])}. Only the"
            " first row of each id was read. Are they different units? If so, give each its own id.",
            _EACH_ROW,
        )
    else:
        log.note(f"Skipped {where}, as the same as an earlier row.")
    return columns
