"""Edge lists: one link a row."""

import numpy as np

from netdesign_core.errors import InputError
from netdesign_core.network.reading.links import Links, note_incomplete, number_units
from netdesign_core.network.reading.options import ReadOptions
from netdesign_core.network.reading.shapes.edge_columns import choose_ends, choose_weight
from netdesign_core.tables import vocabulary
from netdesign_core.tables.body import Body, refuse_long_rows
from netdesign_core.tables.cells import matches
from netdesign_core.tables.grid import Grid
from netdesign_core.tables.header import is_number
from netdesign_core.tables.log import Log, quote, quoted
from netdesign_core.tables.numeric import ambiguous_number


def read_edges(body: Body, options: ReadOptions, log: Log) -> Links:
    refuse_long_rows(body, log.name)
    source, target = choose_ends(body, options, log)
    weight = choose_weight(body, (source, target), options.weight, log)
    names = body.names
    log.chosen.update(
        source=names[source], target=names[target], weight="none" if weight is None else names[weight]
    )
    weighted = "" if weight is None else f", with weights from {quote(names[weight])}"
    log.note(f"Links run from {quote(names[source])} to {quote(names[target])}{weighted}.")
    grid = body.grid
    if not body.header:
        grid = _without_size_line(grid, log)
        if options.source is None or options.target is None:
            _refuse_uneven_rows(grid, log.name)
    if options.form is None and body.header and vocabulary.means(names[target], vocabulary.GROUP):
        log.ask("Does each row put a person in a group? If so, choose the membership form, which links them.")

    ends = grid.column_pair(source, target)
    complete = np.ones(len(grid), dtype=bool) if ends.all() else (ends[:, 0] > 0) & (ends[:, 1] > 0)
    linked = slice(None) if complete.all() else complete
    note_incomplete(grid.rows[~complete], "with an end left blank", options.keep_incomplete, log)
    if np.count_nonzero(ends[:, 0][~complete] == 0) > max(2, len(grid) / 4):
        log.ask(
            f"Many rows leave {quote(names[source])} blank. If blank means the same as above, fill it down."
        )
    _point_out_footer(grid, ends, log)
    weights = None if weight is None else _weights(grid, weight, names[weight], log)[linked]
    if weights is not None and options.weight is None and not body.header and (weights == 0).any():
        log.ask(
            "Is the third column a weight? Its zeros were read as no link. If not, set the weight to none."
        )
    units, positions = number_units(
        grid, (ends if options.keep_incomplete else ends[linked]).ravel(), log.name
    )
    return Links(
        units,
        positions[ends[linked, 0]],
        positions[ends[linked, 1]],
        weights,
        rows=grid.rows[linked],
        incomplete=int(np.count_nonzero(~complete)),
    )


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
    if unclear := ambiguous_number(grid.words.filter(grid.present(codes))):
        log.ask(
            f"The comma in the weight {unclear} was read as marking thousands. For decimals, write a point."
        )
    return weights


def _point_out_footer(grid: Grid, ends: np.ndarray, log: Log) -> None:
    """A last row that stands apart, and shares no id with the rest, may be a remark with a comma in it."""
    if (
        len(grid) < 3
        or grid.rows[-1] == grid.rows[-2] + 1
        or grid.rows[-2] - grid.rows[0] >= 1.5 * (len(grid) - 2)
    ):
        return
    if ends[-1].all() and not np.isin(ends[:-1], ends[-1]).any():
        log.ask(
            f"Is row {grid.rows[-1]} ({quoted(grid.texts(ends[-1]))}) a link? If it is a remark, delete it."
        )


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
                f"Row {grid.rows[row]} of {name} has more cells than others: {quoted(cells)}. "
                "Put quotes round "
                "names that hold the separator, choose the source and target, or choose the adjacency form."
            )
