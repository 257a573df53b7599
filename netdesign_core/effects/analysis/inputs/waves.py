"""Long format: a row for each unit and wave, as REDCap and panel surveys have it."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from netdesign_core.effects.analysis.inputs.values import is_blank, label_key
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.errors import Caution, InputError, Question
from netdesign_core.tables import Table, vocabulary
from netdesign_core.tables.cells import loose_text
from netdesign_core.tables.log import Answer, question, quote, quoted
from netdesign_core.tables.table import code_column

MOST_WAVES = 60
_MOST_OFFERED, _MOST_COLUMNS = 5, 300
_NAMES = vocabulary.ROUND | {
    "timepoint",
    "term",
    "session",
    "welle",
    "ronda",
    "onda",
    "vague",
    "año",
    "ano",
    "jahr",
}
_SURVEY_WAVE = re.compile(r"(survey|data|redcap)?(wave|round|timepoint|event|year)(name|no|number|id)?")
_BASELINE, _UNNAMED = 1, 2
_STAGES = {
    0: r"screen|enrol|consent|randomi[sz]",
    _BASELINE: r"base|\b(pre(test)?|before|bl|start|initial|antes|vorher|avant)\b",
    3: r"\bmid|interim",
    4: r"\b(post(test)?|after|despu[eé]s|nachher|apr[eè]s)\b",
    5: r"follow|\bfu\b",
    6: r"\bend|final|exit",
}
_DAYS = {"week": 7, "month": 30, "year": 365}
_REDCAP_ARM = r"(?i)_arm_\d+$|\s*\(arm \d+:.*\)$"


def _stage(label: str) -> int | None:
    words = " ".join(vocabulary.tokens(label))
    return next((stage for stage, pattern in _STAGES.items() if re.search(pattern, words)), None)


def when(label: str) -> tuple[int, ...]:
    """Returns a label's place in time: by its words, and then by its numbers."""
    stage, numbers = _stage(label), [int(digits) for digits in re.findall(r"[0-9]{1,9}", label)]
    days = next((days for name, days in _DAYS.items() if name in label.casefold()), 1)
    if len(numbers) > 1 and numbers[-1] > 1900:  # A date that ends with its year.
        numbers.reverse()
    return _UNNAMED if stage is None else stage, *(number * days for number in numbers)


def in_order(labels: Sequence[str]) -> list[str]:
    """Returns the waves from first to last.

    >>> in_order(["12_months", "endline", "6 weeks", "Baseline", "3_months"])
    ['Baseline', '6 weeks', '3_months', '12_months', 'endline']
    """
    return sorted(labels, key=when)


def is_survey_wave(name: str) -> bool:
    """Whether a column has the name that a survey gives to its waves, and that hardly anything else has."""
    return _SURVEY_WAVE.fullmatch("".join(vocabulary.tokens(name))) is not None


def waves_of(cells: pd.Series) -> pd.Series:
    """Returns each row's wave, in one spelling. REDCap names an event once for each arm of a project."""
    labels = pd.Series(cells.unique())
    bare = labels.str.replace(_REDCAP_ARM, "", regex=True)
    names = bare if bare.nunique() < len(labels) else labels
    names = names.groupby(names.map(label_key)).transform("first")
    return cells.map(dict(zip(labels, names, strict=True)))


def listed_waves(cells: pd.Series) -> list[str]:
    waves = waves_of(cells)
    return in_order(waves[~is_stray(waves)].unique().tolist())


def is_stray(waves: pd.Series) -> pd.Series:
    """Marks the rows whose wave is blank, or is so rare that it may be a slip."""
    counts = waves[waves != ""].value_counts()
    return ~waves.isin(counts.index[(counts > 2) | (counts >= counts.max() / 5)])


def is_named_as_wave(cells: pd.Series) -> bool:
    labels = cells.unique().tolist()
    if not 2 <= len(labels) <= min(MOST_WAVES, len(cells) / 2):
        return False
    staged = sum(_stage(label) is not None for label in labels)
    return vocabulary.mentions(str(cells.name), _NAMES) or staged >= max(2, len(labels) / 2)


def wave_column(table: Table, ids: pd.Series, options: AnalysisOptions) -> str | None:
    """Returns the column that tells each unit's rows apart, if they are waves."""
    frame, ids = table.frame[ids != ""], ids[ids != ""]
    if ids.is_unique:
        return None
    outcomes = [str(table.column(name).name) for name in options.outcomes if table.has(name)]
    used = {
        table.column(name).name
        for name in (options.unit, options.arm, options.baseline)
        if name and table.has(name)
    }
    units = pd.factorize(ids)[0]
    values = frame.groupby(outcomes, sort=False).ngroup().to_numpy() if outcomes else units

    def distinct(*codes: np.ndarray) -> int:
        return int((~pd.DataFrame(dict(enumerate(codes))).duplicated()).sum())

    # A column with no telling name must part the rows of many units, and not be a village.
    n_units = distinct(units)
    do_many_differ, ranks = distinct(units, values) >= 1.3 * n_units, {}
    for name in (name for name in frame.columns[:_MOST_COLUMNS] if name not in {*used, *outcomes}):
        codes, labels = pd.factorize(frame[name])
        is_named = is_named_as_wave(frame[name])
        is_possible = do_many_differ and not vocabulary.mentions(name, vocabulary.PLACE)
        if not (is_named or (is_possible and 2 <= len(labels) <= min(12, len(frame) / 4))):
            continue
        cells = distinct(units, codes)
        parted, clashes = cells - n_units, distinct(units, codes, values) - cells
        if parted and clashes <= (2 if is_named else 0.05) * parted:
            ranks[name] = not is_named, clashes, len(labels)
    return min(ranks, key=ranks.__getitem__, default=None)


