"""A first guess at which column of a results table is which, for the user to correct."""

import re

import numpy as np

from netdesign_core.design.tau import MAX_ARMS
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.analysis.results import arm_labels, obvious_control
from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.network.reading import match_units
from netdesign_core.tables import Table

_ARM = "arm$|treat|group|condition|assign|variant"
_OUTCOME = "outcome|result|response|after|post|^y$"
_BASELINE = r"baseline|before|^pre(\b|_|test)"


def guess_choices(table: Table, network: Network) -> tuple[AnalysisOptions, bool]:
    """Also says whether the columns' names bore the guess out."""
    head = table.frame.head(2000)
    if head.shape[1] < 3:
        raise InputError(
            f"{table.name} needs a column each for the unit, its arm and its outcome. Add what is missing."
        )

    def named(pattern: str, names: list[str]) -> str | None:
        return next((name for name in names if re.search(pattern, name, re.IGNORECASE)), None)

    def likeness_to_ids(name: str) -> tuple[bool, int]:
        """Distinct values come first: the table may arrive before its network does."""
        positions = match_units(network, head[name])
        return head[name].nunique() > 0.8 * len(head), len(np.unique(positions[positions >= 0]))

    # An outcome of 1, 2, 3 … can match more of the wrong network's ids than the real ids do.
    candidates = [name for name in head.columns if not named(f"{_OUTCOME}|{_BASELINE}", [name])]
    unit = max(candidates or head.columns, key=likeness_to_ids)
    rest = [name for name in head.columns if name != unit]
    baseline = named(_BASELINE, rest) if len(rest) > 2 else None
    rest = [name for name in rest if name != baseline]
    outcome = named(_OUTCOME, rest) or rest[-1]
    rest.remove(outcome)
    few_values = [name for name in rest if 2 <= head[name].nunique() <= MAX_ARMS] or rest
    arm = named(_ARM, few_values) or few_values[-1]
    is_sure = bool(named(_ARM, [arm]) and named(_OUTCOME, [outcome]))
    control = obvious_control(arm_labels(table.column(arm)))
    return AnalysisOptions(unit, arm, outcome, baseline, control, cluster=named("^cluster$", rest)), is_sure
