"""What to know about a trial before its headline: whether the arms are alike, complete, and taken up."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import special

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.effects.analysis.inputs.results import Results
from netdesign_core.effects.analysis.timing import OtherColumns
from netdesign_core.errors import Caution, Question
from netdesign_core.tables import Column
from netdesign_core.wording import number

_MOST_COLUMNS, _MOST_CATEGORIES, _MOST_CAUTIONS = 100, 12, 3
_SHARP_GAP = 0.25  # In standard deviations.
_LEVEL = 0.005  # For all comparisons together.
_NEARLY_ALL = 0.85
_UNEVEN_LOSS = 0.05


def sharp_differences(others: OtherColumns, redraws: Callable[[], Arms] | None) -> list[str]:
    """Returns a note on each gap between an arm and control that is both large and beyond chance.

    That is the chance of `redraws`, where the design is known, or else of complete randomisation.
    """
    results, options = others.results, others.options
    settled = results.found(*options.strata, *options.covariates, options.baseline, options.saturation)
    if options.saturation:
        settled |= results.found(options.cluster)
    columns = [column for column in (*others.earlier, *others.undated) if column.name not in settled]
    measures = [(column, *measure) for column in columns for measure in _measures(column)]
    bar = -special.ndtri(_LEVEL / 2 / max(len(measures) * (len(results.arm_names) - 1), 1))
    found: dict[str, tuple[float, str]] = {}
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
            is_total = bool(category) and abs(means[arm] - means[0]) > _NEARLY_ALL
            found[column.name] = gaps[arm], _about_gap(others, column, facts, is_total)
    return [note for _, note in sorted(found.values(), reverse=True)[:_MOST_CAUTIONS]]


def _about_gap(others: OtherColumns, column: Column, facts: str, is_total: bool) -> str:
    name, covariates = column.name, (*others.options.covariates, column.name)
    is_like_take_up = column in others.undated and others.is_only_among_treated(column)
    if is_total and not is_like_take_up:
        return Caution(f'The arm and "{name}" cannot be told apart: {facts}.')
    gap, flag = f'The arms differ sharply on "{name}": {facts}.', f'--covariates "{",".join(covariates)}"'
    if column in others.earlier:
        answer = (f"Adjust for {name}", {"covariates": covariates})
        return Caution(f"{gap} That can pass for an effect.", f"Adjust for it with {flag}.", (answer,))
    cure, answers = others.if_later(column)
    if not is_like_take_up:
        cure += f" Only if it was measured before the draw, adjust for it with {flag}."
        answers += ((f"{name} was measured before the draw", {"covariates": covariates}),)
    doubt = f'When was "{name}" measured? {gap} A gap from before the draw can pass for an effect.'
    return Question(doubt, cure, answers)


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


def uneven_loss(results: Results, outcome: str) -> list[Caution]:
    missing = ~results.rows(outcome)
    (sizes, lost), overall = _by_arm(results, results.in_trial, missing), missing[results.in_trial].mean()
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
            f'"{outcome}" is missing more in one arm: {most}, against {least}. If those who are missing'
            " differ from the rest, the estimates are biased, and the intervals do not show it."
        )
    ]


def arms_table(results: Results, taken: Floats | None) -> pd.DataFrame:
    """Returns each arm's size, its mean of the primary outcome, and its take-up."""
    analysed, means = _by_arm(results, results.observed, results.outcomes[results.primary])
    table = {
        "arm": range(len(means)),
        "arm_name": results.arm_names,
        "units": _by_arm(results, results.in_trial & results.has_row, results.arms)[0],
        "analysed": analysed,
        "mean": means,
        "take_up": np.nan
        if taken is None
        else _by_arm(results, results.in_trial & np.isfinite(taken), taken)[1],
    }
    return pd.DataFrame(table)
