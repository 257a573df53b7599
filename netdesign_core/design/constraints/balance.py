"""Balance on covariates: a design is drawn again until its arms are alike (Morgan and Rubin 2012)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from netdesign_core.design.arrays import Arms, Floats, Groups, Seeds
from netdesign_core.design.criteria.regression import FixedColumns
from netdesign_core.design.kernels.random import new_seeds
from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.runner import batches, checkpoint
from netdesign_core.seeds import stream
from netdesign_core.tables import Column
from netdesign_core.wording import counted

Drawer = Callable[[Seeds], Arms]

_MOST_CATEGORIES = 50
_MOST_CELLS = 50_000_000
_BATCH_CELLS = 300_000
_DRAWS_BELOW_BAR = 50
_PATIENCE = 1000  # In multiples of the expected number of draws.


@dataclass(frozen=True, eq=False)
class Covariates:
    """Uncorrelated, of length 1, and centred in each stratum. Those that add nothing have dropped out."""

    values: Floats  # column, unit
    n_arms: int

    @classmethod
    def of(cls, columns: Floats, strata: Groups | None, n_arms: int) -> "Covariates | None":
        """None if no column varies within the strata."""
        if not len(columns):
            return None
        values = FixedColumns.of(columns, strata).dense
        if strata is None:
            values = values[1:]  # The first is the constant.
        return cls(values, n_arms) if len(values) else None

    def distances(self, draws: Arms) -> Floats:
        """The Mahalanobis distance of the arms' means from the overall mean, weighted by the arms' sizes."""
        total = np.zeros(len(draws))
        control_sums, control_sizes = np.zeros((len(draws), len(self.values))), total + draws.shape[1]
        for arm in range(1, self.n_arms):
            members = (draws == arm).astype(float)
            sums, sizes = members @ self.values.T, members.sum(axis=1)
            total += np.square(sums).sum(axis=1) / sizes
            control_sums -= sums
            control_sizes -= sizes
        return (total + np.square(control_sums).sum(axis=1) / control_sizes) * draws.shape[1]


@dataclass(frozen=True, eq=False)
class Balance:
    covariates: Covariates
    accepted: float
    bar: float  # The greatest distance that a draw may have.

    @classmethod
    def of(cls, covariates: Covariates, draw: Drawer, accepted: float) -> "Balance":
        """The bar is the lowest `accepted` of the design's own draws, under a seed of its own."""
        n_units = covariates.values.shape[1]
        passing = min(_DRAWS_BELOW_BAR, max(_MOST_CELLS // (10 * n_units), 10))
        seeds = new_seeds(stream(0, "balance"), round(passing / accepted))
        distances = []
        for batch in batches(len(seeds), _BATCH_CELLS // n_units):
            distances.append(covariates.distances(draw(seeds[batch])))
            checkpoint()
        bar = float(np.sort(np.concatenate(distances))[passing - 1])
        # Draws that tie, as mirror images do, pass or fail together, whatever the rounding.
        return cls(covariates, accepted, bar * (1 + 1e-8) + 1e-12)

    def draw(self, draw: Drawer, rng: np.random.Generator, count: int) -> tuple[Arms, Seeds]:
        """The first `count` draws that pass, and their seeds."""
        most = max(_BATCH_CELLS // self.covariates.values.shape[1], 1)
        found, found_seeds, missing, tried = [], [], count, 0
        while missing > 0:
            if tried > _PATIENCE * count / self.accepted:
                raise InputError("No draw makes the arms alike on the covariates. Balance on fewer of them.")
            seeds = new_seeds(rng, min(round(missing / self.accepted), most))
            draws = draw(seeds)
            passes: NDArray[np.bool_] = self.covariates.distances(draws) <= self.bar
            found.append(draws[passes])
            found_seeds.append(seeds[passes])
            missing, tried = missing - int(passes.sum()), tried + len(seeds)
            checkpoint()
        return np.concatenate(found)[:count], np.concatenate(found_seeds)[:count]


def covariate_columns(network: Network, names: Sequence[str], strata: Groups) -> Floats:
    """A row for each number, and for each value of a category. A blank is its stratum's mean."""
    columns = [network.column(name) for name in names]
    for column in columns:
        _check(column)
    width = sum(1 if column.kind == "number" else len(column.labels) for column in columns)
    if width * network.n_units > _MOST_CELLS:
        raise InputError(
            f"The covariates come to {width:,} numbers for each of {network.n_units:,} units, which is"
            " too many to balance on. Choose fewer."
        )
    rows = [np.empty((0, network.n_units))]
    for column in columns:
        known = ~column.is_blank
        if column.kind == "number":
            values = column.numbers[None] / max(np.abs(column.numbers[known]).max(), 1e-300)
        else:
            values = (column.codes == np.arange(len(column.labels))[:, None]).astype(float)
        counts = np.maximum(np.bincount(strata, known), 1)
        for row in values:
            row[~known] = (np.bincount(strata, np.where(known, row, 0)) / counts)[strata[~known]]
        rows.append(values)
    return np.concatenate(rows)


def _check(column: Column) -> None:
    if column.is_blank.all():
        raise InputError(f'"{column.name}" is blank for every unit, so there is nothing to balance on.')
    if column.kind == "text" or (column.kind == "category" and len(column.labels) > _MOST_CATEGORIES):
        words = column.labels[np.unique(column.codes[~column.is_blank & np.isnan(column.numbers)])]
        mostly_numbers = 0 < 2 * len(words) < len(column.labels)
        cure = (
            f'"{words[0][:40]}" is not a number: correct it, or leave it blank.'
            if mostly_numbers
            else "Choose a column of numbers or of a few categories, or randomise within its groups."
        )
        raise InputError(
            f'"{column.name}" has {len(column.labels):,} different values that are read as names, too many to'
            f" balance on. {cure}"
        )


def covariate_notes(network: Network, names: Sequence[str], strata: Groups) -> list[str]:
    notes = []
    for name in names:
        column = network.column(name)
        if blanks := int(column.is_blank.sum()):
            notes.append(
                f'"{column.name}" is blank for {counted(blanks, "unit")}. The balancing takes a blank as'
                " average, and nobody is left out."
            )
        if Covariates.of(covariate_columns(network, [name], strata), strata, 2) is None:
            where = " within each stratum" if strata.any() else ""
            notes.append(f'"{column.name}" is the same for everyone{where}, so it needs no balancing.')
    return notes
