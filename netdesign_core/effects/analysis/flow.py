"""What became of every unit and every row, between the draw and the estimate."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from netdesign_core.effects.analysis.inputs.results import Results
from netdesign_core.wording import counted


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
    listed = results.has_row & results.in_trial
    has_outcome = np.isfinite(results.outcomes[results.primary])
    units = {
        "outside the trial": results.has_row & ~results.in_trial,
        "no outcome": listed & ~has_outcome,
        "no baseline": listed & has_outcome & ~results.observed,
    }
    counts = dict(results.table.left_out) | {reason: int(own.sum()) for reason, own in units.items()}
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
