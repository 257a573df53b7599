"""A table of trial results, matched to a network."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.design.tau import MAX_ARMS
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.network.reading import match_units
from netdesign_core.tables import Table, parse_numbers
from netdesign_core.wording import counted, listed

_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "missing", "-", "–", "—", ".", "?"}
_YES_NO = {"yes": 1, "y": 1, "true": 1, "t": 1, "no": 0, "n": 0, "false": 0, "f": 0}
_CONTROL_NAMES = ("0", "control", "placebo", "untreated", "ctrl", "no", "false")
_LARGEST = 1e100
_MOST_LISTED = 50


@dataclass(frozen=True, eq=False)
class Results:
    """In the network's order. Units that the table lacks are untreated, and have no outcome."""

    network: Network
    arms: Arms
    arm_names: tuple[str, ...]
    outcomes: Floats  # NaN where missing.
    baselines: Floats | None
    in_trial: NDArray[np.bool_]
    clusters: NDArray[np.int64] | None
    yes_no: bool
    notes: tuple[str, ...]

    @property
    def matches_poorly(self) -> bool:
        """Whether so many units lack a row, or links, that the table may belong to another network."""
        return bool(np.mean(~self.in_trial | (self.network.neighbour_counts == 0)) > 0.25)

    def follows(self, arms: Arms) -> bool:
        """Whether the units in the table are grouped as in this assignment, whatever the arms are called."""
        present = self.in_trial[: len(arms)]
        pairs = set(zip(arms[present].tolist(), self.arms[: len(arms)][present].tolist(), strict=True))
        return len(pairs) == len(set(arms[present].tolist())) == len({arm for _, arm in pairs})

    @property
    def observed(self) -> NDArray[np.bool_]:
        return np.isfinite(self.outcomes if self.baselines is None else self.outcomes + self.baselines)


def match_results(network: Network, table: Table, options: AnalysisOptions) -> Results:
    unit, arm, outcome, baseline = options.unit, options.arm, options.outcome, options.baseline
    control, cluster = options.control, options.cluster
    chosen = [table.column(name).name for name in (unit, arm, outcome, baseline, cluster) if name is not None]
    if len(set(chosen)) < len(chosen):
        raise InputError(
            "The same column is chosen twice. Pick a different one for each of unit, arm and outcome."
        )
    full_table = table
    table, notes = _one_row_a_unit(network, table, unit, chosen)
    ids = table.column(unit)
    network, positions = _with_unknown_units(network, ids, table.name, notes)

    def placed(values: np.ndarray, fill: float) -> np.ndarray:
        whole = np.full(network.n_units, fill, dtype=values.dtype)
        whole[positions] = values
        return whole

    codes, arm_names = _arms(table, arm, control)
    values, yes_no = _numbers(table, outcome)
    in_trial = placed(np.ones(len(ids), dtype=bool), False)
    if not in_trial.all():
        absent = network.units[~in_trial].tolist()
        notes.append(
            f"{counted(len(absent), 'unit')} of the network had no row, and count as untreated:"
            f" {listed(absent, most=_MOST_LISTED)}."
        )
    results = Results(
        network,
        placed(codes, 0),
        _given_names(full_table, arm, arm_names),
        placed(values, np.nan),
        None if baseline is None else placed(_numbers(table, baseline)[0], np.nan),
        in_trial,
        None if cluster is None else placed(pd.factorize(table.column(cluster))[0], -1),
        yes_no,
        (),
    )
    if not results.observed.any():
        raise InputError(
            f'No row of {table.name} has an outcome in "{outcome}". Fill it in, or pick another column.'
        )
    if missing := int((in_trial & ~results.observed).sum()):
        lacking = "outcome" if baseline is None else "outcome or no baseline"
        notes.append(
            f"{counted(missing, 'unit')} had no {lacking}: left out, but still exposing their neighbours."
        )
    return replace(results, notes=(*table.notes, *notes))


