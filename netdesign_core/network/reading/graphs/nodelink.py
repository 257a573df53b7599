"""Node-link JSON, as NetworkX, D3, Cytoscape, vis.js, Graphology and the JSON Graph Format write it."""

import json
from typing import Any

from netdesign_core.errors import InputError
from netdesign_core.network.limits import check_size
from netdesign_core.network.reading.graphs.builder import GraphBuilder
from netdesign_core.network.reading.links import Links
from netdesign_core.network.reading.options import ReadOptions
from netdesign_core.tables.cells import as_text
from netdesign_core.tables.limits import MAX_FILE_BYTES
from netdesign_core.tables.log import Log

_ID_KEYS = ("id", "key", "name", "label")


def read_json(text: bytes, options: ReadOptions, log: Log) -> Links:
    holder, nodes, edges = _lists(document := _parse(text, log.name), log.name)
    settings = (document if isinstance(document, dict) else {}) | holder
    directed = bool(settings.get("directed", True))
    if isinstance(settings.get("options"), dict):
        directed = settings["options"].get("type") != "undirected"
    graph, ids, keys = GraphBuilder(options, log), [], set()
    for position, node in enumerate(nodes):
        values = _flat(node) if isinstance(node, dict) else {"id": node}
        outer = node if isinstance(node, dict) else values  # Graphology's "key" outranks an attribute "id".
        key = next((key for found in (outer, values) for key in _ID_KEYS if key in found), "")
        keys.add(key)
        ids.append(values.pop(key, position))
        if isinstance(node, dict) and "data" in node:  # Cytoscape's compound nodes.
            graph.nest(ids[-1], values.pop("parent", None))
        graph.add_node(ids[-1], values)
    links = [_link(edge, number, log.name) for number, edge in enumerate(edges, 1)]
    mentioned = [end for link in links for end in link[:2]]
    by_place = _point_at_places(mentioned, ids, keys <= {"name", "label"}, log)
    for edge, (source, target, values) in zip(edges, links, strict=True):
        arrow = not values.get("undirected") and bool(values.get("directed", directed))
        ends = (ids[source], ids[target]) if by_place else (source, target)
        if isinstance(edge, list):
            graph.add_edge(*ends, edge[2] if len(edge) == 3 else None, arrow)
        else:
            graph.add_described_edge(*ends, values, arrow)
    return graph.links()


def _point_at_places(ends: list[Any], ids: list[Any], only_names: bool, log: Log) -> bool:
    """Older D3 files point at nodes by their place in the list, from 0."""
    if not all(type(end) is int and 0 <= end < len(ids) for end in ends):
        return False
    if not set(map(as_text, ends)) <= set(map(as_text, ids)):
        return True
    if only_names and list(map(as_text, ids)) != list(map(str, range(len(ids)))):
        by_place = all(isinstance(name, str) for name in ids)
        reading = "names. If they are places, put the names in quotes."
        if by_place:
            reading = 'places. If they are names, call the nodes\' field "id".'
        log.ask_about_content(
            "The links' numbers could be the nodes' names, or their places in the list from 0. They were"
            f" read as {reading}"
        )
        return by_place
    return False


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


def _lists(document: Any, name: str) -> tuple[dict[str, Any], list[Any], list[Any]]:
    """Returns the object that holds the graph, its nodes and its edges."""
    if isinstance(document, dict) and isinstance(document.get("elements"), list):
        document = document["elements"]
    if isinstance(document, list):
        if document and all(
            isinstance(row, list) and len(row) == len(document) > 2 and row[0] in (0, 1) for row in document
        ):
            raise InputError(f"{name} holds a matrix, not node-link JSON. Save the matrix as CSV.")
        nodes = [{"data": item["data"]} for item in document if _is_cytoscape_node(item)]
        return {}, nodes, [item for item in document if not _is_cytoscape_node(item)]
    if isinstance(document, dict):
        graphs = document["graphs"] if isinstance(document.get("graphs"), list) else []
        if len(graphs) > 1:
            raise InputError(f"{name} holds {len(graphs)} graphs. Save the one that you want by itself.")
        for holder in (document, document.get("elements"), document.get("graph"), *graphs):
            if isinstance(holder, dict):
                nodes, edges = holder.get("nodes", []), holder.get("links", holder.get("edges"))
                if isinstance(nodes, dict):  # Version 2 of the JSON Graph Format.
                    nodes = [
                        {**(node if isinstance(node, dict) else {}), "id": key} for key, node in nodes.items()
                    ]
                if isinstance(nodes, list) and isinstance(edges, list):
                    return holder, nodes, edges
    raise InputError(f'{name} has no list of "links" or "edges". Export it as node-link JSON.')


def _is_cytoscape_node(item: Any) -> bool:
    has_data = isinstance(item, dict) and isinstance(item.get("data"), dict)
    return has_data and {"source", "from"}.isdisjoint([*item, *item["data"]])


def _flat(item: dict[str, Any]) -> dict[str, Any]:
    inner = item.get("data", item.get("attributes", item.get("metadata")))
    return {**inner, **item} if isinstance(inner, dict) else dict(item)


def _link(edge: Any, number: int, name: str) -> tuple[Any, Any, dict[str, Any]]:
    if isinstance(edge, list) and len(edge) in (2, 3):
        return edge[0], edge[1], {}
    values = _flat(edge) if isinstance(edge, dict) else {}
    for keys in (("source", "target"), ("from", "to"), ("Source", "Target")):
        if all(key in values for key in keys):
            ends = [values[key].get("id") if isinstance(values[key], dict) else values[key] for key in keys]
            return ends[0], ends[1], values
    raise InputError(f'Link {number} of {name} has no "source" and "target". Export it as node-link JSON.')
