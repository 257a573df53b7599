"""The exchange: visit the units in order, and keep each move that raises the score."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from netdesign_core.compiled import wide
from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.design.kernels.protocol import (
    apply_move,
    arm_count,
    inner,
    promising_arms,
    reset,
    score,
    score_move,
)
from netdesign_core.design.kernels.steps import Limits, bar_to_beat, copy_arms
from netdesign_core.runner import STOP


@inner
def _swap(state: Any, limits: Limits, unit: int, arm: int, bar: float, cursor: int) -> tuple[bool, int]:
    """Move the unit if some member of the arm can take its place. The cursor spreads the tries around."""
    home, tries = np.int64(state.arms[unit]), limits.partners
    apply_move(state, unit, arm)
    for _ in range(len(limits.free)):
        cursor = cursor + 1 if cursor + 1 < len(limits.free) else 0
        partner = np.int64(limits.free[cursor])
        if state.arms[partner] == arm and partner != unit:
            if score_move(state, partner, home) > bar:  # type: ignore[arg-type]
                apply_move(state, partner, home)  # type: ignore[arg-type]
                return True, cursor
            tries -= 1
            if tries == 0:
                break
    apply_move(state, unit, home)  # type: ignore[arg-type]
    return False, cursor


@inner
def _climb(
    state: Any, limits: Limits, max_passes: int, trace: Floats, log: NDArray[np.int64], signal: Floats
) -> int:
    trace[0] = score(state)
    bar = bar_to_beat(state, trace[0])
    # Two moves that each lose can gain together, but only a small network has time to try them all.
    try_every_swap = limits.partners >= len(limits.free)
    passes, logged, cursor, changed = wide(0), wide(0), wide(0), True
    while changed and passes < max_passes and not signal[STOP]:
        changed = False
        for position in range(len(limits.free)):
            unit: Any = np.int64(limits.free[position])
            first, promising = state.arms[unit], promising_arms(state, unit)
            if not (promising or try_every_swap or logged < len(log)):
                continue
            for step in range(arm_count(state) - 1):
                arm = step + int(step >= first)
                kept = promising >> arm & 1 == 1 and score_move(state, unit, arm) > bar
                if kept or try_every_swap:
                    home = state.arms[unit]
                    if state.sizes[home] > limits.low[home] and state.sizes[arm] < limits.high[arm]:
                        if kept:
                            apply_move(state, unit, arm)
                    elif limits.partners and not signal[STOP]:
                        kept, cursor = _swap(state, limits, unit, arm, bar, cursor)
                    else:
                        kept = False
                    if kept:
                        changed, bar = True, bar_to_beat(state, score(state))
                        promising = promising_arms(state, unit)
                if logged < len(log):
                    log[logged, 0], log[logged, 1], log[logged, 2] = unit, arm, kept
                    logged += 1
        passes += 1
        trace[min(passes, len(trace) - 1)] = score(state)
    return passes


def climb(
    state: Any,
    limits: Limits,
    starts: Arms,
    max_passes: int,
    traces: Floats,
    log: NDArray[np.int64],
    signal: Floats,
) -> None:
    """Climb from each row of `starts`, in place. A trace holds the score after each pass.

    While `log` has room, it takes (unit, arm, kept) for every move that is tried.
    """
    for restart in range(len(starts)):
        copy_arms(starts[restart], state.arms)
        reset(state)
        _climb(state, limits, max_passes, traces[restart], log, signal)
        copy_arms(state.arms, starts[restart])
