"""Pajek's .net files: arcs, edges, their list forms and matrices."""

import io
import re

from netdesign_core.errors import InputError
from netdesign_core.network.limits import check_size
from netdesign_core.network.reading.graphs.builder import GraphBuilder
from netdesign_core.network.reading.links import Links
from netdesign_core.network.reading.options import ReadOptions
from netdesign_core.tables.log import Log, quote

_VERTEX = re.compile(r'(\S+)\s*(?:"(.*?)"(?=\s|$)|(\S+))?')
_RELATION = re.compile(r':\s*(\d+)(?:\s+"(.*?)")?')
_LINK_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")


def read_pajek(text: bytes, options: ReadOptions, log: Log) -> Links:
    check_size(log.name, edges=text.count(b"\n") / 2)
    parser = _Parser(options, log)
    for number, raw in enumerate(io.BytesIO(text), 1):
        line = raw.decode().strip()
        try:
            if line and not line.startswith(("%", "#")):
                parser.take(line)
        except InputError:
            raise
        except (ValueError, IndexError):
            raise InputError(
                f"Line {number} of {log.name} ({quote(line)}) does not fit a Pajek file of {parser.size:,} "
                "vertices. Mend that line, or the count after *Vertices."
            ) from None
    parser.check_matrix()
    return parser.graph.links("label")


class _Parser:
    def __init__(self, options: ReadOptions, log: Log) -> None:
        self.graph = GraphBuilder(options, log)
        self.section = self.relation = ""
        self.relation_names: dict[str, str] = {}
        self.size = self.first_mode = self.matrix_cells = 0

    def take(self, line: str) -> None:
        cells, relation, directed = line.split(), self.relation, self.section.startswith("*arcs")
        if len(cells) > 2 and cells[0].endswith(":"):  # A line may name its own relation.
            number = cells.pop(0)[:-1]
            relation = self.relation_names.get(number, number)
        if line[0] == "*":
            self.check_matrix()
            self._open(cells)
            named = _RELATION.search(line)
            if named and named[2]:
                self.relation_names[named[1]] = named[2]
            self.relation = self.relation_names.get(named[1], named[1]) if named else ""
        elif self.section == "*vertices" and (found := _VERTEX.match(line)):
            if label := (found[2] or found[3] or "").strip():
                self.graph.label(self._vertex(found[1]), label)
        elif self.section in ("*arcs", "*edges"):
            weight = cells[2] if len(cells) > 2 and not cells[2][0].isalpha() else None
            self.graph.add_edge(self._vertex(cells[0]), self._vertex(cells[1]), weight, directed, relation)
        elif self.section in ("*arcslist", "*edgeslist"):
            for cell in cells[1:]:
                self.graph.add_edge(self._vertex(cells[0]), self._vertex(cell), None, directed, relation)
        elif self.section == "*matrix":
            for cell in cells:
                row, column = divmod(self.matrix_cells, max(self.size - self.first_mode, 1))
                self.matrix_cells += 1
                if float(cell):
                    ends = self._vertex(str(row + 1)), self._vertex(str(self.first_mode + column + 1))
                    self.graph.add_edge(*ends, cell, not self.first_mode, relation)

    def check_matrix(self) -> None:
        """Rows may wrap, so one missing cell would shift all that follow it."""
        cells = (self.first_mode or self.size) * (self.size - self.first_mode)
        if self.section == "*matrix" and self.matrix_cells != cells:
            raise InputError(
                f"The matrix of {self.graph.log.name} has {self.matrix_cells:,} cells, and its vertices need "
                f"{cells:,}. Fill in the short row, or export it again."
            )

    def _open(self, cells: list[str]) -> None:
        section, name = cells[0].lower(), self.graph.log.name
        if section == "*vertices" and self.section in ("*partition", "*vector", "*permutation", "*cluster"):
            return
        if section == "*vertices":
            if self.size:
                raise InputError(f"{name} holds more than one network. Save the one that you want by itself.")
            self.size = int(cells[1])
            self.first_mode = int(cells[2]) if cells[2:] and cells[2].isdigit() else 0
            check_size(name, units=min(self.size, 10**18))
            self.graph.number_nodes(self.size)
            self.graph.second_mode = set(range(self.first_mode or self.size, self.size))
        elif section not in (*_LINK_SECTIONS, "*network"):
            self.graph.log.note(f"Skipped the section {quote(cells[0])}.")
        self.section, self.matrix_cells = section, 0

    def _vertex(self, cell: str) -> str:
        if not 1 <= abs(int(cell)) <= self.size:
            raise ValueError(cell)
        return str(abs(int(cell)))
