"""What the two variance criteria share. Their score is 1/variance, or 0 if there is no estimate.

With X = [1, d, t, A·t], the first two columns never change, so they are projected out beforehand
(Frisch–Waugh–Lovell). What remains of X'X is a few sums, and a move changes each by a known amount.
"""

import numpy as np

from netdesign_core.design.arrays import Floats
from netdesign_core.network.model import Network

IDLE = 1e-10  # A column is idle when less than this share of its square is left after the others.
ESTIMABLE = 1e-6
ROUNDING = (1e-10, 0.0)

# The columns of `unit_terms`: what treating one unit adds to z'·t, 1'·A·t and z'·A·t, and its square in A.
OWN_DEGREE, REACH, REACHED_DEGREE, REACH_SQUARED = range(4)


def unit_terms(network: Network) -> Floats:
    """Here z is the degree, centred and of length 1, or zero on a regular graph."""
    centred = network.degrees - network.degrees.mean()
    square = np.square(centred).sum()
    z = centred / np.sqrt(square) if square > IDLE * np.square(network.degrees).sum() else 0 * centred
    reach = network.reach
    total = network.degrees if network.direction == "ignore" else reach.sum(axis=1)
    return np.column_stack([z, total, reach @ z, total if network.is_plain else reach.power(2).sum(axis=1)])
