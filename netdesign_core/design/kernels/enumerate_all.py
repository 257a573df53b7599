"""Every assignment of the free units, in an order where each differs from the last by one move."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.design.kernels.protocol import apply_move, arm_count, reset, score
from netdesign_core.design.kernels.steps import GOLDEN, Limits, copy_arms, outside, random_bits
from netdesign_core.runner import STOP

TIE = 1e-10


def enumerate_all(
    state: Any, limits: Limits, headings: NDArray[np.int64], winners: Arms, seed: int, signal: Floats
) -> tuple[float, int]:
    """The best score and how many designs tie for it. `winners` gets a uniform sample of them.

    The free units start in arm 0 with headings of +1, and follow a reflected Gray code.
    """
    reset(state)
    counter, best, ties = np.uint64(seed), -np.inf, 0
    while not signal[STOP]:
        if not outside(state, limits):
            current = score(state)
            margin = TIE * abs(current)
            if current > best + margin:
                best, ties = current, 0
            if current >= best - margin:
                ties += 1
                counter += GOLDEN
                slot: Any = (
                    ties - 1 if ties <= len(winners) else np.int64(random_bits(counter) % np.uint64(ties))
                )
                if slot < len(winners):
                    copy_arms(state.arms, winners[slot])
        digit = 0
        while digit < len(headings) and not 0 <= state.arms[limits.free[digit]] + headings[digit] < arm_count(
            state
        ):
            headings[digit] = -headings[digit]
            digit += 1
        if digit == len(headings):
            break
        unit: Any = np.int64(limits.free[digit])
        apply_move(state, unit, state.arms[unit] + headings[digit])
    return best, ties
