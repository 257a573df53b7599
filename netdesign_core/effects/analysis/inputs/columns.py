"""A first guess at which column of a results table is which, for the user to correct."""

import numpy as np
import pandas as pd

from netdesign_core.design.criteria.tau import MAX_ARMS
from netdesign_core.effects.analysis.inputs.arms import arm_labels, obvious_control
from netdesign_core.effects.analysis.inputs.column_names import suggests
from netdesign_core.effects.analysis.inputs.values import MISSING, YES_NO, as_yes_no
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.network.reading import ROW_ORDER, RowUnits, identify_rows, match_units
from netdesign_core.tables import Column, Table, parse_numbers, typed_column, vocabulary
from netdesign_core.tables.table import code_column

MOST_GROUPS = 20  # For a column of subgroups.
_MOST_COLUMNS = 300


def guess_choices(table: Table, network: Network) -> tuple[AnalysisOptions, bool]:
    """Also says whether nothing was guessed: the columns are called just unit, arm and outcome."""
    head = table.frame.head(2000).drop(columns=list(map(code_column, table.frame.columns)), errors="ignore")
    rows = _rows_without_one_id(table, network)
    if head.shape[1] < (2 if rows and rows.column == ROW_ORDER else 3 + len(rows.within if rows else ())):
        raise InputError(
            f"{table.name} needs a column each for the unit, its arm and its outcome. Add what is missing."
        )

    def as_unit(name: str) -> tuple[bool, ...] | tuple[bool, bool, bool, int]:
        """Distinct values count before matches: the table may arrive before its network does."""
        positions = match_units(network, head[name])
        # An outcome of 1, 2, 3 … can match more of the wrong network's ids than the real ids do.
        is_measure = suggests(name, "outcome") or suggests(name, "baseline")
        matches = len(np.unique(positions[positions >= 0]))
        return name.casefold() == "unit", not is_measure, head[name].nunique() > 0.8 * len(head), matches

    def as_arm(name: str) -> tuple[bool, ...]:
        labels = arm_labels(head[name])
        is_other = any(suggests(name, meaning) for meaning in ("outcome", "baseline", "take-up"))
        return (
            name.casefold() == "arm",
            2 <= len(labels) <= MAX_ARMS,
            not is_other,
            suggests(name, "arm"),
            name.casefold() == "group",
            name not in network.attributes,
            obvious_control(labels) is not None,
            name == head.columns[-2],  # People put the arm just before the outcome.
        )

    def as_outcome(name: str) -> tuple[bool, ...]:
        folded = head[name].str.casefold()
        readable = (np.isfinite(parse_numbers(head[name])) | folded.isin(YES_NO))[~folded.isin(MISSING)]
        return (
            name.casefold() == "outcome",
            bool(readable.mean() > 0.9),
            not any(suggests(name, meaning) for meaning in ("baseline", "take-up", "arm")),
            suggests(name, "outcome"),
            name not in network.attributes,
            not suggests(name, "group"),
        )

    rest = list(head.columns)
    unit, within = (rows.column, rows.within) if rows else (max(rest, key=as_unit), ())
    rest = [name for name in rest if name not in (unit, *within)]
    rest.remove(arm := max(rest, key=as_arm))
    rest.remove(outcome := max(reversed(rest), key=as_outcome))
    # As a covariate and not as the baseline, so that a guess never costs anyone their place in the analysis.
    before = [name for name in rest if suggests(name, "baseline") and as_outcome(name)[1]]
    control = obvious_control(arm_labels(table.column(arm)))
    is_sure = [name.casefold() for name in (unit, arm, outcome)] == ["unit", "arm", "outcome"]
    cluster = next((name for name in rest if name.casefold() == "cluster"), None)
    options = AnalysisOptions(
        unit, arm, outcome, within=within, control=control, cluster=cluster, covariates=tuple(before[:1])
    )
    return options, is_sure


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
    texts = {
        name.casefold(): cells for frame in (network.attributes, table.frame) for name, cells in frame.items()
    }
    taken = {options.unit, options.arm, *options.outcomes, "arm_name"}
    columns = [
        typed_column(cells) for cells in list(texts.values())[:_MOST_COLUMNS] if cells.name not in taken
    ]
    columns = [column for column in columns if len(column.labels) > 1]
    earlier = [column for column in columns if column.name != options.take_up]
    groups = [column for column in earlier if len(column.labels) <= len(column.codes) * 0.75]
    yes_no = [
        column.name
        for column in columns
        if len(column.labels) <= 6 and as_yes_no(texts[column.name.casefold()]) is not None
    ]
    measures = [column.name for column in earlier if column.kind == "number" or column.name in yes_no]
    return {
        "outcome": [name for name in measures if name in table.frame],
        "covariates": [column.name for column in earlier if column.kind != "text"],
        "cluster": [column.name for column in groups],
        "strata": [column.name for column in groups],
        "saturation": [column.name for column in groups if _could_be_saturation(column, groups, options)],
        "by": [column.name for column in groups if len(column.labels) <= MOST_GROUPS],
        "take_up": [name for name in yes_no if name in table.frame],
        "eligible": yes_no,
    }


def _could_be_saturation(column: Column, columns: list[Column], options: AnalysisOptions) -> bool:
    """Whether it has a few values, and just one in each cluster."""
    clusters = next((other for other in columns if other.name == options.cluster), column)
    if clusters is column or len(column.labels) > MOST_GROUPS:
        return False
    if len(clusters.codes) != len(column.codes):  # They are of different tables.
        return True
    return bool(pd.Series(column.codes).groupby(clusters.codes).nunique().max() == 1)
