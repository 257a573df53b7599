"""What the statistics packages' files share: named variables, with value labels and missing values."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, Literal

import numpy as np
import pandas as pd

from netdesign_core.errors import InputError
from netdesign_core.tables import vocabulary
from netdesign_core.tables.cells import as_text, clean_cell, distinct, spell_long_numbers, strings
from netdesign_core.tables.grid import Grid
from netdesign_core.tables.log import quote, quoted

_NO_VALUE = vocabulary.MISSING | {"nobody", "no one"}


@dataclass(frozen=True)
class Clock:
    """How a package counts time."""

    origin: datetime
    tick: timedelta
    shows: Literal["date", "time", "both"] = "both"

    def spell(self, ticks: float) -> str | None:
        """Returns None for a moment outside the years 1 to 9999."""
        try:
            moment = self.origin + float(ticks) * self.tick
        except OverflowError:
            return None
        return as_text({"date": moment.date(), "time": moment.time(), "both": moment}[self.shows])


DAYS_SINCE_1970 = Clock(datetime(1970, 1, 1), timedelta(days=1))
SECONDS_SINCE_1970 = Clock(datetime(1970, 1, 1), timedelta(seconds=1))


@dataclass(frozen=True, eq=False)
class Variable:
    name: str
    values: Any  # Anything that makes a Series.
    label: str = ""
    value_labels: Mapping[Any, str] = field(default_factory=dict)
    missing: Sequence[tuple[Any, Any]] = ()  # The ranges, ends included, that are declared to be missing.
    clock: Clock | None = None  # For numbers that stand for dates or times.


class _Spelled:
    """A variable as its distinct texts, and each row's place among them."""

    def __init__(self, variable: Variable) -> None:
        self.name = variable.name
        self.labels = {as_text(code): clean_cell(label) for code, label in variable.value_labels.items()}
        self.places, found = pd.factorize(series := pd.Series(variable.values))
        single = series.dtype == np.float32
        values = list(np.asarray(found, dtype=np.float32)) if single else found.tolist()
        long = spell_long_numbers(values)
        self.rounded = [*long.values(), *(as_text(v) for v in values if single and abs(v) > 2**24)]
        self.texts = [long.get(value) or as_text(value) for value in values]
        self.impossible_dates: list[str] = []
        if variable.clock:
            dates = list(map(variable.clock.spell, values))
            self.impossible_dates = [text for text, date in zip(self.texts, dates, strict=True) if not date]
            self.texts = [date or "" for date in dates]
        self.blanked: list[str] = []
        for low, high in variable.missing:
            self.blank([text for text, value in zip(self.texts, values, strict=True) if low <= value <= high])

    def blank(self, texts: Sequence[str]) -> None:
        gone = set(texts) & set(self.texts) - {""}
        self.blanked += sorted(gone)
        self.texts = ["" if text in gone else text for text in self.texts]


def with_row_labels(variables: list[Variable], labels: Sequence[Any], first_number: int) -> list[Variable]:
    """Adds R's row names or pandas' unnamed index, unless they only count the rows from `first_number`.

    Whole numbers may be ids, or just what a filter left of that count. So they displace no other ids.
    """
    texts, names = list(map(as_text, labels)), [variable.name for variable in variables]
    in_front = [Variable("", labels), *variables]
    if not variables or texts == names or not all(map(str.isdigit, texts)):
        return in_front
    counts_off = texts == [str(first_number + row) for row in range(len(texts))]
    id_words = vocabulary.PERSON | vocabulary.SOURCE
    has_ids = any(vocabulary.means(" ".join(vocabulary.stem(name)), id_words) for name in names)
    if counts_off or has_ids or len(set(texts)) < len(texts):
        return variables
    is_matrix = len(names) == len(texts) and all(map(str.endswith, names, texts))  # R writes X101 for 101.
    if is_matrix or vocabulary.is_known(names[0]):
        return in_front
    return [*variables, Variable("row", labels)]


def grid_of_variables(variables: Sequence[Variable], name: str, left_out: Sequence[str] = ()) -> Grid:
    """Returns the variables as a grid whose first row holds their names.

    `left_out` names the file's other columns, whose cells are not single values.
    """
    if not variables:
        raise InputError(f"{name} has no columns of plain values. Save it again, or as CSV.")
    columns = [_Spelled(variable) for variable in variables]
    labelled = _apply_labels(columns)
    notes = []
    if labelled:
        notes.append(f"Read the value labels of {quoted([columns[place].name for place in labelled])}.")
    if blanked := list(dict.fromkeys(text for column in columns for text in column.blanked)):
        notes.append(f"Read {quoted(blanked)} as blank where {name} marks it as missing.")
    for column in columns:
        if odd := column.impossible_dates:
            notes.append(f"Read {quoted(odd, 3)} as blank in {quote(column.name)}: there is no such date.")
    if left_out:
        notes.append(f"Left out {quoted(left_out)}, where each cell holds a record or a table of its own.")
    words, codes = distinct(strings(text for column in columns for text in ("", column.name, *column.texts)))
    cells, start = np.empty((len(columns[0].places) + 1, len(columns)), dtype=np.int32), 0
    for place, column in enumerate(columns):
        own = codes[start + 2 : start + 2 + len(column.texts)]
        cells[0, place], cells[1:, place] = codes[start + 1], np.append(own, 0)[column.places]
        start += 2 + len(own)
    grid = Grid(
        words,
        cells.ravel(),
        np.full(len(cells), len(columns), dtype=np.int32),
        np.arange(len(cells), dtype=np.int32),  # So that rows are numbered as the package shows them.
        has_names=True,
        labels=tuple(clean_cell(variable.label) for variable in variables),
        notes=tuple(notes),
        rounded=tuple(text for column in columns for text in column.rounded),
        coded=tuple((p, {label: code for code, label in columns[p].labels.items()}) for p in labelled),
    )
    return grid.cleaned(clean_cell)


def _apply_labels(columns: list[_Spelled]) -> list[int]:
    """Put labels in place of codes wherever that loses nothing, and return the columns that were changed."""
    sharing = defaultdict(list)
    for place, column in enumerate(columns):
        if column.labels:
            sharing[tuple(column.labels.items())].append(place)
    people = vocabulary.PERSON | vocabulary.SOURCE | vocabulary.TARGET
    id_columns = [column for column in columns if vocabulary.means(column.name, people)]
    labelled = []
    for places in sharing.values():
        labels = columns[places[0]].labels
        used = {text for place in places for text in columns[place].texts} - {""}
        complete = used <= set(labels) and len({labels[text] for text in used} - {""}) == len(used)
        # Nominees shown by name would no longer match respondents who are known only by their numbers.
        lists_ids = any(
            len(set(other.texts) & set(labels)) > max(2, 0.8 * len(other.texts))
            and not set(other.texts) - {""} <= set(other.labels)
            for other in id_columns
        )
        for place in places:
            if complete and not lists_ids:
                columns[place].texts = [labels.get(text, "") for text in columns[place].texts]
                labelled.append(place)
            else:
                columns[place].blank([code for code, label in labels.items() if _is_missing(code, label)])
    return sorted(labelled)


def _is_missing(code: str, label: str) -> bool:
    """Whether a code such as 999 or -1 has a label such as "Don't know". A 0 labelled "None" is a count."""
    says_so = re.match(vocabulary.NON_ANSWER, label) or label.lower() in _NO_VALUE
    return bool(says_so and re.fullmatch(r"-[0-9]+|[6-9]+", code))
