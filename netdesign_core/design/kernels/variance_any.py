"""The precision of an effect with any number of arms: 1 over the mean variance of the treated arms."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.design.kernels import protocol, variance
from netdesign_core.design.kernels.protocol import implements, inner
from netdesign_core.design.kernels.rows import Rows
from netdesign_core.design.kernels.variance import (
    ESTIMABLE,
    IDLE,
    OWN_DEGREE,
    REACH,
    REACH_SQUARED,
    REACHED_DEGREE,
)
from netdesign_core.network.model import Network


class VarianceAny(NamedTuple):
    """The columns of X, after 1 and z, are t_0 … t_(m−1) and then e_0 … e_(m−1), with e = A·t."""

    arms: Arms
    sizes: NDArray[np.int64]
    rounding: tuple[float, float]
    reach: Rows
    terms: Floats
    exposure: Floats  # A row a unit, a column an arm.
    gram: Floats  # The products of those columns with each other, then a row each for 1 and z.
    trial: Floats  # The same after a move.
    overlap: Floats
    system: Floats  # Room to solve in: the treated arms' part of `gram`, and a contrast for each.
    contrast: tuple[float, float]


def new_state(network: Network, n_arms: int, contrast: tuple[float, float]) -> VarianceAny:
    n, treated = network.n_units, n_arms - 1
    return VarianceAny(
        np.zeros(n, np.int8),
        np.zeros(n_arms, np.int64),
        variance.ROUNDING,
        Rows.of(network.reach, not network.is_plain),
        variance.unit_terms(network),
        np.zeros((n, n_arms)),
        np.zeros((2 * n_arms + 2, 2 * n_arms)),
        np.zeros((2 * n_arms + 2, 2 * n_arms)),
        np.zeros(2 * n_arms),
        np.zeros((2 * treated, 3 * treated)),
        contrast,
    )


@inner
def _shift(state: Any, gram: Floats, unit: int, arm: int) -> None:
    """Change the upper triangle of `gram` as the move would."""
    reach, terms, overlap = state.reach, state.terms, state.overlap
    m, home = len(state.sizes), state.arms[unit]
    for column in range(2 * m):
        overlap[column] = 0.0
    for link in range(reach.starts[unit], reach.starts[unit + 1]):
        other, weight = reach.columns[link], reach.weights[link]
        overlap[np.uint64(state.arms[other])] += weight
        for column in range(m):
            overlap[m + column] += weight * state.exposure[other, column]
    for moved, sign in ((home + 0, -1.0), (arm, 1.0)):  # Adding 0 widens the int8, as a tuple needs.
        gram[moved, moved] += sign
        for column in range(m):
            gram[moved, m + column] += sign * state.exposure[unit, column]
            gram[column, m + moved] += sign * overlap[column]
            gram[m + min(moved, column), m + max(moved, column)] += sign * overlap[m + column]
        gram[m + moved, m + moved] += sign * overlap[m + moved] + terms[unit, REACH_SQUARED]
        gram[2 * m, moved] += sign
        gram[2 * m, m + moved] += sign * terms[unit, REACH]
        gram[2 * m + 1, moved] += sign * terms[unit, OWN_DEGREE]
        gram[2 * m + 1, m + moved] += sign * terms[unit, REACHED_DEGREE]
    gram[m + min(home, arm), m + max(home, arm)] -= terms[unit, REACH_SQUARED]


@inner
def _precision(state: Any, gram: Floats) -> float:
    system, m = state.system, len(state.sizes)
    treated = m - 1
    size, per_unit = 2 * treated, 1 / len(state.arms)
    for row in range(size):
        i = row + 1 + int(row >= treated)  # Skip the two columns of the control arm.
        for column in range(row, size):
            k = column + 1 + int(column >= treated)
            fixed = gram[2 * m, i] * gram[2 * m, k] * per_unit + gram[2 * m + 1, i] * gram[2 * m + 1, k]
            system[row, column] = gram[i, k] - fixed
        for arm in range(treated):
            system[row, size + arm] = state.contrast[0] * (row == arm) + state.contrast[1] * (
                row == treated + arm
            )

    total = 0.0
    for row in range(size):
        i = row + 1 + int(row >= treated)
        square = 0.0
        for arm in range(treated):
            square += system[row, size + arm] ** 2
        if system[row, row] <= IDLE * (gram[i, i] + 1):
            if square > ESTIMABLE**2:
                return 0.0
            continue
        inverse = 1 / system[row, row]
        total += square * inverse
        for below in range(row + 1, size):
            factor = system[row, below] * inverse
            for column in range(below, size + treated):
                system[below, np.uint64(column)] -= factor * system[row, np.uint64(column)]
    return treated / total


@implements(protocol.arm_count, VarianceAny)
def _arm_count(state: Any) -> int:
    return len(state.sizes)


@implements(protocol.reset, VarianceAny)
def _reset(state: Any) -> None:
    reach, gram, m = state.reach, state.gram, len(state.sizes)
    state.sizes.fill(0)
    state.exposure.fill(0.0)
    gram.fill(0.0)
    for unit in range(len(state.arms)):
        for link in range(reach.starts[unit], reach.starts[unit + 1]):
            state.exposure[reach.columns[link], state.arms[unit]] += reach.weights[link]
    for unit in range(len(state.arms)):
        arm, z = state.arms[unit], state.terms[unit, OWN_DEGREE]
        state.sizes[arm] += 1
        gram[arm, arm] += 1
        gram[2 * m, arm] += 1
        gram[2 * m + 1, arm] += z
        for column in range(m):
            exposure = state.exposure[unit, column]
            gram[arm, m + column] += exposure
            gram[2 * m, m + column] += exposure
            gram[2 * m + 1, m + column] += z * exposure
            for other in range(column, m):
                gram[m + column, m + other] += exposure * state.exposure[unit, other]


@implements(protocol.score, VarianceAny)
def _score(state: Any) -> float:
    return _precision(state, state.gram)


@implements(protocol.score_move, VarianceAny)
def _score_move(state: Any, unit: int, arm: int) -> float:
    for row in range(state.gram.shape[0]):
        for column in range(state.gram.shape[1]):
            state.trial[row, column] = state.gram[row, column]
    _shift(state, state.trial, unit, arm)
    return _precision(state, state.trial)


@implements(protocol.apply_move, VarianceAny)
def _apply_move(state: Any, unit: int, arm: int) -> None:
    reach, home = state.reach, state.arms[unit]
    _shift(state, state.gram, unit, arm)
    state.sizes[home] -= 1
    state.sizes[arm] += 1
    state.arms[unit] = arm
    for link in range(reach.starts[unit], reach.starts[unit + 1]):
        state.exposure[reach.columns[link], home] -= reach.weights[link]
        state.exposure[reach.columns[link], arm] += reach.weights[link]
