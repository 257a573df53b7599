"""GML, with or without labels, and with repeated edges."""

import html
import re
from collections.abc import Iterator

from netdesign_core.errors import InputError
from netdesign_core.network.limits import check_size
from netdesign_core.network.reading.graphs.builder import GraphBuilder
from netdesign_core.network.reading.links import Links
from netdesign_core.network.reading.options import ReadOptions
from netdesign_core.tables.log import Log

_TOKEN = re.compile(rb'"[^"]*"|#[^\n]*|[\[\]]|[^\s\[\]"]+')
_ENTITY = re.compile(r"&#?\w{1,10};")


def read_gml(text: bytes, options: ReadOptions, log: Log) -> Links:
    check_size(log.name, units=text.count(b"node ["), edges=text.count(b"edge ["))
    graph, directed, graphs = GraphBuilder(options, log), False, 0
    nested = b"isGroup" in text
    for kind, values in _records(text, log.name):
        if kind == "node":
            node = values.pop("id", None) or values.get("label")
            if values.pop("isGroup", "0") == "1":  # As yEd writes them.
                graph.containers.add(node or "")
            graph.nest(node, values.pop("gid", None) if nested else None)
            graph.add_node(node, values)
        elif kind == "edge":
            graph.add_described_edge(values.get("source"), values.get("target"), values, directed=False)
        else:
            directed, graphs = values.get("directed") == "1", graphs + 1
    if graphs > 1:
        raise InputError(f"{log.name} holds {graphs} graphs. Save the one that you want by itself.")
    if directed:  # The flag may come after the edges.
        graph.direct_all()
    return graph.links("label" if "label" in graph.attributes else "name")


def _records(text: bytes, name: str) -> Iterator[tuple[str, dict[str, str]]]:
    """Each node and edge, and then the graph, with its plain values."""
    blocks: list[tuple[str, dict[str, str]]] = [("", {})]
    key = None
    for found in _TOKEN.finditer(text):
        token = found[0].decode()
        if token[0] == "#":
            continue
        if token == "[" and key and len(blocks) < 100:
            blocks.append((key.lower(), {}))
        elif token == "]" and not key and len(blocks) > 1:
            kind, values = blocks.pop()
            if (len(blocks), kind) in ((2, "node"), (2, "edge"), (1, "graph")):
                yield kind, values
        elif token in ("[", "]"):
            line = text.count(b"\n", 0, found.start()) + 1
            raise InputError(f'Line {line} of {name} has a "{token}" where GML allows none. Export it again.')
        elif key is None:
            key = token
            continue
        else:
            blocks[-1][1][key] = _ENTITY.sub(lambda entity: html.unescape(entity[0]), token.strip('"'))
        key = None
    if len(blocks) > 1:
        raise InputError(f"{name} ends before its brackets close, so it was cut short. Export it again.")
