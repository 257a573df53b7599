"""Random whole numbers for compiled loops, the same on every platform and with every NumPy."""

import numpy as np
from numpy.typing import NDArray

from netdesign_core.compiled import subroutine, wide
from netdesign_core.design.arrays import Integers, Seeds
from netdesign_core.design.kernels.steps import GOLDEN, random_bits

RandomState = NDArray[np.uint64]  # One counter, which each draw moves on.


def new_seeds(rng: np.random.Generator, count: int) -> Seeds:
    """The stream is the same however many are asked for at a time."""
    return rng.bit_generator.random_raw(count) >> np.uint64(11)


@subroutine
def random_below(rng: RandomState, end: int) -> int:
    """Returns a number from 0 to `end` − 1."""
    rng[0] += GOLDEN
    return wide(random_bits(rng[0]) % np.uint64(end))


@subroutine
def shuffle(rng: RandomState, values: Integers, start: int, end: int) -> None:
    for place in range(start, end - 1):
        other = place + random_below(rng, end - place)
        values[place], values[other] = values[other], values[place]


@subroutine
def wins(rng: RandomState, stake: float, against: float) -> bool:
    """True with the chance `stake / (stake + against)`."""
    return random_below(rng, wide(2**52)) / 2**52 * (stake + against) < stake
