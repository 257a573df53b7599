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
_LINK_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")


def read_pajek(text: bytes, options: ReadOptions, log: Log) -> Links:
    check_size(log.name, edges=text.count(b"\n") / 2)
    parser = _Parser(log)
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
    return parser.graph.links(options, "label")


class _Parser:
    def __init__(self, log: Log) -> None:
        self.graph = GraphBuilder(log)
        self.section = ""
        self.size = self.first_mode = self.matrix_cells = 0

    def take(self, line: str) -> None:
        cells = line.split()
        if line[0] == "*":
            self._open(cells)
        elif self.section == "*vertices" and (found := _VERTEX.match(line)):
            if label := (found[2] or found[3] or "").strip():
                self.graph.label(self._vertex(found[1]), label)
        elif self.section in ("*arcs", "*edges"):
            weight = cells[2] if len(cells) > 2 and not cells[2][0].isalpha() else None
            self.graph.add_edge(
                self._vertex(cells[0]), self._vertex(cells[1]), weight, self.section == "*arcs"
            )
        elif self.section in ("*arcslist", "*edgeslist"):
            for cell in cells[1:]:
                self.graph.add_edge(
                    self._vertex(cells[0]), self._vertex(cell), None, self.section == "*arcslist"
                )
        elif self.section == "*matrix":
            for cell in cells:
                row, column = divmod(self.matrix_cells, max(self.size - self.first_mode, 1))
                self.matrix_cells += 1
                if float(cell):
                    ends = self._vertex(str(row + 1)), self._vertex(str(self.first_mode + column + 1))
                    self.graph.add_edge(*ends, cell, not self.first_mode)

    def _open(self, cells: list[str]) -> None:
        section, name = cells[0].lower(), self.graph.log.name
        if section == "*vertices" and self.section in ("*partition", "*vector", "*permutation", "*cluster"):
            return
        if section == "*vertices":
            if self.size:
                raise InputError(f"{name} holds more than one network. Save the one that you want by itself.")
            self.size, self.first_mode = (
                int(cells[1]),
                int(cells[2]) if cells[2:] and cells[2].isdigit() else 0,
            )
            check_size(name, units=min(self.size, 10**18))
            self.graph.number_nodes(self.size)
        elif section not in (*_LINK_SECTIONS, "*network"):
            self.graph.log.note(f"Skipped the section {quote(cells[0])}.")
        self.section, self.matrix_cells = section, 0

    def _vertex(self, cell: str) -> str:
        if not 1 <= abs(int(cell)) <= self.size:
            raise ValueError(cell)
        return str(abs(int(cell)))
