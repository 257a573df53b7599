"""Whether the arms in a table of results are those that a design gave."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from netdesign_core.design.arrays import Arms
from netdesign_core.design.model import Design
from netdesign_core.effects.analysis.inputs.results import Results

_MOST_CHANGED = 0.2  # With more of its arms changed than this, a table is not the design's.
_FEWEST_SHARED = 0.5


@dataclass(frozen=True, eq=False)
class ArmMatch:
    verdict: Literal["same", "relabelled", "partly changed", "foreign"]
    places: NDArray[np.intp]  # Where the results have each of the design's units; -1 if nowhere.
    numbers: Arms  # The results' number for each of the design's arms.
    changed: NDArray[np.intp]  # The results' units that have another arm, whatever the arms are called.
    is_swapped: bool  # The labels say that an arm got what the design gave to another.


def match_arms(design: Design, results: Results, arm_names: Sequence[str]) -> ArmMatch:
    """Compares the arms unit by unit, joined by id. `arm_names` are the design's."""
    places = results.network.units.get_indexer(design.network.units)
    shared = (places >= 0) & results.in_trial[places] & design.eligible
    assigned, recorded = design.arms[shared], results.arms[places[shared]]
    counts = np.zeros((design.plan.arms, len(results.arm_names)), int)
    np.add.at(counts, (assigned, recorded), 1)
    numbers = counts.argmax(axis=1).astype(np.int8)
    changed = np.sort(places[shared][numbers[assigned] != recorded])
    match = ArmMatch("foreign", places, numbers, changed, False)

    is_paired = counts.any(axis=1).all() and len(set(numbers)) == len(numbers) == len(results.arm_names)
    is_close = len(changed) <= _MOST_CHANGED * shared.sum()
    if not (
        is_paired
        and is_close
        and (results.in_trial[places[places >= 0]].sum() >= _FEWEST_SHARED * results.in_trial.sum())
    ):
        return match

    # A table may name each arm twice, by number and by name, and either may be the design's own word.
    written = [[labels[arm].casefold() for arm in numbers] for labels in (results.labels, results.arm_names)]
    issued = [[str(arm) for arm in range(len(numbers))], [name.casefold() for name in arm_names]]
    agreements = [words == own for words in written for own in issued if set(words) == set(own)]
    is_swapped = not all(agreements) if agreements else bool(numbers[0] != 0)
    if len(changed):
        return replace(match, verdict="partly changed", is_swapped=is_swapped)
    is_same = bool(agreements) and not is_swapped
    return replace(match, verdict="same" if is_same else "relabelled", is_swapped=is_swapped)


def with_issued_labels(results: Results, match: ArmMatch, arm_names: Sequence[str]) -> Results:
    """The results with each arm numbered and named as the design had it."""
    arms = np.where(results.in_trial, np.argsort(match.numbers)[results.arms], 0).astype(np.int8)
    labels = tuple(map(str, range(len(arm_names))))
    return replace(results, arms=arms, labels=labels, arm_names=tuple(arm_names))
