"""An outcome's column as numbers, however it is worded."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from netdesign_core.design.arrays import Floats
from netdesign_core.effects.analysis.inputs import values
from netdesign_core.effects.analysis.inputs.scales import has_known_order, likely_order, own_number
from netdesign_core.effects.analysis.inputs.values import label_key
from netdesign_core.effects.analysis.options import AnalysisOptions, Scales
from netdesign_core.errors import InputError, Question
from netdesign_core.tables import parse_numbers, vocabulary
from netdesign_core.tables.log import Answer, question, quote, quoted
from netdesign_core.tables.numeric import signed, unlike_numbers, without_signs
from netdesign_core.wording import counted, listed

MOST_LABELS = 15
Scale = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Measure:
    numbers: Floats  # NaN where missing.
    scale: Scale = ()  # The labels from low to high, if it is worded.


def read_outcome(texts: pd.Series, options: AnalysisOptions, source: str, notes: list[str]) -> Measure:
    texts = values.without_codes(texts, options.missing, notes)
    if scale := given_scale(texts, options):
        return _scored(texts, scale, source)
    texts = _with_zeros(texts, options, notes) if options.zero else texts
    if labels := worded_labels(texts):
        return _worded(texts, labels, options, source, notes)
    plain, signs = without_signs(_with_own_numbers(texts, notes))
    numbers = values.read_numbers(plain, source)
    if signs.any() and (grouped := texts[(texts.str.count(r"[0-9]\.[0-9]") > plain.str.count(r"\."))]).size:
        notes.append(f"In {quote(str(texts.name))}, the point in {quote(grouped.iloc[0])} marks thousands.")
    numbers = _with_signs_settled(numbers, signs, notes)
    numbers = _with_possible_zeros(numbers, plain, options, notes)
    notes += values.question_about_codes(str(texts.name), numbers, options.missing)
    return Measure(numbers)


def with_bare_dashes(texts: pd.Series) -> pd.Series:
    """Excel's format for accounts writes 0 as "$ -"."""
    amounts = {text: signed(text) for text in unlike_numbers(texts) if not any(map(str.isdigit, text))}
    dashes = {text: amount[0] for text, amount in amounts.items() if amount and amount[0] in values.DASHES}
    return texts.replace(dashes) if dashes else texts


def worded_labels(texts: pd.Series) -> list[str]:
    """Returns the labels of a column that holds a few, and is not just numbers, or yes and no."""
    if not unlike_numbers(texts) or texts.nunique() > 4 * MOST_LABELS:
        return []
    counts = texts[~values.is_blank(texts) & ~texts.isin(values.DASHES)].value_counts(sort=False)
    written = pd.Series(counts.index, dtype="str")
    keys = written.map(label_key)
    is_number = np.isfinite(parse_numbers(without_signs(written.map(own_number).astype("str"))[0]))
    words = set(keys[~is_number]) - values.YES_NO.keys()
    if is_number.any() or _has_yes_and_no(keys):
        words -= values.POSSIBLE_ZEROS
    # Bands such as 0, 1-2 and 3+ are labels. Numbers with a slip among them are not.
    if not words or counts[is_number].sum() > 0.8 * counts.sum() or not 2 <= keys.nunique() <= MOST_LABELS:
        return []
    return sorted(written[~keys.duplicated()], key=str.casefold)


def _has_yes_and_no(keys: Iterable[str]) -> bool:
    return {0, 1} <= set(map(values.YES_NO.get, keys))


def is_ordered(texts: pd.Series) -> bool:
    """Whether its labels are those of a known scale, so that it could be an outcome."""
    return has_known_order([label for label in worded_labels(texts) if not _is_no_answer(label)])


def given_scale(texts: pd.Series, options: AnalysisOptions) -> Scale:
    """Returns the user's scale for this column: the one that has most of its cells, if that is over half."""
    if not options.scale:
        return ()
    counts = texts[~values.is_blank(texts)].value_counts()
    keys = counts.index.map(label_key)

    def fit(scale: Scale) -> tuple[int, int]:
        return int(counts[keys.isin(list(map(label_key, scale)))].sum()), -len(scale)

    best = max(options.scale, key=fit)
    return best if 2 * fit(best)[0] > counts.sum() else ()


def with_scale(options: AnalysisOptions, scale: Scale) -> tuple[Scale, ...]:
    """Returns the user's scales, with this one in place of any other of its labels."""
    keys = set(map(label_key, scale))
    return (
        *(
            own
            for own in options.scale
            if 2 * len(keys.intersection(map(label_key, own))) <= min(len(keys), len(own))
        ),
        scale,
    )


def _scored(texts: pd.Series, scale: Scale, source: str) -> Measure:
    scores = {label_key(label): score for score, label in enumerate(scale, 0 if len(scale) == 2 else 1)}
    numbers = texts.map({label: scores.get(label_key(label), np.nan) for label in texts.unique()}).to_numpy(
        float
    )
    if (strays := texts[np.isnan(numbers) & ~values.is_blank(texts) & ~texts.isin(values.DASHES)]).size:
        raise InputError(
            f"Row {strays.index[0]} of {source} has {quote(strays.iloc[0])} in {quote(str(texts.name))},"
            f" which is not on its scale: {quoted(scale, MOST_LABELS)}. Correct it, add it to the scale"
            " (--scale), or name it as a code for no value (--missing)."
        )
    return Measure(numbers, scale)


