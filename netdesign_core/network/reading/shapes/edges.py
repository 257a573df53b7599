"""Edge lists: one link a row."""

from dataclasses import replace

import numpy as np
import pandas as pd

from netdesign_core.errors import InputError
from netdesign_core.network.reading import nominees
from netdesign_core.network.reading.links import Links, note_incomplete, number_units
from netdesign_core.network.reading.options import ReadOptions
from netdesign_core.network.reading.places.distances import (
    distance_column,
    look_like_distances,
    within_radius,
)
from netdesign_core.network.reading.places.lengths import ask_about_commas, parse_lengths, unit_in
from netdesign_core.network.reading.shapes.edge_columns import choose_ends, choose_weight, relation_column
from netdesign_core.network.reading.shapes.edge_doubts import DOUBTED_ROWS, doubt_edges
from netdesign_core.network.reading.within import ScopedIds, within_columns
from netdesign_core.tables import vocabulary
from netdesign_core.tables.body import Body, refuse_long_rows
from netdesign_core.tables.cells import matches
from netdesign_core.tables.grid import Codes, Grid
from netdesign_core.tables.header import is_number
from netdesign_core.tables.log import Answer, Log, quote, quoted
from netdesign_core.tables.numeric import ambiguous_number

_NOMINEE = frozenset({"friend", "friends", "nominee", "nominated", "nomination", "choice"})


def read_edges(body: Body, options: ReadOptions, log: Log) -> Links:
    refuse_long_rows(body, log.name)
    source, target = choose_ends(body, options, log)
    groups = within_columns(body, options, (source, target), log)
    weight = choose_weight(body, (source, target), options.weight, log)
    distance = distance_column(body, (source, target), groups, options, log)
    if weight in (*groups, distance) and options.weight is None:
        weight = None
    names = body.names
    log.chosen.update(
        source=names[source], target=names[target], weight="none" if weight is None else names[weight]
    )
    weighted = "" if weight is None else f", with weights from {quote(names[weight])}"
    log.note(f"Links run from {quote(names[source])} to {quote(names[target])}{weighted}.")
    if not body.header:
        body = replace(body, grid=_without_size_line(body.grid, log))
        if options.source is None or options.target is None:
            _refuse_uneven_rows(body.grid, log.name)
    grid = body.grid
    taken = {source, target, *groups, *(column for column in (weight, distance) if column is not None)}
    relation = relation_column(body, taken)
    doubt_edges(body, source, target, taken if relation is None else {*taken, relation}, options, log)

    ends = grid.column_pair(source, target)
    complete = np.ones(len(grid), dtype=bool) if ends.all() else (ends[:, 0] > 0) & (ends[:, 1] > 0)
    note_incomplete(grid.rows[~complete], "with an end left blank", options.keep_incomplete, log)
    if np.count_nonzero(ends[:, 0][~complete] == 0) > max(2, len(grid) / 4):
        log.ask(
            f"Many rows leave {quote(names[source])} blank. If blank means the same as above, fill it down."
        )
    _point_out_footer(grid, ends, log)
    weights = None if weight is None else _weights(grid, weight, names[weight], log)
    if weights is not None and options.weight is None and not body.header and (weights[complete] == 0).any():
        log.ask(
            "Is the third column a weight? Its zeros were read as no link.",
            Answer("It is not a weight", weight="none"),
            Answer("It is a weight", weight="3"),
        )
    if distance is None:
        grid, ends = _tidy_targets(body, ends, target, options, log)
    scope = None
    if groups:
        scope = ScopedIds(body, grid, groups, np.arange(len(grid)).repeat(2), ends.ravel(), log)
        grid, ends = scope.grid, scope.codes.reshape(-1, 2)
    # Someone who names nobody is still a unit.
    kept = ends if options.keep_incomplete or complete.all() else ends[complete]
    units, positions = number_units(grid, kept.ravel(), log.name)
    whole = complete & (ends[:, 1] > 0) if options.missing else complete
    linked = slice(None) if whole.all() else whole
    links = Links(
        units,
        positions[ends[linked, 0]],
        positions[ends[linked, 1]],
        None if weights is None else weights[linked],
        rows=grid.rows[linked],
        attributes=scope.with_ids(pd.DataFrame(), positions, len(units), "id") if scope else pd.DataFrame(),
        incomplete=int(np.count_nonzero(~complete)),
    )
    if options.respondents_only:
        links = replace(links, respondents=np.isin(np.arange(len(units)), positions[ends[:, 0]]))
    if relation is not None:
        kinds, codes = pd.factorize(grid.column(relation)[linked])
        links = replace(links, relations=kinds, relation_names=tuple(grid.texts(codes)))
    if distance is not None:
        log.chosen["distance"] = names[distance]
        distances, unit = _distances(body, distance, options, log)
        return within_radius(links, distances[linked], options, log, names[distance], unit)
    if weight is None or links.weights is None or options.distance is not None:
        return links
    if look_like_distances(links.sources, links.targets, links.weights):
        return within_radius(links, links.weights, options, log, names[weight])
    return links


