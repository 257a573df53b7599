"""A table of trial results, matched to a network."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netdesign_core.design.arrays import Arms, Floats, Groups, Mask
from netdesign_core.effects.analysis.inputs import values
from netdesign_core.effects.analysis.inputs.arms import read_arms, rows_without_arm
from netdesign_core.effects.analysis.inputs.groups import arm_cells, group_column, with_a_row_a_member
from netdesign_core.effects.analysis.inputs.outcomes import Scale, read_outcome, with_bare_dashes
from netdesign_core.effects.analysis.inputs.table import (
    with_labels_settled,
    with_whole_ids,
    with_workbook_headers,
)
from netdesign_core.effects.analysis.inputs.unit_rows import MOST_LISTED, UnitRows, one_row_a_unit
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.errors import InputError, Question
from netdesign_core.lazy import cached_property
from netdesign_core.network.model import Network
from netdesign_core.network.reading import match_units
from netdesign_core.network.reading.rows import near_misses
from netdesign_core.tables import Table, typed_column
from netdesign_core.tables.body import find_column
from netdesign_core.tables.cells import loose_text
from netdesign_core.wording import counted, listed


@dataclass(frozen=True, eq=False)
class MatchedTable:
    """A table whose rows have found their units. Whatever it gives is in the network's order."""

    network: Network
    table: Table  # One row a unit.
    positions: NDArray[np.integer]  # Each row's unit.

    @cached_property
    def has_row(self) -> Mask:
        return self.placed(np.ones(len(self.positions), dtype=bool), False)

    def placed(self, by_row: np.ndarray, elsewhere: float | str) -> np.ndarray:
        whole = np.full(self.network.n_units, elsewhere, dtype=by_row.dtype)
        whole[self.positions] = by_row
        return whole

    def listed(self, units: Mask, most: int = MOST_LISTED) -> str:
        return listed(self.network.units[units][:most].tolist(), int(units.sum()), most)

    @property
    def column_names(self) -> list[str]:
        """The table's, and then the network's attributes."""
        own = {name.casefold() for name in self.table.frame}
        return [*self.table.frame, *(name for name in self.network.attributes if name.casefold() not in own)]

    def found(self, *names: str | None) -> set[str]:
        """Returns those of these columns that there are, as they are spelled here."""
        wanted = {loose_text(name) for name in names if name}
        return {name for name in self.column_names if loose_text(name) in wanted}

    def spelled(self, name: str) -> str:
        """Returns a column's name as it is spelled here, or refuses it."""
        names = self.column_names
        return names[find_column(names, name, f"{self.table.name} or the network")]

    def texts(self, name: str) -> pd.Series:
        """A column of the table, or else an attribute of the network, with a cell for every unit."""
        name = self.spelled(name)
        if name not in self.table.frame:
            return values.tidied(self.network.attributes[name].reset_index(drop=True))
        cells = values.tidied(self.table.frame[name]).set_axis(self.positions)
        return cells.reindex(range(self.network.n_units), fill_value="")

    def groups(self, *names: str) -> Groups:
        """Units that agree on all of these columns share a number. A blank is a value like any other."""
        codes = np.array([typed_column(self.texts(name)).codes for name in names])
        return np.unique(codes, axis=1, return_inverse=True)[1].ravel()

    def yes_or_no(self, name: str, missing: tuple[str, ...] = ()) -> Floats:
        """Returns a column as 1 and 0, with NaN for a blank."""
        texts = values.without_codes(self.texts(name), missing, [])
        if (numbers := values.as_yes_no(texts)) is None:
            raise InputError(
                f'"{texts.name}" must hold yes and no, or 1 and 0. Correct it, or pick another column.'
            )
        return numbers


@dataclass(frozen=True, eq=False)
class Results(MatchedTable):
    in_trial: Mask  # Those that have an arm. The rest have 0 in `arms`.
    arms: Arms
    labels: tuple[str, ...]  # As the column of arms has them.
    arm_names: tuple[str, ...]
    outcomes: dict[str, Floats]  # By name, with the primary one first. NaN where missing.
    baselines: dict[str, Floats] | None  # By outcome.
    scales: dict[str, Scale]  # The labels of each worded outcome, from low to high.
    where: str | None  # The rows that the outcomes came from, whether the user chose them or not.
    set_aside: dict[str, Mask]  # By outcome: the units that lack it by the user's own word.
    said_eligible: Mask | None  # None unless the user said who was in the trial.
    outside_labels: list[str]  # Labels among the arms that were taken to mean "not in the trial".
    notes: tuple[str, ...]  # On how the table was read.

    @property
    def primary(self) -> str:
        return next(iter(self.outcomes))

    def measured(self, outcome: str) -> Mask:
        """The units that have this outcome, and any baseline, whether they are in the trial or not."""
        return np.isfinite(
            self.outcomes[outcome] + (0 if self.baselines is None else self.baselines[outcome])
        )

    def rows(self, outcome: str) -> Mask:
        return self.measured(outcome) & self.in_trial

    @cached_property
    def observed(self) -> Mask:
        """The rows of the primary outcome."""
        return self.rows(self.primary)

    @cached_property
    def yes_no(self) -> dict[str, bool]:
        return {name: values.is_yes_no(numbers) for name, numbers in self.outcomes.items()}

    @property
    def matches_poorly(self) -> bool:
        """Whether so many rows have no link that the table may belong to another network."""
        return bool(np.mean(self.network.neighbour_counts[self.positions] == 0) > 0.25)


