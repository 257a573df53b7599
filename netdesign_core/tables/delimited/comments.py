"""Comment lines, told apart from ids that start with # and from a header behind a comment mark."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from netdesign_core.tables import vocabulary
from netdesign_core.tables.cells import matches, strings
from netdesign_core.tables.grid import Grid
from netdesign_core.tables.log import Log, row_list
from netdesign_core.wording import counted


def drop_comments(grid: Grid, log: Log) -> Grid:
    """Works on cells that still have their quotes, since a quoted # starts no comment."""
    if grid.separator == "|":
        grid = grid.keep(~matches(grid.words, r"^ *:?-{3,}:? *$")[grid.column(1)])  # A Markdown table's rule.
    first = grid.column(0)
    marked = matches(grid.words, r"^\s*(#|%|//|```)")[first]
    ordinary = ~marked & (grid.filled > 0)
    if marked.any():
        usual = np.bincount(grid.lengths[ordinary if ordinary.any() else marked][:1000]).argmax()
        start = int(ordinary.argmax()) if ordinary.any() else 0
        comment = marked & ~_holds_ids(grid, marked, int(usual), start)
        above = np.flatnonzero(comment[:start])
        header = _header_behind_mark(grid, int(above[-1]), start) if len(above) else None
        if header:
            grid = _with_row(grid, int(above[-1]), header)
            comment[above[-1]] = False
        if comment.any():
            skipped = grid.rows[comment]
            log.note(f"Skipped {counted(len(skipped), 'comment line')} ({row_list(skipped)}).")
        grid = grid.keep(~comment)
    return _without_trailing_comments(grid) if grid.separator == " " else grid


def _holds_ids(grid: Grid, marked: np.ndarray, usual: int, start: int) -> np.ndarray:
    first = grid.column(0)
    tags = matches(grid.words, r"^[#%][^\s#%]")
    later = np.ones(len(grid.codes), dtype=bool)
    later[grid.starts[:-1][grid.lengths > 0]] = False
    linked_to = (tags & grid.present(grid.codes[later]))[first]
    # "#ann,bob" is a link that was commented out, if ann is in the file.
    switched_off = np.zeros(len(grid.words), dtype=bool)
    switched_off[tags] = np.asarray(pc.is_in(pc.utf8_slice_codeunits(grid.words.filter(tags), 1), grid.words))
    fits = tags[first] & ~switched_off[first] & (grid.lengths == usual) & (usual > 1)
    if grid.separator == " " and fits.sum() <= max(2, len(grid) / 10):
        fits[:] = False
    if grid.separator != " " and not fits[start:].any():
        fits[: max(start - 1, 0)] = False
    numbering = matches(grid.words, "^#$")[first] & (grid.lengths == usual) & (grid.separator != " ")
    return marked & (linked_to | fits | numbering)


def _header_behind_mark(grid: Grid, row: int, start: int) -> list[str] | None:
    """The column names in a line such as `# source, target`, unless a plain header follows it."""
    names = grid.row_texts(row, 100)
    names[0] = names[0].lstrip("#%/ ")
    names = names[1:] if grid.separator == " " and not names[0] else names
    below = grid.row_texts(start, 100)
    is_header = len(names) == len(below) and vocabulary.named_ends(names) and not vocabulary.is_header(below)
    return names if is_header else None


def _with_row(grid: Grid, row: int, cells: list[str]) -> Grid:
    grid, codes = grid.with_words(strings(cells))
    lengths = grid.lengths.copy()
    lengths[row] = len(cells)
    pieces = [grid.codes[: grid.starts[row]], codes, grid.codes[grid.starts[row + 1] :]]
    return replace(grid, codes=np.concatenate(pieces), lengths=lengths)


def _without_trailing_comments(grid: Grid) -> Grid:
    rows, columns, _ = grid.cells(matches(grid.words, "^#$"))
    if not len(rows):
        return grid
    lengths = grid.lengths.copy()
    np.minimum.at(lengths, rows, columns.astype(np.int32))
    place = np.arange(len(grid.codes)) - np.repeat(grid.starts[:-1], grid.lengths)
    return replace(grid, codes=grid.codes[place < np.repeat(lengths, grid.lengths)], lengths=lengths)
