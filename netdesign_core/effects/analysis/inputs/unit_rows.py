"""From any number of rows for a unit to one, with every other row accounted for."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from netdesign_core.effects.analysis.inputs import waves
from netdesign_core.effects.analysis.inputs.arms import arm_keys
from netdesign_core.effects.analysis.inputs.values import is_blank
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.errors import InputError, Question
from netdesign_core.tables import Table
from netdesign_core.tables.log import quote, quoted
from netdesign_core.wording import counted, listed

MOST_LISTED = 50


@dataclass(frozen=True, eq=False)
class UnitRows:
    table: Table  # One row a unit.
    baselines: dict[
        str, pd.Series
    ]  # By outcome, if they come from other rows: a cell for each of the table's.
    passed_over: pd.Series  # The units that the user's choice of rows leaves out as a whole.
    where: str | None


def one_row_a_unit(table: Table, options: AnalysisOptions, notes: list[str]) -> UnitRows:
    """A unit's outcome comes from the chosen rows. Its arm and its other columns may come from any row."""
    ids = table.column(options.unit)
    if (ids == "").any():
        notes.append(f"Rows with no unit were left out: {listed(ids.index[ids == ''].tolist())}.")
        table, ids = table.without(ids == "", "no unit id"), ids[ids != ""]
    where, wave = options.where, waves.wave_column(table, ids, options)
    if where is None and options.baseline_where:
        wave = waves.rows_where(table, options.baseline_where)[0]
    if where is None and wave:
        where = waves.chosen_wave(table, wave, options, notes)
    everyone = pd.Series(True, ids.index)
    if where is None and ids.is_unique:
        notes += waves.about_pooled_waves(table, options)
        return UnitRows(table, {}, ~everyone, None)

    column, counts = waves.rows_where(table, where) if where else (wave, everyone)
    before = waves.rows_where(table, options.baseline_where)[1] if options.baseline_where else ~everyone
    if (counts & before).any():
        raise InputError(
            "The rows with the outcome (--where) and those with the baseline (--baseline-where) overlap."
            " Choose an earlier wave for the baseline."
        )
    rows = _Rows(table, ids, options, counts, before, _in_time(table, wave or column))
    kept, frame = rows.kept, rows.merged(wave or column, notes)
    baselines = {}
    for name in (str(table.column(name).name) for name in options.outcomes if before.any()):
        baselines[name] = rows.first(name, rows.agreeing(name, before))
    if (again := ids[counts].duplicated()).any():
        notes.append(_about_repeats(table, ids[counts][again], wave if where is None else None, options))
    table = table.without(~kept & before, "used as the baseline")
    other = ~kept & ~counts & ~before
    table = table.without(other[table.frame.index], f"from another {quote(str(column))}")
    table = table.without(
        ~kept[table.frame.index],
        f"from another {quote(wave)}" if wave and not where else "a repeat of another row",
    )
    is_filter = column is not None and column != wave and not before.any()
    passed_over = ~counts[kept] & is_filter
    return UnitRows(replace(table, frame=frame), baselines, passed_over, where)


def _in_time(table: Table, wave: str | None) -> pd.Series:
    if wave is None:
        return pd.Series(0, table.frame.index)
    labels = waves.waves_of(table.frame[wave])
    return labels.map(waves.wave_order(labels.unique().tolist()))


def _about_repeats(table: Table, repeated: pd.Series, wave: str | None, options: AnalysisOptions) -> str:
    if wave:
        return f"Each unit's rows were put together, since only one {quote(wave)} has each outcome."
    ids = listed(repeated.unique().tolist(), most=MOST_LISTED)
    return f"Repeated ids, with no clash between their values, were counted once: {ids}."


