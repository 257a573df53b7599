"""Columns of the results as numbers: outcomes, and the covariates that they are adjusted for."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netdesign_core.design.arrays import Floats
from netdesign_core.errors import InputError, Question
from netdesign_core.tables import parse_numbers, typed_column
from netdesign_core.tables.cells import loose_text
from netdesign_core.tables.numeric import signed, unlike_numbers, without_signs
from netdesign_core.wording import counted, listed

DASHES = {"-", "--", "–", "—", "−"}
POSSIBLE_ZEROS = {"none", "nil", *DASHES}
NO_VALUE = {"", "na", "n/a", "#n/a", "<na>", "nan", "null", "#null!", "."}  # Not even as a group's name.
MISSING = {*NO_VALUE, *POSSIBLE_ZEROS, "missing", "?"}
_STATA_MISSING = r"\.[a-z]"
_BLANK = "(?i:" + "|".join([*map(re.escape, sorted(MISSING - POSSIBLE_ZEROS)), _STATA_MISSING]) + ")"
_YES = (
    "yes y true t checked ja oui sí si sì sim tak ano igen da да так evet kyllä ναι ya iya ndiyo ndio có"
    " 是 はい 예 네 نعم כן हाँ हां wahr vrai verdadero verdadeiro vero waar"
)
_NO = (
    "no n false f unchecked nein nee nej nei non não nao nie ne nem nu нет не ні hayır hayir ei όχι tidak"
    " hapana không 否 いいえ 아니요 아니오 لا לא नहीं falsch faux falso onwaar"
)
YES_NO = dict.fromkeys(_YES.split(), 1) | dict.fromkeys(_NO.split(), 0)
_LARGEST = 1e100
_MOST_CATEGORIES = 200
_USUAL_CODES = [
    sign * float(nines + last) for sign in (1, -1) for nines in ("9", "99", "999", "9999") for last in "789"
]
_USUAL_CODES += [-9, -8, -7, 9, 77, -77, 88, -88, 777, -777, 888, -888, 8888]


def label_key(label: str) -> str:
    """What the spellings of one label share, whatever their case and spacing, with 2.0 as 2."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", loose_text(label)).rstrip(".")


def is_blank(texts: pd.Series, codes: tuple[str, ...] = ()) -> pd.Series:
    """Marks the cells that surely hold no value. "None" and a dash may be zeros, or labels."""
    return without_codes(texts, codes, []).str.fullmatch(_BLANK)


def tidied(texts: pd.Series) -> pd.Series:
    """Returns a column that is no outcome with blanks for marks such as NA, and its amounts as numbers."""
    words = unlike_numbers(texts)
    if marks := [word for word in words if word and word.lower() in NO_VALUE]:
        texts = texts.mask(texts.isin(marks), "")
    amounts = (signed(word) for word in words if word.lower() not in MISSING)
    return without_signs(texts)[0] if words and all(amount and amount[1] for amount in amounts) else texts


def without_codes(texts: pd.Series, codes: tuple[str, ...], notes: list[str]) -> pd.Series:
    """Blanks the cells that hold a code for "no value", however a number among them is spelled."""
    if not codes:
        return texts
    coded = texts.str.casefold().isin([code.strip().casefold() for code in codes])
    coded |= np.isin(parse_numbers(texts), parse_numbers(pd.Series(codes)))
    coded &= texts != ""
    if coded.any():
        found = listed(texts[coded].unique().tolist())
        notes.append(f'In "{texts.name}", {found} counted as missing ({counted(int(coded.sum()), "row")}).')
    return texts.mask(coded, "")


def read_numbers(texts: pd.Series, source: str) -> Floats:
    """Numbers, or yes and no as 1 and 0. NaN where missing."""
    folded = texts.str.casefold()
    missing = folded.isin(POSSIBLE_ZEROS) | is_blank(texts)
    values = np.where(folded.isin(YES_NO), folded.map(YES_NO), parse_numbers(texts.where(~missing, "")))
    unreadable = ~(np.abs(values) < _LARGEST) & ~missing.to_numpy()
    if unreadable.any():
        stray = texts[unreadable]
        raise InputError(
            f'Row {stray.index[0]} of {source} has "{stray.iloc[0]}" in "{texts.name}", which is neither a'
            " number nor yes or no. Correct it, leave it blank, or name it as a code for no value"
            " (--missing)."
        )
    return values


