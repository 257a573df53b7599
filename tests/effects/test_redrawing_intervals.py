import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import placebo
from netdesign_core import OutcomeModel, analyze, compare, generate, load_sample, optimize, simulate
from netdesign_core.design.criteria.effective_clusters import count_clusters, unit_weights
from netdesign_core.design.criteria.precision import ESTIMANDS, Exposed
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.effects.analysis.assignment.randomisation import Permutation
from netdesign_core.effects.intervals.clustered import ByClusters
from netdesign_core.effects.intervals.redraw import ByRedrawing
from netdesign_core.effects.intervals.replicates import ByReplicates
from netdesign_core.effects.trials import Fit, Trials
from netdesign_core.runner import Runner
from tests import reference
from tests.graphs import random_network
from tests.release import observe


@dataclass
class Listed:
    """Hands out these draws in turn."""

    draws: np.ndarray
    used: int = 0

    @property
    def redraws(self):
        return len(self.draws)

    def redraw(self, count, _seed):
        self.used += count
        return self.draws[self.used - count : self.used]

    def sample(self, _runner):
        return self.draws


def fitted(regression, arms, outcomes, first=0):
    exposed = Exposed.of(regression.network, arms, regression.n_arms)
    return Fit.of(Trials(regression, exposed, outcomes, first=first), regression.exposure)


def table_of(design, outcome):
    return design.to_frame().assign(outcome=outcome)


@settings(max_examples=12)
@given(
    seed=st.integers(0, 10**6),
    n_arms=st.integers(2, 3),
    exposure=st.sampled_from(["count", "share", "both"]),
    weights=st.booleans(),
    direction=st.sampled_from(["ignore", "names"]),
)
def test_the_closed_form_is_the_test_inverted_by_brute_force(seed, n_arms, exposure, weights, direction):
    network, influence, _ = random_network(seed, 90, 0.06, weights, direction)
    rng = np.random.default_rng(seed)
    arms, *draws = (rng.permutation(90).astype(np.int8) % n_arms for _ in range(80))
    draws[0] = arms  # A repeat rejects nothing.
    (outcomes, age), strata, rows = rng.normal(size=(2, 90)), np.arange(90) % 3, rng.random(90) > 0.1
    regression = Regression(network, n_arms, exposure, rows, age[None], strata)
    (ours,) = ByRedrawing(Listed(np.array(draws)), 0, Runner())(
        [fitted(regression, arms[None], outcomes[None])]
    )

    def solved(assignment):
        matrix, contrasts = reference.design_matrix(influence, assignment, n_arms, exposure)
        matrix = np.column_stack([matrix, age, strata == 1, strata == 2])[rows]
        inverse = np.linalg.pinv(matrix)
        return matrix @ inverse, {
            key: np.append(each, [0, 0, 0]) @ inverse for key, each in contrasts.items()
        }

    (hat, real), others, y = solved(arms), [solved(each)[1] for each in draws], outcomes[rows]
    for (estimand, arm), w in real.items():
        scaled = np.array(
            [each[estimand, arm] / np.linalg.norm(each[estimand, arm]) for each in others]
        ) * np.linalg.norm(w)

        def p(theta, w=w, scaled=scaled):
            # The outcomes with that effect taken out: the residuals of the fit that is held to it.
            held = y - hat @ y + (w @ y - theta) * w / (w @ w)
            return (1 + np.sum(np.abs(scaled @ held) >= abs(w @ held) - 1e-11)) / 80

        place = 0, list(ESTIMANDS).index(estimand), arm - 1
        low, high = ours.low[place], ours.high[place]
        assert min(p(theta) for theta in np.linspace(low + 1e-7, high - 1e-7, 25)) > 0.05
        assert max(p(theta) for step in (1e-7, 0.1, 100) for theta in (low - step, high + step)) <= 0.05
        assert (ours.values[place], ours.p[place]) == pytest.approx((w @ y, p(0)))
        assert ours.standard_errors[place] == pytest.approx(np.sqrt(np.mean((scaled @ (y - hat @ y)) ** 2)))


def test_a_simulated_trial_gets_the_interval_that_its_analysis_would():
    network = load_sample("geometric")
    draws = compare(network, designs=["cluster"], arms=3, replicates=60).draws["cluster"]
    regression, outcomes = Regression(network, 3, "both"), np.random.default_rng(0).normal(size=(2, 250))
    simulated = ByReplicates.for_replicates(draws, regression, Runner())
    (ours,) = simulated([fitted(regression, draws.arms[7:9], outcomes, first=7)])
    real = ByRedrawing(Listed(np.delete(draws.arms, 8, axis=0)), 0, Runner())
    (theirs,) = real([fitted(regression, draws.arms[8:9], outcomes[1:])])
    assert np.array([ours.low[1], ours.high[1]]) == pytest.approx(
        np.array([theirs.low[0], theirs.high[0]]), abs=1e-4
    )


