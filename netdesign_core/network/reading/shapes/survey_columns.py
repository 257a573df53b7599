"""Which column of a survey holds the respondent, and which name others."""

import re
from collections import defaultdict
from itertools import takewhile
from typing import Any

import numpy as np
import pyarrow.compute as pc

from netdesign_core.network.reading.nominees import CODE, NOBODY
from netdesign_core.network.reading.shapes.edge_columns import is_time
from netdesign_core.network.reading.shapes.lists import holds_lists, list_items
from netdesign_core.network.reading.shapes.roster import name_parts, person_codes
from netdesign_core.tables import vocabulary
from netdesign_core.tables.body import Body

_ABOUT_OTHERS = {"age", "number", "many", "count", "n", "num", "closeness", "strength", "years", "rating"}
_FILLER = {"id", "name", "best", "close", "q"}
_SAME_QUESTION = _FILLER | {"other", "another", "next", "closest", "your", "who", "is", "s"}
_SAMPLE_ROWS = 400


def guess_person(body: Body) -> int:
    """Returns the column with a different value in each row, and the most values that turn up elsewhere."""
    grid = body.grid
    columns = [
        column
        for column, name in enumerate(body.names)
        if column not in body.unused and (column < 40 or vocabulary.means(name, vocabulary.PERSON))
    ][:60]
    everywhere = np.bincount(grid.codes, minlength=len(grid.words))
    in_family = {column for family in vocabulary.numbered_columns(body.header) for column in family}
    cells = grid.texts(np.unique(grid.between(0, 200).codes)[:5000])
    in_lists = {item.strip() for cell in cells if re.search(r"[;|,\n]|\d \w", cell) for item in _pieces(cell)}
    friends = [column for column in in_family if vocabulary.mentions(body.names[column], vocabulary.FRIEND)]
    friends_are_words = not all(map(body.is_numeric, friends))

    def score(column: int) -> tuple[bool, bool, bool, float]:
        own = np.bincount(body.column(column), minlength=len(grid.words))[1:]
        name, different = body.title(column) if body.header else "", np.count_nonzero(own)
        elsewhere = int(np.count_nonzero((own > 0) & (everywhere[1:] > own)))
        elsewhere += 0 if is_time(body, column) else len(in_lists.intersection(body.sample(column)))
        is_id = vocabulary.means(name, vocabulary.PERSON) and not re.search(r"\d", name)
        one_of_several = column in in_family and not is_id and different < 0.97 * len(grid)
        favoured = vocabulary.mentions(name, vocabulary.PERSON) or column == 0
        return (
            not (one_of_several or vocabulary.mentions(name, vocabulary.FRIEND)),
            not (friends_are_words and body.is_numeric(column)),
            bool(different > len(grid) / 2 or (is_id and different > 2)),
            (elsewhere + 1) * (1 + favoured),
        )

    return max(columns, key=score, default=0)


def guess_people(body: Body) -> tuple[int, ...]:
    """Returns the respondent's column, or a first name and a last name if others name them by both."""
    if parts := name_parts(body):
        grid, codes = person_codes(body, parts)
        in_table = grid.present(grid.codes)[codes]
        is_one_column = any(np.mean(body.column(column) == codes) > 0.5 for column in range(len(body.names)))
        if in_table.mean() > 0.3 and not is_one_column:
            return parts
    return (guess_person(body),)


def _pieces(cell: str) -> list[str]:
    return re.split(r"[;|,\n]" if re.search(r"[;|,\n]", cell) else " ", cell)


def questions_of(body: Body, columns: list[int]) -> dict[str, list[int]]:
    """Groups columns by their question: net11 to net15 are one, and net21 to net25 another."""
    stems: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for column in columns:
        name = body.names[column]
        words = vocabulary.stem(name)
        if not words and re.search(r"\d", name):  # A code, such as ST1.
            stem = tuple(word for word in vocabulary.tokens(name) if not word.isdigit())
        else:
            stem = tuple(word.removesuffix("s") for word in words if word not in _SAME_QUESTION)
        stems[stem].append(column)
    groups: dict[Any, list[int]] = defaultdict(list)
    for stem, family in stems.items():
        numbers = {column: re.findall(r"\d+", body.names[column]) for column in family}
        lone = [found[0] for found in numbers.values() if len(found) == 1]
        two_digit = bool(lone) and all(len(number) == 2 and "0" not in number for number in lone)
        for column, found in numbers.items():
            question = found[0] if len(found) > 1 else found[0][0] if found and two_digit else ""
            groups[stem, question, vocabulary.is_negative(body.title(column))].append(column)
    named: dict[str, list[int]] = {}
    for family in sorted(groups.values()):
        names = [body.names[column] for column in family]
        shared = _common_start(names).rstrip(" _-./#([")
        named[shared if len(shared) > 1 and shared not in named else names[0]] = family
    return named


