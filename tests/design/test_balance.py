import numpy as np
import pandas as pd
import pytest

import netdesign_core as nd
from tests.design.rings import counts, ring

RNG = np.random.default_rng(0)
SCORE, KIND, SCHOOL = (
    RNG.normal(50, 10, 120).round(1),
    RNG.choice(list("abc"), 120),
    np.repeat(list("xyz"), 40),
)
NETWORK = ring(score=SCORE, kind=KIND, school=SCHOOL, room=np.arange(120) // 4)


def mahalanobis(draws):
    values = np.column_stack([SCORE, KIND == "a", KIND == "b"]).astype(float)
    gaps = np.array([values[arms == 1].mean(axis=0) - values[arms == 0].mean(axis=0) for arms in draws])
    sizes = draws.sum(axis=1)
    return np.einsum("bi,ij,bj->b", gaps, np.linalg.inv(np.cov(values.T)), gaps) * sizes * (120 - sizes)


@pytest.mark.parametrize(
    "options",
    [
        {"method": "complete"},
        {"method": "bernoulli"},
        {"method": "cluster"},
        {"method": "cluster", "clusters": "room"},
        {"method": "patches", "patch_size": 4, "pairing": "unpaired"},
    ],
)
def test_balanced_draws_are_the_lowest_tenth_of_the_designs_own(options):
    plain = mahalanobis(nd.optimize(NETWORK, **options).redraw(1500, 0))
    design = nd.optimize(NETWORK, covariates=["score", "kind"], **options)
    balanced = mahalanobis(np.vstack([design.arms, design.redraw(100, 0)]))
    assert 0.06 < (plain <= balanced.max()).mean() < 0.14


@pytest.mark.parametrize("method", ["complete", "rerandomize", "patches"])
def test_balancing_keeps_each_stratum_at_its_share(method):
    design = nd.optimize(NETWORK, method=method, shares=[0.7, 0.3], strata="school", covariates="score")
    draws = np.vstack([design.arms, design.redraw(50, 0)])
    assert (counts(draws, SCHOOL, 2)[..., 1] == 12).all()
    assert max(abs(SCORE[arms == 1].mean() - SCORE[arms == 0].mean()) for arms in draws) < 2.5


def test_the_reported_range_of_chances_is_what_many_redraws_show():
    options = {"method": "cluster", "clusters": "room", "shares": [0.7, 0.3], "covariates": "x"}
    design = nd.optimize(ring(x=[50] * 4 + list(RNG.normal(size=76)), room=np.arange(80) // 4), **options)
    found = design.redraw(5000, 9).mean(axis=0)
    assert found[0] < 0.05
    assert design.chances[1] == pytest.approx(found, abs=0.06)
    low, high = design.chances[1].min(), design.chances[1].max()
    assert any(f"from {low:.0%} to {high:.0%}" in note for note in design.notes)


def test_a_blank_counts_as_average_and_is_reported():
    blanks, filled = SCORE.astype(str), SCORE.copy()
    blanks[:30], filled[:30] = "", SCORE[30:].mean()
    with_blanks, with_means = (
        nd.optimize(ring(score=column), method="complete", covariates="score") for column in (blanks, filled)
    )
    assert (with_blanks.redraw(20, 0) == with_means.redraw(20, 0)).all()
    assert any("blank for 30 units" in note for note in with_blanks.notes)


def test_a_covariate_that_the_strata_fix_changes_nothing_and_is_reported():
    plain = nd.optimize(NETWORK, method="complete", strata="school")
    design = nd.optimize(NETWORK, method="complete", strata="school", covariates="school")
    assert (design.arms == plain.arms).all()
    assert any("needs no balancing" in note for note in design.notes)


@pytest.mark.parametrize(
    ("values", "method", "message"),
    [
        (SCORE, "exchange", "cannot balance on"),
        ([f"name {number}" for number in range(20)], "complete", "read as names"),
        ([*range(19), "absent today"], "complete", '"absent today" is not a number'),
        ([""] * 20, "complete", "blank for every unit"),
    ],
)
def test_covariates_that_cannot_be_followed_are_refused(values, method, message):
    with pytest.raises(nd.InputError, match=message):
        nd.optimize(ring(x=pd.Series(values)), method=method, covariates=["x"])
