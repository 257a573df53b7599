"""Which form a grid of cells is in."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netdesign_core.network.reading.nominees import CODE, NOBODY
from netdesign_core.network.reading.options import ROW_ORDER, ReadOptions
from netdesign_core.network.reading.places.coordinate_columns import named_axes
from netdesign_core.network.reading.places.lengths import names_distance
from netdesign_core.network.reading.shapes.edge_columns import guess_ends, is_counter, is_time, may_hold_ids
from netdesign_core.network.reading.shapes.edge_doubts import ask_if_plain_list
from netdesign_core.network.reading.shapes.lists import holds_lists
from netdesign_core.network.reading.shapes.matrix_shape import Shape, cell_values, find_shape, same_labels
from netdesign_core.network.reading.shapes.plain_list import distinct_share, guess_ids
from netdesign_core.network.reading.shapes.roster import find_roster
from netdesign_core.network.reading.shapes.survey_columns import guess_people, guess_person, naming_columns
from netdesign_core.tables import vocabulary
from netdesign_core.tables.body import Body
from netdesign_core.tables.cells import matches, whole_ids
from netdesign_core.tables.grid import Grid
from netdesign_core.tables.log import Answer, Log

_CORNER = 50
_WIDEST_MATRIX = 20_000
_AS_EDGES = Answer("Each row is one link", form="edges")
_AS_LISTS = Answer("Each row lists neighbours", form="adjacency")


def is_blank_edged_matrix(whole: Grid) -> bool:
    """Whether this is an unlabelled matrix with blanks for zeros, whose blank rows and columns are units."""
    size = len(whole)
    if size < 3 or whole.separator is None or (whole.lengths != size).any() or whole.codes[:: size + 1].any():
        return False
    values = cell_values(whole.mentioned(whole.codes))
    return len(values) > 0 and not np.isnan(values).any() and find_shape(whole, None).column_labels is None


def is_triangle(grid: Grid) -> bool:
    """Whether each row is one cell longer than the last, or one shorter, as in half a matrix of distances."""
    steps = np.diff(grid.filled)
    return len(grid) > 2 and grid.filled.min() <= 2 and bool((steps == 1).all() or (steps == -1).all())


def is_matrix(grid: Grid, header: bool | None, log: Log) -> bool:
    if not 3 <= grid.width <= _WIDEST_MATRIX or len(grid) < 2:
        return False
    top = grid.row_texts(0, 60)
    if vocabulary.named_ends(top) and not set(top[1:]) & set(grid.texts(grid.column(0)[1:60])):
        return False
    split_names = grid.separator == " " and vocabulary.named_ends(top) and grid.lengths[1:].max() < grid.width
    if split_names or len(grid) > 3 * grid.width + 2:
        return False
    shape = find_shape(grid, header)
    corner = _corner(shape)
    values = cell_values(grid.words.take(corner.ravel())).reshape(corner.shape)
    if min(values.shape) < 2 or np.isnan(values).sum() >= 0.4 * np.count_nonzero(corner):
        return False
    if shape.row_labels and shape.column_labels and same_labels(shape.column_labels, shape.row_labels):
        return True
    if not _values_suit_matrix(shape, corner, values):
        return False
    if len(values) <= 3 and not shape.column_labels:
        as_matrix = Answer("It is a matrix", form="matrix")
        log.ask("This small square of numbers was read as a matrix. Is it one?", _AS_EDGES, as_matrix)
    return True


def _corner(shape: Shape) -> np.ndarray:
    rows = shape.rows.between(0, _CORNER)
    columns = [rows.column(column) for column in shape.columns[:_CORNER]]
    return np.array(columns, dtype=np.int32).reshape(len(columns), len(rows)).T


def _values_suit_matrix(shape: Shape, corner: np.ndarray, values: np.ndarray) -> bool:
    """With no labels to go by, the values must tell: a list does not repeat an id along a row."""
    rows, size = shape.rows, len(shape.columns)
    binary = bool(np.isin(values, (0, 1)).all())
    repeats = np.mean([len(set(row[row > 0].tolist())) < np.count_nonzero(row) for row in corner])
    if size > 2 and binary and repeats > 0.5:
        return True
    if len(rows) != size:
        return bool(size > 5 and repeats > 0.9 and (values == 0).mean() > 0.3)
    if rows.separator is not None and rows.lengths.min() < size:
        return bool(repeats > 0.3 or (binary and repeats))
    hollow, symmetric = not np.diagonal(values).any(), np.array_equal(values, values.T)
    if not corner.all() and not (binary or symmetric or repeats):
        return False
    return binary or hollow or symmetric or (size > 3 and bool(repeats > 0.7 or (values[:, :2] % 1).any()))


def guess_form(body: Body, options: ReadOptions, log: Log) -> str:
    if options.names_coordinates or options.expects_distances:
        return "edges" if _lists_distances(body, options) else "places"
    form = _form_of_links(body, options, log)
    if form != "edges" or not body.header or options.source or options.target or options.distance:
        return form
    if _lists_places(body):
        return "places"
    return "units" if ask_if_plain_list(body, log) else form


def _lists_distances(body: Body, options: ReadOptions) -> bool:
    """Whether a table about places has a row for each pair of them, and not for each one."""
    if options.names_coordinates or len(body.names) < 2:
        return False
    if options.distance or options.target or vocabulary.named_ends(body.header):
        return True
    (source, target), sure = guess_ends(body)
    repeats = max(distinct_share(body, source), distinct_share(body, target)) < 0.9
    if named_axes(body):
        return sure and repeats and any(map(names_distance, body.header))
    return (sure and may_hold_ids(body, target)) or any(map(names_distance, body.header))


def _lists_places(body: Body) -> bool:
    """Whether a table that could pass for an edge list has coordinates, and a row for each place."""
    if vocabulary.named_ends(body.header) or not (found := named_axes(body)):
        return False
    axes, (ends, sure) = found[0], guess_ends(body)
    if not axes.on_globe and may_hold_ids(body, axes.east):  # Whole numbers under x and y may be two ends.
        ids = guess_ids(body, axes[:2])
        return bool(ids) and distinct_share(body, ids[0]) >= 0.9
    if not sure or set(ends) & set(axes[:2]):
        return True
    names_others = vocabulary.mentions(body.names[ends[1]], vocabulary.FRIEND)
    return not names_others and max(distinct_share(body, end) for end in ends) >= 0.9


def _form_of_links(body: Body, options: ReadOptions, log: Log) -> str:
    if options.ticks is not None or options.source == ROW_ORDER:
        return "survey"
    if options.target is not None:
        return _form_with_target(body, options, log)
    if len(body.names) < 2 or not len(body.grid):
        return "edges"
    return _form_with_header(body, log) if body.header else _form_without_header(body, log)


def _form_with_target(body: Body, options: ReadOptions, log: Log) -> str:
    target, *others = body.find_all(options.target or "", log.name)
    if others:
        return "survey"
    person = guess_person(body) if options.source is None else body.find_all(options.source, log.name)[0]
    if person != target and holds_lists(body.grid, body.column(person), body.column(target)):
        return "survey"
    is_survey = options.source is None and body.header and _form_with_header(body, Log(log.name)) == "survey"
    return "survey" if is_survey and person != target else "edges"


def _form_with_header(body: Body, log: Log) -> str:
    grid, ends = body.grid, vocabulary.named_ends(body.header)
    asks = sum(vocabulary.mentions(body.title(c), vocabulary.FRIEND) for c in range(len(body.header)))
    overflows = np.count_nonzero(grid.filled > len(body.header)) > len(grid) / 5
    if not ends and overflows and _looks_like_lists(body):
        return "adjacency"
    if len(body.names) == 2 or (ends and asks < 2) or "networkCanvasSourceUUID" in body.header:
        person, named = ends or (0, 1)
        return "survey" if holds_lists(grid, body.column(person), body.column(named)) else "edges"
    if find_roster(body):
        return "survey"
    person, *surname = guess_people(body)
    columns = naming_columns(body, (person, *surname))
    if surname and columns:
        return "survey"
    if len(columns) == 1 and holds_lists(grid, body.column(person), body.column(columns[0])):
        return "survey"
    if len(columns) < 2:
        return "edges"
    named = grid.mentioned(np.concatenate([body.column(column) for column in columns]))
    people = grid.mentioned(body.column(person))
    named_back = pc.any(pc.is_in(whole_ids(named), whole_ids(people))).as_py()
    # "friend1, friend2, weight" is an edge list, though its weights may match ids by chance.
    by_chance = ends and body.is_numeric(person) and (person > 0 or not body.header[0])
    if not vocabulary.mentions(body.names[person], vocabulary.PERSON) and (by_chance or not named_back):
        return "edges"
    is_plain = len(columns) > 2 and vocabulary.means(body.names[person], vocabulary.PERSON)
    # Every row of an edge list has both its ends.
    complete = ends and body.grid.column_pair(*ends).all() and not _has_codes(named, people)
    numbered_links = complete and is_counter(body, person)
    if (asks < 2 and not is_plain) or not named_back or numbered_links:
        as_survey = Answer("It does", form="survey")
        log.ask("Does each row hold a person and those they name?", as_survey, _AS_EDGES)
    return "survey"


def _has_codes(named: pa.Array, people: pa.Array) -> bool:
    """Whether some cells stand for nobody. A 0 does not tell, since many edge lists count from it."""
    others = named.filter(pc.invert(pc.is_in(named, people)))
    return bool((matches(others, CODE) | matches(others, NOBODY) & ~matches(others, "^0$")).any())


def _looks_like_lists(body: Body) -> bool:
    """Whether each row starts with its own unit, and the cells past the second are units too."""
    grid = body.grid
    if np.count_nonzero(grid.present(body.column(0))) < 0.95 * len(grid):
        return False
    _, columns, codes = grid.cells()
    known = grid.present(codes[columns < 2])[codes[columns >= 2]]
    return bool(len(known)) and (known.mean() >= 0.5 or len(np.unique(grid.filled[grid.filled > 1])) > 2)


def _form_without_header(body: Body, log: Log) -> str:
    grid = body.grid
    widest, ragged = int(grid.filled.max()), grid.filled.min() < grid.filled.max()
    if widest <= 2:
        return "edges"
    top = grid.between(0, 200)
    rows = [row[row > 0].tolist() for row in map(top.row, range(len(top)))]
    no_repeats = all(len(set(row)) == len(row) for row in rows)
    numeric_ids = body.is_numeric(0)
    if body.is_numeric(1) != numeric_ids or body.is_numeric(2) != numeric_ids:
        return "edges"
    if (top.numbers(top.column(2)) % 1 > 0).any() or (is_time(body, 0) and not numeric_ids):
        return "edges"
    if not _looks_like_lists(body):
        if ragged and no_repeats and np.count_nonzero(grid.present(body.column(0))) == len(grid):
            log.ask("Does each row hold a unit and all its neighbours?", _AS_LISTS, _AS_EDGES)
            return "adjacency"
        return "edges"
    if (ragged and not numeric_ids) or (len(np.unique(grid.filled)) > 2 and widest > 3):
        return "adjacency"
    if ragged or not numeric_ids or (no_repeats and widest > 3):
        log.ask("Does each row hold a unit and all its neighbours?", _AS_LISTS, _AS_EDGES)
        return "adjacency"
    if no_repeats or widest > 3:
        log.ask("Is each row one link, or a unit and all its neighbours?", _AS_EDGES, _AS_LISTS)
    return "edges"
