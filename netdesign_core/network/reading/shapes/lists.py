"""Cells that list several people, such as "Ann; Bob" or "hh02 hh03"."""

import re
from collections.abc import Set
from typing import Any

import numpy as np
from numpy.typing import NDArray

from netdesign_core.tables.cells import clean_cell, strings
from netdesign_core.tables.grid import Codes, Grid, starts_of


def list_items(cell: str, known: Set[str]) -> list[str]:
    """Returns the people in a cell. Spaces split it only between ids, since names hold spaces too."""
    if cell in known:
        return [cell]
    worded = [clean_cell(item) for item in re.split(r"[,;]? (?:and|&|\+) |[/,;]", cell)]
    if re.search(r" (and|&|\+) |/", cell) and sum(item in known for item in worded) >= len(worded) / 2:
        return list(filter(None, worded))
    mark = next((mark for mark in "\n;|," if mark in cell), None)
    items = [item for item in (clean_cell(item.strip("[]' ")) for item in cell.split(mark)) if item]
    if mark is None:
        mostly_known = sum(item in known for item in items) > len(items) / 2
        are_ids = mostly_known or all(re.search("[0-9]", item) for item in items)
        return items if are_ids and (len(items) > 1 or cell[0] == "[") else [cell]
    # A name such as "Lee, Ann" may be one item of a list that is itself split by commas.
    for place in range(len(items) - 2, -1, -1):
        if mark == "," and (pair := ", ".join(items[place : place + 2])) in known:
            items[place : place + 2] = [pair]
    return items


def holds_lists(grid: Grid, people: Codes, codes: Codes) -> bool:
    """Whether cells such as "Ann; Bob" list people, rather than being names such as "Lee, Ann"."""
    sample = np.unique(codes[:2000])
    cells = [cell for cell in grid.texts(sample) if re.search(r"[\s;|,/]", cell)]
    if not cells:
        return False
    known = set(grid.mentioned(people).to_pylist())
    lists = [items for cell in cells if len(items := list_items(cell, known)) > 1]
    found = [item in known for items in lists for item in items]
    return bool(found) and sum(found) >= len(found) / 2


def split_lists(
    grid: Grid, people: Codes, rows: NDArray[Any], codes: Codes
) -> tuple[Grid, NDArray[Any], Codes]:
    """Returns a row and a code for each person named."""
    if not holds_lists(grid, people, codes):
        return grid, rows, codes
    used, places = np.unique(codes, return_inverse=True)
    known = set(grid.mentioned(people).to_pylist())
    lists = [list_items(cell, known) for cell in grid.texts(used)]
    grid, items = grid.with_words(strings(item for items in lists for item in items))
    sizes = np.array([len(items) for items in lists])
    counts = sizes[places]
    offsets = np.arange(counts.sum()) - np.repeat(starts_of(counts)[:-1], counts)
    return grid, np.repeat(rows, counts), items[np.repeat(starts_of(sizes)[places], counts) + offsets]