def test_cluster_errors_follow_their_formula():
    network, influence, _ = random_network(3, 90, 0.06)
    rng = np.random.default_rng(0)
    arms, outcomes, clusters = rng.permutation(90) % 2, rng.normal(size=90), rng.integers(9, size=90)
    (ours,) = ByClusters(clusters)([fitted(Regression(network, 2), arms[None], outcomes[None])])
    matrix, contrasts = reference.design_matrix(influence, arms, 2, "count")
    theirs, w = sm.OLS(outcomes, matrix).fit(), contrasts["tte", 1] @ np.linalg.pinv(matrix)
    sums = np.bincount(clusters, w * theirs.resid / (1 - theirs.get_influence().hat_matrix_diag))
    loads = np.bincount(clusters, w**2)
    freedom = loads.sum() ** 2 / (loads**2).sum() - 1
    assert ours.standard_errors[0, 0, 0] ** 2 == pytest.approx((1 + 1 / freedom) * (sums**2).sum())


@pytest.mark.parametrize("groups", [2, 6, 20])
def test_permuting_k_equal_groups_is_worth_k_less_one_coins(groups):
    network, clusters = generate("erdos_renyi", n=120, p=0.05), np.arange(120) % groups
    draws = Permutation(network, (clusters % 2).astype(np.int8), np.ones(120, bool), clusters).redraw(300, 0)
    assert count_clusters(unit_weights(Regression(network, 2, None), draws))[1, 0] == pytest.approx(
        groups - 1, rel=0.1
    )


def test_a_permutation_keeps_its_clusters_strata_and_pins():
    network, units = load_sample("geometric"), np.arange(250)
    clusters, strata, movable = units // 5, units // 50, units % 25 > 0
    arms = np.where(movable, clusters % 10 <= strata, 1).astype(np.int8)
    drawn = Permutation(network, arms, movable, clusters, strata)
    draws = drawn.redraw(2000, 0)
    assert draws[:, ~movable].all()
    assert np.array_equal(draws[:, 1::5], draws[:, 4::5])
    assert (draws[:, 1::5].reshape(-1, 5, 10).sum(axis=2) == [1, 2, 3, 4, 5]).all()
    assert draws.mean(axis=0) == pytest.approx(drawn.chances(2)[1], abs=0.05)


@pytest.mark.parametrize("name", observe.ANALYSES)
def test_hc3_gives_the_released_figures(name):
    released = json.loads((Path(observe.__file__).with_name("hc3.json")).read_text())[name]
    table = observe.analysis(**observe.ANALYSES[name], errors="hc3").by_exposure
    assert table[list(released)].to_numpy() == pytest.approx(pd.DataFrame(released).to_numpy())


def test_a_search_that_always_finds_one_split_gets_an_estimate_a_reason_and_no_interval():
    network = load_sample("geometric")
    design = optimize(network, goal="tte")
    effects = analyze(network, table_of(design, np.arange(250) % 7), design=design).effects
    assert effects["estimate"].notna().all()
    assert effects[["se", "low", "high", "p"]].isna().all(axis=None)
    assert effects["reason"].str.contains("number of clusters is only 1,").all()
    table = simulate(network, goal="tte", estimators=["regression"], replicates=20)
    assert table.table["coverage"].isna().all() and "no confidence interval" in table.notes[0]


@pytest.mark.parametrize("method", ["exchange", "complete", "bernoulli", "rerandomize", "cluster"])
@pytest.mark.parametrize("options", [{}, {"arms": 3, "pins": {"u1": 2}}])
def test_every_design_is_redrawn_with_weights_and_directions_too(method, options):
    network, influence, _ = random_network(2, 200, 0.012, weights=True, direction="names")
    design = optimize(network, method=method, restarts=2, acceptance=0.5, **options)
    outcome = (
        3 * (design.arms == 1) + influence @ (design.arms == 1) + np.random.default_rng(0).normal(0, 0.1, 200)
    )
    analysis = analyze(network, table_of(design, outcome)[::-1], design=design)
    direct = analysis.effects.query("estimand == 'ate' and arm == 1").iloc[0]
    assert (analysis.errors, analysis.rough) == ("redraw", method == "exchange")
    assert 2.8 < direct["low"] < direct["estimate"] < direct["high"] < 3.2
    assert direct["p"] == 0.001


def test_intervals_follow_from_the_seed_whatever_the_threads(monkeypatch):
    design = optimize(load_sample("geometric"), method="complete")
    ends = []
    for threads, seed in (("1", 5), ("3", 5), ("3", 6)):
        monkeypatch.setenv("NETDESIGN_THREADS", threads)
        ends.append(
            analyze(design.network, table_of(design, np.arange(250) % 7), design=design, seed=seed)
            .effects["low"]
            .tolist()
        )
    assert ends[0] == ends[1] != ends[2]


def test_simulated_coverage_holds_when_neighbours_are_alike():
    options = {"method": "cluster", "estimators": ["regression_both_no_baseline"], "replicates": 400}
    table = simulate(load_sample("geometric"), model=OutcomeModel(similarity=0.9), **options).table
    assert table["coverage"].between(0.91, 0.98).all()


@pytest.mark.slow
def test_placebo_trials_on_real_outcomes_raise_few_false_positives_where_hc3_raises_many(
    shared_data, monkeypatch
):
    monkeypatch.setenv("PLACEBO_NETWORKS", "korea")
    monkeypatch.setattr("netdesign_core.effects.analysis.assignment.randomisation.REDRAWS", 99)
    (case,) = placebo.cases(shared_data)
    ours, released = (
        placebo.summary(placebo.trials(case, 160, {"method": "complete"}, errors=errors))
        for errors in ("redraw", "hc3")
    )
    assert ours["false_positives"].between(0.01, 0.1).all()
    assert released.loc["tte", "false_positives"] > 0.1
