"""Which sheets of a workbook hold the results. Each is read, or is left out for a stated reason."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from netdesign_core.effects.analysis.inputs.arms import arm_keys
from netdesign_core.effects.analysis.inputs.column_names import suggests
from netdesign_core.effects.analysis.inputs.groups import with_arms_of_groups
from netdesign_core.effects.analysis.inputs.table import parted, rows_of, with_outcomes_parted
from netdesign_core.effects.analysis.inputs.values import is_blank
from netdesign_core.effects.analysis.inputs.waves import is_survey_wave, when
from netdesign_core.effects.analysis.options import AnalysisOptions, Names
from netdesign_core.errors import InputError, Question
from netdesign_core.network.model import Network
from netdesign_core.network.reading import ROW_ORDER, RowUnits, match_units
from netdesign_core.tables import Table, parse_numbers, vocabulary
from netdesign_core.tables.grid import check_cells
from netdesign_core.tables.log import Answer, question, quote, quoted
from netdesign_core.tables.table import Sheet
from netdesign_core.tables.unpack import find_label

_SPARE = re.compile(r"(?i)cop(y|ie|ia)|kopie|cópia|back ?up|\bold\b|draft|\(\d+\)$")
_DATED = re.compile(r"(?i)wave|round|follow|(19|20)\d\d")  # "Sheet2" is no later than "Sheet1".
_MOST_OFFERED = 6


@dataclass(frozen=True, eq=False)
class _Candidate:
    """A sheet that lists units with their arms or their outcomes."""

    sheet: Sheet
    table: Table
    id_column: str
    units: set[str]  # Each with its wave, if the sheet has a column of those.
    arms: dict[str, str]  # By unit.
    outcomes: set[tuple[str, str]]  # Each unit with its primary outcome.
    is_in_network: bool

    @property
    def label(self) -> str:
        return self.sheet.label


@dataclass
class _Choice:
    read: list[_Candidate] = field(default_factory=list)
    copies: list[_Candidate] = field(default_factory=list)
    rivals: list[_Candidate] = field(default_factory=list)  # They give the same units other outcomes.
    doubtful: list[_Candidate] = field(default_factory=list)  # They are hidden, or are not of this network.


def with_sheets_chosen(network: Network, table: Table, options: AnalysisOptions) -> Table:
    """Returns the table of results. It keeps all the file's sheets, and so can be chosen from again."""
    if not table.sheets:
        if options.results_sheet is not None:
            raise InputError(f"{table.name} has no sheets, so leave the sheet unset (--results-sheet).")
        return table
    if options.results_sheet is not None:
        chosen = _as_named(network, table, options)
    elif len(table.sheets) > 1 and (candidates := _candidates(network, table, options)):
        chosen = _as_found(table, _choose(candidates, options), options)
    else:
        chosen = _joined(table, dict([likeliest_sheet(network, table)]))
    chosen = with_arms_of_groups(chosen, readable_sheets(table).values(), options.arm)
    is_same = (chosen.sheet_starts, chosen.notes) == (table.sheet_starts, table.notes)
    if is_same and chosen.frame.equals(table.frame):
        return table  # Results are cached by the table's identity.
    return replace(chosen, sheets=table.sheets, record=table.record)


def readable_sheets(table: Table) -> dict[Sheet, Table]:
    found, cells = {}, 0
    for sheet in table.sheets:
        if isinstance(sheet.content, Table):
            found[sheet] = sheet.content
            check_cells(table.name, cells := cells + sheet.content.frame.size)
    return found


def sheets_to_keep(table: Table, options: AnalysisOptions) -> dict[Sheet, Table | None]:
    """A saved study keeps the sheets with arms or outcomes. Any other may be private."""
    if len(table.sheets) < 2 and options.results_sheet is None:
        return {}
    kept = {
        sheet: own
        for sheet, own in readable_sheets(table).items()
        if sheet.label in dict(table.sheet_starts) or own.has(options.arm) or own.has(options.outcomes[0])
    }
    return {sheet: kept.get(sheet) for sheet in table.sheets}


def kept_sheet(label: str, hidden: bool, table: Table | None) -> Sheet:
    def load() -> Table:
        if table is None:
            raise InputError("A saved study keeps only the sheets with results. Give the workbook again.")
        return table

    return Sheet(label, hidden, load)


def could_be_results(table: Table) -> bool:
    """Whether some column could be the arm: it has a few values, which repeat."""
    head = table.frame.iloc[:2000, :100]
    counts = head.mask(head == "").nunique()
    return head.shape[1] > 1 and bool(((counts > 1) & (counts <= len(head) / 2)).any())


