"""Simulated annealing within size bounds."""

from typing import Any

import numpy as np

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.design.kernels.protocol import (
    apply_move,
    arm_count,
    inner,
    reset,
    score,
    score_move,
)
from netdesign_core.design.kernels.steps import GOLDEN, Limits, copy_arms, outside, random_bits
from netdesign_core.runner import FRACTION, STOP

# Metropolis keeps a move when its loss is below T times an exponential draw. A table saves the logarithm.
_EXPONENTIAL = -np.log((np.arange(1024) + 0.5) / 1024)
_SLACK = 2
_PRICE_STEP = 0.25


@inner
def _sweep(state: Any, limits: Limits, temperature: float, prices: Floats, counter: np.uint64) -> np.uint64:
    m, current = arm_count(state), score(state)
    for position in range(len(limits.free)):
        unit: Any = np.int64(limits.free[position])
        counter += GOLDEN
        bits = random_bits(counter)
        home = state.arms[unit]
        step: Any = np.int64(((bits >> np.uint64(32)) * np.uint64(m - 1)) >> np.uint64(32))
        arm = step + int(step >= home)
        allowance = temperature * _EXPONENTIAL[bits & np.uint64(1023)] + prices[home] - prices[arm]
        candidate = score_move(state, unit, arm)
        if candidate + allowance > current:
            can_leave = state.sizes[home] > max(limits.low[home] - _SLACK, 1)
            if can_leave and state.sizes[arm] < limits.high[arm] + _SLACK:
                apply_move(state, unit, arm)
                current = candidate
    return counter


@inner
def _adjust_prices(state: Any, limits: Limits, prices: Floats, step: float) -> None:
    for arm in range(len(prices)):
        if state.sizes[arm] > limits.high[arm]:
            prices[arm] += step
        elif state.sizes[arm] < limits.low[arm]:
            prices[arm] -= step
        else:
            prices[arm] -= min(max(prices[arm], -step / 2), step / 2)


@inner
def _repair(state: Any, limits: Limits) -> None:
    """Bring the sizes within their bounds by the best moves that do so."""
    sizes = state.sizes
    while outside(state, limits):
        best, best_unit, best_arm = -np.inf, -1, -1
        for position in range(len(limits.free)):
            unit: Any = np.int64(limits.free[position])
            home = state.arms[unit]
            for arm in range(arm_count(state)):
                has_room = sizes[home] > limits.low[home] and sizes[arm] < limits.high[arm]
                helps = sizes[home] > limits.high[home] or sizes[arm] < limits.low[arm]
                if arm != home and has_room and helps:
                    candidate = score_move(state, unit, arm)
                    if candidate > best or best_unit < 0:
                        best, best_unit, best_arm = candidate, unit, arm
        apply_move(state, best_unit, best_arm)


def cool(
    state: Any,
    limits: Limits,
    arms: Arms,
    temperatures: Floats,
    seed: int,
    prices: Floats,
    trace: Floats,
    signal: Floats,
) -> None:
    """One sweep at each temperature, from `arms`, which ends as the best design seen within the bounds.

    Tight bounds would block every single move. So the sizes may stray a little, and an arm that is too big
    charges a rising price to enter: a swap then happens as two moves, each of which finds its own moment.
    """
    copy_arms(arms, state.arms)
    reset(state)
    counter, best = np.uint64(seed), -np.inf
    for sweep in range(len(temperatures)):
        if signal[STOP]:
            return
        counter = _sweep(state, limits, temperatures[sweep], prices, counter)
        _adjust_prices(state, limits, prices, _PRICE_STEP * temperatures[sweep])
        if sweep == len(temperatures) - 1:
            _repair(state, limits)
        trace[sweep] = score(state)
        if trace[sweep] >= best and not outside(state, limits):
            best = trace[sweep]
            copy_arms(state.arms, arms)
        signal[FRACTION] = sweep / len(temperatures)


def losses(state: Any, limits: Limits, arms: Arms, out: Floats) -> None:
    """What moving each free unit to the next arm would cost."""
    copy_arms(arms, state.arms)
    reset(state)
    current = score(state)
    for position in range(len(limits.free)):
        unit: Any = np.int64(limits.free[position])
        out[position] = current - score_move(state, unit, (state.arms[unit] + 1) % arm_count(state))
