"""Random whole numbers for compiled loops, the same on every platform and with every NumPy."""

import numpy as np
from numpy.typing import NDArray

from netdesign_core.compiled import subroutine, wide
from netdesign_core.design.kernels.steps import GOLDEN, random_bits

Dice = NDArray[np.uint64]  # One counter, which each roll moves on.


@subroutine
def roll(dice: Dice, sides: int) -> int:
    """A number from 0 to `sides` − 1."""
    dice[0] += GOLDEN
    return wide(random_bits(dice[0]) % np.uint64(sides))


@subroutine
def shuffle(dice: Dice, values: NDArray[np.int32], start: int, end: int) -> None:
    for place in range(start, end - 1):
        other = place + roll(dice, end - place)
        values[place], values[other] = values[other], values[place]


@subroutine
def wins(dice: Dice, stake: float, against: float) -> bool:
    """True with the chance `stake / (stake + against)`."""
    return roll(dice, wide(2**52)) / 2**52 * (stake + against) < stake
