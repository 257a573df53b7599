"""A table of trial results, matched to a network."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netdesign_core.design.arrays import Arms, Floats, Groups
from netdesign_core.effects.analysis.inputs import values
from netdesign_core.effects.analysis.inputs.arms import read_arms
from netdesign_core.effects.analysis.inputs.table import with_labels_settled, with_whole_ids
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.errors import InputError, Question
from netdesign_core.lazy import cached_property
from netdesign_core.network.model import Network
from netdesign_core.network.reading import match_units
from netdesign_core.network.reading.rows import near_misses
from netdesign_core.tables import Table, typed_column
from netdesign_core.tables.cells import loose_text
from netdesign_core.wording import counted, listed

MOST_LISTED = 50


@dataclass(frozen=True, eq=False)
class Results:
    """In the network's order. Units that the table lacks are untreated, and have no outcome."""

    network: Network
    table: Table  # One row a unit.
    positions: NDArray[np.integer]  # Each row's unit.
    arms: Arms
    labels: tuple[str, ...]  # As the column of arms has them.
    arm_names: tuple[str, ...]
    outcomes: Floats  # NaN where missing.
    baselines: Floats | None
    notes: tuple[str, ...]

    @cached_property
    def in_trial(self) -> NDArray[np.bool_]:
        return np.bincount(self.positions, minlength=self.network.n_units) > 0

    @cached_property
    def observed(self) -> NDArray[np.bool_]:
        return np.isfinite(self.outcomes if self.baselines is None else self.outcomes + self.baselines)

    @cached_property
    def yes_no(self) -> bool:
        return values.is_yes_no(self.outcomes)

    @property
    def matches_poorly(self) -> bool:
        """Whether so many units lack a row, or links, that the table may belong to another network."""
        return bool(np.mean(~self.in_trial | (self.network.neighbour_counts == 0)) > 0.25)

    @property
    def column_names(self) -> list[str]:
        """The table's, and then the network's attributes."""
        own = {name.casefold() for name in self.table.frame}
        return [*self.table.frame, *(name for name in self.network.attributes if name.casefold() not in own)]

    def found(self, *names: str | None) -> set[str]:
        """Returns those of these columns that there are, as they are spelled here."""
        wanted = {loose_text(name) for name in names if name}
        return {name for name in self.column_names if loose_text(name) in wanted}

    def texts(self, name: str) -> pd.Series:
        """A column of the table, or else an attribute of the network, with a cell for every unit."""
        names = self.column_names
        name = Table(pd.DataFrame(columns=names), f"{self.table.name} or the network").column(name).name
        if name not in self.table.frame:
            return self.network.attributes[name].reset_index(drop=True)
        return (
            self.table.frame[name]
            .set_axis(self.positions)
            .reindex(range(self.network.n_units), fill_value="")
        )

    def groups(self, *names: str) -> Groups:
        """Units that agree on all of these columns share a number. A blank is a value like any other."""
        codes = np.array([typed_column(self.texts(name)).codes for name in names])
        return np.unique(codes, axis=1, return_inverse=True)[1].ravel()


def match_results(network: Network, table: Table, options: AnalysisOptions) -> Results:
    notes = list(table.notes)
    table, options = with_labels_settled(with_whole_ids(network, table, options, notes), options, notes)
    named = (options.unit, options.arm, options.outcome, options.baseline)
    chosen = [table.column(name).name for name in named if name is not None]
    if len(set(chosen)) < len(chosen):
        raise InputError(
            "The same column is chosen twice. Pick a different one for each of unit, arm and outcome."
        )
    table = _one_row_a_unit(table, chosen, notes)
    network, positions = _with_unknown_units(network, table.column(options.unit), table.name, notes)

    def placed(by_row: np.ndarray, fill: float) -> np.ndarray:
        whole = np.full(network.n_units, fill, dtype=by_row.dtype)
        whole[positions] = by_row
        return whole

    def measure(name: str) -> Floats:
        numbers = values.read_numbers(
            values.without_codes(table.column(name), options.missing, notes), table.name
        )
        notes.extend(values.question_about_codes(table.column(name).name, numbers, options.missing))
        return placed(numbers, np.nan)

    codes, labels, arm_names = read_arms(table, options, notes)
    outcomes, baselines = (
        measure(options.outcome),
        None if options.baseline is None else measure(options.baseline),
    )
    results = Results(network, table, positions, placed(codes, 0), labels, arm_names, outcomes, baselines, ())
    if not results.observed.any():
        raise InputError(
            f'No row of {table.name} has an outcome in "{options.outcome}". Fill it in, or pick another'
            f" column."
        )
    if missing := int((results.in_trial & ~results.observed).sum()):
        lacking = "outcome" if baselines is None else "outcome or no baseline"
        notes.append(
            f"{counted(missing, 'unit')} had no {lacking}: left out, but still exposing their neighbours."
        )
    return replace(results, notes=tuple(notes))


def _one_row_a_unit(table: Table, columns: list[str], notes: list[str]) -> Table:
    """The first of `columns` holds the ids. Rows that repeat one must agree on the others."""
    unit, ids = columns[0], table.frame[columns[0]]
    rows = table.frame
    if (ids == "").any():
        notes.append(f"Rows with no unit were left out: {listed(ids.index[ids == ''].tolist())}.")
        rows = rows[ids != ""]
    again = rows.duplicated(columns)
    distinct = rows[~again]
    if clashing := distinct[unit][distinct[unit].duplicated()].unique().tolist():
        raise InputError(
            f"These ids are repeated in {table.name} with different values:"
            f" {listed(clashing, most=MOST_LISTED)}. Keep one row for each unit, or check the unit"
            f" column. If ids restart in each group, give --within."
        )
    if repeated := rows[unit][again].unique().tolist():
        notes.append(
            "Repeated ids, with the same values each time, were counted once:"
            f" {listed(repeated, most=MOST_LISTED)}."
        )
    return replace(table, frame=distinct)


def _with_unknown_units(
    network: Network, ids: pd.Series, name: str, notes: list[str]
) -> tuple[Network, np.ndarray]:
    """An edge list cannot hold a unit without links, so an id that it lacks is most likely one of those."""
    positions = np.array(match_units(network, ids))
    unknown = ids[positions < 0].tolist()
    if len(unknown) == len(ids):
        raise InputError(
            f'No id in "{ids.name}" of {name} is in {network.name}: the table has {listed(unknown, most=3)},'
            f" and the network has {listed(network.units.tolist(), most=3)}. Check the unit column, and that"
            " this is the right network."
        )
    if alike := near_misses(network, ids[positions < 0]):
        notes.append(
            Question(
                f"{listed(alike)} in {name} match the network's ids except in case or spacing, and count as"
                " other units. Are they the same people? If so, spell them alike."
            )
        )
    if unknown:
        notes.append(
            f"{counted(len(unknown), 'id')} not in the network, analysed as units with no links (check for "
            f"typing mistakes): {listed(unknown, most=MOST_LISTED)}."
        )
        positions[positions < 0] = network.n_units + np.arange(len(unknown))
        units = network.units.append(pd.Index(unknown, dtype="str"))
        network = replace(
            network, units=units, attributes=network.attributes.reindex(range(len(units)), fill_value="")
        )
    return network, positions
