"""Adjacency lists: a unit, then its neighbours, on each row."""

import numpy as np

from netdesign_core.network.limits import check_size
from netdesign_core.network.reading.links import Links, note_incomplete, number_units
from netdesign_core.network.reading.options import ReadOptions
from netdesign_core.tables.body import Body
from netdesign_core.tables.log import Log


def read_adjacency(body: Body, options: ReadOptions, log: Log) -> Links:
    owned = body.column(0) > 0
    note_incomplete(body.grid.rows[~owned], "with a blank first cell", options.keep_incomplete, log)
    grid = body.grid.keep(owned)
    check_size(log.name, edges=(int(grid.filled.sum()) - len(grid)) / 2)
    units, positions = number_units(grid, (body.grid if options.keep_incomplete else grid).codes, log.name)
    rows, columns, codes = grid.cells()
    rows, codes = rows[columns > 0], codes[columns > 0]
    sources, incomplete = positions[grid.column(0)[rows]], int(np.count_nonzero(~owned))
    return Links(units, sources, positions[codes], rows=grid.rows[rows], incomplete=incomplete)
