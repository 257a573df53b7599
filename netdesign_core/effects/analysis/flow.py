"""What became of every unit and every row, between the draw and the estimate."""

from collections import Counter
from collections.abc import Iterator
from functools import reduce

import numpy as np
import pandas as pd

from netdesign_core.effects.analysis.inputs.results import Results
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.errors import Question
from netdesign_core.tables.log import Answer, question, quote, quoted
from netdesign_core.wording import counted, listed


def flow_table(results: Results) -> pd.DataFrame:
    """Returns the units of each arm at each stage, for the primary outcome."""
    stages = {
        "randomised": results.in_trial,
        "with_row": results.in_trial & results.has_row,
        "with_outcome": results.in_trial & np.isfinite(results.outcomes[results.primary]),
        "analysed": results.observed,
    }
    n_arms = len(results.arm_names)
    counts = {name: np.bincount(results.arms[units], minlength=n_arms) for name, units in stages.items()}
    return pd.DataFrame({"arm": range(n_arms), "arm_name": results.arm_names} | counts)


def rows_left_out(results: Results) -> dict[str, int]:
    """Returns the number of rows by reason. With those that were analysed, they are all the table's rows."""
    inside = results.has_row & results.in_trial
    has_outcome = np.isfinite(results.outcomes[results.primary])
    units = {
        "outside the trial": results.has_row & ~results.in_trial,
        "no outcome": inside & ~has_outcome,
        "no baseline": inside & has_outcome & ~results.observed,
    }
    counts = Counter({reason: int(own.sum()) for reason, own in units.items()})
    for reason, count in results.table.left_out:
        counts[reason] += count
    return {reason: count for reason, count in counts.items() if count}


def about_missing(results: Results) -> Iterator[str]:
    for name in results.outcomes:
        if missing := int((results.in_trial & ~results.rows(name)).sum()):
            lacking = "outcome" if len(results.outcomes) == 1 else f'value of "{name}"'
            lacking += "" if results.baselines is None else " or no baseline"
            yield (
                f"{counted(missing, 'unit')} had no {lacking}. They were left out, but still expose their"
                f" neighbours."
            )


def about_losses(trial: Trial, results: Results, strata: tuple[str, ...]) -> list[Question]:
    """Asks if over a twentieth of the trial lacks the primary outcome, or a whole part of it lacks any.

    `strata` are the design's. Units that the user has said to have no value are not asked about again.
    """
    if trial.options.accept_losses:
        return []
    facts, lost = [], results.in_trial & ~results.observed & ~results.set_aside[results.primary]
    if 20 * lost.sum() > results.in_trial.sum():
        stages = {
            "no row": ~results.has_row,
            f"no value of {quote(results.primary)}": results.has_row
            & np.isnan(results.outcomes[results.primary]),
            "no baseline": np.isfinite(results.outcomes[results.primary]),
        }
        causes = [f"{count:,} with {lack}" for lack, own in stages.items() if (count := (lost & own).sum())]
        facts.append(
            f"Of the {counted(int(results.in_trial.sum()), 'unit')} in the trial,"
            f" {lost.sum() / results.in_trial.sum():.0%} are not in the estimate: {listed(causes)}."
        )
    for kind, labels in _parts(trial, results, (*strata, *trial.options.strata)).items():
        empty: dict[tuple[str, ...], list[str]] = {}
        for name in results.outcomes:
            expected = results.in_trial & (kind == "arm" or ~results.set_aside[name])
            if gone := tuple(sorted(set(labels[expected]) - set(labels[results.rows(name)]) - {""})):
                empty.setdefault(gone, []).append(name)
        for gone, names in empty.items():
            facts.append(f"Nobody in the {kind} {quoted(gone)} counts towards {quoted(names)}.")
    if not facts:
        return []
    doubt = (
        f"Were these outcomes really lost? {' '.join(facts)} If they were measured, look for a missing sheet,"
        " a changed header or mistyped ids."
    )
    return [question(doubt, Answer("They were really lost", accept_losses=True))]


def _parts(trial: Trial, results: Results, strata: tuple[str, ...]) -> dict[str, np.ndarray]:
    """Returns each unit's arm, sheet and stratum. The study's own columns know even a unit with no row."""
    parts = {"arm": np.array(results.arm_names, dtype=object)[results.arms]}
    attributes = results.network.attributes
    columns = [
        attributes[name].reset_index(drop=True) if name in attributes else results.texts(name)
        for name in sorted(results.found(*strata))
    ]
    if columns:
        parts["stratum"] = reduce(lambda first, second: first + " / " + second, columns).to_numpy(object)
    if len(results.table.sheet_starts) > 1:
        # A sheet that only adds to the rows of others, as a list of arms does, is not lost without them.
        sheets, sizes = results.table.row_sheets, trial.table.row_sheets.value_counts()
        is_own = sheets.map(sheets.value_counts() / sizes) > 0.5
        parts["sheet"] = results.placed(sheets.where(is_own, "").to_numpy(), "")
    return parts
