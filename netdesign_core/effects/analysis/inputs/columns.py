"""A first guess at which column of a results table is which, for the user to correct."""

import numpy as np
import pandas as pd

from netdesign_core.design.criteria.tau import MAX_ARMS
from netdesign_core.effects.analysis.inputs.arms import arm_labels, obvious_control
from netdesign_core.effects.analysis.inputs.column_names import suggests
from netdesign_core.effects.analysis.inputs.groups import group_column
from netdesign_core.effects.analysis.inputs.outcomes import is_ordered
from netdesign_core.effects.analysis.inputs.sheets import could_be_results, likeliest_sheet, readable_sheets
from netdesign_core.effects.analysis.inputs.table import rows_of
from netdesign_core.effects.analysis.inputs.values import MISSING, YES_NO, as_yes_no, tidied
from netdesign_core.effects.analysis.inputs.waves import (
    MOST_WAVES,
    is_named_as_wave,
    listed_waves,
    wave_column,
)
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.network.reading import ROW_ORDER, RowUnits, identify_rows, match_units
from netdesign_core.tables import Column, Table, parse_numbers, typed_column, vocabulary
from netdesign_core.tables.table import code_column

MOST_GROUPS = 20  # For a column of subgroups.
_MOST_COLUMNS = 300


def guess_choices(file: Table, network: Network) -> tuple[AnalysisOptions, bool]:
    """Also says whether nothing was guessed: the columns are called just unit, arm and outcome."""
    table = likeliest_sheet(network, file)[1] if file.sheets else file
    head = table.frame.head(2000).drop(columns=list(map(code_column, table.frame.columns)), errors="ignore")
    wave = next((name for name in head if is_named_as_wave(table.frame[name])), None)
    group = group_column(network, table)
    rows = None if group else _rows_without_one_id(table, network)
    elsewhere = _arms_elsewhere(
        head, [network.attributes, *(own.frame for own in readable_sheets(file).values())]
    )
    fewest = 2 if rows and rows.column == ROW_ORDER else 3 + len(rows.within if rows else ())
    if head.shape[1] + bool(elsewhere) < fewest:
        raise InputError(
            f"{table.name} needs a column each for the unit, its arm and its outcome. Add what is missing."
        )

    def as_unit(name: str) -> tuple[bool, ...] | tuple[bool, bool, bool, int]:
        """Distinct values count before matches: the table may arrive before its network does."""
        positions = match_units(network, head[name])
        # An outcome of 1, 2, 3 … can match more of the wrong network's ids than the real ids do.
        is_measure = suggests(name, "outcome") or suggests(name, "baseline")
        matches = len(np.unique(positions[positions >= 0]))
        distinct = len(head.drop_duplicates([name, wave or name]))
        is_distinct = distinct > 0.8 * len(head) or matches > max(
            0.8 * network.n_units, len(head) / MOST_WAVES
        )
        return name.casefold() == "unit", not is_measure, is_distinct, matches

    def as_arm(name: str) -> tuple[bool, ...]:
        labels = arm_labels(elsewhere[name] if name in elsewhere else head[name])
        is_other = any(suggests(name, meaning) for meaning in ("outcome", "baseline", "take-up"))
        return (
            name.casefold() == "arm",
            2 <= len(labels) <= MAX_ARMS,
            not is_other and name != wave,
            suggests(name, "arm"),
            name.casefold() == "group",
            name not in network.attributes,
            obvious_control(labels) is not None,
            name in head.columns[-2:-1],  # People put the arm just before the outcome.
        )

    def as_outcome(name: str) -> tuple[bool, ...]:
        folded = head[name].str.casefold()
        readable = (np.isfinite(parse_numbers(tidied(head[name]))) | folded.isin(YES_NO))[
            ~folded.isin(MISSING)
        ]
        return (
            name.casefold() == "outcome",
            bool(readable.mean() > 0.9) or is_ordered(head[name]),
            name != wave and not any(suggests(name, meaning) for meaning in ("baseline", "take-up", "arm")),
            suggests(name, "outcome"),
            name not in network.attributes,
            not (suggests(name, "group") or suggests(name, "trait")),
        )

    rest = list(head.columns)
    unit, within = (rows.column, rows.within) if rows else (group or max(rest, key=as_unit), ())
    rest = [name for name in rest if name not in (unit, *within)]
    arm = max([*rest, *elsewhere] if len(rest) > 1 else list(elsewhere) or rest, key=as_arm)
    rest = [name for name in rest if name != arm]
    rest.remove(outcome := max(reversed(rest), key=as_outcome))
    # As a covariate and not as the baseline, so that a guess never costs anyone their place in the analysis.
    before = [name for name in rest if suggests(name, "baseline") and as_outcome(name)[1]]
    control = obvious_control(arm_labels(elsewhere[arm] if arm in elsewhere else table.column(arm)))
    is_sure = [name.casefold() for name in (unit, arm, outcome)] == ["unit", "arm", "outcome"]
    cluster = next((name for name in rest if name.casefold() == "cluster"), None)
    options = AnalysisOptions(
        unit, arm, outcome, within=within, control=control, cluster=cluster, covariates=tuple(before[:1])
    )
    return options, is_sure