def _worded(
    texts: pd.Series, labels: list[str], options: AnalysisOptions, source: str, notes: list[str]
) -> Measure:
    name = quote(str(texts.name))
    silent = [label for label in labels if _is_no_answer(label)]
    if silent and len(labels) - len(silent) > 1:
        codes = (*options.missing, *silent)
        doubt = f"Does {quoted(silent)} in {name} stand for no value? It was counted as missing."
        notes.append(
            question(doubt, Answer("It means no value", missing=codes), flags="--scale with its place")
        )
        is_silent = texts.map(label_key).isin(list(map(label_key, silent)))
        return read_outcome(texts.mask(is_silent, ""), options, source, notes)
    if (order := likely_order(labels)) is None:
        if texts.str.casefold().isin(values.YES_NO).mean() > 0.8:
            values.read_numbers(texts, source)  # It names the row with the slip.
        raise InputError(
            f"{name} holds words, whose order is not known: {quoted(labels, MOST_LABELS)}. Put them in order"
            " from low to high (--scale), correct any slip, or pick another column."
        )
    notes.append(_about_order(name, tuple(order), options))
    return _scored(texts, tuple(order), source)


def _is_no_answer(label: str) -> bool:
    is_answer = label.casefold() in {*values.YES_NO, *values.POSSIBLE_ZEROS, "nothing", "all", "other", "x"}
    return not is_answer and re.match(vocabulary.NON_ANSWER, label) is not None


def _about_order(name: str, order: Scale, options: AnalysisOptions) -> Question:
    def answer(label: str, scale: Scale) -> Answer:
        return Answer(label, scale=Scales().format(with_scale(options, scale)))

    if len(order) == 2:
        return question(
            f"Which value of {name} counts as 1? {quote(order[1])} was scored 1, and {quote(order[0])} 0.",
            *(answer(f"Count {quote(scale[1])} as 1", scale) for scale in (order, order[::-1])),
        )
    return question(
        f"Is this the whole scale of {name}, from low to high: {quoted(order, MOST_LABELS)}? It was"
        f" scored 1 to {len(order)}, in equal steps.",
        answer("That is the order", order),
        answer("It runs the other way", order[::-1]),
    )


def about_scale(name: str, scale: Scale) -> str:
    scores = [f"{score} for {quote(label)}" for score, label in enumerate(scale, 0 if len(scale) == 2 else 1)]
    return f"{quote(name)} is scored {listed(scores, most=len(scores))}."


def _with_own_numbers(texts: pd.Series, notes: list[str]) -> pd.Series:
    labels = unlike_numbers(texts)
    if not (numbered := {label: own for label in labels if (own := own_number(label)) != label}):
        return texts
    notes.append(
        f"In {quote(str(texts.name))}, labels like {quote(min(numbered))} were read as their numbers."
    )
    return texts.replace(numbered)


def _with_zeros(texts: pd.Series, options: AnalysisOptions, notes: list[str]) -> pd.Series:
    is_zero = texts.str.casefold().isin([code.strip().casefold() for code in options.zero]) & (texts != "")
    if is_zero.any():
        found = quoted(texts[is_zero].unique().tolist())
        notes.append(
            f"In {quote(str(texts.name))}, {found} counted as 0 ({counted(int(is_zero.sum()), 'row')})."
        )
    return texts.mask(is_zero, "0")


def _with_possible_zeros(
    numbers: Floats, texts: pd.Series, options: AnalysisOptions, notes: list[str]
) -> Floats:
    """They are taken for zeros where the column has no other zero, and its values come down near to one."""
    doubtful, known = (
        texts.str.casefold().isin(values.POSSIBLE_ZEROS).to_numpy(),
        numbers[np.isfinite(numbers)],
    )
    doubtful = doubtful & np.isnan(numbers)
    if not doubtful.any() or not len(known) or _has_yes_and_no(texts.str.casefold().unique()):
        return numbers
    is_zero, marks = known.all() and known.min() <= known.max() / 3, texts[doubtful].unique().tolist()
    asked = question(
        f"Does {quoted(marks)} in {quote(str(texts.name))} mean zero, or no value? It is in"
        f" {counted(int(doubtful.sum()), 'row')}, and was counted as {'zero' if is_zero else 'missing'}.",
        Answer("It means zero", zero=(*options.zero, *marks)),
        Answer("It means no value", missing=(*options.missing, *marks)),
    )
    notes.append(asked)
    return np.where(doubtful, 0, numbers) if is_zero else numbers


def _with_signs_settled(numbers: Floats, signs: pd.Series, notes: list[str]) -> Floats:
    name, found = quote(str(signs.name)), [sign for sign in signs.unique().tolist() if sign]
    if len(found) > 1:
        doubt = (
            f"Is all of {name} in one unit? It has amounts in {listed(found)}, which were read as they stand."
        )
        notes.append(Question(doubt, "Convert them in the file, or name another column with --outcome."))
    if "%" not in found:
        return numbers
    notes.append(f"{name} has percentages, which were read as they are shown: 85% is 85.")
    is_bare = (signs == "").to_numpy() & np.isfinite(numbers)
    bare = np.abs(numbers[is_bare])
    if (
        len(bare)
        and bare.max() <= 1 < np.nanmedian(np.abs(numbers[(signs == "%").to_numpy()]))
        and (bare % 1).any()
    ):
        notes.append(
            f"{name} also has {counted(len(bare), 'fraction')} with no sign, in which 0.85 was read as 85."
        )
        return np.where(is_bare, 100 * numbers, numbers)
    return numbers
