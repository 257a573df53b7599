"""No sheet of a workbook is lost, read twice or read on another scale in silence."""

import io

import openpyxl
import pandas as pd
import pytest

from netdesign_core import InputError, Study, optimize
from netdesign_core.effects.analysis.inputs.columns import guess_choices
from netdesign_core.options import changed_values
from tests.effects.results.kept import (
    AFTER,
    BEFORE,
    NETWORK,
    SCHOOL,
    WIDE,
    analysed,
    as_table,
    book,
    by_hand,
    by_school,
    difference,
    followed,
    questions,
)

GUIDE = pd.DataFrame({"Name": ["unit", "arm", "outcome"], "Meaning": ["Who", "What they got", "A secret"]})
EARLIER = WIDE.assign(outcome=BEFORE)


def edited(data, change):
    change(workbook := openpyxl.load_workbook(io.BytesIO(data)))
    workbook.save(saved := io.BytesIO())
    return saved.getvalue()


def formatted(sheet, number_format, divisor):
    for cell in sheet["C"][1:]:
        cell.value, cell.number_format = cell.value / divisor, number_format


@pytest.mark.parametrize(
    "change",
    [
        lambda own: own.copy_worksheet(own["Birch"]),
        lambda own: own["Birch"].cell(1, 3, " OUTCOME"),
        lambda own: own["Ash"].cell(1, 1, "Pupil"),
        lambda own: (own["Cedar"].insert_rows(1, 2), own["Cedar"].cell(1, 1, "Results of the summer term")),
        lambda own: own.copy_worksheet(own["Ash"]).delete_cols(3),
        lambda own: formatted(own["Birch"], "0%", 100),
        lambda own: (formatted(own["Ash"], "0.000%", 100), own["Ash"].move_range("A1:C21", 2, 1)),
        lambda own: [
            formatted(own["Ash"], "0%", 100),
            *(formatted(own[n], "0.00", 100) for n in ("Birch", "Cedar")),
        ],
        lambda own: formatted(own["Birch"], '0"%"', 1),
        lambda own: formatted(own["Birch"], '_($* #,##0_);_($* (#,##0);_($* "-"_)', 1),
    ],
)
def test_everyday_edits_change_nothing(change):
    analysis = analysed(edited(book(Guide=GUIDE, **by_school()), change))
    assert not questions(analysis) and difference(analysis) == pytest.approx(by_hand(AFTER))


def test_two_sheets_that_could_each_be_the_results_are_asked_about():
    data = book(Guide=GUIDE, **{"Baseline, 2020": EARLIER, "Endline": WIDE})
    assert analysed(data).left_out == {"on a sheet that was not chosen": 60}
    found = {label: difference(each) for label, each in followed(data).items()}
    assert found == pytest.approx(
        {'Read "Endline"': by_hand(AFTER), 'Read "Baseline, 2020"': by_hand(BEFORE)}
    )


def test_a_copy_that_differs_is_a_rival_to_its_own_sheet_alone():
    found = followed(book(**{"Birch (2)": by_school(EARLIER)["Birch"]}, **by_school()))
    mixed = WIDE["outcome"].mask(SCHOOL == "Birch", BEFORE)
    assert [difference(each) for each in found.values()] == pytest.approx([by_hand(AFTER), by_hand(mixed)])


def test_a_hidden_sheet_or_one_of_other_people_is_asked_about():
    hidden = edited(book(**by_school()), lambda own: setattr(own["Cedar"], "sheet_state", "hidden"))
    with_it, without = followed(hidden).values()
    assert [difference(with_it), difference(without)] == pytest.approx(
        [by_hand(AFTER), by_hand(AFTER, slice(40))]
    )
    with_it, without = followed(book(Pilot=WIDE[:10].assign(unit=range(10)), Main=WIDE)).values()
    assert [each.flow["analysed"].sum() for each in (with_it, without)] == [70, 60]


@pytest.mark.parametrize(
    "outcome", [AFTER / (1 + 9 * (SCHOOL == "Cedar")), (AFTER > 60) + 1 * (SCHOOL == "Cedar")]
)
def test_a_sheet_on_another_scale_is_asked_about(outcome):
    data = book(**by_school(WIDE.assign(outcome=outcome)))
    assert "on one scale in every sheet" in analysed(data).notes[0]
    (rest,) = followed(data).values()
    assert difference(rest) == pytest.approx(by_hand(outcome, slice(40)))


def test_a_sheet_that_is_not_there_is_refused():
    with pytest.raises(InputError, match='Choose one of "Guide" and "Data"'):
        analysed(book(Guide=GUIDE, Data=WIDE), results_sheet="Results")
    with pytest.raises(InputError, match="has no sheets"):
        analysed(WIDE, results_sheet="Results")


def test_a_saved_study_can_still_answer_and_keeps_no_other_sheet(tmp_path):
    study = Study(optimize(NETWORK, method="complete", seed=1))
    arms = WIDE["unit"].map(study.design.to_frame().set_index("unit")["arm"])
    (tmp_path / "r.xlsx").write_bytes(
        book(Guide=GUIDE, First=WIDE.assign(arm=arms), Second=EARLIER.assign(arm=arms))
    )
    first = study.analyze(tmp_path / "r.xlsx", errors="hc3")
    study.save(tmp_path / "s.netdesign")
    opened = Study.open(tmp_path / "s.netdesign")
    again = opened.analyze()
    assert again.notes == first.notes and again.left_out == first.left_out
    second = opened.analyze(**questions(again)[0].answers[1][1])
    assert difference(second) == pytest.approx(BEFORE[arms == 1].mean() - BEFORE[arms == 0].mean())
    with pytest.raises(InputError, match="keeps only the sheets with results"):
        opened.analyze(results_sheet="Guide")


def test_sheets_of_one_wave_each_make_a_long_table_and_a_list_of_arms_joins_the_outcomes():
    waves = analysed(book(One=EARLIER.assign(wave=1), Two=WIDE.assign(wave=2)))
    assert waves.notes[0].startswith("Which wave") and difference(waves) == pytest.approx(by_hand(AFTER))
    data = book(Draw=WIDE[["unit", "arm"]], Marks=WIDE[["unit", "outcome"]][2:])
    joined = analysed(data, **changed_values(guess_choices(as_table(data), NETWORK)[0]))
    assert not questions(joined) and difference(joined) == pytest.approx(by_hand(AFTER, slice(2, None)))
    assert joined.flow["randomised"].sum() == 60
    assert analysed(book(A=WIDE, B=WIDE.assign(arm=1 - WIDE["arm"]))).notes[0].startswith("Which sheet")
