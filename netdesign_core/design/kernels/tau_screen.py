"""Rules out moves that cannot raise τ at θ = 0, so that a search with many arms need not score them.

With c the unit's neighbours by arm, moving it from arm h to arm a changes ln τ by at most::

    constant[ENTER, a] + Σ_l c_l·(enter[l, a] + c_l·square[l, a])
  − constant[LEAVE, h] − Σ_l c_l·(leave[l, h] − c_l·square[l, h])

The tables depend only on the arms' sizes and the edges between them, which late in a search hardly move.
So a unit that falls short is passed over, until a neighbour moves or the tables have drifted by its margin.
"""

from typing import Any, NamedTuple

import numpy as np

from netdesign_core.design.arrays import Floats
from netdesign_core.design.kernels.protocol import ALL_ARMS, inner
from netdesign_core.design.kernels.tau_weights import BETWEEN, WITHIN

_ENTER, _LEAVE, _SQUARE, _CONSTANT = range(4)  # The tables. The last has a row for each side.
# The gauges. A drift is the greatest change since the snapshot, and the earlier ones are summed.
STALE, _VISITS, _DRIFT, _EARLIER_DRIFT, _CONSTANT_DRIFT, _EARLIER_CONSTANT_DRIFT = range(6)
_PASSES_A_SNAPSHOT = 8
_DEGREE = 10.0  # A typical one, which puts the squares' table on the others' scale. Any value is safe.
_ROUNDING = 1e-12


class Screen(NamedTuple):
    tables: Floats
    snapshot: Floats  # The tables as they were a few passes ago.
    gauges: Floats
    safe_until: Floats  # For each unit, the drift up to which no move can gain. Empty if the screen is off.
    sensitivity: Floats  # For each unit, what the drift of the tables is multiplied by.
    values: Floats  # Room to work in.


def new_screen(n_units: int, n_arms: int, is_on: bool) -> Screen:
    tables, (safe_until, sensitivity) = np.zeros((4, n_arms, n_arms)), np.zeros((2, n_units * is_on))
    return Screen(tables, tables.copy(), np.zeros(6), safe_until, sensitivity, np.zeros(n_arms))


@inner
def _refresh(state: Any) -> None:
    sizes, edges, tables, snapshot = state.sizes, state.edges, state.screen.tables, state.screen.snapshot
    total = 0.0
    for first in range(len(sizes)):
        total += WITHIN * sizes[first] * (sizes[first] - 1) / 2 * edges[first, first] ** 2
        for second in range(first):
            total += BETWEEN * sizes[first] * sizes[second] * edges[second, first] ** 2
    scale, drift, constant_drift = 1 / total, 0.0, 0.0
    for arm in range(len(sizes)):
        size, growth = float(sizes[arm]), 0.0
        for other in range(len(sizes)):
            count, links = float(sizes[other]), edges[min(arm, other), max(arm, other)]
            weight = WITHIN * size * (size - 1) / 2 if other == arm else BETWEEN * size * count
            growth += (WITHIN if other == arm else BETWEEN) * count * links**2
            # The move changes the weights too, by no more than this.
            slack = BETWEEN * (size + count + 1)
            tables[_ENTER, other, arm] = 2 * (weight + slack) * links * scale
            tables[_LEAVE, other, arm] = 2 * (weight - slack) * links * scale
            tables[_SQUARE, other, arm] = (weight + slack) * scale
            for side in (_ENTER, _LEAVE):
                drift = max(drift, abs(tables[side, other, arm] - snapshot[side, other, arm]))
            drift = max(drift, abs(tables[_SQUARE, other, arm] - snapshot[_SQUARE, other, arm]) * _DEGREE)
        tables[_CONSTANT, _ENTER, arm] = 1 / size + growth * scale
        tables[_CONSTANT, _LEAVE, arm] = 1 / size + (growth - WITHIN * edges[arm, arm] ** 2) * scale
        for side in (_ENTER, _LEAVE):
            constant_drift = max(
                constant_drift, abs(tables[_CONSTANT, side, arm] - snapshot[_CONSTANT, side, arm])
            )
    gauges = state.screen.gauges
    gauges[STALE], gauges[_DRIFT], gauges[_CONSTANT_DRIFT] = 0, drift, constant_drift


@inner
def _take_snapshot(screen: Any) -> None:
    """Drift is counted from snapshot to snapshot, so that changes which cancel in between cost nothing."""
    for table in range(len(screen.tables)):
        for row in range(len(screen.values)):
            for arm in range(len(screen.values)):
                screen.snapshot[table, row, arm] = screen.tables[table, row, arm]
    screen.gauges[_EARLIER_DRIFT] += screen.gauges[_DRIFT]
    screen.gauges[_EARLIER_CONSTANT_DRIFT] += screen.gauges[_CONSTANT_DRIFT]
    screen.gauges[_DRIFT], screen.gauges[_CONSTANT_DRIFT], screen.gauges[_VISITS] = 0, 0, 0


@inner
def start(state: Any) -> None:
    """After the state has been reset."""
    if len(state.screen.safe_until):
        _refresh(state)
        _take_snapshot(state.screen)
        state.screen.gauges.fill(0.0)
        state.screen.safe_until.fill(-np.inf)


@inner
def promising_arms(state: Any, unit: int) -> int:
    screen, home = state.screen, state.arms[unit]
    if len(screen.safe_until) == 0:
        return ALL_ARMS
    gauges, tables, values = screen.gauges, screen.tables, screen.values
    if gauges[STALE]:
        _refresh(state)
    gauges[_VISITS] += 1
    if gauges[_VISITS] > _PASSES_A_SNAPSHOT * len(state.arms):
        _take_snapshot(screen)
    drift = screen.sensitivity[unit] * (gauges[_EARLIER_DRIFT] + gauges[_DRIFT])
    if drift + gauges[_EARLIER_CONSTANT_DRIFT] + gauges[_CONSTANT_DRIFT] < screen.safe_until[unit]:
        return 0

    leaving, degree, squares = tables[_CONSTANT, _LEAVE, home] - _ROUNDING, 0.0, 0.0
    for arm in range(len(values)):
        values[arm] = tables[_CONSTANT, _ENTER, arm]
    for other in range(len(values)):
        count = state.neighbours[unit, other]
        if count != 0:
            degree, squares = degree + count, squares + count**2
            leaving += count * (tables[_LEAVE, other, home] - count * tables[_SQUARE, other, home])
            for arm in range(len(values)):
                values[arm] += count * (tables[_ENTER, other, arm] + count * tables[_SQUARE, other, arm])
    promising, margin = 0, np.inf
    for arm in range(len(values)):
        if arm != home:
            margin = min(margin, leaving - values[arm])
            promising |= int(values[arm] >= leaving) << arm
    if not promising:
        screen.sensitivity[unit] = degree + squares / _DEGREE
        so_far = screen.sensitivity[unit] * (gauges[_EARLIER_DRIFT] - gauges[_DRIFT])
        screen.safe_until[unit] = (
            so_far + gauges[_EARLIER_CONSTANT_DRIFT] - gauges[_CONSTANT_DRIFT] + margin / 2
        )
    return promising
