"""Which columns of an edge list hold the two ends, and which the weight."""

import re
from collections.abc import Collection
from itertools import combinations

import numpy as np

from netdesign_core.errors import InputError
from netdesign_core.network.reading.options import ReadOptions, is_none
from netdesign_core.network.reading.places.lengths import names_distance
from netdesign_core.network.reading.relations import DIRECTION_WORDS, MOST_RELATIONS
from netdesign_core.tables import vocabulary
from netdesign_core.tables.body import Body
from netdesign_core.tables.grid import Grid
from netdesign_core.tables.log import Answer, Log, quote

AS_LIST = Answer("It is a plain list, with no links", form="units")
_RELATION = vocabulary.RELATION | {"edge", "link", "of"}
# Network Canvas numbers each interview's people from 1, and gives them a lasting id beside that.
_CANVAS_ENDS = ("networkCanvasSourceUUID", "networkCanvasTargetUUID")
_DATE = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{2,4}([ T].*)?|\d{1,2}:\d\d(:\d\d)?.{0,10}")
_EPOCH = re.compile(r"(9\d{8}|1\d{9}|1\d{12})(\.\d+)?")
_FRACTION = re.compile(r"-?\d*[.,]\d*[1-9]\d*([eE][+-]?\d+)?")


def choose_ends(body: Body, options: ReadOptions, log: Log) -> tuple[int, int]:
    if len(body.names) < 2:
        raise InputError(
            f"{log.name} has only one column, and a link needs two ends. "
            "Choose the separator, or add a column for the other end. If it is a plain list of units, choose"
            " that form (--form units)."
        )
    source = None if options.source is None else body.find(options.source, log.name)
    target = None if options.target is None else body.find(options.target, log.name)
    if source is None or target is None:
        guess, sure = guess_ends(body)
        if source is None:
            source = guess[0] if guess[0] != target else guess[1]
        if target is None:
            target = guess[1] if guess[1] != source else guess[0]
        if not sure:
            log.ask(
                f"Are {quote(body.names[source])} and {quote(body.names[target])} the two ends of each link? "
                "If not, choose the source and target columns, or another form.",
                *([AS_LIST] if options.form is None and _has_a_row_each(body, source) else []),
                flags="--source and --target, or --form",
            )
    if source == target:
        raise InputError(
            f"The source and the target are both {quote(body.names[source])}. Choose two columns."
        )
    return source, target


def _has_a_row_each(body: Body, column: int) -> bool:
    return np.count_nonzero(body.grid.present(body.column(column))) == len(body.grid)


def choose_weight(body: Body, ends: tuple[int, int], wanted: str | None, log: Log) -> int | None:
    if wanted is not None:
        if is_none(wanted):
            return None
        weight = body.find(wanted, log.name)
        if weight in ends:
            raise InputError(
                f"{quote(body.names[weight])} holds an end of each link. Choose another weight column."
            )
        return weight
    others = [column for column in range(min(len(body.names), 60)) if column not in ends]
    if body.header:
        switches = [column for column in others if _is_switch(body, column)]
        others = [column for column in others if _names_weight(body.names[column])]
        if named := [c for c in switches if vocabulary.means(body.names[c], vocabulary.PRESENCE)]:
            return named[0]
        if switches and not others and len(body.names) == 3:
            log.ask(
                f"Every row was read as a link. Does {quote(body.names[switches[0]])} say which rows are"
                " links? If so, choose it as the weight.",
                Answer("It says which are links", weight=body.names[switches[0]]),
                Answer("Every row is a link", weight="none"),
            )
        others.sort(key=lambda column: "weight" not in body.names[column].lower())
    else:
        others = [column for column in others if column == 2 == max(ends) + 1 and not is_time(body, column)]
    return next((column for column in others if _has_numbers(body, column)), None)


def relation_column(body: Body, taken: Collection[int]) -> int | None:
    """Returns the column that says of which kind each link is, if there are several kinds."""
    for column in range(min(len(body.names), 60)):
        is_named_so = bool(body.header) and vocabulary.means(body.names[column], _RELATION)
        is_named_so = is_named_so and vocabulary.mentions(body.names[column], vocabulary.RELATION)
        if column in taken or (body.is_numeric(column) and not is_named_so):
            continue
        codes = np.flatnonzero(body.grid.present(body.column(column)))
        kinds = body.grid.texts(codes) if 1 < len(codes) <= MOST_RELATIONS else []
        if {kind.lower() for kind in kinds} <= DIRECTION_WORDS:
            continue
        single_words = [kind for kind in kinds if len(kind.split()) == 1 and kind != "-"]
        if is_named_so or any(map(vocabulary.is_negative, single_words)):
            return column
    return None


def _names_weight(name: str) -> bool:
    words = set(vocabulary.tokens(re.sub(r"\(.*\)|\[.*\]", "", name))) - {"edge", "link", "tie"}
    return bool(words) and words <= vocabulary.WEIGHT


def _is_switch(body: Body, column: int) -> bool:
    values = {cell.lower() for cell in body.sample(column)}
    return values in ({"0", "1"}, {"true", "false"}, {"yes", "no"})