def _common_start(names: list[str]) -> str:
    shared = takewhile(lambda letters: len(set(letters)) == 1, zip(*names, strict=False))
    return "".join(letters[0] for letters in shared)


class _Evidence:
    """What the first rows say about whether columns name the respondents."""

    def __init__(self, body: Body, people: list[str], known: set[str]) -> None:
        self.body, self.people, self.known = body, people, known
        self.top = body.grid.between(0, _SAMPLE_ROWS)
        self.read: dict[int, list[str]] = {}

    def cells(self, column: int) -> list[str]:
        """Returns the column with blanks for nobody."""
        if column not in self.read:
            cells = [cell.removesuffix(".0") for cell in self.top.texts(self.top.column(column))]
            patterns = (NOBODY, CODE, vocabulary.NON_ANSWER)
            empty = {c for c in set(cells) - self.known if any(re.match(pattern, c) for pattern in patterns)}
            self.read[column] = ["" if cell in empty else cell for cell in cells]
        return self.read[column]

    def share_known(self, *columns: int) -> float:
        cells = [cell for column in columns for cell in self.cells(column) if cell]
        known = {cell for cell in set(cells) if not self.known.isdisjoint(list_items(cell, self.known))}
        return sum(cell in known for cell in cells) / len(cells) if cells else 0

    def copies_person(self, column: int) -> bool:
        return sum(map(str.__eq__, self.cells(column), self.people)) > len(self.people) / 2

    def names_respondents(self, column: int) -> bool:
        return self.share_known(column) >= 0.5 and not self.copies_person(column)

    def is_varied(self, *columns: int) -> bool:
        """Ratings and counts match numeric ids too, but only the first few of them."""
        cells = [cell for column in columns for cell in self.cells(column) if cell]
        return len(set(cells)) >= 0.3 * min(len(self.known), len(cells))

    def are_nominations(self, columns: list[int]) -> bool:
        """Whether numbers behave like ids: people do not name themselves, or one friend twice."""
        rows = [[cell for cell in row if cell] for row in zip(*map(self.cells, columns), strict=True)]
        slips = sum(len({person, *row}) <= len(row) for person, row in zip(self.people, rows, strict=True))
        answered = sum(map(bool, rows))
        return self.share_known(*columns) >= 0.6 and self.is_varied(*columns) and slips <= 0.15 * answered


def naming_columns(body: Body, person: tuple[int, ...], taken: frozenset[int] = frozenset()) -> list[int]:
    """Returns every column that seems to name others, whatever its question. No `person` means row order."""
    grid, codes = person_codes(body, person)
    people = [name.removesuffix(".0") for name in grid.texts(codes[:_SAMPLE_ROWS])]
    known = pc.replace_substring_regex(grid.mentioned(codes), r"\.0$", "")
    evidence = _Evidence(body, people, set(known.to_pylist()))
    numeric = not person or body.is_numeric(person[0])
    columns = [c for c in range(len(body.names)) if c not in person and c not in taken | body.unused]

    def asks_for_names(column: int) -> bool:
        words = set(vocabulary.stem(body.names[column])) - _FILLER
        if words and words <= vocabulary.FRIEND:
            return True
        words |= set(vocabulary.stem(body.title(column)))
        if words & _ABOUT_OTHERS or not words & vocabulary.FRIEND:
            return False
        return evidence.share_known(column) > 0.3 and (not numeric or evidence.is_varied(column))

    asked = [column for column in columns if body.header and asks_for_names(column)]
    if not numeric:
        return [c for c in columns if c in asked or evidence.names_respondents(c)]
    # "friend1_close" is named like a nomination, but is a rating of one.
    varied = {vocabulary.stem(body.names[column]) for column in asked if evidence.is_varied(column)}
    asked = [column for column in asked if not varied or vocabulary.stem(body.names[column]) in varied]
    # Ages and scores match numeric ids by chance, so a lone column of numbers needs its name to speak for it.
    rest = [c for c in columns if c < len(body.header) and c not in asked and not evidence.copies_person(c)]
    families = questions_of(body, [c for c in rest if re.search(r"[^\W\d].*\w", body.names[c])]).values()
    found = [c for family in families if len(family) > 1 and evidence.are_nominations(family) for c in family]
    stems = {vocabulary.stem(body.names[column]) for column in found} - {()}

    def is_another(column: int) -> bool:
        name = body.names[column]
        if holds_lists(grid, codes, body.column(column)):
            return True
        is_question = vocabulary.is_negative(name) or vocabulary.tokens(name)[:1] == ["who"]
        return (is_question or vocabulary.stem(name) in stems) and evidence.are_nominations([column])

    return sorted([*asked, *found, *(c for c in rest if c not in found and is_another(c))])
