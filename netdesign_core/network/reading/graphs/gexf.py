"""GEXF, Gephi's format."""

from xml.etree.ElementTree import Element

from netdesign_core.network.reading.graphs.builder import GraphBuilder
from netdesign_core.network.reading.graphs.markup import elements, nearest, tag_of
from netdesign_core.network.reading.links import Links
from netdesign_core.network.reading.options import ReadOptions
from netdesign_core.tables.log import Log


def read_gexf(text: bytes, options: ReadOptions, log: Log) -> Links:
    graph, default_type = GraphBuilder(options, log), "undirected"
    titles: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
    defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
    for element, around in elements(text, log.name, ("attributes", "node", "edge")):
        tag = tag_of(element)
        if tag == "graph":
            default_type = element.get("defaultedgetype", default_type)
            if element.get("mode") == "dynamic":
                log.note("Time is ignored: a link counts if it ever exists, with its largest weight.")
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
            container = nearest(around, "node")
            graph.nest(element.get("id"), element.get("pid") if container is None else container.get("id"))
            for parent in element.iterfind("{*}parents/{*}parent"):
                graph.nest(element.get("id"), parent.get("for"))
        else:
            values = defaults[tag] | element.attrib | _values(element, titles[tag], largest=True)
            directed = element.get("type", default_type) == "directed"
            graph.add_described_edge(element.get("source"), element.get("target"), values, directed)
    return graph.links("label")


def _values(element: Element, titles: dict[str, str], *, largest: bool = False) -> dict[str, str]:
    """Returns the attributes. Of one that changes with time, the last value is kept, or else the largest."""
    items = [item for item in element.iter() if tag_of(item) == "attvalue"]
    if largest:
        items.sort(key=_size)
    keys = [item.get("for") or item.get("id", "") for item in items]
    return {titles.get(key, key): item.get("value", "") for key, item in zip(keys, items, strict=True)}


def _size(item: Element) -> float:
    try:
        return float(item.get("value", ""))
    except ValueError:
        return 0
