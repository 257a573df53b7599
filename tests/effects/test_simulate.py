import numpy as np
import pytest

from netdesign_core import InputError, OutcomeModel, compare, generate, simulate
from netdesign_core.design.criteria.precision import Exposed
from netdesign_core.design.criteria.tau import edges_between
from netdesign_core.effects.outcomes import draw_outcomes
from netdesign_core.effects.simulation.paper import bias_table
from netdesign_core.effects.simulation.sensitivity import hide_links, sensitivity_analysis
from netdesign_core.effects.simulation.simulate import run_trials
from netdesign_core.network.samples import PAPER_NETWORKS, load_sample
from netdesign_core.runner import Runner
from tests.graphs import random_network

NO_NOISE = {"baseline_variance": 0, "direct_variance": 0, "spillover_variance": 0, "noise_variance": 0}


def test_the_papers_bias_table_is_reproduced():
    table = bias_table(Runner())
    blows_up = table["paper_se"] > 50
    assert blows_up.sum() == 2
    assert (table["se"][blows_up] > 50).all()
    assert (table["gap_in_se"][~blows_up].abs() < 4).all()
    assert (table["defined_bias"].abs() < 4 * table["defined_se"]).all()


def test_the_tables_direct_effect_is_off_by_the_spillover_among_the_treated():
    network = load_sample("geometric")
    comparison = compare(network, designs=["published"], replicates=5)
    arms = comparison.draws["published"].arms
    errors = run_trials(network, comparison, OutcomeModel(**NO_NOISE), Runner()).deviations_of(
        "published", "published_table", "ate"
    )
    assert errors == pytest.approx(5 * 2 * edges_between(network, arms, 2)[:, 1, 1] / arms.sum(axis=1))


@pytest.mark.parametrize("shape", ["count", "share", "threshold", "saturating"])
def test_outcomes_and_truth_follow_each_shape(shape):
    network, linked, _ = random_network(1, 30, 0.12)
    degrees, arms = linked.sum(axis=1), np.arange(30) % 3

    def dose(treated):
        count, mean = linked @ treated, degrees.mean()
        share = mean * count / np.maximum(degrees, 1)
        return {
            "count": count,
            "share": share,
            "threshold": mean * (count > degrees / 2),
            "saturating": mean * (1 - 0.5**count),
        }[shape]

    model = OutcomeModel(direct=(2, 3), spillover=(5, -1), shape=shape, **NO_NOISE)
    drawn = draw_outcomes(Exposed.of(network, arms[None], 3), model, np.random.default_rng(0))
    assert drawn.values[0] == pytest.approx(
        1 + 2 * (arms == 1) + 3 * (arms == 2) + 5 * dose(arms == 1) - dose(arms == 2)
    )
    spillover = dose(np.ones(30)).mean() * np.array([5, -1])
    assert drawn.truth[0] == pytest.approx(np.array([np.add(spillover, (2, 3)), (2, 3), spillover]))


def test_drawing_sums_matches_drawing_one_spillover_a_link():
    network, influence, _ = random_network(4, 8, 0.5, weights=True, direction="names")
    arms, rng = np.arange(8) % 2, np.random.default_rng(0)
    model = OutcomeModel(**NO_NOISE | {"spillover_variance": 4})
    drawn = draw_outcomes(Exposed.of(network, np.tile(arms, (40_000, 1)), 2), model, rng)
    per_link = rng.normal(5, 2, (40_000, 8, 8)) * influence
    literal = np.column_stack([per_link @ arms, per_link.sum(axis=2).mean(axis=1)])
    assert np.cov(np.column_stack([drawn.values, drawn.truth[:, 2]]).T) == pytest.approx(
        np.cov(literal.T), rel=0.06, abs=0.3
    )


def test_similar_neighbours_are_correlated_with_the_variance_unchanged():
    network = load_sample("geometric")
    exposed = Exposed.of(network, np.zeros((2000, 250), np.int8), 2)
    values = draw_outcomes(exposed, OutcomeModel(similarity=0.5), np.random.default_rng(0)).values
    assert values.var() == pytest.approx(1.25, rel=0.03)
    assert 0.25 < np.corrcoef(values.T)[network.sources, network.targets].mean() < 0.5


@pytest.mark.parametrize("name", PAPER_NETWORKS)
def test_regression_is_unbiased_and_its_intervals_cover(name):
    designs = ["complete", "published", "aimed"]
    table = simulate(load_sample(name), designs=designs, estimators=["regression"], replicates=300).table
    assert (table["bias"].abs() < 4 * table["se"]).all()
    # The aimed design is mostly one split and its mirror image, which gets no interval.
    coverage = table.set_index("design")["coverage"]
    assert coverage["complete"].between(0.9, 0.99).all()
    assert coverage.dropna().between(0.88, 0.995).all()


def test_estimators_for_two_arms_alone_are_refused_with_three():
    with pytest.raises(InputError, match="is for two arms"):
        simulate(load_sample("karate"), arms=3, estimators=["published"], replicates=3)


def test_three_arms_each_get_their_own_effects():
    model = OutcomeModel(direct=(1, 4), spillover=(2, 0))
    result = simulate(load_sample("erdos_renyi"), arms=3, method="complete", model=model)
    rows = result.table.query("estimator == 'regression'")
    assert rows["truth"].tolist() == pytest.approx([1 + 2 * 4.664, 4, 1, 4, 2 * 4.664, 0], abs=0.03)
    assert (rows["bias"].abs() < 4 * rows["se"]).all()
    assert "published" not in set(result.table["estimator"])
    assert "two arms" in result.notes[0]
    with pytest.raises(InputError, match="2 direct effects for 1"):
        simulate(load_sample("karate"), model=model)


def test_patches_hold_when_effects_grow_with_degree_and_under_realistic_noise():
    network = generate("geometric", n=600, radius=0.06)
    comparison = compare(network, designs=["patches"], replicates=200)
    table = sensitivity_analysis(network, comparison, OutcomeModel(), Runner())
    rows = table.query("estimator == 'regression_both'").set_index(["scenario", "estimand"])
    assert rows.loc[["degree", "realistic"], "coverage"].between(0.9, 0.99).all()
    assert rows.loc[("realistic", "tte"), "rmse"] > 1.15 * rows.loc[("count", "tte"), "rmse"]


def test_the_stress_test_shows_where_regression_fails():
    network = load_sample("blocks_balanced")
    table = sensitivity_analysis(network, compare(network, designs=["complete"]), OutcomeModel(), Runner())
    rows = table.query(
        "estimand == 'tte' and design == 'complete' and estimator == 'regression_both'"
    ).set_index("scenario")
    assert (rows.loc[["count", "share"], "coverage"] > 0.85).all()
    assert (rows.loc[["threshold", "saturating"], "coverage"] < 0.2).all()
    assert rows.loc["missing", "bias"] == pytest.approx(-0.2 * 5 * 2 * 2137 / 250, rel=0.15)
    assert hide_links(network, 0.2, np.random.default_rng(0)).n_edges == 2137 - 427
