"""Node-link JSON, as NetworkX, D3, Cytoscape, vis.js and Graphology write it."""

import json
from typing import Any

from netdesign_core.errors import InputError
from netdesign_core.network.limits import check_size
from netdesign_core.network.reading.graphs.builder import GraphBuilder, pick_weight
from netdesign_core.network.reading.links import Links
from netdesign_core.network.reading.options import ReadOptions
from netdesign_core.tables.cells import as_text
from netdesign_core.tables.limits import MAX_FILE_BYTES
from netdesign_core.tables.log import Log

_ID_KEYS = ("id", "key", "name", "label")


def read_json(text: bytes, options: ReadOptions, log: Log) -> Links:
    document = _parse(text, log.name)
    nodes, edges = _lists(document, log.name)
    settings = document if isinstance(document, dict) else {}
    directed = bool(settings.get("directed", True))
    if isinstance(settings.get("options"), dict):
        directed = settings["options"].get("type") != "undirected"
    graph, ids = GraphBuilder(log), []
    for position, node in enumerate(nodes):
        values = _flat(node) if isinstance(node, dict) else {"id": node}
        key = next((key for key in _ID_KEYS if key in values), "")
        ids.append(values.pop(key, position))
        graph.add_node(ids[-1], values)
    links = [_link(edge, number, options, log.name) for number, edge in enumerate(edges, 1)]
    ends = [end for link in links for end in link[:2]]
    # Older D3 files point at nodes by their place in the list.
    by_place = all(type(end) is int and 0 <= end < len(ids) for end in ends) and any(
        as_text(end) not in graph.places for end in ends
    )
    for source, target, weight in links:
        graph.add_edge(
            ids[source] if by_place else source, ids[target] if by_place else target, weight, directed
        )
    return graph.links(options)


def _parse(text: bytes, name: str) -> Any:
    if len(text) > MAX_FILE_BYTES:
        raise InputError(f"{name} is over 200 MB of JSON, which is the limit. Save the links as CSV.")
    check_size(name, edges=(text.count(b"{") + text.count(b"[")) / 1.1)
    try:
        return json.loads(text.decode())
    except json.JSONDecodeError as error:
        raise InputError(
            f"Line {error.lineno} of {name} is not valid JSON ({error.msg}). Export it again."
        ) from None
    except (RecursionError, ValueError):
        raise InputError(f"{name} is nested too deeply, or has too long a number. Export it again.") from None


def _lists(document: Any, name: str) -> tuple[list[Any], list[Any]]:
    if isinstance(document, list):
        if document and all(
            isinstance(row, list) and len(row) == len(document) > 2 and row[0] in (0, 1) for row in document
        ):
            raise InputError(f"{name} holds a matrix, not node-link JSON. Save the matrix as CSV.")
        return [], document
    if isinstance(document, dict):
        for holder in (document, document.get("elements"), document.get("graph")):
            if isinstance(holder, dict):
                nodes, edges = holder.get("nodes", []), holder.get("links", holder.get("edges"))
                if isinstance(nodes, list) and isinstance(edges, list):
                    return nodes, edges
    raise InputError(f'{name} has no list of "links" or "edges". Export it as node-link JSON.')


def _flat(item: dict[str, Any]) -> dict[str, Any]:
    inner = item.get("data", item.get("attributes"))
    return {**inner, **item} if isinstance(inner, dict) else dict(item)


def _link(edge: Any, number: int, options: ReadOptions, name: str) -> tuple[Any, Any, Any]:
    if isinstance(edge, list) and len(edge) in (2, 3):
        return edge[0], edge[1], edge[2] if len(edge) == 3 else None
    values = _flat(edge) if isinstance(edge, dict) else {}
    for keys in (("source", "target"), ("from", "to"), ("Source", "Target")):
        if all(key in values for key in keys):
            ends = [values[key].get("id") if isinstance(values[key], dict) else values[key] for key in keys]
            return ends[0], ends[1], pick_weight(values, options)
    raise InputError(f'Link {number} of {name} has no "source" and "target". Export it as node-link JSON.')
