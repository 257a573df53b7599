"""A long table and a filled workbook, saved again as people save them, never change in silence."""

import io
import random

import openpyxl
import pytest

from netdesign_core import InputError, Study, optimize
from netdesign_core.effects.analysis.analyze import make_analysis
from netdesign_core.study.field_workbook import field_workbook
from tests.effects.results.kept import AFTER, IDS, NETWORK, analysed, as_table, long, questions
from tests.study.school import filled

SPELLINGS = (str, str.upper, str.title, " {} ".format, "{}\u00a0".format)
STUDY = Study(optimize(NETWORK, method="complete", strata=["school"], seed=2))
FILLED = filled(field_workbook(STUDY, STUDY.design), dict(zip(IDS, AFTER, strict=True)))


def long_file(rng):
    frame, separator = (
        long(last="évaluation finale").sample(frac=1, random_state=rng.randrange(999)),
        rng.choice(",;\t|"),
    )
    frame["round"] = [rng.choice(SPELLINGS)(wave) for wave in frame["round"]]
    frame["outcome"] = frame["outcome"].astype(float)
    frame = frame[rng.sample(list(frame), 4)].rename(columns=lambda name: rng.choice(SPELLINGS)(name))
    text = frame.to_csv(
        index=False,
        sep=separator,
        decimal=rng.choice(".,"),
        quoting=rng.choice([0, 1]),
        lineterminator=rng.choice(["\n", "\r\n", "\r"]),
    )
    return text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def rewrite(cells, change, number_format="General"):
    for cell in cells:
        if cell.value is not None:
            cell.value, cell.number_format = change(cell.value), number_format


def outcomes(sheet):
    return [row[-1] for row in sheet.iter_rows(min_row=2)]


EDITS = {
    "headers": lambda sheet, rng: rewrite(sheet[1], lambda name: rng.choice(SPELLINGS)(name)),
    "percent cells": lambda sheet, _: rewrite(outcomes(sheet), lambda value: value / 100, "0%"),
    "percent text": lambda sheet, _: rewrite(outcomes(sheet), "{:g} %".format),
    "fractions": lambda sheet, _: rewrite(outcomes(sheet), lambda value: value / 100),
    "commas": lambda sheet, _: rewrite(outcomes(sheet), lambda value: f"{value:.1f}".replace(".", ",")),
    "spaced ids": lambda sheet, _: rewrite(sheet["A"], " {} ".format),
    "capital ids": lambda sheet, _: rewrite(sheet["A"], str.upper),
    "copy": lambda sheet, _: sheet.parent.copy_worksheet(sheet),
    "old copy": lambda sheet, _: rewrite(
        outcomes(sheet.parent.copy_worksheet(sheet)), lambda value: value - 9
    ),
    "hidden": lambda sheet, _: setattr(sheet, "sheet_state", "hidden"),
    "deleted": lambda sheet, _: sheet.parent.remove(sheet),
    "renamed outcome": lambda sheet, _: sheet.cell(1, sheet.max_column, "mark"),
    "renamed arm": lambda sheet, _: sheet.cell(1, 3, "group"),
    "title": lambda sheet, _: (sheet.insert_rows(1, 2), sheet.cell(1, 1, "Marks of the summer term")),
    "margin": lambda sheet, _: sheet.insert_cols(1),
    "average": lambda sheet, _: sheet.append(["Average", *[None] * (sheet.max_column - 2), 61.5]),
    "rows deleted": lambda sheet, _: sheet.delete_rows(5, 6),
}


def edited_workbook(rng):
    book = openpyxl.load_workbook(io.BytesIO(FILLED))
    for sheet in rng.sample(book.worksheets[:3], 2):
        EDITS[rng.choice(list(EDITS))](sheet, rng)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def of_long_file(data):
    return analysed(data, baseline_where="round=baseline")


def of_workbook(data):
    return make_analysis(STUDY.with_results(as_table(data), errors="hc3").trial)


def verdict(analyse, data, expected):
    try:
        analysis = analyse(data)
    except InputError:
        return "refused"
    if analysis.effects["estimate"].tolist() == pytest.approx(expected):
        return "same"
    return "asks" if questions(analysis) else "silent"


def test_a_long_table_gives_one_result_however_it_is_saved():
    expected = of_long_file(long()).effects["estimate"].tolist()
    assert {verdict(of_long_file, long_file(random.Random(seed)), expected) for seed in range(8)} == {"same"}


def test_an_edited_workbook_gives_the_same_result_or_asks():
    expected = of_workbook(FILLED).effects["estimate"].tolist()
    verdicts = {verdict(of_workbook, edited_workbook(random.Random(seed)), expected) for seed in range(10)}
    assert verdicts == {"same", "asks"}
