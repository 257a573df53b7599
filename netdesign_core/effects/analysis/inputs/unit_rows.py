"""From any number of rows for a unit to one, with every other row accounted for."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from netdesign_core.effects.analysis.inputs import waves
from netdesign_core.effects.analysis.inputs.arms import arm_keys
from netdesign_core.effects.analysis.inputs.values import is_blank
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.errors import InputError, Question
from netdesign_core.lazy import cached_property
from netdesign_core.tables import Table
from netdesign_core.tables.log import quote, quoted, row_list
from netdesign_core.wording import counted, listed

MOST_LISTED = 50
Rows = np.ndarray  # Places in the table, or a mask over them.


@dataclass(frozen=True, eq=False)
class UnitRows:
    table: Table  # One row a unit.
    baselines: dict[str, pd.Series]  # By outcome, if they come from other rows. In the table's order.
    passed_over: Rows  # Marks the units that the user's choice of rows leaves out as a whole.
    where: str | None


def one_row_a_unit(table: Table, options: AnalysisOptions, notes: list[str]) -> UnitRows:
    """A unit's outcome comes from the chosen rows. Its arm and its other columns may come from any row."""
    ids = table.column(options.unit)
    if (ids == "").any():
        notes.append(f"Rows with no unit were left out: {listed(ids.index[ids == ''].tolist())}.")
        table, ids = table.without(ids == "", "no unit id"), ids[ids != ""]
    where, wave = options.where, waves.wave_column(table, ids, options)
    counts, before = np.ones(len(ids), dtype=bool), np.zeros(len(ids), dtype=bool)
    if options.baseline_where:
        wave, before = waves.rows_where(table, options.baseline_where)
    if where is None and wave:
        where = waves.chosen_wave(table, wave, options, notes)
    if where is None and ids.is_unique and not before.any():
        notes += waves.about_pooled_waves(table, options)
        return UnitRows(table, {}, ~counts, None)

    column, counts = waves.rows_where(table, where) if where else (wave, counts)
    if (counts & before).any():
        raise InputError(
            "The rows with the outcome (--where) and those with the baseline (--baseline-where) overlap."
            " Choose an earlier wave for the baseline."
        )
    rows = _Rows(table, options, wave, counts, before)
    merged = replace(table, frame=rows.merged(notes), left_out=(*table.left_out, *rows.left_out(column)))
    outcomes = rows.columns(*options.outcomes) if before.any() else []
    baselines = {name: rows.first(name, rows.agreeing(name, before)) for name in outcomes}
    notes += [*rows.about_repeats(), *rows.about_strays()]
    return UnitRows(merged, baselines, ~counts[rows.kept] & (column != wave), where)


