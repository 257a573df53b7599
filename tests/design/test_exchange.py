import numpy as np
import pytest

from netdesign_core import optimize
from netdesign_core.design.constraints.model import Constraints
from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.plan import Plan
from netdesign_core.design.searches.exchange import UNTIL_CONVERGED, climb_from
from netdesign_core.design.walkthrough import WORKED_EXAMPLE_START, walkthrough
from netdesign_core.network.samples import load_sample
from tests import reference
from tests.graphs import random_network


@pytest.mark.parametrize("n_arms", [2, 3, 4])
@pytest.mark.parametrize(("theta", "single_pass"), [(0, False), (0, True), (0.15, False)])
def test_the_kernel_makes_the_same_moves_as_the_literal_version(n_arms, theta, single_pass):
    for seed in range(15):
        network, _, edges = random_network(seed, n=8 + seed)
        constraints = Constraints.of(network, Plan(arms=n_arms))
        starts = constraints.starts(np.random.default_rng(seed), 1)
        arms, moves = reference.exchange(edges, starts[0].tolist(), n_arms, theta, single_pass)
        log = np.full((5000, 3), -1)
        state = GOALS["tau"].new_state(network, n_arms, theta)
        climb_from(state, constraints, starts, 1 if single_pass else UNTIL_CONVERGED, log)
        assert [tuple(move) for move in log[log[:, 0] >= 0].tolist()] == moves
        assert starts[0].tolist() == arms


@pytest.mark.parametrize("n_arms", [2, 3, 4])
def test_no_single_move_improves_the_result(n_arms):
    for seed in range(5):
        network, _, edges = random_network(seed, n=25)
        _, moves = reference.exchange(edges, optimize(network, arms=n_arms, seed=seed).arms.tolist(), n_arms)
        assert not any(kept for _, _, kept in moves)


def test_each_restart_leaves_a_rising_trace_and_the_best_is_returned():
    design = optimize(load_sample("geometric"), restarts=7)
    assert len(design.traces) == 7
    assert all((np.diff(trace) >= 0).all() and trace[-1] == trace[-2] for trace in design.traces)
    assert max(trace[-1] for trace in design.traces) == pytest.approx(design.log_tau)


@pytest.mark.parametrize("options", [{}, {"goal": "tte", "effort": 0.001, "restarts": 1}])
def test_each_unit_is_treated_about_half_of_the_time(options):
    network = load_sample("karate")
    treated = np.mean([optimize(network, seed=seed, **options).arms for seed in range(400)], axis=0)
    assert np.abs(treated - 0.5).max() < 0.1  # Four standard errors.


def test_the_walkthrough_replays_the_literal_search():
    edges = [(0, 1, 1), (0, 3, 1), (1, 2, 1), (2, 3, 1), (2, 4, 1), (3, 4, 1)]
    arms, moves = reference.exchange(edges, WORKED_EXAMPLE_START, 2)
    steps = walkthrough(load_sample("worked_example"), start=WORKED_EXAMPLE_START)
    assert [(step.unit, step.tried.arms[step.unit], step.kept) for step in steps[1:]] == moves
    assert steps[-1].before.arms.tolist() == arms


@pytest.mark.parametrize(
    ("units", "arms", "options"),
    [(12, 4, {}), (40, 10, {}), (300, 5, {"balance": 0.05}), (1500, 10, {}), (600, 4, {"weights": True})],
)
def test_ruling_moves_out_early_changes_no_move(monkeypatch, units, arms, options):
    weights = options.pop("weights", False)
    network, _, _ = random_network(arms, units, 6 / units, weights, "names" if weights else "ignore")
    screened = optimize(network, arms=arms, restarts=4, **options)
    monkeypatch.setattr("netdesign_core.design.kernels.tau_any._FEWEST_ARMS_SCREENED", 99)
    plain = optimize(network, arms=arms, restarts=4, **options)
    assert screened.arms.tolist() == plain.arms.tolist()
    assert [trace.tolist() for trace in screened.traces] == [trace.tolist() for trace in plain.traces]
