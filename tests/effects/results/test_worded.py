"""Outcomes in words and with signs give what their numbers give."""

import numpy as np
import pytest

from netdesign_core import InputError
from netdesign_core.effects.analysis.inputs.scales import likely_order
from netdesign_core.effects.analysis.options import AnalysisOptions, Scales
from tests.effects.results.kept import AFTER, BEFORE, WIDE, analysed, by_hand, difference, followed, questions

PASSED, LEVEL = (AFTER > 60) * 1, np.digitize(AFTER, [52, 58, 64, 70])


def worded(labels, places):
    return WIDE.assign(outcome=np.array(labels)[places])


@pytest.mark.parametrize(
    "pair", ["Nein Ja", "non oui", "No Sí", "NÃO SIM", "нет да", "否 是", "Unchecked Checked"]
)
def test_yes_and_no_need_no_question_in_any_common_language(pair):
    analysis = analysed(worded(pair.split(), PASSED))
    assert not questions(analysis) and difference(analysis) == pytest.approx(by_hand(PASSED))


@pytest.mark.parametrize(
    "labels", [["Fail", "Pass"], ["not enrolled", "enrolled"], ["F", "M"], ["None", "Some"]]
)
def test_either_of_two_labels_may_count_as_one(labels):
    found = followed(worded(labels, PASSED))
    assert [difference(each) for each in found.values()] == pytest.approx([by_hand(PASSED), -by_hand(PASSED)])


@pytest.mark.parametrize(
    "scale",
    [
        "Never,Rarely,Sometimes,Often,Always",
        "Poor,Fair,Good,Very good,Excellent",
        "None,Mild,Moderate,Severe",
        "Very dissatisfied,Dissatisfied,Neither satisfied nor dissatisfied,Satisfied,Very satisfied",
        "Not at all likely,Not very likely,Somewhat likely,Very likely",
        "Muy en desacuerdo,En desacuerdo,Neutro,De acuerdo,Muy de acuerdo",
    ],
)
def test_the_usual_scales_are_put_in_order(scale):
    assert likely_order(sorted(scale.split(","))) == scale.split(",")


def test_an_ordered_scale_is_confirmed_and_scores_from_one():
    frame = worded(["Never", "Rarely", "Sometimes", "Often", "Always"], LEVEL)
    frame.loc[::7, "outcome"] = frame["outcome"].str.upper()
    as_found, reversed_ = followed(frame).values()
    assert np.nanmean(as_found.results.outcomes["outcome"]) == pytest.approx(LEVEL.mean() + 1)
    assert [difference(as_found), difference(reversed_)] == pytest.approx([by_hand(LEVEL), -by_hand(LEVEL)])


def test_labels_of_unknown_order_are_refused_until_the_user_orders_them():
    labels = ["0", "1-2", "3, or 4", "5; 6", "more"]
    with pytest.raises(InputError, match="from low to high"):
        analysed(worded(labels, LEVEL))
    assert difference(analysed(worded(labels, LEVEL), scale=Scales().format([labels]))) == pytest.approx(
        by_hand(LEVEL)
    )
    with pytest.raises(InputError, match='"more" in "outcome", which is not on its scale'):
        analysed(worded(labels, LEVEL), scale=labels[:-1])
    with pytest.raises(InputError, match="each once"):
        AnalysisOptions(scale=["good", "Good"])


def test_several_outcomes_each_keep_their_own_scale():
    frame = worded(["b", "a"], PASSED).assign(mood=np.array(["low", "medium", "high"])[LEVEL // 2], n=BEFORE)
    options = {"outcome": "outcome,mood,n", "scale": ["b", "a"]}
    confirmed = followed(frame, **options)["That is the order"]
    assert confirmed.difference["estimate"].tolist() == pytest.approx(
        [by_hand(own) for own in (PASSED, LEVEL // 2, BEFORE)]
    )
    assert not questions(confirmed)


def test_dont_know_is_asked_about_and_may_be_missing_or_the_middle():
    frame = worded(["No", "Don't know", "Yes"], middle := np.digitize(AFTER, [58, 62]))
    (missing,) = followed(frame).values()
    assert difference(missing) == pytest.approx(by_hand(middle / 2, middle != 1))
    assert difference(analysed(frame, scale=["no", "don't know", "yes"])) == pytest.approx(by_hand(middle))


@pytest.mark.parametrize(
    "write",
    [
        lambda value: f"${value:,.2f}".replace("$-", "-$"),
        lambda value: f"(£{-value:,.2f})" if value < 0 else f"£ {value:,.2f}",
        lambda value: f"{value:_.2f}\u00a0€".replace(".", ",").replace("_", "."),
        lambda value: f"{value:_.0f} €".replace("_", "."),
        lambda value: f"{value} %",
    ],
)
def test_amounts_and_percentages_are_numbers(write):
    amounts = (AFTER - 55) * 101.0
    frame = WIDE.assign(outcome=list(map(write, amounts)), prior=list(map(write, BEFORE * 1.0)))
    analysis = analysed(frame, covariates=["prior"])
    plain = analysed(WIDE.assign(outcome=amounts, prior=BEFORE), covariates=["prior"])
    assert not questions(analysis) and difference(analysis) == pytest.approx(by_hand(amounts))
    assert analysis.effects["estimate"].tolist() == pytest.approx(plain.effects["estimate"].tolist())


def test_two_currencies_are_asked_about_and_numbered_labels_are_not():
    assert (
        "amounts in € and $"
        in analysed(WIDE.assign(outcome=[f"{'€$'[k % 2]}{k}" for k in range(60)])).notes[0]
    )
    numbered = analysed(worded(["1 - Not at all", "2", "3", "4", "Very much (5)"], LEVEL))
    assert not questions(numbered) and difference(numbered) == pytest.approx(by_hand(LEVEL))


@pytest.mark.parametrize("mark", ["None", "–", " $ -   "])
def test_none_or_a_dash_may_be_zero_or_missing(mark):
    zero, missing = followed(worded([mark, "1", "2", "3", "4"], LEVEL)).values()
    assert difference(zero) == pytest.approx(by_hand(LEVEL))
    assert difference(missing) == pytest.approx(by_hand(LEVEL, LEVEL > 0))
    assert not questions(zero) + questions(missing)


def test_a_worded_column_that_differs_by_arm_is_offered_as_another_outcome():
    is_well = (WIDE["arm"] == 1) ^ (WIDE.index % 6 == 0)
    frame = WIDE.assign(health=np.where(is_well, "good", "poor"))
    answer = dict(questions(analysed(frame))[0].answers)["health is another outcome"]
    assert analysed(frame, **answer).difference["estimate"][1] == pytest.approx(by_hand(is_well))


def test_yes_and_no_may_be_mixed_with_one_and_zero():
    analysis = analysed(worded(["0", "yes", "No", "1"], PASSED + 2 * (BEFORE % 2)))
    assert not questions(analysis) and difference(analysis) == pytest.approx(by_hand(PASSED))
