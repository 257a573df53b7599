"""Rosters: a survey with one column for each person who can be ticked."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from netdesign_core.tables import vocabulary
from netdesign_core.tables.body import Body
from netdesign_core.tables.cells import joined, loose_text, numerals
from netdesign_core.tables.grid import Codes, Grid

# The question and the person, as Google Forms, REDCap, Qualtrics, KoboToolbox and others join them.
_JOINED = [
    re.compile(pattern, re.DOTALL)
    for pattern in (
        r"(.*?)\s*\[(.+)\]",
        r"(.*?)\s*\(choice=(.+)\)",
        r"(.+?)___(.+)",
        r"(.+) - (.+)",
        r"(.+)/(.+)",
        r"(.+):\s*(.+)",
        r"(.+)[_.](.+)",
        r"(.+?)[_.-](.+)",
        r"(\D+)(\d+)",
    )
]
_MOST_ROWS, _MOST_ANSWERS = 50_000, 12


@dataclass(frozen=True)
class Roster:
    person: tuple[int, ...]  # One column, or a first name and a last name.
    boxes: dict[int, tuple[str, str]]  # Each tick box's question, and the person whom it stands for.


def person_codes(body: Body, columns: tuple[int, ...]) -> tuple[Grid, Codes]:
    """Returns the respondents. Several columns are the parts of a name, and none means the row order."""
    if not columns:
        return body.grid.with_words(numerals(1, len(body.grid)))
    if len(columns) == 1:
        return body.grid, body.column(columns[0])
    names = joined(*(body.grid.words.take(np.ascontiguousarray(body.column(c))) for c in columns), joiner=" ")
    return body.grid.with_words(pc.utf8_trim_whitespace(names))


def _splits(body: Body, column: int) -> list[tuple[int, str, str]]:
    texts = [*body.grid.labels[column : column + 1], body.names[column]]
    return [
        (style, found[1].strip(), found[2].strip())
        for text in texts
        for style, pattern in enumerate(_JOINED)
        if (found := pattern.fullmatch(text[-300:]))
    ]


def _spellings(body: Body, person: tuple[int, ...]) -> dict[str, str]:
    grid, codes = person_codes(body, person)
    return {_key(name): name for name in grid.mentioned(codes).to_pylist()}


def _key(name: str) -> str:
    return re.sub("[_.-]", "", loose_text(name).removesuffix(".0"))


def find_roster(
    body: Body, person: tuple[int, ...] | None = None, *, bare_names: bool = True
) -> Roster | None:
    """Returns the columns whose headings name the respondents. With `bare_names`, a name alone will do."""
    if len(body.header) < 4 or len(body.grid) > _MOST_ROWS:
        return None
    columns = [column for column in range(len(body.header)) if column not in body.unused]
    questions: dict[tuple[int, str], dict[int, str]] = defaultdict(dict)
    for column in columns:
        for style, question, name in _splits(body, column):
            if bare_names or style < len(_JOINED) - 1:  # V1, V2 and so on may head a matrix.
                questions[style, question].setdefault(column, name)
    questions = {
        key: boxes for key, boxes in questions.items() if len(boxes) >= 3 and _holds_ticks(body, boxes)
    }
    bare_names = bare_names and len(body.grid) <= 4 * len(body.header)  # Half the respondents need a column.
    if not (questions or bare_names):
        return None
    boxed = {column for boxes in questions.values() for column in boxes}
    best, headings = None, [_key(name) for name in body.header]
    for candidate in [person] if person else _possible_people(body, [c for c in columns if c not in boxed]):
        known = _spellings(body, candidate)
        found: dict[int, tuple[str, str]] = {}
        for (_, question), boxes in questions.items():
            if found.keys().isdisjoint(boxes) and _names_respondents(body, candidate, known, boxes):
                found |= {column: (question, known.get(_key(name), name)) for column, name in boxes.items()}
        if bare_names and not found:
            found = _bare_boxes(body, candidate, known, headings)
        matched = len({name for _, name in found.values()} & set(known.values()))
        if found and (best is None or matched > best[0]):
            best = matched, Roster(candidate, found)
    return best[1] if best else None


def _possible_people(body: Body, columns: list[int]) -> list[tuple[int, ...]]:
    columns = columns if len(columns) <= 80 else columns[:60] + columns[-20:]
    columns = sorted(columns, key=lambda c: not vocabulary.mentions(body.title(c), vocabulary.PERSON))
    return [(column,) for column in columns] + ([parts] if (parts := name_parts(body)) else [])


def name_parts(body: Body) -> tuple[int, ...]:
    """Returns the columns of the first name and the last name, if there are both."""
    columns = [column for column in range(len(body.header)) if column not in body.unused]
    first, last = (
        [column for column in columns if re.search(pattern, body.title(column), re.IGNORECASE)][:1]
        for pattern in ("(first|given|fore).?name", "(last|family|sur).?name")
    )
    return (*first, *last) if first and last and first != last else ()


def _holds_ticks(body: Body, boxes: dict[int, str]) -> bool:
    answers = {
        cell for column, name in list(boxes.items())[:40] for cell in body.sample(column) if cell != name
    }
    return len(answers) <= _MOST_ANSWERS and not {a for a in answers if not a.isdigit()} & set(boxes.values())


def _names_respondents(
    body: Body, person: tuple[int, ...], known: dict[str, str], boxes: dict[int, str]
) -> bool:
    matched = {column: name for column, name in boxes.items() if _key(name) in known}
    if not all(_key(name).isdigit() for name in matched.values()):
        return len(matched) >= max(2, 0.3 * len(boxes))
    # "symptom___1" to "symptom___5" match ids by chance, but neither cover them nor spare the diagonal.
    if len(matched) < max(3, 0.7 * len(known)):
        return False
    grid, people = person_codes(body, person)
    if len(known) < 0.9 * len(grid) and not vocabulary.means(body.names[person[0]], vocabulary.PERSON):
        return False
    own_row = {_key(name): row for row, name in enumerate(grid.texts(people))}
    own = [grid.texts(body.column(c)[own_row[_key(name)] :][:1])[0] for c, name in matched.items()]
    cells = {cell for column in list(boxes)[:40] for cell in body.sample(column)}
    ticks_self = sum(bool(re.match(vocabulary.TICKED, cell)) for cell in own) > len(own) / 5
    if len(set(own)) == 1 and len(matched) >= max(8, 0.9 * len(known)):  # Ratings, or 1 for yes and 2 for no.
        return True
    are_ticks = all(re.match(vocabulary.TICKED, c) or re.match(vocabulary.UNTICKED, c) for c in cells)
    return are_ticks and not ticks_self


def _bare_boxes(
    body: Body, person: tuple[int, ...], known: dict[str, str], headings: list[str]
) -> dict[int, tuple[str, str]]:
    named = [c for c, key in enumerate(headings) if key and c not in person and key in known]
    if len(named) < max(3, len(known) / 2):
        return {}
    boxes = {c: body.names[c] for c in range(named[0], named[-1] + 1) if c not in (*person, *body.unused)}
    if not _holds_ticks(body, boxes):
        return {}
    return {column: ("", known.get(_key(name), name)) for column, name in boxes.items()}


def named_boxes(body: Body, person: tuple[int, ...], columns: list[int]) -> dict[int, tuple[str, str]]:
    """Returns whom each of these columns stands for, by the style of heading that fits best."""
    known = _spellings(body, person) if person and columns else {}
    splits = {column: [*_splits(body, column), (len(_JOINED), "", body.names[column])] for column in columns}
    fits = Counter(style for found in splits.values() for style, _, name in found if _key(name) in known)
    best = {c: max(found, key=lambda s: (_key(s[2]) in known, fits[s[0]])) for c, found in splits.items()}
    return {column: (question, known.get(_key(name), name)) for column, (_, question, name) in best.items()}
