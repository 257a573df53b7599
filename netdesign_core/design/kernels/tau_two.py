"""τ for two arms at θ = 0: the published case, and the one that has to be fastest."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.design.kernels import protocol
from netdesign_core.design.kernels.protocol import implements, inner
from netdesign_core.design.kernels.rows import Rows
from netdesign_core.design.kernels.tau_weights import BETWEEN, WITHIN
from netdesign_core.network.model import Network


class TauTwo(NamedTuple):
    arms: Arms
    sizes: NDArray[np.int64]
    rounding: tuple[float, float]
    ties: Rows
    strength: Floats
    treated_neighbours: Floats
    edges: Floats  # L_00, L_01, L_11


def new_state(network: Network) -> TauTwo:
    n = network.n_units
    strength = network.degrees if network.direction == "ignore" else network.ties.sum(axis=1)
    ties = Rows.of(network.ties, not network.is_plain)
    return TauTwo(
        np.zeros(n, np.int8), np.zeros(2, np.int64), (1e-14, 0.0), ties, strength, np.zeros(n), np.zeros(3)
    )


@inner
def _tau(control: float, treated: float, in_control: float, across: float, in_treated: float) -> float:
    within = control * (control - 1) * in_control**2 + treated * (treated - 1) * in_treated**2
    pairs = control * treated
    return pairs * (WITHIN / 2 * within + BETWEEN * pairs * across**2)


@inner
def _after(state: Any, unit: int, arm: int) -> tuple[float, float, float]:
    sign = 2.0 * arm - 1.0
    treated = state.treated_neighbours[unit]
    control = state.strength[unit] - treated
    edges = state.edges
    return edges[0] - sign * control, edges[1] + sign * (control - treated), edges[2] + sign * treated


@implements(protocol.arm_count, TauTwo)
def _arm_count(state: Any) -> int:
    return 2


@implements(protocol.reset, TauTwo)
def _reset(state: Any) -> None:
    ties, arms = state.ties, state.arms
    size, ends, treated_ends, both_treated = 0, 0.0, 0.0, 0.0
    for unit in range(len(arms)):
        treated = 0.0
        if ties.weighted:
            for link in range(ties.starts[unit], ties.starts[unit + 1]):
                treated += ties.weights[np.uint64(link)] * arms[ties.columns[np.uint64(link)]]
        else:
            count = 0
            for link in range(ties.starts[unit], ties.starts[unit + 1]):
                count += int(arms[ties.columns[np.uint64(link)]])
            treated = count
        state.treated_neighbours[unit] = treated
        size += int(arms[unit])
        ends += state.strength[unit]
        treated_ends += treated
        both_treated += treated * arms[unit]
    state.sizes[0], state.sizes[1] = len(arms) - size, size
    state.edges[1], state.edges[2] = treated_ends - both_treated, both_treated / 2
    state.edges[0] = ends / 2 - state.edges[1] - state.edges[2]


@implements(protocol.score, TauTwo)
def _score(state: Any) -> float:
    edges = state.edges
    return _tau(float(state.sizes[0]), float(state.sizes[1]), edges[0], edges[1], edges[2])


@implements(protocol.score_move, TauTwo)
def _score_move(state: Any, unit: int, arm: int) -> float:
    sign = 2.0 * arm - 1.0
    in_control, across, in_treated = _after(state, unit, arm)
    return _tau(state.sizes[0] - sign, state.sizes[1] + sign, in_control, across, in_treated)


@implements(protocol.apply_move, TauTwo)
def _apply_move(state: Any, unit: int, arm: int) -> None:
    ties, sign = state.ties, 2 * arm - 1
    state.edges[0], state.edges[1], state.edges[2] = _after(state, unit, arm)
    state.sizes[0] -= sign
    state.sizes[1] += sign
    state.arms[unit] = arm
    for position in range(ties.starts[unit], ties.starts[unit + 1]):
        link = np.uint64(position)
        state.treated_neighbours[ties.columns[link]] += sign * (ties.weights[link] if ties.weighted else 1.0)
