"""GraphML, as Gephi, igraph, NetworkX and yEd write it."""

import re
from xml.etree.ElementTree import Element

from netdesign_core.errors import InputError
from netdesign_core.network.reading.graphs.builder import GraphBuilder, pick_weight
from netdesign_core.network.reading.graphs.markup import elements, tag_of
from netdesign_core.network.reading.links import Links
from netdesign_core.network.reading.options import ReadOptions
from netdesign_core.tables.log import Log


def read_graphml(text: bytes, options: ReadOptions, log: Log) -> Links:
    graph, directed, graphs = GraphBuilder(log), False, 0
    names: dict[str, str] = {}
    defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
    for element in elements(text, log.name, ("key", "node", "edge", "hyperedge")):
        tag = tag_of(element)
        if tag == "graph":
            graphs += 1
            directed = element.get("edgedefault") == "directed"
        elif tag == "key":
            name = names[element.get("id", "")] = element.get("attr.name") or element.get("id", "")
            for kind, values in defaults.items():
                if element.get("for", "all") in (kind, "all") and (default := element.findtext("{*}default")):
                    values[name] = default
        elif tag == "node":
            graph.add_node(element.get("id"), defaults["node"] | _data(element, names))
        elif tag == "edge":
            weight = pick_weight(defaults["edge"] | _data(element, names), options)
            arrow = element.get("directed", str(directed)).lower() in ("true", "1")
            graph.add_edge(element.get("source"), element.get("target"), weight, arrow)
        else:
            raise InputError(f"{log.name} has hyperedges. List their members in a membership table instead.")
    if graphs > 1:
        log.ask(
            f"The file holds {graphs} graphs, which were joined. Are they one network? If not, export one."
        )
    # igraph and yEd make up ids and keep the user's own names in an attribute.
    made_up = all(re.fullmatch(r"(n\d+:*)+", unit) for unit in graph.places)
    label = next((name for name in ("name", "label") if made_up and name in graph.attributes), None)
    return graph.links(options, label)


def _data(element: Element, names: dict[str, str]) -> dict[str, str]:
    values = {}
    for child in element:
        if tag_of(child) == "data" and not len(child):
            values[names.get(child.get("key", ""), child.get("key", ""))] = child.text or ""
        elif drawn := [inner.text for inner in child.iter() if tag_of(inner) == "NodeLabel" and inner.text]:
            values.setdefault("label", drawn[0])
    return values
