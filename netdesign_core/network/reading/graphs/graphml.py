"""GraphML, as Gephi, igraph, NetworkX, Network Canvas and yEd write it."""

import re
from xml.etree.ElementTree import Element

from netdesign_core.errors import InputError
from netdesign_core.network.reading.graphs.builder import GraphBuilder
from netdesign_core.network.reading.graphs.markup import elements, nearest, tag_of
from netdesign_core.network.reading.links import Links
from netdesign_core.network.reading.options import ReadOptions
from netdesign_core.network.reading.within import JOINER
from netdesign_core.tables.log import Log


def read_graphml(text: bytes, options: ReadOptions, log: Log) -> Links:
    try:
        return _read(text, options, log, scoped=False)
    except _IdsRestartError:
        log.note("Ids restart in each graph of the file, so each is joined to its graph's name.")
        return _read(text, options, log, scoped=True)


class _IdsRestartError(Exception):
    pass


def _read(text: bytes, options: ReadOptions, log: Log, *, scoped: bool) -> Links:
    graph, cases, first_place = GraphBuilder(options, log), dict[str, bool](), 0
    names: dict[str, str] = {}
    defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
    case = ""

    def unit(node: str | None) -> str | None:
        return f"{case}{JOINER}{node}" if scoped and node else node

    for element, around in elements(text, log.name, ("key", "node", "edge", "hyperedge")):
        tag = tag_of(element)
        if tag == "graph":
            if (container := nearest(around, "node")) is not None:
                graph.containers.add(unit(container.get("id")) or "")
                continue
            # Network Canvas writes a graph for each interview.
            interview = next((value for key, value in element.items() if key.endswith("}caseId")), None)
            case, first_place = interview or element.get("id") or str(len(cases) + 1), len(graph.places)
            if case in cases:
                case += f" ({len(cases) + 1})"
            cases[case] = interview is not None
        elif tag == "key":
            name = names[element.get("id", "")] = element.get("attr.name") or element.get("id", "")
            for kind, values in defaults.items():
                if element.get("for", "all") in (kind, "all") and (default := element.findtext("{*}default")):
                    values[name] = default
        elif tag == "node":
            node = unit(element.get("id"))
            if not scoped and graph.places.get(node or "", first_place) < first_place:
                raise _IdsRestartError
            values = defaults["node"] | _data(element, names)
            graph.add_node(node, values | {"graph": case} if scoped else values)
            if len(around) > 2 and (container := nearest(around, "node")) is not None:
                graph.nest(node, unit(container.get("id")))
        elif tag == "edge":
            values, home = defaults["edge"] | _data(element, names), nearest(around, "graph")
            directed = home is not None and home.get("edgedefault") == "directed"
            arrow = element.get("directed", str(directed)).lower() in ("true", "1")
            ends = unit(element.get("source")), unit(element.get("target"))
            graph.add_described_edge(*ends, values, arrow)
        else:
            raise InputError(f"{log.name} has hyperedges. List their members in a membership table instead.")
    if len(cases) > 1 and all(cases.values()):
        log.note(f"The file holds {len(cases)} interviews, each with its own people.")
    elif len(cases) > 1:
        joined = f"The file holds {len(cases)} graphs, which were joined."
        log.ask(f"{joined} Are they one network? If not, export one.")
    # igraph and yEd make up ids and keep the user's own names in an attribute.
    made_up = scoped or all(re.fullmatch(r"(n\d+:*)+", unit) for unit in graph.places)
    label = next((name for name in ("name", "label") if made_up and name in graph.attributes), None)
    return graph.links(label)


def _data(element: Element, names: dict[str, str]) -> dict[str, str]:
    values = {}
    for child in element:
        if tag_of(child) == "data" and not len(child):
            values[names.get(child.get("key", ""), child.get("key", ""))] = child.text or ""
        elif drawn := [inner.text for inner in child.iter() if tag_of(inner) == "NodeLabel" and inner.text]:
            values.setdefault("label", drawn[0])
    return values