def match_results(network: Network, table: Table, options: AnalysisOptions) -> Results:
    table, notes = with_workbook_headers(table), list(table.notes)
    if group := group_column(network, table, options.unit):
        table, options = with_a_row_a_member(network, table, group, notes), replace(options, unit="unit")
    else:
        table = with_whole_ids(network, table, options, notes)
    table, options = with_labels_settled(table, options, notes)
    arm = arm_cells(network, table, options.arm).name
    named = (options.unit, *options.outcomes, options.baseline)
    chosen = [arm, *(table.column(name).name for name in named if name is not None)]
    if len(set(chosen)) < len(chosen):
        raise InputError(
            "The same column is chosen twice. Pick a different one for each of unit, arm and outcome."
        )
    rows = one_row_a_unit(table, options, notes)
    table = rows.table
    network, positions = _with_unknown_units(network, table.column(options.unit), table.name, notes)
    matched = MatchedTable(network, table, positions)
    listing = _listing_arms(matched, options, notes)

    no_arm, outside_labels = rows_without_arm(listing.table, options)
    has_arm = listing.placed(~no_arm, False)
    eligible = _said_eligible(matched, options, has_arm)
    in_trial = has_arm if eligible is None else has_arm & eligible
    if has_arm.any() and not in_trial.any():
        raise InputError(
            f'By "{options.eligible}", nobody with an arm was in the trial. Pick another column.'
        )
    arms = np.zeros(network.n_units, np.int8)
    is_randomised = in_trial[listing.positions]
    randomised = replace(table, frame=listing.table.frame[is_randomised])
    arms[listing.positions[is_randomised]], labels, arm_names = read_arms(randomised, options, notes)
    notes += _treated_but_not_eligible(matched, options, has_arm & ~in_trial, labels[1:])
    outcomes, baselines, scales, set_aside = _measures(matched, rows, options, notes)
    results = Results(
        network,
        table,
        positions,
        in_trial,
        arms,
        labels,
        arm_names,
        outcomes,
        baselines or None,
        scales,
        rows.where,
        set_aside,
        eligible,
        outside_labels,
        tuple(dict.fromkeys(notes)),
    )
    for name in outcomes:
        if not results.rows(name).any():
            raise InputError(
                f'No row of {table.name} has an outcome in "{name}". Fill it in, or pick another column.'
            )
    return results


def _listing_arms(matched: MatchedTable, options: AnalysisOptions, notes: list[str]) -> MatchedTable:
    """The table itself, or else the network's own column of arms, as a table of schools may have given it."""
    if matched.table.has(options.arm):
        return matched
    cells = matched.texts(options.arm)
    notes.append(f'{matched.table.name} has no column "{cells.name}", so the arms are the network\'s own.')
    return MatchedTable(matched.network, Table(cells.to_frame(), matched.network.name), np.arange(len(cells)))


def _measures(
    matched: MatchedTable, rows: UnitRows, options: AnalysisOptions, notes: list[str]
) -> tuple[dict[str, Floats], dict[str, Floats], dict[str, Scale], dict[str, Mask]]:
    """Returns the outcomes, their baselines, their scales, and the units that the user set aside."""
    table, count = rows.table, len(rows.table.frame)
    outcomes, baselines, scales, set_aside = {}, {}, {}, {}
    for cells in (with_bare_dashes(table.column(name)) for name in options.outcomes):
        name = str(cells.name)
        # Read as one column, so that both waves have one scale and one decimal mark.
        both = pd.concat([cells, with_bare_dashes(rows.baselines[name])]) if rows.baselines else cells
        measure = read_outcome(both, options, table.name, notes)
        outcomes[name] = matched.placed(measure.numbers[:count], np.nan)
        if rows.baselines:
            baselines[name] = matched.placed(measure.numbers[count:], np.nan)
        if measure.scale:
            scales[name] = measure.scale
        is_coded = values.without_codes(cells, options.missing, []) != cells
        set_aside[name] = matched.placed(is_coded.to_numpy() | rows.passed_over, False)
    if options.baseline:
        measure = read_outcome(with_bare_dashes(table.column(options.baseline)), options, table.name, notes)
        baselines = dict.fromkeys(outcomes, matched.placed(measure.numbers, np.nan))
        if measure.scale:
            scales[str(table.column(options.baseline).name)] = measure.scale
    return outcomes, baselines, scales, set_aside


def _said_eligible(matched: MatchedTable, options: AnalysisOptions, has_arm: Mask) -> Mask | None:
    """A unit with a blank is eligible if it has an arm."""
    if options.eligible is None:
        return None
    if matched.spelled(options.eligible) == matched.spelled(options.arm):
        return has_arm
    said = matched.yes_or_no(options.eligible)
    return np.where(np.isnan(said), has_arm, said == 1)


def _treated_but_not_eligible(
    matched: MatchedTable, options: AnalysisOptions, left_out: Mask, treatments: tuple[str, ...]
) -> list[Question]:
    # In a cluster trial, an outsider's row often has the arm of their group.
    if not left_out.any() or (options.cluster and not options.saturation):
        return []
    labels = matched.texts(options.arm).str.casefold().str.removesuffix(".0")
    treated = left_out & labels.isin([label.casefold() for label in treatments]).to_numpy()
    doubt = (
        f'Was anyone treated outside the trial? "{options.eligible}" leaves out'
        f' {counted(int(treated.sum()), "unit")} with a treatment in "{options.arm}":'
        f" {matched.listed(treated)}. They were counted as untreated."
    )
    return [Question(doubt, "Check the column named by --eligible.")] if treated.any() else []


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