def _arms_elsewhere(own: pd.DataFrame, others: list[pd.DataFrame]) -> dict[str, pd.Series]:
    """Returns the columns named like arms in the network or on other sheets, if the table has none."""
    if any(suggests(name, "arm") or name.casefold() == "group" for name in own):
        return {}
    return {name: frame[name] for frame in others for name in frame if suggests(name, "arm")}


def _rows_without_one_id(table: Table, network: Network) -> RowUnits | None:
    """Returns the rows' units, if they are known by a pair of columns or by the row order."""
    meanings = ("outcome", "baseline", "arm")
    taken = tuple(
        name for name in table.frame.columns if any(suggests(name, meaning) for meaning in meanings)
    )
    try:
        rows = identify_rows(network, table, taken=taken)
    except InputError:
        return None
    # On show before its own network, a table of the same length as a sample still has ids of its own.
    has_ids = any(vocabulary.means(name, vocabulary.PERSON) for name in table.frame.columns)
    return rows if rows.within or (rows.column == ROW_ORDER and not has_ids) else None


def group_columns(table: Table, options: AnalysisOptions) -> list[str]:
    """Returns the columns of the results that are named like a school or a village, and that repeat."""
    return [
        name
        for name, cells in table.frame.items()
        if name not in (options.unit, options.arm, *options.outcomes)
        and vocabulary.mentions(name, vocabulary.PLACE)
        and 1 < cells.nunique() <= 0.75 * len(cells)
    ]


def usable_columns(network: Network, table: Table, options: AnalysisOptions) -> dict[str, list[str]]:
    """Returns the columns of the results and the network that each further option could take."""
    every = {
        name.casefold(): cells for frame in (network.attributes, table.frame) for name, cells in frame.items()
    }
    texts = {name: tidied(cells) for name, cells in list(every.items())[:_MOST_COLUMNS]}
    wave, conditions = _waves_in(network, table, options)
    taken = {options.unit, options.arm, *options.outcomes, "arm_name", wave}
    columns = [typed_column(cells) for cells in texts.values() if cells.name not in taken]
    columns = [column for column in columns if len(column.labels) > 1]
    earlier = [column for column in columns if column.name != options.take_up]
    groups = [column for column in earlier if len(column.labels) <= len(column.codes) * 0.75]
    yes_no = [
        column.name
        for column in columns
        if len(column.labels) <= 6 and as_yes_no(texts[column.name.casefold()]) is not None
    ]
    measures = [column.name for column in earlier if column.kind == "number" or column.name in yes_no]
    worded = [
        column.name
        for column in earlier
        if column.name in table.frame and is_ordered(texts[column.name.casefold()])
    ]
    return {
        "where": conditions,
        "results_sheet": [
            sheet.label for sheet, own in readable_sheets(table).items() if could_be_results(own)
        ],
        "outcome": [name for name in table.frame if name in measures or name in worded],
        "covariates": [column.name for column in earlier if column.kind != "text"],
        "cluster": [column.name for column in groups],
        "strata": [column.name for column in groups],
        "saturation": [column.name for column in groups if _could_be_saturation(column, groups, options)],
        "by": [column.name for column in groups if len(column.labels) <= MOST_GROUPS],
        "take_up": [name for name in yes_no if name in table.frame],
        "eligible": yes_no,
    }


def _waves_in(network: Network, table: Table, options: AnalysisOptions) -> tuple[str | None, list[str]]:
    """Returns the column of waves, if the table is in long format, and the condition that picks each."""
    try:
        wave = wave_column(table, rows_of(network, table, options).ids, options)
    except InputError:
        return None, []
    return wave, [f"{wave}={label}" for label in listed_waves(table.frame[wave])] if wave else []


def _could_be_saturation(column: Column, columns: list[Column], options: AnalysisOptions) -> bool:
    """Whether it has a few values, and just one in each cluster."""
    clusters = next((other for other in columns if other.name == options.cluster), column)
    if clusters is column or len(column.labels) > MOST_GROUPS:
        return False
    if len(clusters.codes) != len(column.codes):  # They are of different tables.
        return True
    return bool(pd.Series(column.codes).groupby(clusters.codes).nunique().max() == 1)