def likeliest_sheet(network: Network, table: Table) -> tuple[str, Table]:
    """For a first guess at the columns, and for messages where no sheet has those that were named."""

    def rank(item: tuple[Sheet, Table]) -> tuple[int, ...]:
        sheet, head = item[0], item[1].frame.iloc[:200, :30]
        return (
            not sheet.hidden,
            vocabulary.named_ends(list(head)) is None and sum(not suggests(name, "arm") for name in head) > 1,
            any((match_units(network, cells) >= 0).mean() > 0.5 for _, cells in head.items()),
            sum(any(suggests(name, meaning) for name in head) for meaning in ("arm", "outcome")),
            could_be_results(item[1]),
            any(np.isfinite(parse_numbers(cells)).any() for _, cells in head.items()),
            item[1].frame.size,
        )

    if not (readable := readable_sheets(table)):
        raise InputError(str(table.sheets[0].content))
    sheet, own = max(readable.items(), key=rank)
    return sheet.label, own


def named_sheets(table: Table, names: str | tuple[str, ...]) -> dict[str, Table]:
    labels = [sheet.label for sheet in table.sheets]
    places = {find_label(labels, name, table.name) for name in parted(names, labels)}
    found = {}
    for sheet in (table.sheets[place] for place in sorted(places)):
        if isinstance(sheet.content, str):
            raise InputError(f"The sheet {quote(sheet.label)} cannot be read. {sheet.content}")
        found[sheet.label] = sheet.content
    return found


def _as_named(network: Network, table: Table, options: AnalysisOptions) -> Table:
    assert options.results_sheet is not None
    tables = named_sheets(table, options.results_sheet)
    if len(table.sheets) == 1:
        return _joined(table, tables)
    candidates = _candidates(network, table, options)
    read = [each for each in candidates if each.label in tables]
    others = [each for each in candidates if each.label not in tables and each.outcomes]
    return _joined(table, tables | _with_one_id_column(read), {"on a sheet that was not chosen": others})


def _candidates(network: Network, table: Table, options: AnalysisOptions) -> list[_Candidate]:
    """Returns none unless some sheet has the outcome."""
    found, has_outcome = [], False
    for sheet, own in readable_sheets(table).items():
        outcome = with_outcomes_parted(own, options).outcomes[0]
        if not (own.has(outcome) or own.has(options.arm)):
            continue
        has_outcome |= own.has(outcome)
        # Someone may have renamed the column of ids on one sheet.
        by = options if own.has(options.unit) or "," in options.unit else replace(options, unit="unit")
        with suppress(InputError):
            rows = rows_of(network, own, options if options.unit == ROW_ORDER else by)
            found.append(_candidate(sheet, own, rows, outcome, options))
    return found if has_outcome else []


def _candidate(
    sheet: Sheet, table: Table, rows: RowUnits, outcome: str, options: AnalysisOptions
) -> _Candidate:
    def filled(name: str) -> pd.Series:
        cells = table.column(name) if table.has(name) else pd.Series("", table.frame.index, "str")
        return cells[~is_blank(cells, options.missing) & (rows.ids != "")]

    named = (options.where or options.baseline_where or "").partition("=")[0]
    wave = named if named and table.has(named) else next(filter(is_survey_wave, table.frame), None)
    units = rows.ids if wave is None else rows.ids + "\n" + table.column(wave).str.casefold()
    arms, outcomes = (
        list(zip(units[cells.index].tolist(), cells.tolist(), strict=True))
        for cells in (arm_keys(filled(options.arm)), filled(outcome))
    )
    is_in_network = bool((rows.positions >= 0).mean() >= 0.5)
    return _Candidate(
        sheet,
        table,
        rows.column,
        set(units[rows.ids != ""].tolist()),
        dict(arms),
        set(outcomes),
        is_in_network,
    )


