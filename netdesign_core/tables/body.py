"""A grid as a table: column names, and the rows that hold data."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from itertools import compress, pairwise

import numpy as np
import pandas as pd

from netdesign_core.errors import InputError
from netdesign_core.tables import vocabulary
from netdesign_core.tables.cells import distinct_names, loose_text, numerals
from netdesign_core.tables.grid import Codes, Grid
from netdesign_core.tables.header import FirstRows, is_number
from netdesign_core.tables.log import Answer, Log, quote, quoted, row_list

MOST_COLUMNS = 2000
_IMPORT_ID = re.compile(r"""\{ ?["']ImportId["']""", re.IGNORECASE)
_QUALTRICS = {"startdate", "enddate", "responseid", "recordeddate", "ipaddress", "recipientlastname"}


@dataclass(frozen=True, eq=False)
class Body:
    """The data rows of a table, with the names of its columns."""

    grid: Grid
    names: tuple[str, ...]
    header: tuple[str, ...]  # As typed; empty if there is none.
    header_cells: int = 0  # The header's length with any blank cells at its end.
    unused: frozenset[int] = frozenset()

    def title(self, column: int) -> str:
        """Returns the column's name, followed by its description if the file has one."""
        label = self.grid.labels[column] if column < len(self.grid.labels) else ""
        return self.names[column] if label in ("", self.names[column]) else f"{self.names[column]} {label}"

    def without(self, columns: list[int]) -> "Body":
        """Returns the table with these columns blanked, so that no guess can pick them."""
        _, places, codes = (grid := self.grid).cells()
        blanked = grid.codes.copy()
        blanked[np.flatnonzero(blanked)] = np.where(np.isin(places, columns), 0, codes)
        header = tuple("" if place in columns else name for place, name in enumerate(self.header))
        return replace(self, grid=replace(grid, codes=blanked), header=header, unused=frozenset(columns))

    def find_all(self, columns: str, file: str) -> list[int]:
        return find_columns(self.names, columns, file)

    def find(self, column: str, file: str) -> int:
        return find_column(self.names, column, file)

    def sample(self, column: int) -> list[str]:
        return [cell for cell in self.grid.texts(self.grid.between(0, 200).column(column)) if cell]

    def is_numeric(self, column: int) -> bool:
        cells = [cell for cell in self.sample(column) if cell.lower() not in vocabulary.MISSING]
        return sum(map(is_number, cells)) > 0.7 * len(cells)

    def column(self, column: int) -> Codes:
        return self.grid.column(column)


def find_column(names: Sequence[str], wanted: str, file: str) -> int:
    wanted = str(wanted)
    if wanted in names:
        return names.index(wanted)
    alike = [index for index, name in enumerate(names) if loose_text(name) == loose_text(wanted)]
    if len(alike) == 1:
        return alike[0]
    if wanted.strip().isdecimal() and len(wanted) < 9 and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    raise InputError(f"{file} has no column {quote(wanted)}. Its columns are {quoted(names, 30)}.")


def find_columns(names: Sequence[str], wanted: str, file: str) -> list[int]:
    """Returns the columns of a list such as "a,b" or "net1*". A name may itself hold commas."""
    pieces, found = str(wanted).split(","), list[int]()
    keys = [loose_text(name) for name in names]
    most = 1 + max((name.count(",") for name in names), default=0)
    while pieces:
        spans = range(min(most, len(pieces)), 0, -1)
        span = next((span for span in spans if loose_text(",".join(pieces[:span])) in keys), 1)
        name, pieces = ",".join(pieces[:span]), pieces[span:]
        pattern = loose_text(name).replace("[", "[[]").replace("?", "[?]")
        wild = "*" in name and loose_text(name) not in keys
        matching = [place for place, key in enumerate(keys) if wild and fnmatchcase(key, pattern)]
        found += matching or [find_column(names, name if name in names else name.strip(), file)]
    return list(dict.fromkeys(found))


def drop_title(grid: Grid, log: Log) -> Grid:
    """Returns the grid from its table's first row on, without blank rows or rows that describe the header."""
    log.notes += grid.notes
    log.rounded = grid.rounded
    if grid.has_names:  # A blank row of such a file is still a record, and row order may depend on it.
        return grid
    grid = grid.keep(grid.filled > 0)
    if not len(grid):
        raise InputError(f"{log.name} is empty: no row of it holds data. Save or export it again.")
    if described := _without_qualtrics_rows(grid, log):
        return described
    if title := FirstRows(grid).title_rows():
        first = " ".join(filter(None, grid.row_texts(0, 12)))
        log.note(f"Skipped {row_list(grid.rows[:title])} above the table, starting {quote(first)}.")
        grid = grid.between(title)
    return grid.without_margin()


def _without_qualtrics_rows(grid: Grid, log: Log) -> Grid | None:
    """Qualtrics puts the questions' text under the header and, in CSV, a row of import ids under that."""
    top = [grid.row_texts(row, MOST_COLUMNS) for row in range(min(len(grid), 8))]
    for row, (names, below) in enumerate(pairwise(top)):
        imports = [any(map(_IMPORT_ID.match, cells[:5])) for cells in top[row + 1 : row + 3]]
        repeats = any(
            loose_text(name) in _QUALTRICS and loose_text(name) == loose_text(label) and name != label
            for name, label in zip(names, below, strict=False)
        )
        if not (repeats or (any(imports) and grid.filled[row] >= grid.filled[row + 1 : row + 3].max() - 1)):
            continue
        extra = 2 if imports[1:] == [True] else 1
        skipped = row_list(grid.rows[row + 1 : row + 1 + extra])
        log.note(f"Skipped {skipped}, where Qualtrics describes columns.")
        keep = np.arange(len(grid)) > row + extra
        keep[row] = True
        return replace(grid.keep(keep), has_names=True, labels=() if imports[0] else tuple(below))
    return None


def split_header(grid: Grid, header: bool | None, log: Log) -> Body:
    """Returns the column names and the data rows of a grid whose title has been dropped."""
    if header is None and grid.has_names:
        header = True
    if header is None:
        header, sure = FirstRows(grid).has_header(0)
        if not sure:
            taken, other = ("column names", "no header") if header else ("data", "a header")
            log.ask(
                f"Row {grid.rows[0]} ({quoted([cell for cell in grid.row_texts(0, 4) if cell])}) was read as "
                f"{taken}, but the file does not make that clear. If that is wrong, say that it has {other}.",
                Answer("It names the columns", header=True),
                Answer("It is data", header=False),
            )
    log.chosen["header"] = header
    typed = grid.row_texts(0, MOST_COLUMNS) if header else []
    while typed and not typed[-1]:
        typed.pop()
    rows = _without_repeated_header(grid, log) if header else grid
    lacks_one_name = header and len(rows) and rows.lengths.min() == len(typed) + 1 == grid.lengths[0] + 1
    if lacks_one_name and _has_row_names(rows):
        typed.insert(0, "")
    if grid.separator == " " and len(rows) and len(typed) > rows.width:
        typed = [""] * rows.width  # Names such as "Node 1" were split too, so they match no column.
    width = min(max(len(typed), _used_width(rows)), MOST_COLUMNS)
    names = distinct_names([*typed, *[""] * (width - len(typed))])
    rows = _without_total(_without_units_row(rows, log) if header else rows, log)
    return Body(rows, names, tuple(typed), int(grid.lengths[0]) if header else 0)


def _used_width(grid: Grid) -> int:
    if grid.codes.all() or grid.column(grid.width - 1).any():
        return grid.width
    return int(grid.cells()[1].max(initial=-1)) + 1


def _has_row_names(rows: Grid) -> bool:
    """R's write.table numbers the rows, and gives that column no name."""
    first = rows.texts(rows.between(0, 50).column(0))
    return len(first) > 1 and first == numerals(1, len(first)).to_pylist() and rows.row(0)[-1] > 0


def _without_repeated_header(grid: Grid, log: Log) -> Grid:
    header, rows = grid.row(0), grid.between(1)
    repeated = rows.column(0) == header[0]
    if np.count_nonzero(header) < 2 or not repeated.any():
        return rows
    for column in range(1, min(len(header), 8)):
        repeated &= rows.column(column) == header[column]
    if repeated.any():
        log.note(f"Skipped the header where it is repeated ({row_list(rows.rows[repeated])}).")
    return rows.keep(~repeated)


def _without_units_row(rows: Grid, log: Log) -> Grid:
    """Drop a second header row: "(kg)" or "count" where numbers belong, and no id beside it."""
    if len(rows) < 3 or rows.has_names:
        return rows
    rest = Body(rows.between(1, 200), (), ())
    cells = rows.row_texts(0, 60)
    numeric = [rest.is_numeric(column) for column in range(len(cells))]
    if not any(compress(cells, numeric)) or any(map(is_number, cells)):
        return rows
    for cell, number in zip(cells, numeric, strict=True):
        is_label = not cell or cell[0] in "([" or cell == "-" or vocabulary.means(cell, vocabulary.PERSON)
        if not number and not is_label and cell.lower() not in ("text", "string"):
            return rows
    log.note(f"Skipped row {rows.rows[0]}, which describes the columns ({quoted([c for c in cells if c])}).")
    return rows.between(1)


def _without_total(rows: Grid, log: Log) -> Grid:
    if len(rows) < 2:
        return rows
    last = len(rows) - 1
    codes = rows.row(last)[:60]
    cells = rows.texts(codes)
    labels = [index for index, cell in enumerate(cells) if cell and not is_number(cell)]
    if len(labels) != 1 or not vocabulary.TOTAL.fullmatch(cells[labels[0]]):
        return rows
    if np.count_nonzero(rows.codes == codes[labels[0]]) > 1:
        return rows
    above = rows.between(0, last)
    gappy = rows.filled[last] < above.filled.max()
    if not gappy and not any(_is_sum(rows, column) for column, cell in enumerate(cells) if is_number(cell)):
        return rows
    log.note(f"Skipped row {rows.rows[last]}, which holds totals.")
    return above


def _is_sum(rows: Grid, column: int) -> bool:
    *values, total = np.nan_to_num(rows.numbers(rows.column(column))).tolist()
    return total > max(values) and abs(sum(values) - total) <= total / 100


def refuse_long_rows(body: Body, file: str) -> None:
    """A row with more cells than the header has been split in the wrong place."""
    grid, width = body.grid, len(body.header)
    if not width or grid.width <= width or grid.separator is None:
        return
    rows, columns, _ = grid.cells()
    long = np.unique(rows[columns >= width])
    long = long[grid.lengths[long] > body.header_cells]  # A header that ends in a blank cell has room for it.
    if len(long) and (len(long) < len(grid) or grid.separator == " "):
        raise InputError(
            f"Row {grid.rows[long[0]]} of {file} has more cells than the header's {width}: "
            f"{quoted(grid.row_texts(long[0], 8))}. Put quotes round a name or a number that holds the "
            "separator, or choose another separator or form."
        )


def preview(grid: Grid, names: Sequence[str] = ()) -> pd.DataFrame:
    top = grid.between(0, 8)
    names = names or distinct_names([""] * min(top.width, 30))
    columns = {name: top.texts(top.column(index)) for index, name in enumerate(names)}
    return pd.DataFrame(columns, index=pd.Index(top.rows, name="Row"), dtype="str")
