"""The one regression, on several outcomes and with other contrasts than the three effects."""

from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm

from netdesign_core.design.criteria.precision import ESTIMANDS, Exposed
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.effects.intervals.clustered import ByClusters
from netdesign_core.effects.intervals.hc3 import hc3
from netdesign_core.effects.intervals.redraw import ByRedrawing
from netdesign_core.effects.trials import Fit, Trials
from netdesign_core.runner import Runner
from tests import reference
from tests.graphs import random_network

N = 120
NETWORK, INFLUENCE, _ = random_network(5, N, 0.05)
RNG = np.random.default_rng(0)
OUTCOMES, AGE, GROUPS = RNG.normal(size=(3, N)), RNG.normal(size=N), np.arange(N) % 4
ARMS = RNG.permutation(N).astype(np.int8) % 3


class Shuffled:
    redraws = 59

    def __init__(self):
        self.drawn = 0

    def redraw(self, count, seed):
        self.drawn += count
        return np.random.default_rng(seed).permuted(np.tile(ARMS, (count, 1)), axis=1)

    def sample(self, _runner):
        return Shuffled().redraw(30, 0)


def fit(regression, outcomes, arms=ARMS):
    exposed = Exposed.of(NETWORK, arms[None], regression.n_arms)
    return Fit.of(Trials(regression, exposed, np.atleast_2d(outcomes)), regression.exposure)


def test_several_outcomes_share_one_factorisation_and_agree_with_statsmodels():
    rows = np.arange(N) % 7 > 0
    fitted = fit(Regression(NETWORK, 3, "both", rows, AGE[None]), np.where(rows, OUTCOMES, np.nan))
    (ours,) = hc3([fitted])
    assert len(fitted.solved.whitening) == 1
    matrix, contrasts = reference.design_matrix(INFLUENCE, ARMS, 3, "both")
    for index, outcome in enumerate(OUTCOMES):
        theirs = sm.OLS(outcome[rows], np.column_stack([matrix, AGE])[rows]).fit(cov_type="HC3")
        for (estimand, arm), contrast in contrasts.items():
            test, place = theirs.t_test([*contrast, 0]), (index, list(ESTIMANDS).index(estimand), arm - 1)
            assert ours.values[place] == pytest.approx(test.effect.item())
            assert ours.standard_errors[place] == pytest.approx(test.sd.item())


@pytest.mark.parametrize("interval", [ByRedrawing(Shuffled(), 1, Runner()), ByClusters(np.arange(N) // 8)])
def test_outcomes_fitted_together_get_the_intervals_that_they_would_alone(interval):
    regression = Regression(NETWORK, 3, "both", strata=GROUPS)
    (together,) = interval([fit(regression, OUTCOMES)])
    for index, outcome in enumerate(OUTCOMES):
        (alone,) = interval([fit(regression, outcome)])
        for part in ("low", "high", "p"):
            assert getattr(together, part)[index] == pytest.approx(getattr(alone, part)[0])


def test_outcomes_with_different_missing_rows_share_one_set_of_redraws():
    fits = [fit(Regression(NETWORK, 3, rows=np.arange(N) % k > 0), OUTCOMES[0]) for k in (5, 9)]
    _, second = ByRedrawing(design := Shuffled(), 1, Runner())(fits)
    (alone,) = ByRedrawing(Shuffled(), 1, Runner())(fits[1:])
    assert design.drawn == 59
    assert second.low == pytest.approx(alone.low)


def test_any_contrast_of_cells_within_strata_agrees_with_statsmodels():
    contrasts = np.array([[[-1, 1]], [[0.5, 0.5]]])
    ours = fit(Regression(NETWORK, 3, None, None, AGE[None], GROUPS, contrasts=contrasts), OUTCOMES[0])
    matrix = np.column_stack([ARMS == 1, ARMS == 2, AGE, *(group == GROUPS for group in range(4))])
    theirs = sm.OLS(OUTCOMES[0], matrix).fit()
    assert ours.values[0] == pytest.approx(contrasts @ theirs.params[:2])
    assert ours.solved.variances[0, 0, 0] == pytest.approx(
        theirs.t_test(np.eye(7)[1] - np.eye(7)[0]).sd.item() ** 2 / theirs.scale
    )


def test_an_interacted_regression_stacks_the_weights_of_two_subgroups():
    older, arms, plain = AGE > 0, ARMS % 2, Regression(NETWORK, 2)
    first, second = plain.effect_contrasts(~older), plain.effect_contrasts(older)
    stacked = replace(
        plain,
        strata=older.astype(int),
        covariates=(NETWORK.degrees * older)[None],
        more_columns=lambda exposed: np.concatenate([exposed.treated, exposed.count], axis=1) * older,
        contrasts=np.concatenate([second - first, second], axis=2),
    )
    weights, degrees = np.zeros(N), INFLUENCE.sum(axis=1)
    for sign, rows in ((-1, ~older), (1, older)):
        matrix = np.column_stack([np.ones(N), degrees, arms, INFLUENCE @ arms])[rows]
        inverse = sm.OLS(OUTCOMES[0, rows], matrix).fit().model.pinv_wexog
        weights[rows] = sign * np.array([0, 0, 1, degrees[rows].mean()]) @ inverse
    ours = fit(stacked, OUTCOMES, arms)
    assert ours.solved.weights[0, 0, 0] == pytest.approx(weights)
    (interval,) = ByRedrawing(Shuffled(), 1, Runner())([ours])
    assert (interval.low[:, 0, 0] < OUTCOMES @ weights).all()
    assert (interval.high[:, 0, 0] > OUTCOMES @ weights).all()
