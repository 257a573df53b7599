import itertools
import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from netdesign_core import InputError, optimize, read_network
from netdesign_core.design.methods import METHODS
from netdesign_core.network.samples import SAMPLES, load_sample
from tests import reference
from tests.graphs import random_network


@pytest.mark.parametrize("goal", ["tau", "tte", "ate", "aie"])
@pytest.mark.parametrize(("n", "n_arms"), [(9, 2), (7, 3)])
@pytest.mark.parametrize("constrained", [False, True])
def test_exact_search_and_annealing_equal_plain_enumeration(goal, n, n_arms, constrained):
    network, influence, edges = random_network(n + constrained, n, 0.4, weights=constrained)
    options = {"balance": 0, "pins": {"u2": 1}} if constrained else {"balance": None}
    allowed = [list(arms) for arms in itertools.product(range(n_arms), repeat=n) if len(set(arms)) == n_arms]
    if constrained:
        allowed = [arms for arms in allowed if arms[2] == 1 and np.ptp(np.bincount(arms)) <= 1]

    def value(arms):
        return (
            reference.tau(edges, arms, n_arms)
            if goal == "tau"
            else 1 / reference.variance(influence, arms, n_arms, goal)
        )

    best = max(map(value, allowed))
    for method in ("exact", "anneal"):
        design = optimize(network, goal=goal, method=method, arms=n_arms, **options)
        assert value(design.arms.tolist()) == pytest.approx(best)
        assert design.proven_best == (method == "exact")


@pytest.mark.parametrize("method", ["exact", "anneal"])
def test_parkers_published_optima_are_found(shared_data, method):
    network = read_network(shared_data / "networks" / "parker_example_1.csv")
    direct, spillover = (optimize(network, goal=goal, method=method, balance=None) for goal in ("ate", "aie"))
    assert direct.variances["ate"] == pytest.approx(0.4186047, abs=1e-7)
    assert spillover.variances["aie"] / 1.2**2 == pytest.approx(0.2369146, abs=1e-7)


@pytest.mark.parametrize(("n", "n_arms"), [(24, 2), (14, 3)])
def test_exact_search_reaches_its_promised_sizes(n, n_arms):
    graph = nx.gnp_random_graph(n, 0.25, seed=1)
    exact = optimize(graph, method="exact", arms=n_arms)
    assert exact.log_tau == pytest.approx(optimize(graph, method="anneal", balance=None, arms=n_arms).log_tau)


def test_exact_search_refuses_past_its_reach_and_names_the_alternative():
    with pytest.raises(InputError, match="annealing"):
        optimize(nx.karate_club_graph(), method="exact")


def test_exact_search_draws_among_equally_good_designs():
    found = {
        tuple(optimize(nx.complete_graph(4), method="exact", balance=0, seed=seed).arms) for seed in range(60)
    }
    assert len(found) == math.comb(4, 2)


@pytest.mark.slow
def test_annealing_comes_close_to_the_best_known_designs(shared_data):
    for row in (
        pd.read_csv(shared_data / "best_known.csv")
        .query("network in @SAMPLES", local_dict={"SAMPLES": list(SAMPLES)})
        .itertuples()
    ):
        balance = None if np.isnan(row.balance) else row.balance
        design = optimize(
            load_sample(row.network), method="anneal", goal=row.goal, arms=row.arms, balance=balance
        )
        assert (
            design.log_tau > row.value - 0.01
            if row.goal == "tau"
            else design.variances[row.goal] < row.value * 1.03
        )


def test_annealing_finds_the_lopsided_peak_and_says_so():
    design = optimize(load_sample("geometric"), method="anneal", balance=None)
    assert sorted(design.sizes) == [46, 204]
    assert "lopsided" in design.notes[0]


@settings(max_examples=200)
@given(
    seed=st.integers(0, 10**6),
    n=st.sampled_from([9, 10, 31, 80]),
    method=st.sampled_from(["exchange", "anneal", "exact"]),
    goal=st.sampled_from(["tau", "ate"]),
    parts=st.lists(st.integers(1, 4), min_size=2, max_size=3),
    tolerance=st.sampled_from(["0", "0.05", "0.3"]),
    pinned=st.dictionaries(st.integers(0, 8), st.integers(0, 1), max_size=6),
)
def test_constraints_hold_or_are_refused_only_when_impossible(
    seed, n, method, goal, parts, tolerance, pinned
):
    n = min(n, 10) if method == "exact" else n
    network, _, _ = random_network(seed, n, 0.3)
    ideal, slack = [Fraction(n * part, sum(parts)) for part in parts], Fraction(tolerance)
    pins = [list(pinned.values()).count(arm) for arm in range(len(parts))]
    low = [max(math.floor((1 - slack) * size), 1, count) for size, count in zip(ideal, pins, strict=True)]
    high = [math.ceil((1 + slack) * size) for size in ideal]
    options = {
        "method": method,
        "goal": goal,
        "arms": len(parts),
        "seed": seed,
        "effort": 0.01,
        "restarts": 3,
    }
    options |= {"balance": float(slack), "shares": [part / sum(parts) for part in parts]}
    options["pins"] = {f"u{unit}": arm for unit, arm in pinned.items()}

    if sum(low) > n or any(np.greater(low, high)):
        with pytest.raises(InputError, match=r"fixed|shares"):
            optimize(network, **options)
        return
    design = optimize(network, **options)
    assert all(least <= size <= most for least, size, most in zip(low, design.sizes, high, strict=True))
    assert all(design.arms[unit] == arm for unit, arm in pinned.items())


def test_the_exchange_swaps_when_exact_sizes_block_every_move():
    network = load_sample("erdos_renyi")
    assert optimize(network, balance=0).log_tau > optimize(network).log_tau - 0.05


AWKWARD = {
    "star": nx.star_graph(11),
    "complete": nx.complete_graph(12),
    "ring": nx.cycle_graph(12),
    "isolated": nx.disjoint_union(nx.path_graph(2), nx.empty_graph(10)),
    "pair": nx.path_graph(2),
}


@pytest.mark.parametrize("name", AWKWARD)
@pytest.mark.parametrize("method", METHODS)
def test_awkward_graphs_give_a_design_or_a_reason(name, method):
    for goal, n_arms in itertools.product(["tau", "tte", "ate", "aie"], [2, 3]):
        try:
            design = optimize(AWKWARD[name], method=method, goal=goal, arms=n_arms, effort=0.01)
        except InputError as error:
            assert name != "ring"
            assert any(cause in str(error) for cause in ("told apart", "too few"))
        else:
            assert min(design.sizes) > 0
            assert math.isfinite(design.log_tau)
            assert not np.isnan(list(design.variances.values())).any()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"arms": 6}, "too few for 6 arms"),
        ({"arms": 11}, "from 2 to 10"),
        ({"shares": [0.5, 0.2]}, "add up to 70%"),
        ({"shares": [0.5, 0.5], "balance": None}, "tolerance"),
        ({"pins": {"z": 0}}, '"z" is not in'),
        ({"pins": {"a": 2}}, "from 0 to 1"),
        ({"seed": -1}, "seed"),
        ({"balance": math.nan}, "tolerance"),
        ({"goal": "best"}, "one of tau"),
    ],
)
def test_bad_options_are_named(options, cause):
    with pytest.raises(InputError, match=cause):
        optimize(load_sample("worked_example"), **options)


def test_a_design_says_when_its_labels_could_not_be_shuffled():
    network = load_sample("karate")
    assert "could not be randomised" in optimize(network, shares=[0.8, 0.2]).notes[0]
    assert not any("could not be randomised" in note for note in optimize(network, balance=0).notes)