def rows_where(table: Table, condition: str) -> tuple[str, np.ndarray]:
    """Returns the column that COL=VALUE names, and marks the rows that have the value."""
    splits = [
        (condition[:at], condition[at + 1 :]) for at, mark in enumerate(condition) if at and mark == "="
    ]
    name, value = next((split for split in splits if table.has(split[0])), splits[0])
    cells = table.column(name)
    name = str(cells.name)
    bare = cells.str.replace(_REDCAP_ARM, "", regex=True)
    for own in (cells, bare, table.frame.get(code_column(name), cells)):
        if spellings := [label for label in own.unique().tolist() if label_key(label) == label_key(value)]:
            return name, own.isin(spellings).to_numpy()
    cure = f"Choose one of {quoted(listed_waves(cells), 20)}." if (cells != "").any() else "It is blank."
    raise InputError(f"No row of {table.name} has {quote(value)} in {quote(name)}. {cure}")


def chosen_wave(table: Table, column: str, options: AnalysisOptions, notes: list[str]) -> str | None:
    """For a user who named none: the last wave with the outcome, unless no outcome has more than one."""
    waves = waves_of(table.frame[column])
    if options.baseline_where:
        waves = waves.mask(rows_where(table, options.baseline_where)[1], "")
    filled = [
        listed_waves(waves[~is_blank(table.column(name), options.missing)]) for name in options.outcomes
    ]
    if not (own := filled[0]):
        return None
    if max(map(len, filled)) > 1:
        notes.append(_about_waves(column, own, max(filled, key=len), options))
    elif not options.baseline_where:
        return None
    return f"{column}={own[-1]}"


def _about_waves(
    column: str, with_outcome: list[str], waves: list[str], options: AnalysisOptions
) -> Question:
    first, *later = with_outcome
    answers = []
    for wave in later[::-1][:_MOST_OFFERED]:
        answers.append(Answer(f"Use {quote(wave)}", where=f"{column}={wave}"))
        if not (options.baseline or options.baseline_where):
            label = f"Use {quote(wave)}, adjusted for {quote(first)} from before the trial"
            answers.append(Answer(label, where=f"{column}={wave}", baseline_where=f"{column}={first}"))
    if not later or when(first)[0] > _BASELINE:
        answers.append(Answer(f"Use {quote(first)}", where=f"{column}={first}"))
    return question(
        f"Which wave holds the outcome? Units have a row for each {quote(column)}: {quoted(waves)}. Only"
        f" {quote(with_outcome[-1])} was used.",
        *answers,
    )


def about_pooled_waves(table: Table, options: AnalysisOptions) -> list[Caution]:
    """For a table with one row a unit, whose outcomes still come from several waves or years."""
    known = (options.unit, options.arm, *options.outcomes, *options.strata, *options.covariates)
    known += tuple(filter(None, (options.by, options.cluster, options.baseline)))
    rows = table.frame[~is_blank(table.column(options.outcomes[0]), options.missing)]
    for name in rows.columns[:_MOST_COLUMNS]:
        if loose_text(name) not in map(loose_text, known) and len(waves := _pooled(rows[name])) > 1:
            answers = [Answer(f"Use only {quote(wave)}", where=f"{name}={wave}") for wave in waves[::-1][:3]]
            asked = question(
                f"The outcomes of {len(waves)} waves were pooled: {quote(name)} has {quoted(waves)}. That is"
                " right only if all were measured after the treatment.",
                Answer(f"Adjust for {name}", covariates=(*options.covariates, name)),
                *answers,
            )
            return [Caution(asked.doubt, asked.removeprefix(asked.doubt).strip(), asked.answers)]
    return []


def _pooled(cells: pd.Series) -> list[str]:
    name = str(cells.name)
    if cells.head(1000).nunique() > MOST_WAVES or not is_named_as_wave(cells):
        return []
    waves = listed_waves(cells)
    if loose_text(name) == "year":  # A school's year 7 is no wave.
        return waves if all(re.match(r"(19|20)\d\d", wave) for wave in waves) else []
    return waves if is_survey_wave(name) or _BASELINE in map(_stage, waves) else []
