"""Adjacency matrices: with or without labels, full or one triangle."""

from collections import Counter

import numpy as np
from scipy import sparse

from netdesign_core.errors import InputError
from netdesign_core.network.limits import check_size
from netdesign_core.network.reading.links import Links
from netdesign_core.network.reading.nominees import declared_missing
from netdesign_core.network.reading.options import ReadOptions
from netdesign_core.network.reading.places.distances import look_like_distances, within_radius
from netdesign_core.network.reading.places.lengths import (
    ask_about_commas,
    names_distance,
    parse_lengths,
)
from netdesign_core.network.reading.shapes.matrix_shape import Shape, cell_values, find_shape, label_key
from netdesign_core.tables import vocabulary
from netdesign_core.tables.cells import matches, strings
from netdesign_core.tables.grid import Grid
from netdesign_core.tables.log import Answer, Log, quote, quoted, row_list
from netdesign_core.wording import counted, listed

_ASIDE, _BEYOND = -1, -2


def read_matrix(grid: Grid, options: ReadOptions, log: Log) -> Links:
    shape = find_shape(grid, options.header)
    log.chosen["header"] = shape.column_labels is not None
    if shape.skipped:
        log.note(f"Skipped {listed(shape.skipped)}, as no part of the matrix.")
    if options.expects_distances:
        return _read_distances(shape, options, log)
    rows, values = shape.rows, cell_values(grid.words)
    if options.missing:
        values[declared_missing(grid, options)] = 0
        log.note(f"Cells that hold {quoted(options.missing)} were read as no link.")
    elif codes_used := grid.words.filter(matches(grid.words, r"^-?9{2,}$") & _inner_words(shape)).to_pylist():
        _ask_about_codes(codes_used, values[_inner_words(shape)], log)
    check_size(log.name, edges=np.count_nonzero((values != 0)[rows.codes]) / 2 - len(rows))
    down, across, codes = _nonzero_cells(shape, values, log.name)
    lines = rows.rows[down]
    units, sources, targets = _place(shape, down, across, values[codes] != 0, log)
    weights, on_diagonal = values[codes], sources == targets
    if (bad := np.isnan(weights) & ~on_diagonal).any():
        raise InputError(
            f"Row {lines[bad][0]} of {log.name} has {quote(grid.texts(codes[bad][:1])[0])} where the matrix "
            "needs a number. Write a number, or leave the cell blank for no link."
        )
    missing_rows, missing_columns, _ = rows.cells(matches(grid.words, vocabulary.MISSING_VALUE))
    if len(missing := np.unique(missing_rows[~np.isin(missing_columns, shape.aside)])):
        log.note(f"Cells marked as missing were read as no link ({row_list(rows.rows[missing])}).")
    weights = np.nan_to_num(weights, nan=1)
    keep, directed = orient(sources, targets, weights, len(units))
    if options.weight is not None and not options.without_weights:
        log.note("The weight column had no effect on a matrix.")
    plain = bool((weights[~on_diagonal] == 1).all()) or options.without_weights
    kept_weights = None if plain else weights[keep]
    links = Links(strings(units), sources[keep], targets[keep], kept_weights, directed, lines[keep])
    if options.distance is None and not (weights[~on_diagonal] == 1).all():
        is_named_so = any(map(names_distance, (log.name, grid.row_texts(0, 1)[0])))
        if is_named_so or look_like_distances(sources, targets, weights):
            return within_radius(links, weights[keep], options, log)
    return links


def _read_distances(shape: Shape, options: ReadOptions, log: Log) -> Links:
    """Here 0 is a distance, and only a blank or a mark such as NA is no pair."""
    grid = shape.rows
    inner, values = grid.present(_inner_codes(shape.rows, shape)), np.full(len(grid.words), np.nan)
    values[inner], unit = parse_lengths(grid.words.filter(inner))
    is_far = declared_missing(grid, options) | matches(grid.words, "(?i)^inf(inity)?$")
    is_pair = ~is_far & ~(np.isnan(values) & (cell_values(grid.words) == 0))
    ask_about_commas(grid.words.filter(inner), log)
    down, across, codes = _nonzero_cells(shape, is_pair, log.name)
    distances = values[codes]
    units, sources, targets = _place(shape, down, across, distances != 0, log)
    keep = np.ones(len(distances), dtype=bool)
    for triangle in (sources < targets, sources > targets):
        if not distances[triangle].any():  # Zeros only fill the half that was left out.
            keep &= ~triangle
    if len(np.unique(distances[keep & (distances > 0)][:1000])) == 1:
        raise InputError(
            f"{log.name} is a matrix of links, not of distances, so a radius cannot apply to it. Read it as a"
            " matrix, with no radius."
        )
    links = Links(strings(units), sources[keep], targets[keep], directed=False, rows=grid.rows[down][keep])
    return within_radius(links, distances[keep], options, log, unit=unit)


def _place(
    shape: Shape, down: np.ndarray, across: np.ndarray, nonzero: np.ndarray, log: Log
) -> tuple[list[str], np.ndarray, np.ndarray]:
    """Returns the units, and the two that each cell is about."""
    if shape.row_labels is None and shape.column_labels is None:
        sources, targets, size = _place_unlabelled(shape, down, across, nonzero, log)
        log.note(f"The matrix has no labels, so its units are numbered 1 to {size:,}.")
        return [str(number + 1) for number in range(size)], sources, targets
    units, column_places = _match_labels(shape, log)
    return units, down, column_places[across]


def _inner_words(shape: Shape) -> np.ndarray:
    return shape.rows.present(_inner_codes(shape.rows.between(0, 500), shape))


def _inner_codes(rows: Grid, shape: Shape) -> np.ndarray:
    _, columns, codes = rows.cells()
    return np.asarray(codes[~np.isin(columns, shape.aside)])