def _has_numbers(body: Body, column: int) -> bool:
    top = body.grid.between(0, 200)
    codes = top.column(column)
    return bool(np.isfinite(top.numbers(codes)).sum() >= max(1, np.count_nonzero(codes) / 2))


def is_time(body: Body, column: int) -> bool:
    if body.header and vocabulary.means(body.names[column], vocabulary.TIME):
        return True
    cells = body.sample(column)
    return bool(cells) and all(_DATE.fullmatch(cell) or _EPOCH.fullmatch(cell) for cell in cells)


def is_counter(body: Body, column: int) -> bool:
    cells = body.sample(column)
    counts = [str(number) for number in range(len(cells) + 1)]
    return len(cells) > 1 and cells in (counts[:-1], counts[1:])


def may_hold_ids(body: Body, column: int) -> bool:
    cells = body.sample(column)
    fractions = sum(bool(_FRACTION.fullmatch(cell)) for cell in cells)
    if not cells or any(map(_DATE.fullmatch, cells[:3])) or fractions > len(cells) / 3:
        return False
    if column >= len(body.header):
        return True
    name = body.header[column]
    is_named_as_counter = not vocabulary.tokens(name) or vocabulary.mentions(name, vocabulary.COUNTER)
    numbering = is_named_as_counter and is_counter(body, column)
    is_length = names_distance(name) and body.is_numeric(column)
    return not (numbering or is_length or _names_weight(name) or vocabulary.means(name, vocabulary.TIME))


def guess_ends(body: Body) -> tuple[tuple[int, int], bool]:
    """The two columns, and whether they are sure."""
    if set(_CANVAS_ENDS) <= set(body.header):
        return (body.header.index(_CANVAS_ENDS[0]), body.header.index(_CANVAS_ENDS[1])), True
    if ends := vocabulary.named_ends(body.header):
        return ends, True
    columns = [column for column in range(min(len(body.names), 16)) if may_hold_ids(body, column)]
    if len(columns) < 2:
        return (0, 1), False
    asking = [c for c in columns if body.header and vocabulary.stem(body.names[c])[-1:] == ("friend",)]
    starts_with_id = vocabulary.means(body.names[0], vocabulary.PERSON)
    if len(asking) == 1 and asking[0] > 1 and starts_with_id and body.is_numeric(0):
        return (0, asking[0]), False  # An age between the two matches numeric ids by chance.
    if len(columns) == 2 and _Overlap(body.grid.between(0, 100_000), columns).shared(*columns):
        return (columns[0], columns[1]), not _number_different_things(body, *columns)
    overlap = _Overlap(body.grid, columns)
    loners = [a for a in columns if not any(overlap.shared(a, b) for b in columns if b != a)]
    untimed = [column for column in columns if column not in loners or not is_time(body, column)]
    columns = untimed if len(untimed) > 1 else columns
    if len(columns) > 2 and is_counter(body, columns[0]) and body.is_numeric(columns[1]):
        # Either the rows are numbered, or each unit in turn names one other.
        numbered = overlap.score(*columns[1:3]) > overlap.score(*columns[:2]) / 2
        numbered &= overlap.size(columns[2]) > overlap.size(columns[1]) / 2 and len(body.grid) > 5
        return (columns[1], columns[2]) if numbered else (columns[0], columns[1]), False
    pairs = list(combinations(columns, 2))
    highest = max(overlap.score(*pair) for pair in pairs)
    if not highest:
        return pairs[0], len(columns) == 2 and overlap.size(columns[0]) == 1
    best = next(pair for pair in pairs if overlap.score(*pair) >= highest / 2)
    if best == pairs[0]:
        return best, not _number_different_things(body, *best)
    if not body.is_numeric(best[0]):  # Unless the spaces in "Ann Lee Bob Ray" have made four columns of two.
        return best, bool(body.header) or body.grid.separator != " " or best[1] == best[0] + 1
    # A small weight matches a numeric id by chance, so only a wide overlap outweighs coming first.
    if all(map(body.is_numeric, pairs[0])) and overlap.shared(*best) < 12:
        return pairs[0], False
    return best, overlap.shared(*best) >= 12 and overlap.score(*pairs[0]) < highest / 10


def _number_different_things(body: Body, first: int, second: int) -> bool:
    """In "user_id, film_id", user 1 and film 1 are not one unit."""
    kinds = [set(vocabulary.stem(name)) for name in (body.names[first], body.names[second])]
    people = vocabulary.PERSON | vocabulary.FRIEND | vocabulary.SOURCE | vocabulary.TARGET
    differ = kinds[0] != kinds[1] and "id" in kinds[0] & kinds[1] and not kinds[0] | kinds[1] <= people
    return differ and body.is_numeric(first)


class _Overlap:
    """The two ends draw on the same people, so their columns have the most values in common."""

    def __init__(self, grid: Grid, columns: list[int]) -> None:
        self.values = {column: grid.present(grid.column(column)) for column in columns}

    def size(self, column: int) -> int:
        return int(np.count_nonzero(self.values[column]))

    def shared(self, first: int, second: int) -> int:
        return int(np.count_nonzero(self.values[first] & self.values[second]))

    def score(self, first: int, second: int) -> float:
        shared = self.shared(first, second)
        return shared**2 / (self.size(first) + self.size(second) - shared)
