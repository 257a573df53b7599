import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from netdesign_core.design.criteria import precision, regression
from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.kernels.protocol import apply_move, reset, run, score, score_move
from tests import reference
from tests.graphs import random_network


def follow(state, moves, predicted, reached):
    reset(state)
    for index in range(len(moves)):
        unit = moves[index, 0]
        arm = (state.arms[unit] + moves[index, 1]) % len(state.sizes)
        predicted[index] = score_move(state, unit, arm)
        apply_move(state, unit, arm)
        reached[index] = score(state)


@settings(max_examples=250)
@given(
    seed=st.integers(0, 10**6),
    goal=st.sampled_from(list(GOALS)),
    n_arms=st.integers(2, 4),
    theta=st.sampled_from([0.0, 0.2]),
    density=st.sampled_from([0.02, 0.3, 1.0]),
    weights=st.booleans(),
    direction=st.sampled_from(["ignore", "names", "reaches"]),
)
def test_each_incremental_score_equals_the_one_from_scratch(
    seed, goal, n_arms, theta, density, weights, direction
):
    network, influence, edges = random_network(seed, 16, density, weights, direction)
    rng = np.random.default_rng(seed)
    arms = rng.integers(n_arms, size=16).tolist()
    moves = np.column_stack([rng.integers(16, size=12), rng.integers(1, n_arms, size=12)])
    state = GOALS[goal].new_state(network, n_arms, theta)
    state.arms[:] = arms
    predicted, reached = np.zeros(12), np.zeros(12)
    run(follow, state, moves, predicted, reached)

    for (unit, step), *scores in zip(moves.tolist(), predicted, reached, strict=True):
        arms[unit] = (arms[unit] + step) % n_arms
        if goal == "tau":
            expected = reference.tau(edges, arms, n_arms, theta)
            assert (np.exp(scores) if theta else scores) == pytest.approx([expected] * 2, rel=1e-9)
        else:
            expected = 1 / reference.variance(influence, arms, n_arms, goal)
            batch = regression.variances(network, np.array([arms], np.int8), n_arms)[0]
            scores.append(1 / batch[list(precision.ESTIMANDS).index(goal)])
            assert scores == pytest.approx([expected] * 3, rel=1e-6, abs=1e-8)
