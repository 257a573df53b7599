"""Where the table starts, and whether its first row names the columns."""

import re
from collections import Counter

import numpy as np

from netdesign_core.tables import vocabulary
from netdesign_core.tables.grid import Grid

_NUMBER = re.compile(r"[+-]?([0-9][0-9., \xa0\u202f]*|[.,][0-9]+)([eE][+-]?[0-9]+)?")
_MOST_TITLE_ROWS = 20
_SAMPLE_ROWS, _SAMPLE_COLUMNS = 120, 60


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


class FirstRows:
    """The first rows of a grid that has no blank rows, and what they suggest."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.cells = [grid.row_texts(row, _SAMPLE_COLUMNS) for row in range(min(len(grid), _SAMPLE_ROWS))]
        self.filled = grid.filled[:_SAMPLE_ROWS].tolist()

    def title_rows(self) -> int:
        """How many rows come before the table."""
        candidates = range(min(_MOST_TITLE_ROWS, len(self.cells) - 1))
        for row in candidates:
            names_ends = vocabulary.named_ends(self.cells[row])
            if names_ends and self._has_known_names(row) and self._spans_table(row):
                return row
        start = 0
        for row in candidates:
            before_gap = self.grid.rows[row + 1] > self.grid.rows[row] + 1
            if before_gap and not self._is_data(row) and self._starts_table(row + 1):
                start = row + 1
                break
            if self._is_data(row) and self.filled[row] >= self._usual(row):
                break
        while start in candidates and self._is_title(start):
            start += 1
        return start

    def has_header(self, row: int) -> tuple[bool, bool]:
        """Whether the row names the columns, and whether that is sure."""
        cells = self.cells[row]
        if self._has_known_names(row) or self._heads_numbers(row):
            return True, True
        if len(self.cells) == row + 1:
            return False, True
        named = [cell for cell in cells if cell]
        if len(named) > 1 and named == [str(index) for index in range(len(named))]:  # As pandas writes them.
            below = self.cells[row + 1]
            if not cells[0] or not any(is_number(cell) for cell in below[:2]):
                return True, True
        if self._is_data(row):
            return False, True
        shapes = [self._fits_column(row, column) for column in range(min(len(cells), 4)) if cells[column]]
        if any(fits and telling for fits, telling in shapes):
            return False, True
        if any(telling for _, telling in shapes) or not cells[0]:
            return True, True
        starts_with_id = vocabulary.means(cells[0], vocabulary.PERSON) and not re.search(r"\d", cells[0])
        if len(cells) > 2 and starts_with_id:
            return True, True
        if any(map(vocabulary.is_known, cells)) or not any(fits for fits, _ in shapes):
            return True, False
        # A link between two people who appear nowhere else is rare where nearly everyone appears twice.
        others = [self._recurs(other) for other in range(row + 1, min(len(self.cells), row + 31))]
        return len(others) >= 10 and all(others), False

    def _usual(self, row: int) -> int:
        return Counter(self.filled[row + 1 :] or [0]).most_common(1)[0][0]

    def _spans_table(self, row: int) -> bool:
        """Whether the row is as wide as the table, and is not just a row of it with unlucky words."""
        if self.filled[row] < self._usual(row) - 1 or (row and any(map(is_number, self.cells[row]))):
            return False
        as_wide = [above for above in range(row) if self.filled[above] >= self.filled[row]]
        if row and self.grid.rows[row] > self.grid.rows[row - 1] + 1 and not self._recurs(row):
            return True
        begun_above = any(self._is_data(above) or self._has_known_names(above) for above in as_wide[:3])
        return not begun_above or (row == 1 and not self._recurs(row))

    def _starts_table(self, row: int) -> bool:
        if self.filled[row] < 2 or self.filled[row] < self._usual(row) - 1:
            return False
        return self.has_header(row) == (True, True) or (not self.cells[row][0] and self.filled[row - 1] < 3)

    def _is_title(self, row: int) -> bool:
        below, usual = self.filled[row + 1 :], self._usual(row)
        if usual < 2 and max(below) < 2:
            return False
        if self.filled[row] == 1:
            alone = max(self.cells[row])
            lone_rows = sum(count == 1 for count in below[3:])
            regular = below.count(usual) >= 0.8 * len(below) and usual > 1 and not lone_rows
            wordy = len(alone.split()) > 2 or self._starts_table(row + 1)
            if alone == str(usual) == str(len(self.grid) - row - 1) and usual > 2 and regular:
                return True  # The size of the matrix below.
            return not self._recurs(row) and not is_number(alone) and (regular or wordy)
        if self._is_data(row) and (self._recurs(row) or all(map(is_number, self.cells[row]))):
            return False
        if self._starts_table(row + 1) and self.filled[row] < self.filled[row + 1]:
            return True
        regular = below.count(usual) >= 0.9 * len(below)
        return self.grid.separator == " " and regular and self.filled[row] > usual

    def _has_known_names(self, row: int) -> bool:
        """Known words make a header, unless the ids are such words too: "node1,node2" above "node2,node3"."""
        cells = self.cells[row]
        if not vocabulary.is_header(cells):
            return False
        stems = {vocabulary.stem(cell) for cell in cells if vocabulary.is_known(cell)}
        below = [other for other in self.cells[row + 1 : row + 11] if other != cells]
        alike = sum(any(vocabulary.stem(cell) in stems for cell in other) for other in below)
        if alike <= len(below) / 2:
            return True
        numbered = any(letter.isdigit() for cell in cells[:2] for letter in cell)
        return not numbered and not self._recurs(row)

    def _heads_numbers(self, row: int) -> bool:
        """Whether words stand above numbers, in a row that is not just a link with a bad weight."""
        headed = False
        for column, cell in enumerate(self.cells[row]):
            below = self._below(row, column)
            if not below or sum(map(is_number, below)) < 0.9 * len(below):
                continue
            if is_number(cell):
                return False
            headed |= bool(cell) and cell.lower() not in vocabulary.MISSING
        ids_below = self._below(row, 0) + self._below(row, 1)
        return headed and not (self.cells[row][0] in ids_below and self._recurs(row))

    def _below(self, row: int, column: int) -> list[str]:
        cells = (other[column] for other in self.cells[row + 1 :] if column < len(other))
        return [cell for cell in cells if cell and cell.lower() not in vocabulary.MISSING]

    def _is_data(self, row: int) -> bool:
        return all(is_number(cell) for cell in self.cells[row][:2]) or self._recurs(row)

    def _recurs(self, row: int) -> bool:
        """Whether one of the row's first cells is also in another row."""
        own = self.grid.row(row)
        wanted = [code for code in own[:4].tolist() if code]
        for codes in (self.grid.codes[: max(50_000, self.grid.start(row + 1))], self.grid.codes):
            if any(np.count_nonzero(codes == code) > np.count_nonzero(own == code) for code in wanted):
                return True
        return False

    def _fits_column(self, row: int, column: int) -> tuple[bool, bool]:
        """Whether the cell is written like those below it, and whether their pattern is a telling one."""
        shapes = Counter(map(_shape, self._below(row, column)))
        telling = bool(shapes) and all(re.search("[9@]", shape) for shape in shapes)
        own = _shape(self.cells[row][column])
        is_known, is_marked = own in shapes, bool(re.search("[9@]", own))
        return is_known or (telling and is_marked), telling and (is_known or not is_marked)


def _shape(cell: str) -> str:
    if "@" in cell:
        return "@"
    kinds = "".join(
        "9" if c.isdigit() else "A" if c.isupper() else "a" if c.isalpha() else c for c in cell[:50]
    )
    return re.sub(r"(.)\1+", r"\1", kinds) + ("." if len(cell) == 1 else "")
