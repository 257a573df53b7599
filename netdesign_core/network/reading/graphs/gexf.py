"""GEXF, Gephi's format."""

from xml.etree.ElementTree import Element

from netdesign_core.network.reading.graphs.builder import GraphBuilder, pick_weight
from netdesign_core.network.reading.graphs.markup import elements, tag_of
from netdesign_core.network.reading.links import Links
from netdesign_core.network.reading.options import ReadOptions
from netdesign_core.tables.log import Log


def read_gexf(text: bytes, options: ReadOptions, log: Log) -> Links:
    graph, default_type = GraphBuilder(log), "undirected"
    titles: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
    defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
    for element in elements(text, log.name, ("attributes", "node", "edge")):
        tag = tag_of(element)
        if tag == "graph":
            default_type = element.get("defaultedgetype", default_type)
        elif tag == "attributes":
            kind = "edge" if element.get("class") == "edge" else "node"
            for attribute in element:
                key = attribute.get("id", "")
                title = titles[kind][key] = attribute.get("title") or key
                if default := attribute.findtext("{*}default"):
                    defaults[kind][title] = default
        elif tag == "node":
            values = defaults[tag] | _values(element, titles[tag])
            if "label" in values:  # The node's own label comes first.
                values["label (2)"] = values.pop("label")
            graph.add_node(element.get("id"), {"label": element.get("label"), **values})
        else:
            weight = pick_weight(defaults[tag] | element.attrib | _values(element, titles[tag]), options)
            directed = element.get("type", default_type) == "directed"
            graph.add_edge(element.get("source"), element.get("target"), weight, directed)
    return graph.links(options, "label")


def _values(element: Element, titles: dict[str, str]) -> dict[str, str]:
    found = (
        (item.get("for") or item.get("id", ""), item) for item in element.iter() if tag_of(item) == "attvalue"
    )
    return {titles.get(key, key): item.get("value", "") for key, item in found}
