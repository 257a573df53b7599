"""What the analysis took a table of results to mean, and the signs that it means something else."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from netdesign_core.effects.analysis.inputs.outcomes import about_scale
from netdesign_core.effects.analysis.inputs.results import Results
from netdesign_core.effects.analysis.options import AnalysisOptions, Names
from netdesign_core.errors import Caution, Question
from netdesign_core.tables import parse_numbers, vocabulary
from netdesign_core.tables.log import Answer, question, quote, quoted
from netdesign_core.wording import counted, number

_FEWEST_VALUES = 4
_OTHER_SCALE = 4  # Marks out of 20 differ from marks out of 100 by a little more.
_UNWEIGHTED = (
    "Sampling weights are not supported: each unit counts once, so the estimates are for the units in the"
    " trial."
)
_WEIGHT = r"(weights?|wei?ght|wgt|wt|peso|poids|gewicht)"
_SAMPLING = re.compile(
    rf"(sampl(e|ing)?|survey|svy|design|p|pr|prob(ability)?|person|per|hh|household|final|ipw?|pop(ulation)?){_WEIGHT}"
    rf"|{_WEIGHT}(sampl(e|ing)|survey|final|hh|amostral|muestral)|wgt|ipw|pw|ponderador|expansionfactor"
)


def about_sheets(results: Results) -> list[Question]:
    """Asks about sheets whose outcomes are on another scale than the rest."""
    if len(results.table.sheet_starts) < 2:
        return []
    sheets, questions = results.table.row_sheets.to_numpy(), []
    for name, numbers in results.outcomes.items():
        by_sheet = pd.Series(numbers[results.positions], sheets).dropna()
        if name in results.scales or not (found := _odd_sheets(by_sheet)):
            continue
        odd, rest = by_sheet[by_sheet.index.isin(found)], by_sheet[~by_sheet.index.isin(found)]
        others = tuple(label for label, _ in results.table.sheet_starts if label not in found)
        doubt = (
            f"Is {quote(name)} on one scale in every sheet? It runs from {number(odd.min())} to"
            f" {number(odd.max())} on {quoted(found)}, but from {number(rest.min())} to {number(rest.max())}"
            " on the rest. The values were used as they stand. If the scales differ, correct the file."
        )
        questions.append(
            question(doubt, Answer(f"Leave out {quoted(found, 3)}", results_sheet=Names().format(others)))
        )
    return questions


def _odd_sheets(by_sheet: pd.Series) -> list[str]:
    """Those that are coded apart, or that hardly overlap the middle sheet and are far larger or smaller."""
    sheets = {str(label): own.to_numpy() for label, own in by_sheet.groupby(level=0, sort=False)}
    pairs = {label: tuple(np.unique(own)) for label, own in sheets.items() if len(own) >= 2 * _FEWEST_VALUES}
    if pairs and all(len(levels) <= 2 for levels in pairs.values()):  # Such as 0 and 1 against 1 and 2.
        usual = max(pairs.values(), key=lambda levels: (len(levels), list(pairs.values()).count(levels)))
        return (
            [label for label, levels in pairs.items() if not set(levels) <= set(usual)]
            if len(usual) == 2
            else []
        )
    sizes = {
        label: np.quantile(np.abs(own[own != 0]), [0.1, 0.5, 0.9])
        for label, own in sheets.items()
        if np.count_nonzero(own) >= _FEWEST_VALUES
    }
    if not sizes:
        return []
    middle = sorted(sizes.values(), key=lambda own: own[1])[len(sizes) // 2]

    def is_apart(small: np.ndarray, large: np.ndarray) -> bool:
        return bool(small[2] < large[0] and _OTHER_SCALE * small[1] <= large[1])

    return [label for label, own in sizes.items() if is_apart(own, middle) or is_apart(middle, own)]


def about_weights(results: Results, options: AnalysisOptions) -> list[str]:
    """A column called just "weight" may be the body's, and so gets only a note."""
    used, notes = results.found(*options.outcomes, options.baseline), []
    for name in (name for name in results.column_names if name not in used):
        key = "".join(word for word in vocabulary.tokens(name) if not word.isdigit())
        is_sure = _SAMPLING.fullmatch(key) is not None
        if not (is_sure or re.fullmatch(_WEIGHT, key)):
            continue
        numbers = parse_numbers(results.texts(name))
        if len(known := np.unique(numbers[np.isfinite(numbers)])) > 1 and known[0] >= 0:
            notes.append(
                Caution(f"{quote(name)} looks like sampling weights. {_UNWEIGHTED}")
                if is_sure
                else f"If {quote(name)} holds sampling weights, they were not applied. {_UNWEIGHTED}"
            )
    return notes


def definitions(results: Results, options: AnalysisOptions) -> Iterator[str]:
    """What the outcomes and the groups are, where the name of a column does not say it all."""
    if results.where:
        yield f"The outcomes are from the rows where {_in_words(results.where)}."
    if options.baseline_where:
        yield f"Each outcome is adjusted for its own value where {_in_words(options.baseline_where)}."
    yield from (about_scale(name, scale) for name, scale in results.scales.items())
    for scale in options.scale:
        if scale not in results.scales.values():
            yield f"No outcome has the labels {quoted(scale)}, so that scale had no effect."
    clusters = results.found(options.cluster)
    for name in sorted(results.found(*options.strata) | clusters):
        if blanks := int(((results.texts(name) == "") & results.in_trial).sum()):
            fate = "are each a group of their own" if name in clusters else "form one stratum"
            yield f'"{name}" is blank for {counted(blanks, "unit")}, which stay in the analysis and {fate}.'


def _in_words(condition: str) -> str:
    return " is ".join(quote(part.strip()) for part in condition.split("=", 1))
