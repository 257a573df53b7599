"""τ for any number of arms and any θ. The score is τ at θ = 0, and ln τ otherwise, where τ may underflow."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.design.kernels import protocol, tau_screen
from netdesign_core.design.kernels.protocol import implements, inner
from netdesign_core.design.kernels.rows import Rows
from netdesign_core.design.kernels.tau_weights import BETWEEN, WITHIN
from netdesign_core.network.model import Network

_FEWEST_ARMS_SCREENED = 4  # With three, scoring a move costs no more than ruling it out.


class TauAny(NamedTuple):
    arms: Arms
    sizes: NDArray[np.int64]
    rounding: tuple[float, float]
    ties: Rows
    neighbours: Floats  # A row a unit, a column an arm.
    edges: Floats  # L, in the upper triangle.
    theta: float
    screen: tau_screen.Screen


def new_state(network: Network, n_arms: int, theta: float) -> TauAny:
    n = network.n_units
    return TauAny(
        np.zeros(n, np.int8),
        np.zeros(n_arms, np.int64),
        (1e-14, 1e-13 if theta else 0.0),
        Rows.of(network.ties, not network.is_plain),
        np.zeros((n, n_arms)),
        np.zeros((n_arms, n_arms)),
        float(theta),
        tau_screen.new_screen(n, n_arms, is_on=theta == 0 and n_arms >= _FEWEST_ARMS_SCREENED),
    )


@inner
def _edges_after(state: Any, unit: int, home: int, arm: int, first: int, second: int) -> float:
    change = (int(first == arm) - int(first == home)) * state.neighbours[unit, second]
    if first != second:
        change += (int(second == arm) - int(second == home)) * state.neighbours[unit, first]
    return state.edges[first, second] + change


@inner
def _score_after(state: Any, unit: int, arm: int) -> float:
    home = state.arms[unit]
    product, total, log_scale = 1.0, 0.0, -np.inf
    for first in range(len(state.sizes)):
        size = float(state.sizes[first] + int(first == arm) - int(first == home))
        product *= size
        for second in range(first, len(state.sizes)):
            within = first == second
            other = float(state.sizes[second] + int(second == arm) - int(second == home))
            edges = _edges_after(state, unit, home, arm, first, second)
            term = (size * (size - 1) / 2 if within else size * other) * edges**2
            if state.theta == 0:
                total += term * (WITHIN if within else BETWEEN)
            elif term > 0 and edges > 1e-9:  # Below that it is what rounding left of no edge at all.
                exponent = -abs(int(within) + state.theta * edges)
                if exponent > log_scale:
                    total *= math.exp(log_scale - exponent)
                    log_scale = exponent
                total += term * math.exp(exponent - log_scale) / (1 + math.exp(exponent)) ** 2
    return product * total if state.theta == 0 else np.log(product * total) + log_scale


@implements(protocol.arm_count, TauAny)
def _arm_count(state: Any) -> int:
    return len(state.sizes)


@implements(protocol.reset, TauAny)
def _reset(state: Any) -> None:
    ties, arms = state.ties, state.arms
    state.sizes.fill(0)
    state.edges.fill(0.0)
    state.neighbours.fill(0.0)
    for unit in range(len(arms)):
        state.sizes[arms[unit]] += 1
        for link in range(ties.starts[unit], ties.starts[unit + 1]):
            state.neighbours[unit, arms[ties.columns[link]]] += ties.weights[link]
        for other in range(arms[unit], len(state.sizes)):
            state.edges[arms[unit], other] += state.neighbours[unit, other] / (
                2 if other == arms[unit] else 1
            )
    tau_screen.start(state)


@implements(protocol.promising_arms, TauAny)
def _promising_arms(state: Any, unit: int) -> int:
    return tau_screen.promising_arms(state, unit)


@implements(protocol.score, TauAny)
def _score(state: Any) -> float:
    return _score_after(state, np.int64(0), np.int64(state.arms[0]))  # type: ignore[arg-type]


@implements(protocol.score_move, TauAny)
def _score_move(state: Any, unit: int, arm: int) -> float:
    return _score_after(state, unit, arm)


@implements(protocol.apply_move, TauAny)
def _apply_move(state: Any, unit: int, arm: int) -> None:
    ties, home = state.ties, state.arms[unit]
    for first in range(len(state.sizes)):
        for second in range(first, len(state.sizes)):
            state.edges[first, second] = _edges_after(state, unit, home, arm, first, second)
    state.sizes[home] -= 1
    state.sizes[arm] += 1
    state.arms[unit] = arm
    for link in range(ties.starts[unit], ties.starts[unit + 1]):
        weight = ties.weights[link] if ties.weighted else 1.0
        state.neighbours[ties.columns[link], home] -= weight
        state.neighbours[ties.columns[link], arm] += weight
    if len(state.screen.safe_until):
        state.screen.gauges[tau_screen.STALE] = 1
        state.screen.safe_until[unit] = -np.inf
        for link in range(ties.starts[unit], ties.starts[unit + 1]):
            state.screen.safe_until[ties.columns[link]] = -np.inf
