"""Long format gives what the same trial gives with one row a unit."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from netdesign_core import InputError, analyze
from netdesign_core.effects.analysis.inputs.columns import guess_choices
from tests.effects.results.kept import (
    AFTER,
    ARM,
    BEFORE,
    GRAPH,
    IDS,
    NETWORK,
    SCHOOL,
    WIDE,
    analysed,
    answers,
    as_table,
    by_hand,
    difference,
    followed,
    long,
    questions,
)


def total(outcome, *covariates):
    """By least squares, with the count of treated neighbours as the exposure."""
    links = nx.to_numpy_array(GRAPH, IDS.tolist())
    degree = links.sum(axis=1)
    fit = np.linalg.lstsq(
        np.column_stack([ARM, links @ ARM, np.ones(60), degree, *covariates]), outcome, rcond=None
    )[0]
    return pytest.approx(fit[0] + fit[1] * degree.mean())


@pytest.mark.parametrize(
    "names",
    [("round", "baseline", "endline"), ("year", 2019, 2021), ("visit", "Week 6", "Month 3"), ("k", 9, 10)],
)
def test_each_answer_about_the_waves_gives_its_own_regression(names):
    frame = long(*names)
    assert analysed(frame, exposure="count").effects["estimate"][0] == total(AFTER)
    found = followed(frame, exposure="count")
    expected = [total(AFTER), total(AFTER, BEFORE), total(BEFORE)]
    assert [each.effects["estimate"][0] for each in found.values()] == expected[: len(found)]
    assert len(found) > 1 and all(sum(each.left_out.values()) == 60 for each in found.values())


def redcap():
    """The arm, the school and the age are on the first event, and each arm has events of its own."""
    first = WIDE.assign(event=[f"enrolment_arm_{arm + 1}" for arm in ARM], outcome=BEFORE, site=SCHOOL)
    last = WIDE.assign(event=[f"12_months_arm_{arm + 1}" for arm in ARM], arm="", site="")
    frame = pd.concat([first, last]).rename(columns={"unit": "record_id", "event": "redcap_event_name"})
    return frame[["record_id", "redcap_event_name", "site", "arm", "outcome"]]


def test_the_arm_and_the_stratum_may_be_on_any_row():
    guess = guess_choices(as_table(redcap()), NETWORK)[0]
    assert (guess.unit, guess.arm, guess.outcome) == ("record_id", "arm", "outcome")
    _, adjusted = followed(redcap(), unit="record_id", strata=["site"], exposure="count").values()
    assert adjusted.effects["estimate"][0] == total(AFTER, BEFORE, SCHOOL == "Ash", SCHOOL == "Birch")
    one_arm = analysed(redcap(), unit="record_id", where="redcap_event_name=12_months_arm_1")
    assert 'Nobody in the arm "1"' in one_arm.notes[0]


def test_a_unit_that_missed_the_last_wave_keeps_its_arm_and_not_its_old_outcome():
    frame = long()
    frame = frame[~(frame["unit"].isin(IDS[:2]) & (frame["round"] == "endline"))]
    analysis = analysed(frame, where="Round = ENDLINE")
    assert difference(analysis) == pytest.approx(by_hand(AFTER, slice(2, None)))
    assert analysis.flow[["randomised", "analysed"]].sum().tolist() == [60, 58]
    assert sum(analysis.left_out.values()) == len(frame) - 58


def test_each_outcome_is_adjusted_for_its_own_baseline_and_a_covariate_is_from_before():
    frame = long()
    is_last = frame["round"] == "endline"
    frame = frame.assign(
        second=frame["outcome"] ** 2 % 17, size=frame["outcome"] % 5 + 100 * is_last * frame["arm"]
    )
    options = {"outcome": ["outcome", "second"], "covariates": ["size"], "exposure": "count", "errors": "hc3"}
    effects = analyze(GRAPH, frame, baseline_where="round=baseline", **options).effects
    assert effects["estimate"][[0, 3]].tolist() == [
        total(AFTER, BEFORE, BEFORE % 5),
        total(AFTER**2 % 17, BEFORE**2 % 17, BEFORE % 5),
    ]


def test_an_outcome_that_only_one_wave_has_needs_no_question():
    frame = long()
    analysis = analysed(frame.assign(outcome=frame["outcome"].mask(frame["round"] == "baseline")))
    assert not questions(analysis) and difference(analysis) == pytest.approx(by_hand(AFTER))


def test_an_arm_that_changes_between_waves_is_asked_about_unless_all_began_untreated():
    frame = long()
    is_first = frame["round"] == "baseline"
    panel = analysed(frame.assign(arm=frame["arm"].mask(is_first, 0)), where="round=endline")
    assert not questions(panel) and difference(panel) == pytest.approx(by_hand(AFTER))
    frame.loc[is_first & (frame["unit"] == "p7"), "arm"] ^= 1
    assert "differs between the rows of 1 unit: p7" in analysed(frame, where="round=endline").notes[0]


def test_years_of_different_people_are_not_pooled_in_silence():
    year = 2020 + np.arange(60) // 30
    (caution,) = [note for note in analysed(WIDE.assign(year=year)).warnings if "pooled" in note]
    adjusted, last, first = (
        analysed(WIDE.assign(year=year), exposure="count", **own) for own in answers(caution).values()
    )
    assert adjusted.effects["estimate"][0] == total(AFTER, year)
    assert [difference(last), difference(first)] == pytest.approx(
        [by_hand(AFTER, year == own) for own in (2021, 2020)]
    )
    assert "pooled" not in " ".join(analysed(WIDE.assign(year=year - 2013)).notes)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"where": "round=final"}, 'Choose one of "baseline" and "endline"'),
        ({"where": "wave=endline"}, 'no column "wave"'),
        ({"where": "endline"}, "such as round=endline"),
        ({"where": "round=endline", "baseline_where": "round=endline"}, "overlap"),
        ({"where": "arm=1"}, "repeated in results with different values"),
    ],
)
def test_a_choice_of_rows_that_cannot_work_names_its_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        analysed(long(), **options)


def test_ids_that_restart_in_each_village_are_not_taken_for_waves():
    with pytest.raises(InputError, match="--within"):
        analysed(WIDE.assign(unit=np.tile(IDS[:20], 3), village=SCHOOL))


def test_a_slip_in_a_wave_is_asked_about_and_a_bad_baseline_is_found_in_its_own_row():
    frame = long().astype(str)
    row = frame.index[(frame["unit"] == "p3") & (frame["round"] == "baseline")][0]
    frame.loc[row, "round"] = "final baslin"
    assert analysed(frame).results.where == "round=endline"
    assert not questions(analysed(frame, where="round=endline"))
    assert f"in row {row + 2} was not used" in analysed(frame, baseline_where="round=baseline").notes[0]
    frame.loc[row, ["round", "outcome"]] = "Baseline.", "about 50"
    with pytest.raises(InputError, match=f"Row {row + 2} "):
        analysed(frame, baseline_where="round=baseline")