def is_yes_no(values: Floats) -> bool:
    """A stray fraction, such as the mean of two answers, does not stop a share from being one."""
    known = values[np.isfinite(values)]
    return bool(known.min() >= 0 and known.max() <= 1 and np.isin(known, (0, 1)).mean() >= 0.99)


def as_yes_no(texts: pd.Series) -> Floats | None:
    """Returns the column as 1 and 0, with NaN for a blank, or None if it holds anything else."""
    if texts.nunique() > 20:
        return None
    try:
        numbers = read_numbers(texts, "")
    except InputError:
        return None
    return numbers if np.isfinite(numbers).any() and is_yes_no(numbers) else None


def question_about_codes(name: str, values: Floats, known: tuple[str, ...]) -> list[Question]:
    """A value that lies far from all others, and is repeated or is a usual code, may mean "no answer".

    `known` are the codes that have been named already.
    """
    levels, counts = np.unique(values[np.isfinite(values)], return_counts=True)
    usual = np.isin(levels, _USUAL_CODES)
    doubtful = np.zeros(len(levels), dtype=bool)
    if len(rest := levels[~usual]) > 1:
        gap, span = np.maximum(rest[0] - levels, levels - rest[-1]), rest[-1] - rest[0]
        # A long right tail makes a gap of its own, so above the rest it takes more than below.
        doubtful = usual & (gap > span * np.where((counts > 1) | (levels < 0), 1, 3))
        doubtful |= usual & (levels < 0) & (rest[0] >= 0)
        doubtful |= usual & (counts > 2) & (np.abs(levels) > 90) & (gap > 0.3 * span)
    for end, others in ((0, levels[1:][~doubtful[1:]]), (-1, levels[:-1][~doubtful[:-1]])):
        # Many real measures pile up at zero.
        if len(others) > 1 and counts[end] > 1 and levels[end]:
            doubtful[end] |= abs(levels[end] - others[end]) > 3 * np.ptp(others)
    if not doubtful.any():
        return []
    codes, rest = [f"{level:.15g}" for level in levels[doubtful]], levels[~doubtful]
    return [
        Question(
            f'Does {" or ".join(codes)} in "{name}" stand for no value? It is in'
            f" {counted(int(counts[doubtful].sum()), 'row')}, far from the rest ({rest[0]:g} to"
            f" {rest[-1]:g}), and was counted as a number.",
            f"If it is a code, name it with --missing={','.join(codes)}.",
            (("It means no value", {"missing": (*known, *codes)}),),
        )
    ]


def covariate_columns(
    texts: pd.Series, rows: NDArray[np.bool_], codes: tuple[str, ...], notes: list[str]
) -> Floats:
    """A number as it is, and a category as indicators. A blank becomes the mean, with an indicator."""
    texts = without_codes(texts, codes, notes)
    column = typed_column(texts.where(rows, ""))
    blank = column.is_blank
    if blank.all():
        raise InputError(f'"{column.name}" is blank for every unit with an outcome. Pick another covariate.')
    if blanks := int((blank & rows).sum()):
        notes.append(f'"{column.name}" is blank for {counted(blanks, "unit")}, which stay in the analysis.')
    if column.kind == "number":
        notes += question_about_codes(column.name, column.numbers, codes)
        return np.array([np.where(blank, column.numbers[~blank].mean(), column.numbers), blank])
    strays = ~blank & np.isnan(column.numbers)
    if strays.any() and strays.sum() < 0.2 * (~blank).sum() and len(column.labels) > 10:
        raise InputError(
            f'"{column.name}" holds numbers, but also "{texts[strays].iloc[0]}". Correct that, leave it'
            " blank, or name it with --missing."
        )
    if column.kind == "text" or len(column.labels) > _MOST_CATEGORIES:
        raise InputError(
            f'"{column.name}" has {len(column.labels):,} different values, too many to adjust for. Pick a'
            " number or a column of fewer categories; if the trial was drawn within these groups, use"
            " --strata."
        )
    return (column.codes == np.arange(len(column.labels))[:, None]).astype(float)
