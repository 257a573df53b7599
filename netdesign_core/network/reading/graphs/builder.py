"""Collects the nodes, attributes and edges that a graph format's parser finds."""

from array import array
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from netdesign_core.errors import InputError
from netdesign_core.network import limits
from netdesign_core.network.convert import as_weight
from netdesign_core.network.reading.graphs.modes import one_mode, without_containers
from netdesign_core.network.reading.links import Links
from netdesign_core.network.reading.options import ReadOptions
from netdesign_core.network.reading.relations import DIRECTION_WORDS, MOST_RELATIONS
from netdesign_core.tables.cells import as_text, clean_cell, strings
from netdesign_core.tables.grid import check_cells
from netdesign_core.tables.log import Log, quote, quoted
from netdesign_core.wording import counted

_KIND_KEYS = {"relation", "relationship", "type", "kind", "layer", "sign", "edge_type"}


class GraphBuilder:
    def __init__(self, options: ReadOptions, log: Log) -> None:
        self.options, self.log = options, log
        self.places: dict[str, int] = {}
        self.declared: set[int] = set()
        self.attributes: dict[str, dict[int, str]] = {}
        self.ends, self.weights, self.arrows = array("i"), array("d"), array("b")
        self.weighted = False
        self.relations, self.relation_names = array("i"), dict[str, int]()
        self.second_mode: set[int] = set()  # The clubs or events of a two-mode network.
        self.containers: set[str] = set()
        self.parents: dict[str, str] = {}

    def place(self, node: Any) -> int:
        key = clean_cell(as_text(node))
        if key not in self.places:
            if not key:
                raise InputError(
                    f"{self.log.name} has a node or an end of an edge with no id. Export it again."
                )
            limits.check_size(self.log.name, units=len(self.places) + 1)
            self.places[key] = len(self.places)
        return self.places[key]

    def add_node(self, node: Any, attributes: Mapping[str, Any]) -> None:
        place = self.place(node)
        if place in self.declared:
            raise InputError(f"{self.log.name} has two nodes with the id {quote(as_text(node))}. Rename one.")
        self.declared.add(place)
        for name, value in attributes.items():
            if not isinstance(value, dict | list) and (text := clean_cell(as_text(value))):
                self.attributes.setdefault(name, {})[place] = text

    def add_edge(self, source: Any, target: Any, weight: Any, directed: bool, relation: str = "") -> None:
        self.relations.append(self.relation_names.setdefault(relation, len(self.relation_names)))
        self.ends.extend((self.place(source), self.place(target)))
        self.arrows.append(directed)
        self.weighted |= weight is not None
        self.weights.append(as_weight(weight))
        if len(self.arrows) > limits.MAX_EDGES:
            limits.check_size(self.log.name, edges=len(self.arrows))

    def add_described_edge(self, source: Any, target: Any, values: Mapping[str, Any], directed: bool) -> None:
        """Adds an edge whose weight and kind are among its attributes."""
        names = ("weight", "Weight", "value") if self.options.weight is None else (self.options.weight,)
        weight = next((values[name] for name in names if values.get(name) is not None), None)
        self.add_edge(source, target, weight, directed, _relation(values))

    def nest(self, node: Any, container: Any) -> None:
        inner, outer = (clean_cell(as_text(item)) for item in (node, container))
        if outer:
            self.parents[inner] = outer
            self.containers.add(outer)

    def number_nodes(self, count: int) -> None:
        self.places = {str(place + 1): place for place in range(count)}

    def label(self, node: str, label: str) -> None:
        self.attributes.setdefault("label", {})[self.place(node)] = clean_cell(label) or node

    def direct_all(self) -> None:
        self.arrows = array("b", [1]) * len(self.arrows)

    def links(self, label: str | None = None) -> Links:
        """With `label`, that attribute names the units, provided that it tells them all apart."""
        units, options = list(self.places), self.options
        if self.declared and (unlisted := [unit for unit in units if self.places[unit] not in self.declared]):
            self.log.ask(
                f"Edges mention {counted(len(unlisted), 'unit')} not among the nodes: {quoted(unlisted)}. "
                "Are they real?"
            )
        if options.weight is not None and not options.without_weights and not self.weighted:
            wanted = quote(options.weight)
            raise InputError(f"No edge of {self.log.name} has a {wanted}. Choose another weight.")
        groups = {
            self.places[node] for node in self.containers & self.places.keys() if options.nodes != "all"
        }
        labels = self.attributes.get(label or "", {})
        if self.parents:
            shown = {unit: labels.get(place, unit) for unit, place in self.places.items()}
            homes = {self.places[inner]: shown.get(outer, outer) for inner, outer in self.parents.items()}
            self.attributes.setdefault("group", homes)
        # A container's label need not be its own, since it will be no unit.
        naming = [labels.get(place) for place in range(len(units)) if place not in groups]
        if label and labels and len(set(naming) - {None}) == len(naming):
            names = [labels.get(place, unit) for place, unit in enumerate(units)]
            del self.attributes[label]
            if names != units:
                self.log.note("Units are named by their labels, not by the file's own ids.")
                self.attributes.setdefault("id", dict(enumerate(units)))
            units = names
        elif labels:
            self.log.note("Some labels are missing or repeated, so units are named by the file's ids.")
        check_cells(self.log.name, len(units) * len(self.attributes))
        columns = {
            strings([name])[0].as_py(): pd.Series(
                strings(values.get(place, "") for place in range(len(units))), dtype="str"
            )
            for name, values in self.attributes.items()
        }
        ends, weights = np.array(self.ends).reshape(-1, 2), np.array(self.weights)
        arrows, relations = np.array(self.arrows, dtype=bool), np.array(self.relations)
        if arrows.any() and not arrows.all():
            self.log.note("Some links have a direction and some do not; those without run both ways.")
            back = ~arrows & (ends[:, 0] != ends[:, 1])
            ends = np.concatenate([ends, ends[back, ::-1]])
            weights, relations = np.r_[weights, weights[back]], np.r_[relations, relations[back]]
        links = Links(
            strings(units),
            ends[:, 0],
            ends[:, 1],
            weights if self.weighted and not options.without_weights else None,
            bool(arrows.any()),
            attributes=pd.DataFrame(columns),
            relations=relations if 1 < len(self.relation_names) <= MOST_RELATIONS else None,
            relation_names=tuple(self.relation_names),
        )
        links = without_containers(links, groups, options, self.log) if groups else links
        return one_mode(links, self.second_mode, options, self.log, nested=bool(self.containers))


def _relation(attributes: Mapping[str, Any]) -> str:
    """Returns an edge's kind, if one of its attributes is named like that."""
    for name, value in attributes.items():
        if name.lower() in _KIND_KEYS and (text := as_text(value)) and text.lower() not in DIRECTION_WORDS:
            return clean_cell(text)
    return ""