class _Rows:
    """The rows of a table in which a unit may have several."""

    def __init__(
        self,
        table: Table,
        ids: pd.Series,
        options: AnalysisOptions,
        counts: pd.Series,
        before: pd.Series,
        time: pd.Series,
    ) -> None:
        self.table, self.ids, self.options, self.counts = table, ids, options, counts
        no_outcome = is_blank(table.column(options.outcomes[0]), options.missing)
        self.chosen_first = ids.index[np.lexsort((-time, no_outcome, before, ~counts))]
        self.earliest_first = ids.index[np.lexsort((time, ~before))]
        self.kept = ~ids[self.chosen_first].duplicated().reindex(
            ids.index
        )  # The row that stands for its unit.

    def first(self, name: str, order: pd.Index) -> pd.Series:
        """Returns each unit's first value among these rows. A mark for no value gives way to a real one."""
        cells = self.table.frame[name][order]
        cells = cells.iloc[np.argsort(is_blank(cells, self.options.missing).to_numpy(), kind="stable")]
        by_unit = cells.set_axis(self.ids[cells.index])
        return (
            self.ids[self.kept]
            .map(by_unit[~by_unit.index.duplicated()])
            .fillna("")
            .astype("str")
            .rename(name)
        )

    def differing(self, cells: pd.Series) -> list[str]:
        """Returns the units that have more than one value among these cells."""
        cells = cells[~is_blank(cells, self.options.missing)]
        pairs = pd.DataFrame({"unit": self.ids[cells.index], "cell": cells}).drop_duplicates()
        return list(pairs["unit"][pairs["unit"].duplicated()].unique().tolist())

    def agreeing(self, name: str, rows: pd.Series) -> pd.Index:
        """Returns these rows, once it is certain that they give no unit two values."""
        self._refuse(self.differing(self.table.frame[name][rows]))
        return rows.index[rows]

    def _refuse(self, clashing: list[str]) -> None:
        if clashing:
            raise InputError(
                f"These ids are repeated in {self.table.name} with different values:"
                f" {listed(clashing, most=MOST_LISTED)}. Keep one row for each unit, or check the unit"
                " column. If the rows are waves, choose one (--where). If ids restart in each group, name its"
                " column (--within)."
            )

    def merged(self, wave: str | None, notes: list[str]) -> pd.DataFrame:
        table, options = self.table, self.options

        def columns(*names: str | None) -> list[str]:
            return [str(table.column(name).name) for name in names if name and table.has(name)]

        # A later value of these may have been changed by the treatment.
        earlier = columns(*options.covariates, *options.strata, options.baseline, options.by, options.cluster)
        earlier += columns(options.saturation, options.eligible)
        orders = dict.fromkeys(table.frame.columns, self.chosen_first) | dict.fromkeys(
            earlier, self.earliest_first
        )
        orders |= {name: self.agreeing(name, self.counts) for name in columns(*options.outcomes)}
        if wave is None and options.baseline:
            self.agreeing(columns(options.baseline)[0], self.counts)
        elif wave and (
            varying := [name for name in earlier if name != wave and self.differing(table.frame[name])]
        ):
            notes.append(f"{quoted(varying)} changed between waves, so each unit's earliest value was used.")
        if table.has(options.arm):
            notes += self._about_arms(table.column(options.arm), wave)
        return pd.DataFrame({name: self.first(name, order) for name, order in orders.items()})

    def _about_arms(self, cells: pd.Series, wave: str | None) -> list[str]:
        arms = arm_keys(cells)
        self._refuse(self.differing(arms[self.counts]))
        if not (changed := self.differing(arms)):
            return []
        fact = f"{quote(str(cells.name))} differs between the rows of {counted(len(changed), 'unit')}"
        if (
            arms[~self.counts & (arms != "")].nunique() == 1
        ):  # As where it marks who has been treated by then.
            return [f"{fact}, so it was read from the rows with the outcome."]
        doubt = (
            f"Which arms were assigned? {fact}: {listed(changed)}. It was read from the rows with the"
            " outcome, but someone who changed treatment belongs in their assigned arm."
        )
        return [Question(doubt, "Correct the table, or name the column of assigned arms with --arm.")]