def _distances(body: Body, column: int, options: ReadOptions, log: Log) -> tuple[np.ndarray, str]:
    """Returns each row's distance, and their unit. One that is declared missing is beyond any radius."""
    grid, codes = body.grid, body.column(column)
    ask_about_commas(grid.mentioned(codes), log)
    is_far = nominees.declared_missing(grid, options) | matches(grid.words, "(?i)^inf(inity)?$")
    lengths = np.full(len(grid.words), np.nan)
    lengths[grid.present(codes)], unit = parse_lengths(grid.mentioned(codes), unit_in(body.names[column]))
    return np.where(is_far, np.inf, lengths)[codes], unit


def _tidy_targets(body: Body, ends: Codes, target: int, options: ReadOptions, log: Log) -> tuple[Grid, Codes]:
    grid, people = body.grid, ends[:, 0]
    # Under a heading such as "friend", the rows are a survey's answers, typed by hand.
    is_survey = bool(body.header) and not _NOMINEE.isdisjoint(vocabulary.stem(body.names[target]))
    is_survey = is_survey and not vocabulary.mentions(body.names[0], _NOMINEE) and len(grid) <= DOUBTED_ROWS
    if is_survey or options.missing or options.rename or options.fix_spelling:
        named = nominees.without_nobody(grid, people, ends[:, 1], options, log)
        grid, named = nominees.with_spelling(grid, people, named, options, log, ask=is_survey)
        ends = np.column_stack([people, named])
    if not options.respondents_only:
        namers, named = ends[:DOUBTED_ROWS].T
        is_alter = bool(body.header) and vocabulary.means(body.names[target], frozenset({"alter"}))
        total = len(pd.unique(namers))
        nominees.ask_about_codes(
            grid, people, namers, named, options, log, survey=is_survey, total=total, nominations=is_alter
        )
    return grid, ends


def _weights(grid: Grid, column: int, name: str, log: Log) -> np.ndarray:
    codes = grid.column(column)
    weights = grid.numbers(codes)
    if np.isnan(weights).any():
        weights[matches(grid.words, "(?i)^(true|yes)$")[codes]] = 1
        weights[matches(grid.words, "(?i)^(false|no)$")[codes]] = 0
    if len(grid) and np.isnan(weights).all():
        raise InputError(
            f"The column {quote(name)} of {log.name} holds no numbers. Choose another weight, or none."
        )
    if unclear := ambiguous_number(grid.mentioned(codes)):
        log.ask(
            f"The comma in the weight {unclear} was read as marking thousands. For decimals, write a point."
        )
    return weights


def _point_out_footer(grid: Grid, ends: np.ndarray, log: Log) -> None:
    """A last row that stands apart, and shares no id with the rest, may be a remark with a comma in it."""
    if len(grid) < 3 or grid.rows[-1] == grid.rows[-2] + 1:
        return
    is_double_spaced = grid.rows[-2] - grid.rows[0] >= 1.5 * (len(grid) - 2)
    if not is_double_spaced and ends[-1].all() and not np.isin(ends[:-1], ends[-1]).any():
        cells = quoted(grid.texts(ends[-1]))
        log.ask(f"Is row {grid.rows[-1]} ({cells}) a link? If it is a remark, delete it.")


def _without_size_line(grid: Grid, log: Log) -> Grid:
    """Many benchmark files open with the number of units and the number of links."""
    first = grid.row_texts(0, 4) if len(grid) > 5 else []
    if len(first) not in (2, 3) or first[-1] != str(len(grid) - 1) or len(set(first[:-1])) > 1:
        return grid
    rest = grid.between(1)
    ids = grid.present(np.concatenate([rest.column(0), rest.column(1)]))
    if first[0] != str(np.count_nonzero(ids)) or (len(first) == rest.width and ids[grid.row(0)].all()):
        return grid
    log.note(f"Skipped row {grid.rows[0]}, which gives the numbers of units and links.")
    return rest


def _refuse_uneven_rows(grid: Grid, name: str) -> None:
    """Without a header, a stray word in a row means that some name holds the separator."""
    if grid.separator is None or not len(grid) or grid.filled.max() <= 2 or grid.filled.min() == grid.width:
        return
    lengths = grid.lengths[grid.filled > 1]
    shortest = int(lengths.min())
    for row in np.flatnonzero(grid.lengths > shortest)[:100]:
        cells = grid.row_texts(row, shortest + 8)
        if any(cell and not is_number(cell) for cell in cells[shortest:]):
            raise InputError(
                f"Row {grid.rows[row]} of {name} has more cells than others: {quoted(cells)}. Put quotes"
                " round names that hold the separator, choose the source and target, or choose the adjacency"
                " form."
            )
