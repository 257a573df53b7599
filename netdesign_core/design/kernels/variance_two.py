"""The precision of an effect with two arms, where the algebra fits in a few scalars."""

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

Sums = tuple[float, float, float, float, float]


class VarianceTwo(NamedTuple):
    arms: Arms
    sizes: NDArray[np.int64]
    rounding: tuple[float, float]
    reach: Rows
    terms: Floats
    exposure: Floats  # e = A·t
    sums: Floats  # z't, 1'e, z'e, t'e, e'e
    contrast: tuple[float, float]  # The weights on the coefficients of t and of e.
    per_unit: float


def new_state(network: Network, contrast: tuple[float, float]) -> VarianceTwo:
    n = network.n_units
    return VarianceTwo(
        np.zeros(n, np.int8),
        np.zeros(2, np.int64),
        variance.ROUNDING,
        Rows.of(network.reach, not network.is_plain),
        variance.unit_terms(network),
        np.zeros(n),
        np.zeros(5),
        contrast,
        1 / n,
    )


@inner
def _precision(state: Any, treated: float, sums: Sums) -> float:
    zt, total, ze, te, ee = sums
    direct, spillover = state.contrast
    t_left = treated - treated**2 * state.per_unit - zt**2
    e_left = ee - total**2 * state.per_unit - ze**2
    shared = te - treated * total * state.per_unit - zt * ze
    if t_left <= IDLE * (treated + 1):
        return e_left / spillover**2 if direct == 0 and e_left > IDLE * (ee + 1) else 0.0
    slope = shared / t_left
    e_left -= slope * shared
    spillover -= slope * direct
    if e_left <= IDLE * (ee + 1):
        return t_left / direct**2 if abs(spillover) < ESTIMABLE else 0.0
    return t_left * e_left / (direct**2 * e_left + spillover**2 * t_left)


@inner
def _after(state: Any, unit: int, sign: float) -> Sums:
    reach, sums, terms = state.reach, state.sums, state.terms
    overlap, treated_reached = 0.0, 0.0
    if reach.weighted:
        for position in range(reach.starts[unit], reach.starts[unit + 1]):
            link = np.uint64(position)
            overlap += reach.weights[link] * state.exposure[reach.columns[link]]
            treated_reached += reach.weights[link] * state.arms[reach.columns[link]]
    else:
        for position in range(reach.starts[unit], reach.starts[unit + 1]):
            overlap += state.exposure[reach.columns[np.uint64(position)]]
        treated_reached = state.exposure[unit]
    return (
        sums[0] + sign * terms[unit, OWN_DEGREE],
        sums[1] + sign * terms[unit, REACH],
        sums[2] + sign * terms[unit, REACHED_DEGREE],
        sums[3] + sign * (state.exposure[unit] + treated_reached),
        sums[4] + 2 * sign * overlap + terms[unit, REACH_SQUARED],
    )


@implements(protocol.apply_move, VarianceTwo)
def _apply_move(state: Any, unit: int, arm: int) -> None:
    reach, sums, sign = state.reach, state.sums, 2 * arm - 1
    sums[0], sums[1], sums[2], sums[3], sums[4] = _after(state, unit, float(sign))
    state.sizes[0] -= sign
    state.sizes[1] += sign
    state.arms[unit] = arm
    for position in range(reach.starts[unit], reach.starts[unit + 1]):
        link = np.uint64(position)
        state.exposure[reach.columns[link]] += sign * (reach.weights[link] if reach.weighted else 1.0)


@implements(protocol.arm_count, VarianceTwo)
def _arm_count(state: Any) -> int:
    return 2


@implements(protocol.reset, VarianceTwo)
def _reset(state: Any) -> None:
    reach, arms, sums = state.reach, state.arms, state.sums
    state.exposure.fill(0.0)
    sums.fill(0.0)
    treated = 0
    for unit in range(len(arms)):
        if arms[unit]:
            treated += 1
            sums[0] += state.terms[unit, OWN_DEGREE]
            for link in range(reach.starts[unit], reach.starts[unit + 1]):
                state.exposure[reach.columns[link]] += reach.weights[link]
    for unit in range(len(arms)):
        exposure = state.exposure[unit]
        sums[1] += exposure
        sums[2] += exposure * state.terms[unit, OWN_DEGREE]
        sums[3] += exposure * arms[unit]
        sums[4] += exposure**2
    state.sizes[0], state.sizes[1] = len(arms) - treated, treated


@implements(protocol.score, VarianceTwo)
def _score(state: Any) -> float:
    sums = state.sums
    return _precision(state, float(state.sizes[1]), (sums[0], sums[1], sums[2], sums[3], sums[4]))


@implements(protocol.score_move, VarianceTwo)
def _score_move(state: Any, unit: int, arm: int) -> float:
    sign = 2.0 * arm - 1.0
    return _precision(state, state.sizes[1] + sign, _after(state, unit, sign))
