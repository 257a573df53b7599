"""The columns that enter an analysis beside the arm and the outcomes: covariates, take-up and subgroups."""

import numpy as np
import pandas as pd

from netdesign_core.design.arrays import Floats, Mask
from netdesign_core.effects.analysis.inputs import values
from netdesign_core.effects.analysis.inputs.column_names import seems_measured_after
from netdesign_core.effects.analysis.inputs.columns import MOST_GROUPS
from netdesign_core.effects.analysis.inputs.results import Results
from netdesign_core.effects.analysis.inputs.table import WORKBOOK_COLUMNS
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.errors import Caution, InputError
from netdesign_core.tables import typed_column
from netdesign_core.wording import counted


def covariates(trial: Trial, results: Results, notes: list[str]) -> dict[str, Floats | None]:
    """Returns the columns that each outcome is adjusted for: its baseline, and the covariates."""
    options, rows = trial.options, np.any([results.rows(name) for name in results.outcomes], axis=0)
    columns = []
    for name in dict.fromkeys(options.covariates):
        texts = _planned_covariate(trial, results, name)
        if texts is None:
            texts = _from_before(results, options, name, "Adjust only for columns from before the trial.")
        columns.append(values.covariate_columns(texts, rows, options.missing, notes))
    if results.baselines is None or options.baseline:
        columns[:0] = [results.baselines[results.primary][None]] if results.baselines else []
        return dict.fromkeys(results.outcomes, np.concatenate(columns) if columns else None)
    return {name: np.concatenate([own[None], *columns]) for name, own in results.baselines.items()}


def _from_before(results: Results, options: AnalysisOptions, name: str, cure: str) -> pd.Series:
    texts = results.texts(name)
    taken = {results.spelled(each) for each in (options.unit, options.arm, *options.outcomes)}
    if texts.name in {*taken, take_up_column(results, options)}:
        raise InputError(f'"{texts.name}" is the unit, the arm, an outcome or the take-up. {cure}')
    return texts


def _planned_covariate(trial: Trial, results: Results, name: str) -> pd.Series | None:
    """The study's own column, since one of the same name in the results may have been measured again."""
    if not (trial.design_run and trial.plan and trial.plan.is_recorded and name in trial.plan.covariates):
        return None
    issued = trial.design_run.network
    name, units = issued.column(name).name, results.network.units
    at_first = issued.attributes[name].set_axis(issued.units).reindex(units, fill_value="")
    corrected = results.network.attributes.get(name, pd.Series("", range(len(units)), name=name))
    return corrected.where(corrected != "", at_first.to_numpy())


def take_up_column(results: Results, options: AnalysisOptions) -> str | None:
    """The one that the user named, or else the field workbook's own, once it has been filled in."""
    if options.take_up:
        return results.spelled(options.take_up)
    frame = results.table.frame
    if set(frame) >= WORKBOOK_COLUMNS and "attended" not in results.outcomes:
        return None if values.as_yes_no(frame["attended"]) is None else "attended"
    return None


def take_up(results: Results, options: AnalysisOptions, notes: list[str]) -> Floats | None:
    if (name := take_up_column(results, options)) is None:
        return None
    taken, in_control = results.yes_or_no(name, options.missing), results.in_trial & (results.arms == 0)
    if (is_blank := in_control & np.isnan(taken)).any() and not (taken[in_control] == 1).any():
        notes.append(f'Nobody in control has a yes in "{name}", so a blank there counts as no.')
        taken = np.where(is_blank, 0, taken)
    if unknown := int((np.isnan(taken) & results.observed).sum()):
        notes.append(
            f'"{name}" is blank for {counted(unknown, "unit")}, which the complier effects leave out.'
        )
    return taken


def subgroups(results: Results, options: AnalysisOptions, notes: list[str]) -> dict[str, Mask]:
    """Returns each subgroup's units, in sorted order."""
    if options.by is None:
        return {}
    texts = _from_before(
        results, options, options.by, "Only a column from before the trial may define subgroups."
    )
    column = typed_column(values.without_codes(texts, options.missing, notes).where(results.in_trial, ""))
    if not 2 <= len(column.labels) <= MOST_GROUPS:
        raise InputError(
            f'"{column.name}" has {counted(len(column.labels), "different value")}, and subgroups need 2 to'
            f" {MOST_GROUPS}. Pick another column, or put its values into bands."
        )
    if blanks := int((column.is_blank & results.in_trial).sum()):
        notes.append(f'"{column.name}" is blank for {counted(blanks, "unit")}, which are in no subgroup.')
    if column.name in results.table.frame and seems_measured_after(column.name):
        notes.append(
            Caution(
                f'If "{column.name}" was measured after the draw, its subgroups are not comparable between'
                f" the arms, and their effects are biased."
            )
        )
    return {label.removesuffix(".0"): column.codes == code for code, label in enumerate(column.labels)}
