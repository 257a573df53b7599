"""Small steps that the searches share."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from netdesign_core.design.arrays import Arms
from netdesign_core.design.kernels.protocol import inner

GOLDEN = np.uint64(0x9E3779B97F4A7C15)


class Limits(NamedTuple):
    free: NDArray[np.uint32]  # The units that may move, in the order in which they are visited.
    low: NDArray[np.int64]
    high: NDArray[np.int64]
    partners: int  # How many units to try as the other half of a swap. With 0, a blocked move is dropped.


@inner
def random_bits(counter: np.uint64) -> np.uint64:
    """SplitMix64 (Steele, Lea and Flood 2014), for a counter that goes up in steps of GOLDEN."""
    bits = (counter ^ (counter >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inner
def bar_to_beat(state: Any, current: float) -> float:
    """A move that rounding alone makes look better would let a search cycle."""
    return current + state.rounding[0] * abs(current) + state.rounding[1]


@inner
def outside(state: Any, limits: Limits) -> int:
    """By how many units the arms miss their bounds."""
    missed = 0
    for arm in range(len(state.sizes)):
        missed += max(state.sizes[arm] - limits.high[arm], limits.low[arm] - state.sizes[arm], 0)
    return missed


@inner
def copy_arms(source: Arms, target: Arms) -> None:
    for unit in range(len(source)):
        target[unit] = source[unit]
