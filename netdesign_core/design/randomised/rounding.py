"""Unbiased controlled rounding (Cox 1987) of the number of units that each stratum gives each arm."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from netdesign_core.compiled import subroutine, wide
from netdesign_core.design.arrays import Floats, Integers
from netdesign_core.design.kernels.random import RandomState, shuffle, wins

Counts = NDArray[np.int64]
ONE = 2**32  # Counts are held as whole multiples of 1/ONE, so that no sum is ever slightly off.


class Table(NamedTuple):
    """A row a stratum and a column an arm. A last row tops each column up to a whole number."""

    wanted: Counts
    counts: Counts
    rows: Integers
    open_rows: Counts  # For each arm, a stack of the rows in which its count may still be a fraction.
    heights: Counts
    path_rows: Counts
    path_arms: Counts


def new_table(wanted: Floats) -> Table:
    """`wanted` holds the expected counts. Each row adds up to a whole number."""
    fixed = np.rint(wanted * ONE).astype(np.int64)
    largest = np.arange(len(fixed)), fixed.argmax(axis=1)
    fixed[largest] += np.rint(wanted.sum(axis=1)).astype(np.int64) * ONE - fixed.sum(axis=1)
    fixed = np.vstack([fixed, -fixed.sum(axis=0) % ONE])
    n_rows, n_arms = fixed.shape
    heights, path_rows, path_arms = np.empty((3, n_arms + 1), np.int64)
    rows, open_rows = np.empty(n_rows, np.int32), np.empty((n_arms, n_rows), np.int64)
    return Table(fixed, np.empty_like(fixed), rows, open_rows, heights, path_rows, path_arms)


@subroutine
def round_table(table: Table, rng: RandomState) -> None:
    """Fill `counts`. Fractions always form cycles, round which they can shift with no sum changing."""
    counts, open_rows, heights = table.counts, table.open_rows, table.heights
    n_rows, n_arms = counts.shape
    for row in range(n_rows):
        table.rows[row] = row
    # Rows that are next to each other offset each other, so no two should always be.
    shuffle(rng, table.rows, wide(0), n_rows)
    for arm in range(n_arms):
        heights[arm] = n_rows
        for row in range(n_rows):
            counts[row, arm], open_rows[arm, row] = table.wanted[row, arm], table.rows[row]
    for arm in range(n_arms):
        while _open_row(table, arm, wide(-1)) >= 0:
            _shift_a_cycle(table, arm, rng)
    for row in range(n_rows):
        for arm in range(n_arms):
            counts[row, arm] //= ONE


@subroutine
def _open_row(table: Table, arm: int, other_than: int) -> int:
    """A row in which the arm's count is a fraction, or −1."""
    stacks, heights = table.open_rows, table.heights
    while heights[arm] > 0:
        top = heights[arm] - 1
        if stacks[arm, top] == other_than:
            stacks[arm, top], stacks[arm, top - 1] = stacks[arm, top - 1], other_than
        if table.counts[stacks[arm, top], arm] % ONE:
            return stacks[arm, top]
        heights[arm] = top
    return -1


@subroutine
def _shift_a_cycle(table: Table, arm: int, rng: RandomState) -> None:
    counts, rows, arms = table.counts, table.path_rows, table.path_arms
    # Step k goes from arms[k] to arms[k + 1] along rows[k], until a row or an arm comes up again.
    arms[0], row, first, end = arm, wide(-1), -1, 0
    while first < 0:
        row = _open_row(table, arms[end], row)
        for step in range(end):
            if rows[step] == row:
                first, arms[step] = step, arms[end]
        if first >= 0:
            break
        onward = 0
        while onward == arms[end] or counts[row, onward] % ONE == 0:
            onward += 1
        rows[end], arms[end + 1] = row, onward
        end += 1
        for step in range(end):
            if arms[step] == onward:
                first = step

    up = down = ONE
    for step in range(first, end):
        gaining, losing = counts[rows[step], arms[step]] % ONE, counts[rows[step], arms[step + 1]] % ONE
        up, down = min(up, ONE - gaining, losing), min(down, gaining, ONE - losing)
    shift = up if wins(rng, down, up) else -down
    for step in range(first, end):
        counts[rows[step], arms[step]] += shift
        counts[rows[step], arms[step + 1]] -= shift
