"""The methods for real trials, against statsmodels and literal versions."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from statsmodels.stats.multitest import multipletests

from netdesign_core import InputError, Study, analyze, optimize
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.effects.analysis.assignment.randomisation import Permutation, TwoStage
from netdesign_core.effects.intervals.redraw import ByRedrawing, invert
from netdesign_core.effects.trials import Fit, FitDifference
from netdesign_core.runner import Runner
from netdesign_core.text.findings import about_test, headline
from tests.effects.real_trials.villages import (
    IS_HIGH,
    LINKS,
    NETWORK,
    NOISE,
    SEALED,
    SINGLY,
    TWO_STAGE,
    UNITS,
    VILLAGE,
    WHOLE,
    table,
)

EVERYONE = np.ones(300, dtype=bool)
FIGURES = ["estimate", "se", "low", "high", "p"]


def columns_of(arms, links=LINKS):
    return np.column_stack([np.ones(300), links.sum(axis=1), arms, links @ arms])


def total_weights(arms, rows):
    """Literally X(X'X)⁻¹c, with the rows' own mean degree."""
    weights = np.zeros(300)
    weights[rows] = np.array([0, 0, 1, LINKS.sum(axis=1)[rows].mean()]) @ np.linalg.pinv(
        columns_of(arms)[rows]
    )
    return weights


class Listed:
    """A randomisation that gives these draws, in order."""

    def __init__(self, draws):
        self.draws, self.redraws, self.given = draws, len(draws), 0

    def redraw(self, count, _seed):
        self.given += count
        return self.draws[self.given - count : self.given]

    def sample(self, _runner):
        return self.draws[:40]


def fit_on(rows, arms, outcome):
    regression = Regression(NETWORK, 2, rows=rows, contrasts=Regression(NETWORK, 2).effect_contrasts(rows))
    return Fit.to(outcome[None], regression, regression.solve(arms[None]))


def literal_interval(estimate, weights, residuals, redrawn):
    scaled = [each * np.linalg.norm(weights) / np.linalg.norm(each) for each in redrawn]
    result = invert(
        np.array(estimate), np.array(scaled) @ residuals, np.array(scaled) @ weights / (weights @ weights)
    )
    return float(result.low), float(result.high)


def test_a_subgroup_difference_gets_the_interval_of_its_stacked_weights():
    outcome, first = table(SINGLY)["outcome"].to_numpy(), UNITS % 3 == 0
    draws = Permutation(NETWORK, SINGLY.astype(np.int8), EVERYONE).redraw(99, 0)
    both = FitDifference(fit_on(~first, SINGLY, outcome), fit_on(first, SINGLY, outcome))
    (ours,) = ByRedrawing(Listed(draws), 0, Runner())([both])
    residuals = np.zeros(300)
    for rows in (first, ~first):
        residuals[rows] = sm.OLS(outcome[rows], columns_of(SINGLY)[rows]).fit().resid
    weights, *redrawn = (
        total_weights(arms, ~first) - total_weights(arms, first) for arms in (SINGLY, *draws)
    )
    expected = literal_interval(weights @ outcome, weights, residuals, redrawn)
    assert (ours.low[0, 0, 0], ours.high[0, 0, 0]) == pytest.approx(expected)


def two_stages(**more):
    return TwoStage(
        NETWORK, TWO_STAGE.astype(np.int8), EVERYONE, VILLAGE, shares=np.where(IS_HIGH, 0.8, 0.25), **more
    )


def test_two_stage_residuals_are_widened_by_each_groups_leverage():
    outcome, draws = table(TWO_STAGE)["outcome"].to_numpy(), two_stages().redraw(99, 0)
    (ours,) = ByRedrawing(Listed(draws), 0, Runner(), groups=VILLAGE)([fit_on(EVERYONE, TWO_STAGE, outcome)])
    hat = columns_of(TWO_STAGE) @ np.linalg.pinv(columns_of(TWO_STAGE))
    residuals = outcome - hat @ outcome
    for members in np.arange(30)[:, None] == VILLAGE:
        residuals[members] += residuals[members].mean() * ((1 - members @ hat @ members / 10) ** -0.5 - 1)
    weights, *redrawn = (total_weights(arms, EVERYONE) for arms in (TWO_STAGE, *draws))
    expected = literal_interval(weights @ outcome, weights, residuals, redrawn)
    assert (ours.low[0, 0, 0], ours.high[0, 0, 0]) == pytest.approx(expected)


def test_two_stage_draws_keep_each_stratums_saturations_and_round_at_random():
    drawn = two_stages(strata=VILLAGE // 10)
    draws = drawn.redraw(2000, 1)
    counts = draws.reshape(2000, 3, 10, 10).sum(axis=3)
    assert set(counts.ravel()) == {2, 3, 8}
    assert ((counts == 8).sum(axis=2) == IS_HIGH[::10].reshape(3, 10).sum(axis=1)).all()
    assert draws.mean(axis=0) == pytest.approx(drawn.chances(2)[1], abs=0.045)


def test_outsiders_pass_nothing_on_and_get_their_own_spillover():
    inside = UNITS % 3 > 0
    arms, links = SINGLY * inside, LINKS * inside
    frame = table(arms, eligible=np.where(inside, "yes", "no"))
    analysis = analyze(NETWORK, frame, eligible="eligible", exposure="count", errors="hc3")
    degrees, outcome = links.sum(axis=1), frame["outcome"].to_numpy()
    within = sm.OLS(outcome[inside], columns_of(arms, links)[inside]).fit().params
    beyond = sm.OLS(outcome[~inside], columns_of(arms, links)[~inside][:, [0, 1, 3]]).fit(cov_type="HC3")
    assert analysis.effects["estimate"][1:].tolist() == pytest.approx(
        [within[2], within[3] * degrees[inside].mean()]
    )
    expected = np.array([beyond.params[2], beyond.bse[2]]) * degrees[~inside].mean()
    assert analysis.outsiders[["estimate", "se"]].to_numpy()[0] == pytest.approx(expected)


def test_several_outcomes_are_as_each_alone_with_holms_p_and_standardised_effects():
    frame = table(
        SINGLY,
        **{"b, c": np.where(UNITS % 7, 0.3 * SINGLY + NOISE[::-1], np.nan), "d": NOISE[UNITS * 7 % 300]},
    )
    together = analyze(NETWORK, frame, outcome="outcome,b, c,d", design="complete").effects
    for name in ("outcome", "b, c", "d"):
        own, alone = together[together["outcome"] == name], analyze(NETWORK, frame, outcome=name).effects
        assert own[FIGURES].to_numpy() == pytest.approx(alone[FIGURES].to_numpy())
        assert own["standardised"].to_numpy() == pytest.approx(
            own["estimate"].to_numpy() / frame[name][SINGLY == 0].std()
        )
    for _, own in together.groupby("estimand"):
        assert own["p_adjusted"].tolist() == pytest.approx(multipletests(own["p"], method="holm")[1])


def test_many_outcomes_get_enough_draws_for_an_adjusted_p_to_be_small():
    many = {f"y{number}": 5 * SINGLY + np.roll(NOISE, number) for number in range(60)}
    analysis = analyze(NETWORK, table(SINGLY, **many), outcome=list(many))
    assert (analysis.difference["p_adjusted"] < 0.05).all()


def test_subgroups_have_their_own_mean_degree_and_leave_blanks_out():
    frame = table(SINGLY, age=np.take(["10", "9", ""], UNITS % 3))
    rows = analyze(NETWORK, frame, by="age", exposure="count").subgroups.query("estimand == 'tte'")
    nine, ten = (total_weights(SINGLY, place == UNITS % 3) @ frame["outcome"] for place in (1, 0))
    assert list(zip(rows["group"], rows["versus"].fillna(""), strict=True)) == [
        ("9", ""),
        ("10", ""),
        ("10", "9"),
    ]
    assert rows["estimate"].tolist() == pytest.approx([nine, ten, ten - nine])


def test_the_complier_effect_is_two_stage_least_squares_and_is_withheld_when_weak():
    took = SINGLY * (NOISE > -0.3)
    frame = table(SINGLY, took=took, rarely=SINGLY * (UNITS < 8)).assign(outcome=3 * took + NOISE)
    direct, difference = analyze(NETWORK, frame, take_up="took", exposure="count").compliers.to_dict(
        "records"
    )
    instruments = columns_of(SINGLY)
    regressors = np.column_stack([instruments[:, :2], took, instruments[:, 3]])
    assert direct["estimate"] == pytest.approx(
        np.linalg.solve(instruments.T @ regressors, instruments.T @ frame["outcome"])[2]
    )
    assert difference["low"] < 3 < difference["high"] and not difference["rough"]
    assert analyze(NETWORK, frame, take_up="rarely").compliers["estimate"].isna().all()


@pytest.mark.parametrize("option", ["covariates", "by"])
def test_take_up_is_refused_as_a_covariate_or_a_subgroup(option):
    with pytest.raises(InputError, match="before the trial"):
        analyze(NETWORK, table(SINGLY, took=SINGLY * (NOISE > 0)), take_up="took", **{option: "took"})


def test_a_cluster_trial_adjusts_for_strata_and_covariates_and_for_nothing_else():
    frame = table(WHOLE, SEALED, village=VILLAGE, region=VILLAGE // 10, age=NOISE[::-1])
    total = analyze(SEALED, frame, cluster="village", strata=["region"], covariates=["age"]).effects[
        "estimate"
    ][0]
    columns = np.column_stack([WHOLE, frame["age"], pd.get_dummies(frame["region"])]).astype(float)
    assert total == pytest.approx(sm.OLS(frame["outcome"].to_numpy(), columns).fit().params[0])
    assert (
        analyze(NETWORK, table(WHOLE, village=VILLAGE), cluster="village").effects["estimate"].notna().all()
    )


def test_the_headline_leads_with_the_planned_effect_and_says_when_only_the_difference_is_clear():
    design = optimize(NETWORK, method="complete", goal="aie")
    assert headline(Study(design).analyze(table(design.arms))).startswith("Treating everyone else raises")
    weak = analyze(
        NETWORK, table(SINGLY).assign(score=0.4 * SINGLY + NOISE[::-1]), outcome="score", design="complete"
    )
    assert weak.effects["p"][0] > 0.05 >= weak.difference["p"][0]
    assert all(
        words in headline(weak) for words in ('"score"', "not statistically significant", "did something")
    )


def test_a_test_and_an_interval_that_disagree_say_which_to_trust():
    analysis = analyze(NETWORK, table(SINGLY), design="complete")
    assert "Trust" not in about_test(analysis)
    assert "Trust the interval" in about_test(replace(analysis, test=replace(analysis.test, p_value=0.3)))
    assert "Trust the test" in about_test(replace(analysis, effects=analysis.effects.assign(low=-1.0)))
