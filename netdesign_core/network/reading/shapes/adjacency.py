"""Adjacency lists: a unit, then its neighbours, on each row."""

import numpy as np

from netdesign_core.network.limits import check_size
from netdesign_core.network.reading.links import Links, note_incomplete, number_units
from netdesign_core.network.reading.nominees import ask_about_codes, without_nobody
from netdesign_core.network.reading.options import ReadOptions
from netdesign_core.tables.body import Body
from netdesign_core.tables.log import Log


def read_adjacency(body: Body, options: ReadOptions, log: Log) -> Links:
    owned = body.column(0) > 0
    note_incomplete(body.grid.rows[~owned], "with a blank first cell", options.keep_incomplete, log)
    grid = body.grid.keep(owned)
    check_size(log.name, edges=(int(grid.filled.sum()) - len(grid)) / 2)
    rows, columns, codes = body.grid.cells()
    people, named = body.column(0), columns > 0
    codes[named] = without_nobody(body.grid, people, codes[named], options, log)
    if not options.respondents_only:
        ask_about_codes(grid, people, rows[named], codes[named], options, log, survey=False, total=len(grid))
    units, positions = number_units(grid, codes if options.keep_incomplete else codes[owned[rows]], log.name)
    linked = named & owned[rows] & (codes > 0)
    return Links(
        units,
        positions[people[rows[linked]]],
        positions[codes[linked]],
        rows=body.grid.rows[rows[linked]],
        incomplete=int(np.count_nonzero(~owned)),
        respondents=np.isin(np.arange(len(units)), positions[people]),
    )
