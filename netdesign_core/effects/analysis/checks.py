"""What to know about a trial before its headline: whether the arms are alike, complete, and taken up."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import special

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.effects.analysis.inputs import values
from netdesign_core.effects.analysis.inputs.column_names import seems_measured_after, suggests
from netdesign_core.effects.analysis.inputs.results import Results
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.errors import Caution, InputError
from netdesign_core.tables import Column, typed_column
from netdesign_core.wording import number

_MOST_COLUMNS, _MOST_CATEGORIES, _MOST_CAUTIONS = 100, 12, 3
_SHARP_GAP = 0.25  # In standard deviations.
_LEVEL = 0.005  # For all comparisons together.
_NEARLY_ALL = 0.85
_UNEVEN_LOSS = 0.05


def earlier_columns(results: Results, options: AnalysisOptions) -> tuple[list[Column], list[Column]]:
    """The columns that were known before the trial, and then the measures that may be further outcomes."""
    used = {results.table.column(name).name for name in (options.unit, options.arm, options.outcome)}
    used |= {results.texts(options.take_up).name} if options.take_up else set()
    adjusted = results.found(*options.covariates, options.baseline)
    earlier, unclear = list[Column](), list[Column]()
    for name in [name for name in results.column_names if name not in used][:_MOST_COLUMNS]:
        if name in adjusted or not seems_measured_after(name) or not _may_be_outcome(results, name):
            column = typed_column(results.texts(name))
            is_earlier = name in adjusted or name in results.network.attributes or suggests(name, "baseline")
            is_measure = column.kind == "number" and (column.numbers[~column.is_blank] % 1).any()
            (unclear if is_measure and not is_earlier else earlier).append(column)
    return earlier, unclear


def _may_be_outcome(results: Results, name: str) -> bool:
    """An attribute that the results lack was there before them, unless it just repeats the arm."""
    return name in results.table.frame or suggests(name, "arm")


def sharp_differences(
    results: Results,
    options: AnalysisOptions,
    columns: list[Column],
    may_be_outcomes: list[Column],
    redraws: Callable[[], Arms] | None,
) -> list[Caution]:
    """Gaps between an arm and control that are both large and beyond chance.

    That is the chance of `redraws`, where the design is known, or else of drawing units one by one.
    """
    measures = [
        (column, *measure) for column in (*columns, *may_be_outcomes) for measure in _measures(column)
    ]
    bar = -special.ndtri(_LEVEL / 2 / max(len(measures) * (len(results.arm_names) - 1), 1))
    found: dict[str, tuple[float, Caution]] = {}
    for column, category, numbers in measures:
        known = results.in_trial & np.isfinite(numbers)
        sizes, means = _by_arm(results, known, numbers)
        if not known.any() or not (spread := numbers[known].std()) or not sizes.all():
            continue
        gaps = np.abs(means - means[0]) / spread
        gaps *= gaps > np.maximum(_SHARP_GAP, bar * np.sqrt(1 / sizes + 1 / sizes[0]))
        if gaps.any() and redraws and not (category and np.ptp(means) > _NEARLY_ALL):
            usual = np.array([_by_arm(replace(results, arms=arms), known, numbers)[1] for arms in redraws()])
            gaps *= ~(gaps * spread <= bar * (usual - usual[:, :1]).std(axis=0))
        if gaps[arm := int(gaps.argmax())] > found.get(column.name, (0, ""))[0]:
            own, control = (f"{mean:.0%}" if category else number(mean) for mean in means[[arm, 0]])
            what = f'{own} are "{category}"' if category else f"its mean is {own}"
            facts = f'{what} in arm "{results.arm_names[arm]}", against {control} in control'
            if category and abs(means[arm] - means[0]) > _NEARLY_ALL:
                caution = Caution(f'The arm and "{column.name}" cannot be told apart: {facts}.')
            else:
                that = "If it was measured before the trial, that" if column in may_be_outcomes else "That"
                caution = Caution(
                    f'The arms differ sharply on "{column.name}": {facts}. {that} can pass for an effect.',
                    "Adjust for it with --covariates.",
                    ((f"Adjust for {column.name}", {"covariates": (*options.covariates, column.name)}),),
                )
            found[column.name] = gaps[arm], caution
    return [caution for _, caution in sorted(found.values(), reverse=True)[:_MOST_CAUTIONS]]


def _measures(column: Column) -> list[tuple[str, Floats]]:
    if column.kind == "number":
        return [("", column.numbers)]
    labels = column.labels if column.kind == "category" and len(column.labels) <= _MOST_CATEGORIES else []
    return [
        (label, np.where(column.is_blank, np.nan, column.codes == code)) for code, label in enumerate(labels)
    ]


@np.errstate(invalid="ignore")
def _by_arm(results: Results, rows: np.ndarray, numbers: np.ndarray) -> tuple[np.ndarray, Floats]:
    """How many of these rows each arm has, and their mean."""
    arms, n_arms = results.arms[rows], len(results.arm_names)
    sizes = np.bincount(arms, minlength=n_arms)
    return sizes, np.bincount(arms, numbers[rows], n_arms) / sizes


def uneven_loss(results: Results, assigned: np.ndarray) -> list[Caution]:
    """`assigned` marks the units that were given an arm, with a row in the table or without."""
    sizes, lost = _by_arm(results, assigned, ~results.observed)
    overall = (~results.observed[assigned]).mean()
    if np.ptp(lost) < _UNEVEN_LOSS:
        return []
    chi_square = (sizes * np.square(lost - overall)).sum() / (overall * (1 - overall))
    if special.chdtrc(len(sizes) - 1, chi_square) > 0.01:
        return []
    most, least = (
        f'{lost[arm]:.0%} in arm "{results.arm_names[arm]}"' for arm in (lost.argmax(), lost.argmin())
    )
    return [
        Caution(
            f"Outcomes are missing more in one arm: {most}, against {least}. If those who are missing differ"
            " from the rest, the estimates are biased, and the intervals do not show it."
        )
    ]


def arms_table(results: Results, options: AnalysisOptions) -> tuple[pd.DataFrame, str]:
    """Each arm's size, mean outcome and take-up, and the name of the column that gave the take-up, if any."""
    analysed, means = _by_arm(results, results.observed, results.outcomes)
    name, taken = _take_up(results, options)
    table = {
        "arm": range(len(means)),
        "arm_name": results.arm_names,
        "units": _by_arm(results, results.in_trial, results.arms)[0],
        "analysed": analysed,
        "mean": means,
        "take_up": _by_arm(results, np.isfinite(taken), taken)[1],
    }
    return pd.DataFrame(table), name


def _take_up(results: Results, options: AnalysisOptions) -> tuple[str, Floats]:
    used = {results.table.column(name).name for name in (options.arm, options.outcome)}
    likely = [name for name in results.table.frame if suggests(name, "take-up") and name not in used]
    for name in [options.take_up] if options.take_up else likely:
        texts = values.without_codes(results.texts(name), options.missing, [])
        try:
            taken = values.read_numbers(texts, results.table.name)
        except InputError:
            continue
        if np.isfinite(taken).any() and values.is_yes_no(taken):
            return str(texts.name), taken
    if options.take_up:
        raise InputError(
            f'"{options.take_up}" must hold yes and no, or 1 and 0, to give the take-up. Pick another column.'
        )
    return "", np.full(results.network.n_units, np.nan)