def _choose(candidates: list[_Candidate], options: AnalysisOptions) -> _Choice:
    """Takes the sheets from the likeliest on, and reads each that adds to those before it without a clash."""

    def rank(each: _Candidate) -> tuple[int, ...]:
        stage, *numbers = when(each.label)
        latest_first = [-stage, *(-number for number in numbers if _DATED.search(each.label))]
        is_spare = bool(_SPARE.search(each.label))
        return each.sheet.hidden, not each.outcomes, not each.is_in_network, is_spare, *latest_first

    arms: dict[str, str] = {}
    choice, units, outcomes, measured = _Choice(), set[str](), set[tuple[str, str]](), set[str]()
    for each in sorted(candidates, key=rank):
        first = choice.read[0] if choice.read else each
        is_new, added = len(each.units - units) > len(each.units) / 2, each.outcomes - outcomes
        moves_arms = any(arms.get(unit, arm) != arm for unit, arm in each.arms.items())
        if each.sheet.hidden > first.sheet.hidden or each.is_in_network < first.is_in_network:
            if each.outcomes:
                (choice.doubtful if is_new else choice.copies).append(each)
        elif not is_new and each.outcomes and (moves_arms or any(unit in measured for unit, _ in added)):
            choice.rivals.append(each)
        elif is_new or added or (each.arms and not arms):
            choice.read.append(each)
            arms |= each.arms
            units |= each.units
            outcomes |= each.outcomes
            measured |= {unit for unit, _ in each.outcomes}
        elif each.outcomes:
            choice.copies.append(each)
    choice.read.sort(key=candidates.index)
    return choice


def _as_found(table: Table, choice: _Choice, options: AnalysisOptions) -> Table:
    left_out = {
        "on a sheet that repeats another": choice.copies,
        "on a sheet that was not chosen": choice.rivals + choice.doubtful,
    }
    chosen = _joined(table, _with_one_id_column(choice.read), left_out)
    questions = [_about_rivals(choice)] if choice.rivals else []
    questions += [_about_doubtful(choice)] if choice.doubtful else []
    return replace(chosen, notes=(*questions, *chosen.notes))


def _with_one_id_column(read: list[_Candidate]) -> dict[str, Table]:
    names = [each.id_column for each in read]
    usual = max(names, key=names.count, default="")
    return {
        each.label: each.table
        if each.table.has(usual)
        else replace(each.table, frame=each.table.frame.rename(columns={each.id_column: usual}))
        for each in read
    }


def _joined(
    file: Table, tables: dict[str, Table], left_out: dict[str, list[_Candidate]] | None = None
) -> Table:
    table, left_out = Table.stacked(tables), {reason: own for reason, own in (left_out or {}).items() if own}
    notes = list(table.notes)
    if len(tables) == 1 < len(file.sheets):
        notes.insert(0, f"Read the sheet {quoted(list(tables))} of {file.name}.")
    for reason, own in left_out.items():
        notes.append(f"Rows {reason} were left out: {quoted([each.label for each in own])}.")
    accounted = {*tables, *(each.label for own in left_out.values() for each in own)}
    if rest := [sheet.label for sheet in file.sheets if sheet.label not in accounted]:
        notes.append(f"No outcomes were read from {quoted(rest)}.")
    counts = tuple((reason, sum(len(each.table.frame) for each in own)) for reason, own in left_out.items())
    return replace(table, notes=tuple(notes), left_out=counts)


def _answer(label: str, sheets: list[_Candidate]) -> Answer:
    names = tuple(each.label for each in sheets)
    return Answer(label, results_sheet=Names().format(names[0] if len(names) == 1 else names))


def _about_rivals(choice: _Choice) -> Question:
    def clashing(rival: _Candidate) -> list[_Candidate]:
        return [
            each
            for each in choice.read
            if each.outcomes and len(each.units & rival.units) > 0.1 * len(each.units)
        ]

    used = [each.label for each in choice.read if any(each in clashing(rival) for rival in choice.rivals)]
    answers = [_answer(f"Read {quoted(used, 3)}", choice.read)]
    for rival in choice.rivals[:_MOST_OFFERED]:
        kept = [each for each in choice.read if each not in clashing(rival)]
        answers.append(_answer(f"Read {quote(rival.label)}", [*kept, rival]))
    return question(
        f"Which sheet holds the results? The outcomes were read from {quoted(used)}, but the same units have"
        f" other values on {quoted([each.label for each in choice.rivals])}.",
        *answers,
    )


def _about_doubtful(choice: _Choice) -> Question:
    hidden, labels = (
        [each.label for each in choice.doubtful if each.sheet.hidden == is_hidden]
        for is_hidden in (True, False)
    )
    facts = [f"Hidden sheets were left out: {quoted(hidden)}."] if hidden else []
    facts += (
        [f"Most ids on {quoted(labels)} are not in the network, so those rows were left out."]
        if labels
        else []
    )
    return question(
        f"Do the results include {quoted([*hidden, *labels])}? {' '.join(facts)}",
        _answer("Include those rows", choice.read + choice.doubtful),
        _answer("Leave them out", choice.read),
    )
