"""Does the assignment look like its description, by the links between the arms and by every column?"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse, special

from netdesign_core.design.arrays import Arms, Floats, Groups
from netdesign_core.design.criteria.precision import batch_size
from netdesign_core.design.criteria.tau import edges_between
from netdesign_core.effects.analysis.assignment.randomisation import Permutation
from netdesign_core.runner import batches, checkpoint
from netdesign_core.seeds import child_seed
from netdesign_core.tables import Column

_FIRST_LOOK, _CLOSER_LOOK = 199, 999
_BANDS = 4
_NEARLY_WHOLE = 0.8  # Of the greatest χ² that there can be.
# Over all columns together. A slight difference in shares must be beyond doubt before it is questioned.
_LEVEL, _LEVEL_IF_SLIGHT, _SLIGHT = 0.005, 1e-5, 0.05


@dataclass(frozen=True, eq=False)
class Doubt:
    """A column that explains the arms."""

    column: Column
    groups: Groups
    is_banded: bool  # The groups are bands of a measure, not its values.
    whole: bool  # The groups have a single arm each, or very nearly.
    shares: Floats  # By arm and group.


def links_look_unusual(described: Permutation, is_assumed: bool) -> tuple[float, float] | None:
    """The share of links that join two arms and its usual value, if it is outside the middle 99% of redraws.

    A description that the user gave is doubted only where all but no redraw comes as far.
    """
    network, n_arms = described.network, int(described.arms.max()) + 1

    def crossing(draws: Arms) -> Floats:
        counts = edges_between(network, draws, n_arms)
        return 1 - np.einsum("bjj->b", counts) / np.triu(counts).sum(axis=(1, 2))

    def redrawn(count: int) -> Floats:
        parts = []
        for batch in batches(count, 4 * batch_size(network, n_arms)):
            parts.append(crossing(described.redraw(len(batch), child_seed(count, "links", batch.start))))
            checkpoint()
        return np.concatenate(parts)

    (seen,), usual = crossing(described.arms[None]), redrawn(_FIRST_LOOK // 4)
    if abs(seen - usual.mean()) <= 1.5 * usual.std() + 1e-12:
        return None
    usual = redrawn(min(_CLOSER_LOOK, described.redraws))
    low, high = np.quantile(usual, [0.005, 0.995] if is_assumed else [0, 1])
    # The ends are themselves uncertain by about a fifth of a standard deviation.
    margin = 1e-12 + (0.2 if is_assumed else 0.5) * usual.std()
    return None if low - margin <= seen <= high + margin else (float(seen), float(usual.mean()))


def columns_that_explain(described: Permutation, columns: list[Column]) -> list[Doubt]:
    """Pearson's χ² of groups against arms, judged by the χ² distribution with its redraws' mean and variance.

    Columns with whole groups come first, the coarsest leading, and then the others, the clearest leading.
    """
    units, n_arms = np.flatnonzero(described.movable), int(described.arms.max()) + 1
    tried = [(column, *grouping) for column in columns for grouping in _groupings(column, units)]
    if not tried:
        return []
    starts = np.cumsum([0, *(groups.max() + 1 for _, groups, _ in tried)])
    rows = np.concatenate(
        [groups[units] + start for (_, groups, _), start in zip(tried, starts, strict=False)]
    )
    members = sparse.csr_array(
        (np.ones(len(rows)), (rows, np.tile(units, len(tried)))), shape=(starts[-1], len(described.arms))
    )
    sizes = np.maximum(members.sum(axis=1), 1)

    def counts(draws: Arms) -> Floats:
        return np.array([members @ (draws == arm).T.astype(float) for arm in range(n_arms)])

    def chi_square(draws: Arms) -> Floats:
        by_column = np.add.reduceat(np.square(own := counts(draws)) / sizes[:, None], starts[:-1], axis=1)
        totals = np.maximum(own[:, : starts[1]].sum(axis=1, keepdims=True), 1)
        return len(units) * ((by_column / totals).sum(axis=0) - 1)

    parts = batches(_FIRST_LOOK, 4 * batch_size(described.network, n_arms))
    redrawn = [described.redraw(len(part), child_seed(0, "columns", part.start)) for part in parts]
    usual, seen = (
        np.concatenate([chi_square(each) for each in redrawn], axis=1),
        chi_square(described.arms[None])[:, 0],
    )
    mean, variance = np.maximum(usual.mean(axis=1), 1e-9), usual.var(axis=1, ddof=1)
    scale = np.maximum(variance, 1e-9) / mean
    p = len(tried) * np.where(
        variance > 1e-9, special.gammaincc(mean / scale, np.maximum(seen, 0) / scale), 1
    )
    # With two even arms this is the standard deviation of the groups' shares, beyond what chance gives.
    is_slight = np.sqrt(np.maximum(seen - mean, 0) / len(units)) / 2 < _SLIGHT

    shares, doubts = counts(described.arms[None])[..., 0] / sizes, {}
    for index in np.lexsort((-(seen - mean) / np.sqrt(scale * mean), p)):
        (column, groups, is_banded), own = tried[index], shares[:, starts[index] : starts[index + 1]]
        whole = bool(np.isin(own, (0, 1)).all() or seen[index] > _NEARLY_WHOLE * len(units) * (n_arms - 1))
        if p[index] < (_LEVEL_IF_SLIGHT if is_slight[index] else _LEVEL) and (
            whole or column.name not in doubts
        ):
            doubts[column.name] = Doubt(column, groups, is_banded, whole, own)
    return sorted(doubts.values(), key=lambda doubt: doubt.shares.shape[1] if doubt.whole else np.inf)


def _groupings(column: Column, units: Groups) -> list[tuple[Groups, bool]]:
    """Whole numbers may name groups or measure something, so they are tried both ways."""
    codes, numbers = column.codes[units], column.numbers[~column.is_blank]
    distinct, found = len(np.unique(codes)), []
    is_measure = column.kind == "number" and distinct > 2 * _BANDS
    if 1 < distinct <= 0.75 * len(units) and not (is_measure and (numbers % 1).any()):
        found.append((_renumbered(column.codes, units), False))
    if is_measure:
        edges = np.quantile(numbers, np.arange(1, _BANDS) / _BANDS)
        found.append(
            (_renumbered(np.where(column.is_blank, -1, np.searchsorted(edges, column.numbers)), units), True)
        )
    return found


def _renumbered(codes: Groups, units: Groups) -> Groups:
    groups = np.zeros(len(codes), int)
    groups[units] = np.unique(codes[units], return_inverse=True)[1]
    return groups