def _one_row_a_unit(network: Network, table: Table, unit: str, columns: list[str]) -> tuple[Table, list[str]]:
    ids, notes = table.column(unit), []
    # Two spellings of one id, such as 5 and 5.0, are a repeat.
    positions = match_units(network, ids)
    rows = table.frame[columns].assign(**{ids.name: ids.where(positions < 0, network.units[positions])})
    if (ids == "").any():
        notes.append(f"Rows with no unit were left out: {listed(ids.index[ids == ''].tolist())}.")
        rows = rows[ids != ""]
    distinct = rows.drop_duplicates()
    clashing = distinct[ids.name][distinct[ids.name].duplicated()].unique().tolist()
    if clashing:
        raise InputError(
            f"These ids are repeated in {table.name} with different values:"
            f" {listed(clashing, most=_MOST_LISTED)}. Keep one row for each unit, or check the unit column."
        )
    if repeated := rows[ids.name][rows.duplicated()].unique().tolist():
        notes.append(
            "Repeated ids, with the same values each time, were counted once:"
            f" {listed(repeated, most=_MOST_LISTED)}."
        )
    return replace(table, frame=distinct), notes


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
    if unknown:
        notes.append(
            f"{counted(len(unknown), 'id')} not in the network, analysed as units with no links (check for "
            f"typing mistakes): {listed(unknown, most=_MOST_LISTED)}."
        )
        positions[positions < 0] = network.n_units + np.arange(len(unknown))
        units = network.units.append(pd.Index(unknown, dtype="str"))
        network = replace(
            network, units=units, attributes=network.attributes.reindex(range(len(units)), fill_value="")
        )
    return network, positions


def _without_zero_decimals(column: pd.Series) -> pd.Series:
    return column.str.replace(r"^(\d+)[.,]0+$", r"\1", regex=True)


def arm_labels(column: pd.Series) -> list[str]:
    """The distinct arms, with the likely control first. Labels that differ only in case are one arm."""
    labels = {
        label.casefold(): label for label in _without_zero_decimals(column).unique().tolist()[::-1] if label
    }
    order = sorted(
        labels, key=lambda key: (key not in _CONTROL_NAMES, len(key) if key.isdecimal() else 99, key)
    )
    return [labels[key] for key in order]


def obvious_control(labels: list[str]) -> str | None:
    likely = [label for label in labels if label.casefold() in _CONTROL_NAMES]
    return likely[0] if len(likely) == 1 else None


def _arms(table: Table, name: str, control: str | None) -> tuple[Arms, tuple[str, ...]]:
    column = _without_zero_decimals(table.column(name))
    if (blank := column.str.casefold().isin(_MISSING - {"none"})).any():
        raise InputError(
            f'These rows of {table.name} have no arm in "{name}": {listed(column.index[blank].tolist())}.'
            " Their neighbours' exposure depends on it: fill it in, or delete the rows to count them as"
            " untreated."
        )
    labels = arm_labels(column)
    if not 2 <= len(labels) <= MAX_ARMS:
        raise InputError(
            f'"{name}" holds {counted(len(labels), "different value")} ({listed(labels, most=4)}), but a'
            f" trial has 2 to {MAX_ARMS} arms. Pick the column that says who got which treatment."
        )
    control = obvious_control(labels) if control is None else _without_zero_decimals(pd.Series([control]))[0]
    if control is None or control.casefold() not in [label.casefold() for label in labels]:
        raise InputError(
            f"Say which arm is the control (--control on the command line). The arms are {listed(labels)}."
        )
    labels.sort(key=lambda label: label.casefold() != control.casefold())
    codes = {label.casefold(): code for code, label in enumerate(labels)}
    return column.str.casefold().map(codes).to_numpy(np.int8), tuple(labels)


def _given_names(table: Table, arm: str, labels: tuple[str, ...]) -> tuple[str, ...]:
    """Our own download names its numbered arms in a second column. It is used if it still agrees."""
    if table.column(arm).name != "arm" or "arm_name" not in table.frame:
        return labels
    pairs = table.frame[["arm", "arm_name"]].drop_duplicates()
    agrees = (
        sorted(pairs["arm"]) == sorted(labels)
        and pairs["arm_name"].is_unique
        and (pairs["arm_name"] != "").all()
    )
    return tuple(pairs.set_index("arm")["arm_name"][list(labels)]) if agrees else labels


def _numbers(table: Table, name: str) -> tuple[Floats, bool]:
    column = table.column(name)
    folded = column.str.casefold()
    missing = folded.isin(_MISSING)
    values = np.where(folded.isin(_YES_NO), folded.map(_YES_NO), parse_numbers(column.where(~missing, "")))
    unreadable = ~(np.abs(values) < _LARGEST) & ~missing.to_numpy()
    if unreadable.any():
        row = column.index[unreadable][0]
        raise InputError(
            f'Row {row} of {table.name} has "{column[row]}" in "{name}", which is neither a number nor yes or'
            " no. Correct it, or leave it blank."
        )
    return values, bool(np.isin(values[~missing], (0, 1)).all())