@dataclass(frozen=True, eq=False)
class _Rows:
    """The rows of a table in which a unit may have several."""

    table: Table
    options: AnalysisOptions
    wave: str | None
    counts: Rows  # Marks those whose outcomes count.
    before: Rows  # Marks those that give the baseline.

    @cached_property
    def ids(self) -> pd.Series:
        return self.table.column(self.options.unit)

    @cached_property
    def units(self) -> np.ndarray:
        """Each row's unit, numbered in order of appearance."""
        return np.asarray(pd.factorize(self.ids)[0])

    @cached_property
    def waves(self) -> pd.Series:
        cells = self.table.frame[self.wave] if self.wave else pd.Series("", self.ids.index, "str")
        return waves.waves_of(cells)

    @cached_property
    def time(self) -> np.ndarray:
        return np.asarray(pd.Index(waves.in_order(self.waves.unique().tolist())).get_indexer(self.waves))

    @cached_property
    def has_outcome(self) -> Rows:
        return ~self.blank(self.table.column(self.options.outcomes[0]))

    @cached_property
    def chosen_first(self) -> Rows:
        return np.lexsort((-self.time, ~self.has_outcome, self.before, ~self.counts))

    @cached_property
    def kept(self) -> Rows:
        """The row that stands for each unit."""
        return self.chosen_first[np.unique(self.units[self.chosen_first], return_index=True)[1]]

    @cached_property
    def in_kept_wave(self) -> Rows:
        """Marks the rows that count and are of the same wave as the one that stands for their unit."""
        return np.asarray(self.counts & (self.time == self.time[self.kept][self.units]))

    def blank(self, cells: pd.Series) -> Rows:
        codes, words = pd.factorize(cells)
        return np.asarray(is_blank(pd.Series(words), self.options.missing))[codes]

    def columns(self, *names: str | None) -> list[str]:
        return [str(self.table.column(name).name) for name in names if name and self.table.has(name)]

    def first(self, name: str, order: Rows) -> pd.Series:
        """Returns each unit's first value among these rows, under its row's number. Blanks give way."""
        cells = self.table.frame[name]
        order = order[np.argsort(self.blank(cells)[order], kind="stable")]
        units, places = np.unique(self.units[order], return_index=True)
        sources, is_found = self.kept.copy(), np.zeros(len(self.kept), dtype=bool)
        sources[units], is_found[units] = order[places], True
        return cells.iloc[sources].where(is_found, "")

    def differing(self, cells: pd.Series, rows: Rows | bool = True) -> list[str]:
        """Returns the units that have more than one value in these rows."""
        pairs = pd.DataFrame({"unit": self.ids, "cell": cells})[rows & ~self.blank(cells)].drop_duplicates()
        return list(pairs["unit"][pairs["unit"].duplicated()].unique().tolist())

    def agreeing(self, name: str, rows: Rows) -> Rows:
        """Returns the places of these rows, once it is certain that they give no unit two values."""
        self._refuse(self.differing(self.table.frame[name], rows))
        return np.flatnonzero(rows)

    def _refuse(self, clashing: list[str]) -> None:
        if not clashing:
            return
        place, cure = f"in {self.table.name}", "If ids restart in each group, name its column (--within)."
        if len(sheets := self.table.row_sheets[self.ids.isin(clashing)].unique().tolist()) > 1:
            place, cure = (
                f"on {quoted(sheets)}",
                "If a sheet does not belong, choose the others (--results-sheet).",
            )
        raise InputError(
            f"These ids are repeated {place} with different values: {listed(clashing, most=MOST_LISTED)}."
            f" Keep one row for each unit, or check the unit column. If the rows are waves, choose one"
            f" (--where). {cure}"
        )

    def merged(self, notes: list[str]) -> pd.DataFrame:
        frame, options = self.table.frame, self.options
        # A later value of these may have been changed by the treatment.
        earlier = self.columns(*options.covariates, *options.strata, options.baseline, options.by)
        earlier += self.columns(options.cluster, options.saturation, options.eligible)
        orders = dict.fromkeys(frame.columns, self.chosen_first)
        orders |= dict.fromkeys(earlier, np.lexsort((self.time, ~self.before)))
        orders |= {name: self.agreeing(name, self.counts) for name in self.columns(*options.outcomes)}
        for name in self.columns(options.baseline):
            self.agreeing(name, self.in_kept_wave)
        varying = [name for name in earlier if name != self.wave and self.differing(frame[name])]
        if self.wave and varying:
            notes.append(f"{quoted(varying)} changed between waves, so each unit's earliest value was used.")
        for name in self.columns(options.arm):
            notes += self._about_arms(frame[name])
        cells = {name: self.first(name, order).array for name, order in orders.items()}
        return pd.DataFrame(cells, frame.index[self.kept])

    def left_out(self, column: str | None) -> list[tuple[str, int]]:
        others = np.ones(len(self.units), dtype=bool)
        others[self.kept] = False
        reasons = {
            "used as the baseline": self.before,
            f"from another {quote(str(column))}": ~self.before & ~self.in_kept_wave,
            "a repeat of another row": ~self.before & self.in_kept_wave,
        }
        return [(reason, int((others & rows).sum())) for reason, rows in reasons.items()]

    def about_repeats(self) -> list[str]:
        ids = self.ids[self.counts]
        if ids.is_unique:
            return []
        if self.wave and self.counts.all():
            return [
                f"Each unit's rows were put together, since only one {quote(self.wave)} has each outcome."
            ]
        if not pd.concat([ids, self.table.row_sheets[self.counts]], axis=1).duplicated().any():
            return ["Where a unit has a row on several sheets, those rows were put together."]
        repeated = listed(ids[ids.duplicated()].unique().tolist(), most=MOST_LISTED)
        return [f"Repeated ids, with no clash between their values, were counted once: {repeated}."]

    def about_strays(self) -> list[Question]:
        """Asks about the rows of no known wave, where they hold a value that their units lack."""
        if self.wave is None:
            return []
        lacks = np.zeros(len(self.units), dtype=bool)
        for rows in (rows for rows in (self.counts, self.before) if rows.any()):
            lacks |= ~np.isin(self.units, self.units[rows & self.has_outcome])
        is_unused = self.has_outcome & ~self.counts & ~self.before
        if not len(strays := self.waves[np.asarray(waves.is_stray(self.waves)) & is_unused & lacks]):
            return []
        labels = listed([quote(label) if label else "a blank" for label in strays.unique()])
        doubt = (
            f"Which wave is meant by {labels} in {quote(self.wave)}? The outcome in"
            f" {row_list(strays.index.tolist())} was not used, and its unit has none in a wave that was."
        )
        return [
            Question(doubt, "If it is a slip for a wave named by --where or --baseline-where, correct it.")
        ]

    def _about_arms(self, cells: pd.Series) -> list[str]:
        arms = arm_keys(cells)
        self._refuse(self.differing(arms, self.in_kept_wave))
        if not (changed := self.differing(arms)):
            return []
        fact = f"{quote(str(cells.name))} differs between the rows of {counted(len(changed), 'unit')}"
        others = arms[~self.in_kept_wave & (arms != "")]
        if others.nunique() == 1:  # As where it marks who has been treated by then.
            return [f"{fact}, so it was read from the rows with the outcome."]
        doubt = (
            f"Which arms were assigned? {fact}: {listed(changed)}. It was read from the rows with the"
            " outcome, but someone who changed treatment belongs in their assigned arm."
        )
        return [Question(doubt, "Correct the table, or name the column of assigned arms with --arm.")]
