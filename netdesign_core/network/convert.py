"""NetworkX graphs as networks."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from netdesign_core.errors import InputError
from netdesign_core.network.limits import check_size
from netdesign_core.network.model import Network
from netdesign_core.tables.log import quote
from netdesign_core.tables.table import Table
from netdesign_core.wording import counted

if TYPE_CHECKING:
    import networkx as nx


def as_network(graph: Network | nx.Graph) -> Network:
    """A Network as it is, or any NetworkX graph with its weights, directions and node attributes."""
    if isinstance(graph, Network):
        return graph
    import networkx as nx  # Slow to import, and the command line seldom needs it.

    if not isinstance(graph, nx.Graph):
        raise InputError(
            f"A network must be a Network or a NetworkX graph, not {type(graph).__name__}. "
            "Open a file with read_network."
        )
    name = str(graph.name or "the graph")
    check_size(name, units=len(graph), edges=graph.number_of_edges() / (1 + graph.is_directed()))
    units = pd.Index([str(node) for node in graph], dtype="str")
    if units.has_duplicates:
        raise InputError(
            f"Two nodes of {name} are both {quote(units[units.duplicated()][0])} as text. Rename one."
        )
    places = {node: place for place, node in enumerate(graph)}
    edges = list(graph.edges(data="weight"))
    pairs = [(places[source], places[target]) for source, target, _ in edges]
    ends = np.array(pairs, dtype=int).reshape(-1, 2)
    weights, notes = None, []
    if any(weight is not None for *_, weight in edges):
        weights = np.array([as_weight(weight) for *_, weight in edges])
        if zeros := int(np.count_nonzero(weights == 0)):
            notes.append(f"Dropped {counted(zeros, 'link')} of weight zero.")
            ends, weights = ends[weights != 0], weights[weights != 0]
        if not (np.isfinite(weights) & (weights > 0)).all():
            notes.append("Some weights are negative or not numbers, so the links are kept without weights.")
            weights = None
    if loops := int(np.count_nonzero(ends[:, 0] == ends[:, 1])):
        notes.append(f"Dropped {counted(loops, 'self-loop')}.")
    network = Network.from_links(
        units, ends[:, 0], ends[:, 1], weights, directed=graph.is_directed(), name=name, notes=notes
    )
    values = pd.DataFrame([data for _, data in graph.nodes(data=True)], index=range(len(units)), dtype=object)
    return replace(network, attributes=Table.from_frame(values, name).frame.reset_index(drop=True))


def as_weight(weight: Any) -> float:
    """Returns 1 for no weight, and NaN for one that is not a number."""
    try:
        return 1.0 if weight is None else float(weight)
    except (TypeError, ValueError, OverflowError):
        return np.nan
