"""A column of arms, read as numbered arms with control first."""

import difflib
import re

import numpy as np
import pandas as pd

from netdesign_core.design.arrays import Arms
from netdesign_core.design.criteria.tau import MAX_ARMS
from netdesign_core.effects.analysis.inputs.values import MISSING
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.errors import InputError, Question
from netdesign_core.tables import Table
from netdesign_core.tables.log import row_list
from netdesign_core.wording import counted, listed

_CONTROL_NAMES = ("0", "control", "placebo", "untreated", "ctrl", "no", "false", "non", "nein", "não")
_OUTSIDE = re.compile(
    r"(?i)(not?|non|in|un)[\W_]*(eligible|randomi[sz]ed|enrolled|sampled|participant|in[\W_]*(the[\W_]*)?(trial|study|sample))"
    r"|excluded|outsider?|out(side)?[\W_]*(of[\W_]*)?(the[\W_]*)?(trial|study|sample)"
)
_NO_ARM = MISSING - {"none", "nil"}
_MOST_LABELS_COMPARED = 3 * MAX_ARMS


def _without_zero_decimals(column: pd.Series) -> pd.Series:
    return column.str.replace(r"^(\d+)[.,]0+$", r"\1", regex=True)


def arm_keys(column: pd.Series) -> pd.Series:
    """Returns the cells in one spelling for each arm, and blank where they name none."""
    keys = _without_zero_decimals(column).str.casefold()
    return keys.mask(keys.isin(_NO_ARM), "")


def arm_labels(column: pd.Series) -> list[str]:
    """The distinct arms, with the likely control first. Labels that differ only in case are one arm."""
    written = _without_zero_decimals(column).unique().tolist()
    labels = {label.casefold(): label for label in written[::-1] if label.casefold() not in _NO_ARM}
    order = sorted(
        labels, key=lambda key: (key not in _CONTROL_NAMES, len(key) if key.isdecimal() else 99, key)
    )
    return [labels[key] for key in order]


def obvious_control(labels: list[str]) -> str | None:
    likely = [label for label in labels if label.casefold() in _CONTROL_NAMES]
    return likely[0] if len(likely) == 1 else None


def rows_without_arm(table: Table, options: AnalysisOptions) -> tuple[np.ndarray, list[str]]:
    """Marks the rows whose arm is blank, or is named like "not eligible", and returns any such names."""
    column = table.column(options.arm)
    names = table.frame.get("arm_name", column) if column.name == "arm" else column
    written = [] if options.arms_as_typed else [*column.unique(), *names.unique()]
    outside = [label for label in dict.fromkeys(written) if _OUTSIDE.fullmatch(label)]
    blank = column.str.casefold().isin(_NO_ARM)
    return (blank | column.isin(outside) | names.isin(outside)).to_numpy(), outside


def read_arms(
    table: Table, options: AnalysisOptions, notes: list[str]
) -> tuple[Arms, tuple[str, ...], tuple[str, ...]]:
    """Returns each row's arm, the arms' labels, and their names."""
    name, column = options.arm, _without_zero_decimals(table.column(options.arm))
    if not options.arms_as_typed:
        column = _without_slips(column, notes)
    labels = arm_labels(column)
    if not 2 <= len(labels) <= MAX_ARMS:
        raise InputError(
            f'"{name}" holds {counted(len(labels), "different value")} ({listed(labels, most=4)}), but a'
            f" trial has 2 to {MAX_ARMS} arms. Pick the column that says who got which treatment."
        )
    given = options.control
    control = obvious_control(labels) if given is None else _without_zero_decimals(pd.Series([given]))[0]
    if control is None or control.casefold() not in [label.casefold() for label in labels]:
        raise InputError(
            f"Say which arm is the control (--control on the command line). The arms are {listed(labels)}."
        )
    labels.sort(key=lambda label: label.casefold() != control.casefold())
    codes = {label.casefold(): code for code, label in enumerate(labels)}
    arms = column.str.casefold().map(codes).to_numpy(np.int8)
    return arms, tuple(labels), _given_names(table, column, tuple(labels))


def _without_slips(column: pd.Series, notes: list[str]) -> pd.Series:
    """A label that looks like a slip for a commoner one is read as that, with a question."""
    folded = column.str.casefold()
    counts = folded.value_counts()
    if not 2 < len(counts) <= _MOST_LABELS_COMPARED:
        return column
    for place, (label, count) in enumerate(counts.items()):
        is_rare = count <= max(2, 0.005 * len(column)) and 5 * count <= counts.iloc[1]
        likely = [other for other in counts.index[:place] if _is_slip_for(label, other, is_rare)]
        if not (likely or (is_rare and count <= 2)):
            continue
        rows = folded == label
        where = f'"{column[rows].iloc[0]}" in {row_list(column.index[rows].tolist())}'
        if len(likely) == 1:
            meant = column[folded == likely[0]].iloc[0]
            column = column.mask(rows, meant)
            doubt = f'Is {where} a slip for "{meant}"? It was read as that.'
        else:
            doubt = f"Is {where} a slip? It was read as an arm of its own."
        cure = "Correct the cell, or if it is an arm of its own, say so with --arms-as-typed."
        notes.append(Question(doubt, cure, (("It is an arm of its own", {"arms_as_typed": True}),)))
    return column


def _is_slip_for(label: str, other: str, is_rare: bool) -> bool:
    if re.sub(r"\s|[.,;]+$", "", label) == re.sub(r"\s|[.,;]+$", "", other):
        return True
    # "Dose 1" and "Dose 2", or "Plan A" and "Plan B", are told apart by little.
    marks = [re.findall(r"\d+|\b[^\W\d]\b", text) for text in (label, other)]
    first, second = (re.sub(r"[\W_]", "", text) for text in (label, other))
    return is_rare and marks[0] == marks[1] and difflib.SequenceMatcher(None, first, second).ratio() >= 0.8


def _given_names(table: Table, arms: pd.Series, labels: tuple[str, ...]) -> tuple[str, ...]:
    """Our own download names its numbered arms in a second column. It is used if it still agrees."""
    if arms.name != "arm" or "arm_name" not in table.frame:
        return labels
    pairs = pd.DataFrame({"arm": arms, "name": table.frame["arm_name"]}).drop_duplicates()
    agrees = (
        sorted(pairs["arm"]) == sorted(labels) and pairs["name"].is_unique and (pairs["name"] != "").all()
    )
    return tuple(pairs.set_index("arm")["name"][list(labels)]) if agrees else labels
