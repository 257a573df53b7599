import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import netdesign_core as nd
from netdesign_core.errors import InputError, Question
from tests.design.rings import counts, ring


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    st.lists(st.integers(1, 12), min_size=1, max_size=30), st.lists(st.integers(1, 4), min_size=2, max_size=5)
)
def test_each_stratum_and_the_total_get_their_share_to_one_unit_and_exactly_on_average(sizes, parts):
    sizes, shares = np.array([17, *sizes]), np.array(parts) / sum(parts)
    groups = np.random.default_rng(0).permutation(np.repeat(np.arange(len(sizes)), sizes))
    design = nd.optimize(ring(g=groups), method="complete", strata=["g"], arms=len(parts), shares=shares)
    found, wanted = counts(design.redraw(1500, 1), groups, len(parts)), sizes[:, None] * shares
    assert np.abs(found - wanted).max() < 1 - 1e-6
    assert np.abs(found.sum(axis=1) - wanted.sum(axis=0)).max() < 1 - 1e-6
    assert np.abs(found.mean(axis=0) - wanted).max() < 4.5 * 0.5 / 1500**0.5


def test_every_assignment_within_the_strata_is_equally_likely():
    design = nd.optimize(ring(g=list("abababb" + "a")), method="complete", strata="g")
    _, times = np.unique(design.redraw(7200, 0), axis=0, return_counts=True)
    assert len(times) == 6 * 6
    assert stats.chisquare(times).pvalue > 0.001


def test_strata_are_the_combinations_of_the_columns_whatever_their_order_or_labels():
    school, gender = np.repeat(["x", "y", "z"], 20), np.tile(["f", "m"], 30)
    options = {"method": "complete", "shares": [0.7, 0.3], "seed": 4}
    design = nd.optimize(ring(school=school, gender=gender), strata=["school", "gender"], **options)
    assert pd.Series(design.arms).groupby([school, gender]).sum().tolist() == [3] * 6
    renamed = ring(school=np.repeat(["9", "5", "1"], 20), gender=gender)
    assert (nd.optimize(renamed, strata=["Gender", "school"], **options).arms == design.arms).all()


def test_pins_count_against_their_stratum_and_beyond_that_against_the_others():
    groups = np.repeat([0, 1, 2], 20)
    pins = dict.fromkeys([*range(10), 20, 21], 1)
    design = nd.optimize(ring(g=groups), method="complete", strata=["g"], shares=[0.7, 0.3], pins=pins)
    draws = design.redraw(4000, 0)
    assert (draws[:, list(pins)] == 1).all()
    assert (draws.sum(axis=1) == 18).all()
    assert (draws[:, :20].sum(axis=1) == 10).all()
    assert np.abs(draws.mean(axis=0) - design.chances[1]).max() < 0.03
    assert any("the fixed assignments alone" in note for note in design.notes)


def test_an_arm_with_a_tiny_share_is_never_empty():
    design = nd.optimize(ring(g=[0, 1] * 10), method="complete", strata=["g"], shares=[0.99, 0.01])
    assert (design.redraw(200, 0).sum(axis=1) == 1).all()


def test_blanks_and_small_strata_are_drawn_and_reported():
    design = nd.optimize(ring(g=["a"] * 10 + [""] * 4 + ["b", "c"]), method="complete", strata=["g"])
    assert (design.arms[:10].sum(), design.arms[10:14].sum(), design.arms[14:].sum()) == (5, 2, 1)
    assert any('"g" is blank for 4 units' in note for note in design.notes)
    assert any("2 of the 4 strata" in note and not isinstance(note, Question) for note in design.notes)


def test_strata_that_are_mostly_too_small_get_a_question():
    design = nd.optimize(ring(age=[1, 1, *range(2, 12)]), method="complete", strata=["age"])
    assert any(isinstance(note, Question) and "--strata" in note for note in design.notes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"strata": ["g"]}, "exchange search cannot"),
        ({"strata": ["g"], "goal": "tte"}, "annealing cannot"),
        ({"strata": ["name"], "method": "complete"}, "No two units"),
        ({"strata": ["village"], "method": "complete"}, "village"),
    ],
)
def test_strata_that_cannot_be_followed_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        nd.optimize(ring(g=list("aabb"), name=list("wxyz")), **options)


def test_the_same_links_with_other_strata_are_randomised_within_their_own():
    for groups in ("aabb", "abab"):
        design = nd.optimize(ring(g=list(groups)), method="complete", strata=["g"])
        assert (design.redraw(20, 0)[:, np.array(list(groups)) == "a"].sum(axis=1) == 1).all()
