"""The results table, made ready to match: a column of whole ids, and value labels where they help."""

import re
from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from netdesign_core.effects.analysis.inputs.arms import arm_labels, obvious_control
from netdesign_core.effects.analysis.inputs.outcomes import given_scale
from netdesign_core.effects.analysis.inputs.values import YES_NO
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.network.model import Network
from netdesign_core.network.reading import ROW_ORDER, RowUnits, identify_rows
from netdesign_core.options import Texts
from netdesign_core.tables import Table, vocabulary
from netdesign_core.tables.cells import loose_text
from netdesign_core.tables.table import code_column
from netdesign_core.wording import listed

WORKBOOK_COLUMNS = {"unit", "arm", "arm_name", "attended"}


def parted(text: str | tuple[str, ...], known: Iterable[str]) -> tuple[str, ...]:
    """Parts "A,B" into its names, where a name that is known may have a comma too."""
    keys = set(map(loose_text, known))
    if not isinstance(text, str):
        return text
    if loose_text(text) in keys or not set(text) & set(',"'):
        return (text,)
    pieces, names = list(Texts().parse("The names", text)), []
    while pieces:
        joined = (glue.join(pieces[:count]) for count in range(len(pieces), 0, -1) for glue in (", ", ","))
        name = next((name for name in joined if loose_text(name) in keys), pieces[0])
        names.append(name)
        del pieces[: 1 if name == pieces[0] else name.count(",") + 1]
    return tuple(filter(None, names))


def with_outcomes_parted(table: Table, options: AnalysisOptions) -> AnalysisOptions:
    names = parted(options.outcome, table.frame)
    return options if names == options.outcomes else replace(options, outcome=names)


def with_workbook_headers(table: Table) -> Table:
    """A field workbook's own columns are known by their names, in whatever case they come back."""
    if not all(map(table.has, WORKBOOK_COLUMNS)):
        return table
    return replace(
        table, frame=table.frame.rename(columns={table.column(name).name: name for name in WORKBOOK_COLUMNS})
    )


def rows_of(network: Network, table: Table, options: AnalysisOptions) -> RowUnits:
    """Returns each row's unit. A table with no column "unit" has its ids guessed."""
    named = (options.arm, *options.outcomes, options.baseline)
    is_given = options.unit != "unit" or "unit" in map(str.casefold, table.frame.columns)
    return identify_rows(
        network,
        table,
        options.unit if is_given else None,
        ",".join(options.within) or None,
        taken=tuple(str(table.column(name).name) for name in named if name and table.has(name)),
    )


def with_whole_ids(network: Network, table: Table, options: AnalysisOptions, notes: list[str]) -> Table:
    """Returns the table with each row's unit, as the network spells it, in the column `options.unit`."""
    rows = rows_of(network, table, options)
    notes += rows.notes
    is_guess = options.unit == "unit" and rows.column.casefold() != "unit"
    if rows.column == ROW_ORDER or is_guess or (rows.within and "," in options.unit):
        if is_guess and rows.column != ROW_ORDER:
            notes.append(f'{table.name} has no column "unit", so the ids were read from "{rows.column}".')
        frame = table.frame.drop(columns=rows.column, errors="ignore")
        return replace(table, frame=frame.assign(**{options.unit: rows.ids}))
    return replace(table, frame=table.frame.assign(**{rows.column: rows.ids}))


def with_labels_settled(
    table: Table, options: AnalysisOptions, notes: list[str]
) -> tuple[Table, AnalysisOptions]:
    """A Stata or SPSS column has both labels and codes. Arms keep their labels, and measures their codes."""
    frame = table.frame.copy(deep=False)
    for name in filter(None, (*options.outcomes, options.baseline)):
        labels = table.column(name)
        if code_column(str(labels.name)) not in frame:
            continue
        codes = frame[code_column(str(labels.name))]
        blank = labels.isin(options.missing) | codes.isin(options.missing)
        blank |= labels.map(_is_no_answer) & codes.str.fullmatch(r"-[0-9]+|[6-9]+")
        if blank.any():
            notes.append(f'In "{labels.name}", {listed(labels[blank].unique().tolist())} counted as missing.')
        is_yes_no = labels[~blank].str.casefold().isin([*YES_NO, ""]).all()
        frame[labels.name] = (labels if is_yes_no or given_scale(labels[~blank], options) else codes).mask(
            blank, ""
        )
    arms = table.column(options.arm) if table.has(options.arm) else pd.Series()
    if code_column(str(arms.name)) in frame and options.control not in set(arms):
        by_code = dict(zip(frame[code_column(str(arms.name))], arms, strict=True))
        fallback = options.control or obvious_control(arm_labels(arms)) or "0"
        options = replace(options, control=by_code.get(fallback, options.control))
    wanted = {options.unit, options.arm, *options.outcomes, options.baseline, *options.covariates}
    wanted |= {code_column(own.partition("=")[0]) for own in (options.where, options.baseline_where) if own}
    spare = set(map(code_column, frame.columns)) - wanted
    return replace(table, frame=frame.drop(columns=list(spare), errors="ignore")), options


def _is_no_answer(label: str) -> bool:
    return label.casefold() not in YES_NO and re.match(vocabulary.NON_ANSWER, label) is not None
