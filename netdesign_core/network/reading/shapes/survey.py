"""Survey sheets: one row a person, with the people they name in several columns or in one list."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from netdesign_core.errors import InputError
from netdesign_core.network.reading.links import Links, note_incomplete, number_units
from netdesign_core.network.reading.options import ReadOptions
from netdesign_core.tables import vocabulary
from netdesign_core.tables.body import Body, refuse_long_rows
from netdesign_core.tables.cells import clean_cell, distinct, matches, strings
from netdesign_core.tables.grid import Codes, Grid, starts_of
from netdesign_core.tables.log import Log, quote, quoted

_NOBODY = r"(?i)^(na|n/a|#n/a|nan|null|none|nobody|no one|-+|–|\.|\?|0|-[0-9]+)(\.0)?$"
_MOST_COLUMNS = 300


def read_survey(body: Body, options: ReadOptions, log: Log) -> Links:
    refuse_long_rows(body, log.name)
    person = guess_person(body) if options.source is None else body.find(options.source, log.name)
    named = naming_columns(body, person) or (
        [] if body.header else [c for c in range(len(body.names)) if c != person]
    )
    if not named:
        raise InputError(
            f"No column of {log.name} names the people in {quote(body.names[person])}. "
            'Call those columns "Friend 1", "Friend 2" and so on, or choose the source column.'
        )
    friendly = [column for column in named if vocabulary.mentions(body.names[column], vocabulary.FRIEND)]
    if friendly and (rest := [body.names[column] for column in named if column not in friendly]):
        log.ask(
            f"The names in {quoted(rest)} were not read as links, since they may answer another question. "
            'Are they links? If so, put "friend" in the name of each such column.'
        )
        named = friendly
    log.chosen["source"] = body.names[person]
    log.note(
        f"The people in {quote(body.names[person])} name others in {quoted([body.names[c] for c in named])}."
    )
    grid, people = body.grid, body.column(person)
    rows, columns, codes = grid.cells()
    rows, codes = rows[np.isin(columns, named)], codes[np.isin(columns, named)]
    grid, rows, codes = _split_lists(grid, people, rows, codes)
    nobody = matches(grid.words, _NOBODY) & ~grid.present(people) & grid.present(codes)
    if nobody.any():
        log.note(f"Read {quoted(grid.words.filter(nobody).to_pylist())} as naming nobody.")
        rows, codes = rows[~nobody[codes]], codes[~nobody[codes]]

    note_incomplete(grid.rows[people == 0], "that names no respondent", options.keep_incomplete, log)
    owned = people[rows] > 0
    shown = owned | options.keep_incomplete
    order = np.argsort(np.concatenate([np.arange(len(grid)), rows[shown]]), kind="stable")
    units, positions = number_units(grid, np.concatenate([people, codes[shown]])[order], log.name)
    others = [
        column for column in range(min(len(body.names), _MOST_COLUMNS)) if column not in (person, *named)
    ]
    return Links(
        units,
        positions[people[rows[owned]]],
        positions[codes[owned]],
        rows=grid.rows[rows[owned]],
        attributes=_attributes(body, others if body.header else [], positions[people], len(units)),
        incomplete=int(np.count_nonzero(people == 0)),
    )


def guess_person(body: Body) -> int:
    """The column with a different value in each row, and the most values that turn up in other columns."""
    grid, columns = body.grid, range(min(len(body.names), 40))
    everywhere = np.bincount(grid.codes, minlength=len(grid.words))
    in_family = {column for family in vocabulary.numbered_columns(body.header) for column in family}

    def score(column: int) -> tuple[bool, bool, bool, float]:
        own = np.bincount(body.column(column), minlength=len(grid.words))[1:]
        name = body.names[column] if body.header else ""
        elsewhere = int(np.count_nonzero((own > 0) & (everywhere[1:] > own)))
        asks = column in in_family or (vocabulary.mentions(name, vocabulary.FRIEND))
        favoured = vocabulary.mentions(name, vocabulary.PERSON) or column == 0
        by_chance = body.is_numeric(column) and any(
            not body.is_numeric(other)
            for other in in_family
            if vocabulary.mentions(body.names[other], vocabulary.FRIEND)
        )
        return (
            not asks,
            not by_chance,
            bool(np.count_nonzero(own) > len(grid) / 2),
            (elsewhere + 1) * (1 + favoured),
        )

    return max(columns, key=score, default=0)


def naming_columns(body: Body, person: int) -> list[int]:
    people = set(body.grid.texts(np.flatnonzero(body.grid.present(body.column(person)))))
    columns = [column for column in range(min(len(body.names), _MOST_COLUMNS)) if column != person]

    def share_known(column: int) -> float:
        cells = [cell.removesuffix(".0") for cell in body.sample(column)]
        cells = [cell for cell in cells if cell in people or not re.match(_NOBODY, cell)]
        known = sum(cell in people or any(part in people for part in _parts(cell)) for cell in cells)
        return known / len(cells) if cells else 0

    def asks_for_names(column: int) -> bool:
        words = set(vocabulary.stem(body.names[column])) - {"id", "name", "best", "close", "q"}
        if words and words <= vocabulary.FRIEND:
            return True
        if words & {"age", "number", "many", "count", "n", "num", "closeness", "strength", "years", "rating"}:
            return False
        return bool(words & vocabulary.FRIEND) and share_known(column) > 0.3

    def copies_person(column: int) -> bool:
        return bool((body.column(column) == body.column(person)).mean() > 0.5) if len(body.grid) else False

    asked = [column for column in columns if body.header and asks_for_names(column)]
    # Ages and scores match numeric ids by chance, so among numbers only the column's name can tell.
    if body.is_numeric(person):
        families = vocabulary.numbered_columns(body.header)
        likely = [] if asked else [family for family in families if min(map(share_known, family[:2])) > 0.7]
        return asked or [column for family in likely[:1] for column in family if column != person]
    return [c for c in columns if c in asked or (share_known(c) >= 0.5 and not copies_person(c))]


def _parts(cell: str) -> list[str]:
    mark = next((mark for mark in "\n;|," if mark in cell), None)
    if mark is None and not re.fullmatch(r"[0-9 ]+", cell):
        return [cell]
    return [part for part in (clean_cell(part.strip("[]' ")) for part in cell.split(mark)) if part]


def holds_lists(grid: Grid, people: Codes, codes: Codes) -> bool:
    """Whether cells such as "Ann; Bob" list people, rather than being names such as "Lee, Ann"."""
    codes = codes[:2000]
    listing = [(cell, _parts(cell)) for cell in grid.texts(np.unique(codes))]
    listing = [(cell, parts) for cell, parts in listing if len(parts) > 1]
    if not listing:
        return False
    known = set(grid.words.filter(grid.present(people)).to_pylist())
    parts = [part in known for cell, parts in listing if cell not in known for part in parts]
    return bool(parts) and sum(parts) >= len(parts) / 2


def _split_lists(grid: Grid, people: Codes, rows: np.ndarray, codes: Codes) -> tuple[Grid, np.ndarray, Codes]:
    if not holds_lists(grid, people, codes):
        return grid, rows, codes
    used, places = np.unique(codes, return_inverse=True)
    whole = grid.present(people)[used]
    lists = [[cell] if kept else _parts(cell) for cell, kept in zip(grid.texts(used), whole, strict=True)]
    words, moved = distinct(
        pa.concat_arrays([grid.words, strings(part for parts in lists for part in parts)])
    )
    sizes = np.array([len(parts) for parts in lists])
    counts = sizes[places]
    within = np.arange(counts.sum()) - np.repeat(starts_of(counts)[:-1], counts)
    parts = moved[len(grid.words) + np.repeat(starts_of(sizes)[places], counts) + within]
    return replace(grid, words=words), np.repeat(rows, counts), parts


def _attributes(body: Body, columns: list[int], places: np.ndarray, size: int) -> pd.DataFrame:
    attributes = {}
    for column in columns:
        codes = np.zeros(size, dtype=np.int32)
        codes[places[places >= 0]] = body.column(column)[places >= 0]
        if codes.any():
            attributes[body.names[column]] = pd.Series(body.grid.words.take(codes), dtype="str")
    return pd.DataFrame(attributes)
