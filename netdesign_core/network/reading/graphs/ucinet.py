"""UCINET's DL files: matrices, edge lists and node lists, with one mode or two."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from netdesign_core.errors import InputError
from netdesign_core.network.limits import check_size
from netdesign_core.network.reading.graphs.builder import GraphBuilder
from netdesign_core.network.reading.links import Links
from netdesign_core.network.reading.options import ReadOptions
from netdesign_core.tables.formats.base import check_extent
from netdesign_core.tables.log import Log, quote

_WORD = re.compile(r'"([^"\n]*)"|([^\s,"]+)')
_SECTION = re.compile(r"(?i)\b(?:(row|col|column|matrix|level) +)?labels *(embedded *:?|:)")
_DATA = re.compile(r"(?i)\bdata *:")
_SHORT = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf"} | {
    f"{kind[0]}l{mode}": f"{kind}list{mode}" for kind in ("edge", "node") for mode in "12"
}
Tie = tuple[int, int, str | None, int]  # A row, a column, the weight and the matrix.


def _words(text: str) -> list[str]:
    return [in_quotes or bare for in_quotes, bare in _WORD.findall(text)]


@dataclass
class _Side:
    """The rows' or the columns' labels, which embedded data may add to."""

    size: int
    labels: dict[str, int]
    embedded: bool

    def place(self, word: str) -> int:
        place = self.labels.setdefault(word, len(self.labels)) if self.embedded else int(word) - 1
        if not 0 <= place < self.size:
            raise ValueError(word)
        return place

    def names(self, prefix: str = "") -> list[str]:
        return [*self.labels, *(f"{prefix}{place + 1}" for place in range(len(self.labels), self.size))]


def read_dl(text: bytes, options: ReadOptions, log: Log) -> Links:
    head, *rest = _DATA.split(text.decode(), maxsplit=1)
    settings = re.findall(r"(?i)\b(n[rcm]?)\s*[=\s,]\s*(\d{1,12})\b", head)
    sizes = {key.lower(): int(value) for key, value in reversed(settings)}
    if not rest or not ("n" in sizes or {"nr", "nc"} <= set(sizes)):
        raise InputError(f'{log.name} needs "N=" and "DATA:" to be a DL file. Export it again.')
    found = re.search(r"(?i)\bformat\s*=?\s*(\w+)", head)
    layout = _SHORT.get(found[1].lower(), found[1].lower()) if found else "fullmatrix"
    if layout not in _SHORT.values():
        raise InputError(
            f"The DL format {quote(layout)} cannot be read here. Export a full matrix or an edge list."
        )
    rows, columns, relations = _labels(head, sizes, layout, log.name)
    check_size(log.name, units=rows.size if rows is columns else rows.size + columns.size)
    check_extent(log.name, len(text) / 4)
    if "list" in layout:
        ties = _listed(rest[0], rows, columns, weighted=layout.startswith("edge"))
    else:
        diagonal = not re.search(r"(?i)diagonal\s*=?\s*absent", head)
        words = iter(_words(rest[0].replace("!", " ")))
        ties = _cells(words, rows, columns, layout, diagonal, sizes.get("nm", 1))
    try:
        found_ties = list(ties)
    except (ValueError, IndexError) as error:
        raise InputError(
            f"The data of {log.name} do not fit its header, at {quote(str(error).rpartition(': ')[2])}. "
            "Check N and the labels, or export it again."
        ) from None
    if rows is not columns and _name_the_same_nodes(rows, columns, layout):
        places = [rows.labels[label] for label in columns.labels]
        found_ties = [(row, places[column], weight, matrix) for row, column, weight, matrix in found_ties]
        columns = rows

    graph = GraphBuilder(options, log)
    names = rows.names()
    if rows is not columns:
        names += [f"column {name}" if name in rows.labels else name for name in columns.names("column ")]
    graph.number_nodes(len(names))
    for place, name in enumerate(names, 1):
        graph.label(str(place), name)
    offset = 0 if rows is columns else rows.size
    graph.second_mode = set(range(offset or len(names), len(names)))
    mirrored = "list" not in layout and set(found_ties) == {(b, a, w, m) for a, b, w, m in found_ties}
    directed = not (mirrored or offset or "half" in layout)
    for row, column, weight, matrix in found_ties:
        if not (mirrored and not offset and row > column):
            relation = relations[matrix] if matrix < len(relations) else str(matrix + 1)
            graph.add_edge(str(row + 1), str(offset + column + 1), weight, directed, relation)
    graph.weighted &= any(weight != 1 for weight in graph.weights)
    return graph.links("label")


def _name_the_same_nodes(rows: _Side, columns: _Side, layout: str) -> bool:
    """People and clubs may both be numbered from 1, so numbers do not overrule a format of two modes."""
    same = rows.labels.keys() == columns.labels.keys() and len(rows.labels) == rows.size == columns.size
    return same and not (layout.endswith("2") and all(map(str.isdigit, rows.labels)))


def _labels(head: str, sizes: dict[str, int], layout: str, name: str) -> tuple[_Side, _Side, list[str]]:
    lists: dict[str, list[str]] = {}
    embedded = set()
    _, *pieces = _SECTION.split(head)
    for kind, mark, text in zip(pieces[::3], pieces[1::3], pieces[2::3], strict=True):
        side = (kind or "").lower()[:3].replace("lev", "mat")
        if "embedded" in mark.lower():
            embedded.add(side)
        else:
            lists[side] = _words(re.split(r"(?im)^\s*(?:format|diagonal)\b", text)[0])

    def side_of(key: str, size: int) -> _Side:
        labels = lists.get(key) or lists.get("", [])
        if labels and not len(set(labels)) == len(labels) == size:
            raise InputError(
                f"{name} has {len(set(labels)):,} different labels for {size:,} nodes. Mend the list."
            )
        return _Side(size, {label: place for place, label in enumerate(labels)}, bool({key, ""} & embedded))

    height = sizes.get("nr", sizes.get("n", 0))
    width = sizes.get("nc", height)
    if "nc" in sizes and len(lists.get("", [])) == height + width:  # One list: the rows', then the columns'.
        lists["row"], lists["col"] = lists[""][:height], lists[""][height:]
    rows = side_of("row", height)
    if "list" in layout:
        one_mode = layout.endswith("1") and height == width
    else:  # Where rows or columns have labels, those will tell.
        has_labels = bool(embedded or {"row", "col"} & set(lists))
        one_mode = "nc" not in sizes or (height == width and ("half" in layout or not has_labels))
    return rows, rows if one_mode else side_of("col", width), lists.get("mat", [])


def _listed(data: str, rows: _Side, columns: _Side, *, weighted: bool) -> Iterator[Tie]:
    for matrix, block in enumerate(re.split(r"(?m)^\s*[!|]\s*$", data)):
        for words in filter(None, map(_words, block.splitlines())):
            row = rows.place(words[0])
            if weighted and len(words) > 1:
                yield row, columns.place(words[1]), words[2] if len(words) > 2 else None, matrix
            else:
                yield from ((row, columns.place(word), None, matrix) for word in words[1:])


def _cells(
    words: Iterator[str], rows: _Side, columns: _Side, layout: str, diagonal: bool, count: int
) -> Iterator[Tie]:
    def take() -> str:
        if (word := next(words, None)) is None:
            raise ValueError("the end")
        return word

    if not rows.size or columns.size < 2:
        raise ValueError("the start")
    for matrix in range(count):
        places = range(columns.size)
        across = [columns.place(take()) for _ in places] if columns.embedded else places
        for step in range(rows.size):
            row = rows.place(take()) if rows.embedded else step
            first = step if layout == "upperhalf" else 0
            for other in range(first, step + 1 if layout == "lowerhalf" else columns.size):
                if (diagonal or other != step) and (value := float(take())):
                    yield row, across[other], repr(value), matrix
    if (extra := next(words, None)) is not None:
        raise ValueError(extra)