def _ask_about_codes(codes: list[str], values: np.ndarray, log: Log) -> None:
    if np.count_nonzero(np.abs(values) > 10) == len(codes):
        log.ask_about_content(
            f"Cells that hold {quoted(codes)} were read as links. Is that a code for no answer?",
            Answer("It is no link", missing=tuple(codes)),
        )


def orient(
    sources: np.ndarray, targets: np.ndarray, weights: np.ndarray, size: int
) -> tuple[np.ndarray, bool]:
    """The cells to keep, and whether they have a direction."""
    everything = np.ones(len(sources), dtype=bool)
    if (sources <= targets).all() or (sources >= targets).all():
        return everything, False
    matrix = sparse.csr_array((weights, (sources, targets)), shape=(size, size))
    return (everything, True) if (matrix != matrix.T).nnz else (sources <= targets, False)


def _nonzero_cells(shape: Shape, values: np.ndarray, name: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    rows = shape.rows
    slots = np.full(max(rows.width, len(shape.columns) + len(shape.aside)) + 1, _BEYOND)
    slots[shape.columns], slots[list(shape.aside)] = np.arange(len(shape.columns)), _ASIDE
    down, across, codes = rows.cells(values != 0)
    across = slots[across]
    if (beyond := across == _BEYOND).any():
        raise InputError(
            f"Row {rows.rows[down[beyond][0]]} of {name} has more values than the matrix has labels. "
            "Label every row and column, or choose another separator or form."
        )
    down, across, codes = (part[across != _ASIDE] for part in (down, across, codes))
    counts, size = rows.lengths - len(shape.aside), len(shape.columns)
    labelled = shape.row_labels is not None or shape.column_labels is not None
    steps = np.diff(counts)
    # Rows that each lose a cell are an upper triangle pushed left: they end at the matrix's edge.
    if labelled and len(rows) > 2 and (steps == -1).all() and size - 1 <= counts[0] <= size:
        across = across + ((size if shape.column_labels else len(rows)) - counts)[down]
    elif labelled and rows.separator == " " and counts.min(initial=size) < size and (steps != 1).any():
        raise _too_few_values(rows, name)
    return down, across, codes


def _too_few_values(rows: Grid, name: str) -> InputError:
    return InputError(
        f"Row {rows.rows[rows.lengths.argmin()]} of {name} has fewer values than the matrix has columns. "
        "Fill it in with zeros, or choose another separator or form."
    )


def _place_unlabelled(
    shape: Shape, down: np.ndarray, across: np.ndarray, nonzero: np.ndarray, log: Log
) -> tuple[np.ndarray, np.ndarray, int]:
    rows = shape.rows
    size, steps = len(rows), np.diff(rows.lengths)
    if len(shape.columns) != size:
        raise InputError(
            f"{log.name} has {counted(size, 'row')} and {counted(len(shape.columns), 'column')} of values,"
            " and a matrix must be square. Label its rows and columns, write 0 in blank cells, or choose"
            " another form."
        )
    if size > 1 and ((steps == 1).all() or (steps == -1).all()):
        rising = bool(steps[0] == 1)
        diagonal = across == down if rising else across == 0
        extra = int((diagonal & nonzero).any())
        if extra:
            log.ask(
                "The triangle's edge is not all zeros, so it was read as leaving out the diagonal. "
                "Is that right? If not, label the rows and columns."
            )
        return (down + extra, across, size + extra) if rising else (down, across + down + extra, size + extra)
    if rows.lengths.min() < size and rows.separator == " ":
        raise _too_few_values(rows, log.name)
    return down, across, size


def _match_labels(shape: Shape, log: Log) -> tuple[list[str], np.ndarray]:
    """The units, which start with the rows' in order, and each column's place among them."""
    side = shape.row_labels if shape.row_labels is not None else shape.column_labels or []
    top = shape.column_labels if shape.column_labels is not None else side
    if len(shape.rows) != len(side):
        raise InputError(
            f"{log.name} has {counted(len(top), 'label')} but {counted(len(shape.rows), 'row')}, and a matrix"
            " must be square. Label its rows too, or choose another form."
        )
    for labels, kind in ((side, "row"), (top, "column")):
        if faulty := [label for label, count in Counter(labels).items() if count > 1 or not label]:
            fault = f"a {kind} with no label"
            if faulty[0]:
                fault = f"more than one {kind} labelled {quote(faulty[0])}"
            raise InputError(f"The matrix in {log.name} has {fault}. Give each {kind} its own label.")
    places = {label: place for place, label in enumerate(side)}
    by_key = {label_key(label): place for label, place in places.items()}
    found = [places.get(label, by_key.get(label_key(label), -1)) for label in top]
    numbering = [str(number) for number in range(len(top) + 1)]
    for numbered, named in ((top, side), (side, top)):
        counts_off = list(map(label_key, numbered)) in (numbering[:-1], numbering[1:])
        if counts_off and len(top) == len(side) and -1 in found:
            log.ask(
                "Rows and columns are labelled differently, and were paired in order. "
                "Are they the same units?"
            )
            return named, np.arange(len(top))
    extra = [label for label, place in zip(top, found, strict=True) if place < 0]
    if len(extra) == len(top):
        raise InputError(
            f"The rows of {log.name} ({quoted(side, 2)}) and its columns ({quoted(top, 2)}) name different "
            "things, so it is not a matrix of links. For people and groups, list one pair a row and choose "
            "the membership form."
        )
    if extra:
        log.ask(
            f"The matrix has a column but no row for {quoted(extra)}. Is each a unit, and spelled as meant?"
        )
    columns = np.array(found, dtype=int)
    columns[columns < 0] = len(side) + np.arange(len(extra))
    return side + extra, columns
