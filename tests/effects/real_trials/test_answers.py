"""Each answer that a question offers settles it, and is right for someone of whom it is true."""

import numpy as np
import pytest

from netdesign_core import analyze, optimize
from netdesign_core.errors import Question
from tests.effects.real_trials.villages import (
    IS_HIGH,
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

INSIDE = UNITS % 3 > 0
LEVEL = np.where(IS_HIGH, "high", "low")
TOOK = np.where(SINGLY, NOISE > -0.8, NOISE > 1.2) * 1
MOVED = np.where(UNITS % 100 == 0, 1 - WHOLE, WHOLE)
WORDS = np.where(SINGLY, "treatment", "control")
DESIGN = optimize(NETWORK, method="complete", seed=5)
CHANCE_GAP = NOISE[::-1] + 0.9 * SINGLY
SORTED_BY_LINKS = optimize(NETWORK, restarts=1).arms


def direct(analysis):
    return analysis.effects.iloc[1]


def covers(row, truth):
    return row["low"] < truth < row["high"]


def finds_direct_effect(analysis):
    return covers(direct(analysis), 2)


def finds_cluster_total(analysis):
    return covers(analysis.effects.iloc[0], 2 + SEALED.degrees.mean()) and not analysis.has_split


def is_two_stage(analysis):
    return finds_direct_effect(analysis) and "two-stage" in analysis.method


def has_strata(analysis):
    return finds_direct_effect(analysis) and "within" in analysis.method


def is_complete(analysis):
    return "under complete randomisation" in analysis.method and analysis.test is not None


def leaves_out_a_third(analysis):
    return finds_direct_effect(analysis) and analysis.arms["units"].sum() == 200


def has_compliers(analysis):
    return finds_direct_effect(analysis) and analysis.compliers["estimate"].notna().all()


def has_two_outcomes(analysis):
    return finds_direct_effect(analysis) and analysis.effects["outcome"].nunique() == 2


def has_three_arms(analysis):
    return len(analysis.arms) == 3


# The start of the question, the trial, and a check for each answer in turn.
QUESTIONS = {
    "whole groups": (
        "Were whole groups",
        table(WHOLE, SEALED, village=VILLAGE),
        {"network": SEALED},
        [finds_cluster_total],
    ),
    "movers": (
        "Did some people move",
        table(MOVED, SEALED, village=VILLAGE),
        {"network": SEALED, "cluster": "village"},
        [lambda analysis: analysis.errors == "cluster" and not analysis.has_split],
    ),
    "saturation": (
        "Were the shares",
        table(TWO_STAGE, village=VILLAGE, level=LEVEL),
        {},
        [is_two_stage, has_strata, is_complete],
    ),
    "saturation as a fraction": (
        "Were the shares",
        table(TWO_STAGE, village=VILLAGE, level=np.where(IS_HIGH, 0.8, 0.2)),
        {},
        [lambda analysis: is_two_stage(analysis) and len(analysis.saturations) == 4, has_strata, is_complete],
    ),
    "groups alone": (
        "Were the shares",
        table(TWO_STAGE, village=VILLAGE),
        {},
        [is_two_stage, has_strata, is_complete],
    ),
    "mixed groups": (
        "How were the groups",
        table(TWO_STAGE, village=VILLAGE, level=LEVEL),
        {"cluster": "village"},
        [is_two_stage, has_strata],
    ),
    "no rows": ("Were the units with no arm", table(SINGLY * INSIDE)[INSIDE], {}, [leaves_out_a_third]),
    "not eligible": (
        "Were the units with no arm",
        table(SINGLY * INSIDE).assign(arm=np.where(INSIDE, WORDS, "Not eligible")),
        {},
        [leaves_out_a_third, has_three_arms],
    ),
    "column of eligibility": (
        'When was "on_roll"',
        table(SINGLY * INSIDE, on_roll=INSIDE * 1),
        {},
        [leaves_out_a_third, has_compliers, has_two_outcomes, has_strata, is_complete],
    ),
    "one-sided take-up": (
        'When was "D"',
        table(SINGLY, D=SINGLY * TOOK),
        {},
        [has_compliers, has_two_outcomes],
    ),
    "two-sided take-up": (
        'When was "D"',
        table(SINGLY, D=np.roll(NOISE, 1) < np.where(SINGLY, 0.8, -1.2)),
        {},
        [has_compliers, has_two_outcomes, has_strata, is_complete],
    ),
    "undated measure": (
        'When was "income"',
        table(SINGLY, income=CHANCE_GAP),
        {},
        [has_two_outcomes, lambda analysis: analysis.estimation.fits.regression.covariates is not None],
    ),
    "links": ("How was this trial", table(SORTED_BY_LINKS), {}, [is_complete]),
    "code": (
        "Does -99",
        table(SINGLY).assign(outcome=lambda rows: rows["outcome"].mask(UNITS < 3, -99)),
        {},
        [finds_direct_effect],
    ),
    "slip": (
        'Is "treatmnet"',
        table(SINGLY).assign(arm=np.where(SINGLY.argmax() == UNITS, "treatmnet", WORDS)),
        {},
        [has_three_arms],
    ),
    "swapped": ("Are the labels", table(1 - DESIGN.arms), {"design": DESIGN}, [finds_direct_effect]),
}


def analysed(frame, network=NETWORK, **options):
    return analyze(network, frame, **options)


@pytest.mark.parametrize("name", QUESTIONS)
def test_every_answer_settles_its_question_and_gives_the_right_result(name):
    opening, frame, options, checks = QUESTIONS[name]
    question = analysed(frame, **options).notes[0]
    assert isinstance(question, Question) and question.startswith(opening)
    for (label, changes), check in zip(question.answers, checks, strict=True):
        assert all(f"--{option.replace('_', '-')}" in question for option, value in changes.items() if value)
        answered = analysed(frame, **options | changes)
        assert question.doubt not in [getattr(note, "doubt", "") for note in answered.notes], label
        assert check(answered), label


def test_lost_units_get_their_arms_back_from_rows_with_blank_outcomes():
    frame = table(SINGLY, eligible="yes")
    asked = analysed(frame.assign(arm=frame["arm"].where(INSIDE)), eligible="eligible")
    assert asked.notes[0].startswith("Which arms did the missing units get?")
    answered = analysed(frame.assign(outcome=frame["outcome"].where(INSIDE)), eligible="eligible")
    assert [note[:32] for note in answered.warnings] == ["Were these outcomes really lost?"]
    assert covers(answered.effects.iloc[0], 2 + NETWORK.degrees.mean())


def test_only_a_column_from_before_the_draw_is_offered_as_a_covariate():
    network = NETWORK.snapshot()
    network.attributes["income"] = CHANCE_GAP
    (caution,) = [note for note in analysed(table(SINGLY), network).notes if "--covariates" in note]
    assert not isinstance(caution, Question) and caution.answers[0][1] == {"covariates": ("income",)}
    network.attributes["arm"] = SINGLY  # The network's file is then the table of results.
    assert analysed(table(SINGLY, income=CHANCE_GAP), network).notes[0].startswith('When was "income"')
